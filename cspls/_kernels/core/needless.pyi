from cspls._kernels.core.model import Model
from cspls._numbers import Ints

def drop_needless(model: Model, patterns: Ints, stocks: Ints, counts: Ints) -> bool: ...
