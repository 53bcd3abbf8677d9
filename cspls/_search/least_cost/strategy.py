"""The strategies that prove bounds as well as find plans."""

from collections import defaultdict

from cspls._kernels.core.budget import Budget
from cspls._search.bin_packing.packing import fewest_runs
from cspls._search.core.bounds import NO_PLAN
from cspls._search.core.sparse import is_large
from cspls._search.exact.enumeration import is_tiny, solve_exactly
from cspls._search.least_cost.search import LeastCost
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy

_STEP = 5_000  # evaluations


class Cheapest(Strategy):
    """The top of the frontier: the least cost with any number of patterns."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._search = LeastCost(self.instance, seed)
        self._posted: object = None
        self._steps = 0

    def share(self) -> float:
        entries = self.board.archive.entries
        if self._search.done or (entries and entries[-1].cost <= self.board.bound):
            return 0.0
        if is_large(self.instance) and self._is_good_enough():
            return 0.1
        # The other strategies start from this plan, so it leads at first whatever the goal.
        if self._steps < 2 + self.instance.n_items // 4 or not entries:
            return 20.0
        if self.board.goal.whole_frontier or self.board.goal.setup_cost:
            return 0.3
        return 5.0 if entries[-1].n_patterns < self.board.limit else 0.1

    def _is_good_enough(self) -> bool:
        """Whether most of the answers' gap to the bound comes from their fewer patterns."""
        board, entries = self.board, self.board.archive.entries
        if not entries:
            return False
        level = board.limit
        if board.goal.whole_frontier or board.goal.setup_cost:
            level = min(level, (entries[0].n_patterns + 3 * entries[-1].n_patterns) // 4)
        answer = board.archive.cost_within(level)
        return answer - board.bound > 5 * (entries[-1].cost - board.bound)

    def step(self, budget: Budget) -> None:
        search, board = self._search, self.board
        if board.archive.entries and (top := board.archive.entries[-1]).cost < search.cost:
            search.offer_runs(top.runs)
        part = budget.part(1.0, _STEP)
        search.advance(part)
        budget.absorb(part)
        self._steps += 1
        board.bound = max(board.bound, search.bound)
        if (runs := search.runs) and runs is not self._posted:
            self._posted = runs
            board.archive.offer_runs(runs)


class Fewest(Strategy):
    """The bottom of the frontier: a bin packing. Each step starts anew with twice the work."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._work = _STEP
        self._settled = False

    def share(self) -> float:
        board = self.board
        if self._settled or board.archive.within(board.lowest_level):
            return 0.0
        if self._work == _STEP:
            return 20.0
        if not board.answers():
            return 1.0
        return 0.1 if board.goal.whole_frontier else 0.01

    def step(self, budget: Budget) -> None:
        part = budget.part(1.0, self._work)
        runs, bound = fewest_runs(self.instance, part)
        self._settled = not part.spend()
        budget.absorb(part)
        self._work *= 2
        self.board.prove(bound - 1, NO_PLAN)
        if runs:
            self.board.archive.offer_runs(runs)


class Exhaustive(Strategy):
    """Proofs for single levels: one pattern, and any level of a tiny problem."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._tiny: bool | None = None
        self._work: dict[int, int] = defaultdict(lambda: _STEP)

    def _levels(self) -> list[int]:
        board = self.board
        if self._tiny is None:
            self._tiny = is_tiny(self.instance)
        if not self._tiny:
            return [1] if board.can_improve(1) and self._work[1] < 100 * _STEP else []
        # For one plan, settle its cost first: a proof at the limit holds at every level below.
        levels = [board.limit] if board.wants_more_patterns() else []
        return levels + board.open_levels()[::-1]

    def share(self) -> float:
        return 1.0 if self._levels() else 0.0

    def step(self, budget: Budget) -> None:
        board = self.board
        if not (levels := self._levels()):
            return
        level = min(levels, key=self._work.__getitem__)
        part = budget.part(1.0, self._work[level])
        solution, bound = solve_exactly(
            self.instance,
            level if level < NO_PLAN else None,
            part,
            below=int(min(board.archive.cost_within(level), NO_PLAN)),
            bound=board.bound_within(level),
        )
        budget.absorb(part)
        self._work[level] *= 2
        if solution:
            board.archive.offer(solution)
        if level == NO_PLAN:
            board.bound = max(board.bound, bound)
        else:
            board.prove(level, bound)
