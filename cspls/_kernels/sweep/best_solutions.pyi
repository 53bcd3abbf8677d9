from collections.abc import Sequence

from cspls._kernels.core.model import Rules
from cspls._numbers import Ints

class Records:
    def __init__(self, rules: Rules, ceilings: Sequence[float]) -> None: ...
    def solutions(self) -> list[tuple[Ints, Ints, Ints]]: ...
