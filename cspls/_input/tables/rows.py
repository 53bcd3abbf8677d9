"""Sorting a table's rows into orders, totals, headings and remarks."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from cspls._input.tables.cells import Numbers, place
from cspls._input.tables.columns import ColumnGroup
from cspls._input.tables.headings import Role
from cspls._input.tables.table import Column, Table, two_tables
from cspls._input.tables.vocabulary import fold, has, names_a_section
from cspls._input.values.measures import Measure, is_number
from cspls._input.values.records import Hints, Notes, Row, listed, quoted, text_of
from cspls._units import unit_named

UNLIMITED_WORDS = ("∞", "inf", "infinite", "unlimited", "any", "-")

_SUM = "the sum of the rows above"
_STOCK_WORDS = ("stock", "stocks", "raw material", "inventory", "lager")
_TOTAL_SEARCH = 12
_DASHES = ("", "-", "–", "—")


class OrderRow(NamedTuple):
    """``title`` is the last row of text above the order, and ``part`` counts headers above it."""

    row: Row
    length: Measure
    quantity: int | None
    title: str
    part: int


class Sorter:
    """One pass over the rows of a block."""

    def __init__(
        self, table: Table, block: ColumnGroup, label: Column | None, hints: Hints, notes: Notes
    ) -> None:
        self._table, self._block, self._label = table, block, label
        self._hints, self._notes = hints, notes
        self._numbers = Numbers(table, hints, notes)
        self._inches, self._units = block.inches, block.units
        self._fraction = block.fraction
        self._columns = [
            column for column in (block.length, block.quantity, self._inches) if column
        ]
        self._skipped: dict[tuple[str, bool], list[str]] = defaultdict(list)
        self._orders: list[OrderRow] = []
        self._subtotal_start = 0
        # Running sums over the orders: of lengths, of lengths times quantities, and of quantities.
        self._sums = [(Fraction(0), Fraction(0), Fraction(0))]
        above = table.above[-1:] if table.above and len(table.above[-1].filled) == 1 else []
        self._title = text_of(above[0].filled[0]) if above else ""
        self._part = 0
        with_length = (row.number for row in table.body if row.at(block.length.index) != "")
        self._last_length = max(with_length, default=0)

    def orders(self) -> list[OrderRow]:
        body = self._table.body
        numbered = (row for row in reversed(body) if self._n_numbers(row) and not _total_words(row))
        last = next((row.number for row in numbered), 0)
        for row in self._table.above:
            if self._table.header and self._n_numbers(row) == len(self._columns) > 1:
                raise two_tables(self._table.header)
            self._skip(row, "above the table")
        for row in body:
            self._sort(row, is_footer=row.number > last)
        self._drop_unnamed_total()
        self._doubt_rows_called_stock()
        for (reason, is_doubt), rows in self._skipped.items():
            tell = self._notes.doubt if is_doubt else self._notes.say
            tell(f"skipped row{'s' * (len(rows) > 1)} {listed(rows)}: {reason}")
        return self._orders

    def _sort(self, row: Row, is_footer: bool) -> None:
        n_numbers = self._n_numbers(row)
        if not n_numbers and self._table.repeats_header(row):
            self._part += 1
            self._skip(row, "the header again")
        elif _total_words(row) and self._is_total(row):
            self._subtotal_start = len(self._orders)
            self._skip(row, "a total")
        elif n_numbers:
            self._take(row)
        elif all(row.at(column.index) in _DASHES for column in self._columns):
            self._skip_without_numbers(row, is_footer)
        elif is_footer and not self._is_mistyped(row):
            self._skip(row, "text below the table", is_doubt=True)
        elif len(row.filled) == 1 and not self._is_mistyped(row, is_footer):
            self._skip_without_numbers(row, is_footer)
        else:
            self._take(row)

    def _take(self, row: Row) -> None:
        block, header = self._block, self._table.header
        if header and self._table.sheet.delimiter == "," and len(row.cells) > header.n_fields:
            raise ValueError(
                f"row {row.number} has {len(row.cells)} cells, but the header has "
                f"{header.n_fields}: put quotes around a value with a comma in it"
            )
        quantity = None if self._hints.is_stock_list else 1
        if block.quantity and not (
            self._hints.is_stock_list and _is_unlimited(row, block.quantity)
        ):
            quantity = self._numbers.count(row, block.quantity)
        if quantity == 0 and not self._hints.is_stock_list:
            return self._skip(row, "quantity 0")
        length = self._length(row)
        if length is None or not length.value:
            if block.quantity and not quantity:
                return self._skip(row, "no length or quantity")
            if length is None and self._adds_up(None, quantity):
                return self._skip(row, _SUM, is_doubt=True)
            if length is None and self._stands_apart(row):
                return self._skip(row, "a count below the table", is_doubt=True)
            problem = "the length is missing" if length is None else "the length is 0"
            raise ValueError(f"{place(row, block.length)}: {problem}")
        if block.quantity and quantity is None and not self._hints.is_stock_list:
            if self._adds_up(length, None):
                return self._skip(row, _SUM, is_doubt=True)
            is_bare = not header and self._table.sheet.delimiter == ","
            advice = "; if the commas are decimal marks, give `--decimal ,`" if is_bare else ""
            raise ValueError(f"{place(row, block.quantity)}: the quantity is missing{advice}")
        return self._orders.append(OrderRow(row, length, quantity, self._title, self._part))

    def _length(self, row: Row) -> Measure | None:
        length, column = self._whole_length(row), self._fraction
        if not column or row.at(column.index) in _DASHES:
            return length
        fraction = self._numbers.fraction_of_an_inch(row, column)
        return Measure(fraction + (length.to("in") if length else 0), "in") if fraction else length

    def _whole_length(self, row: Row) -> Measure | None:
        length = self._numbers.length(row, self._block.length)
        if self._inches and (inches := self._numbers.length(row, self._inches)):
            feet = Measure(length.value, length.unit or "ft").to("in") if length else 0
            return Measure(feet + inches.to("in"), "in")
        if length is None or length.unit:
            return length
        own_unit = self._units and unit_named(text_of(row.at(self._units.index)))
        return Measure(length.value, own_unit or self._block.length.heading.unit)

    def _n_numbers(self, row: Row) -> int:
        return sum(is_number(row.at(column.index)) for column in self._columns)

    def _stands_apart(self, row: Row) -> bool:
        """Whether a gap parts ``row`` from the orders, and no order follows."""
        has_gap = bool(self._orders) and row.number > self._orders[-1].row.number + 1
        return has_gap and row.number > self._last_length

    def _is_mistyped(self, row: Row, is_footer: bool = True) -> bool:
        """Whether text in the length column was meant for a length."""
        text = text_of(row.at(self._block.length.index))
        if names_a_section(text) and len(row.filled) == 1 and not is_footer:
            return False
        is_lone_column = not self._block.quantity and not is_footer
        is_labelled = bool(self._label and row.at(self._label.index) != "" and len(text) < 12)
        starts_as_number = bool(re.match(r"[-+~#]?[\d#]|#[A-Z]", text)) and len(text.split()) < 4
        starts_as_number = starts_as_number and not (is_footer and self._block.quantity)
        return bool(text) and (is_lone_column or is_labelled or starts_as_number)

    def _skip_without_numbers(self, row: Row, is_footer: bool) -> None:
        words = [text_of(cell) for cell in row.filled if not is_number(cell)]
        own = {column.index for column in (*self._columns, *self._block.rest)}
        if not any(row.at(index) != "" for index in own):
            return  # the row belongs to a longer table beside this one
        if len(row.filled) == 1 and words and not is_footer:
            self._title = words[0]
        self._skip(row, "no length or quantity", is_doubt=bool(words))

    def _is_total(self, row: Row) -> bool:
        """A part may be called "Total station leg", so more than the word is needed."""
        if self._n_numbers(row) < len(self._columns) or any(map(_is_only_total, _total_words(row))):
            return True
        try:
            length = self._length(row)
            column = self._block.quantity
            quantity = self._numbers.count(row, column) if column else None
        except ValueError:
            return True
        return self._adds_up(length, quantity)

    def _adds_up(self, length: Measure | None, quantity: int | None, n_left_out: int = 0) -> bool:
        """Whether the numbers given are the sums of all orders, or of those since a subtotal."""
        end = len(self._orders) - n_left_out
        for order in self._orders[len(self._sums) - 1 : end]:
            size, count = order.length.to("mm"), order.quantity or 0
            lengths, cut, pieces = self._sums[-1]
            self._sums.append((lengths + size, cut + size * count, pieces + count))
        for start in (min(self._subtotal_start, end), 0):
            *by_length, by_count = (
                a - b for a, b in zip(self._sums[end], self._sums[start], strict=True)
            )
            length_agrees = length is None or length.to("mm") in by_length
            if end - start > 1 and length_agrees and quantity in (None, by_count):
                return True
        return False

    def _drop_unnamed_total(self) -> None:
        if len(self._orders) < 3 or self._hints.is_stock_list:
            return
        *others, last = self._orders
        if not self._adds_up(last.length, last.quantity if self._block.quantity else None, 1):
            return
        label = self._label.index if self._label else None
        lacks_label = last.row.at(label) == "" and all(o.row.at(label) != "" for o in others)
        if lacks_label or not self._hints.fits(last.length):
            self._skip(self._orders.pop().row, _SUM, is_doubt=True)
        else:
            self._notes.doubt(
                f"row {last.row.number} is the sum of the rows above, but was read as an order; "
                f"if it is a total, give `--rows 1-{last.row.number - 1}`"
            )

    def _doubt_rows_called_stock(self) -> None:
        rows = [
            order.row.number
            for order in ([] if self._hints.is_stock_list else self._orders)
            if any(str(cell).lower() in _STOCK_WORDS for cell in (order.title, *order.row.cells))
        ]
        if 0 < len(rows) < len(self._orders):
            self._notes.doubt(
                f"row {listed(rows)} may be stock, but counts among the orders; "
                "leave it out with `--rows`"
            )

    def _skip(self, row: Row, reason: str, is_doubt: bool = False) -> None:
        own = [cell for column in self._columns if (cell := row.at(column.index)) != ""]
        shown = f" ({quoted([*own, *row.filled][0])})" if is_doubt else ""
        self._skipped[reason, is_doubt].append(f"{row.number}{shown}")


def _total_words(row: Row) -> list[str]:
    texts = (
        cell for cell in row.filled[:_TOTAL_SEARCH] if isinstance(cell, str) and not cell.isdigit()
    )
    return [words for text in texts if has("total", words := fold(text))]


def _is_only_total(words: str) -> bool:
    kinds = ("filler", "length", "quantity", "count")
    is_word = (has("sum", word) or any(has(kind, word) for kind in kinds) for word in words.split())
    return all(is_word)


def _is_unlimited(row: Row, column: Column) -> bool:
    text = text_of(row.at(column.index)).lower()
    return column.role != Role.UNKNOWN and text in UNLIMITED_WORDS
