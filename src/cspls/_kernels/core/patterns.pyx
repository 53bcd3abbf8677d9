"""A fixed number of pattern slots that a search edits, then commits or rolls back."""

cimport cython
from cpython.mem cimport PyMem_RawCalloc, PyMem_RawFree

import numpy as np

from cspls._kernels.core.model cimport Model
from cspls._kernels.core.types cimport i64


@cython.final
cdef class Patterns:
    def __cinit__(self, Model model not None, int n_slots):
        if n_slots < 1:
            raise ValueError(f"n_slots must be at least 1, not {n_slots}")
        self.model = model
        self.n_slots = n_slots
        self.copies = np.zeros((n_slots, model.n_items), dtype=np.int64)
        self.members = np.zeros((n_slots, model.n_items), dtype=np.intc)
        self.holders = np.zeros(model.n_items, dtype=np.intc)
        self.n_unheld = np.count_nonzero(model.demands)
        self.edited = np.zeros(n_slots, dtype=np.intc)
        self.slots = <Slot*>PyMem_RawCalloc(n_slots, sizeof(Slot))
        self.saved_slots = <Slot*>PyMem_RawCalloc(n_slots, sizeof(Slot))
        self.saved_cuts = <Cut*>PyMem_RawCalloc(<size_t>n_slots * model.n_items, sizeof(Cut))
        if not (self.slots and self.saved_slots and self.saved_cuts):
            raise MemoryError

    def __dealloc__(self):
        PyMem_RawFree(self.slots)
        PyMem_RawFree(self.saved_slots)
        PyMem_RawFree(self.saved_cuts)

    cdef void save(self, int slot) noexcept nogil:
        cdef Cut* cuts = self.saved_cuts + <size_t>slot * self.model.n_items
        cdef int k
        self.saved_slots[slot] = self.slots[slot]
        for k in range(self.slots[slot].kinds):
            cuts[k].item = self.members[slot, k]
            cuts[k].copies = self.copies[slot, cuts[k].item]
        self.slots[slot].edited = True
        self.edited[self.n_edited] = slot
        self.n_edited += 1

    cdef void clear(self, int slot) noexcept nogil:
        cdef int item
        while self.slots[slot].kinds:
            item = self.members[slot, 0]
            change(self, slot, item, -self.copies[slot, item])

    cdef void restock(self, int slot, int stock) noexcept nogil:
        if not self.slots[slot].edited:
            self.save(slot)
        self.slots[slot].stock = stock

    cdef bint differs(self, int slot) noexcept nogil:
        """Whether the slot's pattern is another than at the last commit."""
        cdef Slot* saved = &self.saved_slots[slot]
        cdef Cut* cuts = self.saved_cuts + <size_t>slot * self.model.n_items
        cdef int k
        if not self.slots[slot].edited:
            return False
        if saved.load != self.slots[slot].load or saved.stock != self.slots[slot].stock:
            return True
        for k in range(saved.kinds):
            if self.copies[slot, cuts[k].item] != cuts[k].copies:
                return True
        return False

    cdef void commit(self) noexcept nogil:
        cdef int index
        for index in range(self.n_edited):
            self.slots[self.edited[index]].edited = False
        self.n_edited = 0

    cdef void rollback(self) noexcept nogil:
        cdef int index, slot, item, k
        cdef Cut* cuts
        for index in range(self.n_edited):
            slot = self.edited[index]
            cuts = self.saved_cuts + <size_t>slot * self.model.n_items
            for k in range(self.slots[slot].kinds):
                item = self.members[slot, k]
                self.copies[slot, item] = 0
                self.holders[item] -= 1
                self.n_unheld += is_unheld(self, item)
            self.slots[slot] = self.saved_slots[slot]
            for k in range(self.slots[slot].kinds):
                item = cuts[k].item
                self.members[slot, k] = item
                self.copies[slot, item] = cuts[k].copies
                self.n_unheld -= is_unheld(self, item)
                self.holders[item] += 1
        self.n_edited = 0

    def put(self, int slot, const i64[::1] pattern, int stock=0):
        """Edit one slot to hold `pattern`, the copies of each item, on a stock."""
        cdef int item
        if not (0 <= slot < self.n_slots and 0 <= stock < self.model.n_stocks):
            raise IndexError(f"no slot {slot} or no stock {stock}")
        if pattern.shape[0] != self.model.n_items:
            raise ValueError(f"a pattern has {self.model.n_items} entries, not {pattern.shape[0]}")
        self.restock(slot, stock)
        for item in range(self.model.n_items):
            change(self, slot, item, pattern[item] - self.copies[slot, item])

    def load(self, const i64[:, ::1] patterns, const i64[::1] stocks):
        """Fill the first slots, empty the others, and commit.

        patterns [slot, item]: copies.
        stocks [slot]: indices into the model's stocks.
        """
        cdef int slot, item
        if not (
            stocks.shape[0] == patterns.shape[0] <= self.n_slots
            and patterns.shape[1] == self.model.n_items
        ):
            raise ValueError(f"{patterns.shape[0]} patterns do not match {self.n_slots} slots")
        for slot in range(self.n_slots):
            self.clear(slot)
        for slot in range(patterns.shape[0]):
            if not 0 <= stocks[slot] < self.model.n_stocks:
                raise IndexError(f"no stock {stocks[slot]}")
            self.restock(slot, stocks[slot])
            for item in range(self.model.n_items):
                change(self, slot, item, patterns[slot, item])
        self.commit()

    def arrays(self):
        """Copies of all slots' patterns and stocks."""
        stocks = [self.slots[slot].stock for slot in range(self.n_slots)]
        return np.array(self.copies), np.array(stocks, dtype=np.int64)
