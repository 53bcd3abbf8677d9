cimport cython

from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.model cimport Model
from cspls._kernels.lp.tableau cimport Tableau
from cspls._kernels.core.types cimport i64


@cython.final
cdef class PatternGenerator:
    cdef Tableau tableau
    cdef Patterns patterns
    cdef Model model
    cdef double[::1] prices  # of the items, as of the last `read_prices`
    cdef const Py_ssize_t[::1] order  # the items, least wanted first
    cdef i64[::1] steps  # how many pieces of each item move at once

    cdef bint generate(self, int item, int slot, int stock) noexcept nogil
