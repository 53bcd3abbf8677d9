"""Rounding the results of formulas, whose 15 digits fit on no common grid with the stock."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from cspls._input.values.measures import Measure, show
from cspls._input.values.notes import Notes, listed

_DIGITS = 6


class Rounder:
    """Pieces round up and stock down, so that the plan can still be cut."""

    def __init__(self) -> None:
        self._changes: list[str] = []

    def length(self, length: Measure, place: str, is_stock: bool) -> Measure:
        return length._replace(value=self.number(length.value, place, down=is_stock))

    def number(self, value: Fraction, place: str, down: bool = False) -> Fraction:
        if value.numerator < 10**12 or value.denominator <= 10**6:
            return value
        near = Context(12).divide(value.numerator, value.denominator).normalize()
        if len(near.as_tuple().digits) <= 9:
            return Fraction(near)  # only binary noise, as in 2400.0000000000005
        context = Context(max(_DIGITS, near.adjusted() + 1), ROUND_FLOOR if down else ROUND_CEILING)
        rounded = Fraction(context.divide(value.numerator, value.denominator))
        self._changes.append(f"{show(value)} to {show(rounded)} in {place}")
        return rounded

    def report(self, notes: Notes) -> None:
        if self._changes:
            notes.doubt(
                f"rounded {listed(dict.fromkeys(self._changes), 4)}; "
                "for another precision, round in the sheet"
            )
