"""From a sheet to its cut list: infer each schema, apply it, and say what was done."""

from collections.abc import Sequence

from cspls._input.tables import remarks, supply
from cspls._input.tables.apply import apply
from cspls._input.tables.column import Column, described
from cspls._input.tables.headings import LENGTHS, QUANTITIES
from cspls._input.tables.infer import schemas
from cspls._input.tables.readings import Chooser
from cspls._input.tables.schema import Schema
from cspls._input.tables.table import Table, two_tables
from cspls._input.values.records import (
    ColumnUse,
    CutList,
    Hints,
    Notes,
    ReadTable,
    Refusal,
    Row,
    Sheet,
    quoted,
)
from cspls._units import finest

Uses = dict[str, Sequence[Column | None]]


def read_table(sheet: Sheet, hints: Hints, notes: Notes) -> CutList:
    table, found = Table(sheet, hints), CutList([])
    notes.opened = _as_read(table, {}, table.body)
    if hints.is_rack and not table.body and (uses := _uses_by_heading(table)):
        return CutList([], tables=[_as_read(table, uses, [])])
    _require_one_table(table, hints, notes)
    # Which column fits the stock depends on the unit that the file states.
    chooser = Chooser(
        table, hints._replace(unit=remarks.stated_unit(table, Notes()) or hints.unit), notes
    )
    faults: list[Refusal] = []
    for reading in chooser.readings():
        later = Notes()
        for schema in schemas(table, reading, hints, later):
            own, own_faults = apply(schema, later)
            faults += own_faults + _split_rows(table, schema)
            if hints.is_stock_list and not hints.is_rack and not faults:
                own.entries = supply.with_supply(own.entries, schema, reading.rest, later)
            uses = _uses(schema)
            notes.say(_said(uses, reading.rest))
            found.tables.append(_as_read(table, uses, [order.row for order in schema.orders]))
            found.rule_remarks |= remarks.rule_remarks(table, schema, reading.rest)
            found.entries += own.entries
            found.stock += own.stock
            found.unit = found.unit or own.unit
        notes += [] if faults else later
    if faults:
        faults.sort(key=lambda fault: fault.notes[0].row or 0)
        bad = {fault.notes[0].row or 0 for fault in faults}
        is_few = len(bad) <= len(found.entries) and not any(f.notes[0].fixes for f in faults)
        fixes = [hints.without(bad)] if is_few and not table.is_transposed else []
        raise Refusal.of_all(faults, *chooser.alternatives, *fixes)
    if not any(hints.is_stock_list or not one.is_filler for one in found.entries):
        what = "stock" if hints.is_stock_list else "orders"
        raise ValueError(f"the file has no {what}: no row has a length and a quantity above 0")
    found.unit = found.unit or finest(entry.length.unit for entry in found.entries)
    return found


def _require_one_table(table: Table, hints: Hints, notes: Notes) -> None:
    what = "stock" if hints.is_stock_list else "orders"
    if not table.sample:
        text = f"the file has a header and no {what}" if table.header else f"the file has no {what}"
        for row in table.body[:1]:
            text += f": no row has a length; row {row.number} starts with {quoted(row.filled[0])}"
        raise ValueError(text if table.header else f"{text}: no cell holds a length")
    if table.second_table:
        raise two_tables(table.second_table)
    for other in table.others:
        notes.doubt(
            f"skipped rows {other[0].number} to {other[-1].number} "
            f"({quoted(other[0].filled[0])}): another table, which holds no orders",
            row=other[0].number,
        )
    if table.is_transposed:
        notes.say("the table runs across, so its rows are called columns here, and the reverse")


def _split_rows(table: Table, schema: Schema) -> list[Refusal]:
    """The rows of a CSV file in which a comma within a value has made one cell too many."""
    if not table.header or table.sheet.delimiter != ",":
        return []
    width = table.header.n_fields
    return [
        Refusal(
            f"row {row.number} has {len(row.cells)} cells, but the header has {width}: "
            "put quotes around a value with a comma in it",
            row=row.number,
        )
        for row, *_ in schema.orders
        if row.n_fields and len(row.cells) > width
    ]


def _uses(schema: Schema) -> Uses:
    uses: Uses = {
        "lengths": [schema.length, schema.inches, schema.fraction],
        "units": [schema.units, schema.quantity_units],
        "supply" if schema.is_stock_list else "quantities": schema.counts,
        "labels": [] if schema.is_stock_list else schema.labels,
        "materials": schema.materials,
        "stock": [schema.stock],
        "costs": [schema.cost],
        "surplus limits": [schema.surplus],
        "tolerances": schema.limits,
        "angles": schema.angles,
    }
    taken = [column for columns in uses.values() for column in columns]
    return uses | {"details": [c for c in schema.details.values() if c not in taken]}


def _uses_by_heading(table: Table) -> Uses:
    """For a table with no rows. It is empty if no heading is of a length."""

    def having(*roles: str) -> list[Column]:
        return [column for role in roles for column in table.columns if column.role == role]

    uses: Uses = {
        "lengths": having(*LENGTHS)[:1],
        "supply": having("available", *QUANTITIES)[:1],
        "materials": having("material"),
    }
    return uses if uses["lengths"] else {}


def _said(uses: Uses, rest: list[Column]) -> str:
    said = [f"{use} in {described(filter(None, own))}" for use, own in uses.items() if any(own)]
    unused = [c for c in rest if c.cells and not any(c in own for own in uses.values())]
    return ", ".join(said) + (f"; not used: {described(unused)}" if unused else "")


def _as_read(table: Table, uses: Uses, rows: list[Row]) -> ReadTable:
    sheet = table.sheet
    if table.is_transposed:
        sheet = sheet._replace(rows=[*table.above, *filter(None, [table.header]), *table.body])
    columns = [
        ColumnUse(table.name_of(c), c.heading.text, tuple(use for use in uses if c in uses[use]))
        for c in table.columns
    ]
    return ReadTable(columns, rows, sheet, table.header.number if table.header else None)
