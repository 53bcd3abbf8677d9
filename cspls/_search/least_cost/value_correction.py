"""Sequential value correction (Belov and Scheithauer 2007).

A plan is built greedily, a pattern at a time. Items that ended up in wasteful patterns are worth
more in the next attempt, so they are placed earlier, while there is still a choice of partners.
"""

import numpy as np

from cspls._kernels.least_cost.draft import Draft
from cspls._kernels.least_cost.greedy import Greedy
from cspls._search.core.forms import Record, Steps

_LARGE_FIRST = 1.02  # the power of its size that an item is worth


class Sequential:
    def __init__(self, record: Record, draft: Draft) -> None:
        self._record, self._draft = record, draft
        instance = record.instance
        self._shares = instance.sizes.astype(np.float64)
        # Free stock gets a token cost, so that its patterns still compete on yield.
        token = 1e-6 * max(1, instance.costs.max()) / instance.capacities.max()
        self._costs = instance.costs + token * (instance.capacities + 1)
        self._attempts = 0
        self.evaluations = 0
        """Spent here so far."""

    def attempt(self) -> Steps:
        """Complete the draft once, offer the plan, and put the draft back as it was."""
        record, draft, rng = self._record, self._draft, self._record.rng
        n_items, n_runs = record.instance.n_items, draft.n_runs
        costs = self._costs
        if self._attempts and len(costs) > 1:
            spread = rng.choice((0.0, 0.03, 0.3, 3.0))
            costs = costs * np.array([1 + spread * rng.random() for _ in costs])
        values = self._shares**_LARGE_FIRST
        steps = 100 + n_items * (1 if self._attempts == 0 else rng.choice((2, 8, 30)))
        steps = 100 + steps * 4 // (3 + len(costs))
        with_first = self._attempts % 2 == 0
        by_count = record.instance.min_run > 1 and self._attempts % 5 != 0
        self._attempts += 1
        greedy = Greedy(draft, values, costs, steps, with_first, by_count)
        while True:
            before = record.budget.evaluations
            ended = greedy.complete(record.budget)
            record.budget.spend(50)
            self.evaluations += record.budget.evaluations - before
            if ended:
                break
            yield
        record.offer_draft(draft)
        shares = draft.material_shares()
        uncut = np.minimum(2 * self._shares, 1e3 * record.instance.capacities.max())
        self._shares += rng.uniform(0.05, 0.5) * (np.where(shares, shares, uncut) - self._shares)
        draft.truncate(n_runs)
        yield
