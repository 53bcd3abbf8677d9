"""Sorting a table's rows into orders, totals and text, each by the score of its features."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby
from math import isclose
from typing import NamedTuple

from cspls._input.knowledge import MARGIN, Features, pattern, score, shown
from cspls._input.languages import fold, has, has_only, kinds_of
from cspls._input.tables.column import Column
from cspls._input.tables.schema import OrderRow, Schema, described_length
from cspls._input.tables.table import Table, two_tables
from cspls._input.tables.tolerances import has_a_maximum
from cspls._input.tables.trades import has_digit, material_evidence, names_a_section
from cspls._input.values.amounts import Amount
from cspls._input.values.grammar import is_number
from cspls._input.values.measures import MARKS, Measure
from cspls._input.values.records import Hints, Notes, Refusal, Row, listed, quoted, text_of
from cspls._units import convert

_FIRST_CELLS = 12
_LAST_ROWS = 3
_TELLING = frozenset({"total", "sum", "statistic", "only_stock"})


class RowSums(NamedTuple):
    """Over some orders, with lengths in mm."""

    rows: int = 0
    lengths: float = 0
    cut: float = 0
    pieces: float = 0

    def plus(self, length: float, count: float) -> "RowSums":
        return RowSums(
            self.rows + 1, self.lengths + length, self.cut + length * count, self.pieces + count
        )


class Sorter:
    """One pass over the rows. ``rest`` are the columns beside the schema's length and quantity."""

    def __init__(
        self, table: Table, schema: Schema, rest: list[Column], hints: Hints, notes: Notes
    ) -> None:
        self._table, self._schema, self._hints, self._notes = table, schema, hints, notes
        self._numeric = [c for c in (schema.length, *schema.counts[:1], schema.inches) if c]
        self._own = [column.index for column in (*self._numeric, *rest)]
        self._texts = [
            c.index for c in rest if c.cells and (not c.is_numeric or c.role in ("label", "serial"))
        ]
        self._orders: list[OrderRow] = []
        self._skipped: dict[tuple[str, bool], list[Row]] = defaultdict(list)
        self._sums = dict.fromkeys(("all", "since a total", "since a gap"), RowSums())
        self._values = [self._values_of(row) for row in table.body]
        self._last = max(
            (
                row.number
                for row in table.body
                if self._n_numbers(row) == len(self._numeric) and "total" not in _kinds(row)
            ),
            default=0,
        )

    def orders(self) -> list[OrderRow]:
        table = self._table
        for row in table.above:
            if table.header and self._n_numbers(row) == len(self._numeric) > 1:
                raise two_tables(table.header)
            self._skipped["above the table", False].append(row)
        title, part = _title(table.above[-1]) if table.above else "", 0
        for at, row in enumerate(table.body):
            if row.number in table.later_headers:
                part += 1
                self._skipped["the header again", False].append(row)
            elif any(row.at(index) != "" for index in self._own):  # or else of a table beside
                features = self._features(at, row)
                if score("row.text", features) >= MARGIN and score("row.total", features) < MARGIN:
                    title = title if "footer" in features else _title(row) or title
                    self._skipped[
                        "no length or quantity", score("row.odd_text", features) > 0
                    ].append(row)
                else:
                    self._sort(OrderRow(row, title, part), *self._values[at], features)
        self._drop_a_summary()
        return self._orders

    def tell(self, titles: Iterable[str]) -> None:
        """Names the rows that were skipped. ``titles`` have become materials, which explains them."""
        taken = set(titles)
        for (reason, is_doubt), rows in self._skipped.items():
            is_doubt = is_doubt and not taken.issuperset(map(_title, rows))
            places = [
                f"{row.number} ({quoted(row.filled[0])})" if is_doubt else row.number
                for row in rows
            ]
            text = f"skipped row{'s' * (len(rows) > 1)} {listed(places)}: {reason}"
            if is_doubt:
                self._notes.doubt(text, row=rows[0].number)
            else:
                self._notes.say(text)

    def _sort(
        self, order: OrderRow, length: float | None, count: float | None, features: Features
    ) -> None:
        row, points = order.row, score("row.total", features)
        if points >= MARGIN:
            is_said = not features.isdisjoint({"total", "group_count"})
            self._skipped["a total" if is_said else "a sum of other rows", not is_said].append(row)
            self._sums["since a total"] = RowSums()
        elif count == 0 and not self._hints.is_stock_list and not self._is_a_filler(row):
            self._skipped["quantity 0", False].append(row)
        elif (
            "no_length" in features and self._schema.counts and not count and "no_count" in features
        ):
            self._skipped["no length or quantity", False].append(row)
        else:
            if points > 0 or "only_stock" in features:
                what = (
                    "may be stock"
                    if points <= 0
                    else "is the sum of other rows"
                    if "adds_up" in features
                    else "may sum up the table"
                )
                self._notes.doubt(
                    f"row {row.number} {what}, but was read as an order",
                    self._hints.without([row.number]),
                    row=row.number,
                )
            if "after_a_gap" in features:
                self._sums["since a gap"] = RowSums()
            self._sums = {
                span: sums.plus(length or 0, count or 0) for span, sums in self._sums.items()
            }
            self._orders.append(order)

    def _values_of(self, row: Row) -> tuple[float | None, float | None]:
        """The length in mm and the quantity, as far as they can be read."""
        length = quantity = None
        try:
            quantity = self._schema.quantity_of(row)
        except Refusal:
            pass
        try:
            length = self._schema.length_of(row)
        except Refusal:
            pass
        count = float(quantity.value) if isinstance(quantity, Amount) else quantity
        return length and float(length.value) * _millimetres(length.unit), count

    def _features(self, at: int, row: Row) -> Features:
        schema, body = self._schema, self._table.body
        length, count = self._values[at]
        count = count if schema.counts else None
        n_numbers, kinds = self._n_numbers(row), _kinds(row)
        previous = self._orders[-1] if self._orders else None
        after_a_gap = previous and row.number > previous.row.number + 1
        spans = [*self._sums.values()] if previous else [self._sums_below(at)]
        added = [sums for sums in spans if sums.rows and _adds_up(sums, length, count)]
        is_whole = n_numbers == len(self._numeric) and length
        if (
            is_whole
            and not (added or kinds or (count and schema.counts and count == 0))
            and not self._counts_its_group(row)
        ):
            return shown(after_a_gap=after_a_gap)
        text = schema.length.text(row)
        neighbour = previous.row if previous else body[min(at + 1, len(body) - 1)]
        words = [fold(cell) for cell in row.filled[:_FIRST_CELLS] if isinstance(cell, str)]
        return kinds | shown(
            stock_list=self._hints.is_stock_list,
            one_column=not schema.counts,
            no_numbers=not n_numbers,
            lacks_a_number=n_numbers < len(self._numeric)
            or length is None
            or (schema.counts and count is None),
            no_length=not length and pattern("blank").fullmatch(text),
            no_count=all(pattern("blank").fullmatch(c.text(row)) for c in schema.counts),
            lone=len(row.filled) == 1,
            footer=row.number > self._last,
            last=row.number == self._last,
            near_the_end=previous and row.number > self._last - _LAST_ROWS,
            first=not previous,
            after_a_gap=after_a_gap,
            closes=at + 1 == len(body)
            or body[at + 1].number > row.number + 1
            or not self._n_numbers(body[at + 1]),
            tops_a_header=at + 1 < len(body) and body[at + 1].number in self._table.later_headers,
            adds_up=added,
            of_one=added and all(sums.rows == 1 for sums in added),
            after_a_total=self._sums["since a total"] != self._sums["all"],
            counts_up=count and any(sums.rows > 1 and count == sums.pieces for sums in spans),
            only_total=any(
                has("total", own) and has_only("sum length quantity count", own) for own in words
            ),
            lone_word=any(" " not in own and has("statistic", own) for own in words),
            group_count=self._counts_its_group(row),
            textless=not self._texts,
            lacks_text=any(row.at(n) == "" != neighbour.at(n) for n in self._texts),
            has_words=any(words) and not all(map(is_number, row.filled)),
            has_digits=any(map(has_digit, words)),
            too_long=length and not self._hints.fits(schema.length_of(row) or Measure(0)),
            labelled=0 < len(text) < 12 and any(row.at(n) != "" for n in self._texts),
            starts_as_number=re.match(r"[-+~#]?[\d#]|#[A-Z]", text) and len(text.split()) < 4,
            section_name=names_a_section(text),
        )

    def _sums_below(self, at: int) -> RowSums:
        sums = RowSums()
        for row, (length, count) in (
            zip(self._table.body[at + 1 :], self._values[at + 1 :], strict=True)
            if self._values[at] != (None, None) and at < _FIRST_CELLS
            else ()
        ):
            if length and row.number <= self._last:
                sums = sums.plus(length, count or 0)
        return sums

    def _n_numbers(self, row: Row) -> int:
        if self._schema.is_described:
            has_length = any(described_length(self._schema.length.text(row), m) for m in MARKS)
            return has_length + sum(is_number(row.at(c.index)) for c in self._numeric[1:])
        return sum(is_number(row.at(column.index)) for column in self._numeric)

    def _counts_its_group(self, row: Row) -> bool:
        """Whether the row starts as "2x6: 3" does, below the rows of 2x6."""
        first = row.cells[0] or row.filled[0]
        found = isinstance(first, str) and ":" in first and re.fullmatch(r"(.+): ?\d+", first)
        if not found or not self._orders:
            return False
        last = self._orders[-1]
        return found[1].strip() in (last.title, *map(text_of, last.row.cells))

    def _is_a_filler(self, row: Row) -> bool:
        return has_a_maximum(row, [*self._schema.limits, self._schema.surplus])

    def _drop_a_summary(self) -> None:
        """Of three tables or more, the first or the last may list the pieces of all the others."""
        parts = [list(own) for _, own in groupby(self._orders, lambda order: order.part)]
        if len(parts) < 3:
            return
        values = dict(zip((row.number for row in self._table.body), self._values, strict=True))

        def pieces(orders: list[OrderRow]) -> Counter[float | None]:
            found: Counter[float | None] = Counter()
            for length, count in (values[order.row.number] for order in orders):
                found[length] += round(count or 0)
            return found

        for own in (parts[-1], parts[0]):
            others = [order for order in self._orders if order.part != own[0].part]
            if pieces(own) == pieces(others):
                self._skipped["the sum of the other tables", True] += [order.row for order in own]
                self._orders = others
                return


def _adds_up(sums: RowSums, length: float | None, count: float | None) -> bool:
    if count is not None and not isclose(count, sums.pieces):
        return False
    return bool(count) if not length else isclose(length, sums.lengths) or isclose(length, sums.cut)


def _kinds(row: Row) -> Features:
    """Those kinds of its words that may make a row other than an order."""
    texts = (c for c in row.cells[: 4 * _FIRST_CELLS] if isinstance(c, str) and not c.isdigit())
    return _TELLING.intersection(kind for text in texts for kind in kinds_of(fold(text)))


def _title(row: Row) -> str:
    """The text of a row that has one cell, or of one such as "Profile:, IPE 200"."""
    text = " ".join(map(text_of, row.filled[:_FIRST_CELLS]))
    return text if len(row.filled) == 1 or material_evidence([text]) == "sure" else ""


def _millimetres(unit: str | None) -> float:
    return float(convert(1, unit, "mm"))
