"""A first plan for a large problem whose rules defeat greedy methods.

The items are dealt by size into parts that each resemble the whole and are small enough for the
LP. Planning them apart wastes about one stock piece for each part.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cspls._kernels.core.model import UNLIMITED
from cspls._search.core.forms import Record, Run, Steps
from cspls._search.core.one_run import instance_of

_PART_ITEMS = 60
_MAX_EVALUATIONS = 1_000_000  # for a part
_POLISH_EVALUATIONS = 20_000  # once it has a plan


def solve_in_parts(record: Record, search: Callable[[Record], Steps]) -> Steps:
    instance, runs = record.instance, list[Run]()
    n_parts = -(-instance.n_items // _PART_ITEMS)
    order, supply = np.argsort(instance.sizes), instance.available.copy()
    parts = list(range(n_parts))
    deal = np.array([part for _ in order[::n_parts] for part in record.rng.sample(parts, n_parts)])
    for index in parts:
        items = np.sort(order[deal[: len(order)] == index]).tolist()
        rest = replace(instance_of(instance, items), available=supply.copy())
        part = Record(rest, record.rng.getrandbits(32))
        yield from _run_within(record, part, search(part))
        if not part.runs:
            return
        for stock, cuts, count in part.runs:
            runs.append((stock, tuple((items[item], copies) for item, copies in cuts), count))
            supply[stock] -= count if supply[stock] < UNLIMITED else 0
    record.offer(runs)


def _run_within(record: Record, part: Record, steps: Steps) -> Steps:
    """Run a part's search on the budget of the whole."""
    left, ended = _MAX_EVALUATIONS, False
    while left > 0 and not ended and part.bound < part.cost:
        yield
        part.budget = record.budget.part(max_evaluations=left)
        had_plan = bool(part.runs)
        ended = next(steps, True) is True
        record.budget.absorb(part.budget)
        left -= part.budget.evaluations
        if part.runs and not had_plan:
            left = min(left, _POLISH_EVALUATIONS)
