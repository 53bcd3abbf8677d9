"""``local_search``, the method of Umetani, Yagiura and Ibaraki on its own."""

from cspls._errors import InfeasibleError
from cspls._kernels.core.budget import Budget, now
from cspls._numbers import whole
from cspls._plan import Plan
from cspls._problem import Problem
from cspls._search.core.bounds import material_bound
from cspls._search.diagnosis import diagnose, require_possible
from cspls._search.paper import tuning
from cspls._search.paper.descent import descend
from cspls._search.results import solution_of, stats_of, to_plan
from cspls._search.surplus.search import least_surplus


def local_search(problem: Problem, max_patterns: int, *, initial: Plan | None = None) -> Plan:
    """A plan with at most ``max_patterns`` patterns, by the LP-based local search of the paper.

    It is deterministic and stops at a local optimum; ``solve`` searches on from there.

    Args:
        problem: The job.
        max_patterns: The most patterns that the plan may have.
        initial: A plan to start from, valid for this problem. The result costs no more.

    Raises:
        InfeasibleError: No plan was found within the limit.

    Example:
        >>> problem = cspls.Problem([2400, 1800], [4, 4], stock=6000)
        >>> cspls.local_search(problem, max_patterns=2).stock_used
        3
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, not {type(problem).__name__}")
    max_patterns = whole(max_patterns, "max_patterns", 1)
    start = None if initial is None else solution_of(initial, problem)
    if start and start.n_patterns > max_patterns:
        raise ValueError(
            f"initial has {start.n_patterns} patterns, but max_patterns is {max_patterns}"
        )
    started, budget = now(), Budget(None, tuning.MAX_EVALUATIONS)
    if start is None:
        require_possible(problem, max_patterns, budget)
    solution = descend(problem._instance, start, max_patterns, budget)
    if solution is None:
        raise _failure(problem, max_patterns)
    last_step = Budget(
        None, tuning.SURPLUS_EVALUATIONS_PER_ITEM * max(40, problem._instance.n_items)
    )
    solution = least_surplus(problem._instance, solution, last_step)
    budget.absorb(last_step)
    return to_plan(problem, solution, material_bound(problem._instance), stats_of(budget, started))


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
