"""The sequence of column swaps that a local search makes, recorded so that it can be replayed."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.paper.published import TABLE_2
from cspls import Problem, cutgen
from cspls._kernels.core.budget import Budget
from cspls._kernels.core.patterns import Patterns
from cspls._kernels.lp.crisscross import solve_afresh
from cspls._kernels.lp.tableau import Tableau
from cspls._numbers import Ints
from cspls._search.core.instance import Instance
from cspls._search.paper.descent import improve
from cspls._search.paper.starts import fallback_start, first_patterns, patterns_of


class Swap(NamedTuple):
    slot: int
    pattern: Ints
    kept: bool
    pivots: int
    """What the search itself spent on this neighbour, with its cut-offs."""
    swap_pivots: int


class Descent(NamedTuple):
    instance: Instance
    first: Ints
    swaps: list[Swap]

    def tableau(self) -> Tableau:
        """Solved, at the patterns that the descent began with."""
        patterns = Patterns(self.instance.rules, len(self.first))
        patterns.load(self.first, 0 * self.first[:, 0])
        tableau = Tableau(patterns, Budget())
        solve_afresh(tableau)
        tableau.keep()
        return tableau


def record(problem: Problem, max_patterns: int) -> list[Descent]:
    """The descents of ``local_search`` on a problem with one stock and no further rules."""
    instance, budget = problem._instance, Budget()
    starts = list(first_patterns(instance, max_patterns, budget))
    if not starts and (start := fallback_start(instance, max_patterns, budget)):
        starts = [patterns_of(instance, start, max_patterns, budget)]
    return [_record_descent(instance, patterns) for patterns in starts]


def _record_descent(instance: Instance, patterns: Patterns) -> Descent:
    descent = Descent(instance, patterns.arrays()[0], [])
    tableau = Tableau(patterns, Budget())
    # The first LP is solved from cold, and is no neighbour's.
    spent = (descent.tableau().budget.pivots, 0)

    def observe(slot: int, kept: bool) -> None:
        nonlocal spent
        before, spent = spent, (tableau.budget.pivots, tableau.swap_pivots)
        pattern = patterns.arrays()[0][slot].copy()
        descent.swaps.append(Swap(slot, pattern, kept, spent[0] - before[0], spent[1] - before[1]))

    improve(instance, tableau, observe)
    return descent


def at_mean_beta(number: int, count: int = 100, seed: int = 1994) -> Iterator[tuple[Problem, int]]:
    """A class's problems, with pattern limits spread evenly about the paper's mean β."""
    beta = min(TABLE_2[number].shp.patterns, TABLE_2[number].kombi.patterns)
    hundredths = round(100 * beta)
    for index, problem in enumerate(cutgen.instances(number, count, seed)):
        yield problem, hundredths * (index + 1) // 100 - hundredths * index // 100
