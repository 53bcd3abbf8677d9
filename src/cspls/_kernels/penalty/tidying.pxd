cimport cython

from cspls._kernels.core.model cimport Model
from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.types cimport i64
from cspls._kernels.penalty.state cimport WalkState


@cython.final
cdef class Tidier:
    cdef WalkState state
    cdef Model model
    cdef Patterns patterns
    cdef int[::1] by_size  # the items, the shortest first
    cdef int[::1] fitting  # [room >> shift]: the most items that may fit in such a room
    cdef int shift
    cdef int next_stock

    cdef bint finish(self, double threshold) noexcept nogil


cdef inline int n_fitting(Tidier tidier, i64 room) noexcept nogil:
    """No item after so many of `by_size` fits in the room."""
    return tidier.fitting[room >> tidier.shift]


cdef inline bint judge(WalkState state, double threshold) noexcept nogil:
    """Keep the step if it raises the energy by at most `threshold`, and else undo it."""
    if state.rise() <= threshold:
        state.keep()
        return True
    state.undo()
    return False
