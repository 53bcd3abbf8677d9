"""INIT, the paper's starting patterns (section 2.1)."""

import numpy as np

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.patterns cimport Patterns, change, slot_allowed, slot_room
from cspls._kernels.core.model cimport Model, room_for


def first_fit(Patterns patterns not None, Budget budget not None, bint all_slots):
    """Fill slots with one piece each of the rarest items; say whether all items are placed.

    patterns: empty. Written in place.
    all_slots: go on after every item is placed.
    """
    cdef int[::1] by_demand = np.argsort(
        -np.asarray(patterns.model.demands), kind="stable"
    ).astype(np.intc)
    cdef int[::1] order = np.array(by_demand)
    cdef int[::1] starts = np.zeros(patterns.n_slots + 2, dtype=np.intc)
    cdef int slot
    with nogil:
        for slot in range(patterns.n_slots):
            sort_by_rarity(patterns, &by_demand[0], &order[0], &starts[0])
            fill(patterns, slot, &order[0])
            patterns.commit()
            if budget.charge(1 + patterns.model.n_items // 100):
                break
            if not (all_slots or patterns.n_unheld):
                break
    return not patterns.n_unheld


cdef void sort_by_rarity(
    Patterns patterns, const int* by_demand, int* order, int* starts
) noexcept nogil:
    """A counting sort by the number of slots that hold an item, then by falling demand."""
    cdef int k, holders
    for holders in range(patterns.n_slots + 2):
        starts[holders] = 0
    for k in range(patterns.model.n_items):
        starts[patterns.holders[k] + 1] += 1
    for holders in range(patterns.n_slots):
        starts[holders + 1] += starts[holders]
    for k in range(patterns.model.n_items):
        holders = patterns.holders[by_demand[k]]
        order[starts[holders]] = by_demand[k]
        starts[holders] += 1


cdef void fill(Patterns patterns, int slot, const int* order) noexcept nogil:
    cdef int k, stock = stock_for(patterns.model, order[0])
    if stock < 0:
        return
    patterns.restock(slot, stock)
    for k in range(patterns.model.n_items):
        if slot_room(patterns, slot, order[k]):
            change(patterns, slot, order[k], 1)
    # Only max_waste can call for more than one piece of each.
    for k in range(patterns.model.n_items):
        if slot_allowed(patterns, slot):
            return
        change(patterns, slot, order[k], slot_room(patterns, slot, order[k]))
    if not slot_allowed(patterns, slot):
        patterns.clear(slot)


cdef int stock_for(Model model, int item) noexcept nogil:
    """Of the stocks that hold the item, the most plentiful and then the longest; or -1."""
    cdef int stock, best = -1
    for stock in range(model.n_stocks):
        if model.available[stock] < model.min_run or not room_for(model, stock, 0, 0, 0, item, 0):
            continue
        if best < 0 or model.available[stock] > model.available[best] or (
            model.available[stock] == model.available[best]
            and model.capacities[stock] > model.capacities[best]
        ):
            best = stock
    return best
