"""Annealing on the number of patterns, through valid plans only. See docs/internals/regroup.md."""

cimport cython
from libc.math cimport INFINITY

from cspls._kernels.regroup.batch cimport Batch
from cspls._kernels.core.budget cimport Budget
from cspls._kernels.regroup.rebuild cimport rebuild_greedily
from cspls._kernels.regroup.recut cimport recut
from cspls._kernels.core.rng cimport random_below, random_exponential, random_unit
from cspls._kernels.core.model cimport Model
from cspls._kernels.regroup.runs cimport RunSlot, Runs, put
from cspls._kernels.core.types cimport i64, u64

import numpy as np

include "tuning.pxi"

cdef i64 POLL_INTERVAL = 100_000  # work, of which 1,000 make an evaluation


cpdef enum Event:
    BUDGET_SPENT = 0
    NEW_RECORD = 1
    CYCLE_OVER = 2


@cython.final
cdef class RunAnnealer:
    cdef readonly Runs runs
    cdef Batch batch
    cdef Model model
    cdef double[::1] least_costs  # seen with each number of patterns, or fewer
    cdef i64[::1] difference  # for each item; zero outside `absorb`
    cdef double absorbing, recutting, rebuilding  # work on each move, over its share
    cdef i64 cycle_start, cycle_end, next_poll  # in work
    cdef i64 charged  # evaluations
    cdef int target
    cdef double rebuild_share, related_share
    cdef int max_recut, count_tries

    def __init__(
        self, Model model not None, int most_runs, u64 seed, i64 min_run=1, bint is_narrow=False
    ):
        """No solution in `runs` may have more than `most_runs` runs. Load one before `run`.

        min_run: a lower count is a flaw, and a solution with a flaw is no news.
        is_narrow: mostly re-cut only two or three runs at a time.
        """
        self.model = model
        self.runs = Runs(model, most_runs, min_run)
        self.batch = Batch(self.runs, seed)
        self.batch.exact_share = 0.0 if is_narrow else EXACT_SHARE
        self.least_costs = np.full(self.runs.n_slots, INFINITY)
        self.difference = np.zeros(model.n_items, np.int64)
        self.rebuild_share = NARROW_REBUILD_SHARE if is_narrow else REBUILD_SHARE
        self.related_share = NARROW_RELATED_SHARE if is_narrow else RELATED_SHARE
        self.max_recut = NARROW_MAX_RECUT if is_narrow else MAX_RECUT
        self.count_tries = NARROW_COUNT_TRIES if is_narrow else COUNT_TRIES

    def note(self, int n_patterns, double cost):
        """Plans with as many patterns and as much cost are no longer news."""
        cdef int n
        for n in range(n_patterns, self.runs.n_slots):
            self.least_costs[n] = min(self.least_costs[n], cost)

    def begin_cycle(self, i64 evaluations, double cost_weight, int target=0):
        """Reheat.

        evaluations: the length of the cycle.
        cost_weight: the energy of a unit of cost, where a pattern has about 1.
        target: if not 0, the weight adapts to hold this many patterns.
        """
        self.cycle_start = self.batch.work
        self.cycle_end = self.cycle_start + 1000 * evaluations
        self.runs.cost_weight, self.target = cost_weight, target

    def run(self, Budget budget not None):
        """Walk until the next event."""
        cdef Event event = BUDGET_SPENT
        cdef i64 evaluations
        with nogil:
            while True:
                if self.runs.cost < self.least_costs[self.runs.n_runs] and not self.runs.n_flawed:
                    event = NEW_RECORD
                    break
                if self.batch.work >= self.next_poll:
                    evaluations = self.batch.work // 1000 - self.charged
                    self.charged += evaluations
                    if budget.charge(evaluations):
                        break
                    self.next_poll = self.batch.work + POLL_INTERVAL
                    self.adapt_weight()
                if self.batch.work >= self.cycle_end:
                    event = CYCLE_OVER
                    break
                self.step()
        return event

    cdef void adapt_weight(self) noexcept nogil:
        cdef double per_piece = self.runs.cost_weight * self.model.max_cost
        if self.runs.n_runs <= self.target and per_piece < 10:
            self.runs.cost_weight *= WEIGHT_STEP
        elif self.runs.n_runs > self.target > 0 and self.runs.cost_weight * self.runs.cost > 1:
            self.runs.cost_weight /= WEIGHT_STEP

    cdef void step(self) noexcept nogil:
        cdef i64 before = self.batch.work
        cdef double left = <double>(self.cycle_end - before) / (self.cycle_end - self.cycle_start)
        cdef double heat = COLD + (HOT - COLD) * left
        cdef double threshold = heat * random_exponential(&self.batch.rng)
        self.batch.work += 40
        if self.absorbing < min(self.recutting, self.rebuilding):
            self.absorb(threshold)
            self.absorbing += (self.batch.work - before) / ABSORB_SHARE
        elif self.recutting < self.rebuilding:
            self.pick_related(
                2 if random_below(&self.batch.rng, 10) == 0
                else 3 + random_below(&self.batch.rng, self.max_recut - 2)
            )
            self.batch.gather()
            recut(self.batch, self.count_tries, threshold)
            self.recutting += (self.batch.work - before) / (1 - ABSORB_SHARE - self.rebuild_share)
        else:
            if random_below(&self.batch.rng, 3) == 0:
                self.pick_related(3 + random_below(&self.batch.rng, 10))
            else:
                self.pick_many()
            self.batch.gather()
            rebuild_greedily(self.batch, threshold)
            self.rebuilding += (self.batch.work - before) / self.rebuild_share

    cdef inline int any_run(self) noexcept nogil:
        return self.runs.order[random_below(&self.batch.rng, self.runs.n_runs)]

    cdef int any_neighbour(self, int slot) noexcept nogil:
        """A run that shares an item with this one; it may be this one."""
        cdef int entry = random_below(&self.batch.rng, self.runs.slots[slot].kinds)
        cdef int item = self.runs.items[slot * self.runs.width + entry]
        cdef int steps = random_below(&self.batch.rng, self.runs.n_holders[item])
        entry = self.runs.first[item]
        for _ in range(steps):
            entry = self.runs.following[entry]
        self.batch.work += 25 + 2 * steps
        return entry // self.runs.width

    cdef void pick_related(self, int size) noexcept nogil:
        cdef int k, slot
        self.batch.members[0] = self.any_run()
        self.batch.n_members = 1
        for _ in range(4 * size):
            if self.batch.n_members == min(size, self.runs.n_runs):
                break
            slot = self.batch.members[random_below(&self.batch.rng, self.batch.n_members)]
            if random_unit(&self.batch.rng) < self.related_share:
                slot = self.any_neighbour(slot)
            else:
                slot = self.any_run()
            for k in range(self.batch.n_members):
                if self.batch.members[k] == slot:
                    break
            else:
                self.batch.members[self.batch.n_members] = slot
                self.batch.n_members += 1

    cdef void pick_many(self) noexcept nogil:
        """The short runs, or a random share of all."""
        cdef int k, slot, n_runs = self.runs.n_runs, start = random_below(&self.batch.rng, n_runs)
        cdef i64 count, short = self.runs.slots[self.runs.order[start]].count
        cdef double share = 1.0 / n_runs
        if random_below(&self.batch.rng, 2):
            short, share = 0, random_unit(&self.batch.rng)
        self.batch.n_members = 0
        for k in range(n_runs):
            slot = self.runs.order[(start + k) % n_runs]
            self.batch.work += 12
            count = self.runs.slots[slot].count
            if k == 0 or count <= short or random_unit(&self.batch.rng) < share:
                self.batch.members[self.batch.n_members] = slot
                self.batch.n_members += 1
                if self.batch.n_members == MAX_REBUILT:
                    break

    cdef void absorb(self, double threshold) noexcept nogil:
        """Turn a run's pattern into that of a neighbour; a third run makes up the difference."""
        cdef int source = self.any_run(), target = self.any_neighbour(source)
        cdef int entry, helper, missing = -1, lacking = 0, width = self.runs.width
        cdef i64 load
        cdef RunSlot* slots = self.runs.slots
        if source == target or slots[source].stock != slots[target].stock:
            return
        self.add_difference(source, 1)
        self.add_difference(target, -1)
        for entry in range(target * width, target * width + slots[target].kinds):
            if self.difference[self.runs.items[entry]] < 0:
                missing = self.runs.items[entry]
                lacking += 1
        if missing < 0:
            missing = self.runs.items[self.any_run() * width]
        entry = self.runs.first[missing]
        for _ in range(self.runs.n_holders[missing]):
            helper, entry = entry // width, self.runs.following[entry]
            load = slots[helper].load + slots[source].load - slots[target].load
            self.batch.work += 12
            if helper == target or load > self.model.capacities[slots[helper].stock]:
                continue
            if self.supplies(helper) == lacking and self.shift(source, target, helper, threshold):
                break
        self.add_difference(source, 0)
        self.add_difference(target, 0)

    cdef void add_difference(self, int slot, int sign) noexcept nogil:
        """Add a pattern to the difference or subtract it; 0 clears its items."""
        cdef int entry, item, start = slot * self.runs.width
        for entry in range(start, start + self.runs.slots[slot].kinds):
            item = self.runs.items[entry]
            if sign:
                self.difference[item] += sign * self.runs.copies[entry]
            else:
                self.difference[item] = 0
        self.batch.work += 8 + 2 * self.runs.slots[slot].kinds

    cdef int supplies(self, int slot) noexcept nogil:
        """How many of the items that the difference lacks this pattern holds enough of."""
        cdef int entry, found = 0, start = slot * self.runs.width
        for entry in range(start, start + self.runs.slots[slot].kinds):
            found += 0 < -self.difference[self.runs.items[entry]] <= self.runs.copies[entry]
        self.batch.work += 8 + 2 * self.runs.slots[slot].kinds
        return found

    cdef bint shift(self, int source, int target, int helper, double threshold) noexcept nogil:
        cdef RunSlot* slots = self.runs.slots
        cdef i64 count = min(slots[source].count, slots[helper].count)
        cdef int side, slot, entry, item, rest
        if source == helper:
            count //= 2
        if count == 0:
            return False
        self.runs.change(source, -count)
        self.runs.change(helper, -count)
        self.runs.change(target, count)
        rest = self.runs.propose(slots[helper].stock, count)
        self.add_difference(helper, 1)
        for side in range(2):
            slot = helper if side else source
            for entry in range(slot * self.runs.width, slot * self.runs.width + slots[slot].kinds):
                item = self.runs.items[entry]
                if self.difference[item]:
                    put(self.runs, rest, item, self.difference[item])
                    self.difference[item] = 0
        self.batch.work += 200
        self.runs.settle(threshold)
        return True
