"""What names an order or tells how to cut it: its label, its other cells, and its saw angles."""

import re
from fractions import Fraction

from cspls._input.languages import has
from cspls._input.tables.headings import TOLERANCES, Role
from cspls._input.tables.table import Column, ColumnGroup, Table
from cspls._input.values.records import Hints, Row, text_of

_NO_DETAILS = (Role.DERIVED, Role.WEIGHT, Role.COST, Role.STOCK, Role.SURPLUS, Role.UNIT)
_DEGREES = r"(-?\d{1,3}(?:[.,]\d{1,9})?) ?(?:[°º]|deg\w*\.?)?"
_SQUARE = Fraction(90)


def label_columns(
    table: Table, block: ColumnGroup, materials: list[Column], hints: Hints
) -> list[Column]:
    if hints.label_column:
        return table.columns_named(hints.label_column, "--label-column")

    def rank(column: Column) -> float:
        name = column.heading.words
        if column.role == Role.LABEL:
            # A "Bar mark" names the piece better than its "Member" does.
            is_mark = any(has("label", word) and has("place", word) for word in name.split())
            weight = column.heading.rank + 1 + (0.6 if is_mark else 0) - column.is_numeric / 2
            return 0.1 if column in materials and len(labels) > 1 else weight
        if column in materials or has("switch", name):
            return 0
        if column.is_numeric:
            return 0.2 if column.role == Role.SERIAL else 0
        # "Nombre" is a quantity in French and a name in Spanish.
        return {Role.QUANTITY: 2, Role.UNKNOWN: 0.6, Role.KIND: 0.4}.get(column.role, 0)

    labels = [column for column in block.rest if column.cells and column.role == Role.LABEL]
    candidates = [column for column in block.rest if column.cells and rank(column)]
    return [max(candidates, key=rank)] if candidates else []


def detail_columns(block: ColumnGroup, labels: list[Column]) -> dict[str, Column]:
    """By a heading that no other has. Several labels are joined, so each is a detail too."""
    taken = (block.inches, block.fraction, *(labels if len(labels) == 1 else ()))
    found: dict[str, Column] = {}
    for column in block.rest:
        if column.cells and column not in taken and column.role not in _NO_DETAILS + TOLERANCES:
            title = " ".join(column.heading.text.split()) or f"Column {column.letter}"
            found[f"{title} ({column.letter})" if title in found else title] = column
    return found


def texts(row: Row, columns: list[Column]) -> list[str]:
    """A workbook's date comes with a time of day, which is dropped at midnight."""
    cells = (" ".join(text_of(row.at(column.index)).split()) for column in columns)
    return [cell.removesuffix(" 00:00:00") for cell in cells]


def angle_columns(block: ColumnGroup) -> list[Column]:
    """The left end's and then the right's, or one column with both, as "45/90"."""
    found = [column for column in block.rest if column.role == Role.ANGLE and column.cells]
    return found if len(found) < 3 else []


def angles(rows: list[Row], columns: list[Column]) -> list[tuple[Fraction, Fraction] | None]:
    """Files call a square cut 90 or 0. Where they show neither, only 45 can be told."""
    pairs = [_pair(" / ".join(texts(row, columns))) if columns else None for row in rows]
    used: set[Fraction] = set()
    for ends in filter(None, pairs):
        used.update(abs(angle) for angle in ends if angle is not None)

    def from_the_edge(angle: Fraction | None) -> Fraction | None:
        if not angle:
            return _SQUARE
        if 0 in used and max(used) < _SQUARE:
            return _SQUARE - angle
        return angle % 180 or None if max(used) >= _SQUARE or abs(angle) == 45 else None

    found: list[tuple[Fraction, Fraction] | None] = []
    for pair in pairs:
        left, right = map(from_the_edge, pair) if pair else (None, None)
        found.append((left, right) if left and right else None)
    return found


def _pair(text: str) -> list[Fraction | None] | None:
    found = re.fullmatch(rf"(?:{_DEGREES}|-)? ?[-/\\|;x] ?(?:{_DEGREES}|-)?", text.strip()[:60])
    if not found or not any(found.groups()):
        return None
    return [Fraction(angle.replace(",", ".")) if angle else None for angle in found.groups()]
