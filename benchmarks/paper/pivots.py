"""Pivots per LP, beside the paper's Table 1: python -m benchmarks.paper.pivots

An LP is a neighbour that differs from the incumbent and still holds every length. All the
figures are for one sequence of LPs, the one that ``local_search`` meets.
"""

import argparse
from collections.abc import Iterable
from typing import NamedTuple

from benchmarks.paper.cold_simplex import solve_cold
from benchmarks.paper.limits import at_mean_beta
from benchmarks.paper.published import TABLE_1
from benchmarks.paper.swaps import Descent, record
from benchmarks.probes import was_basic
from cspls import Problem
from cspls._kernels.lp.crisscross import solve_edited


class PivotCounts(NamedTuple):
    """Totals, so that they add up over instances."""

    lps: int = 0
    pivots: int = 0
    """Every pivot after the first LP: swaps and rebuilds against drift included."""
    swap_pivots: int = 0
    pivoted_lps: int = 0
    """The LPs that took a pivot; the duals or the old basis settled the others."""
    uncut_pivots: int = 0
    """With no cut-off, so that each LP is solved to the end. Swap pivots are included."""
    uncut_swap_pivots: int = 0
    cold_lps: int = 0
    cold_pivots: int = 0

    def per_lp(self) -> dict[str, float]:
        lps = max(1, self.lps)
        return {
            "cut-off, with swap": self.pivots / lps,
            "cut-off, without swap": (self.pivots - self.swap_pivots) / lps,
            "cut-off, LPs that pivot": self.pivots / max(1, self.pivoted_lps),
            "no cut-off, with swap": self.uncut_pivots / lps,
            "no cut-off, without swap": (self.uncut_pivots - self.uncut_swap_pivots) / lps,
            "cold": self.cold_pivots / max(1, self.cold_lps),
        }


def total(counts: Iterable[PivotCounts]) -> PivotCounts:
    return PivotCounts(*map(sum, zip(*counts, strict=True)))


def count_pivots(problem: Problem, max_patterns: int, cold_samples: int = 5) -> PivotCounts:
    """All zero if there is no plan. About ``cold_samples`` LPs a descent are solved from cold."""
    return total(_count(descent, cold_samples) for descent in record(problem, max_patterns))


def _count(descent: Descent, cold_samples: int) -> PivotCounts:
    tableau, swaps = descent.tableau(), descent.swaps
    first_pivots = tableau.budget.pivots
    stride = max(1, len(swaps) // cold_samples)
    cold, swap_pivots = [], 0
    for index, swap in enumerate(swaps):
        swap_pivots += was_basic(tableau, swap.slot)
        tableau.patterns.put(swap.slot, swap.pattern)
        solve_edited(tableau)
        if index % stride == stride // 2:
            cold.append(solve_cold(tableau.patterns.arrays()[0], descent.instance.demands).pivots)
        if swap.kept:
            tableau.keep()
        else:
            tableau.undo()
    return PivotCounts(
        lps=len(swaps),
        pivots=sum(swap.pivots for swap in swaps),
        swap_pivots=sum(swap.swap_pivots for swap in swaps),
        pivoted_lps=sum(swap.pivots > 0 for swap in swaps),
        uncut_pivots=tableau.budget.pivots - first_pivots,
        uncut_swap_pivots=swap_pivots,
        cold_lps=len(cold),
        cold_pivots=sum(cold),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="instances of each class")
    count = parser.parse_args().count
    headings = ["class", *PivotCounts().per_lp(), "paper", "paper, cold"]
    print("|", " | ".join(headings), "|\n" + "|---" * len(headings) + "|")
    for number, (cold, warm) in TABLE_1.items():
        counts = total(count_pivots(*job) for job in at_mean_beta(number, count))
        figures = [f"{figure:.2f}" for figure in (*counts.per_lp().values(), warm, cold)]
        print(f"| {number} |", " | ".join(figures), "|", flush=True)


if __name__ == "__main__":
    main()
