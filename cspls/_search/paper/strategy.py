"""The paper's descent, as a strategy."""

from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import NO_PLAN
from cspls._search.core.traits import exactness, is_large
from cspls._search.paper import tuning
from cspls._search.paper.descent import descend
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Scope, Strategy
from cspls._search.run_dive.attempt import tabulable


class LocalSearch(Strategy):
    """One run of the local search, so that the solution is never worse than its."""

    scope = Scope(most_items=tuning.MAX_ITEMS, waste=False)
    uses_seed = False

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._pending = board.goal.max_patterns is not None or not board.goal.whole_frontier

    def share(self) -> float:
        board = self.board
        if self._pending and board.goal.max_patterns:
            return 1.0 if is_large(self.instance) else tuning.FIRST_SHARE
        # With no limit it can help only where column generation has not reached its bound.
        return float(self._pending and board.archive.cost_within(NO_PLAN) > board.bound)

    def step(self, budget: Budget) -> None:
        self._pending = False
        limit, offer = self.board.goal.max_patterns, self.board.archive.offer
        # Where the board has an answer, the descent's fallback soon finds one too.
        others_suit = exactness(self.instance) < 0.5 or tabulable(self.instance) is not None
        fallback = tuning.FALLBACK_PART if others_suit and not self.board.answers() else 1.0
        with budget.part(tuning.LIMITED_PART if limit else tuning.UNLIMITED_PART) as part:
            level = limit or self.instance.n_items
            solution = descend(self.instance, None, level, part, offer, fallback)
        if solution:
            offer(solution)
