from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Model
from cspls._numbers import Floats, Ints

class Enumeration:
    def __init__(self, model: Model, patterns: Ints, stocks: Ints, prices: Floats) -> None: ...
    def run(
        self, max_patterns: int | None, below: int, bound: int, budget: Budget
    ) -> tuple[Ints, bool]: ...
