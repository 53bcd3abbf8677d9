cimport cython

from cspls._kernels.core.model cimport Model
from cspls._kernels.core.patterns cimport Patterns
from cspls._kernels.core.types cimport i64


@cython.final
cdef class Shortage:
    cdef Model model
    cdef Patterns patterns
    cdef i64[::1] counts  # of each slot: 0, or at least min_run
    cdef double cost
    cdef i64[::1] needs  # each item's demand less its output; below 0 where there is surplus
    cdef double[::1] penalties  # the energy of one missing piece of each item
    cdef int[::1] short_items  # the items with a need
    cdef int n_short
    cdef int[:, ::1] holders  # [item, k]: the slots that hold it, for k < n_holders[item]
    cdef int[::1] n_holders
    cdef i64[::1] finishing  # scratch for `best_count`,
    cdef double[::1] worths  # and more of it

    cdef i64 best_count(self, int slot, i64 counted) noexcept nogil
    cdef bint settle(self) noexcept nogil
    cdef void list_short(self) noexcept nogil


cdef inline double penalty_of(Shortage state, int item, i64 fewer) noexcept nogil:
    """The rise in energy from making `fewer` pieces less of an item. It may be negative."""
    cdef i64 need = state.needs[item]
    return state.penalties[item] * (max(need + fewer, 0) - max(need, 0))


cdef inline double make(Shortage state, int slot, i64 more) noexcept nogil:
    """Book `more` runs of a slot's pattern, apart from `counts`. Returns the rise in energy."""
    cdef double cost = state.model.costs[state.patterns.slots[slot].stock] * more
    cdef double rise = cost
    cdef int k, item
    cdef i64 pieces
    for k in range(state.patterns.slots[slot].kinds):
        item = state.patterns.members[slot, k]
        pieces = more * state.patterns.copies[slot, item]
        rise += penalty_of(state, item, -pieces)
        state.needs[item] -= pieces
    state.cost += cost
    return rise


cdef inline double withdraw(Shortage state, int slot) noexcept nogil:
    """This must come before a slot's pattern is edited."""
    return make(state, slot, -state.counts[slot])


cdef inline i64 room_in(Shortage state, int slot) noexcept nogil:
    return (
        state.model.capacities[state.patterns.slots[slot].stock] - state.patterns.slots[slot].load
    )
