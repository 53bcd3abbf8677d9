from cspls._kernels.core.model cimport Model
from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.types cimport i64
from cspls._kernels.lp.rounding cimport Rounding
from cspls._kernels.lp.tableau cimport Tableau
from cspls._kernels.paper.patgen cimport PatternGenerator


cpdef enum TieBreak:
    # What makes a neighbour of equal cost better.
    LESS_SURPLUS = 0  # the paper's rule; only items with a price are tried
    LOWER_LP = 1  # all items are tried


cdef class Scan:
    cdef readonly PatternGenerator generator
    cdef readonly double cost  # after rounding; infinite while rounding breaks a rule
    cdef double relaxed, surplus
    cdef i64[::1] whole_counts
    cdef Tableau tableau
    cdef Patterns patterns
    cdef Model model
    cdef Rounding rounding
    cdef int item, slot  # where the scan stands
    cdef double work  # estimated nanoseconds not yet charged

    cdef int advance(self, TieBreak tie_break) except -1 nogil
    cdef int charge(self) except -1 nogil
    cdef int improves(self, TieBreak tie_break) except -1 nogil
