"""A few runs taken out of a solution, what they have to make, and room to search for others."""

cimport cython

from cspls._kernels.regroup.runs cimport MAX_PROPOSED, RunSlot, Runs, put
from cspls._kernels.core.rng cimport random_unit
from cspls._kernels.core.types cimport i64, u64

import numpy as np


@cython.final
cdef class Batch:
    def __init__(self, Runs runs not None, u64 seed):
        cdef int depth, n_items = runs.model.n_items
        self.runs, self.model, self.rng = runs, runs.model, seed
        self.members = np.zeros(MAX_PROPOSED, np.intc)
        self.by_size = np.argsort(-np.asarray(self.model.sizes), kind="stable").astype(np.intc)
        self.output = np.zeros(n_items, np.int64)
        self.supply = np.zeros(self.model.n_stocks, np.int64)
        self.storage = []
        self.wants = <Want*>allocate(self, n_items * sizeof(Want))
        for depth in range(MAX_STAGES + 1):
            self.stages[depth].choices = <Choice*>allocate(self, (n_items + 1) * sizeof(Choice))
            self.stages[depth].copies = <i64*>allocate(self, n_items * 8)
            self.stages[depth].sums = <u64*>allocate(self, (MAX_TABULATED + 1) * WORDS * 8)
            self.stages[depth].amounts = <u64*>allocate(self, WORDS * 8)
        while self.model.max_capacity >> self.shift >= 64 * (WORDS - 2):
            self.shift += 1

    cdef void gather(self) noexcept nogil:
        """Work out what the members have to make, given the rest of the solution."""
        cdef int k, entry, item, start
        cdef RunSlot* run
        cdef Want* want
        cdef bint is_exact = random_unit(&self.rng) < self.exact_share
        self.n_wants = self.max_need = self.signature = 0
        for k in range(self.n_members):
            run = &self.runs.slots[self.members[k]]
            start = self.members[k] * self.runs.width
            self.signature += signature_of(run.key, run.stock, run.count)
            for entry in range(start, start + run.kinds):
                self.output[self.runs.items[entry]] += run.count * self.runs.copies[entry]
            self.work += 20 + 3 * run.kinds
        for k in range(self.model.n_items):
            item = self.by_size[k]
            if self.output[item]:
                want = &self.wants[self.n_wants]
                self.n_wants += 1
                want.item, want.size = item, self.model.sizes[item]
                want.need = self.model.demands[item] - self.runs.made[item] + self.output[item]
                want.spare = self.model.max_made[item] - self.model.demands[item]
                if is_exact:
                    want.spare = max(0, -want.need)
                want.max_copies = self.model.max_copies[item]
                self.max_need = max(self.max_need, want.need)
                self.output[item] = 0
        self.work += self.model.n_items + 12 * self.n_wants

    cdef double load_needed(self) noexcept nogil:
        cdef double load = 0.0
        cdef int k
        for k in range(self.n_wants):
            load += <double>max(0, self.wants[k].need) * self.wants[k].size
        return at_least(load)

    cdef void propose(self, int depth) noexcept nogil:
        cdef Stage* stage = &self.stages[depth]
        cdef int k, slot = self.runs.propose(stage.stock, stage.count)
        for k in range(self.n_wants):
            if stage.copies[k]:
                put(self.runs, slot, self.wants[k].item, stage.copies[k])
        self.work += 120 + 4 * self.n_wants

    cdef void deduct(self, const i64* copies, i64 count) noexcept nogil:
        cdef int k
        for k in range(self.n_wants):
            self.wants[k].need -= count * copies[k]


cdef void* allocate(Batch batch, Py_ssize_t size) except NULL:
    cdef u64[::1] block = np.zeros(size // 8 + 1, np.uint64)
    batch.storage.append(block.base)
    return &block[0]
