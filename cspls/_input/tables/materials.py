"""Telling the materials of a cut list apart, as they must never share a stock piece.

Each column, and the titles between the rows, gets a weight from its heading and from its cells.
At ``_ENOUGH`` it holds materials. Just below, it gives a warning if it would part some rows.
"""

from collections.abc import Iterable
from itertools import groupby
from typing import NamedTuple

from cspls._input.languages import fold, has, has_only
from cspls._input.tables import contents
from cspls._input.tables.boards import cross_sections
from cspls._input.tables.cells import Numbers
from cspls._input.tables.headings import Role
from cspls._input.tables.rows import OrderRow
from cspls._input.tables.table import NONE, Column, ColumnGroup, Table, described
from cspls._input.values.material_names import Material, key, near_twins
from cspls._input.values.records import Hints, Notes, listed, quoted, text_of

FLAG, HEADINGS = "--material-column", "headings"

_ENOUGH, _DOUBTFUL = 2, 1
_SAMPLE = 500
_BY_HEADING = {
    Role.MATERIAL: _ENOUGH,
    Role.THICKNESS: _ENOUGH,
    Role.KIND: _DOUBTFUL,
    Role.SIZE: _DOUBTFUL,
    Role.HEIGHT: _DOUBTFUL,
}
# Their numbers say nothing of materials, though their text may.
_NAMING = (Role.LABEL, Role.NOTE, Role.ANGLE, Role.QUANTITY, Role.SERIAL)
_PLAIN_WORDS = (
    "material profile section thickness qualifier code serial size kind label stock piece"
)


class Clue(NamedTuple):
    """A column, or with none the titles, and its text for each order."""

    column: Column | None
    texts: list[str]

    @property
    def is_description(self) -> bool:
        """Whether its cells say more than the material, as in "Leg 40x40"."""
        return bool(self.column and (self.column.role in _NAMING or not self.column.heading.text))

    @property
    def sample(self) -> list[str]:
        texts = self.texts[:_SAMPLE] if self.column else list(dict.fromkeys(self.texts))
        is_remark = self.column and self.column.role == Role.NOTE
        return texts if is_remark else list(filter(None, texts))

    @property
    def has_sections(self) -> bool:
        is_named = self.column and has("profile", self.column.heading.words)
        found = _has_digit if is_named else contents.names_a_section
        return 2 * sum(map(found, self.sample)) > len(self.sample)

    def __str__(self) -> str:
        if self.column:
            return described([self.column])
        return f"the titles {listed(quoted(title) for title in dict.fromkeys(self.texts) if title)}"


class Materials:
    """``columns`` hold the materials, and ``of_orders`` has a part from each for every order."""

    def __init__(
        self, table: Table, block: ColumnGroup, orders: list[OrderRow], hints: Hints, notes: Notes
    ) -> None:
        self._table, self._block, self._orders = table, block, orders
        self._hints, self._notes = hints, notes
        self._labels = table.columns_named(hints.label_column, "--label-column")
        self._titles = Clue(None, [order.title for order in orders])
        found, doubtful = self._weigh()
        if given := hints.material_column or self._as_in_the_orders():
            found, doubtful = self._as_given(given, found, doubtful)
        else:
            aside = [one for one in found if one.column in self._labels and not one.is_description]
            found = [one for one in found if one not in aside]
            self._doubt_set_aside("--label-column", aside, found)
            self._refuse_stacked_tables(found)
            found = [self._by_gist(one) if one.is_description else one for one in found]
            self._doubt_odd_headings(found)
        if doubtful := [one for one in doubtful if self._splits(one, found)]:
            notes.doubt(
                f"rows that differ in {listed(doubtful)} may share a stock piece; "
                f"if they must not, give {self._flags(found + doubtful)}"
            )
        self.columns = [one.column for one in found if one.column]
        self.of_orders = self._parts(found)

    def _weigh(self) -> tuple[list[Clue], list[Clue]]:
        """The clues that hold materials, and those that may."""
        block = self._block
        taken = (block.inches, block.fraction, block.factor)
        clues = [self._clue(c) for c in block.rest if c.cells and c not in taken]
        if len(set(self._titles.texts)) > 1:
            clues.append(self._titles)
        found: list[Clue] = []
        doubtful = []
        # What the surer columns tell already, a weaker one need not tell.
        for one in sorted(clues, key=lambda one: (one.is_description, -self._weight(one, []))):
            weight = self._weight(one, found)
            if weight >= _ENOUGH and (
                not one.is_description or not found or self._splits(one, found)
            ):
                found.append(one)
            elif weight >= _DOUBTFUL and one.column not in self._labels:
                doubtful.append(one)
        # "Material" names a plan before "Material name" does.
        found.sort(
            key=lambda one: (
                bool(one.column and has("label", one.column.heading.words)),
                one.column.index if one.column else -1,
            )
        )
        return found, [one for one in clues if one in doubtful]

    def _weight(self, one: Clue, found: list[Clue]) -> int:
        column, block = one.column, self._block
        cells = contents.material_evidence(one.sample)
        if column is None:
            return max(cells, _DOUBTFUL)
        name, role = column.heading.words, column.role
        if column in block.sides or (role == Role.STOCK and not column.is_numeric):
            return _ENOUGH + cells
        if block.sides and role in (Role.THICKNESS, Role.WIDTH, Role.STOCK):
            return 0  # the finished size of a board, beside its rough one
        has_sections = len(block.sides) > 1 or any(other.has_sections for other in found)
        # A piece's own code is not repeated, and that of an article is.
        if role == Role.LABEL and has("article", name) and cells < _ENOUGH and not has_sections:
            is_repeated = len(set(one.sample)) < len(one.sample)
            return _DOUBTFUL * (is_repeated or cells > 0 or has("catalogue", name))
        if column.is_numeric and role not in (*_BY_HEADING, Role.UNKNOWN):
            # The length of slit rolls, or the inner diameter beside an outer one.
            is_run = role == Role.LENGTH and block.length.role == Role.WIDTH
            is_bore = name == "id" and any(c.heading.words in ("od", "o d") for c in block.rest)
            is_code = cells >= contents.LIKELY and role == Role.LABEL
            return _DOUBTFUL * (is_run or is_code or (is_bore and not column.counts_rows))
        if role in _NAMING or (not column.heading.text and not column.is_numeric):
            is_a_mark = has("place", name)
            return (
                min(cells, _DOUBTFUL) if has_sections and one.has_sections else cells
            ) - is_a_mark
        if role not in (*_BY_HEADING, Role.UNKNOWN) or has("switch outstanding kerf trim", name):
            return 0
        if column.is_numeric and self._follows_the_length(one, found):
            return 0
        if role == Role.UNKNOWN:
            return max(cells, _DOUBTFUL * (not column.counts_rows or len(column.cells) < 3))
        # A "Section" may be one of a building, and a "D" anything.
        are_places = all(has("place", fold(text)) for text in one.sample)
        is_weak = role == Role.MATERIAL and not column.heading.rank and (has_sections or are_places)
        return _BY_HEADING[role] + cells - is_weak

    def _follows_the_length(self, one: Clue, found: list[Clue]) -> bool:
        """Whether the numbers are a weight, an area or a sum, of one piece or of them all."""
        orders = list(enumerate(self._orders[:_SAMPLE]))
        return any(
            contents.in_proportion(
                (
                    tuple(other.texts[at] for other in found),
                    contents.size_of(one.texts[at]),
                    order.length.to("mm") * ((order.quantity or 1) if of_all else 1),
                )
                for at, order in orders
            )
            for of_all in ((False, True) if one.column and one.column.role != Role.MATERIAL else ())
        )

    def _splits(self, one: Clue, found: list[Clue]) -> bool:
        """Whether ``one`` differs among rows that those ``found`` do not tell apart."""
        has_gist = one.is_description and one.column and not one.column.is_numeric
        is_article = one.column and has("article", one.column.heading.words)
        texts = self._gists(one) if has_gist and not is_article else one.texts
        if has_gist and any(map(_has_digit, texts)) and not any(o.has_sections for o in found):
            texts = [text or "?" for text in texts]  # a row that names no section may have another
        seen: dict[tuple[str, ...], str] = {}
        for text, *parts in set(
            zip(texts, *(_filled(other.texts) for other in found), strict=True)
        ):
            kind = key(text)
            if (kind or not one.column) and seen.setdefault(tuple(map(key, parts)), kind) != kind:
                return True
        return False

    def _as_in_the_orders(self) -> list[str]:
        """A list of stock follows the orders' ``--material-column`` if it has those headings."""
        own = {fold(column.heading.text) for column in self._block.rest if column.cells}
        names = self._hints.material_headings
        return list(names) if all(len(name) > 2 and fold(name) in own for name in names) else []

    def _as_given(
        self, names: Iterable[str], found: list[Clue], doubtful: list[Clue]
    ) -> tuple[list[Clue], list[Clue]]:
        words = {name.lower() for name in names}
        columns = self._table.columns_named([n for n in names if n.lower() != HEADINGS], FLAG)
        given = list(map(self._clue, columns))
        if HEADINGS in words:
            titles = [order.title or f"table {order.part + 1}" for order in self._orders]
            given.insert(0, Clue(None, titles))
        chosen = [one.column for one in given]
        aside = [one for one in found if one.column not in chosen]
        if not self._hints.material_column:
            return given + aside, []
        self._doubt_set_aside(FLAG, aside, given)
        return given, [one for one in doubtful if one.column not in chosen and NONE not in words]

    def _doubt_set_aside(self, flag: str, aside: list[Clue], kept: list[Clue]) -> None:
        if aside := [one for one in aside if self._splits(one, kept)]:
            self._notes.doubt(
                f"`{flag}` sets aside the materials in {listed(aside)}, so they share stock "
                f"pieces; to keep them apart, give {self._flags(kept + aside)}"
            )

    def _doubt_odd_headings(self, found: list[Clue]) -> None:
        """Numbers under a heading such as "Bolt diameter" may be of something else."""
        for one in found:
            name = one.column.heading.words if one.column and one.column.is_numeric else ""
            is_odd = has("material profile section", name) and not has_only(_PLAIN_WORDS, name)
            others = [other for other in found if other is not one]
            is_phrase = is_odd and not any(has("material profile", word) for word in name.split())
            if is_odd and not is_phrase and self._splits(one, others):
                self._notes.doubt(
                    f"rows that differ in {one} are planned apart; if they need not be, "
                    f"give {self._flags(others)}"
                )

    def _refuse_stacked_tables(self, found: list[Clue]) -> None:
        second = next((order for order in self._orders if order.part != self._orders[0].part), None)
        if second and not found:
            raise ValueError(
                f"there are two tables, one above the other; the orders of the second start in row "
                f"{second.row.number}: `{FLAG} {HEADINGS}` plans them apart, `{FLAG} {NONE}` plans "
                f"them together, and `--rows 1-{second.row.number - 1}` reads the first"
            )

    def _by_gist(self, one: Clue) -> Clue:
        """Descriptions that name one material, as "Leg 2x4" and "Rail 2x4", become its name."""
        gists = [gist or text for gist, text in zip(self._gists(one), one.texts, strict=True)]
        spellings: dict[str, dict[str, str]] = {}
        for gist, text in zip(gists, one.texts, strict=True):
            spellings.setdefault(key(gist), {}).setdefault(key(text), text)
        merged = next((texts for texts in spellings.values() if len(texts) > 1), None)
        if not merged:
            return one
        self._notes.doubt(
            f"took {listed(map(quoted, merged.values()), 3)} in {one} for one material; "
            f"if they are not, give {self._flags([one, *self._weigh()[0]])}"
        )
        return Clue(one.column, gists)

    def _gists(self, one: Clue) -> list[str]:
        lengths = (text_of(order.row.at(self._block.length.index)) for order in self._orders)
        return list(map(contents.gist, one.texts, lengths))

    def _clue(self, column: Column) -> Clue:
        texts = [" ".join(text_of(order.row.at(column.index)).split()) for order in self._orders]
        return Clue(column, texts)

    def _flags(self, clues: list[Clue]) -> str:
        names = [self._table.name_of(c.column) if c.column else HEADINGS for c in clues]
        return f"`{' '.join(f'{FLAG} {name}' for name in dict.fromkeys(names or [NONE]))}`"

    def _parts(self, found: list[Clue]) -> list[Material]:
        sides = self._block.sides
        is_board = len(sides) > 1 and all(side in self.columns for side in sides)
        parts = []
        for one in found:
            if not one.column:
                self._notes.say(f"materials in {one}")
            if not (is_board and one.column in sides):
                parts.append(self._without_gaps(one))
        if is_board:
            numbers = Numbers(self._table, self._hints, Notes())
            sections = cross_sections(self._block, self._orders, numbers)
            parts.append(self._without_gaps(Clue(sides[0], sections)))
        for part in parts:
            for twins in near_twins(part):
                self._notes.doubt(
                    f"{listed(map(quoted, twins))} differ by one character, and are planned apart; "
                    "if they are one material, spell them alike"
                )
        return [tuple(part[at] for part in parts) for at in range(len(self._orders))]

    def _without_gaps(self, one: Clue) -> list[str]:
        rows = zip(self._orders, one.texts, strict=True)
        blanks = [order.row.number for order, text in rows if not text]
        texts = _filled(one.texts)
        if 0 < len(blanks) < len(texts):
            outcome = "took the value above" if all(texts) else "planned on their own"
            self._notes.doubt(f"{one} is empty in row {listed(blanks)}: {outcome}")
        return texts


def _filled(texts: list[str]) -> list[str]:
    """If each value stands only on the first of its rows, it holds for the empty cells below."""
    if all(texts) or not texts[0] or any(t and len(list(run)) > 1 for t, run in groupby(texts)):
        return texts
    filled = texts[:1]
    for text in texts[1:]:
        filled.append(text or filled[-1])
    return filled


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
