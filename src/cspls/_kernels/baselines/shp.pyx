"""SHP's pattern search: allowed patterns in falling lexicographic order, on a single stock."""

cimport cython

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.model cimport Model, room_for
from cspls._kernels.core.types cimport i64

import numpy as np

cdef i64 MAX_NODES = 20_000  # in one search, which is exponential when it fails
cdef i64 STEPS_PER_EVALUATION = 100


@cython.final
cdef class LexicographicSearch:
    cdef Model model
    cdef Budget budget
    # Indexed by depth: the items that may appear, the most copies of each, and those chosen.
    cdef i64[::1] items, limits, copies
    cdef i64[::1] load_below, pieces_below  # the most that this depth and the deeper ones can add
    cdef i64[::1] smallest_below
    cdef i64[::1] pattern
    cdef int n_items
    cdef i64 nodes

    def __init__(self, Model model not None, Budget budget not None):
        self.model = model
        self.budget = budget
        (
            self.items, self.limits, self.copies,
            self.load_below, self.pieces_below, self.smallest_below,
        ) = np.zeros((6, model.n_items + 1), dtype=np.int64)

    def first(
        self, const i64[::1] order, const i64[::1] remaining, i64 count,
        i64 min_load, i64 min_pieces,
    ):
        """The copies of the first pattern that meets both minima, or None.

        order [item]: the items, most significant first.
        remaining [item]: the demand still open, which `count` cuts of the pattern may not pass.
        """
        pattern, load = self._search(order, remaining, count, min_load, min_pieces, min_load)
        return pattern if load else None

    def fullest(self, const i64[::1] order, const i64[::1] remaining):
        """The pattern of greatest load within the remaining demand."""
        return self._search(order, remaining, 1, 1, 1, self.model.capacities[0])[0]

    cdef tuple _search(
        self, const i64[::1] order, const i64[::1] remaining, i64 count,
        i64 min_load, i64 min_pieces, i64 enough,
    ):
        cdef i64 load
        pattern = np.zeros(self.model.n_items, dtype=np.int64)
        self.pattern = pattern
        with nogil:
            self.admit(order, remaining, count)
            load = self.descend(min_load, min_pieces, enough)
            self.budget.charge(1 + (order.shape[0] + self.nodes) // STEPS_PER_EVALUATION)
        return pattern, load

    cdef void admit(
        self, const i64[::1] order, const i64[::1] remaining, i64 count
    ) noexcept nogil:
        cdef i64 capacity = self.model.capacities[0], item, size
        cdef int depth = 0, k
        for k in range(order.shape[0]):
            item = order[k]
            if remaining[item] >= count:
                self.items[depth] = item
                self.limits[depth] = min(
                    remaining[item] // count, room_for(self.model, 0, 0, 0, 0, item, 0)
                )
                depth += 1
        self.n_items = depth
        self.load_below[depth] = self.pieces_below[depth] = 0
        self.smallest_below[depth] = capacity + 1
        for k in range(depth - 1, -1, -1):
            size = self.model.sizes[self.items[k]]
            self.load_below[k] = min(capacity, self.load_below[k + 1] + self.limits[k] * size)
            self.pieces_below[k] = self.pieces_below[k + 1] + self.limits[k]
            self.smallest_below[k] = min(self.smallest_below[k + 1], size)

    cdef i64 descend(self, i64 min_load, i64 min_pieces, i64 enough) noexcept nogil:
        """Keep ever fuller patterns until one has `enough` load. Returns its load, or 0."""
        cdef i64 best = 0, load = 0, pieces = 0, room, taken
        cdef int depth = 0, kinds = 0, k
        cdef bint promising
        self.nodes = 0
        while self.nodes < MAX_NODES:
            self.nodes += 1
            room = self.model.capacities[0] - load
            promising = load + self.load_below[depth] >= min_load and (
                pieces + min(self.pieces_below[depth], room // self.smallest_below[depth])
                >= min_pieces
            )
            if promising and room >= self.smallest_below[depth]:
                taken = min(
                    self.limits[depth],
                    room_for(self.model, 0, load, pieces, kinds, self.items[depth], 0),
                )
                self.copies[depth] = taken
                kinds += taken > 0
            else:
                if promising and load >= min_load:
                    self.pattern[:] = 0
                    for k in range(depth):
                        self.pattern[self.items[k]] = self.copies[k]
                    best, min_load = load, load + 1
                    if best >= enough:
                        break
                # The next pattern has one piece less of the last item that it holds.
                depth -= 1
                while depth >= 0 and self.copies[depth] == 0:
                    depth -= 1
                if depth < 0:
                    break
                taken = -1
                self.copies[depth] -= 1
                kinds -= self.copies[depth] == 0
            load += taken * self.model.sizes[self.items[depth]]
            pieces += taken
            depth += 1
        return best
