"""Least waste, shortfall, fillers and kept offcuts, against brute force."""

import contextlib
import itertools
import random

import pytest

import cspls
from brute_force import allowed_patterns, tiny_problem


def least(problem, objective, max_patterns):
    """Over every set of so many runs; None if there is no plan."""
    demands = problem.demands.tolist()
    most = [n + cap for n, cap in zip(demands, problem.max_surplus, strict=True)]
    runs = [
        (stock, copies, count)
        for stock, copies in allowed_patterns(problem)
        for count in range(1, max(most) + 1)
        if all(n * count <= top for n, top in zip(copies, most, strict=True))
    ]
    values = []
    for size in range(1, max_patterns + 1):
        for chosen in itertools.combinations(runs, size):
            stocks, patterns, counts = zip(*chosen, strict=True)
            with contextlib.suppress(ValueError):
                values.append(getattr(cspls.Plan(problem, patterns, counts, stocks), objective))
    return min(values, default=None)


@pytest.mark.parametrize("objective", ["cost", "waste"])
@pytest.mark.parametrize("seed", range(30))
def test_the_optimum_and_its_bound(seed, objective):
    rng = random.Random(seed)
    problem = tiny_problem(seed, max_items=2, max_demand=3, multiples=True)
    problem = problem.replace(
        max_surplus=rng.randint(0, 1),
        max_shortfall=[0, rng.randint(0, 2)],
        fillers=rng.choice([None, {2.5: 2}]),
        keep_offcuts=rng.choice([None, 3]),
    )
    options = {"objective": objective, "max_evaluations": 30_000}
    if (best := least(problem, objective, 2)) is None:
        with pytest.raises(cspls.InfeasibleError):
            cspls.solve(problem, 2, **options)
        return
    for plan in (
        cspls.solve(problem, 2, **options),
        cspls.frontier(problem, max_patterns=2, **options)[-1],
    ):
        assert plan.lower_bound <= getattr(plan, objective) == best


def test_one_long_offcut_is_better_than_two():
    plan = cspls.solve(cspls.Problem([1700], [4], 6000, keep_offcuts=500))
    assert plan.offcuts == (4300, 900)
