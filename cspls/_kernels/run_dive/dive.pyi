from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Model

class Dive:
    found: bool
    root: object
    def __init__(
        self,
        model: Model,
        max_cost: float,
        max_runs: int,
        margin: float,
        long_first: float,
        effort: int,
        seed: int,
        root: object = None,
    ) -> None: ...
    def advance(self, budget: Budget) -> bool: ...
    def runs(self) -> list[tuple[int, tuple[tuple[int, int], ...], int]]: ...
