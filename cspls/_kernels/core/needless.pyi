from cspls._kernels.core.model import Rules
from cspls._numbers import Ints

def drop_needless(rules: Rules, patterns: Ints, stocks: Ints, counts: Ints) -> bool: ...
