"""Sorting a table's rows into orders, totals, headings and remarks."""

import re
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from cspls._input.languages import fold, has, has_only
from cspls._input.tables.cells import Numbers, place
from cspls._input.tables.contents import SURE, material_evidence, names_a_section
from cspls._input.tables.headings import Role
from cspls._input.tables.table import Column, ColumnGroup, Table, two_tables
from cspls._input.tables.tolerances import has_a_maximum
from cspls._input.values.amounts import Amount, bulk_unit
from cspls._input.values.measures import Measure, is_number
from cspls._input.values.records import Hints, Notes, Row, listed, quoted, text_of
from cspls._units import unit_named

UNLIMITED_WORDS = ("∞", "inf", "infinite", "unlimited", "any", "-")

_STOCK_WORDS = ("stock", "stocks", "raw material", "inventory", "lager")
_TOTAL_SEARCH = 12
_GROUP_SEARCH = 50
_DASHES = ("", "-", "–", "—")


class OrderRow(NamedTuple):
    """``title`` is the last row of text above the order, and ``part`` counts headers above it.

    An order by weight or running length has an ``amount``, and that number as its ``quantity``.
    """

    row: Row
    length: Measure
    quantity: int | Fraction | None
    title: str
    part: int
    amount: Amount | None = None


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
        self._group_start = 0
        # Running sums over the orders: of lengths, of lengths times quantities, and of quantities.
        self._sums: list[tuple[int | Fraction, ...]] = [(0, 0, 0)]
        self._title = _title(table.above[-1]) if table.above else ""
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
        elif (_total_words(row) and self._is_total(row)) or self._counts_its_group(row):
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
        quantity, amount = self._quantity(row)
        if not quantity and has_a_maximum(row, block):
            quantity = 0
        elif quantity == 0 and not self._hints.is_stock_list:
            return self._skip(row, "quantity 0")
        length = self._length(row)
        if length is None or not length.value:
            if block.quantity and not quantity:
                return self._skip(row, "no length or quantity")
            if length is None and self._adds_up(None, quantity, self._may_sum_one(row)):
                return self._skip_sum(row)
            if length is None and self._stands_apart(row):
                return self._skip(row, "a count below the table", is_doubt=True)
            problem = "the length is missing" if length is None else "the length is 0"
            raise ValueError(f"{place(row, block.length)}: {problem}")
        if block.quantity and quantity is None and not self._hints.is_stock_list:
            if self._adds_up(length, None, self._may_sum_one(row)):
                return self._skip_sum(row)
            is_bare = not header and self._table.sheet.delimiter == ","
            advice = "; if the commas are decimal marks, give `--decimal ,`" if is_bare else ""
            raise ValueError(f"{place(row, block.quantity)}: the quantity is missing{advice}")
        if self._is_a_footer(row, length, quantity):
            return self._skip_sum(row)
        if self._orders and row.number > self._orders[-1].row.number + 1:
            self._group_start = len(self._orders)
        return self._orders.append(OrderRow(row, length, quantity, self._title, self._part, amount))

    def _quantity(self, row: Row) -> tuple[int | Fraction | None, Amount | None]:
        block, is_stock = self._block, self._hints.is_stock_list
        if not block.quantity or (is_stock and _is_unlimited(row, block.quantity)):
            return None if is_stock else 1, None
        unit = block.bulk_unit
        if block.quantity_units and (own := text_of(row.at(block.quantity_units.index))):
            unit = bulk_unit(own) or (unit if block.quantity.role != Role.QUANTITY else None)
        found = self._numbers.quantity(row, block.quantity, unit)
        factor = self._numbers.count(row, block.factor) if block.factor else None
        if found is None or isinstance(found, int):
            return found and found * (1 if factor is None else factor), None
        if is_stock or not found.flag:
            what = {"area": "an area or a volume", "bundle": "in pairs or packs"}
            raise ValueError(
                f"{place(row, block.quantity)}: the quantity is "
                f"{what.get(found.unit, 'a weight or a length')}: write the number of pieces"
            )
        found = found._replace(value=found.value * (1 if factor is None else factor))
        return found.value, found

    def _is_a_footer(self, row: Row, length: Measure, quantity: int | Fraction | None) -> bool:
        """Whether a row with all its numbers sums up those above, and lacks a text of theirs."""
        is_last = row.number == self._last_length
        if self._hints.is_stock_list or not (self._block.quantity or is_last):
            return False
        count = quantity if self._block.quantity else None
        if self._adds_up(length, count, 0 < self._subtotal_start < len(self._orders)):
            group = self._orders[self._subtotal_start :][-_GROUP_SEARCH:] or self._orders[-1:]
            texts = [c.index for c in self._block.rest if not c.is_numeric or c is self._label]
            lacking = [index for index in texts if row.at(index) == ""]
            is_bare = any(all(order.row.at(at) != "" for order in group) for at in lacking)
            if is_bare or not self._hints.fits(length):
                return True
            if len(group) > 1:
                advice = f"give `--rows 1-{row.number - 1}`" if is_last else "write 'Total' in it"
                self._notes.doubt(
                    f"row {row.number} is the sum of the rows above, but was read as an order; "
                    f"if it is a total, {advice}"
                )
        return False

    def _counts_its_group(self, row: Row) -> bool:
        """Whether the row starts as "2x6: 3" does, below the rows of 2x6."""
        first = row.filled[0]
        found = isinstance(first, str) and ":" in first and re.fullmatch(r"(.+): ?\d+", first)
        if not found or not self._orders:
            return False
        last = self._orders[-1]
        return found[1].strip() in (last.title, *map(text_of, last.row.cells))

    def _may_sum_one(self, row: Row) -> bool:
        """Whether a row that lacks a number may be the footer of a single order."""
        has_label = bool(self._label and row.at(self._label.index) != "")
        return not has_label and bool(self._subtotal_start or self._label or self._title)

    def _skip_sum(self, row: Row) -> None:
        self._subtotal_start = len(self._orders)
        self._skip(row, "the sum of the rows above", is_doubt=True)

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
        if words and not is_footer:
            self._title = _title(row) or self._title
        self._skip(row, "no length or quantity", is_doubt=bool(words))

    def _is_total(self, row: Row) -> bool:
        """A part may be called "Total station leg", so more than the word is needed."""
        if self._n_numbers(row) < len(self._columns) or any(map(_is_only_total, _total_words(row))):
            return True
        try:
            length, (quantity, _) = self._length(row), self._quantity(row)
        except ValueError:
            return True
        count = quantity if self._block.quantity else None
        if self._adds_up(length, count, True) or (count and self._adds_up(None, count, False)):
            return True
        if any(has("sum", words) for words in _total_words(row)):
            self._notes.doubt(
                f"row {row.number} speaks of a total, but is no sum of the rows above, "
                "so it was read as an order"
            )
        return False

    def _adds_up(
        self, length: Measure | None, quantity: int | Fraction | None, may_be_one: bool
    ) -> bool:
        """Whether the numbers are the sums of all orders, or of those since a total or a gap."""
        end = len(self._orders)
        for order in self._orders[len(self._sums) - 1 :]:
            size, count = _exactly(order.length.to("mm")), order.quantity or 0
            lengths, cut, pieces = self._sums[-1]
            self._sums.append((lengths + size, cut + size * count, pieces + count))
        lengths, cut, pieces = self._sums[end]
        for start in {self._subtotal_start, self._group_start, 0}:
            before = self._sums[start]
            if end - start <= (not may_be_one) or quantity not in (None, pieces - before[2]):
                continue
            if length is None or length.to("mm") in (lengths - before[0], cut - before[1]):
                return True
        return False

    def _doubt_rows_called_stock(self) -> None:
        rows = [
            order.row.number
            for order in ([] if self._hints.is_stock_list else self._orders)
            if order.quantity
            and any(str(cell).lower() in _STOCK_WORDS for cell in (order.title, *order.row.cells))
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
    return has_only("sum length quantity count", words)


def _title(row: Row) -> str:
    """The text of a row that has one cell, or of one such as "Profile:, IPE 200"."""
    text = " ".join(map(text_of, row.filled[:_TOTAL_SEARCH]))
    return text if len(row.filled) == 1 or material_evidence([text]) == SURE else ""


def _exactly(number: Fraction) -> int | Fraction:
    """Whole numbers add up many times faster."""
    return number.numerator if number.denominator == 1 else number


def _is_unlimited(row: Row, column: Column) -> bool:
    text = text_of(row.at(column.index)).lower()
    return column.role != Role.UNKNOWN and text in UNLIMITED_WORDS
