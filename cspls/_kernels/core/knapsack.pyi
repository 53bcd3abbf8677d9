from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Model
from cspls._numbers import Floats, Ints

class Knapsack:
    def __init__(self, model: Model) -> None: ...
    def best(
        self, prices: Floats, limits: Ints, floor: float, budget: Budget
    ) -> list[tuple[list[tuple[int, int]], float]]: ...
