cimport cython

from cspls._kernels.core.model cimport Model
from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.types cimport i64, u64
from cspls._kernels.penalty.shortage cimport Shortage


@cython.final
cdef class Stepper:
    cdef Shortage state
    cdef Model model
    cdef Patterns patterns
    cdef u64 random
    cdef i64 work  # in nanoseconds, roughly
    cdef int[::1] by_size  # the items, the shortest first
    cdef int[::1] n_fitting  # [room >> shift]: the most items that may fit in such a room
    cdef int shift
    cdef i64 max_count  # no run needs more

    cdef bint exchange(self, int item, double threshold) noexcept nogil
    cdef bint place(self, int item, double threshold) noexcept nogil
    cdef bint force_in(self, int item, double threshold) noexcept nogil
    cdef bint shift_counts(self, int item, double threshold) noexcept nogil
    cdef bint recount(self, int item) noexcept nogil
