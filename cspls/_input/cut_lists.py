"""From a file of any format to its cut list."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction

from cspls._input.formats.decoding import decode, read_bytes
from cspls._input.formats.frames import sheet_of
from cspls._input.languages import fold, has
from cspls._input.tables import details, prices, remarks, supply, tolerances
from cspls._input.tables.boards import without_panels
from cspls._input.tables.cells import Numbers
from cspls._input.tables.columns import blocks
from cspls._input.tables.headings import LENGTHS, QUANTITIES, Role
from cspls._input.tables.materials import Materials
from cspls._input.tables.rows import Sorter
from cspls._input.tables.table import Column, ColumnGroup, Table, described
from cspls._input.values.measures import Measure
from cspls._input.values.records import (
    ColumnUse,
    CutList,
    Hints,
    ListEntry,
    Notes,
    ReadTable,
    Row,
    Sheet,
    listed,
    quoted,
)
from cspls._input.values.rounding import Rounder
from cspls._source import Frame, Source
from cspls._units import finest


def load(source: Source | Frame, hints: Hints, notes: Notes) -> CutList:
    """The format is told from the content, as file names are often wrong."""
    if isinstance(source, Frame):
        return _from_table(Table(sheet_of(source), hints), hints, notes)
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
    return _from_table(Table(delimited.split(text, hints, notes), hints), hints, notes)


def _from_json(text: str, hints: Hints, notes: Notes) -> CutList:
    from cspls._input.formats.json_jobs import parse

    job = parse(text, hints.is_stock_list, notes)
    stock_notes = Notes()
    own = _own_stock(job.stock, hints, stock_notes) if job.stock else CutList([])
    # As for ``Problem``, a job's plain stock lengths are meant to be unlimited.
    notes += [note for note in stock_notes if note.is_doubt and supply.NO_LIMIT not in note.text]
    found = _with_own_stock(job.orders, own, hints, notes)
    return replace(found, unit=found.unit or job.unit, rules=job.rules)


def _from_workbook(data: bytes, hints: Hints, notes: Notes) -> CutList:
    from cspls._input.formats.workbook import unpack

    visible, hidden = unpack(data, notes)
    every_row = hints._replace(rows=None, corrections={})
    tables = [table for sheet in visible if (table := Table(sheet, every_row)).has_numbers]
    tables = [table for table in tables if table.has_lengths] or tables
    tables = [table for table in tables if table.has_known_header] or tables
    stock_sheets = [t.sheet for t in tables if has("stock", fold(t.sheet.name or ""))]
    others = [table.sheet for table in tables if table.sheet not in stock_sheets]
    others = [sheet for sheet in others if not has("summary", fold(sheet.name or ""))] or others
    candidates = (stock_sheets or others) if hints.is_stock_list else (others or stock_sheets)
    if hints.sheet is not None:
        sheet = _named_sheet(visible + hidden, hints.sheet)
    elif len(candidates) > 1:
        titles = listed(quoted(sheet.name or "") for sheet in candidates)
        choices = " or ".join(_sheet_flag(sheet, visible) for sheet in candidates[:8])
        raise ValueError(f"sheets {titles} each hold a table: choose with {choices}")
    else:
        sheet = next((sheet for sheet in candidates + visible if sheet.rows), Sheet([]))

    stock = CutList([])
    stock_sheets = [other for other in stock_sheets if other is not sheet]
    if "sheet" in hints.for_stock and not hints.longest_stock:
        stock_sheets = [_named_sheet(visible + hidden, hints.for_stock["sheet"])]
    if len(stock_sheets) == 1 and not hints.longest_stock and not hints.is_stock_list:
        notes.say(f"the stock is in sheet {quoted(stock_sheets[0].name or '')}")
        stock = _own_stock(stock_sheets[0], hints, notes)
    unread = [s for s in visible + hidden if s.rows and s is not sheet]
    if unread := [other for other in unread if not (stock.entries and other is stock_sheets[0])]:
        titles = listed(quoted(other.name or "") for other in unread)
        # A sheet that was passed over for its name alone may hold the orders all the same.
        passed = [t.sheet for t in tables if t.sheet is not sheet and t.sheet not in stock_sheets]
        is_doubt = bool(passed) and hints.sheet is None and not hints.is_stock_list
        (notes.doubt if is_doubt else notes.say)(
            f"read sheet {quoted(sheet.name or '')}, and not {titles}"
        )
    return _with_own_stock(sheet, stock, hints, notes)


def _with_own_stock(sheet: Sheet, stock: CutList, hints: Hints, notes: Notes) -> CutList:
    hints = hints.with_stock(stock.entries)
    found = _from_table(Table(sheet, hints), hints, notes)
    found.stock = stock.entries or found.stock
    found.rule_remarks |= stock.stock_remarks
    return found


def _sheet_flag(sheet: Sheet, visible: list[Sheet]) -> str:
    is_one_word = re.fullmatch(r"\w+", sheet.name or "")
    return f"`--sheet {sheet.name if is_one_word else visible.index(sheet) + 1}`"


def _named_sheet(sheets: list[Sheet], name: str) -> Sheet:
    by_name = [sheet for sheet in sheets if (sheet.name or "").casefold() == name.casefold()]
    by_position = [sheet for at, sheet in enumerate(sheets, 1) if name == str(at)]
    if by_name or by_position:
        return (by_name or by_position)[0]
    titles = listed((quoted(sheet.name or "") for sheet in sheets), 20)
    raise ValueError(f"`--sheet` asks for {quoted(name)}, but the sheets are {titles}")


def _own_stock(sheet: Sheet, hints: Hints, notes: Notes) -> CutList:
    with about_the_stock("stock", notes) as own_notes:
        return _from_table(Table(sheet, hints.of_stock()), hints.of_stock(), own_notes)


@contextmanager
def about_the_stock(where: str, notes: Notes) -> Iterator[Notes]:
    """Makes errors, and the notes that it gives, name the stock's own flags."""

    def reworded(text: str) -> str:
        return re.sub(
            r"(?<=[` ])--(?=(?:length|quantity|material)-column|rows|sheet)", "--stock-", text
        )

    own_notes = Notes()
    try:
        yield own_notes
    except ValueError as error:
        raise ValueError(f"in the {where}, {reworded(str(error))}") from None
    notes += [note._replace(text=f"{where}: {reworded(note.text)}") for note in own_notes]


def _from_table(table: Table, hints: Hints, notes: Notes) -> CutList:
    what = "stock" if hints.is_stock_list else "orders"
    unused = [ColumnUse(table.name_of(c), c.heading.text, ()) for c in table.columns]
    notes.opened = ReadTable(unused, table.body)
    if hints.is_rack and not table.body and (uses := _uses_by_heading(table)):
        return CutList([], tables=[_as_read(table, uses, [])])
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
    for other in table.others:
        notes.doubt(
            f"skipped rows {other[0].number} to {other[-1].number} "
            f"({quoted(other[0].filled[0])}): another table, which holds no orders"
        )
    if table.is_transposed:
        notes.say("the table runs across, so its rows are called columns here, and the reverse")
    found = CutList([])
    # Which column fits the stock depends on the unit that the file states.
    unit = finest(remarks.stated_units(table)) or hints.unit
    for block in blocks(table, hints._replace(unit=unit), notes):
        _read_block(table, block, hints, notes, found)
    if not any(hints.is_stock_list or not one.is_filler for one in found.entries):
        raise ValueError(f"the file has no {what}: no row has a length and a quantity above 0")

    found.unit = found.unit or finest(entry.length.unit for entry in found.entries)
    return found


def _uses_by_heading(table: Table) -> list[ColumnUse]:
    """For a table with no rows. It is empty if no heading is of a length."""
    uses: dict[Column | None, tuple[str, ...]] = {
        column: ("materials",) for column in table.columns if column.role == Role.MATERIAL
    }
    for use, roles in (("supply", (Role.AVAILABLE, *QUANTITIES)), ("lengths", LENGTHS)):
        first = next((c for role in roles for c in table.columns if c.role == role), None)
        uses[first] = (use,)
    return [ColumnUse(c.letter, c.heading.text, uses.get(c, ())) for c in table.columns if first]


def _as_read(table: Table, uses: list[ColumnUse], rows: list[Row]) -> ReadTable:
    sheet = table.sheet
    if table.is_transposed:
        sheet = sheet._replace(rows=[*table.above, *filter(None, [table.header]), *table.body])
    return ReadTable(uses, rows, sheet, table.header.number if table.header else None)


def _read_block(
    table: Table, block: ColumnGroup, hints: Hints, notes: Notes, found: CutList
) -> None:
    later = Notes()
    remarks.take_stated_unit(table, block, later)
    label = next(iter(details.label_columns(table, block, [], hints)), None)
    orders = Sorter(table, block, label, hints, later).orders()
    if not hints.is_stock_list:
        orders = without_panels(table, block, orders, hints, later)
        remarks.doubt_statistics(orders, later)
        if not hints.quantity_column:
            remarks.doubt_quantities(table, block, orders, later)
    if not orders:
        return
    found.rule_remarks |= remarks.rule_remarks(table, block, orders)
    materials = Materials(table, block, orders, hints, later)
    labels = details.label_columns(table, block, materials.columns, hints)
    kept = {} if hints.is_stock_list else details.detail_columns(block, labels)
    ends = details.angle_columns(block)
    cost = prices.cost_column(block) if hints.is_stock_list else None
    surplus, limits = block.with_role(Role.SURPLUS), tolerances.columns_of(block)
    stock = None if hints.longest_stock or hints.is_stock_list else block.with_role(Role.STOCK)
    stock = stock if stock and stock.is_numeric else None
    uses: dict[str, Sequence[Column | None]] = {
        "lengths": [block.length, block.inches, block.fraction],
        "units": [block.units, block.quantity_units],
        "supply" if hints.is_stock_list else "quantities": [block.quantity, block.factor],
        "labels": [] if hints.is_stock_list else labels,
        "materials": materials.columns,
        "stock": [stock],
        "costs": [cost],
        "surplus limits": [surplus],
        "tolerances": limits,
        "angles": ends,
    }
    taken = [column for columns in uses.values() for column in columns]
    uses["details"] = [column for column in kept.values() if column not in taken]
    rows = [order.row for order in orders]
    found.tables.append(_as_read(table, _tell_uses(table, block, uses, notes), rows))
    notes += later

    numbers = Numbers(table, hints, notes)
    stocks: dict[object, ListEntry] = {}
    costs = prices.costs(block, cost, orders, numbers, notes) if cost else [None] * len(orders)
    entries, rounder = [], Rounder()
    columns, angles = list(kept.values()), details.angles(rows, ends)
    for at, (row, length, quantity, _, _, amount) in enumerate(orders):
        where, material = f"row {row.number}, column {block.length}", materials.of_orders[at]
        cells = dict(zip(kept, details.texts(row, columns), strict=True))
        if angles[at]:
            cells = {title: text for title, text in cells.items() if kept[title] not in ends}
        if amount and block.quantity:
            cells[block.quantity.heading.text or "Ordered"] = str(amount)
        price = costs[at]
        entry = ListEntry(
            rounder.length(length, where, hints.is_stock_list),
            None if amount or quantity is None else int(quantity),
            where,
            " ".join(filter(None, details.texts(row, labels))) or None,
            material,
            price and rounder.number(price, f"row {row.number}, column {cost}"),
            numbers.surplus(row, surplus) if surplus else None,
            amount,
            cells,
            angles[at],
        )
        if limits:
            least, most = tolerances.limits(row, limits, Fraction(quantity or 0), numbers)
            entry = entry._replace(least=least, most=most)
        entries.append(entry)
        if stock and (bar := numbers.length(row, stock)):
            bar = Measure(bar.value, bar.unit or stock.heading.unit)
            bar = rounder.length(bar, f"row {row.number}, column {stock}", is_stock=True)
            stocks.setdefault((bar, material), ListEntry(bar, None, where, material=material))
    rounder.report(notes)
    if hints.is_stock_list and not hints.is_rack:
        entries = supply.with_supply(entries, block, materials.columns, notes)
    found.entries += entries
    found.stock += stocks.values()
    found.unit = found.unit or (block.inches or block.length).heading.unit


def _tell_uses(
    table: Table, block: ColumnGroup, uses: dict[str, Sequence[Column | None]], notes: Notes
) -> list[ColumnUse]:
    """What each column of the table is used for, which is also said."""
    by_column = {c: tuple(use for use in uses if c in uses[use]) for c in table.columns}
    said = [f"{use} in {described(filter(None, own))}" for use, own in uses.items() if any(own)]
    unused = [column for column in block.rest if column.cells and not by_column[column]]
    notes.say(", ".join(said) + (f"; not used: {described(unused)}" if unused else ""))
    return [ColumnUse(table.name_of(c), c.heading.text, own) for c, own in by_column.items()]
