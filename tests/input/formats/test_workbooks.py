"""Workbooks: sheets, typed cells, and what calamine leaves unsaid."""

import datetime
import io
import re
import sys
import zipfile

import openpyxl
import pytest
import xlwt

import cspls

ROWS = [["Länge (mm)", "Anzahl", "Name"], [2400, 5, "Tür"], [0.1 + 0.2, 3, 12], ["950,5", "2", ""]]
ORDERS = [("Tür", 2400, 5), ("12", 0.3, 3), (None, 950.5, 2)]


def xlsx(edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if edit:
        edit(book)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def xls(Orders):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Orders")
    for r, row in enumerate(Orders):
        for c, value in enumerate(row):
            sheet.write(r, c, value)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(Orders, repeats=1):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    rows = "".join(
        f'<table:table-row table:number-rows-repeated="{repeats}">'
        + "".join(cell(value) + "</table:table-cell>" for value in row)
        + "</table:table-row>"
        for row in Orders
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            "<office:document-content><office:body><office:spreadsheet>"
            f'<table:table table:name="Orders">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def orders(data, stock=6000, **options):
    return [order[:3] for order in cspls.read(io.BytesIO(data), stock, **options).orders]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_formats_are_told_by_content(write, tmp_path):
    (tmp_path / "misnamed.csv").write_bytes(write(Orders=ROWS))
    problem = cspls.read(tmp_path / "misnamed.csv", "6 m")
    assert [order[:3] for order in problem.orders] == ORDERS
    assert (problem.unit, problem.stocks[0].length) == ("mm", 6000)


def test_a_stored_number_is_never_ambiguous():
    assert orders(xlsx(Orders=[["length", "qty"], [2.125, 1], [900, 1]]))[0] == (None, 2.125, 1)


def test_notes_empty_and_hidden_sheets_are_passed_over():
    def hide(book):
        book["Old"].sheet_state = "hidden"

    data = xlsx(hide, Notes=[["Job", 12]], Empty=[], Old=[["length", "qty"], [700, 1]], New=ROWS)
    assert orders(data) == ORDERS
    assert orders(data, sheet="old") == [(None, 700, 1)]


def test_two_sheets_of_orders_need_a_choice():
    data = xlsx(North=[["length", "qty"], [700, 1]], South=ROWS)
    with pytest.raises(ValueError, match=r"'North' and 'South'.*sheet="):
        orders(data)
    with pytest.raises(ValueError, match="'West', but the sheets are"):
        orders(data, sheet="West")
    assert orders(data, sheet=2) == ORDERS


def test_a_stock_sheet_gives_the_stock():
    stock = [["Length (m)", "Qty", "Price"], [6, None, 30], [3.2, 2, 1.5]]
    problem = cspls.read(io.BytesIO(xlsx(Stock=stock, Parts=ROWS)))
    assert problem.stocks == (cspls.Stock(6000, 30), cspls.Stock(3200, 1.5, 2))


def test_a_bad_cell_is_reported_where_the_sheet_has_it():
    rows = [[], [], [None, "length", "qty"], [None, 900, 1], [None, datetime.date(2024, 3, 4), 1]]
    with pytest.raises(ValueError, match=r"row 5, column B .*into a date"):
        orders(xlsx(Orders=rows))
    with pytest.raises(ValueError, match=r"row 3, column B .*'True'"):
        orders(xlsx(Orders=[["length", "qty"], [900, 1], [800, True]]))


def test_a_merged_material_holds_for_each_of_its_rows():
    rows = [["Profile", "length", "qty"], ["A", 9, 1], ["A", 9, 1], ["B", 8, 2], [None, 7, 4]]
    data = xlsx(lambda book: book["Orders"].merge_cells("A4:A5"), Orders=rows)
    problems = cspls.read_all(io.BytesIO(data), 20)
    assert {problem.material: problem.demands.sum() for problem in problems} == {"A": 2, "B": 6}


@pytest.mark.parametrize("cell", ["#REF!", "=A2*2"])
def test_cells_that_calamine_reads_as_empty_are_named(cell):
    with pytest.warns(UserWarning, match="read as empty: A3 and B3"):
        orders(xlsx(Orders=[["length", "qty"], [900, 1], [cell, cell]]))


def test_both_width_and_length_without_a_quantity():
    rows = [["No", "Width (mm)", "Weight (kg)", "Length (m)"], [1, 210, 80.5, 900], [2]]
    with pytest.raises(ValueError, match=r"Width \(mm\).*Length \(m\).*length_col.*quantity_col"):
        orders(xlsx(Orders=rows))


def test_a_stray_cell_in_the_far_corner_does_not_abort_the_process():
    def stray(book):
        book["Orders"]["XFD1048576"] = "x"

    with pytest.raises(ValueError, match="more than 5,000,000 cells"):
        orders(xlsx(stray, Orders=ROWS))


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_truncated_workbook_is_refused(write):
    data = write(Orders=ROWS)
    with pytest.raises(ValueError, match="damaged|no readable"):
        orders(data[: len(data) // 5])


def test_computed_lengths_are_rounded_so_that_the_plan_can_be_cut():
    orders = [["Length", "Qty"], [95.3 / 7, 2], [1234.0078125, 1]]
    stock = [["Length", "Available"], [20000 / 3, 5]]
    with pytest.warns(UserWarning, match="rounded") as caught:
        problem = cspls.read(io.BytesIO(xlsx(Orders=orders, Stock=stock)))
    assert problem.lengths.tolist() == [13.6143, 1234.0078125]
    assert problem.stocks[0].length == 6666.66
    assert "13.6142857142857 to 13.6143 in row 2, column A" in str(caught[1].message)


def test_computed_lengths_in_an_export():
    text = "Length,Qty\n13.6142857142857,2\n2400.0000000000005,1\n1 1/3,1\n"
    with pytest.warns(UserWarning, match=r"row 2, column A \('Length'\); "):
        problem = cspls.read(io.StringIO(text), 6000)
    assert problem.lengths.tolist() == [13.6143, 2400, 4 / 3]


def rewritten(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            is_sheet = name in ("content.xml", "xl/worksheets/sheet1.xml")
            new.writestr(name, change(old.read(name).decode()) if is_sheet else old.read(name))
    return file.getvalue()


def test_xls_rows_may_be_stored_out_of_order():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Orders")
    for at, row in [(0, ["Length", "Qty"]), (3, [900, 4]), (1, [2400, 1]), (2, [1800, 2])]:
        for column, value in enumerate(row):
            sheet.write(at, column, value)
    book.save(file)
    assert orders(file.getvalue()) == [(None, 2400, 1), (None, 1800, 2), (None, 900, 4)]


@pytest.mark.parametrize("cell", ["#REF!", "=1+1"])
@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: re.sub(r'<c (r="\w+") (t="\w+")', r"<c \2 \1", xml),
        lambda xml: xml.replace('"', "'"),
        lambda xml: xml.replace("<f>", "\n <f>").replace("</c>", "\n</c>"),
    ],
    ids=["prefix", "order", "quotes", "indented"],
)
def test_cells_without_a_value_are_named_however_the_xml_is_written(cell, change):
    data = xlsx(Orders=[["Length", "Qty"], [2400, 5], [cell, cell], [900, 2]])
    with pytest.warns(UserWarning, match="read as empty: A3.*B3"):
        assert orders(rewritten(data, change)) == [(None, 2400, 5), (None, 900, 2)]


def test_error_cells_of_an_xls_file_give_a_warning():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Orders")
    for column, (heading, value) in enumerate([("Length", 2400), ("Qty", 5)]):
        sheet.write(0, column, heading)
        sheet.write(1, column, value)
        sheet.row(2).set_cell_error(column, "#REF!")
    book.save(file)
    with pytest.warns(UserWarning, match="read as empty: row 3"):
        assert orders(file.getvalue()) == [(None, 2400, 5)]


def test_a_cell_merged_down_an_ods_column_holds_for_each_row():
    def merge(xml):
        xml = xml.replace('value="2400"', 'value="2400" table:number-rows-spanned="2"')
        covered = '<table:table-cell office:value-type="float" office:value="0"></table:table-cell>'
        return xml.replace(covered, "<table:covered-table-cell/>")

    data = rewritten(ods([["Name", "Length", "Qty"], ["a", 2400, 5], ["b", 0, 3]]), merge)
    assert orders(data) == [("a", 2400, 5), ("b", 2400, 3)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
@pytest.mark.parametrize(
    ("script", "words"),
    [("echo no libpython >&2; exit 3", "status 3: no libpython"), ("echo hello", "no answer")],
)
def test_a_broken_python_is_not_blamed_on_the_workbook(script, words, tmp_path, monkeypatch):
    python = tmp_path / "python"
    python.write_text(f"#!/bin/sh\n{script}\n")
    python.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(python))
    with pytest.raises(OSError, match=words):
        orders(xlsx(Orders=ROWS))


@pytest.mark.parametrize("python", ["", None])
def test_a_missing_python_is_named(python, monkeypatch):
    monkeypatch.setattr(sys, "executable", python)
    with pytest.raises(OSError, match="second Python"):
        orders(xlsx(Orders=ROWS))


def test_an_empty_sheet_of_results_holds_no_orders():
    data = xlsx(Calculation=[["Length", "Qty"], [0, 0], [0, 0]], Rohmaterial=ROWS)
    assert orders(data) == ORDERS
