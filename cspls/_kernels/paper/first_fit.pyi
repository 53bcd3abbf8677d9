from cspls._kernels.core.budget import Budget
from cspls._kernels.core.patterns import Patterns

def first_fit(patterns: Patterns, budget: Budget, all_slots: bool) -> bool: ...
