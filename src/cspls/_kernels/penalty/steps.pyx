"""The neighbourhood of the walk.

Each step is about one item, mostly one in a violated constraint. It is taken only if the energy
rises by at most `threshold`, and says whether it was. Most are screened from the needs of a few
items before any pattern is edited, so a refusal is cheap.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport llabs

from cspls._kernels.core.patterns cimport Slot, slot_room
from cspls._kernels.core.rng cimport random_below, random_unit
from cspls._kernels.core.types cimport ceil_div, i64, u64
from cspls._kernels.penalty.state cimport (
    WalkState, open_slot, penalty_of, put, room_in, set_count, set_stock
)
from cspls._kernels.penalty.tidying cimport Tidier, judge, n_fitting

include "tuning.pxi"

cdef enum:
    NO_ITEM = -1
    NO_SLOT = -1
    WINDOW = 32  # the most slots that `place` looks at


cdef struct Pair:  # of pieces that move together
    int one, two  # items; the second may be NO_ITEM
    double rise  # in energy


@cython.final
cdef class Stepper:
    def __init__(self, WalkState state not None, u64 seed):
        self.state, self.model, self.patterns = state, state.model, state.patterns
        self.random = seed
        self.tidier = Tidier(state)

    cdef bint exchange(self, int item, double threshold) noexcept nogil:
        """Two slots trade a piece. If the second is then too full, one more piece leaves it."""
        cdef const i64* sizes = &self.model.sizes[0]
        cdef int slot = any_holder(self, item), victim = NO_ITEM, candidate, k
        if slot == NO_SLOT:
            return self.force_in(item, threshold)
        cdef i64 room = room_in(self.state, slot) + sizes[item]
        cdef int rank = random_below(&self.random, n_fitting(self.tidier, room))
        cdef int partner = self.tidier.by_size[rank]
        cdef int other = any_holder(self, partner)
        room -= sizes[partner]
        self.state.work += 15
        if (room < 0) | (partner == item) | (other == slot) | (other == NO_SLOT):
            return False
        cdef i64 count = self.state.counts[other], gap = self.state.counts[slot] - count
        cdef i64 excess = sizes[item] - sizes[partner] - room_in(self.state, other)
        cdef double rise, least = INFINITY
        cdef double left = threshold - penalty_of(self.state, item, gap)
        left -= penalty_of(self.state, partner, -gap)
        if left < 0:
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
            if least > left:
                return False
        open_slot(self.state, slot)
        open_slot(self.state, other)
        hand_over(self, item, slot, other)
        hand_over(self, partner, other, slot)
        if victim != NO_ITEM:
            hand_over(self, victim, other, slot if sizes[victim] <= room else NO_SLOT)
        return self.tidier.finish(threshold)

    cdef bint place(self, int item, double threshold) noexcept nogil:
        """Add a piece, or move one, to where it does most good. It may evict one piece there."""
        cdef const i64* sizes = &self.model.sizes[0]
        cdef int n_slots = self.patterns.n_slots, slot = random_below(&self.random, n_slots)
        cdef int source = any_holder(self, item), best = NO_SLOT, victim = NO_ITEM, candidate, k
        cdef i64 count, excess, source_count = 0, room = -1
        cdef double added, moved, adding, moving, least = threshold
        cdef bint is_moved = False
        if source != NO_SLOT:
            source_count = self.state.counts[source]
            room = room_in(self.state, source) + sizes[item]
        self.state.work += 10 * min(n_slots, <int>WINDOW)
        for _ in range(min(n_slots, <int>WINDOW)):
            slot = slot + 1 if slot + 1 < n_slots else 0
            count, excess = self.state.counts[slot], sizes[item] - room_in(self.state, slot)
            added = penalty_of(self.state, item, -count)
            if (count == 0) | (added >= least):
                continue
            moved = penalty_of(self.state, item, source_count - count)
            if slot == source:
                moved = INFINITY
            if excess <= 0 and slot_room(self.patterns, slot, item):
                if added < 0 or moved <= 0:
                    least, best, victim, is_moved = added, slot, NO_ITEM, moved <= added
                continue
            for k in range(self.patterns.slots[slot].kinds):
                candidate = self.patterns.members[slot, k]
                adding = added + penalty_of(self.state, candidate, count)
                moving = moved + penalty_of(
                    self.state, candidate, count - source_count * (sizes[candidate] <= room)
                )
                if (
                    (min(adding, moving) < least)
                    & (sizes[candidate] >= excess)
                    & (candidate != item)
                ):
                    least, best, victim = min(adding, moving), slot, candidate
                    is_moved = moving <= adding
        if best == NO_SLOT:
            return False
        if not is_moved:
            source = NO_SLOT
        if source != NO_SLOT:
            open_slot(self.state, source)
        open_slot(self.state, best)
        hand_over(self, item, source, best)
        if victim != NO_ITEM:
            hand_over(self, victim, best, source if sizes[victim] <= room else NO_SLOT)
        return self.tidier.finish(threshold)

    cdef bint force_in(self, int item, double threshold) noexcept nogil:
        """Add a piece to any slot, on any stock, evicting at random."""
        cdef int slot = random_below(&self.random, self.patterns.n_slots)
        cdef double need = self.state.outputs[item].need
        open_slot(self.state, slot)
        self.state.work += 60
        if self.model.n_stocks > 1:
            set_stock(self.state, slot, random_below(&self.random, self.model.n_stocks))
        if self.state.counts[slot] == 0 or (need > 0 and random_unit(&self.random) < AT_THE_NEED):
            set_count(self.state, slot, max(self.model.min_run, <i64>need))
        make_room(self, slot, item)
        put(self.state, slot, item, 1)
        return self.tidier.finish(threshold)

    cdef bint refill(self, int item, double threshold) noexcept nogil:
        """Take one or two pieces out of a slot, and perhaps put a random one in."""
        cdef int slot = any_holder(self, item), fitting
        if slot == NO_SLOT or self.state.outputs[item].need > 0:
            return self.force_in(item, threshold)
        open_slot(self.state, slot)
        self.state.work += 40
        put(self.state, slot, item, -1)
        if self.patterns.slots[slot].kinds and random_unit(&self.random) < SECOND_OUT:
            put(self.state, slot, any_member(self, slot), -1)
        fitting = n_fitting(self.tidier, room_in(self.state, slot))
        if fitting and random_unit(&self.random) < RANDOM_IN:
            item = self.tidier.by_size[random_below(&self.random, fitting)]
            if slot_room(self.patterns, slot, item):
                put(self.state, slot, item, 1)
        return self.tidier.finish(threshold)

    cdef bint trade(self, int item, double threshold) noexcept nogil:
        """Two slots of like count trade two pieces for the one or two that suit best."""
        cdef int slot = any_holder(self, item)
        if slot == NO_SLOT:
            return self.force_in(item, threshold)
        cdef int other = slot_of_like_count(self, slot)
        self.state.work += 30
        if other == slot or self.state.counts[other] == 0:
            return False
        cdef double gap = self.state.counts[slot] - self.state.counts[other]
        cdef Pair given = Pair(item, any_member(self, slot), penalty_of(self.state, item, gap))
        cdef i64 size = self.model.sizes[item]
        if given.two == item and self.patterns.copies[slot, item] == 1:
            given.two = NO_ITEM
        else:
            size += self.model.sizes[given.two]
            given.rise += penalty_of(self.state, given.two, gap)
        cdef i64 least = size - room_in(self.state, other), most = size + room_in(self.state, slot)
        cdef Pair taken = best_pair(self, other, given, least, most, gap)
        cdef double hope = TIDYING_HOPE * self.model.max_cost * self.state.counts[slot]
        if given.rise + taken.rise > threshold + hope:
            return False
        open_slot(self.state, slot)
        open_slot(self.state, other)
        hand_over(self, given.one, slot, other)
        hand_over(self, taken.one, other, slot)
        if given.two != NO_ITEM:
            hand_over(self, given.two, slot, other)
        if taken.two != NO_ITEM:
            hand_over(self, taken.two, other, slot)
        return self.tidier.finish(threshold)

    cdef bint shift_counts(self, int item, double threshold) noexcept nogil:
        """Change a slot's count, and give one that shares an item with it its best count."""
        cdef int slot = any_holder(self, item)
        if slot == NO_SLOT:
            return self.force_in(item, threshold)
        cdef i64 count = self.state.counts[slot], need = <i64>self.state.outputs[item].need
        cdef int other = any_holder(self, any_member(self, slot))
        cdef double draw = 2 * random_unit(&self.random) - 1
        cdef i64 more = 1 + <i64>(draw * draw * (1 + count // 4))
        if draw < 0:
            more = need if need > 0 else -more
        if not self.model.min_run <= count + more <= self.state.max_count:
            return False
        self.state.work += 50
        open_slot(self.state, slot)
        set_count(self.state, slot, count + more)
        if other != slot:
            open_slot(self.state, other)
            set_count(self.state, other, self.state.best_count(other))
        return judge(self.state, threshold)

    cdef bint recount(self, int item) noexcept nogil:
        """Give a slot its best count."""
        cdef int slot = any_holder(self, item)
        if slot == NO_SLOT:
            return False
        cdef i64 count = self.state.best_count(slot)
        self.state.work += 25
        if count == self.state.counts[slot]:
            return False
        open_slot(self.state, slot)
        set_count(self.state, slot, count)
        return judge(self.state, INFINITY)


cdef inline int slot_of_like_count(Stepper stepper, int slot) noexcept nogil:
    cdef i64* counts = &stepper.state.counts[0]
    cdef int rival, best = random_below(&stepper.random, stepper.patterns.n_slots)
    for _ in range(RIVALS):
        rival = random_below(&stepper.random, stepper.patterns.n_slots)
        if llabs(counts[rival] - counts[slot]) < llabs(counts[best] - counts[slot]):
            best = best if rival == slot else rival
    return best


cdef inline Pair best_pair(
    Stepper stepper, int slot, Pair given, i64 least, i64 most, double more
) noexcept nogil:
    """One or two of a slot's pieces, other than `given`, with a size from `least` to `most`.

    Of those, the ones of which `more` pieces each would raise the energy least.
    """
    cdef const i64* sizes = &stepper.model.sizes[0]
    cdef int* members = &stepper.patterns.members[slot, 0]
    cdef int kinds = stepper.patterns.slots[slot].kinds, k, j, one, two
    cdef Pair best = Pair(NO_ITEM, NO_ITEM, INFINITY)
    cdef i64 size
    cdef double rise
    stepper.state.work += kinds * (kinds + 3)
    for k in range(kinds):
        one = members[k]
        if sizes[one] > most or one == given.one or one == given.two:
            continue
        for j in range(k, kinds + 1):
            two = members[j] if j < kinds else NO_ITEM
            size = sizes[one] + (sizes[two] if j < kinds else 0)
            if <u64>(size - least) > <u64>(most - least):  # both ends in one test
                continue
            if two == given.one or (two == one and stepper.patterns.copies[slot, one] == 1):
                continue
            rise = penalty_of(stepper.state, one, -more)
            if two != NO_ITEM:
                rise += penalty_of(stepper.state, two, -more)
            if rise < best.rise:
                best = Pair(one, two, rise)
    return best


cdef inline void make_room(Stepper stepper, int slot, int item) noexcept nogil:
    """Evict at random: a piece at a time, unless many must go."""
    cdef Slot* run = &stepper.patterns.slots[slot]
    cdef int victim
    cdef i64 copies, needed
    while run.kinds and slot_room(stepper.patterns, slot, item) == 0:
        victim = any_member(stepper, slot)
        copies = stepper.patterns.copies[slot, victim]
        if copies > 1 and run.kinds < stepper.model.max_lengths:
            needed = stepper.model.sizes[item] - room_in(stepper.state, slot)
            needed = ceil_div(max(0, needed), stepper.model.sizes[victim])
            copies = min(copies, needed) if needed > 4 else 1
        put(stepper.state, slot, victim, -copies)
        stepper.state.work += 15


cdef inline int any_holder(Stepper stepper, int item) noexcept nogil:
    cdef int n_holders = stepper.state.n_holders[item]
    cdef int slot = stepper.state.holders[item, random_below(&stepper.random, n_holders)]
    return slot if n_holders else NO_SLOT


cdef inline void hand_over(Stepper stepper, int item, int giver, int taker) noexcept nogil:
    """Move a piece between open slots. Either may be NO_SLOT."""
    if giver != NO_SLOT:
        put(stepper.state, giver, item, -1)
    if taker != NO_SLOT:
        put(stepper.state, taker, item, 1)
