"""The benchmarks of the LP kernel count and compare what they say."""

import math

import numpy as np
import pytest

pytest.importorskip("benchmarks.probes")  # its error says how to build them

from benchmarks.paper.cold_simplex import solve_cold
from benchmarks.paper.limits import at_mean_beta
from benchmarks.paper.pivots import PivotCounts, count_pivots
from benchmarks.paper.swaps import record
from benchmarks.speed.kernels import Kernels
from benchmarks.speed.resolve import compare
from cspls import Problem, cutgen, local_search


def test_the_cold_simplex_agrees_with_the_kernel():
    for job in at_mean_beta(9, 8):
        for descent in record(*job):
            result = solve_cold(descent.first, descent.instance.demands)
            assert result.value == pytest.approx(descent.tableau().value)
            assert result.pivots > 0
    assert solve_cold(np.array([[1, 0]]), np.array([1, 1])).value == math.inf


def test_no_pivot_of_the_search_is_left_out_of_the_count():
    problem = cutgen.instances(10, 1)[0]
    counts, descents = count_pivots(problem, 19), record(problem, 19)
    stats = local_search(problem, 19).stats
    assert counts.pivots == stats.pivots - sum(d.tableau().budget.pivots for d in descents)
    assert counts.lps == stats.lp_solves - len(descents)
    assert counts.swap_pivots < counts.pivots < counts.uncut_pivots


def test_a_problem_with_no_plan_counts_nothing():
    assert count_pivots(Problem([6, 7], [1, 1], 10), 1) == PivotCounts()


def test_the_replay_gives_both_solvers_the_same_lps():
    assert compare(8, count=1, max_swaps=30)[0] == 60


def test_the_probes_leave_the_tableau_as_it_was():
    kernels = Kernels(8)
    counts = kernels.tableau.counts
    assert kernels.pivot(3) > 0
    kernels.swap(30)
    assert kernels.patgen(100) > 0
    np.testing.assert_array_equal(kernels.tableau.counts, counts)
