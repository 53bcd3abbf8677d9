from cspls import Problem
from cspls._kernels.core.budget import Budget
from cspls._search.least_cost.search import LeastCostSearch

CLASSES = list(range(1, 19))
COUNT = 5  # instances of each class


class ByClass:
    params = CLASSES
    param_names = ["class"]
    repeat = (3, 10, 0.5)  # the fewest and most samples in a round, and its seconds
    warmup_time = 0


def least_stock(problem: Problem) -> int:
    """The proved bound, which is the optimum on the standard instances."""
    search = LeastCostSearch(problem._instance)
    search.advance(Budget(max_evaluations=1_000_000))
    return search.bound
