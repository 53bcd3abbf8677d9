"""What the parts of the least-cost search share: the best plan, the bound and the budget."""

import random
from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from cspls._kernels.core.budget import Budget
from cspls._kernels.least_cost.draft import Draft
from cspls._search.core.bounds import NO_PLAN, cannot_fill, material_bound
from cspls._search.core.instance import Instance, Solution

Cuts: TypeAlias = tuple[tuple[int, int], ...]
Run: TypeAlias = tuple[int, Cuts, int]
"""A stock, a pattern as sorted (item, copies), and a count."""

Steps: TypeAlias = Iterator[None]
"""A search that yields wherever it can be paused. The budget may be a new one afterwards."""


class Record:
    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self.rng = random.Random(seed)
        self.budget = Budget()
        self.bound = 0
        self.prove(material_bound(instance))
        self.cost = NO_PLAN
        self.runs: list[Run] = []
        self.relaxation: list[tuple[int, Cuts, float]] = []
        """The LP's solution, once there is one."""

    def prove(self, bound: int) -> None:
        self.bound = NO_PLAN if cannot_fill(self.instance, bound) else max(self.bound, bound)

    def offer(self, runs: list[Run]) -> None:
        """Keep a whole plan if it is cheaper, or as cheap with fewer patterns."""
        counts: dict[tuple[int, Cuts], int] = {}
        for stock, cuts, count in runs:
            counts[stock, cuts] = counts.get((stock, cuts), 0) + count
        costs = self.instance.costs.tolist()
        cost = sum(costs[stock] * count for stock, _, count in runs)
        if (cost, len(counts)) < (self.cost, len(self.runs)):
            self.cost = cost
            self.runs = [(stock, cuts, count) for (stock, cuts), count in counts.items()]

    def offer_draft(self, draft: Draft) -> None:
        if not draft.n_short and draft.cost < self.cost:
            self.offer(draft.to_runs())


def to_solution(instance: Instance, runs: list[Run]) -> Solution:
    patterns = np.zeros((len(runs), instance.n_items), dtype=np.int64)
    cells = [(row, item, copies) for row, run in enumerate(runs) for item, copies in run[1]]
    rows, items, copies = np.array(cells, dtype=np.int64).reshape(-1, 3).T
    patterns[rows, items] = copies
    stocks = np.array([stock for stock, _, _ in runs], dtype=np.int64)
    return Solution(patterns, stocks, np.array([count for _, _, count in runs], dtype=np.int64))


def to_runs(solution: Solution) -> list[Run]:
    cuts: list[list[tuple[int, int]]] = [[] for _ in range(solution.n_patterns)]
    rows, items = np.nonzero(solution.patterns)
    cells = zip(rows.tolist(), items.tolist(), solution.patterns[rows, items].tolist(), strict=True)
    for row, item, copies in cells:
        cuts[row].append((item, copies))
    runs = zip(solution.stocks.tolist(), map(tuple, cuts), solution.counts.tolist(), strict=True)
    return [run for run in runs if run[1] and run[2]]
