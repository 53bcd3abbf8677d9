"""The decimal mark for cells such as 2.400, where the file or the stock leaves only one."""

from collections.abc import Iterable

from cspls._input.knowledge import size
from cspls._input.tables.column import Column
from cspls._input.tables.schema import Parser, Schema, described_length
from cspls._input.tables.table import Table
from cspls._input.values.amounts import parse_amount
from cspls._input.values.grammar import length_in
from cspls._input.values.measures import MARKS, Measure, parse_price
from cspls._input.values.records import Cell, Hints, Notes, quoted

_NAMES = {".": "point", ",": "comma"}


def settle_marks(
    table: Table, schema: Schema, columns: Iterable[Column | None], hints: Hints, notes: Notes
) -> None:
    """Adds to the schema's marks those that can be told for ``columns``."""
    for column in filter(None, [] if hints.decimal else columns):
        is_length = column is schema.length or column.role in (
            "stock",
            "width",
            "thickness",
            "height",
            "inches",
        )
        parser: Parser[Measure] = length_in if is_length else _as_a_measure
        if column is schema.length and schema.is_described:
            parser = described_length
        cells = (row.at(column.index) for row in table.body)
        texts = [*dict.fromkeys(c for c in cells if isinstance(c, str) and ("." in c or "," in c))]
        readings = ((text, [parser(text, mark) for mark in MARKS]) for text in texts)
        unclear = [text for text, (a, b) in readings if a and b and a != b]
        if not unclear:
            continue
        own = "." if "." in unclear[0] else ","
        other = MARKS.replace(own, "")
        marks = _marks_shown(texts, parser)
        if not marks and is_length:
            unit = schema.unit if column is schema.length else column.heading.unit
            large, small = (
                [Measure(m.value, m.unit or unit) for text in unclear if (m := parser(text, mark))]
                for mark in (other, own)
            )
            # A totals row may be longer than any stock, so one cell that fits is enough.
            if not any(map(hints.fits, large)):
                marks = {own}
            elif column is schema.length and all(
                m.unit and m.to("mm") < size("shortest_piece") for m in small
            ):
                marks = {other}
        if not marks:
            # Evidence from other columns is weaker, so it may only make a length larger:
            # a piece that is wrongly too long is refused, while one too short would be cut.
            marks = _marks_elsewhere(table)
            marks = set() if is_length and marks != {other} else marks
        if len(marks) == 1:
            (mark,) = marks
            schema.marks = {**schema.marks, column: mark}
            notes.say(
                f"column {column} has a decimal {_NAMES[mark]}, "
                f"so {quoted(unclear[0])} is {parser(unclear[0], mark)}"
            )


def _as_a_measure(text: str, mark: str) -> Measure | None:
    amount = parse_amount(text, mark)
    value = amount.value if amount else parse_price(text, mark)
    return None if value is None else Measure(value)


def _marks_elsewhere(table: Table) -> set[str]:
    cells = (cell for column in table.columns if column.is_numeric for cell in column.cells)
    return _marks_shown(cells, length_in) or ({"."} if table.sheet.delimiter == "," else set())


def _marks_shown(cells: Iterable[Cell], parser: Parser[Measure]) -> set[str]:
    """The marks under which alone some cell can be read, as "," for 2,5 and for 1.200.000."""
    readable = ([mark for mark in MARKS if parser(c, mark)] for c in cells if isinstance(c, str))
    return {marks[0] for marks in readable if len(marks) == 1}
