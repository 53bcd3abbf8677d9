"""Telling the materials of a cut list apart, as they must never share a stock piece."""

import re
from itertools import groupby

from cspls._input.tables.columns import NONE, ColumnGroup
from cspls._input.tables.headings import Role
from cspls._input.tables.remarks import names_a_rule
from cspls._input.tables.table import Column, Table, described
from cspls._input.tables.vocabulary import BAR_DIAMETERS, has, names_a_section
from cspls._input.values.material_names import Material, key
from cspls._input.values.measures import is_number
from cspls._input.values.records import Hints, Notes, Row, listed, text_of

HEADINGS = "headings"


def material_columns(table: Table, block: ColumnGroup, hints: Hints, notes: Notes) -> list[Column]:
    if hints.material_column:
        names = [name for name in hints.material_column if name.lower() not in (NONE, HEADINGS)]
        return [table.column(name, "--material-column") for name in names]
    label = hints.label_column and hints.label_column.lower() != NONE
    skipped = table.column(hints.label_column or "", "--label-column") if label else None
    columns = [column for column in block.rest if column.cells and column is not skipped]
    found = [column for column in columns if _holds_materials(column)]
    # "Material" names a plan before "Material name" does.
    found.sort(key=lambda column: has("label", column.heading.words))
    for column in columns:
        is_other = column in found or column is block.inches or names_a_rule(column)
        if not is_other and _may_differ(column, found) and _splits(column, found, table, block):
            notes.doubt(
                f"rows that differ in {described([column])} may share a stock piece; "
                f"if they must not, give `--material-column {column.letter}`"
            )
    return found


def materials_of(rows: list[Row], columns: list[Column], notes: Notes) -> list[Material]:
    """The material of each row, with a part for each column."""
    parts = [_filled_down(rows, column, notes) for column in columns]
    return [tuple(part[at] for part in parts) for at in range(len(rows))]


def _may_differ(column: Column, found: list[Column]) -> bool:
    """Whether rows that differ in ``column`` may be of different materials."""
    if column.role in (Role.KIND, Role.SIZE, Role.WIDTH):
        return True
    if column.role == Role.UNKNOWN:
        kinds = {key(text_of(cell)) for cell in column.cells}
        # Lengths with units or fractions, as those of a hook, describe the part.
        are_plain = all(re.fullmatch(r"[\d.,]+", kind) for kind in kinds)
        is_code = are_plain if column.is_numeric else not found
        return is_code and 2 * len(kinds) <= len(column.cells)
    if column.heading.words == "id" and column.is_numeric:
        # Beside an outer diameter, this is the inner one, unless it numbers the rows.
        return any(c.heading.words in ("od", "o d") for c in found) and not column.counts_rows
    return column.role == Role.LABEL and not found and _mostly_sections(column)


def _splits(column: Column, found: list[Column], table: Table, block: ColumnGroup) -> bool:
    """Whether ``column`` differs among rows that the columns ``found`` do not tell apart."""
    rows = [row for row in table.body if is_number(row.at(block.length.index))]
    # An empty cell may stand for the one above it.
    filled = [c for c in found if all(row.at(c.index) != "" for row in rows)]
    seen: dict[tuple[str, ...], str] = {}
    for cell, *parts in {tuple(row.at(c.index) for c in (column, *filled)) for row in rows}:
        kind = key(text_of(cell))
        if kind and seen.setdefault(tuple(key(text_of(part)) for part in parts), kind) != kind:
            return True
    return False


def _holds_materials(column: Column) -> bool:
    texts = [text_of(cell) for cell in column.cells]
    if column.role == Role.MATERIAL or (column.role == Role.STOCK and not column.is_numeric):
        return True
    if column.role in (Role.KIND, Role.SIZE) and BAR_DIAMETERS.issuperset(texts):
        return True
    # Not a label, as "T12" or "Frame 600x900" may name a part.
    return column.role in (Role.KIND, Role.SIZE, Role.UNKNOWN) and _mostly_sections(column)


def _mostly_sections(column: Column) -> bool:
    return 2 * sum(names_a_section(text_of(cell)) for cell in column.cells) > len(column.cells)


def _filled_down(rows: list[Row], column: Column, notes: Notes) -> list[str]:
    texts = [" ".join(text_of(row.at(column.index)).split()) for row in rows]
    blanks = [row.number for row, text in zip(rows, texts, strict=True) if not text]
    if not blanks or len(blanks) == len(rows):
        return texts
    repeats = any(text and len(list(run)) > 1 for text, run in groupby(texts))
    if repeats or not texts[0]:
        notes.doubt(f"column {column} is empty in row {listed(blanks)}: planned on their own")
        return texts
    notes.doubt(f"column {column} is empty in row {listed(blanks)}: took the value above")
    for at in range(1, len(texts)):
        texts[at] = texts[at] or texts[at - 1]
    return texts
