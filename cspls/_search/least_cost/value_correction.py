"""Sequential value correction (Belov and Scheithauer 2007).

A plan is built greedily, a pattern at a time. Items that ended up in wasteful patterns are worth
more in the next attempt, so they are placed earlier, while there is still a choice of partners.
"""

import numpy as np

from cspls._kernels.least_cost.draft import Draft
from cspls._kernels.least_cost.greedy import Greedy
from cspls._search.least_cost import tuning
from cspls._search.least_cost.incumbent import Incumbent, Steps


class ValueCorrection:
    def __init__(self, incumbent: Incumbent, draft: Draft) -> None:
        self._incumbent, self._draft = incumbent, draft
        instance = incumbent.instance
        self._shares = instance.sizes.astype(np.float64)
        # Free stock gets a token cost, so that its patterns still compete on yield.
        token = 1e-6 * max(1, instance.costs.max()) / instance.capacities.max()
        self._costs = instance.costs + token * (instance.capacities + 1)
        self._attempts = 0
        self.evaluations = 0
        """Spent here so far."""

    def attempt(self) -> Steps:
        """Complete the draft once, offer the solution, and put the draft back as it was."""
        incumbent, draft, rng = self._incumbent, self._draft, self._incumbent.rng
        n_items, n_runs = incumbent.instance.n_items, draft.n_runs
        costs = self._costs
        if self._attempts and len(costs) > 1:
            spread = rng.choice(tuning.COST_NOISE)
            costs = costs * np.array([1 + spread * rng.random() for _ in costs])
        values = self._shares**tuning.LARGE_FIRST
        steps = 100 + n_items * (1 if self._attempts == 0 else rng.choice(tuning.STEPS_PER_ITEM))
        # Each stock is searched in turn, so many stocks share the steps.
        steps = 100 + steps * 4 // (3 + len(costs))
        with_first = self._attempts % 2 == 0
        by_count = incumbent.instance.min_run > 1 and self._attempts % 5 != 0
        self._attempts += 1
        greedy = Greedy(draft, values, costs, steps, with_first, by_count)
        while True:
            before = incumbent.budget.evaluations
            ended = greedy.complete(incumbent.budget)
            incumbent.budget.spend(50)
            self.evaluations += incumbent.budget.evaluations - before
            if ended:
                break
            yield
        incumbent.offer_draft(draft)
        shares = draft.material_shares()
        uncut = np.minimum(2 * self._shares, 1e3 * incumbent.instance.capacities.max())
        self._shares += rng.uniform(*tuning.CORRECTION) * (
            np.where(shares, shares, uncut) - self._shares
        )
        draft.truncate(n_runs)
        yield
