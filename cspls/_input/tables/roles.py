"""Revising what each heading says, by the column's cells and by the columns beside it."""

import re
from itertools import takewhile

from cspls._input.languages import fold, has, has_only, is_word
from cspls._input.tables.contents import BAR_DIAMETERS, is_date, size_of
from cspls._input.tables.headings import QUANTITIES, Role
from cspls._input.tables.table import Column
from cspls._input.values.amounts import bulk_unit
from cspls._units import unit_named

_SIDE_LETTERS = {"w": Role.WIDTH, "b": Role.WIDTH, "h": Role.HEIGHT, "t": Role.THICKNESS}
_END_LETTERS = (" l", " r", " g", " d")  # left and right, gauche and droite
_OPEN = (Role.UNKNOWN, Role.SIZE, Role.KIND, Role.MATERIAL)


def revise(columns: list[Column]) -> None:
    for column, before in zip(columns, [None, *columns], strict=False):
        column.role = (column.cells and _shown_by_cells(column, before)) or column.role
    _tell_lengths_from_counts(columns)
    for leg in (legs := _bend_legs(columns)):
        leg.role = Role.NOTE
    lengths = [column for column in columns if column.role == Role.LENGTH and column.is_numeric]
    letters = [c for c in columns if c.heading.words in _SIDE_LETTERS and c not in legs]
    for column in letters if lengths and len(letters) > 1 else []:
        column.role = _SIDE_LETTERS[column.heading.words]
    for column in columns:
        if column.role == Role.STOCK:
            _tell_rough_from_stock(column, columns)


def _shown_by_cells(column: Column, before: Column | None) -> Role | None:
    title, name, texts = column.heading.text, column.heading.words, column.kinds
    if column.role in _OPEN and all(map(is_date, texts)):
        return Role.NOTE
    if column.role in (*_OPEN, Role.LABEL) and not has("material profile", name):
        are_marked = all(re.fullmatch(r"-?[\d.,]+ ?[°º]", text) for text in texts)
        is_at_an_end = has("end", name) or (has("size", name) and name[-2:] in _END_LETTERS)
        if are_marked or (is_at_an_end and texts <= {"0", "22.5", "30", "45", "60", "90", "135"}):
            return Role.ANGLE
    follows_a_quantity = before and before.role in QUANTITIES and column.role == Role.UNKNOWN
    if (has("unit", fold(title)) or follows_a_quantity) and column.role != Role.COST:
        # "T" may as well be a type of bar.
        is_plain = has("unit", fold(title)) or texts != {"T"}
        if is_plain and not column.is_numeric and all(map(_is_a_unit, texts)):
            return Role.UNIT
    has_a_unit = column.role in (Role.UNKNOWN, Role.SIZE, Role.LABEL) and re.search(
        r"[(\[]|MT", title
    )
    if has_a_unit and column.is_numeric and bulk_unit(title) == "t":
        return Role.WEIGHT  # "Order (t)"
    if column.role == Role.MATERIAL and column.is_numeric and has("each count", name):
        return Role.NOTE  # "Clips per section"
    return None


def _tell_lengths_from_counts(columns: list[Column]) -> None:
    """A bill of materials may give a piece's length as its "Unit quantity", beside a count."""
    counts = [column for column in columns if column.role in QUANTITIES and column.is_numeric]
    measured = [c for c in counts if c.lengths and all(length.unit for length in c.lengths)]
    of_one = [column for column in measured if has("unit each", column.heading.words)]
    if of_one and len(measured) < len(counts) and all(c.role != Role.LENGTH for c in columns):
        for column in measured:
            column.role = Role.LENGTH if column in of_one else Role.DERIVED


def _is_a_unit(text: str) -> bool:
    is_short = len(fold(text).split()) < 3
    return is_short and bool(unit_named(text) or bulk_unit(text) or is_word("counter roll", text))


def _bend_legs(columns: list[Column]) -> list[Column]:
    """The columns A, B, C and so on of a bar bending schedule."""

    def letter(column: Column) -> str:
        words = [word for word in column.heading.words.split() if not has("size feature", word)]
        is_letter = words and all(len(word) == 1 and word.isascii() for word in words)
        return words[0] if is_letter and words[0] not in "lnq" else ""

    start = next((at for at, column in enumerate(columns) if letter(column) == "a"), len(columns))
    run = list(takewhile(letter, columns[start:]))
    letters = "".join(map(letter, run))
    is_bent = any(has("feature", column.heading.words) for column in columns)
    if not letters.startswith("ab" if is_bent else "abc"):
        return []
    # Where it is the only one and holds their sizes, "d" is the diameter of the bars.
    has_profile = any(has("profile size", c.heading.words) for c in columns if c not in run)
    return [c for c in run if has_profile or letter(c) != "d" or not c.kinds <= BAR_DIAMETERS]


def _tell_rough_from_stock(column: Column, columns: list[Column]) -> None:
    """A "Raw length" that stays just above each row's length is the piece before it is dressed."""
    role = Role.WIDTH if has("width", column.heading.words) else Role.LENGTH
    for finished in columns:
        is_plain = finished.role == role and has_only("length width", finished.heading.words)
        if is_plain and column.is_numeric and len(finished.cells) == len(column.cells):
            pairs = zip(map(size_of, column.cells), map(size_of, finished.cells), strict=True)
            # One stock length may happen to lie just above all the pieces.
            varies = role == Role.WIDTH or len(column.kinds) == len(finished.kinds)
            is_board = any(other.role == Role.THICKNESS for other in columns)
            if varies and is_board and all(a and b and b <= a <= 1.5 * b for a, b in pairs):
                column.role, column.heading = role, column.heading._replace(rank=3)
