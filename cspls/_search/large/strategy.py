"""Large instances are improved a few patterns at a time. See docs/scale.md."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from cspls._kernels.core.budget import Budget
from cspls._kernels.regroup.run_annealer import RunAnnealer
from cspls._numbers import Ints
from cspls._search.core.forms import Run
from cspls._search.core.instance import Instance
from cspls._search.core.sparse import SparsePlan, is_large
from cspls._search.counts_first.strategy import CountsFirst
from cspls._search.large.groups import solve_a_group
from cspls._search.large.matching import matched_plans, spliced_plan
from cspls._search.portfolio.archive import Entry
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.scheduler import STRATEGIES
from cspls._search.portfolio.strategy import Strategy
from cspls._search.regroup.strategy import Descent, Regroup
from cspls._search.sweep.strategy import Sweep

_Move: TypeAlias = Callable[[SparsePlan, Fraction, int, Budget], SparsePlan]

# Beyond these, the strategies that work on the table of a whole solution fall behind.
_MAX_ITEMS: dict[type[Strategy], int] = {Descent: 140, Sweep: 140, Regroup: 140, CountsFirst: 280}
_WINDOWS = (8, 24, 3)  # for the first plans
_ROUNDS = 8  # in a visit
_TRIAL = 2  # a move's first round in a visit is shorter by this factor
_TRADED = 0.03  # a trade may spend the price of this share of the patterns
# Evaluations for each pattern in a round, growing with each visit.
_EFFORT = 100
_GROWTH = 1.03
_MAX_EFFORT = 2_000
_LEAST_PRICE = Fraction(1, 100)  # of a pattern, in stock pieces
# Until a plan is within the limit, a pattern's price is this share of its mean cost, and doubles.
_FIRST_URGENCY = Fraction(1, 200)
_ARCHIVE_ROWS = 400_000  # patterns in all the plans kept


def strategies_for(instance: Instance) -> Sequence[type[Strategy]]:
    if not is_large(instance):
        return STRATEGIES
    size = instance.n_items
    return [*(whole for whole in STRATEGIES if size <= _MAX_ITEMS.get(whole, size)), Piecewise]


class Piecewise(Strategy):
    """Lowers cost plus a price for each pattern, by moves that need no table of the whole.

    A visit takes one plan through several rounds. Each move gets a round, and the rest go to the
    move that last gained most.
    """

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._windows = list(_WINDOWS)
        self._plan: SparsePlan | None = None
        self._level = 0
        self._rounds = _ROUNDS
        self._gains: dict[_Move, float] = {}
        self._effort = float(_EFFORT)
        self._urgency = _FIRST_URGENCY

    def share(self) -> float:
        return 1.0 if self.board.archive.entries else 0.0

    def step(self, budget: Budget) -> None:
        archive = self.board.archive
        if self._windows:
            for runs in matched_plans(self.instance, budget, self._windows.pop(0)):
                archive.offer_runs(runs)
            return
        if self._plan is None or self._rounds == _ROUNDS:
            self._plan = self._begin_visit(budget)
        self._rounds += 1
        self._urgency = min(2 * self._urgency, Fraction(self.instance.n_items))
        move, plan = max(self._gains, key=self._gains.__getitem__), self._plan
        price, cost, n_runs = self._price(), plan.cost, len(plan.runs)
        work = int(self._effort * max(n_runs, self.instance.n_items // 2))
        if self._gains[move] == math.inf:
            work //= _TRIAL
        self._plan = plan = move(plan, price, work, budget)
        self._gains[move] = float(cost - plan.cost + price * (n_runs - len(plan.runs))) / work

    def _begin_visit(self, budget: Budget) -> SparsePlan:
        """Choose a level to work at, and the plan to start from."""
        board = self.board
        board.archive.thin(_ARCHIVE_ROWS, board.results)
        entries = board.archive.entries
        fewest, most = entries[0].n_patterns, min(board.limit, entries[-1].n_patterns)
        self._level = board.limit
        if board.goal.whole_frontier and fewest <= most:
            self._level = fewest + int((most - fewest) * self.random.random() ** 2)
        below, above = _corners(entries, self._level)
        if above and fewest < self._level:
            runs = spliced_plan(self.instance, above.runs, fewest, self._level, budget)
            if runs:
                board.archive.offer_runs(runs)
        if self._plan is None:
            start = entries[-1]  # it has had no regard for patterns yet, so has most to gain
        elif board.goal.setup_cost and board.answers():
            start = board.answers()[0]
        elif below and above:
            nearness = (self._level - below.n_patterns) / (above.n_patterns - below.n_patterns)
            start = above if self.random.random() < min(0.8, max(0.2, nearness)) else below
        else:
            start = below or entries[0]
        moves: list[_Move] = [self._regroup, self._solve_groups]
        if start.n_patterns > self._level or board.goal.setup_cost:
            moves.insert(1, self._trade)
        self._rounds, self._gains = 0, dict.fromkeys(moves, math.inf)
        self._effort = min(self._effort * _GROWTH, _MAX_EFFORT)
        budget.spend(3 * start.n_patterns + self.instance.n_items)
        return SparsePlan(self.instance, start.runs)

    def _price(self) -> Fraction:
        """What a pattern is worth at the level: the slope of the frontier's convex hull."""
        entries = self.board.archive.entries
        below, above = _corners(entries, self._level)
        if below is None:
            return Fraction(entries[0].cost + 1, entries[0].n_patterns) * self._urgency
        least = _LEAST_PRICE * max(1, int(self.instance.costs.max()))
        return max(least, self.board.goal.setup_cost, _saving(below, above) if above else least)

    def _trade(self, plan: SparsePlan, price: Fraction, work: int, budget: Budget) -> SparsePlan:
        """Cost is much easier to spend than to win back, so it is spent a little at a time."""
        return self._regroup(plan, price, work, budget, price * _TRADED * len(plan.runs))

    def _regroup(
        self, plan: SparsePlan, price: Fraction, work: int, budget: Budget, spare: float = 0.0
    ) -> SparsePlan:
        """One cycle of annealing on the whole plan, at up to ``spare`` more cost."""
        heads = np.array([(stock, count) for stock, _, count in plan.runs], dtype=np.int64)
        cuts = [(row, *cut) for row, run in enumerate(plan.runs) for cut in run[1]]
        annealer = RunAnnealer(self.instance.model, len(heads) + len(heads) // 8, self.seed())
        annealer.note(0, -1.0)  # only the last plan is wanted, so none is news
        annealer.runs.load(heads, np.array(cuts, dtype=np.int64))
        annealer.runs.max_cost = annealer.runs.cost + spare
        annealer.begin_cycle(work, 1 / max(float(price), float(self.instance.costs.max())))
        annealer.run(budget)
        if budget.is_cancelled():
            return plan
        found = SparsePlan(self.instance, _runs_of(*annealer.runs.dump()))
        found.drop_needless()
        budget.spend(200 + 3 * len(cuts))
        self.board.archive.admit(Entry.of(found))
        better = found.cost - plan.cost <= price * (len(plan.runs) - len(found.runs))
        return found if better else plan

    def _solve_groups(self, plan: SparsePlan, _: Fraction, work: int, budget: Budget) -> SparsePlan:
        archive, end = self.board.archive, budget.evaluations + work
        while budget.evaluations < end and not budget.spend(self.instance.n_items // 20):
            solve_a_group(plan, self._price(), self.random, budget)
            archive.admit(Entry.of(plan))
        return plan


def _corners(entries: Sequence[Entry], level: int) -> tuple[Entry | None, Entry | None]:
    """The corners of the lower convex hull at or below ``level``, and above it."""
    hull: list[Entry] = []
    for entry in entries:
        while len(hull) > 1 and not _is_corner(hull[-2], hull[-1], entry):
            hull.pop()
        hull.append(entry)
    below = [entry for entry in hull if entry.n_patterns <= level]
    return below[-1] if below else None, next(iter(hull[len(below) :]), None)


def _saving(fewer: Entry, more: Entry) -> Fraction:
    return Fraction(fewer.cost - more.cost, more.n_patterns - fewer.n_patterns)


def _is_corner(left: Entry, middle: Entry, right: Entry) -> bool:
    before, after = middle.n_patterns - left.n_patterns, right.n_patterns - middle.n_patterns
    return (left.cost - middle.cost) * after >= (middle.cost - right.cost) * before


def _runs_of(heads: Ints, cells: Ints) -> list[Run]:
    cuts: list[list[tuple[int, int]]] = [[] for _ in heads]
    for row, item, copies in cells.tolist():
        cuts[row].append((item, copies))
    pairs = zip(heads.tolist(), cuts, strict=True)
    return [(stock, tuple(sorted(row)), count) for (stock, count), row in pairs]
