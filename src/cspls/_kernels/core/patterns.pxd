cimport cython

from cspls._kernels.core.model cimport Model, allows, column_cost, room_for
from cspls._kernels.core.types cimport i64


cdef struct Slot:
    i64 load
    i64 pieces
    double credit
    int kinds  # different items; 0 is an empty slot
    int stock
    bint edited  # since the last commit


cdef struct Cut:
    i64 copies
    int item


@cython.final
cdef class Patterns:
    cdef readonly Model model
    cdef readonly int n_slots
    cdef i64[:, ::1] copies  # [slot, item]
    cdef int[:, ::1] members  # [slot, k]: the slot's items in no order, for k < kinds
    cdef int[::1] holders  # how many slots hold each item
    cdef int n_unheld  # items with a demand that no slot holds
    cdef Slot* slots
    cdef int n_edited
    cdef int[::1] edited  # the slots changed since the last commit
    cdef Slot* saved_slots  # how each edited slot stood at the last commit,
    cdef Cut* saved_cuts  # and its cuts, n_items to a slot

    cdef void save(self, int slot) noexcept nogil
    cdef void clear(self, int slot) noexcept nogil
    cdef void restock(self, int slot, int stock) noexcept nogil
    cdef bint differs(self, int slot) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void rollback(self) noexcept nogil


cdef inline bint is_unheld(Patterns patterns, int item) noexcept nogil:
    return (patterns.holders[item] == 0) & (patterns.model.demands[item] > 0)


cdef inline void change(Patterns patterns, int slot, int item, i64 delta) noexcept nogil:
    """Add `delta` copies of an item to a slot; a negative `delta` removes them."""
    cdef Slot* state = &patterns.slots[slot]
    cdef i64 before = patterns.copies[slot, item]
    cdef int k = 0
    if delta == 0:
        return
    if not state.edited:
        patterns.save(slot)
    patterns.copies[slot, item] = before + delta
    state.load += delta * patterns.model.sizes[item]
    state.pieces += delta
    state.credit += delta * patterns.model.credits[item]
    if before == 0:
        patterns.members[slot, state.kinds] = item
        state.kinds += 1
        patterns.n_unheld -= is_unheld(patterns, item)
        patterns.holders[item] += 1
    elif before + delta == 0:
        while patterns.members[slot, k] != item:
            k += 1
        state.kinds -= 1
        patterns.members[slot, k] = patterns.members[slot, state.kinds]
        patterns.holders[item] -= 1
        patterns.n_unheld += is_unheld(patterns, item)


cdef inline i64 slot_room(Patterns patterns, int slot, int item) noexcept nogil:
    """How many more copies of an item the slot can take."""
    cdef Slot* state = &patterns.slots[slot]
    return room_for(
        patterns.model, state.stock, state.load, state.pieces, state.kinds,
        item, patterns.copies[slot, item],
    )


cdef inline double slot_cost(Patterns patterns, int slot) noexcept nogil:
    return column_cost(patterns.model, patterns.slots[slot].stock, patterns.slots[slot].credit)


cdef inline bint slot_allowed(Patterns patterns, int slot) noexcept nogil:
    """An empty slot is allowed: it is simply not cut."""
    cdef Slot* state = &patterns.slots[slot]
    return state.kinds == 0 or allows(
        patterns.model, state.stock, state.load, state.pieces, state.kinds
    )
