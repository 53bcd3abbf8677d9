"""Proofs under a pattern limit: for tiny problems, and for one pattern at any size."""

import math
from typing import NamedTuple

import numpy as np

from cspls._kernels.core.budget import Budget
from cspls._kernels.core.model import UNLIMITED
from cspls._kernels.exact.enumeration import Enumeration
from cspls._numbers import Floats, Ints
from cspls._search.core.bounds import NO_PLAN, usable_supply, useful_copies
from cspls._search.core.forms import to_solution
from cspls._search.core.instance import Instance, Solution
from cspls._search.core.one_run import Undecided, shortest_run
from cspls._search.exact import tuning


class Proof(NamedTuple):
    solution: Solution | None
    bound: int
    """No solution within the pattern limit costs less. ``NO_PLAN`` proves that there is none."""


def is_tiny(instance: Instance) -> bool:
    """Whether ``solve_exactly`` takes the instance. Most such take it a few ms."""
    return _all_patterns(instance) is not None


def solve_exactly(
    instance: Instance,
    max_patterns: int | None,
    budget: Budget,
    *,
    below: int = NO_PLAN,
    bound: int = 0,
) -> Proof:
    """The cheapest solution that costs less than ``below``, given a ``bound`` already proved.

    If the budget ends first, or the instance is not tiny, the bound comes back as it was.
    """
    if max_patterns == 1:
        solution, least = one_pattern(instance, budget)
        return Proof(
            solution if solution and instance.cost(solution) < below else None, max(least, bound)
        )
    if bound >= below or (listed := _all_patterns(instance)) is None:
        return Proof(None, bound)
    patterns, stocks = listed
    # The longest item has the fewest patterns, and the fullest ones lead to good solutions soonest.
    order = np.argsort(-instance.sizes)
    ranks = np.argsort(instance.costs[stocks] / (patterns @ instance.sizes), kind="stable")
    patterns, stocks = patterns[ranks], stocks[ranks]
    reordered = instance.only(order)
    columns = np.ascontiguousarray(patterns[:, order])
    search = Enumeration(reordered.model, columns, stocks, _prices(reordered, columns, stocks))
    path, complete = search.run(max_patterns, min(below, UNLIMITED), bound, budget)
    budget.spend(300)
    if not len(path):
        return Proof(None, below if complete else bound)
    solution = Solution(patterns[path[:, 0]], stocks[path[:, 0]], path[:, 1]).compacted()
    return Proof(solution, instance.cost(solution) if complete else bound)


def one_pattern(instance: Instance, budget: Budget) -> Proof:
    """The cheapest solution with a single pattern."""
    best, bound, best_cost = None, NO_PLAN, NO_PLAN
    if instance.n_items > instance.model.max_kinds:
        return Proof(None, NO_PLAN)
    items = list(range(instance.n_items))
    for stock, cost in enumerate(instance.costs.tolist()):
        try:
            run = shortest_run(instance, items, stock, budget)
        except Undecided as undecided:
            bound = min(bound, cost * undecided.least_count)
            continue
        if run and cost * run.count < best_cost:
            best, best_cost = run, cost * run.count
    return Proof(to_solution(instance, [best]) if best else None, min(bound, best_cost))


def _all_patterns(instance: Instance) -> tuple[Ints, Ints] | None:
    """The patterns that a best solution may need, and their stocks; None if there are too many."""
    demands = instance.demands.tolist()
    if (
        sum(demands) > tuning.MAX_PIECES
        or math.prod(demand + 1 for demand in demands) > tuning.MAX_STATES
    ):
        return None
    if sum(demands) * max(instance.min_run, *demands) * max(1, int(instance.costs.max())) >= 2**53:
        return None
    limits, sizes = useful_copies(instance), instance.sizes
    patterns = np.zeros((1, instance.n_items), dtype=np.int64)
    for item, limit in enumerate(limits.tolist()):
        room = np.minimum((instance.capacities.max() - patterns @ sizes) // sizes[item], limit)
        room = np.minimum(room, instance.max_pieces - patterns.sum(axis=1))
        room[(patterns > 0).sum(axis=1) >= instance.max_lengths] = 0
        if room.sum(dtype=np.float64) + len(room) > tuning.MAX_PATTERNS:
            return None
        choices = (room + 1).astype(np.intp, copy=False)
        patterns = np.repeat(patterns, choices, axis=0)
        starts = np.cumsum(choices) - choices
        patterns[:, item] = np.arange(len(patterns)) - np.repeat(starts, choices)
    patterns = patterns[1:]
    if len(patterns) * len(instance.capacities) > 4 * tuning.MAX_PATTERNS:
        return None

    # A pattern is not needed if one more piece, of an item with no surplus cap, would fit.
    may_grow = (patterns < limits) & (instance.max_made == UNLIMITED)
    may_grow &= patterns.sum(axis=1, keepdims=True) < instance.max_pieces
    may_grow &= (patterns > 0) | ((patterns > 0).sum(axis=1, keepdims=True) < instance.max_lengths)
    least_growth = np.where(may_grow, sizes, UNLIMITED).min(axis=1, keepdims=True)
    loads = (patterns @ sizes)[:, None]
    needed = (instance.min_loads <= loads) & (loads <= instance.capacities)
    needed &= (loads + least_growth > instance.capacities) & (usable_supply(instance) > 0)
    rows, stocks = np.nonzero(needed)
    return patterns[rows], stocks.astype(np.int64)


def _prices(instance: Instance, patterns: Ints, stocks: Ints) -> Floats:
    """A few sets of prices, each scaled until no pattern is worth more than its stock costs."""
    sizes, capacity = instance.sizes, instance.capacities.max()
    by_count = [np.maximum(0, ((k + 1) * sizes - 1) // capacity) for k in (1, 2, 3, 4)]
    prices = np.array([sizes, np.ones(len(sizes)), *by_count], dtype=np.float64)
    worth = prices @ patterns.T
    rates = np.divide(instance.costs[stocks], worth, np.full_like(worth, np.inf), where=worth > 0)
    scales = rates.min(axis=1, initial=np.inf, keepdims=True)
    scaled: Floats = prices * np.where(np.isfinite(scales), scales * (1 - 1e-13), 0.0)
    return scaled
