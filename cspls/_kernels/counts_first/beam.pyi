from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Rules
from cspls._numbers import Ints

class Fitter:
    def __init__(
        self,
        rules: Rules,
        demands: Ints,
        counts: Ints,
        stocks: Ints,
        min_count: int,
        width: int,
        budget: Budget,
        seed: int,
    ) -> None: ...
    def attempt(
        self, max_cost: float, sweeps: int, hot: float, cold: float
    ) -> tuple[Ints, Ints, Ints] | None: ...
