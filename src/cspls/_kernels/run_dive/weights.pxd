cimport cython

from cspls._kernels.core.model cimport Model
from cspls._kernels.run_dive.rest cimport Rest


@cython.final
cdef class Weights:
    cdef Rest rest
    cdef Model model
    cdef double[::1] gains, flows  # [cell]: its log weight, and the expected runs that have it
    cdef double[::1] stock_uses, stock_runs  # expected, of each stock
    cdef double[::1] offers, ways, endings  # [amount], for one item
    cdef int[::1] places  # of each active item among the prices; the loss price comes last
    cdef double[:, ::1] hessian  # its upper triangle, then its Cholesky factor
    cdef double[::1] step  # the gradient, then the Newton step
    cdef double expected_loss
    cdef double unrest  # how far the last iteration was from settled

    cdef bint iterate(self, bint with_newton) noexcept nogil
