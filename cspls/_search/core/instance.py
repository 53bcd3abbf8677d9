"""A problem and its solutions in whole numbers, as the searches see them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cspls._kernels.core.model import UNLIMITED, Model
from cspls._numbers import Ints


class Solution(NamedTuple):
    """Patterns (a row each, a column for each item), the stock of each, and its count."""

    patterns: Ints
    stocks: Ints
    counts: Ints

    @property
    def n_patterns(self) -> int:
        return len(self.counts)

    def made(self) -> Ints:
        made: Ints = self.counts @ self.patterns
        return made

    def compacted(self) -> "Solution":
        """The same output with no empty, unused or repeated pattern."""
        # On bytes and lists, as this runs for every solution found and numpy's calls are slower.
        cells, width = self.patterns.tobytes(), self.patterns.shape[1] * self.patterns.itemsize
        empty = bytes(width)
        first_rows: dict[tuple[int, bytes], int] = {}
        counts: dict[int, int] = {}
        rows = zip(self.stocks.tolist(), self.counts.tolist(), strict=True)
        for row, (stock, count) in enumerate(rows):
            if count > 0 and (pattern := cells[row * width : (row + 1) * width]) != empty:
                first = first_rows.setdefault((stock, pattern), row)
                counts[first] = counts.get(first, 0) + count
        kept, totals = np.array([[*counts], [*counts.values()]], dtype=np.int64)
        return Solution(self.patterns[kept], self.stocks[kept], totals)


@dataclass(frozen=True, eq=False)
class Instance:
    """Items are ``Problem.lengths`` and stocks are ``Problem.stocks``, in the same order."""

    sizes: Ints
    demands: Ints
    max_made: Ints
    """Demand plus the surplus allowed, or ``UNLIMITED``."""
    max_copies: Ints
    """No best solution needs more copies of an item in one pattern."""
    capacities: Ints
    min_loads: Ints
    costs: Ints
    """In units of ``cost_unit``, so every solution's cost is a whole number."""
    available: Ints
    max_pieces: int
    max_lengths: int
    min_run: int
    cost_unit: Fraction

    @property
    def n_items(self) -> int:
        return len(self.sizes)

    @cached_property
    def model(self) -> Model:
        return Model(self)

    def only(self, items: Ints | list[int]) -> "Instance":
        """The instance with only these items, in this order."""
        return replace(
            self,
            sizes=self.sizes[items],
            demands=self.demands[items],
            max_made=self.max_made[items],
            max_copies=self.max_copies[items],
        )

    def cost(self, solution: Solution) -> int:
        costs, counts = self.costs[solution.stocks].tolist(), solution.counts.tolist()
        return sum(cost * count for cost, count in zip(costs, counts, strict=True))

    def surplus(self, solution: Solution) -> int:
        return sum((solution.made() - self.demands).tolist())


def less(limits: Ints, used: Ints) -> Ints:
    """What is left of some limits."""
    return np.where(limits < UNLIMITED, limits - used, UNLIMITED)
