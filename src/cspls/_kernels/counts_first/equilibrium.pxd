cimport cython

from cspls._kernels.counts_first.covers cimport Covers
from cspls._kernels.core.types cimport i64


@cython.final
cdef class Equilibrium:
    cdef Covers covers
    cdef double[:, ::1] copies  # [slot, open item]: the expected copies, plus one
    cdef double[:, ::1] hessian  # its lower triangle, then its Cholesky factor
    cdef double[::1] step  # the overloads, then the Newton step
    cdef i64 work  # table cells, for the caller to charge

    cdef double set_prices(self, int first, const double* prices) noexcept nogil
    cdef bint settle(self, int first, double* prices, int iterations) noexcept nogil
