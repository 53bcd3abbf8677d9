from cspls._kernels.core.budget import Budget
from cspls._kernels.core.patterns import Patterns
from cspls._numbers import Ints

class Combiner:
    def __init__(self, patterns: Patterns, counts: Ints, budget: Budget) -> None: ...
    def run(self) -> None: ...
