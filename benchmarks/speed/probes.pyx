"""Loops that time one kernel with no Python between its calls, and views into the kernels.

They are built, as cspls._kernels.probes, only with -Csetup-args=-Dc_args=-DCSPLS_PROBES.
"""

from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy

import numpy as np

from cspls._kernels.lp.crisscross cimport reprice
from cspls._kernels.paper.patgen cimport PatternGenerator
from cspls._kernels.core.patterns cimport change
from cspls._kernels.lp.tableau cimport Status, Tableau, objective
from cspls._kernels.core.types cimport i64
from cspls._kernels.paper.scan cimport Scan, TieBreak


cdef class ObservedScan(Scan):
    """Calls `observer(slot, better)` after each neighbour's LP."""

    cdef object observer

    def __init__(self, Tableau tableau not None, observer):
        super().__init__(tableau)
        self.observer = observer

    cdef int improves(self, TieBreak tie_break) except -1 nogil:
        if self.patterns.n_unheld:
            return False
        cdef bint better = Scan.improves(self, tie_break)
        with gil:
            self.observer(self.slot, better)
        return better


def was_basic(Tableau tableau not None, int slot):
    """Whether the slot was in the basis at the last commit. Swapping it then takes a pivot."""
    return slot in np.asarray(tableau.saved_labels[:tableau.n_rows])


def repeat_pivot(Tableau tableau not None, i64 times):
    """Pivot in the fullest row and roll back. Returns the bytes that one pivot writes."""
    cdef int row, column, filled, most = 0, best_row = 0, best_column = 0
    cdef i64 _turn
    for row in range(tableau.n_rows):
        filled = 0
        for column in range(tableau.n_slots + 1):
            filled += fabs(tableau.columns[column][row]) > 1e-9
        if filled > most:
            most, best_row = filled, row
    for column in range(tableau.n_slots):
        if fabs(tableau.columns[column][best_row]) > fabs(tableau.columns[best_column][best_row]):
            best_column = column
    with nogil:
        for _turn in range(times):
            tableau.pivot(best_row, best_column)
            tableau.rollback()
    return most * tableau.height * sizeof(double)


def repeat_swap(Tableau tableau not None, i64 times):
    """Swap each slot's column in anew, in turn, and roll back."""
    cdef i64 turn
    with nogil:
        for turn in range(times):
            tableau.swap(turn % tableau.n_slots)
            tableau.rollback()


def replay_swaps(
    Tableau tableau not None,
    const i64[::1] slots not None,
    const i64[:, ::1] patterns not None,
    const i64[::1] kept not None,
):
    """Put each pattern in its slot, solve to the end, and keep or undo it. Returns the values."""
    cdef Py_ssize_t n_swaps = slots.shape[0], turn
    cdef int slot, item, n_items = tableau.model.n_items
    cdef double[::1] values = np.full(n_swaps, INFINITY)
    if (patterns.shape[0], patterns.shape[1], kept.shape[0]) != (n_swaps, n_items, n_swaps):
        raise ValueError(f"each of the {n_swaps} swaps needs a pattern of {n_items} entries")
    for turn in range(n_swaps):
        if not 0 <= slots[turn] < tableau.n_slots:
            raise IndexError(f"no slot {slots[turn]}")
    with nogil:
        for turn in range(n_swaps):
            slot = slots[turn]
            for item in range(n_items):
                change(
                    tableau.patterns, slot, item,
                    patterns[turn, item] - tableau.patterns.copies[slot, item],
                )
            if reprice(tableau, INFINITY) == Status.OPTIMAL:
                values[turn] = objective(tableau)
            if kept[turn]:
                tableau.commit()
            else:
                tableau.rollback()
    return values.base


def repeat_patgen(PatternGenerator generator not None, i64 times):
    """Run PATGEN on each item and slot in turn. Returns how many calls gave a pattern."""
    cdef int n_items = generator.model.n_items, slot
    cdef i64 turn, found = 0
    with nogil:
        for turn in range(times):
            slot = turn // n_items % generator.patterns.n_slots
            found += generator.generate(turn % n_items, slot, generator.patterns.slots[slot].stock)
            generator.patterns.rollback()
    return found


def repeat_copy(unsigned char[::1] buffer not None, i64 times):
    """Copy one half of the buffer to the other: the cache's own rate, to set beside a pivot's."""
    cdef size_t half = buffer.shape[0] // 2
    cdef i64 turn
    if half:
        with nogil:
            for turn in range(times):
                memcpy(&buffer[half * (turn % 2)], &buffer[half * (1 - turn % 2)], half)
