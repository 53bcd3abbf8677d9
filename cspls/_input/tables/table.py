"""Finding the table in a sheet: its header, and the rows below it."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise, zip_longest

from cspls._input.tables.headings import LENGTHS, QUANTITIES, Heading, Role, heading
from cspls._input.tables.vocabulary import fold, has
from cspls._input.values.measures import is_number
from cspls._input.values.records import (
    Cell,
    Hints,
    Row,
    Sheet,
    listed,
    numbered_rows,
    quoted,
    text_of,
)
from cspls._units import unit_named

_HEADER_SEARCH = 200
_SAMPLE = 500
_MOST_ROWS_ACROSS = 12
_KEY_ROLES = (*LENGTHS, *QUANTITIES)


class Column:
    """A heading, and the filled cells of the first rows below it that hold a number."""

    def __init__(self, index: int, title: Heading, cells: list[Cell]) -> None:
        self.index = index
        self.heading = title
        self.role = title.role
        self.cells = cells

    @property
    def letter(self) -> str:
        letters, rest = "", self.index + 1
        while rest:
            rest, last = divmod(rest - 1, 26)
            letters = chr(ord("A") + last) + letters
        return letters

    @cached_property
    def is_numeric(self) -> bool:
        return bool(self.cells) and 2 * sum(map(is_number, self.cells)) >= len(self.cells)

    @cached_property
    def integers(self) -> list[int]:
        """The cells that are plain whole numbers."""
        found = (re.fullmatch(r"([0-9]{1,18})(?:[.,]0{1,2})?", text_of(c)) for c in self.cells)
        return [int(match[1]) for match in found if match]

    @property
    def counts_rows(self) -> bool:
        numbers = self.integers
        return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))

    def __str__(self) -> str:
        return f"{self.letter} ({quoted(self.heading.text)})" if self.heading.text else self.letter


class Table:
    """``above`` are the rows before the header, or with no header before the first numbers."""

    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        rows = _within(sheet.rows, hints.rows)
        self.sheet = sheet
        position = _header_position(rows, hints)
        self.is_transposed = _runs_across(rows, position)
        if self.is_transposed:
            across = [row.cells for row in rows if _has_number(row) or len(row.filled) > 2]
            rows = numbered_rows(zip_longest(*across, fillvalue=""))
            position = _header_position(rows, hints)
        if position is None:
            start = next((at for at, row in enumerate(rows) if _has_number(row)), len(rows))
            self.header, self.above, self.body = None, rows[:start], rows[start:]
        else:
            self.header, self.above = rows[position], rows[:position]
            self.body = rows[position + 1 :]

        width = max((len(row.cells) for row in rows[len(self.above) :]), default=0)
        titles = [text_of(self.header.at(at)) if self.header else "" for at in range(width)]
        if self.header and _continues_a_header(self.body):
            titles = _joined(titles, self.body.pop(0))
        elif self.header and self.above and self.above[-1].number + 1 == self.header.number:
            groups = [text_of(self.above[-1].at(at)) for at in range(width)]
            titles = [
                f"{group} {title}" if has("sum", fold(group)) and " " not in group else title
                for group, title in zip(groups, titles, strict=True)
            ]
        sample = [row for row in self.body[:_SAMPLE] if _has_number(row)]
        self.has_numbers = bool(sample)
        self.columns = [
            Column(at, heading(title), [row.at(at) for row in sample if row.at(at) != ""])
            for at, title in enumerate(titles)
        ]

    @property
    def has_known_header(self) -> bool:
        return any(column.role in _KEY_ROLES and column.is_numeric for column in self.columns)

    def repeats_header(self, row: Row) -> bool:
        return self.header is not None and _folded(row) == _folded(self.header)

    def refuse_a_second_header(self) -> None:
        for row, below in pairwise(self.body):
            if len(row.filled) > 1 and not _has_number(row) and not self.repeats_header(row):
                roles = {heading(text_of(cell)).role for cell in row.filled}
                is_header = roles & {*LENGTHS} and roles & {*QUANTITIES, Role.AVAILABLE, Role.COST}
                if is_header and _has_number(below):
                    raise two_tables(row)

    def column(self, name: str, flag: str) -> Column:
        """By heading, letter or position."""
        wanted = fold(name)
        for matches in (
            [c for c in self.columns if c.heading.text == name.strip()],
            [c for c in self.columns if wanted and fold(c.heading.text) == wanted],
            [c for c in self.columns if name.upper() in (c.letter, str(c.index + 1))],
            [c for c in self.columns if wanted and c.heading.words == wanted],
            [c for c in self.columns if len(wanted) > 2 and wanted in fold(c.heading.text)],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise ValueError(
                    f"{quoted(name)} names {described(matches)}: give `{flag}` a letter"
                )
        columns = described(c for c in self.columns if c.cells or c.heading.text)
        raise ValueError(f"`{flag}` asks for {quoted(name)}, but the file has {columns}")


def described(columns: Iterable[Column]) -> str:
    found = list(columns)
    return f"column{'s' * (len(found) != 1)} {listed(found, 12)}"


def two_tables(header: Row) -> ValueError:
    return ValueError(
        f"there are two tables, one above the other; the second starts in row {header.number}: "
        f"choose with `--rows 1-{header.number - 1}` or `--rows {header.number}-`"
    )


def _folded(row: Row) -> list[str]:
    return [fold(text_of(cell)) for cell in row.cells]


def _has_number(row: Row) -> bool:
    return any(map(is_number, row.filled))


def _within(rows: list[Row], span: str | None) -> list[Row]:
    if span is None:
        return rows
    found = re.fullmatch(r"([0-9]{0,9})[-:]([0-9]{0,9})", span.strip())
    if not found:
        raise ValueError(f"`--rows` takes a range such as 3-20, not {quoted(span)}")
    first, last = int(found[1] or 1), int(found[2] or 10**9)
    if kept := [row for row in rows if first <= row.number <= last]:
        return kept
    raise ValueError(f"rows {span} are empty")


def _header_position(rows: list[Row], hints: Hints) -> int | None:
    """The row with most known headings; failing that, a row of words above the first numbers."""
    named = {fold(name) for name in (*hints.length_column, *hints.quantity_column) if len(name) > 2}
    rows = rows[:_HEADER_SEARCH]
    numbered = [at for at, row in enumerate(rows) if _has_number(row)]

    def spans_the_table(at: int) -> bool:
        below = [len(rows[later].filled) for later in numbered if later > at][:5]
        return len(rows[at].filled) > 1 or min(below, default=1) == 1

    def score(at: int) -> tuple[int, bool]:
        titles = [heading(text_of(cell)) for cell in rows[at].filled]
        roles = {title.role for title in titles}
        keys = bool(roles & set(LENGTHS)) + bool(roles & {*QUANTITIES, Role.AVAILABLE})
        keys = max(keys, min(2, sum(fold(title.text) in named for title in titles)))
        # Beside a number, one known word is a label or a setting, as in "Stock length, 6000".
        if not spans_the_table(at) or (at in numbered and not _tops_numbers(rows, at, keys)):
            return 0, False
        return keys, any(later in numbered for later in (at + 1, at + 2))

    best = max(range(len(rows)), key=score, default=None)
    if best is not None and score(best)[0] and (score(best)[1] or not numbered[:1] < [best]):
        return best
    if not numbered:
        return best if best is not None and score(best)[0] else None
    above = numbered[0] - 1
    return above if above >= 0 and spans_the_table(above) else None


def _runs_across(rows: list[Row], header: int | None) -> bool:
    """Whether the headings stand at the left, as in a row "Length, 2400, 1800" and a row "Qty"."""
    if len(rows) > _MOST_ROWS_ACROSS:
        return False
    if header is not None and not _has_number(rows[header]):
        roles = {heading(text_of(cell)).role for cell in rows[header].filled}
        if roles & {Role.LENGTH, Role.WIDTH} and len(rows[header].filled) > 1:
            return False
    left = {heading(text_of(row.filled[0])).role for row in rows if _has_number(row)}
    return bool(left & {Role.LENGTH, Role.WIDTH}) and Role.QUANTITY in left


def _tops_numbers(rows: list[Row], at: int, keys: int) -> bool:
    """Whether a row that holds a number is a header all the same."""
    if keys < 2 or at + 1 == len(rows):
        return False
    cells = enumerate(rows[at].cells)
    known = [column for column, cell in cells if heading(text_of(cell)).role in _KEY_ROLES]
    return sum(is_number(rows[at + 1].at(column)) for column in known) > 1


def _continues_a_header(body: list[Row]) -> bool:
    """Whether the first row holds units, or the second lines of headings."""
    if not body or _has_number(body[0]):
        return False
    below = next(filter(_has_number, body[1:3]), None)
    titles = {at: heading(text_of(cell)) for at, cell in enumerate(body[0].cells) if cell != ""}
    return any(unit_named(title.text.strip("()[]（） ")) for title in titles.values()) or any(
        below and is_number(below.at(at)) and title.role in (*_KEY_ROLES, Role.OTHER)
        for at, title in titles.items()
        if len(titles) > 1 or " " not in title.words
    )


def _joined(titles: list[str], second: Row) -> list[str]:
    """A heading such as "Length" also spans the empty cells to its right, over "ft" and "in"."""
    joined, spanning = [], ""
    for at, title in enumerate(titles):
        below = text_of(second.at(at))
        is_complete = heading(below).role in QUANTITIES and heading(below).rank
        spanning = title or ("" if is_complete or not below else spanning)
        joined.append(f"{spanning} {below}".strip())
    return joined
