"""Starting patterns for long runs, to go beside INIT's.

INIT's patterns are all alike, and a descent from them ends with like counts and much surplus.
Here each pattern is the longest run that nearly fills its stock from the demand still open, so
the counts fall off steeply and the short runs can make up the differences.
"""

cimport cython

import numpy as np

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.patterns cimport Patterns, Slot, change, slot_allowed, slot_room
from cspls._kernels.core.model cimport Rules
from cspls._kernels.core.types cimport i64

cdef double FULL_ENOUGH = 0.98
cdef int RUN_PRECISION = 64  # run lengths are bisected to one part in this many


@cython.final
cdef class LongRuns:
    cdef Patterns patterns
    cdef Rules rules
    cdef Budget budget
    cdef i64[::1] open_demands, supply
    cdef const Py_ssize_t[::1] items  # longest first
    cdef const Py_ssize_t[::1] stocks  # cheapest for its length first

    def __init__(self, Patterns patterns not None, Budget budget not None):
        self.patterns = patterns
        self.rules = patterns.rules
        self.budget = budget
        self.open_demands = np.array(self.rules.demands)
        self.supply = np.array(self.rules.available)
        self.items = np.argsort(-np.asarray(self.rules.sizes), kind="stable")
        capacities = np.maximum(self.rules.capacities, 1)
        self.stocks = np.lexsort((-capacities, np.asarray(self.rules.costs) / capacities))

    def fill_empty_slots(self):
        cdef int slot, rank = 0
        with nogil:
            for slot in range(self.patterns.n_slots):
                if self.patterns.slots[slot].kinds and self.rules.min_run > 1:
                    self.cut(slot, self.rules.min_run)
            for slot in range(self.patterns.n_slots):
                while self.patterns.slots[slot].kinds == 0 and rank < self.rules.n_stocks:
                    if not self.add_run(slot, self.stocks[rank]):
                        rank += 1
                    if self.budget.charge(1 + self.rules.n_items // 20):
                        rank = self.rules.n_stocks
            self.patterns.commit()

    cdef bint add_run(self, int slot, int stock) noexcept nogil:
        """Fill the slot from this stock, or leave it empty and return False."""
        cdef i64 runs = self.rules.min_run, too_many = 0, middle
        cdef int k, item
        if self.supply[stock] < runs:
            return False
        for item in range(self.rules.n_items):
            too_many = max(too_many, min(self.open_demands[item], self.supply[stock]) + 1)
        self.patterns.restock(slot, stock)
        while too_many - runs > 1 + runs // RUN_PRECISION:
            middle = (runs + too_many) // 2
            if self.pack(slot, middle):
                runs = middle
            else:
                too_many = middle
        self.pack(slot, runs)
        if self.patterns.slots[slot].kinds == 0 or not slot_allowed(self.patterns, slot):
            self.patterns.clear(slot)
            return False
        runs = self.supply[stock]
        for k in range(self.patterns.slots[slot].kinds):
            item = self.patterns.members[slot, k]
            runs = min(runs, self.open_demands[item] // self.patterns.copies[slot, item])
        self.cut(slot, runs)
        return True

    cdef bint pack(self, int slot, i64 runs) noexcept nogil:
        """Pack what so many runs can cut with no surplus; say whether that is full enough."""
        cdef Slot* state = &self.patterns.slots[slot]
        cdef int k, item
        cdef i64 room
        self.patterns.clear(slot)
        for k in range(self.rules.n_items):
            item = self.items[k]
            if self.open_demands[item] >= runs:
                room = slot_room(self.patterns, slot, item)
                change(self.patterns, slot, item, min(room, self.open_demands[item] // runs))
        return slot_allowed(self.patterns, slot) and (
            state.load >= FULL_ENOUGH * self.rules.capacities[state.stock]
            or state.pieces == self.rules.max_pieces
        )

    cdef void cut(self, int slot, i64 runs) noexcept nogil:
        cdef int k, item
        self.supply[self.patterns.slots[slot].stock] -= runs
        for k in range(self.patterns.slots[slot].kinds):
            item = self.patterns.members[slot, k]
            self.open_demands[item] -= runs * self.patterns.copies[slot, item]
