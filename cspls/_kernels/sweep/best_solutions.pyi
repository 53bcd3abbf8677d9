from collections.abc import Sequence

from cspls._kernels.core.model import Model
from cspls._numbers import Ints

class BestSolutions:
    def __init__(self, model: Model, ceilings: Sequence[float]) -> None: ...
    def solutions(self) -> list[tuple[Ints, Ints, Ints]]: ...
