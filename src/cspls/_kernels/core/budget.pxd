cimport cython

from cspls._kernels.core.types cimport i64


@cython.final
cdef class Budget:
    cdef readonly double deadline  # on the clock of `now`; infinite for none
    cdef readonly i64 max_evaluations
    cdef public i64 evaluations, lp_solves, pivots  # spent so far
    cdef Budget parent  # cancelling it cancels this budget too
    cdef bint cancelled
    cdef double next_signal_check

    cdef int charge(self, i64 evaluations) except -1 nogil
