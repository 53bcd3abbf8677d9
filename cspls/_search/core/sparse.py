"""A solution as a set of runs, so that changing a few of them takes time for those alone."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from cspls._kernels.core.model import UNLIMITED
from cspls._numbers import Ints
from cspls._search.core.forms import Cuts, Run, to_runs, to_solution
from cspls._search.core.instance import Instance, Solution

_MAX_SMALL = 60  # items


def is_large(instance: Instance) -> bool:
    return instance.n_items > _MAX_SMALL


class SparsePlan:
    """No pattern is empty or repeated. The totals follow every change."""

    def __init__(self, instance: Instance, runs: Iterable[Run]) -> None:
        self.instance = instance
        self.runs: list[Run] = []
        self.extra: list[int] = (-instance.demands).tolist()
        """For each item, the pieces made beyond its demand."""
        self.used = [0] * len(instance.costs)
        self._positions: dict[tuple[int, Cuts], int] = {}
        self._has_holders = False
        for run in runs:
            self.add(run)

    @property
    def cost(self) -> int:
        return sum(map(int.__mul__, self.used, self.instance.costs.tolist()))

    @property
    def surplus(self) -> int:
        return sum(self.extra)

    @cached_property
    def holders(self) -> list[list[Run]]:
        """For each item, the runs that cut it."""
        self._has_holders = True
        holders: list[list[Run]] = [[] for _ in self.extra]
        for run in self.runs:
            for item, _ in run[1]:
                holders[item].append(run)
        return holders

    def add(self, run: Run) -> None:
        stock, cuts, count = run
        if not cuts:
            return
        if (position := self._positions.get((stock, cuts))) is not None:
            twin = self.runs[position]
            self.remove(twin)
            run = stock, cuts, count + twin[2]
        self._positions[stock, cuts] = len(self.runs)
        self.runs.append(run)
        self._count(stock, cuts, run[2])
        if self._has_holders:
            for item, _ in cuts:
                self.holders[item].append(run)

    def remove(self, run: Run) -> None:
        stock, cuts, count = run
        position, last = self._positions.pop((stock, cuts)), self.runs.pop()
        if position < len(self.runs):
            self.runs[position] = last
            self._positions[last[:2]] = position
        self._count(stock, cuts, -count)
        if self._has_holders:
            for item, _ in cuts:
                self.holders[item].remove(run)

    def drop_needless(self) -> None:
        """Drop every piece that can leave its pattern with the demand still met."""
        while self._drop_once():
            pass

    def _drop_once(self) -> bool:
        extra, sizes = self.extra, self.instance.sizes.tolist()
        if not any(extra):
            return False
        loose = {run for run in self.runs for item, _ in run[1] if extra[item] >= run[2]}
        lighter, dropped = [], False
        for run in sorted(loose, key=lambda run: (-run[2], run)):
            stock, cuts, count = run
            spare = sum(sizes[item] * n for item, n in cuts) - int(self.instance.min_loads[stock])
            kept = []
            for item, copies in cuts:
                needless = min(copies, extra[item] // count, spare // sizes[item])
                spare -= needless * sizes[item]
                dropped |= needless > 0
                if copies > needless:
                    kept.append((item, copies - needless))
            # Adding may merge with a run that is still to come, so until then it is only counted.
            self.remove(run)
            lighter.append((stock, tuple(kept), count))
            self._count(*lighter[-1])
        for stock, cuts, count in lighter:
            self._count(stock, cuts, -count)
            self.add((stock, cuts, count))
        return dropped

    def _count(self, stock: int, cuts: Cuts, count: int) -> None:
        self.used[stock] += count
        extra = self.extra
        for item, copies in cuts:
            extra[item] += copies * count


class Part:
    """What a group of runs has to supply while the others stay, as an instance of its own."""

    def __init__(self, plan: SparsePlan, group: list[Run]) -> None:
        self._plan, self._group, whole = plan, group, plan.instance
        made: dict[int, int] = {}
        freed = [0] * len(plan.used)
        for stock, cuts, count in group:
            freed[stock] += count
            for item, copies in cuts:
                made[item] = made.get(item, 0) + copies * count
        # An item that is no longer needed may still have to fill a pattern to its least load.
        fills = whole.model.limits_waste
        self._items = items = sorted(i for i in made if made[i] > plan.extra[i] or fills)
        short = np.array([made[item] - plan.extra[item] for item in items], dtype=np.int64)
        demands = np.maximum(short, 1)  # the kernels count on a pattern for every item
        max_made = less(whole.max_made[items], whole.demands[items] - short)
        useful = np.minimum(max_made // whole.min_run, max_made if fills else demands)
        self.instance = replace(
            whole,
            sizes=whole.sizes[items],
            demands=demands,
            max_made=max_made,
            max_copies=np.minimum(whole.max_copies[items], useful),
            available=less(whole.available, np.subtract(plan.used, freed)),
        )
        columns = {item: column for column, item in enumerate(items)}
        runs = [
            (stock, tuple((columns[item], n) for item, n in cuts if item in columns), count)
            for stock, cuts, count in group
        ]
        patterns, stocks, counts = to_solution(self.instance, runs)
        self.solution = Solution(np.minimum(patterns, self.instance.max_copies), stocks, counts)

    def put_back(self, solution: Solution | None) -> None:
        """Replace the group by a valid solution of this part; by None, if it has no items."""
        for run in self._group:
            self._plan.remove(run)
        for stock, cuts, count in to_runs(solution) if solution else []:
            self._plan.add((stock, tuple((self._items[item], n) for item, n in cuts), count))


def less(limits: Ints, used: Ints) -> Ints:
    """What is left of some limits."""
    return np.where(limits < UNLIMITED, limits - used, UNLIMITED)
