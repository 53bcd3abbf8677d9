"""The pivot, the swap and PATGEN, each alone, on a local optimum of a standard instance."""

from benchmarks.paper.limits import at_mean_beta
from benchmarks.probes import repeat_patgen, repeat_pivot, repeat_swap
from cspls._kernels.core.budget import Budget
from cspls._kernels.lp.tableau import Tableau
from cspls._kernels.paper.patgen import PatternGenerator
from cspls._search.paper.descent import improve
from cspls._search.paper.starts import first_patterns


class Kernels:
    """Each method makes ``times`` calls, and leaves the tableau as it was."""

    def __init__(self, class_number: int) -> None:
        budget = Budget()
        instance, patterns = next(
            (problem._instance, patterns)
            for problem, limit in at_mean_beta(class_number, 10)
            for patterns in first_patterns(problem._instance, limit, budget)
        )
        self.tableau = Tableau(patterns, budget)
        improve(instance, self.tableau)
        self.generator = PatternGenerator(self.tableau)

    def pivot(self, times: int) -> int:
        """Returns the bytes that one pivot writes."""
        return repeat_pivot(self.tableau, times)

    def swap(self, times: int) -> None:
        repeat_swap(self.tableau, times)

    def patgen(self, times: int) -> int:
        """Returns how many calls gave a pattern."""
        return repeat_patgen(self.generator, times)
