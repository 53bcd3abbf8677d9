"""Exhaustive search for the cheapest solution from a full list of patterns, within a pattern limit.

Some run must hold the first item still needed, so the search branches on that run's pattern and
count. It skips a branch whose prices cost too much, and a state that it has reached more cheaply.
"""

cimport cython
from libc.string cimport memcpy

import numpy as np

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.model cimport Model, no_limit
from cspls._kernels.core.types cimport ceil_div, i64, u64

cdef int MEMORY_BITS = 16
cdef int STEPS_PER_EVALUATION = 40


@cython.final
cdef class Enumeration:
    cdef Model model
    cdef Budget budget
    cdef const i64[:, ::1] patterns
    cdef const i64[::1] stocks
    cdef const i64[::1] members  # for each pattern, a bit for each item that it holds
    cdef const double[:, ::1] prices  # in each row, no pattern is worth more than its stock costs
    cdef i64[::1] made, used
    cdef i64[:, ::1] path, best_path  # rows of (pattern, count)
    cdef i64[:, ::1] seen  # by hash: (state, cost, patterns left)
    cdef bint remembers  # whether a state fits in a word
    cdef int best_length, slot_use
    cdef i64 best_cost, bound, steps, most_stock

    def __init__(self, Model model not None, patterns, stocks, prices):
        """There are under 63 items, and every solution's cost is below 2^53.

        patterns [pattern, item], stocks [pattern]: all that a best solution may need.
        prices [row, item]: in each row, no pattern is worth more than its stock costs.
        """
        self.model, self.patterns, self.stocks, self.prices = model, patterns, stocks, prices
        self.members = (patterns > 0) @ (1 << np.arange(model.n_items, dtype=np.int64))
        self.made = np.zeros(model.n_items, dtype=np.int64)
        self.used = np.zeros(model.n_stocks, dtype=np.int64)
        pieces = int(np.sum(model.demands))
        self.most_stock = pieces * max(model.min_run, np.max(model.demands))
        self.path, self.best_path = np.zeros((2, pieces, 2), dtype=np.int64)
        cdef double states = 1.0
        for item in range(model.n_items):
            states *= self.most_made(item) + 1
        for stock in range(model.n_stocks):
            states *= self.most_used(stock) + 1
        self.remembers = states < no_limit()

    def run(self, max_patterns, i64 below, i64 bound, Budget budget not None):
        """The (pattern, count) rows of the best plan found under `below`, and whether it is proved.

        A solution that costs `bound` ends the search.
        """
        cdef int left = self.path.shape[0], stopped
        self.slot_use = max_patterns is not None and max_patterns < left
        if self.slot_use:
            left = max_patterns
        self.budget, self.best_cost, self.bound, self.best_length = budget, below, bound, 0
        self.seen = np.zeros((1 << MEMORY_BITS, 3), dtype=np.int64)
        with nogil:
            stopped = self.extend(0, left, 0)
        budget.charge(self.steps // STEPS_PER_EVALUATION)
        return np.array(self.best_path)[:self.best_length], not stopped or self.best_cost <= bound

    cdef inline i64 most_made(self, int item) noexcept nogil:
        """Beyond this, more pieces make no other state."""
        cdef i64 cap = self.model.max_made[item]
        return cap if cap < no_limit() else self.model.demands[item]

    cdef inline i64 most_used(self, int stock) noexcept nogil:
        return self.model.available[stock] if self.model.available[stock] < self.most_stock else 0

    cdef bint is_dominated(self, int left, i64 cost) noexcept nogil:
        cdef i64 state = 0
        cdef int k
        for k in range(self.model.n_items):
            state = state * (self.most_made(k) + 1) + min(self.made[k], self.most_made(k))
        for k in range(self.model.n_stocks):
            state = state * (self.most_used(k) + 1) + min(self.used[k], self.most_used(k))
        cdef i64* entry = &self.seen[(<u64>state * 0x9E3779B97F4A7C15ULL) >> (64 - MEMORY_BITS), 0]
        if entry[0] == state and entry[1] <= cost and entry[2] >= left:
            return True
        entry[0], entry[1], entry[2] = state, cost, left
        return False

    cdef bint is_too_dear(self, i64 cost) noexcept nogil:
        cdef double worth
        cdef int row, item
        for row in range(self.prices.shape[0]):
            worth = 0.0
            for item in range(self.model.n_items):
                worth += self.prices[row, item] * max(0, self.model.demands[item] - self.made[item])
            if worth > self.best_cost - 1 - cost:
                return True
        return False

    cdef inline void add(self, int pattern, i64 count) noexcept nogil:
        cdef int item
        self.used[self.stocks[pattern]] += count
        for item in range(self.model.n_items):
            self.made[item] += count * self.patterns[pattern, item]

    cdef int extend(self, int depth, int left, i64 cost) except -1 nogil:
        """Try every way to finish the solution with `left` more patterns; 1 means stop."""
        cdef i64 short = 0, required, count, least, most, copies, stock_cost
        cdef int item, pattern, stock, stop
        self.steps += 1
        if self.steps > 200 * STEPS_PER_EVALUATION:
            self.steps = 0
            if self.budget.charge(200):
                return 1
        if self.is_too_dear(cost):
            return 0
        for item in range(self.model.n_items):
            short |= <i64>(self.made[item] < self.model.demands[item]) << item
        if not short:
            self.best_cost, self.best_length = cost, depth
            memcpy(&self.best_path[0, 0], &self.path[0, 0], 2 * depth * sizeof(i64))
            return cost <= self.bound
        if self.remembers and self.is_dominated(left, cost):
            return 0

        required = short if left == 1 else short & -short
        self.steps += self.patterns.shape[0] // 32
        for pattern in range(self.patterns.shape[0]):
            if self.members[pattern] & required != required:
                continue
            self.steps += 1
            stock = self.stocks[pattern]
            stock_cost = <i64>self.model.costs[stock]
            count, most = self.model.min_run, self.model.available[stock] - self.used[stock]
            for item in range(self.model.n_items):
                copies = self.patterns[pattern, item]
                if copies and short >> item & 1:
                    count = max(count, ceil_div(self.model.demands[item] - self.made[item], copies))
                if copies and self.model.max_made[item] < no_limit():
                    most = min(most, (self.model.max_made[item] - self.made[item]) // copies)
            least = count if left == 1 else self.model.min_run
            count = min(count, most)
            while count >= least:
                self.path[depth, 0], self.path[depth, 1] = pattern, count
                self.add(pattern, count)
                stop = self.extend(depth + 1, left - self.slot_use, cost + count * stock_cost)
                self.add(pattern, -count)
                if stop:
                    return 1
                count -= 1
        return 0
