cimport cython

from cspls._kernels.core.types cimport i64, u64
from cspls._kernels.run_dive.rest cimport Rest

cdef enum:
    MAX_DEPTH = 12


@cython.final
cdef class Finisher:
    cdef Rest rest
    cdef u64[::1] best  # the runs of the best solution, as in `Rest.columns`
    cdef int n_best
    cdef int max_runs  # a solution is wanted with at most so many
    cdef int[::1] stack  # for each depth, the runs of the pool that are still possible
    cdef int[::1] holders  # [item]: how many runs of one depth cut it
    cdef int path[MAX_DEPTH]
    cdef i64 work_limit
    cdef bint gave_up

    cdef bint finish(self, i64 work) noexcept nogil
