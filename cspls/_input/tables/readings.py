"""Choosing the column of lengths and its quantity, by the lead of the best pair over its rivals."""

from collections.abc import Iterator
from itertools import permutations
from math import isclose, prod
from typing import NamedTuple

from cspls._input.knowledge import MARGIN, Features, scoped, score, shown
from cspls._input.languages import fold
from cspls._input.tables.column import Column, described
from cspls._input.tables.features import Products, assign_roles, in_proportion
from cspls._input.tables.headings import LENGTHS, QUANTITIES, SIDES
from cspls._input.tables.table import NONE, Table
from cspls._input.tables.trades import material_evidence
from cspls._input.values.grammar import agree
from cspls._input.values.records import Hints, Notes, Refusal, flag_of, listed
from cspls._note import Options

LENGTH, QUANTITY = "length_column", "quantity_column"

_MOST_CANDIDATES = 12
_RECOGNISED = 2 * MARGIN
"""The score from which a column has a claim by its heading, and not only by its numbers."""


class Reading(NamedTuple):
    """``counts`` are multiplied; with none, a row is one piece. ``rest`` are the other columns."""

    length: Column
    counts: tuple[Column, ...]
    rest: list[Column]
    length_score: int = 0
    count_score: int = 0
    is_by_size: bool = False
    """Whether each of the ``counts`` holds orders of its own, as under "Ø10" and "Ø12"."""

    @property
    def score(self) -> int:
        return self.length_score + self.count_score

    @property
    def counted_by(self) -> str:
        if len(self.counts) == 2 and not self.is_by_size:
            return f"the product of {described(self.counts)}"
        return described(self.counts) if self.counts else "one piece a row"


class Chooser:
    """Gives the columns their roles. Options narrow the readings to those that they allow."""

    def __init__(self, table: Table, hints: Hints, notes: Notes) -> None:
        self._table, self._hints, self._notes = table, hints, notes
        self._products: Products = assign_roles(table.columns, hints)
        self.alternatives: list[Options] = []
        """The fixes for the next best readings, in case the best meets bad cells."""

    def readings(self) -> list[Reading]:
        """There are several if tables stand side by side."""
        table, names = self._table, self._hints.quantity_column
        lengths = table.named(self._hints.length_column, LENGTH)
        counts = table.named(names, QUANTITY)
        if both := [column for column in lengths if column in counts]:
            raise ValueError(f"{described(both)} cannot be both the length and the quantity")
        self._tell_tables_side_by_side(len(lengths))
        if len(lengths) < 2:
            if counts and NONE in map(str.lower, names):
                raise ValueError(f"{flag_of(QUANTITY)} takes columns or 'none', and not both")
            length = next(iter(lengths), None)
            return [self._chosen(_beside(length, table), length, tuple(counts) if names else None)]
        if names and len(names) != len(lengths):
            raise ValueError(f"give {flag_of(QUANTITY)} once for each {flag_of(LENGTH)}")
        found = []
        for at, length in enumerate(lengths):
            own = tuple(table.named(names[at : at + 1], QUANTITY))
            others = {*lengths, *counts} - {length, *own}
            columns = [column for column in _beside(length, table) if column not in others]
            found.append(self._chosen(columns, length, own if names else None))
        return found

    def _chosen(
        self, columns: list[Column], length: Column | None, counts: tuple[Column, ...] | None
    ) -> Reading:
        ranked = self._ranked(columns, length, counts)
        if not ranked:
            numeric = [c for c in columns if "cells:some" in c.features and c not in (counts or ())]
            seen = f"numbers stand in {described(numeric)}" if numeric else "none has numbers"
            choices = ({LENGTH: self._table.name_of(column)} for column in numeric)
            raise Refusal(f"no heading names a length, and of the columns {seen}", *choices)
        best = ranked[0]
        close = [one for one in ranked if one.score > best.score - MARGIN]
        lengths = _first_of_each([one for one in close if not _agree(one.length, best.length)])
        same = [one for one in ranked[1:] if one.length is best.length]
        quantities = [
            one for one in same if one in close and _first_difference(one, best) is not None
        ]
        self.alternatives += [
            self._fix(one, best) for one in same if one.count_score >= _RECOGNISED
        ]
        self._judge_lengths(best, lengths, is_given=length is not None)
        self._judge_quantities(best, quantities, is_given=counts is not None)
        if length or counts is not None:
            self._doubt_set_aside(best, self._ranked(columns, None, None))
        return best

    def _judge_lengths(self, best: Reading, rivals: list[Reading], is_given: bool) -> None:
        columns = [one.length for one in (best, *rivals)]
        fixes = [self._fix(one, None) for one in (best, *rivals)]
        if rivals and rivals[0].score == best.score:
            text = f"{described(columns)} could each be the length"
            if {"length", "width"} <= {column.role for column in columns}:
                text += ": the width is cut to slit rolls and the length to cut boards, and cspls cuts no panels"
                if "table:is:quantity" not in best.length.features:
                    text += "; no column is a quantity"
                    fixes = [self._fix(one, None, names_both=True) for one in (best, *rivals)]
            raise Refusal(text, *fixes)
        took = f"took {described(columns[:1])} as the length"
        if rivals:
            self._notes.doubt(f"{took}, not {described(columns[1:])}", *fixes[1:])
        elif best.length_score < MARGIN and not is_given and "confirmed" not in self._of_pair(best):
            self._notes.doubt(f"no heading names a length: {took}", column=best.length.letter)

    def _judge_quantities(self, best: Reading, rivals: list[Reading], is_given: bool) -> None:
        fixes = [self._fix(one, best) for one in (best, *rivals)]
        if rivals and rivals[0].score == best.score:
            tied = [one for one in (best, *rivals) if one.score == best.score]
            columns = [*dict.fromkeys(column for one in tied for column in one.counts)]
            text = f"{described(columns)} could each be the quantity"
            if not all(one.counts for one in tied):
                text = f"no heading names a number of pieces, but {described(columns)} may hold it"
            elif len(columns) == 2:
                fixes.append({QUANTITY: self._table.value_for(columns)})
            raise Refusal(text, *fixes)
        if not (best.counts or is_given or self._hints.is_stock_list):
            self._notes.doubt("there is no quantity column, so each row is one piece", *fixes[1:])
        elif rivals and best.counts:
            row = self._table.sample[_first_difference(rivals[0], best) or 0].number
            others = listed(one.counted_by for one in rivals)
            text = f"took {best.counted_by} as the quantity, not {others}: they differ in row {row}"
            self._notes.doubt(text, *fixes[1:], row=row)

    def _doubt_set_aside(self, given: Reading, ranked: list[Reading]) -> None:
        for best in ranked[:1]:
            is_known = best.length_score >= _RECOGNISED and best.length_score > given.length_score
            if is_known and not _agree(best.length, given.length):
                self._notes.doubt(
                    f"{flag_of(LENGTH)} sets aside {described([best.length])}, "
                    "which may hold the length"
                )
            is_known = best.count_score > max(_RECOGNISED, given.count_score)
            is_free = self._hints.quantity_column and given.length not in best.counts
            if (
                is_known
                and is_free
                and not {*best.counts} <= {*given.counts}
                and _first_difference(best, given) is not None
            ):
                self._notes.doubt(
                    f"{flag_of(QUANTITY)} sets aside {described(best.counts)}, "
                    "which may hold the quantity"
                )

    def _ranked(
        self, columns: list[Column], length: Column | None, counts: tuple[Column, ...] | None
    ) -> list[Reading]:
        """The readings that score above 0 or that options give, the best first."""
        scores = {c: score("length", c.features) for c in columns if c not in (counts or ())}
        lengths = sorted((c for c in scores if scores[c] > 0), key=lambda c: -scores[c])
        found = []
        for own in [length] if length else lengths[:_MOST_CANDIDATES]:
            others = [column for column in columns if column is not own]
            for choice in _choices(others) if counts is None else [counts]:
                # The second of two counts stays a detail, so that reports show it.
                is_by_size = len(choice) > 2 or _are_by_size(choice)
                rest = [c for c in others if c not in (choice if is_by_size else choice[:1])]
                reading = Reading(own, choice, rest, scores.get(own, 0), 0, is_by_size)
                if (points := self._count_score(reading)) > 0 or counts is not None:
                    found.append(reading._replace(count_score=points))
        return sorted(found, key=lambda one: (-one.score, len(one.counts) == 2))

    def _count_score(self, reading: Reading) -> int:
        if len(reading.counts) == 2 and not reading.is_by_size:
            sets, each = (column.features for column in reading.counts)
            return score("product", scoped("sets", sets) | scoped("each", each))
        own = reading.counts[0].features if reading.counts else shown(none=True)
        length = scoped("length", reading.length.features)
        return score(
            "quantity", own | length | self._of_pair(reading) | shown(by_size=reading.is_by_size)
        )

    def _of_pair(self, reading: Reading) -> Features:
        if not reading.counts:
            return frozenset()
        length, count = reading.length, reading.counts[0]
        stock = self._hints.longest_stock
        is_small = not stock or 20 * count.typical <= stock.to(self._hints.unit)
        spare = [
            c
            for c in reading.rest
            if "open" in c.features and "cells:row_numbers" not in c.features
        ]
        return shown(
            after_the_length=count.index > length.index,
            larger=length.typical >= count.typical,
            dwarfed=length.typical >= 10 * count.typical and is_small,
            crowded=[c for c in spare if "cells:derived" not in c.features],
            other_counts=[c for c in spare if c.role == "unknown" and "cells:counts" in c.features],
            confirmed=any({length, count} == {*factors} for *factors, _ in self._products),
            unlike_length=count.role == "weight" and not _weighs_one_piece(count, reading),
        )

    def _fix(self, reading: Reading, beside: Reading | None, names_both: bool = False) -> Options:
        """The options that give ``reading``, without the length if it is that of ``beside``."""
        length = {LENGTH: self._table.name_of(reading.length)}
        quantity = {QUANTITY: self._table.value_for(reading.counts)}
        if beside:
            return quantity
        is_named = reading.count_score > _RECOGNISED + MARGIN or self._hints.quantity_column
        return length if is_named and not names_both else length | quantity

    def _tell_tables_side_by_side(self, n_given: int) -> None:
        table = self._table
        groups = [[c for c in twins if c.is_numeric] for twins in _by_heading(table)]
        groups = [group for group in groups if len(group) > 1]
        repeated = sorted((c for group in groups for c in group), key=lambda column: column.index)
        is_keyed = any(column.role in LENGTHS + QUANTITIES for column in repeated)
        if len(repeated) < 3 or not is_keyed or n_given >= len(groups[0]):
            return
        parts = [one for c in groups[0] for one in self._ranked(_beside(c, table), None, None)[:1]]
        fix = {
            LENGTH: [table.name_of(one.length) for one in parts],
            QUANTITY: [table.value_for(one.counts[:1]) for one in parts],
        }
        text = f"two tables stand side by side, in {described(repeated)}"
        if not n_given:
            raise Refusal(text, fix)
        self._notes.doubt(f"{text}, and one was left out", fix)


def _choices(columns: list[Column]) -> Iterator[tuple[Column, ...]]:
    yield ()
    yield from (
        (c,)
        for c in columns
        if "cells:some" in c.features or c.role == "quantity" or c.role == "bulk"
    )
    counts = [column for column in columns if column.role == "quantity" and column.is_numeric]
    yield from permutations(counts[:_MOST_CANDIDATES], 2)
    if len(by_size := tuple(column for column in columns if column.role == "section_count")) > 1:
        yield by_size


def _are_by_size(counts: tuple[Column, ...]) -> bool:
    return len(counts) > 1 and all(column.role == "section_count" for column in counts)


def _first_of_each(readings: list[Reading]) -> list[Reading]:
    """The best reading for each length."""
    found: dict[Column, Reading] = {}
    for reading in readings:
        found.setdefault(reading.length, reading)
    return list(found.values())


def _agree(first: Column, second: Column) -> bool:
    """Whether two columns hold the same lengths, perhaps in two units."""
    pairs = list(zip(first.lengths, second.lengths, strict=False))
    is_converted = all(
        a.unit and b.unit and agree((a,), (b,)) and a.unit != b.unit for a, b in pairs
    )
    return first.cells == second.cells or (
        len(first.cells) == len(second.cells) and bool(pairs) and is_converted
    )


def _first_difference(first: Reading, second: Reading) -> int | None:
    """The first row of the sample to which both give a quantity, but not the same."""
    if (
        first.is_by_size
        or second.is_by_size
        or not all(c.is_numeric for c in first.counts + second.counts)
    ):
        return None if first.counts == second.counts else 0
    for at in range(len(first.length.sizes)):
        if all(column.sample[at] != "" for column in first.counts + second.counts):
            one, other = (prod(c.sizes[at] for c in own.counts) for own in (first, second))
            if not isclose(one, other):
                return at
    return None


def _weighs_one_piece(weight: Column, reading: Reading) -> bool:
    """Whether the weight goes with the length, in rows that may be of one material."""
    kinds = [
        column.sample
        for column in reading.rest
        if column.role in ("material", "kind", *SIDES)
        or material_evidence([*column.kinds]) != "none"
    ]
    rows = zip(weight.sizes, reading.length.sizes, *kinds, strict=True)
    return in_proportion((tuple(group), own, size) for own, size, *group in rows) is not False


def _by_heading(table: Table) -> list[list[Column]]:
    twins: dict[str, list[Column]] = {}
    for column in table.columns:
        twins.setdefault(fold(column.heading.text) or column.letter, []).append(column)
    return list(twins.values())


def _beside(length: Column | None, table: Table) -> list[Column]:
    """The columns of the table that ``length`` is in: of equal headings, the one in its turn."""
    if length is None:
        return table.columns
    groups = _by_heading(table)
    own = next(group for group in groups if length in group)
    kept = [
        group[own.index(length)]
        if len(group) == len(own)
        else min(group, key=lambda column: abs(column.index - length.index))
        for group in groups
    ]
    return sorted(kept, key=lambda column: column.index)
