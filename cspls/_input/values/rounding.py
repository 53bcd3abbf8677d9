"""Rounding the results of formulas, whose 15 digits fit on no common grid with the stock."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

from cspls._input.values.measures import show

_DIGITS = 6


def rounded(value: Fraction, place: str, changes: list[str], down: bool = False) -> Fraction:
    """Pieces round up and stock down, so that the plan can still be cut. Adds to ``changes``."""
    if value.numerator < 10**12 or value.denominator <= 10**6:
        return value
    near = Context(12).divide(value.numerator, value.denominator).normalize()
    if len(near.as_tuple().digits) <= 9:
        return Fraction(near)  # only binary noise, as in 2400.0000000000005
    context = Context(max(_DIGITS, near.adjusted() + 1), ROUND_FLOOR if down else ROUND_CEILING)
    result = Fraction(context.divide(value.numerator, value.denominator))
    changes.append(f"{show(value)} to {show(result)} in {place}")
    return result
