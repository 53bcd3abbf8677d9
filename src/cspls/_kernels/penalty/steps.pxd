cimport cython

from cspls._kernels.core.model cimport Model
from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.rng cimport random_below
from cspls._kernels.core.types cimport u64
from cspls._kernels.penalty.state cimport WalkState
from cspls._kernels.penalty.tidying cimport Tidier


@cython.final
cdef class Stepper:
    cdef WalkState state
    cdef Tidier tidier
    cdef Model model
    cdef Patterns patterns
    cdef u64 random

    cdef bint exchange(self, int item, double threshold) noexcept nogil
    cdef bint place(self, int item, double threshold) noexcept nogil
    cdef bint force_in(self, int item, double threshold) noexcept nogil
    cdef bint shift_counts(self, int item, double threshold) noexcept nogil
    cdef bint recount(self, int item) noexcept nogil
    cdef bint trade(self, int item, double threshold) noexcept nogil
    cdef bint refill(self, int item, double threshold) noexcept nogil


cdef inline int any_member(Stepper stepper, int slot) noexcept nogil:
    cdef int k = random_below(&stepper.random, stepper.patterns.slots[slot].kinds)
    return stepper.patterns.members[slot, k]
