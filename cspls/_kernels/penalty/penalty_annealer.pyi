from cspls._kernels.core.budget import Budget
from cspls._kernels.penalty.shortage import Shortage
from cspls._kernels.sweep.best_solutions import BestSolutions
from cspls._numbers import Floats

class PenaltyAnnealer:
    def __init__(
        self, state: Shortage, prices: Floats, markups: Floats, found: BestSolutions, seed: int
    ) -> None: ...
    def anneal(
        self, evaluations: int, hot: float, cold: float, goal: float, budget: Budget
    ) -> None: ...
