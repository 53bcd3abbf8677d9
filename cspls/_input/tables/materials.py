"""Telling the materials of a cut list apart, as they must never share a stock piece.

Each column, and the titles between the rows, gets a score. From the margin on it holds materials.
Below that, it gives a warning if it would part some rows.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from cspls._input.knowledge import MARGIN, score, shown
from cspls._input.languages import fold, has
from cspls._input.tables import trades
from cspls._input.tables.boards import cross_section
from cspls._input.tables.column import Column, described, size_of
from cspls._input.tables.features import in_proportion
from cspls._input.tables.schema import OrderRow, Schema
from cspls._input.tables.table import NONE, Table
from cspls._input.values.grammar import parse
from cspls._input.values.material_names import key, near_twins
from cspls._input.values.records import Hints, Notes, Refusal, flag_of, listed, quoted
from cspls._note import Options

OPTION, HEADINGS = "material_column", "headings"

_SAMPLE = 500
_NAMING = ("label", "note", "angle", "quantity", "serial")
_MOST_WORDS = 3


class Clue(NamedTuple):
    """A column, or with none the titles, and its text for each order."""

    column: Column | None
    texts: list[str]
    is_description: bool = False
    """Whether its cells say more than the material, as in "Leg 40x40"."""

    @property
    def sample(self) -> list[str]:
        texts = self.texts[:_SAMPLE] if self.column else list(dict.fromkeys(self.texts))
        is_remark = self.column and self.column.role == "note"
        return texts if is_remark else list(filter(None, texts))

    @property
    def has_sections(self) -> bool:
        is_named = self.column and "profile" in self.column.features
        found = trades.has_digit if is_named else trades.names_a_section
        return 2 * sum(map(found, self.sample)) > len(self.sample)

    def __str__(self) -> str:
        if self.column:
            return described([self.column])
        return f"the titles {listed(quoted(title) for title in dict.fromkeys(self.texts) if title)}"


class Materials:
    """``found`` are the clues that hold the materials of ``orders``, which all have a length."""

    def __init__(
        self,
        table: Table,
        schema: Schema,
        orders: list[OrderRow],
        rest: list[Column],
        sides: Sequence[Column],
        hints: Hints,
        notes: Notes,
    ) -> None:
        self._table, self._schema, self._orders, self._sides = table, schema, orders, sides
        self._hints, self._notes = hints, notes
        self._labels = table.named(hints.label_column, "label_column")
        self._by_gist: set[Column | None] = set()
        found, doubtful = self._weigh([*rest, schema.length] if schema.is_described else rest)
        # A list of stock follows the orders' option if it has those headings.
        own = {fold(column.heading.text) for column in rest if column.cells}
        follows = all(len(name) > 2 and fold(name) in own for name in hints.material_headings)
        if names := hints.material_column or (hints.material_headings if follows else ()):
            found, doubtful = self._as_given(names, found, doubtful)
        else:
            aside = [one for one in found if one.column in self._labels and not one.is_description]
            found = [one for one in found if one not in aside]
            self._doubt_set_aside("label_column", aside, found)
            self._refuse_stacked_tables(found)
            for one in found:
                self._doubt_the_choice(one, found)
        if doubtful := [one for one in doubtful if self._splits(one, found)]:
            fixes = (self._fix([*found, one]) for one in doubtful)
            notes.doubt(f"rows that differ in {listed(doubtful)} may share a stock piece", *fixes)
        self.found = found

    def of(self, orders: Sequence[OrderRow]) -> list[OrderRow]:
        """``orders``, which may also lack a length, each with a part from every clue."""
        columns = [one.column for one in self.found]
        is_board = len(self._sides) > 1 and all(side in columns for side in self._sides)
        clues = [self._clue(c, orders) for c in columns if not (is_board and c in self._sides)]
        if is_board:
            sections = [cross_section(self._schema, self._sides, order.row) for order in orders]
            clues.append(Clue(self._sides[0], sections))
        parts = []
        for one in clues:
            texts = one.texts
            if one.column in self._by_gist:
                texts = [
                    gist or text for gist, text in zip(self._gists(one, orders), texts, strict=True)
                ]
            parts.append(_filled(texts))
            self._doubt_the_names(one, orders, parts[-1])
        materials = zip(*parts, strict=True) if parts else [()] * len(orders)
        return [OrderRow(*order[:3], own) for order, own in zip(orders, materials, strict=True)]

    def _weigh(self, columns: list[Column]) -> tuple[list[Clue], list[Clue]]:
        """The clues that hold materials, and those that may."""
        taken = (self._schema.inches, self._schema.fraction, *self._schema.counts)
        clues = [self._clue(c, self._orders) for c in columns if c.cells and c not in taken]
        if len({order.title for order in self._orders}) > 1:
            clues.append(Clue(None, [order.title for order in self._orders]))
        found: list[Clue] = []
        doubtful = []
        # What the surer columns tell already, a weaker one need not tell.
        for one in sorted(clues, key=lambda one: (one.is_description, -self._score(one, []))):
            points = self._score(one, found)
            if points >= MARGIN and not (
                one.is_description and found and not self._splits(one, found)
            ):
                found.append(one)
            elif 0 < points < MARGIN and one.column not in self._labels:
                doubtful.append(one)
        # "Material" names a plan before "Material name" does.
        found.sort(
            key=lambda one: ("label" in c.features, c.index) if (c := one.column) else (False, -1)
        )
        return found, [one for one in clues if one in doubtful]

    def _score(self, one: Clue, found: list[Clue]) -> int:
        sample, column = one.sample, one.column
        words = [fold(text) for text in dict.fromkeys(sample) if text]
        lengths = (self._schema.length.text(order.row) for order in self._orders[:_SAMPLE])
        n_rows = sum(1 for text, _ in set(zip(one.texts, lengths, strict=False)) if text)
        features = {trades.material_evidence(sample)} | shown(
            titles=column is None,
            description=one.is_description,
            side=column in self._sides,
            board=self._sides,
            slit=self._schema.length.role == "width",
            found=found,
            told=len(self._sides) > 1 or any(other.has_sections for other in found),
            sections=one.has_sections,
            some_sections=any(map(trades.names_a_section, sample)),
            substances=any(has("substance", text) for text in words),
            shapes=2 * sum(has("shape", text) for text in words) > len(words),
            places=all(has("place", text) for text in words),
            wordy=any(text.count(" ") >= _MOST_WORDS for text in sample),
            repeats=3 * len(set(sample)) <= 2 * n_rows,
            follows_length=column and column.is_numeric and self._follows_the_length(one, found),
        )
        return score("material", frozenset(features) | (column.features if column else set()))

    def _follows_the_length(self, one: Clue, found: list[Clue]) -> bool:
        """Whether the numbers are a weight, an area or a sum, of one piece or of them all."""
        schema = self._schema
        return any(
            in_proportion(
                (
                    tuple(other.texts[at] for other in found),
                    size_of(one.texts[at]),
                    size_of(order.row.at(schema.length.index))
                    * (size_of(order.row.at(count.index)) if count else 1),
                )
                for at, order in enumerate(self._orders[:_SAMPLE])
            )
            for count in (None, *schema.counts[:1])
        )

    def _splits(self, one: Clue, found: list[Clue]) -> bool:
        """Whether ``one`` differs among rows that those ``found`` do not tell apart."""
        texts, column = one.texts, one.column
        if (
            column
            and one.is_description
            and not (column.is_numeric or "article" in column.features)
        ):
            texts = self._gists(one, self._orders)
            if any(map(trades.has_digit, texts)) and not any(o.has_sections for o in found):
                texts = [
                    text or "?" for text in texts
                ]  # a row that names no section may have another
        seen: dict[tuple[str, ...], str] = {}
        for text, *parts in set(zip(texts, *(_filled(o.texts) for o in found), strict=True)):
            kind = key(text)
            if (kind or not column) and seen.setdefault(tuple(map(key, parts)), kind) != kind:
                return True
        return False

    def _as_given(
        self, names: Sequence[str], found: list[Clue], doubtful: list[Clue]
    ) -> tuple[list[Clue], list[Clue]]:
        words = {name.lower() for name in names}
        columns: list[Column | None] = [None] if HEADINGS in words else []
        columns += self._table.named([name for name in names if name.lower() != HEADINGS], OPTION)
        given = [self._clue(column, self._orders) for column in columns]
        aside = [one for one in found if one.column not in columns]
        if not self._hints.material_column:
            return given + aside, []
        self._doubt_set_aside(OPTION, aside, given)
        return given, [one for one in doubtful if one.column not in columns and NONE not in words]

    def _doubt_set_aside(self, option: str, aside: list[Clue], kept: list[Clue]) -> None:
        if aside := [one for one in aside if self._splits(one, kept)]:
            self._notes.doubt(
                f"{flag_of(option)} sets aside the materials in {listed(aside)}, "
                "so they share stock pieces",
                self._fix(kept + aside),
            )

    def _refuse_stacked_tables(self, found: list[Clue]) -> None:
        second = next((order for order in self._orders if order.part != self._orders[0].part), None)
        if second and not found:
            raise Refusal(
                "there are two tables, one above the other, which may be of two materials; "
                f"the orders of the second start in row {second.row.number}",
                {OPTION: HEADINGS},
                {OPTION: NONE},
                {"rows": f"1-{second.row.number - 1}"},
                row=second.row.number,
            )

    def _doubt_the_choice(self, one: Clue, found: list[Clue]) -> None:
        """Descriptions that name one material, as "Leg 2x4" and "Rail 2x4", become its name."""
        column, others = one.column, [other for other in found if other is not one]
        if one.is_description:
            spellings: dict[str, dict[str, str]] = {}
            for gist, text in zip(self._gists(one, self._orders), one.texts, strict=True):
                spellings.setdefault(key(gist or text), {}).setdefault(key(text), text)
            if merged := next((texts for texts in spellings.values() if len(texts) > 1), None):
                self._by_gist.add(column)
                text = f"took {listed(map(quoted, merged.values()), 3)} in {one} for one material"
                self._notes.doubt(text, self._fix(found))
        # Numbers under a heading such as "Bolt diameter" may be of something else.
        elif column and score("odd_material", column.features) > 0 and self._splits(one, others):
            self._notes.doubt(f"rows that differ in {one} are planned apart", self._fix(others))

    def _doubt_the_names(self, one: Clue, orders: Sequence[OrderRow], names: list[str]) -> None:
        if not one.column:
            self._notes.say(f"materials in {one}")
        own = {order.row.number for order in self._orders}
        blanks = [
            o.row.number
            for o, text in zip(orders, one.texts, strict=True)
            if not text and o.row.number in own
        ]
        if 0 < len(blanks) < len(own):
            outcome = "took the value above" if all(names) else "planned on their own"
            self._notes.doubt(f"{one} is empty in row {listed(blanks)}: {outcome}", row=blanks[0])
        sections = [name for name in dict.fromkeys(names) if trades.names_a_section(name)][:_SAMPLE]
        remarked = [
            [name, other]
            for name in sections
            for other in sections
            if other.startswith(f"{name} ")
            and trades.gist(other) == trades.gist(name)
            and not trades.has_digit(other[len(name) :])
        ]
        for twins in [*near_twins(names), *remarked[:5]]:
            self._notes.doubt(
                f"{listed(map(quoted, twins))} differ little, and are planned apart; "
                "if they are one material, spell them alike"
            )

    def _gists(self, one: Clue, orders: Sequence[OrderRow]) -> list[str]:
        lengths = (self._schema.length.text(order.row) for order in orders)
        return [
            trades.gist(text, own if own and own in text else "")
            for text, own in zip(one.texts, lengths, strict=True)
        ]

    def _clue(self, column: Column | None, orders: Sequence[OrderRow]) -> Clue:
        if column is None:
            return Clue(None, [order.title or f"table {order.part + 1}" for order in orders])
        texts = [column.text(order.row) for order in orders]
        if column is self._schema.length:
            phrases = map(parse, texts)
            texts = [
                f"{p.name} {p.section}".strip() if p else t
                for p, t in zip(phrases, texts, strict=True)
            ]
        return Clue(
            column,
            texts,
            column.role in _NAMING
            or column is self._schema.length
            or not (column.heading.text or column.is_numeric),
        )

    def _fix(self, clues: list[Clue]) -> Options:
        names = [self._table.name_of(one.column) if one.column else HEADINGS for one in clues]
        return {OPTION: names if len(names) > 1 else (names or [NONE])[0]}


def _filled(texts: list[str]) -> list[str]:
    """If each value stands only on the first of its rows, it holds for the empty cells below."""
    if all(texts) or not texts[0] or any(t and len(list(run)) > 1 for t, run in groupby(texts)):
        return texts
    filled = texts[:1]
    for text in texts[1:]:
        filled.append(text or filled[-1])
    return filled
