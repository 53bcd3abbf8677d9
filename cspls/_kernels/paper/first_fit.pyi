from cspls._kernels.budget import Budget
from cspls._kernels.patterns import Patterns

def first_fit(patterns: Patterns, budget: Budget, all_slots: bool) -> bool: ...
