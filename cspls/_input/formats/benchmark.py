"""The two text formats of the cutting stock literature, which state their own stock."""

import re
from fractions import Fraction

from cspls._input.values.measures import Measure
from cspls._input.values.notes import Notes, quoted
from cspls._input.values.records import CutList, ListEntry

_NUMBER = r"[0-9]{1,18}(?:\.[0-9]{1,18})?"
_COUNT = r"[0-9]{1,18}"
_ROW = re.compile(rf"({_NUMBER})(?:\s+({_COUNT}))?")
_STOCK_FIRST = re.compile(rf"L\s*=\s*(?P<stock>{_NUMBER})\nm\s*=\s*(?P<rows>{_COUNT})", re.I)
_ROWS_FIRST = re.compile(rf"(?P<rows>{_COUNT})\n(?P<stock>{_NUMBER})")


def parse(text: str, notes: Notes) -> CutList | None:
    """None if ``text`` is in neither format."""
    start = "\n".join(line.strip() for line in text[:1000].split("\n") if line.strip())
    opening = "\n".join(start.split("\n")[:2])
    head = _STOCK_FIRST.fullmatch(opening) or _ROWS_FIRST.fullmatch(opening)
    if not head:
        return None
    stock, n_rows = Fraction(head["stock"]), int(head["rows"])
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()][2:]
    rows = [_ROW.fullmatch(line) for _, line in lines]
    # A bare column of lengths starts like this too, so there the numbers must agree.
    is_bare = head.re is _ROWS_FIRST and not (rows and rows[0] and rows[0][2])
    agrees = len(rows) == n_rows > 0 and all(row and Fraction(row[1]) <= stock for row in rows)
    if is_bare and not agrees:
        return None

    entries = []
    has_demands = head.re is _STOCK_FIRST or any(row and row[2] for row in rows)
    for (number, line), row in zip(lines, rows, strict=True):
        if not row or not Fraction(row[1]) or (has_demands and not row[2]):
            raise ValueError(f"row {number}: {quoted(line)} is not a length and a demand")
        entries.append(ListEntry(Measure(Fraction(row[1])), int(row[2] or 1), f"row {number}"))
    if len(entries) != n_rows:
        raise ValueError(f"the benchmark file announces {n_rows} rows, but has {len(entries)}")
    notes.say(f"a benchmark file: {n_rows} rows, stock length {head['stock']}")
    return CutList(entries, stock=[ListEntry(Measure(stock), None, "the file's stock")])
