"""From a solution of the integer instance to the checked plan that the user gets."""

from cspls._kernels.core.budget import Budget, now
from cspls._numbers import tidy
from cspls._plan import Plan, Stats
from cspls._problem import Problem
from cspls._run import Run
from cspls._search.core.forms import to_runs, to_solution
from cspls._search.core.instance import Solution


def to_plan(problem: Problem, solution: Solution, bound: int, stats: Stats) -> Plan:
    """``bound`` is proved for any number of patterns, and is in the instance's cost units."""
    return runs_to_plan(problem, to_runs(solution), bound, stats, for_any_patterns=True)


def runs_to_plan(
    problem: Problem, runs: list[Run], bound: int, stats: Stats, *, for_any_patterns: bool
) -> Plan:
    """Longest runs come first."""
    instance, costs = problem._instance, problem._instance.costs.tolist()
    optimal = sum(costs[stock] * count for stock, _, count in runs) <= bound
    plan = Plan._of_runs(problem, sorted(runs, key=lambda run: -run.count))
    return plan._claiming(bound * instance.cost_unit, optimal, stats, for_any_patterns)


def solution_of(initial: Plan, problem: Problem) -> Solution:
    return to_solution(problem._instance, runs_of(initial, problem))


def runs_of(initial: Plan, problem: Problem) -> list[Run]:
    """The plan that a user gave a search to start from. It may be another problem's."""
    if not isinstance(initial, Plan):
        raise TypeError(f"initial must be a Plan, not {type(initial).__name__}")
    if initial.problem != problem:
        try:
            initial = _carried_over(initial, problem)
        except ValueError as error:
            raise ValueError(f"initial is a plan for another problem; here, {error}") from None
    return list(initial._runs)


def _carried_over(plan: Plan, problem: Problem) -> Plan:
    """The same cuts as a plan for ``problem``."""
    columns = {length: column for column, length in enumerate(problem._exact_lengths)}
    runs: list[Run] = []
    for index, cuts, count in plan._runs:
        old = plan.problem.stocks[index]
        alike = [at for at, stock in enumerate(problem.stocks) if stock.length == old.length]
        if not alike:
            raise ValueError(f"there is no stock of {old.length}")
        copies = {plan.problem._exact_lengths[column]: copies for column, copies in cuts}
        if unordered := copies.keys() - columns.keys():
            raise ValueError(f"length {tidy(min(unordered))} is not ordered")
        stock = next((at for at in alike if problem.stocks[at].cost == old.cost), alike[0])
        runs.append(
            Run(stock, tuple(sorted((columns[key], n) for key, n in copies.items())), count)
        )
    return Plan._of_runs(problem, runs)


def stats_of(budget: Budget, started: float) -> Stats:
    return Stats(budget.lp_solves, budget.pivots, now() - started, budget.evaluations)
