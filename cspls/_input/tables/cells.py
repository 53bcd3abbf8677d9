"""Reading the numbers of a column, with the decimal mark that the file uses."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from cspls._input.tables.table import Column, Table
from cspls._input.values.amounts import Amount, parse_amount
from cspls._input.values.measures import (
    MARKS,
    Measure,
    parse_count,
    parse_length,
    parse_price,
    show,
)
from cspls._input.values.records import Cell, Hints, Notes, Row, quoted, text_of

_Value = TypeVar("_Value")
_Parser = Callable[[str, str], _Value | None]

_MARK_NAMES = {".": "point", ",": "comma"}
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?[-. ]+[A-Za-zä]{3}|[A-Za-zä]{3}[-. ]\d\d")


def place(row: Row, column: Column) -> str:
    return f"row {row.number}, column {column}"


class Numbers:
    """The cells of a table as numbers. Each method gives None for an empty cell."""

    def __init__(self, table: Table, hints: Hints, notes: Notes) -> None:
        self._table, self._hints, self._notes = table, hints, notes
        self._marks: dict[tuple[Column, object], str | None] = {}

    def length(self, row: Row, column: Column) -> Measure | None:
        cell = row.at(column.index)
        length = self._parse(row, column, parse_length) if isinstance(cell, str) else Measure(cell)
        if cell != "" and (length is None or length.value < 0):
            is_date = isinstance(cell, str) and _DATE.fullmatch(cell)
            advice = " (a spreadsheet may have turned the number into a date)" if is_date else ""
            raise ValueError(f"{place(row, column)}: {quoted(cell)} is not a length{advice}")
        return length

    def fraction_of_an_inch(self, row: Row, column: Column) -> Fraction:
        """Under a heading such as "16ths", a whole number counts sixteenths."""
        value = (self.length(row, column) or Measure(Fraction(0))).value
        if (parts := re.search(r"\d+", column.heading.words)) and value.denominator == 1:
            value /= int(parts[0])
        if value >= 1:
            cell = quoted(row.at(column.index))
            raise ValueError(f"{place(row, column)}: {cell} is not a fraction of an inch")
        return value

    def count(self, row: Row, column: Column) -> int | None:
        cell = row.at(column.index)
        count = self._parse(row, column, parse_count) if isinstance(cell, str) else cell
        if cell != "" and (count is None or count < 0 or count.denominator != 1):
            raise ValueError(f"{place(row, column)}: {quoted(cell)} is not a number of pieces")
        return None if count is None else int(count)

    def quantity(self, row: Row, column: Column, unit: str | None) -> int | Amount | None:
        """A number of pieces, unless the cell or else ``unit`` says what it counts in."""
        cell = row.at(column.index)
        if isinstance(cell, str) and not cell.isdigit():
            if amount := self._parse(row, column, parse_amount):
                return amount
            if cell[-1:].isalpha():
                unit = None  # "12 rolls"
        if unit is None or cell == "":
            return self.count(row, column)
        value = self._parse(row, column, parse_price) if isinstance(cell, str) else cell
        if value is None or value < 0:
            raise ValueError(f"{place(row, column)}: {quoted(cell)} is not a quantity")
        return Amount(value, unit)

    def surplus(self, row: Row, column: Column) -> int | str | None:
        """A number of pieces, or a percentage as ``--max-surplus`` takes it."""
        cell = row.at(column.index)
        if isinstance(cell, Fraction) and 0 < cell < 1:
            return f"{show(100 * cell)}%"  # a workbook stores 10% as 0.1
        found = re.fullmatch(r"\+?([0-9]{1,9}(?:[.,][0-9]{1,9})?) ?(%?)", text_of(cell))
        is_share = found and "%" in found[2] + column.heading.text
        return f"{found[1]}%" if found and is_share else self.count(row, column)

    def price(self, row: Row, column: Column) -> Fraction | None:
        cell = row.at(column.index)
        price = self._parse(row, column, parse_price) if isinstance(cell, str) else cell
        if cell != "" and (price is None or price < 0):
            raise ValueError(f"{place(row, column)}: {quoted(cell)} is not a cost")
        return price

    def _parse(self, row: Row, column: Column, parse: _Parser[_Value]) -> _Value | None:
        text = str(row.at(column.index))
        if self._hints.decimal:
            value = parse(text, self._hints.decimal)
            if value is None and any(parse(text, mark) is not None for mark in MARKS):
                raise ValueError(
                    f"{place(row, column)}: {quoted(text)} does not agree with "
                    f"`--decimal {self._hints.decimal}`"
                )
            return value
        by_point, by_comma = parse(text, "."), parse(text, ",")
        if by_point is None or by_comma is None or by_point == by_comma:
            return by_comma if by_point is None else by_point
        if (column, parse) not in self._marks:
            self._marks[column, parse] = self._decimal_mark(column, parse, text)
        if mark := self._marks[column, parse]:
            return parse(text, mark)
        raise ValueError(
            f"{place(row, column)}: {quoted(text)} is ambiguous, as its separator may mark "
            "thousands or decimals: give `--decimal ,` or `--decimal .`"
        )

    def _decimal_mark(self, column: Column, parse: _Parser[object], example: str) -> str | None:
        """The mark for cells such as 2.400, if the file or the stock leaves only one."""
        texts = [cell for row in self._table.body if isinstance(cell := row.at(column.index), str)]
        own = "." if "." in example else ","
        other = MARKS.replace(own, "")
        if len(marks := _marks_shown(texts, parse)) == 1:
            mark = marks.pop()
        elif marks:
            return None
        elif parse is parse_length and not self._all_fit(texts, other, column):
            mark = own
        elif self._marks_elsewhere == {other}:
            # Evidence from other columns is weaker, so it may only make a number larger:
            # a piece that is wrongly too long is refused, while one too short would be cut.
            mark = other
        elif parse is not parse_length and self._marks_elsewhere == {own}:
            mark = own
        else:
            return None
        self._notes.say(
            f"column {column} has a decimal {_MARK_NAMES[mark]}, "
            f"so {quoted(example)} is {_shown(parse(example, mark))}"
        )
        return mark

    def _all_fit(self, texts: list[str], mark: str, column: Column) -> bool:
        # A totals row may be longer than any stock, so only most cells need to fit.
        lengths = [length for text in texts if (length := parse_length(text, mark))]
        grouped = [Measure(value, unit or column.heading.unit) for value, unit in lengths]
        fits = [self._hints.fits(length) for length in grouped if length.value >= 1000]
        return any(fits) or not fits

    @cached_property
    def _marks_elsewhere(self) -> set[str]:
        numeric = [column for column in self._table.columns if column.is_numeric]
        marks = _marks_shown((cell for column in numeric for cell in column.cells), parse_length)
        return marks or ({"."} if self._table.sheet.delimiter == "," else set())


def _marks_shown(cells: Iterable[Cell], parse: _Parser[object]) -> set[str]:
    """The marks under which alone some cell can be read, as "," for 2,5 and for 1.200.000."""
    marks: set[str] = set()
    for cell in set(cells):
        if isinstance(cell, str):
            # As a count, 1.200 has one reading, but that says nothing about the mark.
            reader = parse_price if parse is parse_count else parse
            if len(readable := [mark for mark in MARKS if reader(cell, mark) is not None]) == 1:
                marks.update(readable)
    return marks


def _shown(value: object) -> str:
    return str(Measure(value) if isinstance(value, Fraction) else value)
