"""From a file of any format to its cut list."""

import re
from dataclasses import replace

from cspls._input.formats.decoding import decode, read_bytes
from cspls._input.tables import prices, remarks, supply
from cspls._input.tables.cells import Numbers
from cspls._input.tables.columns import NONE, ColumnGroup, blocks, label_column
from cspls._input.tables.headings import Role
from cspls._input.tables.materials import HEADINGS, material_columns, materials_of
from cspls._input.tables.rows import OrderRow, Sorter
from cspls._input.tables.table import Column, Table, described
from cspls._input.tables.vocabulary import fold, has, names_a_section
from cspls._input.values.measures import Measure
from cspls._input.values.records import (
    CutList,
    Hints,
    ListEntry,
    Notes,
    Sheet,
    listed,
    quoted,
    text_of,
)
from cspls._input.values.rounding import Rounder
from cspls._source import Source
from cspls._units import finest


def load(source: Source, hints: Hints, notes: Notes) -> CutList:
    """The format is told from the content, as file names are often wrong."""
    data = read_bytes(source)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _from_workbook(data, hints, notes)
    return _from_text(decode(data, hints.encoding, notes), hints, notes)


def _from_text(text: str, hints: Hints, notes: Notes) -> CutList:
    from cspls._input.formats import benchmark, delimited

    start = re.sub(r"\s+|```\w*|//.*", "", text[:1000])
    if not text.strip():
        raise ValueError("the file is empty")
    if start.lower().startswith(("<?xml", "<html", "<!doctype", "<table", "<meta")):
        raise ValueError("this is a web page or XML: save the list as CSV or as xlsx")
    if re.match(r'\{|\[(?:[-\d{\["]|\]$)', start):
        return _from_json(text, hints, notes)
    if not hints.length_column and not hints.rows and (found := benchmark.parse(text, notes)):
        return found
    return _from_table(Table(delimited.split(text, hints.decimal), hints), hints, notes)


def _from_json(text: str, hints: Hints, notes: Notes) -> CutList:
    from cspls._input.formats.json_jobs import parse

    job = parse(text, hints.is_stock_list, notes)
    stock_notes = Notes()
    own = _own_stock(job.stock, hints, stock_notes) if job.stock else CutList([])
    # As for ``Problem``, a job's plain stock lengths are meant to be unlimited.
    notes += [note for note in stock_notes if note.is_doubt and note.text != supply.NO_LIMIT]
    found = _with_own_stock(job.orders, own, hints, notes)
    return replace(found, unit=found.unit or job.unit, rules=job.rules)


def _from_workbook(data: bytes, hints: Hints, notes: Notes) -> CutList:
    from cspls._input.formats.workbook import unpack

    visible, hidden = unpack(data, notes)
    every_row = hints._replace(rows=None)
    tables = [table for sheet in visible if (table := Table(sheet, every_row)).has_numbers]
    tables = [table for table in tables if table.has_known_header] or tables
    stock_sheets = [t.sheet for t in tables if has("stock", fold(t.sheet.name or ""))]
    others = [table.sheet for table in tables if table.sheet not in stock_sheets]
    candidates = (stock_sheets or others) if hints.is_stock_list else (others or stock_sheets)
    if hints.sheet is not None:
        sheet = _named_sheet(visible + hidden, hints.sheet)
    elif len(candidates) > 1:
        titles = listed(quoted(sheet.name or "") for sheet in candidates)
        raise ValueError(f"sheets {titles} each hold a table: choose with `--sheet`")
    else:
        sheet = next((sheet for sheet in candidates + visible if sheet.rows), Sheet([]))

    stock = CutList([])
    stock_sheets = [other for other in stock_sheets if other is not sheet]
    if len(stock_sheets) == 1 and not hints.longest_stock and not hints.is_stock_list:
        notes.say(f"the stock is in sheet {quoted(stock_sheets[0].name or '')}")
        stock = _own_stock(stock_sheets[0], hints, notes)
    unread = [s for s in visible + hidden if s.rows and s is not sheet]
    if unread := [other for other in unread if not (stock.entries and other is stock_sheets[0])]:
        titles = listed(quoted(other.name or "") for other in unread)
        notes.say(f"read sheet {quoted(sheet.name or '')}, and not {titles}")
    return _with_own_stock(sheet, stock, hints, notes)


def _with_own_stock(sheet: Sheet, stock: CutList, hints: Hints, notes: Notes) -> CutList:
    hints = hints.with_stock(stock.entries)
    found = _from_table(Table(sheet, hints), hints, notes)
    found.stock = stock.entries or found.stock
    found.rule_remarks |= {rule: f"{at} of the stock" for rule, at in stock.rule_remarks.items()}
    return found


def _named_sheet(sheets: list[Sheet], name: str) -> Sheet:
    by_name = [sheet for sheet in sheets if (sheet.name or "").casefold() == name.casefold()]
    by_position = [sheet for at, sheet in enumerate(sheets, 1) if name == str(at)]
    if by_name or by_position:
        return (by_name or by_position)[0]
    titles = listed((quoted(sheet.name or "") for sheet in sheets), 20)
    raise ValueError(f"`--sheet` asks for {quoted(name)}, but the sheets are {titles}")


def _own_stock(sheet: Sheet, hints: Hints, notes: Notes) -> CutList:
    hints = Hints(decimal=hints.decimal, is_stock_list=True)
    try:
        return _from_table(Table(sheet, hints), hints, notes)
    except ValueError as error:
        raise stock_error("stock", error) from None


def stock_error(where: str, error: ValueError) -> ValueError:
    """The flags that choose columns, rows and sheets apply to the orders, so are no help here."""
    cause, _, advice = str(error).rpartition(": ")
    if re.search(r"`--(?:\w+-column|rows|sheet)", advice):
        advice = "keep one table, with the headings Length, Available, Cost and Material as needed"
    return ValueError(f"in the {where}, " + ": ".join(filter(None, (cause, advice))))


def _from_table(table: Table, hints: Hints, notes: Notes) -> CutList:
    what = "stock" if hints.is_stock_list else "orders"
    if not table.has_numbers:
        if table.header and table.body:
            cell = quoted(table.body[0].filled[0])
            raise ValueError(
                f"the file has a header and no {what}: no row has a length; "
                f"row {table.body[0].number} starts with {cell}"
            )
        if table.header:
            raise ValueError(f"the file has a header and no {what}")
        raise ValueError(f"the file has no {what}: no cell holds a length")
    table.refuse_a_second_header()
    if table.is_transposed:
        notes.say("the table runs across, so its rows are called columns here, and the reverse")
    found = CutList([])
    # Which column fits the stock depends on the unit that the file states.
    unit = finest(remarks.stated_units(table)) or hints.unit
    for block in blocks(table, hints._replace(unit=unit), notes):
        _read_block(table, block, hints, notes, found)
    if not found.entries:
        raise ValueError(f"the file has no {what}: no row has a length and a quantity above 0")

    found.unit = found.unit or finest(entry.length.unit for entry in found.entries)
    return found


def _read_block(
    table: Table, block: ColumnGroup, hints: Hints, notes: Notes, found: CutList
) -> None:
    later_notes = Notes()
    materials = material_columns(table, block, hints, later_notes)
    label = label_column(table, block, materials, hints)
    cost = prices.cost_column(block) if hints.is_stock_list else None
    surplus = block.with_role(Role.SURPLUS)
    stock = None if hints.longest_stock or hints.is_stock_list else block.with_role(Role.STOCK)
    stock = stock if stock and stock.is_numeric else None
    used: dict[str, list[Column | None]] = {
        "lengths": [block.length, block.inches, block.fraction],
        "units": [block.units],
        "supply" if hints.is_stock_list else "quantities": [block.quantity],
        "labels": [None if hints.is_stock_list else label],
        "materials": list(materials),
        "stock": [stock],
        "costs": [cost],
        "surplus limits": [surplus],
    }
    said = [(what, [column for column in columns if column]) for what, columns in used.items()]
    taken = [column for _, columns in said for column in columns]
    unused = [column for column in block.rest if column.cells and column not in taken]
    notes.say(
        ", ".join(f"{what} in {described(columns)}" for what, columns in said if columns)
        + (f"; not used: {described(unused)}" if unused else "")
    )
    notes += later_notes

    remarks.take_stated_unit(table, block, notes)
    orders = Sorter(table, block, label, hints, notes).orders()
    if not hints.is_stock_list:
        remarks.doubt_statistics(orders, notes)
        if not hints.quantity_column:
            remarks.doubt_quantities(block, orders, notes)
    found.rule_remarks |= remarks.rule_remarks(table, block, orders)
    kinds = materials_of([order.row for order in orders], materials, notes)
    if _titles_are_materials(orders, materials, hints, notes):
        kinds = [(_title(order), *kind) for order, kind in zip(orders, kinds, strict=True)]
    numbers = Numbers(table, hints, notes)
    stocks: dict[object, ListEntry] = {}
    costs = prices.costs(block, cost, orders, numbers, notes) if cost else [None] * len(orders)
    entries, rounder = [], Rounder()
    for (row, length, quantity, _, _), material, price in zip(orders, kinds, costs, strict=True):
        where = f"row {row.number}, column {block.length}"
        length = rounder.length(length, where, hints.is_stock_list)
        price = price and rounder.number(price, f"row {row.number}, column {cost}")
        name = " ".join(text_of(row.at(label.index)).split()) if label else ""
        cap = numbers.count(row, surplus) if surplus else None
        entries.append(ListEntry(length, quantity, where, name or None, material, price, cap))
        if stock and (bar := numbers.length(row, stock)):
            bar = Measure(bar.value, bar.unit or stock.heading.unit)
            bar = rounder.length(bar, f"row {row.number}, column {stock}", is_stock=True)
            stocks.setdefault((bar, material), ListEntry(bar, None, where, material=material))
    rounder.report(notes)
    if hints.is_stock_list and entries:
        entries = supply.with_supply(entries, block, materials, notes)
    found.entries += entries
    found.stock += stocks.values()
    found.unit = found.unit or (block.inches or block.length).heading.unit


def _title(order: OrderRow) -> str:
    return order.title or f"table {order.part + 1}"


def _titles_are_materials(
    orders: list[OrderRow], materials: list[Column], hints: Hints, notes: Notes
) -> bool:
    """Whether the rows of text between the orders, as "IPE 200", name their materials."""
    given = [name.lower() for name in hints.material_column]
    titles = list(dict.fromkeys(order.title for order in orders))
    if HEADINGS in given:
        return True
    if NONE in given or materials or not orders:
        return False
    if len(titles) > 1 and all(map(names_a_section, titles)):
        notes.say(f"materials in the headings {listed(map(quoted, titles))}")
        return True
    apart = "`--material-column headings` plans them apart"
    if second := next((order for order in orders if order.part != orders[0].part), None):
        raise ValueError(
            f"there are two tables, one above the other; the orders of the second start in row "
            f"{second.row.number}: {apart}, `--material-column none` plans them together, and "
            "`--rows` reads one"
        )
    if len(titles) > 1:
        shown = listed(quoted(title) for title in titles if title)
        notes.doubt(f"orders above and below {shown} may share a stock piece; {apart}")
    return False
