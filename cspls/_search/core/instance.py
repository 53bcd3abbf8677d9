"""A problem and its solutions in whole numbers, as the searches see them.

Kerf and trim vanish here. An item's size is its length plus one kerf, and a stock's capacity is
its length less trim plus one kerf, so a pattern fits when its load is at most the capacity.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cspls._kernels.core.model import UNLIMITED, Model
from cspls._numbers import Ints, common_unit, exact, tidy

if TYPE_CHECKING:
    from cspls._problem import Problem

# These keep loads, counts and costs exact in a double, and their products within 64 bits.
MAX_STEPS = 10**15
MAX_PIECES = 10**12
_MAX_OUTPUT = 2 * 10**18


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
        # On bytes and lists, as this runs for every plan found and numpy's calls are slower.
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
    """No best plan needs more copies of an item in one pattern."""
    capacities: Ints
    min_loads: Ints
    costs: Ints
    """In units of ``cost_unit``, so every plan's cost is a whole number."""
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

    def cost(self, solution: Solution) -> int:
        costs, counts = self.costs[solution.stocks].tolist(), solution.counts.tolist()
        return sum(cost * count for cost, count in zip(costs, counts, strict=True))

    def surplus(self, solution: Solution) -> int:
        return sum((solution.made() - self.demands).tolist())


def scale(problem: "Problem") -> Instance:
    """Put all lengths on their coarsest common grid."""
    kerf, trim = exact(problem.kerf), exact(problem.trim[0]) + exact(problem.trim[1])
    sizes = [length + kerf for length in problem._exact_lengths]
    spans = [max(Fraction(0), exact(stock.length) - trim + kerf) for stock in problem.stocks]
    step = common_unit(sizes)
    if max(spans) / step > MAX_STEPS:
        finest = max([*problem._exact_lengths, kerf], key=lambda value: value.denominator)
        raise ValueError(
            f"a stock of {max(stock.length for stock in problem.stocks)} and a length of "
            f"{tidy(finest)} together need more than 15 digits: round the lengths"
        )
    # Every load is a multiple of the step, so rounding these inwards loses no pattern.
    waste = max(spans) if problem.max_waste is None else exact(problem.max_waste)
    capacities = [span // step for span in spans]
    min_loads = [max(0, -((waste - span) // step)) for span in spans]
    steps = [int(size / step) for size in sizes]

    demands = problem.demands.tolist()
    max_made = [
        UNLIMITED if cap is None else min(demand + cap, UNLIMITED)
        for demand, cap in zip(demands, problem.max_surplus, strict=True)
    ]
    max_pieces = min(problem.max_pieces or UNLIMITED, UNLIMITED)
    # Copies beyond the demand are of use only to fill a pattern up to its least load.
    useful = max_made if any(min_loads) else demands
    max_copies = [
        min(max(capacities) // size, max_pieces, wanted, most // problem.min_run)
        for size, wanted, most in zip(steps, useful, max_made, strict=True)
    ]
    _require_countable(sum(demands), max(max_copies), len(demands) * problem.min_run)

    costs, cost_unit = _whole_costs([exact(stock.cost) for stock in problem.stocks])
    available = [
        UNLIMITED if stock.available is None else min(stock.available, UNLIMITED)
        for stock in problem.stocks
    ]
    return Instance(
        sizes=_ints(steps),
        demands=_ints(demands),
        max_made=_ints(max_made),
        max_copies=_ints(max_copies),
        capacities=_ints(capacities),
        min_loads=_ints(min_loads),
        costs=_ints(costs),
        available=_ints(available),
        max_pieces=max_pieces,
        max_lengths=min(problem.max_lengths or UNLIMITED, UNLIMITED),
        min_run=problem.min_run,
        cost_unit=cost_unit,
    )


def _require_countable(pieces: int, copies: int, forced_runs: int) -> None:
    if pieces > MAX_PIECES:
        raise ValueError(f"demands add up to {pieces:,} pieces; the limit is {MAX_PIECES:,}")
    if copies * max(pieces, forced_runs) > _MAX_OUTPUT:
        raise ValueError(
            f"{pieces:,} pieces, up to {copies:,} of them from one stock piece, would overflow "
            "the counts: set max_pieces, or plan in batches"
        )


def _whole_costs(costs: list[Fraction]) -> tuple[list[int], Fraction]:
    unit = common_unit(costs)
    if max(costs) / unit > MAX_STEPS:
        finest = max(costs, key=lambda cost: cost.denominator)
        raise ValueError(
            f"stock costs of {tidy(max(costs))} and {tidy(finest)} together need more than "
            "15 digits: round the costs"
        )
    return [int(cost / unit) for cost in costs], unit


def _ints(values: list[int]) -> Ints:
    return np.array(values, dtype=np.int64)
