cimport cython

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.model cimport Model
from cspls._kernels.core.types cimport i64
from cspls._kernels.run_dive.rest cimport PooledRun, Rest


cdef struct Option:  # so many copies of an item, in a run of the present count
    double gain  # to the run's log weight
    i64 load
    int copies, cell
    int row  # of the table, for the items after this one


@cython.final
cdef class Sampler:
    cdef Rest rest
    cdef Model model
    cdef float[:, ::1] table  # [row, room >> shift]: about the most that the later items can gain
    cdef int shift, width
    cdef Option* options  # by falling size of the item, then rising copies
    cdef int[::1] starts  # [row]: its first option
    cdef int n_rows, max_pooled
    cdef PooledRun column  # the run that is being built
    cdef i64 window  # the most that it may leave unused
    cdef double room_price  # of a unit of that
    cdef double credit  # a run that is kept by chance uses up 1
    cdef bint lost_any
    cdef i64 steps_left

    cdef int draw(self, Budget budget) except -1 nogil
