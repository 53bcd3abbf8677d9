"""The neighbourhood scan of the paper's local search (section 2.4)."""

from libc.math cimport INFINITY

import numpy as np

from cspls._kernels.lp.crisscross cimport rebuild, reprice
from cspls._kernels.paper.patgen cimport PatternGenerator
from cspls._kernels.lp.rounding cimport Rounding
from cspls._kernels.lp.tableau cimport Status, Tableau, is_stale, objective
from cspls._kernels.core.types cimport i64

cdef double LEAST_GAIN = 1e-7  # the share by which the LP's value must fall to count as lower
cdef double NANOSECONDS_PER_POLL = 50e3


cdef class Scan:
    """The incumbent of a descent, which is the committed state of a tableau."""

    def __init__(self, Tableau tableau not None):
        """The tableau must be optimal. The scan edits it and its patterns, on its budget."""
        self.tableau = tableau
        self.patterns = tableau.patterns
        self.model = tableau.model
        self.rounding = Rounding(tableau)
        self.generator = PatternGenerator(tableau)
        self.whole_counts = np.zeros(tableau.n_slots, dtype=np.int64)
        self.accept()

    @property
    def counts(self):
        return np.array(self.whole_counts)

    def find(self, TieBreak tie_break):
        """Leave the next better neighbour in the tableau and return True.

        False means that there is none, or that the budget is spent.
        """
        cdef bint found
        with nogil:
            found = self.advance(tie_break)
        return found

    def accept(self):
        """Make the neighbour in the tableau the incumbent."""
        self.cost = self.rounding.round()
        self.surplus = rounded_surplus(self.rounding)
        self.whole_counts[:] = self.rounding.counts
        self.relaxed = objective(self.tableau)
        self.tableau.commit()
        if is_stale(self.tableau):
            with nogil:
                if rebuild(self.tableau) == Status.OPTIMAL:
                    self.tableau.commit()
                else:
                    self.tableau.rollback()
        self.generator.read_prices()
        self.work += 8000 + 150 * self.model.n_items

    cdef int advance(self, TieBreak tie_break) except -1 nogil:
        # One more than the items: that last "item" stands for emptying the slot.
        cdef int n_moves = self.model.n_items + 1, stock
        cdef i64 _pair
        if self.charge():
            return False
        for _pair in range(<i64>n_moves * self.patterns.n_slots):
            self.item += 1
            if self.item == n_moves:
                self.item = 0
                self.slot = (self.slot + 1) % self.patterns.n_slots
                self.work += n_moves
                if self.work > NANOSECONDS_PER_POLL and self.charge():
                    return False
            if self.item == self.model.n_items:
                if self.model.min_run > 1 and self.patterns.slots[self.slot].kinds:
                    self.patterns.clear(self.slot)
                    if self.improves(tie_break):
                        return True
                    self.tableau.rollback()
            elif self.generator.prices[self.item] > 0 or tie_break == TieBreak.LOWER_LP:
                for stock in range(self.model.n_stocks):
                    if self.model.available[stock] < self.model.min_run:
                        continue
                    if self.generator.generate(self.item, self.slot, stock):
                        if self.improves(tie_break):
                            return True
                    self.tableau.rollback()
                    self.work += 120 + 8 * self.model.n_items
                    if self.work > NANOSECONDS_PER_POLL and self.charge():
                        return False
        return False

    cdef int charge(self) except -1 nogil:
        cdef i64 microseconds = <i64>(self.work / 1000)
        self.work = 0
        return self.tableau.budget.charge(microseconds)

    cdef int improves(self, TieBreak tie_break) except -1 nogil:
        """Whether the edited patterns beat the incumbent."""
        if self.patterns.n_unheld:
            return False
        cdef double lower = self.relaxed * (1 - LEAST_GAIN) - LEAST_GAIN
        cdef double margin = 1e-6 + 1e-9 * self.cost  # for the LP's rounding error
        cdef double cost, cutoff = self.cost + margin
        cdef i64 pivots = self.tableau.budget.pivots
        cdef int status
        if tie_break == TieBreak.LOWER_LP:
            cutoff = max(lower, cutoff - 1)  # costs are whole numbers
        status = reprice(self.tableau, cutoff)
        pivots = self.tableau.budget.pivots - pivots
        self.work += (1 + pivots) * (150 + 10.0 * self.tableau.n_slots)
        self.work += pivots * 0.3 * self.tableau.height * self.tableau.n_slots
        if status != Status.OPTIMAL:
            return False
        cost = self.rounding.round()
        self.work += self.tableau.n_slots * (40 + 0.2 * self.tableau.n_slots)
        if cost != self.cost:
            return cost < self.cost
        if tie_break == TieBreak.LOWER_LP:
            return objective(self.tableau) < lower
        return cost < INFINITY and rounded_surplus(self.rounding) < self.surplus


cdef double rounded_surplus(Rounding rounding) noexcept nogil:
    cdef double total = 0
    cdef int item
    for item in range(rounding.model.n_items):
        total += rounding.surplus[item]
    return total
