"""Proving levels one at a time, with twice the work at each try."""

from collections import defaultdict

from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import NO_PLAN
from cspls._search.exact import tuning
from cspls._search.exact.enumeration import is_tiny, solve_exactly
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy


class Exact(Strategy):
    """Proofs for single levels: one pattern, and any level of a tiny problem."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._tiny: bool | None = None
        self._work: dict[int, int] = defaultdict(lambda: tuning.STEP)

    def _levels(self) -> list[int]:
        board = self.board
        if self._tiny is None:
            self._tiny = is_tiny(self.instance)
        if not self._tiny:
            return (
                [1]
                if board.can_improve(1) and self._work[1] < tuning.MAX_STEPS * tuning.STEP
                else []
            )
        # For one solution, settle its cost first: a proof at the limit holds at every level below.
        levels = [board.limit] if board.wants_more_patterns() else []
        return levels + board.open_levels()[::-1]

    def share(self) -> float:
        return 1.0 if self._levels() else 0.0

    def step(self, budget: Budget) -> None:
        board = self.board
        if not (levels := self._levels()):
            return
        level = min(levels, key=self._work.__getitem__)
        with budget.part(1.0, self._work[level]) as part:
            solution, bound = solve_exactly(
                self.instance,
                level if level < NO_PLAN else None,
                part,
                below=int(min(board.archive.cost_within(level), NO_PLAN)),
                bound=board.bound_within(level),
            )
        self._work[level] *= 2
        if solution:
            board.archive.offer(solution)
        if level == NO_PLAN:
            board.prove_everywhere(bound)
        else:
            board.prove(level, bound)
