"""The neighbourhood of the walk.

Each step is about one item, mostly a short one. It is taken only if the energy rises by at most
`threshold`, and says whether it was. Most are judged from the needs of a few items before any
pattern is edited, so a refusal is cheap.
"""

cimport cython
from libc.math cimport INFINITY

import numpy as np

from cspls._kernels.core.patterns cimport change, slot_room
from cspls._kernels.core.rng cimport random_below, random_unit
from cspls._kernels.core.types cimport ceil_div, i64, u64
from cspls._kernels.penalty.shortage cimport Shortage, make, penalty_of, room_in, withdraw

cdef enum:
    NO_ITEM = -1
    NO_SLOT = -1
    ROOMS = 256  # in the table of what fits
    WINDOW = 32  # the most slots that `place` looks at


@cython.final
cdef class Stepper:
    def __init__(self, Shortage state not None, u64 seed):
        self.state, self.model, self.patterns = state, state.model, state.patterns
        self.random = seed
        sizes = np.asarray(self.model.sizes)
        self.by_size = sizes.argsort(kind="stable").astype(np.intc)
        while self.model.max_capacity >> self.shift >= ROOMS:
            self.shift += 1
        rooms = np.sort(sizes) >> self.shift
        self.n_fitting = rooms.searchsorted(np.arange(ROOMS), "right").astype(np.intc)
        self.max_count = max(self.model.min_run, np.max(self.model.demands))

    cdef bint exchange(self, int item, double threshold) noexcept nogil:
        """Two slots trade a piece. If the second is then too full, one more piece leaves it."""
        cdef const i64* sizes = &self.model.sizes[0]
        cdef int slot = any_holder(self, item), victim = NO_ITEM, candidate, k
        if slot == NO_SLOT:
            return self.force_in(item, threshold)
        cdef i64 room = room_in(self.state, slot) + sizes[item]
        cdef int partner = self.by_size[
            random_below(&self.random, self.n_fitting[room >> self.shift])
        ]
        cdef int other = any_holder(self, partner)
        room -= sizes[partner]
        self.work += 15
        if (room < 0) | (partner == item) | (other == slot) | (other == NO_SLOT):
            return False
        cdef i64 count = self.state.counts[other], gap = self.state.counts[slot] - count
        cdef i64 excess = sizes[item] - sizes[partner] - room_in(self.state, other)
        cdef double rise, least = INFINITY
        threshold -= penalty_of(self.state, item, gap) + penalty_of(self.state, partner, -gap)
        if threshold < 0:
            return False
        if excess > 0:
            for k in range(self.patterns.slots[other].kinds):
                candidate = self.patterns.members[other, k]
                if sizes[candidate] >= excess and candidate != item and candidate != partner:
                    rise = penalty_of(
                        self.state, candidate, -gap if sizes[candidate] <= room else count
                    )
                    if rise < least:
                        least, victim = rise, candidate
            if least > threshold:
                return False
        withdraw(self.state, slot)
        withdraw(self.state, other)
        hand_over(self, item, slot, other)
        hand_over(self, partner, other, slot)
        if victim != NO_ITEM:
            hand_over(self, victim, other, slot if sizes[victim] <= room else NO_SLOT)
        return self.state.settle()

    cdef bint place(self, int item, double threshold) noexcept nogil:
        """Add a piece, or move one, to where it does most good. It may evict one piece there."""
        cdef const i64* sizes = &self.model.sizes[0]
        cdef int n_slots = self.patterns.n_slots, slot = random_below(&self.random, n_slots)
        cdef int source = any_holder(self, item), best = NO_SLOT, victim = NO_ITEM, candidate, k
        cdef i64 count, excess, source_count = 0, room = -1
        cdef double added, moved, adding, moving
        cdef bint is_moved = False
        if source != NO_SLOT:
            source_count = self.state.counts[source]
            room = room_in(self.state, source) + sizes[item]
        self.work += 10 * min(n_slots, <int>WINDOW)
        for _ in range(min(n_slots, <int>WINDOW)):
            slot = slot + 1 if slot + 1 < n_slots else 0
            count, excess = self.state.counts[slot], sizes[item] - room_in(self.state, slot)
            added = penalty_of(self.state, item, -count)
            if (count == 0) | (added >= threshold):
                continue
            moved = penalty_of(self.state, item, source_count - count)
            if slot == source:
                moved = INFINITY
            if excess <= 0 and slot_room(self.patterns, slot, item):
                if added < 0 or moved <= 0:
                    threshold, best, victim, is_moved = added, slot, NO_ITEM, moved <= added
                continue
            for k in range(self.patterns.slots[slot].kinds):
                candidate = self.patterns.members[slot, k]
                adding = added + penalty_of(self.state, candidate, count)
                moving = moved + penalty_of(
                    self.state, candidate, count - source_count * (sizes[candidate] <= room)
                )
                if (
                    (min(adding, moving) < threshold)
                    & (sizes[candidate] >= excess)
                    & (candidate != item)
                ):
                    threshold, best, victim = min(adding, moving), slot, candidate
                    is_moved = moving <= adding
        if best == NO_SLOT:
            return False
        if not is_moved:
            source = NO_SLOT
        if source != NO_SLOT:
            withdraw(self.state, source)
        withdraw(self.state, best)
        hand_over(self, item, source, best)
        if victim != NO_ITEM:
            hand_over(self, victim, best, source if sizes[victim] <= room else NO_SLOT)
        return self.state.settle()

    cdef bint force_in(self, int item, double threshold) noexcept nogil:
        """Add a piece to any slot, on any stock, evicting at random; judged at the best count."""
        cdef int slot = random_below(&self.random, self.patterns.n_slots), victim
        cdef double rise = withdraw(self.state, slot)
        cdef i64 count, excess, copies
        self.work += 100
        if self.model.n_stocks > 1:
            self.patterns.restock(slot, random_below(&self.random, self.model.n_stocks))
        while self.patterns.slots[slot].kinds and slot_room(self.patterns, slot, item) == 0:
            victim = any_member(self, slot)
            copies = self.patterns.copies[slot, victim]
            excess = self.model.sizes[item] - room_in(self.state, slot)
            if copies > 1 and excess > 0:
                copies = min(copies, ceil_div(excess, self.model.sizes[victim]))
            change(self.patterns, slot, victim, -copies)
        change(self.patterns, slot, item, 1)
        count = self.state.best_count(slot, 0)
        rise += make(self.state, slot, count)
        make(self.state, slot, -count)
        if rise > threshold or room_in(self.state, slot) < 0 or not self.patterns.differs(slot):
            self.patterns.rollback()
            make(self.state, slot, self.state.counts[slot])
            return False
        self.state.counts[slot] = count
        return self.state.settle()

    cdef bint shift_counts(self, int item, double threshold) noexcept nogil:
        """Change a slot's count, and give one that shares an item with it its best count."""
        cdef int slot = any_holder(self, item)
        if slot == NO_SLOT:
            return self.force_in(item, threshold)
        cdef i64 count = self.state.counts[slot], need = self.state.needs[item], answer = 0
        cdef int other = any_holder(self, any_member(self, slot))
        cdef double draw = 2 * random_unit(&self.random) - 1
        cdef i64 more = 1 + <i64>(draw * draw * (1 + count // 4))
        if draw < 0:
            more = need if need > 0 else -more
        if not self.model.min_run <= count + more <= self.max_count:
            return False
        self.work += 30
        cdef double rise = make(self.state, slot, more)
        if other != slot:
            answer = self.state.best_count(other, self.state.counts[other])
            answer -= self.state.counts[other]
        if answer:
            rise += make(self.state, other, answer)
        if rise > threshold:
            make(self.state, slot, -more)
            if answer:
                make(self.state, other, -answer)
            return False
        self.state.counts[slot] += more
        self.state.counts[other] += answer
        return True

    cdef bint recount(self, int item) noexcept nogil:
        """Give a slot its best count."""
        cdef int slot = any_holder(self, item)
        if slot == NO_SLOT:
            return False
        cdef i64 more = self.state.best_count(slot, self.state.counts[slot])
        more -= self.state.counts[slot]
        self.work += 15
        if more:
            make(self.state, slot, more)
            self.state.counts[slot] += more
        return more != 0


cdef inline int any_holder(Stepper stepper, int item) noexcept nogil:
    cdef int n_holders = stepper.state.n_holders[item]
    cdef int slot = stepper.state.holders[item, random_below(&stepper.random, n_holders)]
    return slot if n_holders else NO_SLOT


cdef inline int any_member(Stepper stepper, int slot) noexcept nogil:
    cdef int k = random_below(&stepper.random, stepper.patterns.slots[slot].kinds)
    return stepper.patterns.members[slot, k]


cdef inline void hand_over(Stepper stepper, int item, int giver, int taker) noexcept nogil:
    """Move a piece between withdrawn slots. Either may be NO_SLOT."""
    if giver != NO_SLOT:
        change(stepper.patterns, giver, item, -1)
    if taker != NO_SLOT:
        change(stepper.patterns, taker, item, 1)
