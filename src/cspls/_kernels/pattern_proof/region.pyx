"""The solutions that agree with some choices, and what follows from those choices by arithmetic.

Only solutions with as few runs as any are sought, so none uses a pattern twice. A pattern is
dropped if no such solution uses it, or if one that does can use another in its place.
"""

cimport cython

import numpy as np

from cspls._kernels.core.model cimport Model, no_limit, room_for
from cspls._kernels.core.types cimport ceil_div, i64, u64

cdef const int TWIN_BITS = 14


@cython.final
cdef class Region:
    def __init__(self, Model model not None, int level, patterns, stocks, prices, i64 price_scale):
        """The arguments are described in the .pxd. There are at most 63 items."""
        self.model, self.level, self.patterns, self.stocks = model, level, patterns, stocks
        costs = np.asarray(model.costs)[stocks] - patterns @ np.asarray(model.credits)
        self.costs = costs.astype(np.int64)
        self.prices, self.price_scale = prices, price_scale
        bits = 1 << np.arange(model.n_items, dtype=np.int64)
        self.members = ((patterns > 0) @ bits).astype(np.uint64)
        self.capped = (np.asarray(model.max_made) < no_limit()) @ bits
        self.order = np.arange(len(patterns), dtype=np.intc)
        self.opened = np.zeros(level, dtype=np.intc)
        self.twins = np.zeros(1 << TWIN_BITS, dtype=np.intc)
        self.needs, self.gaps, self.rooms = np.zeros((3, model.n_items), dtype=np.int64)
        self.supplies, self.dues = np.zeros((2, model.n_stocks), dtype=np.int64)
        self.movers = np.zeros(model.n_items, dtype=np.intc)

    cdef bint enter(self, Choices* choices) noexcept nogil:
        """Narrow the counts and the active patterns. False if no solution is left."""
        cdef int slot, item, pattern, rounds = 0
        cdef i64 extra, copies, width
        cdef u64 items
        cdef bint has_risen = True
        self.choices = choices
        if choices.n_open == self.level or choices.n_active == 0:
            choices.covered = (1ULL << self.model.n_items) - 1
        if choices.covered & choices.uncovered:
            return False
        while True:
            if not self.take_stock():
                return False
            rounds += 1
            if not has_risen or rounds > 8:
                break
            has_risen = False
            for slot in range(choices.n_open):
                pattern, width = self.opened[slot], choices.most[slot] - choices.least[slot]
                if width == 0:
                    continue
                extra = min(width, self.longest_extra(pattern, 0, self.members[pattern]))
                choices.most[slot] = choices.least[slot] + extra
                has_risen |= extra < width
                items, extra = self.members[pattern] & choices.covered, 0
                while items:
                    item, items = lowest_bit(items), items & (items - 1)
                    # The gap is still that of the old width, and is negative if there is play.
                    copies = self.patterns[pattern, item]
                    if self.gaps[item] + width * copies > 0:
                        extra = max(extra, ceil_div(self.gaps[item] + width * copies, copies))
                choices.least[slot] += extra
                has_risen |= extra > 0
                if choices.least[slot] > choices.most[slot]:
                    return False
        for item in range(self.model.n_items):
            self.gaps[item] = max(self.gaps[item], <i64>(choices.uncovered >> item & 1))
        if self.wanted != choices.sifted_for:
            self.sift()
        return True

    cdef bint take_stock(self) noexcept nogil:
        cdef Choices* choices = self.choices
        cdef int slot, item, stock, pattern
        cdef i64 copies, least, amount
        cdef u64 items
        self.allowance, self.wanted = self.target, 0
        self.work += 8 * self.model.n_items + 60 * choices.n_open
        for stock in range(self.model.n_stocks):
            self.supplies[stock] = choices.highs[self.model.n_items + stock]
            self.dues[stock] = choices.lows[self.model.n_items + stock]
        for item in range(self.model.n_items):
            self.needs[item] = self.gaps[item] = choices.lows[item]
            self.rooms[item], self.movers[item] = choices.highs[item], 0
        for slot in range(choices.n_open):
            pattern, least = self.opened[slot], choices.least[slot]
            stock, items = self.stocks[pattern], self.members[pattern]
            self.supplies[stock] -= least
            self.dues[stock] = max(0, self.dues[stock] - least)
            self.allowance -= least * self.costs[pattern]
            if self.supplies[stock] < 0 or self.allowance < 0:
                return False
            while items:
                item, items = lowest_bit(items), items & (items - 1)
                copies = self.patterns[pattern, item]
                self.needs[item] = max(0, self.needs[item] - copies * least)
                self.gaps[item] -= copies * choices.most[slot]
                self.rooms[item] -= copies * least
                self.movers[item] += choices.most[slot] > least
        self.spare = self.price_scale * self.allowance
        for item in range(self.model.n_items):
            amount = self.needs[item] if self.prices[item] >= 0 else self.rooms[item]
            self.spare -= self.prices[item] * amount
            if self.rooms[item] < 0 or (choices.uncovered >> item & 1 and not self.needs[item]):
                return False
            if not choices.covered >> item & 1:
                self.wanted |= <u64>(self.needs[item] > 0) << item
            elif self.gaps[item] > 0:
                return False
        return self.spare >= 0

    cdef i64 longest_extra(self, int pattern, i64 least, u64 items) noexcept nogil:
        """The most that a pattern can usefully be cut from here on, for the sake of `items`.

        `least` is 0 for an open pattern, and the least run for a new one.
        """
        cdef int stock = self.stocks[pattern], item
        cdef i64 cost = self.costs[pattern], most = self.supplies[stock], useful = least
        cdef i64 copies, loss, slope
        cdef u64 rest = self.members[pattern]
        while rest:
            item, rest = lowest_bit(rest), rest & (rest - 1)
            copies = self.patterns[pattern, item]
            if items >> item & 1 and useful * copies < self.needs[item]:
                useful = self.needs[item] if copies == 1 else ceil_div(self.needs[item], copies)
            if self.capped >> item & 1:
                most = min(most, self.rooms[item] // copies)
            if least == 0 and self.choices.uncovered >> item & 1:
                most = min(most, (self.needs[item] - 1) // copies)
        most = min(most, useful)
        if most * cost > self.allowance:
            most = self.allowance // cost
        # What a run loses against the prices is convex in its count: Newton's method from above.
        while most > 0:
            slope, rest = cost * self.price_scale, self.members[pattern]
            loss = slope * most
            while rest:
                item, rest = lowest_bit(rest), rest & (rest - 1)
                copies = self.patterns[pattern, item]
                if copies * most <= self.needs[item] or self.prices[item] < 0:
                    loss -= self.prices[item] * copies * most
                    slope -= self.prices[item] * copies
                else:
                    loss -= self.prices[item] * self.needs[item]
            if loss <= self.spare:
                break
            most -= ceil_div(loss - self.spare, slope)
        return most

    cdef void sift(self) noexcept nogil:
        """Drop the patterns that others can stand in for, now that fewer items are wanted."""
        cdef int at = 0, pattern
        cdef u64 unwanted
        self.choices.sifted_for = self.wanted
        self.work += 40 * self.choices.n_active
        while at < self.choices.n_active:
            pattern = self.order[at]
            unwanted = self.members[pattern] & ~self.wanted
            if unwanted == self.members[pattern]:
                deactivate(self, at)
            elif self.model.values_surplus:
                at += 1
            elif unwanted & self.capped or (unwanted and self.can_grow(pattern)):
                deactivate(self, at)
            elif self.is_twin(at):
                deactivate(self, at)
            else:
                at += 1

    cdef bint can_grow(self, int pattern) noexcept nogil:
        """Whether, without its unwanted pieces, it has room for another that can do no harm."""
        cdef i64 load = 0, pieces = 0, copies
        cdef int kinds = 0, item
        cdef u64 items = self.members[pattern] & self.wanted
        while items:
            item, items = lowest_bit(items), items & (items - 1)
            load += self.patterns[pattern, item] * self.model.sizes[item]
            pieces += self.patterns[pattern, item]
            kinds += 1
        items = self.wanted & ~self.capped
        while items:
            item, items = lowest_bit(items), items & (items - 1)
            copies = self.patterns[pattern, item]
            if copies * self.model.min_run < self.needs[item]:
                if room_for(self.model, self.stocks[pattern], load, pieces, kinds, item, copies):
                    return True
        return False

    cdef bint is_twin(self, int at) noexcept nogil:
        """Whether an active pattern before this one has its stock and its wanted pieces."""
        cdef int pattern = self.order[at], item, other
        cdef u64 own = self.members[pattern] & self.wanted, items = own, key = own
        while items:
            item, items = lowest_bit(items), items & (items - 1)
            key = (key + self.patterns[pattern, item]) * 0x9E3779B97F4A7C15ULL
        key = (key + self.stocks[pattern]) * 0x9E3779B97F4A7C15ULL >> (64 - TWIN_BITS)
        other, self.twins[key] = self.twins[key], at
        if other >= at:
            return False
        other = self.order[other]
        if self.members[other] & self.wanted != own or self.stocks[other] != self.stocks[pattern]:
            return False
        while own:
            item, own = lowest_bit(own), own & (own - 1)
            if self.patterns[other, item] != self.patterns[pattern, item]:
                return False
        return True
