from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Model

class Dive:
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
    @property
    def found(self) -> bool: ...
    def advance(self, budget: Budget) -> bool: ...
    def runs(self) -> list[tuple[int, tuple[tuple[int, int], ...], int]]: ...
