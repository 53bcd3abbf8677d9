"""Runs with whole counts that may fall short of the demand, at a penalty for each missing piece."""

cimport cython

import numpy as np

from cspls._kernels.core.patterns cimport Cut, Patterns, change, slot_allowed
from cspls._kernels.core.types cimport ceil_div, i64


@cython.final
cdef class Shortage:
    def __init__(self, Patterns patterns not None, const i64[::1] counts):
        """The penalties start at 0.

        patterns: written in place.
        counts [slot]: 0 for an empty slot, and else at least min_run.
        """
        cdef int slot, n_items = patterns.model.n_items
        if counts.shape[0] != patterns.n_slots:
            raise ValueError(f"{counts.shape[0]} counts do not match {patterns.n_slots} slots")
        self.model = patterns.model
        self.patterns = patterns
        self.counts = np.array(counts)
        self.needs = np.array(self.model.demands)
        self.penalties = np.zeros(n_items)
        self.short_items = np.zeros(n_items, dtype=np.intc)
        self.holders = np.zeros((n_items, patterns.n_slots), dtype=np.intc)
        self.n_holders = np.zeros(n_items, dtype=np.intc)
        self.finishing = np.zeros(n_items, dtype=np.int64)
        self.worths = np.zeros(n_items)
        for slot in range(patterns.n_slots):
            make(self, slot, counts[slot])
            link(self, slot)
        self.list_short()

    cdef i64 best_count(self, int slot, i64 counted) noexcept nogil:
        """The count of least energy, where `needs` takes the slot to run `counted` times.

        That is the highest at which the items that are not yet finished outweigh the stock.
        """
        cdef int kinds = self.patterns.slots[slot].kinds, k, other, item
        cdef double price = self.model.costs[self.patterns.slots[slot].stock]
        cdef i64* finishing = &self.finishing[0]
        cdef double* worths = &self.worths[0]
        cdef double worth
        cdef i64 copies, best = 0
        for k in range(kinds):
            item = self.patterns.members[slot, k]
            copies = self.patterns.copies[slot, item]
            finishing[k] = max(0, self.needs[item] + copies * counted)
            if copies > 1:
                finishing[k] = ceil_div(finishing[k], copies)
            worths[k] = self.penalties[item] * copies
        for k in range(kinds):
            worth = 0
            for other in range(kinds):
                worth += worths[other] * (finishing[other] >= finishing[k])
            best = max(best, finishing[k] * (worth >= price))
        return max(best, self.model.min_run) if best else 0

    cdef bint settle(self) noexcept nogil:
        """Keep the edits of the withdrawn slots and recount those; False if they break a rule."""
        cdef int n_edited = self.patterns.n_edited, index, slot
        cdef i64 count
        cdef bint is_allowed = True
        for index in range(n_edited):
            is_allowed &= slot_allowed(self.patterns, self.patterns.edited[index])
        if not is_allowed:
            self.patterns.rollback()  # which leaves the list of edited slots as it is
            for index in range(n_edited):
                slot = self.patterns.edited[index]
                make(self, slot, self.counts[slot])
            return False
        for index in range(n_edited):
            slot = self.patterns.edited[index]
            unlink(self, slot)
            take_cheapest_stock(self, slot)
            make(self, slot, self.counts[slot])
        for index in range(n_edited):
            slot = self.patterns.edited[index]
            count = self.best_count(slot, self.counts[slot])
            make(self, slot, count - self.counts[slot])
            self.counts[slot] = count
            drop_needless(self, slot)
            link(self, slot)
        self.patterns.commit()
        return True

    cdef void list_short(self) noexcept nogil:
        cdef int item, n_short = 0
        cdef int* short_items = &self.short_items[0]
        cdef i64* needs = &self.needs[0]
        for item in range(self.model.n_items):
            short_items[n_short] = item
            n_short += needs[item] > 0
        self.n_short = n_short


cdef inline void link(Shortage state, int slot) noexcept nogil:
    cdef int k, item
    for k in range(state.patterns.slots[slot].kinds):
        item = state.patterns.members[slot, k]
        state.holders[item, state.n_holders[item]] = slot
        state.n_holders[item] += 1


cdef inline void unlink(Shortage state, int slot) noexcept nogil:
    """Take an edited slot from the holders of the items that it had before."""
    cdef Cut* cuts = state.patterns.saved_cuts + <size_t>slot * state.model.n_items
    cdef int* holders
    cdef int k, item, place
    for k in range(state.patterns.saved_slots[slot].kinds):
        item = cuts[k].item
        holders, place = &state.holders[item, 0], 0
        while holders[place] != slot:
            place += 1
        state.n_holders[item] -= 1
        holders[place] = holders[state.n_holders[item]]


cdef inline void take_cheapest_stock(Shortage state, int slot) noexcept nogil:
    cdef int stock
    for stock in range(state.model.n_stocks):
        if (
            state.model.costs[stock] < state.model.costs[state.patterns.slots[slot].stock]
            and state.patterns.slots[slot].load <= state.model.capacities[stock]
        ):
            state.patterns.restock(slot, stock)


cdef inline void drop_needless(Shortage state, int slot) noexcept nogil:
    """Room is what the moves need, so no pattern keeps a piece that is all surplus."""
    cdef i64 count = state.counts[slot], needless
    cdef int k, item
    for k in range(state.patterns.slots[slot].kinds - 1, -1, -1):
        item = state.patterns.members[slot, k]
        if count == 0 or state.needs[item] + count <= 0:
            needless = state.patterns.copies[slot, item]
            if count:
                needless = min(needless, -state.needs[item] // count)
            change(state.patterns, slot, item, -needless)
            state.needs[item] += needless * count
