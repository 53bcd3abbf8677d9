"""A few runs taken out of a plan, what they have to make, and room to search for others."""

cimport cython

from cspls._kernels.regroup.runs cimport MAX_DRAFTS, Run, Runs, put
from cspls._kernels.core.types cimport i64, u64

import numpy as np


@cython.final
cdef class Batch:
    def __init__(self, Runs runs not None, u64 seed):
        cdef int depth, n_items = runs.rules.n_items
        self.runs, self.rules, self.rng = runs, runs.rules, seed
        self.members = np.zeros(MAX_DRAFTS, np.intc)
        self.by_size = np.argsort(-np.asarray(self.rules.sizes), kind="stable").astype(np.intc)
        self.output = np.zeros(n_items, np.int64)
        self.supply = np.zeros(self.rules.n_stocks, np.int64)
        self.storage = []
        self.orders = <Order*>allocate(self, n_items * sizeof(Order))
        for depth in range(MAX_LEVELS + 1):
            self.levels[depth].choices = <Choice*>allocate(self, (n_items + 1) * sizeof(Choice))
            self.levels[depth].copies = <i64*>allocate(self, n_items * 8)
            self.levels[depth].sums = <u64*>allocate(self, (MAX_TABULATED + 1) * WORDS * 8)
            self.levels[depth].amounts = <u64*>allocate(self, WORDS * 8)
        while self.rules.max_capacity >> self.shift >= 64 * (WORDS - 2):
            self.shift += 1

    cdef void gather(self) noexcept nogil:
        """Work out what the members have to make, given the rest of the plan."""
        cdef int k, entry, item, start
        cdef Run* run
        cdef Order* order
        self.n_orders = self.max_need = self.signature = 0
        for k in range(self.n_members):
            run = &self.runs.slots[self.members[k]]
            start = self.members[k] * self.runs.width
            self.signature += signature_of(run.key, run.stock, run.count)
            for entry in range(start, start + run.kinds):
                self.output[self.runs.items[entry]] += run.count * self.runs.copies[entry]
            self.work += 20 + 3 * run.kinds
        for k in range(self.rules.n_items):
            item = self.by_size[k]
            if self.output[item]:
                order = &self.orders[self.n_orders]
                self.n_orders += 1
                order.item, order.size = item, self.rules.sizes[item]
                order.need = self.rules.demands[item] - self.runs.made[item] + self.output[item]
                order.spare = self.rules.max_made[item] - self.rules.demands[item]
                order.max_copies = self.rules.max_copies[item]
                self.max_need = max(self.max_need, order.need)
                self.output[item] = 0
        self.work += self.rules.n_items + 12 * self.n_orders

    cdef double load_needed(self) noexcept nogil:
        cdef double load = 0.0
        cdef int k
        for k in range(self.n_orders):
            load += <double>max(0, self.orders[k].need) * self.orders[k].size
        return at_least(load)

    cdef void draft(self, int depth) noexcept nogil:
        cdef Level* level = &self.levels[depth]
        cdef int k, slot = self.runs.draft(level.stock, level.count)
        for k in range(self.n_orders):
            if level.copies[k]:
                put(self.runs, slot, self.orders[k].item, level.copies[k])
        self.work += 120 + 4 * self.n_orders

    cdef void deduct(self, const i64* copies, i64 count) noexcept nogil:
        cdef int k
        for k in range(self.n_orders):
            self.orders[k].need -= count * copies[k]


cdef void* allocate(Batch batch, Py_ssize_t size) except NULL:
    cdef u64[::1] block = np.zeros(size // 8 + 1, np.uint64)
    batch.storage.append(block.base)
    return &block[0]
