"""The proof by patterns, as a strategy."""

from cspls._kernels.core.budget import Budget
from cspls._search.core.instance import Instance
from cspls._search.pattern_proof import tuning
from cspls._search.pattern_proof.refutation import (
    PatternList,
    PatternRefutation,
    fits_the_kernels,
    pattern_list,
)
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.prover import Prover, Refutation


class PatternProof(Prover):
    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self.max_level = tuning.MAX_LEVEL
        self._listed: PatternList | None = None

    @staticmethod
    def suits(instance: Instance) -> bool:
        return fits_the_kernels(instance)

    def refutation(self, level: int, target: int, budget: Budget) -> Refutation | None:
        if self._listed is None:
            most = min(tuning.MAX_PATTERNS, self.horizon / tuning.WORK_PER_PATTERN)
            self._listed = pattern_list(
                self.instance, max(tuning.LEAST_PATTERNS, int(most)), budget
            )
        if self._listed is None:
            self.max_level = 0
            return None
        budget.spend(60 + self._listed.patterns.size // 100)
        return PatternRefutation(self._listed, level, target)
