"""The best solutions that one kernel run meets, one for each number of patterns."""

cimport cython

import numpy as np

from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.model cimport Model
from cspls._kernels.core.types cimport i64

cdef int SHELVES = 4  # all slots in use, one fewer, two fewer, and fewer still


@cython.final
cdef class BestSolutions:
    def __init__(self, Model model not None, ceilings):
        """ceilings [0 to n_slots]: the cost that a solution with so many patterns has to beat."""
        self.ceilings = np.array(ceilings, dtype=np.float64)
        self.n_slots = len(ceilings) - 1
        self.n_items = model.n_items
        self.entries = np.empty((SHELVES, self.n_slots * (3 + 2 * model.max_kinds)), np.int64)
        self.n_patterns = np.zeros(SHELVES, dtype=np.intc)

    cdef bint offer(self, Patterns patterns, const i64* counts, double cost) noexcept nogil:
        """Keep a valid solution if it beats the ceiling for its number of patterns."""
        cdef int slot, k, used = 0, shelf
        cdef Py_ssize_t at = 0
        for slot in range(patterns.n_slots):
            used += counts[slot] > 0 and patterns.slots[slot].kinds > 0
        if cost >= self.ceilings[used]:
            return False
        for k in range(used, self.n_slots + 1):
            self.ceilings[k] = min(self.ceilings[k], cost)
        shelf = min(self.n_slots - used, SHELVES - 1)
        self.n_patterns[shelf] = used
        for slot in range(patterns.n_slots):
            if counts[slot] > 0 and patterns.slots[slot].kinds > 0:
                self.entries[shelf, at] = counts[slot]
                self.entries[shelf, at + 1] = patterns.slots[slot].stock
                self.entries[shelf, at + 2] = patterns.slots[slot].kinds
                at += 3
                for k in range(patterns.slots[slot].kinds):
                    self.entries[shelf, at] = patterns.members[slot, k]
                    self.entries[shelf, at + 1] = patterns.copies[slot, patterns.members[slot, k]]
                    at += 2
        return True

    def solutions(self):
        """The patterns, stocks and counts of each solution kept."""
        return [self._unpack(shelf) for shelf in range(SHELVES) if self.n_patterns[shelf]]

    def _unpack(self, int shelf):
        cdef int size = self.n_patterns[shelf], row
        cdef Py_ssize_t at = 0
        arrays = (
            np.zeros((size, self.n_items), np.int64),
            np.zeros(size, np.int64),
            np.zeros(size, np.int64),
        )
        cdef i64[:, ::1] patterns = arrays[0]
        cdef i64[::1] stocks = arrays[1], counts = arrays[2]
        for row in range(size):
            counts[row] = self.entries[shelf, at]
            stocks[row] = self.entries[shelf, at + 1]
            at += 3
            for _ in range(self.entries[shelf, at - 1]):
                patterns[row, self.entries[shelf, at]] = self.entries[shelf, at + 1]
                at += 2
        return arrays
