"""How much stock there is, where its list has no quantities."""

from cspls._input.knowledge import score
from cspls._input.tables.column import Column, described
from cspls._input.tables.schema import Schema
from cspls._input.values.records import ListEntry, Notes

_ADVICE = "add a column 'Available' with the number of pieces, left empty for no limit"
NO_LIMIT = f"there is no quantity column, so each stock length is unlimited; {_ADVICE}"


def with_supply(
    entries: list[ListEntry], schema: Schema, rest: list[Column], notes: Notes
) -> list[ListEntry]:
    """A rack of remnants is listed piece by piece, and a plan must not cut one of them twice."""
    if schema.counts or any(c.role == "available" and "all:unlimited" in c.features for c in rest):
        return entries
    distinct = [c for c in rest if c not in schema.materials and len(c.kinds) == len(c.cells) > 0]
    if ids := [column for column in distinct if score("identifier", column.features) > 0]:
        reason = f"{described(ids[:1])} names each row"
    elif len({(entry.length, entry.material) for entry in entries}) < len(entries):
        reason = "a length is repeated"
    else:
        notes.doubt(NO_LIMIT)
        return entries
    notes.doubt(f"there is no quantity column and {reason}, so each row is one piece; {_ADVICE}")
    return [entry._replace(quantity=1) for entry in entries]
