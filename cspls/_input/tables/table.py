"""Finding the table in a sheet: its header, and the rows below it."""

import re
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, zip_longest
from typing import NamedTuple

from cspls._input.languages import fold, has
from cspls._input.tables.headings import LENGTHS, QUANTITIES, Heading, Role, heading
from cspls._input.values.amounts import bulk_unit
from cspls._input.values.measures import MARKS, Measure, is_number, parse_length
from cspls._input.values.records import (
    Cell,
    Hints,
    Notes,
    Row,
    Sheet,
    listed,
    numbered_rows,
    quoted,
    text_of,
)
from cspls._units import unit_named

NONE = "none"

_HEADER_SEARCH = 200
_SAMPLE = 500
_MOST_ROWS_ACROSS = 12
_KEY_ROLES = (*LENGTHS, *QUANTITIES, Role.BULK)
_NUMBER_ROLES = (*_KEY_ROLES, Role.AVAILABLE, Role.COST, Role.WEIGHT, Role.DERIVED)
_LOWER_ROLES = (*_KEY_ROLES, Role.WEIGHT, Role.DERIVED, Role.ANGLE, Role.NOTE)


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

    @cached_property
    def kinds(self) -> set[str]:
        return set(map(text_of, self.cells))

    @cached_property
    def lengths(self) -> list[Measure]:
        """The largest reading of each cell that has one."""
        found = []
        for cell in self.cells:
            if isinstance(cell, Fraction):
                found.append(Measure(cell, self.heading.unit))
            elif readings := [length for mark in MARKS if (length := parse_length(cell, mark))]:
                length = max(readings, key=lambda length: length.value)
                found.append(Measure(length.value, length.unit or self.heading.unit))
        return found

    @property
    def counts_rows(self) -> bool:
        numbers = self.integers
        return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))

    def __str__(self) -> str:
        return f"{self.letter} ({quoted(self.heading.text)})" if self.heading.text else self.letter


class ColumnGroup(NamedTuple):
    """The columns of one table; several may stand side by side. ``rest`` are its other columns.

    The quantity is multiplied by ``factor``. ``sides`` give a board's cross-section. If the
    quantity is not in pieces, ``bulk_unit`` or the column ``quantity_units`` says what it is in.
    """

    length: Column
    quantity: Column | None
    rest: list[Column]
    factor: Column | None = None
    sides: tuple[Column, ...] = ()
    bulk_unit: str | None = None
    quantity_units: Column | None = None

    def with_role(self, role: Role) -> Column | None:
        return next((column for column in self.rest if column.role == role and column.cells), None)

    @property
    def inches(self) -> Column | None:
        """The inches that go with a column of whole feet."""
        for column in self.rest:
            units = (self.length.heading.unit, column.heading.unit)
            if (
                column.index == self.length.index + 1
                and units == ("ft", "in")
                and column.role in LENGTHS
                and all(length.value < 12 for length in column.lengths)
            ):
                return column
        return None

    @property
    def fraction(self) -> Column | None:
        """The fractions that follow a column of whole inches."""
        whole, column = self.inches or self.length, self.with_role(Role.FRACTION)
        follows = column and column.index == whole.index + 1
        return column if follows and whole.heading.unit in (None, "in") else None

    @property
    def units(self) -> Column | None:
        """The column that gives each length's unit."""
        for column in [] if self.length.heading.unit else self.rest:
            is_free = column.role == Role.UNIT and column is not self.quantity_units
            if is_free and column.cells and all(map(unit_named, column.kinds)):
                return column
        return None


class Table:
    """``above`` are the rows before the header, or with no header before the first numbers.

    ``others`` are the rows of tables above or below that hold no orders, as of stock or sums.
    """

    def __init__(self, sheet: Sheet, hints: Hints) -> None:
        rows = _within(sheet.rows, hints.rows)
        self.others = [] if hints.is_stock_list else _other_tables(rows)
        left_out = {row.number for other in self.others for row in other}
        rows = [row for row in rows if row.number not in left_out]
        self.sheet = sheet
        position = _header_position(rows, hints)
        self.is_transposed = _runs_across(rows, position)
        if self.is_transposed:
            across = [row.cells for row in rows if _has_number(row) or len(row.filled) > 2]
            rows = numbered_rows(zip_longest(*across, fillvalue=""))
            position = _header_position(rows, hints)
        if hints.corrections:
            rows = [new for row in rows if (new := row.corrected(hints.corrections)).cells]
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
        self.sample = sample = [row for row in self.body[:_SAMPLE] if _has_number(row)]
        self.has_numbers = bool(sample)
        self.columns = [
            Column(at, heading(title), [row.at(at) for row in sample if row.at(at) != ""])
            for at, title in enumerate(titles)
        ]

    @property
    def has_known_header(self) -> bool:
        return any(column.role in _KEY_ROLES and column.is_numeric for column in self.columns)

    @property
    def has_lengths(self) -> bool:
        """False for a sheet of results that has yet to be filled, and so shows zeros."""
        named = [column for column in self.columns if column.role in LENGTHS]
        return any(length.value for column in named or self.columns for length in column.lengths)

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
        matches = self._called(name)
        if len(matches) > 1:
            choices = self.choices(flag, matches)
            raise ValueError(f"{quoted(name)} names {described(matches)}: choose with {choices}")
        if not matches:
            columns = described(c for c in self.columns if c.cells or c.heading.text)
            raise ValueError(f"`{flag}` asks for {quoted(name)}, but the file has {columns}")
        return matches[0]

    def columns_named(self, names: Iterable[str], flag: str) -> list[Column]:
        found = (self.column(name, flag) for name in names if name.lower() != NONE)
        return list(dict.fromkeys(found))

    def name_of(self, column: Column) -> str:
        """What an option must say to get ``column``: its letter, unless that is a heading."""
        position = str(column.index + 1)
        names = (column.letter, position)
        return next((name for name in names if self._called(name) == [column]), f"0{position}")

    def choices(self, flag: str, columns: Iterable[Column]) -> str:
        """A whole flag for each column, of which the user is to give one."""
        return " or ".join(f"`{flag} {self.name_of(column)}`" for column in [*columns][:6])

    def _called(self, name: str) -> list[Column]:
        wanted, place = fold(name), name.upper().lstrip("0")
        matches = (
            [c for c in self.columns if c.heading.text == name.strip()],
            [c for c in self.columns if wanted and fold(c.heading.text) == wanted],
            [c for c in self.columns if place in (c.letter, str(c.index + 1))],
            [c for c in self.columns if wanted and c.heading.words == wanted],
            [c for c in self.columns if len(wanted) > 2 and wanted in fold(c.heading.text)],
        )
        return next(filter(None, matches), [])


class Tie(ValueError):
    """Several columns have the same claim to be the length or the quantity."""

    def __init__(self, table: Table, columns: list[Column], what: str) -> None:
        choices = table.choices(f"--{what}-column", columns)
        both = ", or give both to multiply them" * (what == "quantity" and len(columns) == 2)
        super().__init__(
            f"{described(columns)} could each be the {what}: choose with {choices}{both}"
        )
        self.columns = columns


def best_of(table: Table, candidates: list[Column], what: str, notes: Notes) -> Column:
    """The length or the quantity, by the rank of its heading."""
    best = max(candidates, key=lambda column: column.heading.rank)
    others = [column for column in candidates if column.cells != best.cells]
    if rivals := [column for column in others if column.heading.rank == best.heading.rank]:
        raise Tie(table, [best, *rivals], what)
    if others := [column for column in others if column.heading.rank or what == "quantity"]:
        notes.doubt(
            f"took {described([best])} as the {what}, not {described(others)}; "
            f"change that with {table.choices(f'--{what}-column', others)}"
        )
    return best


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


def _other_tables(rows: list[Row]) -> list[list[Row]]:
    """Of several tables, each with a header, those that have no pieces' lengths or are of stock."""
    starts: list[tuple[int, bool]] = []
    last_numbers = -1
    for at, row in enumerate(rows):
        if _has_number(row):
            last_numbers = at
            continue
        roles = {n: heading(text_of(cell)).role for n, cell in enumerate(row.cells) if cell != ""}
        numeric = [n for n, role in roles.items() if role in _NUMBER_ROLES]
        is_header = sum(role != Role.UNKNOWN for role in roles.values()) > 1 and any(
            is_number(below.at(n)) for below in rows[at + 1 : at + 3] for n in numeric
        )
        if is_header and (not starts or starts[-1][0] <= last_numbers):
            has_title = at - 1 > last_numbers and len(rows[at - 1].filled) == 1
            title = fold(text_of(rows[at - 1].filled[0])) if has_title else ""
            is_called_other = has("stock summary" if starts else "stock", title)
            has_pieces = {Role.LENGTH, Role.WIDTH, Role.SIZE} & {*roles.values()}
            starts.append((at - has_title, is_called_other or not has_pieces))
    if all(is_other for _, is_other in starts):
        return []
    ends = [start for start, _ in starts[1:]] + [len(rows)]
    return [rows[at:end] for (at, is_other), end in zip(starts, ends, strict=True) if is_other]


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
        keys = bool(roles & set(LENGTHS)) + bool(roles & {*QUANTITIES, Role.AVAILABLE, Role.BULK})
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
        below and is_number(below.at(at)) and (title.role in _LOWER_ROLES or bulk_unit(title.text))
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
