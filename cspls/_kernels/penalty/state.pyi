from cspls._kernels.core.patterns import Patterns
from cspls._numbers import Ints

class WalkState:
    n_constraints: int
    def __init__(self, patterns: Patterns, counts: Ints) -> None: ...
