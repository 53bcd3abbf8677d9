"""The material that pieces are cut from."""

import reprlib
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from cspls._numbers import Number, as_rows, exact, non_negative, positive, tidy, whole

MAX_STOCKS = 1_000


@dataclass(frozen=True)
class Stock:
    """A stock length, the cost of one piece of it, and how many pieces there are.

    With no ``cost``, the problem's longest stock costs 1 and this one in proportion to its
    length. With no ``available``, the supply is unlimited.

    Example:
        >>> remnant = cspls.Stock(3200, cost=0.1, available=2)
        >>> cspls.Problem([2400, 900], [5, 1], stock=[6000, remnant])
        <Problem: 6 pieces in 2 lengths from 6000, 3200>
    """

    length: Number
    cost: Number | None = None
    available: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "length", tidy(positive(self.length, "stock length")))
        if self.cost is not None:
            object.__setattr__(self, "cost", tidy(non_negative(self.cost, "stock cost")))
        if self.available is not None:
            object.__setattr__(self, "available", whole(self.available, "stock availability"))


StockLike: TypeAlias = Number | Stock | Iterable[Number | Stock]


def priced_stocks(stock: StockLike) -> tuple[Stock, ...]:
    """Every stock with its cost filled in; entries of equal length and cost merge."""
    is_list = isinstance(stock, Iterable)
    if isinstance(stock, str | bytes | Mapping) or (is_list and getattr(stock, "ndim", 1) != 1):
        raise TypeError(
            f"stock must be a length, a Stock or a list of them, not {reprlib.repr(stock)}"
        )
    if isinstance(stock, Set):
        stock = tuple(stock)
    entries = as_rows(stock if is_list else [stock], "stock")
    if not entries:
        raise ValueError("stock is empty: give at least one stock length")
    stocks = [entry if isinstance(entry, Stock) else Stock(entry) for entry in entries]
    longest = max(exact(entry.length) for entry in stocks)

    supply: dict[tuple[Fraction, Fraction], int | None] = {}
    for entry in stocks:
        length = exact(entry.length)
        key = (length, length / longest if entry.cost is None else exact(entry.cost))
        so_far = supply.get(key, 0)
        unlimited = so_far is None or entry.available is None
        supply[key] = None if unlimited else (so_far or 0) + (entry.available or 0)
    if len(supply) > MAX_STOCKS:
        raise ValueError(f"stock has {len(supply):,} kinds; the limit is {MAX_STOCKS:,}")
    return tuple(Stock(length, cost, available) for (length, cost), available in supply.items())
