"""The strategies that wrap a search of their own: the paper's descent, and regrouping."""

import math

from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import NO_PLAN
from cspls._search.core.instance import Instance
from cspls._search.paper.descent import descend
from cspls._search.portfolio.archive import Entry
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy, is_tight
from cspls._search.regroup.search import Regrouping

_STEP = 10_000  # evaluations
_PHASE = 4  # steps; regrouping takes turns at keeping the least cost and at trading it,
_NEAR = 3  # unless the plan of least cost is more patterns than this over the limit


class Descent(Strategy):
    """One run of the local search, so that the plan is never worse than its."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._pending = board.goal.max_patterns is not None or not board.goal.whole_frontier

    def share(self) -> float:
        board = self.board
        # With no limit it can help only where column generation has not reached its bound.
        may_help = board.goal.max_patterns or board.archive.cost_within(NO_PLAN) > board.bound
        return 1.0 if self._pending and may_help else 0.0

    def step(self, budget: Budget) -> None:
        self._pending = False
        limit = self.board.goal.max_patterns
        part = budget.part(0.5 if limit else 0.2)
        solution = descend(self.instance, None, limit or self.instance.n_items, part)
        budget.absorb(part)
        if solution:
            self.board.archive.offer(solution)


def _hampers_the_lp(instance: Instance) -> bool:
    """Whether the rules refuse many of the moves, or of the roundings, of a search on the LP."""
    model = instance.model
    fitting = min(instance.max_pieces, instance.capacities.max() / instance.sizes.mean())
    few_lengths = instance.max_lengths < min(fitting, instance.n_items)
    limits_counts = model.caps_surplus or model.limits_supply or instance.min_run > 1
    return bool(limits_counts or model.limits_waste or few_lengths)


class Regroup(Strategy):
    """Fewer patterns by moves from one valid plan to the next, which suits tight rules."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._search: Regrouping | None = None
        self._seen: tuple[Entry, ...] = ()
        self._constrained = _hampers_the_lp(self.instance)
        self._share = 3.0 if is_tight(self.instance) else 0.7 if self._constrained else 0.35
        self._steps = 0

    def share(self) -> float:
        return self._share if self.board.archive.entries else 0.0

    def step(self, budget: Budget) -> None:
        archive = self.board.archive
        entries = archive.entries
        if self._search is None:
            self._search = Regrouping(self.instance, entries[-1].solution, self.seed())
        search = self._search
        for entry in entries:
            if not any(entry is seen for seen in self._seen):
                search.offer(entry.solution)
        self._seen = entries
        search.max_patterns = self._max_patterns()
        search.max_cost = self._max_cost()
        self._steps += 1
        part = budget.part(1.0, _STEP)
        changed = search.advance(part)
        budget.absorb(part)
        if changed:
            for level, solution in search.cheapest.items():
                if self.instance.cost(solution) < archive.cost_within(level):
                    archive.offer(solution)

    def _max_patterns(self) -> int | None:
        goal = self.board.goal
        wants_several_levels = goal.whole_frontier or goal.setup_cost
        return None if wants_several_levels and self.board.answers() else goal.max_patterns

    def _max_cost(self) -> int:
        """The most that a solution of use to the goal may cost."""
        board, answers = self.board, self.board.answers()
        if not answers:
            return NO_PLAN  # a plan within the limit may need far dearer stock
        if not self._constrained:  # the other strategies are better at trading cost for patterns
            return answers[-1].cost
        top = board.archive.entries[-1]
        if self._steps // _PHASE % 2 == 0 and top.n_patterns <= board.limit + _NEAR:
            return top.cost
        if board.goal.whole_frontier:
            return 4 * answers[0].cost
        return answers[0].cost + math.floor(2 * board.goal.setup_cost)
