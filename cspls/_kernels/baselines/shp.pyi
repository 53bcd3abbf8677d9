from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import Rules
from cspls._numbers import Ints

class LexicographicSearch:
    def __init__(self, rules: Rules, budget: Budget) -> None: ...
    def first(
        self, order: Ints, remaining: Ints, runs: int, min_load: int, min_pieces: int
    ) -> Ints | None: ...
    def fullest(self, order: Ints, remaining: Ints) -> Ints: ...
