"""All the patterns that a best solution may need."""

import numpy as np

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.model cimport Model, allows, no_limit, room_for
from cspls._kernels.core.types cimport i64

cdef const int STEPS_PER_EVALUATION = 20
cdef const int STEPS_PER_PATTERN = 12  # that the list may have; the search gives up after more


def list_patterns(
    Model model not None, int stock, int max_patterns, Budget budget not None, i64[:, ::1] patterns
):
    """The number of one stock's patterns; or None if there are too many, or the budget ends.

    patterns [pattern, item]: receives as many of them as it has rows.
    A pattern is left out if it has room for another piece of an item with no cap on surplus.
    It is quickest with the items in falling order of size.
    """
    cdef int n_items = model.n_items, n_patterns = 0, kinds = 0, first = 0, item
    cdef i64[::1] copies = np.zeros(n_items, dtype=np.int64)
    cdef i64 load = 0, pieces = 0, steps = 0
    cdef i64 max_steps = <i64>STEPS_PER_PATTERN * max_patterns
    cdef bint is_needed, is_complete = False
    with nogil:
        while n_patterns <= max_patterns and steps <= max_steps:
            # As on an odometer that counts down: fill up from `first`, then take one piece out.
            for item in range(first, n_items):
                copies[item] = room_for(model, stock, load, pieces, kinds, item, 0)
                load += copies[item] * model.sizes[item]
                pieces += copies[item]
                kinds += copies[item] > 0
            is_needed = pieces > 0 and allows(model, stock, load, pieces, kinds)
            for item in range(first - 1, -1, -1):
                if not is_needed:
                    break
                if model.max_made[item] == no_limit():
                    is_needed = not room_for(model, stock, load, pieces, kinds, item, copies[item])
            if is_needed and n_patterns < patterns.shape[0]:
                for item in range(n_items):
                    patterns[n_patterns, item] = copies[item]
            n_patterns += is_needed
            item = n_items - 1
            if model.max_made[item] == no_limit():  # fewer of the last would leave room for it
                load -= copies[item] * model.sizes[item]
                pieces -= copies[item]
                kinds -= copies[item] > 0
                copies[item] = 0
            while item >= 0 and copies[item] == 0:
                item -= 1
            is_complete = item < 0
            steps += 1
            if is_complete or (steps % 1000 == 0 and budget.charge(1000 // STEPS_PER_EVALUATION)):
                break
            copies[item] -= 1
            load, pieces, first = load - model.sizes[item], pieces - 1, item + 1
            kinds -= copies[item] == 0
    return n_patterns if is_complete and n_patterns <= max_patterns else None
