"""The paper's local search, and the steps beyond it. See docs/method.md."""

from collections.abc import Callable, Iterator

from cspls._errors import InfeasibleError
from cspls._kernels.core.budget import Budget, now
from cspls._kernels.lp.crisscross import solve_afresh
from cspls._kernels.lp.rounding import Rounding
from cspls._kernels.lp.tableau import Status, Tableau
from cspls._kernels.paper.scan import Scan, TieBreak
from cspls._numbers import whole
from cspls._plan import Plan
from cspls._problem import Problem
from cspls._search.core.bounds import material_bound
from cspls._search.core.instance import Instance, Solution
from cspls._search.diagnosis import diagnose, require_possible
from cspls._search.paper.starts import fallback_start, first_patterns, patterns_of
from cspls._search.results import solution_of, stats_of, to_plan, without_needless_surplus
from cspls._search.surplus.search import least_surplus

_MAX_EVALUATIONS = 30_000_000  # only jobs with hundreds of lengths get this far
_MOVES_PER_ITEM = 20  # in one pass; huge numbers allow endless tiny gains
_MAX_ROUNDS = 20
_COARSEST_PARTS = 32
_SURPLUS_EVALUATIONS_PER_ITEM = 25


def local_search(problem: Problem, max_patterns: int, *, initial: Plan | None = None) -> Plan:
    """A plan with at most ``max_patterns`` patterns, by the LP-based local search of the paper.

    It is deterministic and stops at a local optimum; ``solve`` searches on from there.

    Args:
        problem: The job.
        max_patterns: The most patterns that the plan may have.
        initial: A plan to start from, valid for this problem. The result costs no more.

    Raises:
        InfeasibleError: No plan was found within the limit.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, not {type(problem).__name__}")
    max_patterns = whole(max_patterns, "max_patterns", 1)
    start = None if initial is None else solution_of(initial, problem)
    if start and start.n_patterns > max_patterns:
        raise ValueError(
            f"initial has {start.n_patterns} patterns, but max_patterns is {max_patterns}"
        )
    started, budget = now(), Budget(None, _MAX_EVALUATIONS)
    if start is None:
        require_possible(problem, max_patterns, budget)
    solution = descend(problem._instance, start, max_patterns, budget)
    if solution is None:
        raise _failure(problem, max_patterns)
    last_step = Budget(None, _SURPLUS_EVALUATIONS_PER_ITEM * max(40, problem._instance.n_items))
    solution = least_surplus(problem._instance, solution, last_step)
    budget.absorb(last_step)
    return to_plan(problem, solution, material_bound(problem._instance), stats_of(budget, started))


def descend(
    instance: Instance, start: Solution | None, max_patterns: int, budget: Budget
) -> Solution | None:
    """A local optimum, or the best plan when the budget ends; never worse than ``start``."""
    found: list[Solution | None] = []
    if start is None:
        for patterns in first_patterns(instance, max_patterns, budget):
            found.append(improve(instance, Tableau(patterns, budget)))
        if not (any(found) or budget.spend()):
            start = fallback_start(instance, max_patterns, budget)
    if start is not None:
        found = [start]
        if not budget.spend():
            patterns = patterns_of(instance, start, max_patterns, budget)
            found.append(improve(instance, Tableau(patterns, budget)))
    return min(
        (without_needless_surplus(instance, solution) for solution in found if solution),
        key=lambda best: (instance.cost(best), best.n_patterns, instance.surplus(best)),
        default=None,
    )


def improve(
    instance: Instance, tableau: Tableau, observer: Callable[[int, bool], object] | None = None
) -> Solution | None:
    """Descend from the tableau's patterns. None if they never round to a plan."""
    if solve_afresh(tableau) != Status.OPTIMAL:
        # Rounding makes up any shortage, so even an unfinished LP may give a plan.
        counts = Rounding(tableau).rounded()
        return None if counts is None else Solution(*tableau.patterns.arrays(), counts)
    scan = Scan(tableau, observer)
    max_moves = _MOVES_PER_ITEM * (instance.n_items + tableau.n_slots)
    for parts in _step_sizes(int(instance.max_copies.max())):
        scan.generator.set_steps(parts)
        for _ in range(_MAX_ROUNDS):
            cost_before = scan.cost
            for tie_break in (TieBreak.LESS_SURPLUS, TieBreak.LOWER_LP):
                for _ in range(max_moves):
                    if not scan.find(tie_break):
                        break
                    scan.accept()
            if scan.cost == cost_before or tableau.budget.spend():
                break
    if scan.cost == float("inf"):
        return None
    return Solution(*tableau.patterns.arrays(), scan.counts)


def _step_sizes(most_copies: int) -> Iterator[int]:
    """Ever finer divisions of a full pattern, down to single pieces."""
    parts = _COARSEST_PARTS
    while 4 * parts <= most_copies:
        yield parts
        parts *= 8
    yield most_copies + 1


def _failure(problem: Problem, max_patterns: int) -> InfeasibleError:
    error = diagnose(problem, max_patterns)
    if error.proved:
        return error
    # The general diagnosis asks for more time, which this search has no means to take.
    needed = error.patterns_needed
    return InfeasibleError(
        f"the local search found no plan to start from with max_patterns={max_patterns}: "
        + (f"allow {needed} patterns, " if needed else "")
        + "give it an initial plan, or use solve, which searches harder",
        patterns_needed=needed,
    )
