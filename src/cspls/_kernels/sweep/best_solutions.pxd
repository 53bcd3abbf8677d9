cimport cython

from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.types cimport i64


@cython.final
cdef class BestSolutions:
    cdef int n_slots, n_items
    cdef double[::1] ceilings  # [k]: the cost that a solution of k patterns has to beat
    cdef i64[:, ::1] entries  # [shelf]: for each pattern its count, stock, kinds, then its cuts
    cdef int[::1] n_patterns  # [shelf]; 0 while the shelf is empty

    cdef bint offer(self, Patterns patterns, const i64* counts, double cost) noexcept nogil
