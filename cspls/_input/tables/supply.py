"""How much stock there is, where its list has no quantities."""

import re

from cspls._input.tables.headings import QUANTITIES, Role
from cspls._input.tables.rows import UNLIMITED_WORDS
from cspls._input.tables.table import Column, ColumnGroup, described
from cspls._input.values.records import ListEntry, Notes, text_of

_ADVICE = "add a column 'Available' with the number of pieces, left empty for no limit"
NO_LIMIT = f"there is no quantity column, so each stock length is unlimited; {_ADVICE}"


def with_supply(
    entries: list[ListEntry], block: ColumnGroup, materials: list[Column], notes: Notes
) -> list[ListEntry]:
    """A rack of remnants is listed piece by piece, and a plan must not cut one of them twice."""
    if block.quantity or any(map(_says_unlimited, block.rest)):
        return entries
    if ids := [c for c in block.rest if c not in materials and _identifies(c)]:
        reason = f"{described(ids[:1])} names each row"
    elif len({(entry.length, entry.material) for entry in entries}) < len(entries):
        reason = "a length is repeated"
    else:
        notes.doubt(NO_LIMIT)
        return entries
    notes.doubt(f"there is no quantity column and {reason}, so each row is one piece; {_ADVICE}")
    return [entry._replace(quantity=1) for entry in entries]


def _says_unlimited(column: Column) -> bool:
    is_supply = column.role in (*QUANTITIES, Role.AVAILABLE)
    return is_supply and all(text_of(cell).lower() in UNLIMITED_WORDS for cell in column.cells)


def _identifies(column: Column) -> bool:
    texts = [text_of(cell) for cell in column.cells]
    if not texts or len(set(texts)) < len(texts):
        return False
    if column.role == Role.SERIAL or (column.role == Role.LABEL and column.heading.rank < 2):
        return True
    are_codes = all(re.fullmatch(r"[^\W\d_]+[-_ #]?\d[-\d/]*", text) for text in texts)
    return are_codes or (column.role == Role.LABEL and column.is_numeric)
