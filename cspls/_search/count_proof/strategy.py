"""The proof by counts, as a strategy."""

from cspls._kernels.core.budget import Budget
from cspls._search.core.instance import Instance
from cspls._search.core.traits import grain
from cspls._search.count_proof import tuning
from cspls._search.count_proof.refutation import CountRefutation, fits_the_kernels
from cspls._search.portfolio.board import Board
from cspls._search.portfolio.prover import Prover, Refutation


class CountProof(Prover):
    def __init__(self, board: Board, seed: int) -> None:
        super().__init__(board, seed)
        self.max_level = tuning.MAX_LEVEL
        self.aptness = max(tuning.LEAST_APTNESS, grain(self.instance))

    @staticmethod
    def suits(instance: Instance) -> bool:
        return instance.n_items <= tuning.MAX_ITEMS

    def refutation(self, level: int, target: int, budget: Budget) -> Refutation | None:
        if not fits_the_kernels(self.instance, level):
            return None
        budget.spend(60)
        return CountRefutation(self.instance, level, target)
