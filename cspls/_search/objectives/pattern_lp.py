"""The LP over all patterns, where each has a cost of its own and each item a least and a most."""

import math
from collections.abc import Generator
from fractions import Fraction

import numpy as np

from cspls._kernels.core.budget import Budget
from cspls._kernels.core.knapsack import Knapsack
from cspls._kernels.core.model import UNLIMITED
from cspls._numbers import Floats, Ints
from cspls._run import Run
from cspls._search.core.bounds import NO_PLAN, dearest_cost, least_made, most_runs, usable_supply
from cspls._search.core.instance import Instance
from cspls._search.objectives import tuning

_LEAST_GAIN = 1e-7  # in pieces of the dearest stock


class PatternLp:
    """Column generation, with HiGHS for the LP. Its floats only propose prices to ``bound``."""

    def __init__(self, instance: Instance) -> None:
        import highspy  # slow to import, and most jobs have no use for it

        self.budget = Budget()
        self.prices = np.zeros(instance.n_items)
        self.value = 0.0
        self._whole, self._rest = instance, instance
        self._knapsack = Knapsack(instance.model)
        self._unit = float(max(1, instance.costs.max()))
        self._credits = np.zeros(instance.n_items) if instance.credits is None else instance.credits
        self._columns: dict[Run, None] = {}  # each with a count of 1, in the LP's order
        self._counts: list[float] = []
        self._limits = instance.max_copies
        self._lp = lp = highspy.Highs()  # type: ignore[no-untyped-call]
        lp.setOptionValue("output_flag", False)
        lp.setOptionValue("presolve", "off")
        lp.setOptionValue("simplex_strategy", 0)  # primal after a new column, dual after new needs
        lp.setOptionValue("simplex_iteration_limit", 200 + 20 * instance.n_items)
        for _ in range(instance.n_items + len(instance.costs)):
            lp.addRow(0.0, math.inf, 0, np.zeros(0, dtype=np.int32), np.zeros(0))
        for item in range(instance.n_items):  # these keep the LP feasible
            lp.addCol(tuning.PENALTY, 0.0, math.inf, 1, np.array([item], np.int32), np.ones(1))

    @property
    def n_columns(self) -> int:
        return len(self._columns)

    def add(self, run: Run) -> bool:
        """Add the run's pattern, and say whether it is new."""
        if (run := run._replace(count=1)) in self._columns:
            return False
        self._columns[run] = None
        rows, copies = zip(*run.cuts, (self._whole.n_items + run.stock, 1), strict=True)
        cost = self._whole.cost_of_runs([run]) / self._unit
        entries = np.array(rows, dtype=np.int32), np.array(copies, dtype=np.float64)
        self._lp.addCol(cost, 0.0, math.inf, len(rows), *entries)
        return True

    def follow(self, rest: Instance) -> None:
        """Make it the LP of what a partial solution leaves."""
        self._rest, lp = rest, self._lp
        self._limits = np.minimum(rest.max_copies, rest.max_made // rest.min_run)
        lows = [*np.minimum(least_made(rest), rest.max_made).tolist(), *[0] * len(rest.costs)]
        highs = [*rest.max_made.tolist(), *usable_supply(rest).tolist()]
        for row, (low, high) in enumerate(zip(lows, highs, strict=True)):
            lp.changeRowBounds(row, low, high if high < UNLIMITED else math.inf)
        limits = self._limits.tolist()
        fits = [all(n <= limits[item] for item, n in run.cuts) for run in self._columns]
        columns = np.arange(len(fits), dtype=np.int32) + rest.n_items
        lp.changeColsBounds(len(fits), columns, np.zeros(len(fits)), np.where(fits, math.inf, 0.0))
        self.budget.spend(20 + len(lows) + len(fits) // 2)

    def solve(self, max_rounds: int) -> Generator[None, None, bool]:
        """Yields after each round of pricing. Says whether patterns alone meet the needs."""
        rest, n_items = self._rest, self._whole.n_items
        for _ in range(max_rounds):
            self._lp.run()
            solution, info = self._lp.getSolution(), self._lp.getInfo()
            pivots = max(0, info.simplex_iteration_count)
            self.budget.spend(tuning.LP_WORK + (4 + pivots) * (n_items + self.n_columns // 4) // 10)
            duals = np.nan_to_num(np.array(solution.row_dual)) * self._unit
            if not solution.dual_valid:
                return False
            self._counts, self.prices = solution.col_value, duals[:n_items]
            self.value = info.objective_function_value * self._unit
            worths, floors = self.prices + self._credits, rest.costs - duals[n_items:]
            floors = np.where(usable_supply(rest), floors + _LEAST_GAIN * self._unit, math.inf)
            added = self._price(worths, floors, self._limits)
            yield
            if not added:
                break
        return bool(self._counts) and max(self._counts[:n_items]) < 1e-6

    def _price(self, worths: Floats, floors: Floats, limits: Ints) -> bool:
        """Add each stock's best pattern, then the best without those items, and so on."""
        limits, added = limits.copy(), False
        for _ in range(1 + len(limits) // 12):
            found = self._knapsack.best(worths, limits, float(floors.min()), self.budget)
            for stock, (cuts, _) in enumerate(found):
                if cuts and sum(worths[item] * n for item, n in cuts) > floors[stock]:
                    added |= self.add(Run(stock, tuple(sorted(cuts)), 1))
                    limits[[item for item, _ in cuts]] = 0
            if self.budget.spend(15 * len(found)) or not added:
                break
        return added

    def used(self) -> list[tuple[float, Run]]:
        """The count and the pattern of each column in the LP's solution."""
        counts = zip(self._counts[self._whole.n_items :], self._columns, strict=False)
        return [(count, run) for count, run in counts if count > 1e-6]

    def bound(self) -> int:
        """Proved for the whole instance, in exact arithmetic, whatever the prices are.

        A solution costs what its pieces are worth, less what its patterns are worth beyond their
        cost. The knapsack limits the second, for as many stock pieces as a best solution needs.
        """
        whole = self._whole
        prices = np.where(whole.max_made < UNLIMITED, self.prices, np.maximum(self.prices, 0.0))
        worths, least = prices + self._credits, least_made(whole).tolist()
        bound = Fraction(0)
        for item, most in enumerate(whole.max_made.tolist()):
            price = Fraction(float(worths[item])) - int(self._credits[item])
            bound += price * (least[item] if price > 0 else most)
        found = self._knapsack.best(worths.astype(np.float64), whole.max_copies, 0.0, self.budget)
        most_stock = most_runs(whole) * whole.min_run
        stocks = zip(found, whole.costs.tolist(), usable_supply(whole).tolist(), strict=True)
        for (_, ceiling), cost, supply in stocks:
            bound -= max(0, Fraction(ceiling) - cost) * min(supply, most_stock)
        self.budget.spend(5 * whole.n_items)
        return NO_PLAN if bound > dearest_cost(whole) else max(0, math.ceil(bound))
