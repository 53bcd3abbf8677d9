"""Text files as people save them give the orders of a clean one, or say what is unclear."""

import io
import logging
from fractions import Fraction

import pytest

import cspls

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CLEAN = [(2400, 5), (1800, 3), (950, 12)]


def read_all(text, stock=6000, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return cspls.read_all(io.BytesIO(data), stock, **options)


def orders(text, stock=6000, **options):
    (problem,) = read_all(text, stock, **options)
    return [(order.length, order.demand) for order in problem.orders]


def table(header, row="{0},{1}"):
    return (
        "\n".join([header, *(row.format(*order, at) for at, order in enumerate(CLEAN, 1))]) + "\n"
    )


SAME_AS_CLEAN = {
    "semicolons": table("length;qty", "{0};{1}"),
    "tabs": table("length\tqty", "{0}\t{1}"),
    "declared delimiter": "sep=:\n" + table("length:qty", "{0}:{1}"),
    "markdown": table("| Length | Qty |\n|---|--:|", "| {0} | {1} |"),
    "code fence": "```csv\n" + table("length,qty") + "```\n",
    "old line ends": table("length,qty").replace("\n", "\r"),
    "all quoted": table('"length", "qty"', '"{0}", "{1}"'),
    "text formulas": table("length,qty", '="{0}",="{1}"'),
    "upper case, other order": table("QTY,LENGTH", "{1},{0}"),
    "camel case": table("partName,cutLength,requiredQty", "p,{0},{1}"),
    "offset": ",,\n" + table(",length,qty,", ",{0},{1},"),
    "title": "Cut lengths for job 12\n\n" + table("length,qty"),
    "settings": "Stock length,6000\nKerf,3\nQuantity,20\n\n" + table("length,qty"),
    "group names": "Part,Size,Order\n" + table("name,length,qty", "p,{0},{1}"),
    "row of units": table("length,qty\n(mm),pcs"),
    "two-line header": table("Bar,Cut,No. of\nMark,Length,Bars", "a,{0},{1}"),
    "spanning heading": table("Length,,Qty\nTotal,Each,", "9,{0},{1}"),
    "total above a heading": table("Total,Unit,\nLength,Length,Qty", "9,{0},{1}"),
    "date below": table("length;qty", "{0};{1}") + "Σ;20\n12.03.2024\n",
    "typed with colons": table("", "{0}: {1}"),
    "blank rows": table("length,qty", "\n{0},{1}\n,\n   "),
    "numbered blank rows": table("No,length,qty", "{2},{0},{1}") + "4,,\n5,,\n6,0,0\n",
    "no header": table(""),
    "no header, a title": table("Cut lengths", "{1},{0}"),
    "no header, quantity first": table("", "{1},{0}"),
    "no header, labels": table("", "Door frame {2},{0},{1}"),
    "no header, row numbers": table("", "{2},{0},{1}"),
    "unknown header": table("Hossz,Darab"),
    "unknown length": table("Anzahl;Pfosten", "{1};{0}"),
    "pieces and demand": table("Pieces,Demand"),
    "number as quantity": table("Length,Number"),
    "row numbers": table("No.,Length,Pcs", "{2},{0},{1}"),
    "widths of rolls": table("Roll width (mm),Rolls,Weight (kg)", "{0},{1},71.5"),
    "total length": table("Total Length,Length,Count", "99999,{0},{1}"),
    "stock length": table("Stock length,Length,Count", "6500,{0},{1}"),
    "legs of a bar": table("Bar Length,Length A,Count", "{0},300,{1}"),
    "cut length": table("Length,Cut length,Count", "300,{0},{1}"),
    "total quantity": table("Length,Qty each,Total qty", "{0},1,{1}"),
    "total": table("name,length,qty", "p,{0},{1}") + "Total,5150,20\n",
    "total under the lengths": table("length,qty") + "TOTAL:,20\n",
    "total with its number": table("name,qty,length", "p,{1},{0}") + "Grand total: 20,,\n",
    "total in words": table("name,length,qty", "p,{0},{1}") + "Total of job A,28800,20\n",
    "bare total": table("length,qty") + ",20\n",
    "count below a gap": table("length,qty") + "\n,154 St.\n",
    "bare totals": table("length,qty") + "28800,20\n",
    "unlabelled totals": table("name,length,qty", "p,{0},{1}") + ",5150,20\n",
    "russian total": table("Имя;Длина;Кол-во", "а;{0};{1}") + "Итого:;5150;20\n",
    "stock above": "Stock length,qty\n6000,9\n\n" + table("length,qty"),
    "stock below": table("length,qty") + "Stock length,qty\n6000,9",
    "signature": table("length,qty") + "\nChecked by,Sam\n",
    "comments": "# job 12\nlength,qty\n2400,5\n# the short ones\n1800,3\n950,12\n",
    "units in cells": table("length,qty", "{0} mm,{1} pcs"),
    "mixed units": "length,qty\n2.4 m,5\n180cm,3\n950 mm,12\n",
    "unit column": "length,unit,qty\n2.4,m,5\n180,cm,3\n950,mm,12\n",
    "whole numbers with a point": table("length,qty", "{0}.0,{1}.00"),
    "exponents": "length,qty\n2.4E+03,5\n1.8e3,3\n950,1.2e1\n",
    "thousands commas": 'length,qty\n"2,400",5\n"1,800",3\n950,12\n',
    "thousands points": "Länge;Anzahl\n2.400,0;5\n1.800;3\n950;12\n",
    "thousands by another column": "Länge;Anzahl;kg\n2.400;5;1,5\n1.800;3;2\n950;12;1\n",
    "thousands spaces": "longueur;quantité\n2\u202f400;5\n1 800;3\n950;12\n",
    "thousands apostrophes": "Länge;Menge\n2'400;5\n1’800;3\n950;12\n",
    "full width": "長さ（ｍｍ）,本数\n２４００,５本\n1800㎜,3\n950,12\n",
    "line break in a label": table("name,length,qty", '"a\nb",{0},{1}'),
    "ditto marks": 'name,length,qty\nrail,2400,5\n",1800,3\n",950,12\n',
    "unclosed quote": 'name,length,qty\n"rail,2400,5\npost,1800,3\nsill,950,12\n',
    "typed pairs": table("", "{0}x{1}"),
    "typed pairs, quantity first": table("", "{1} × {0} mm"),
    "typed with labels": "Top rail 2400 x 5\nPost 1800 x 3\nSill 950 x 12\n",
    "typed on one line": "2400x5, 1800x3 950x12",
    "across": "Job 12\nLength (mm),2400,1800,950\nQuantity,5,3,12\n",
    "purchase order": table("PO,PO Length,PO Qty", "77,{0},{1}"),
    "flange": table("Flange,Length,Qty", "77,{0},{1}"),
    "spaces": table("length qty", "{0} {1}"),
    "spaces and units": table("Name Length (mm) Qty", "p {0} {1}"),
    "aligned": table("Part name   Cut length   Qty", "Top rail {2}  {0:>8}  {1:>4}"),
    "german": table(
        "Pos.;Bezeichnung;Zuschnittlänge [mm];Stückzahl;Gesamtlänge", "{2};a;{0};{1};9"
    ),
    "french": table("Repère;Longueur totale;Longueur (mm);Qté", "a;9;{0};{1}"),
    "french number": table("Longueur;Nombre de pièces", "{0};{1}"),
    "spanish": table("Nombre;Largo;Cantidad", "a;{0};{1}"),
    "portuguese": table("Peça;Comprimento (mm);Qtd.", "a;{0};{1}"),
    "russian": table("№;Наименование;Длина, мм;Кол-во, шт.;Общая длина", "{2};а;{0};{1};9"),
    "japanese": table("品名,切断長さ,数量,合計長さ", "桟,{0},{1},9"),
    "chinese": table("序号,名称,长度(毫米),根数,总长度", "{2},梁,{0},{1},9"),
}


@pytest.mark.parametrize("kind", SAME_AS_CLEAN)
def test_gives_the_orders_of_a_clean_file(kind):
    assert orders(SAME_AS_CLEAN[kind]) == CLEAN


@pytest.mark.parametrize(
    ("header", "label", "encoding"),
    [
        *[("Name;Länge;Stück", "Tür", e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")],
        *[("Name;Länge;Stück", "Tür", e) for e in ("cp1252", "cp850", "mac_roman")],
        *[("Имя;Длина;Количество", "Стойка", e) for e in ("cp1251", "cp866", "koi8_r")],
        *[("品名;長さ;数量", "縦枠", e) for e in ("cp932", "euc_jp", "utf-16-le")],
        ("名称;长度;数量", "横梁", "gbk"),
        ("名稱;長度;數量", "橫樑", "big5"),
        ("Nazwa;Długość;Ilość", "Słupek", "cp1250"),
        ("name;length;qty", "表のザラ板", "cp932"),
        ("name;length;qty", "Traverse côté", "cp1252"),
        ("name;length;qty", "Верхняя перекладина двери", "cp1251"),
    ],
)
def test_encodings(header, label, encoding):
    (problem,) = read_all(table(header, label + ";{0};{1}").encode(encoding))
    assert [order[:3] for order in problem.orders] == [(label, *order) for order in CLEAN]


def test_a_stray_byte_spoils_no_other_label():
    data = "name,Länge,Stück\nTür,2400,5\n".encode() + "Süd,1800,3\n".encode("cp1252")
    assert [order.label for order in read_all(data)[0].orders] == ["Tür", "Süd"]


@pytest.mark.parametrize(
    ("text", "stock", "unit", "expected"),
    [
        ("length;qty\n2,4;5\n1,125;3", 6, None, [(2.4, 5), (1.125, 3)]),
        ("length (m),qty\n2.400,5\n1.125,3", 6, "m", [(2.4, 5), (1.125, 3)]),
        ("Länge\n2,4\n1,25\n3", 6, None, [(2.4, 1), (1.25, 1), (3, 1)]),
        ("2,4 5\n1,25 3", 6, None, [(2.4, 5), (1.25, 3)]),
        ("2400\n1800\n2400", 6000, None, [(2400, 1), (1800, 1), (2400, 1)]),
        ('length,qty\n2400,"1,200"', 6000, None, [(2400, 1200)]),
        ("".join(f"{900 + n},2\n" for n in range(6)), 6000, None, [(900 + n, 2) for n in range(6)]),
        ("45,97\n36,610\n14,211", 100, None, [(45, 97), (36, 610), (14, 211)]),
        ("qty,length\n1,14' 3 1/4\"\n2,8'\n3,30", "48'", "in", [(171.25, 1), (96, 2), (30, 3)]),
        ('qty,length\n1,"21 1/2"""\n2,21½″', "40 ft", "in", [(21.5, 1), (21.5, 2)]),
        ("14' 3 1/4\" 2\n8' 3", "20'", "in", [(171.25, 2), (96, 3)]),
        ("Feet,Inches,Qty\n8,6,2\n3,,1", "20'", "in", [(102, 2), (36, 1)]),
        ("Length (in),Qty\n10 1/3,2", 96, "in", [(Fraction(31, 3), 2)]),
        ("Length (mm),Qty\n1 in,2\n1.2 m,1", "10 m", "mm", [(25.4, 2), (1200, 1)]),
        ("length,qty\n2400,1", "6000 mm", "mm", [(2400, 1)]),
        ("name,length,qty\nTotal station leg,900,3", 6000, None, [(900, 3)]),
        ("length,qty\n100,1\n200,1\n300,2", 6000, None, [(100, 1), (200, 1), (300, 2)]),
        ("L= 500\nm= 2\n120\t9\n120\t4\n", None, None, [(120, 9), (120, 4)]),
        ("2\r\n500\r\n120\t9\r\n70\t400\r\n", None, None, [(120, 9), (70, 400)]),
        ("3\n500\n120\n70\n70\n", None, None, [(120, 1), (70, 1), (70, 1)]),
    ],
)
def test_numbers_and_units(text, stock, unit, expected):
    assert orders(text, stock) == expected
    assert read_all(text, stock)[0].unit == unit


SIDE_BY_SIDE = "Due Monday;;;;\nAnzahl;Rahmen;;Anzahl;Rahmen\n5;2400;;12;950\n3;1800;;;\n"
STACKED = "length,qty\n2400,5\n1800,3\n950,12\n\nlength,qty\n6000,10\n"

# The file, what the refusal says, and the options that settle it.
AMBIGUOUS = [
    ("length;qty\n2.400;5\n1.800;3\n950;12", "row 2, column A.*2.400.*decimal=", {"decimal": ","}),
    ("length\tqty\n2,400\t5\n1,800\t3\n950\t12", "ambiguous.*decimal=", {"decimal": "."}),
    (
        table("Width,Length,Qty", "{0},7,{1}"),
        "Width.*Length.*length_column=",
        {"length_column": "width"},
    ),
    (
        table("Width (mm),Length (m),Lots", "{0},7,{1}"),
        "each be the length.*length_column='A', quantity_column='C'",
        {"length_column": "Width", "quantity_column": 3},
    ),
    (table("Length 1,Length 2,Qty", "7,{0},{1}"), "each be the length", {"length_column": "B"}),
    (table("Length,Qty,Count", "{0},{1},7"), "each be the quantity", {"quantity_column": "qty"}),
    (table("Length,Darab", "{0},{1}"), "Darab.*quantity_column=", {"quantity_column": "Darab"}),
    (table("Total length,Qty"), "no heading names a length", {"length_column": "Total length"}),
    (table("", "{0},{1},45"), "A, B and C", {"length_column": 1, "quantity_column": 2}),
    (SIDE_BY_SIDE, "two tables stand side by side", {"length_column": ["B", "E"]}),
    (STACKED, "two tables.*row 7.*rows=", {"rows": "1-4"}),
    (table("length,qty") + "qty,width\n9,600", "two tables.*rows='1-4'", {"rows": "-4"}),
]


@pytest.mark.parametrize(("text", "message", "options"), AMBIGUOUS)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, message, options):
    with pytest.raises(ValueError, match=message):
        orders(text)
    assert orders(text, **options) == CLEAN


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("id,length,qty\n,,\n,,\n", "a header and no orders"),
        ("some words\nand more", "no orders"),
        ("length,qty\n2400,0", "no orders"),
        ("length,qty\n2400,5\n18OO,3", r"row 3, column A \('length'\): '18OO' is not a length"),
        ("length,qty\n2400,5\n-18,3", "row 3, column A.*'-18'"),
        ("length,qty\n2400,5\nNaN,3", "row 3, column A.*'NaN'"),
        ("length,qty\n2400,5\n0,3", "row 3, column A.*is 0"),
        ("length,qty\n2400,5\n,3", "row 3, column A.*missing"),
        ("length,qty\n2400,5\n1800,", "row 3, column B.*missing"),
        ("length,qty\n2400,5\n1800,2.5", "row 3, column B.*'2.5' is not a number of pieces"),
        ("length,qty\n2400,5\n1800,5 kg", "row 3 orders a weight"),
        ("length,qty\n2400,5\n1200/800,1", "row 3, column A"),
        ("length,qty\n2400,5\n10²,1", "row 3, column A"),
        ("length,qty\n2400,5\n03-Apr,1", "into a date"),
        ("name,length,qty\na,2400,5\nb,#REF!,#REF!", "row 3"),
        ("length\n2400\ntbd\n1800", "row 3, column A.*'tbd'"),
        ("length\n2400\n18OO", "row 3, column A"),
        ("length,qty\n2,400,5", "row 2 has 3 cells"),
        ("length,qty\n7000,1", "row 2, column A.*7000 is longer than the stock, 6000"),
        ("L= 500\nm= 3\n120 9\n70 4", "announces 3 rows, but has 2"),
        ("2\n500\n120 9\n70 x", "row 4"),
        ("%PDF-1.7", "PDF"),
        ("<html><table>", "web page"),
        (bytes(range(256)) * 4, "neither text nor"),
    ],
)
def test_bad_files_are_refused_by_place(text, message):
    with pytest.raises(ValueError, match=message):
        orders(text)


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("length,qty,Material\n9,1,Oak\n8,2,ash\n7,4,OAK ", {}, {"Oak": 5, "ash": 2}),
        (
            "length,qty,Profil,Farbe\n9,1,A,rot\n8,2,A,blau\n7,4,B,rot",
            {},
            {"A rot": 1, "A blau": 2, "B rot": 4},
        ),
        ("length,qty,Material,Materialname\n9,1,S,steel\n8,2,A,alu", {}, {"S": 1, "A": 2}),
        ("length,qty,W x H\n9,1,2x4\n8,2,4x4\n7,4,2 x 4", {}, {"2x4": 5, "4x4": 2}),
        ("length,qty,Ø\n9,1,12\n8,2,16\n7,4,12.0", {}, {"12": 5, "16": 2}),
        ("length,qty,Type\n9,1,DB16\n8,2,DB20", {}, {"DB16": 1, "DB20": 2}),
        ("length,qty,Type\n9,1,beam\n8,2,post", {}, {None: 3}),
        ("length,qty,bin\n9,1,5\n8,2,4", {"material_column": "bin"}, {"5": 1, "4": 2}),
        ("length,qty,Material\n9,1,a\n8,2,b", {"material_column": "none"}, {None: 3}),
        ("length,qty,Material\n9,1,a\n8,2,b", {"material": "B"}, {"b": 2}),
        ("Material,length,qty\na,9,1\n,8,2\nb,7,4\n,6,8", {}, {"a": 3, "b": 12}),
        ("Material,length,qty\na,9,1\na,8,2\n,7,4", {}, {"a": 3, "(no material)": 4}),
        ("length,qty\nIPE 200,\n9,1\n40x40\n8,2", {}, {"IPE 200": 1, "40x40": 2}),
        (
            "Oak\nlength,qty\n9,1\nAsh\nlength,qty\n8,2",
            {"material_column": "headings"},
            {"Oak": 1, "Ash": 2},
        ),
    ],
)
def test_materials_are_planned_apart(text, options, expected):
    assert {p.material: p.demands.sum() for p in read_all(text, 20, **options)} == expected


def test_read_names_the_ways_to_handle_several_materials():
    with pytest.raises(ValueError, match=r"'a', 'b'.*material=.*read_all"):
        cspls.read(io.StringIO("length,qty,Material\n9,1,a\n8,2,b"), 20)


def test_says_what_it_read_and_skipped(caplog):
    text = "Job 7\nName,Length (mm),Qty\nrail,2400,5\npost,,\nsill,950,0\nleg,800,1\nTotal,,6"
    with caplog.at_level(logging.INFO, "cspls"), pytest.warns(UserWarning, match=r"4 \('post'\)"):
        read_all(text)
    for part in ("B ('Length (mm)')", "C ('Qty')", "row 1:", "row 5:", "row 7: a total", "unit mm"):
        assert part in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,length,qty\nStock,6000,9\nrail,900,1", "row 2 may be stock"),
        ("length,qty,sets\n900,1,3", "not column C"),
        ("length,qty,Description\n900,1,Oak sill\n800,1,Pine sill", "material_column='C'"),
        ("length\n2400", "each row is one piece"),
        ("length (m),qty\n2.4,1", "tiny beside the stock"),
        ("length,qty,Type\n900,1,beam\n800,2,post", "material_column='C'"),
        ("length,qty\n900,1\nUpstairs\n800,2", "material_column='headings'"),
        ("length,qty\n100,1\n200,1\n300,2", "row 4 is the sum"),
    ],
)
def test_doubts_are_warnings(text, message):
    with pytest.warns(UserWarning) as caught:
        read_all(text)
    assert any(message in str(warning.message) for warning in caught)
