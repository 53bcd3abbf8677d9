"""The bottom of the frontier."""

from cspls._kernels.core.budget import Budget
from cspls._search.bin_packing import tuning
from cspls._search.bin_packing.packing import fewest_runs
from cspls._search.core.bounds import NO_PLAN
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy


class BinPacking(Strategy):
    """Packs one piece of each item. Each step starts anew with twice the work."""

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self._work = tuning.STEP
        self._settled = False

    def share(self) -> float:
        board = self.board
        if self._settled or board.archive.within(board.lowest_level):
            return 0.0
        if self._work == tuning.STEP:
            return tuning.FIRST_SHARE
        if not board.answers():
            return 1.0
        return tuning.FRONTIER_SHARE if board.goal.whole_frontier else tuning.IDLE_SHARE

    def step(self, budget: Budget) -> None:
        with budget.part(1.0, self._work) as part:
            runs, bound = fewest_runs(self.instance, part)
            self._settled = not part.spend()
        self._work *= 2
        self.board.prove(bound - 1, NO_PLAN)
        if runs:
            self.board.archive.offer_runs(runs)
