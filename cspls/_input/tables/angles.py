"""The saw angles at the two ends of a piece, from a column for each or one with both, as 45/90."""

import re
from collections.abc import Sequence
from fractions import Fraction

from cspls._input.tables.column import Column
from cspls._input.values.records import Row

Ends = tuple[Fraction, Fraction]

_DEGREES = r"(-?\d{1,3}(?:[.,]\d{1,9})?) ?(?:[°º]|deg\w*\.?)?"
_SQUARE = Fraction(90)


def angles(rows: list[Row], columns: Sequence[Column]) -> list[Ends | None]:
    """Files call a square cut 90 or 0. Where they show neither, only 45 can be told."""
    if not columns:
        return [None] * len(rows)
    pairs = [_pair(" / ".join(column.text(row) for column in columns)) for row in rows]
    used = {abs(angle) for ends in pairs if ends for angle in ends if angle is not None}

    def from_the_edge(angle: Fraction | None) -> Fraction | None:
        if not angle:
            return _SQUARE
        if 0 in used and max(used) < _SQUARE:
            return _SQUARE - angle
        return angle % 180 or None if max(used) >= _SQUARE or abs(angle) == 45 else None

    found: list[Ends | None] = []
    for pair in pairs:
        left, right = map(from_the_edge, pair) if pair else (None, None)
        found.append((left, right) if left and right else None)
    return found


def _pair(text: str) -> list[Fraction | None] | None:
    found = re.fullmatch(rf"(?:{_DEGREES}|-)? ?[-/\\|;x] ?(?:{_DEGREES}|-)?", text.strip()[:60])
    if not found or not any(found.groups()):
        return None
    return [Fraction(angle.replace(",", ".")) if angle else None for angle in found.groups()]
