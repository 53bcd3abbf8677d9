"""Proofs for small jobs: the whole instance as one remainder, a level at a time."""

from collections import defaultdict

from cspls._kernels.core.budget import Budget
from cspls._search.core.bounds import NO_PLAN
from cspls._search.core.instance import Instance
from cspls._search.objectives import tuning
from cspls._search.objectives.remainder import Remainder, cheaper_than
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.strategy import Strategy


class Exhaustion(Strategy):
    """Each try at a level starts anew, with twice the work."""

    uses_seed = False

    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        ties = board.archive.ties
        assert ties is not None
        self._whole = Remainder(self.instance, ties, ties.ordered, range(self.instance.n_items))
        self._work: dict[int, int] = defaultdict(lambda: tuning.STEP)
        self._done: set[int] = set()
        self._is_too_large = False

    @staticmethod
    def suits(instance: Instance) -> bool:
        return instance.n_items <= tuning.MAX_ITEMS

    def _levels(self) -> list[int]:
        board = self.board
        levels = [board.limit]
        if board.goal.weighs_patterns:
            levels += [answer.n_patterns for answer in board.answers()] + board.open_levels()
        elif board.answers():
            levels += board.open_levels()[:1]
        return [level for level in levels if level not in self._done]

    def share(self) -> float:
        if self._is_too_large or not (levels := self._levels()):
            return 0.0
        work = min(self._work[level] for level in levels)
        return 2.0 if work < tuning.EARLY_WORK else tuning.LATE_SHARE * (work < tuning.MAX_WORK)

    def step(self, budget: Budget) -> None:
        board, archive = self.board, self.board.archive
        if not (levels := self._levels()):
            return
        level = min(levels, key=self._work.__getitem__)
        below = entry.rank if (entry := archive.within(level)) else cheaper_than(NO_PLAN)
        with budget.part(1.0, self._work[level]) as part:
            outcome = self._whole.best(
                below,
                level if level < NO_PLAN else None,
                part,
                prices=board.prices,
                max_patterns=tuning.MAX_PATTERNS,
            )
        self._work[level] *= 2
        if outcome is None:
            self._is_too_large = True
            return
        if outcome.runs:
            archive.offer_runs(outcome.runs)
        if not outcome.is_proved:
            return
        self._done.add(level)
        best = archive.within(level)
        board.prove(level, best.cost if best else NO_PLAN)
        if best and archive.ties and not archive.ties.rack:  # so the patterns are fewest too
            board.prove(best.n_patterns - 1, best.cost + 1)
        several = board.goal.weighs_patterns
        if not self._levels() or (level == board.limit and not several):
            board.is_exhausted = True
