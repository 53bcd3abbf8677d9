"""Branch and bound over a list of patterns, for a solution that costs at most a target.

A region that the LP does not refute is split in two: by a total of stock or pieces, by whether the
open patterns meet an item's demand, by whether a pattern is used, or by a count. The stack is
explicit, so it can pause.
"""

cimport cython
from libc.math cimport ceil, fabs, floor
from libc.string cimport memcpy

import numpy as np

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.model cimport Model
from cspls._kernels.core.types cimport i64, u64
from cspls._kernels.pattern_proof.region cimport Choices, Region, deactivate, lowest_bit
from cspls._kernels.pattern_proof.run_lp cimport RunLp

include "tuning.pxi"

cdef const double NEGLIGIBLE = 1e-4  # of a run, in the LP's solution
cdef const i64 MAX_TOTAL = 1 << 20  # with more, the LP's totals are too rough to split on
cdef const double ROUNDING = 0.01  # an extra this close to a whole number is taken as that


@cython.final
cdef class PatternTree:
    cdef Region region
    cdef RunLp lp
    cdef int n_regions
    cdef i64[:, ::1] stack  # [region]: its Choices, their counts and totals, and the LP's memory
    cdef double[::1] shares  # [region]: of the whole search, by a guess
    cdef double[::1] uses  # [pattern]: how often the LP cuts it; 0 between regions
    cdef double[::1] holdings  # [item]: how far the LP opens patterns that hold it
    cdef double[::1] extras  # [open pattern]: in the LP
    cdef i64[::1] counts  # [open pattern]: of the solution
    cdef i64[::1] made  # [item or stock]: scratch
    cdef int n_totals  # items and stocks
    cdef double[::1] totals  # [item, then stock]: in the LP
    cdef int first_total  # of those that it splits on
    cdef readonly double progress  # the share of the search that is done, by that guess
    cdef readonly bint gave_up  # the stack is full

    def __init__(self, Region region not None, i64 target):
        """No count, cost or sum of pieces reaches 2^52, nor the prices times the target 2^60."""
        self.region, self.lp = region, RunLp(region)
        self.n_totals = region.model.n_items + region.model.n_stocks
        self.totals = np.zeros(self.n_totals)
        self.first_total = self.n_totals
        # Where the limit binds, each part would only repeat the same search for patterns.
        if region.level > region.model.n_items:
            if region.model.has_credits and np.max(region.model.max_made) < MAX_TOTAL:
                self.first_total = 0
            elif region.model.n_stocks > 1:
                self.first_total = region.model.n_items
        width = sizeof(Choices) // 8 + 1 + 2 * (region.level + self.n_totals) + 3 * self.lp.n_rules
        self.stack = np.empty((MAX_DEPTH, width), dtype=np.int64)
        self.shares = np.ones(MAX_DEPTH)
        self.uses = np.zeros(region.order.shape[0] + 1)
        self.holdings, self.extras = np.zeros(region.model.n_items), np.zeros(region.level)
        self.counts = np.zeros(region.level, dtype=np.int64)
        self.made = np.zeros(max(region.model.n_items, region.model.n_stocks), dtype=np.int64)
        self.start(target)

    def start(self, i64 target):
        """Begin the search anew."""
        cdef Model model = self.region.model
        cdef int item, stock
        self.stack[0, :] = 0
        cdef Choices* choices = self.choices_at(0)
        choices.n_active = self.region.order.shape[0]
        for item in range(model.n_items):
            choices.lows[item], choices.highs[item] = model.demands[item], model.max_made[item]
        for stock in range(model.n_stocks):
            choices.highs[model.n_items + stock] = model.available[stock]
        self.n_regions, self.shares[0], self.progress, self.gave_up = 1, 1.0, 0.0, False
        self.region.target = target

    @property
    def is_exhausted(self):
        """Whether it is proved that no solution costs the target or less."""
        return self.n_regions == 0

    def lower_target(self, i64 target):
        """What is refuted stays so."""
        self.region.target = min(self.region.target, target)

    def advance(self, Budget budget not None):
        """A solution as (patterns, counts), by position in the list; or None.

        It finds the same one again until the target is lowered.
        """
        cdef bint is_found = False
        cdef i64 work
        with nogil:
            while self.n_regions and not is_found and not self.gave_up:
                is_found = self.examine()
                work = self.region.work + self.lp.simplex.work
                self.region.work, self.lp.simplex.work = work % 1000, 0
                if budget.charge(work // 1000):
                    break
        if not is_found:
            return None
        n_open = self.region.choices.n_open
        return np.array(self.region.opened)[:n_open], np.array(self.counts)[:n_open]

    cdef Choices* choices_at(self, int index) noexcept nogil:
        cdef Choices* choices = <Choices*>&self.stack[index, 0]
        choices.least = &self.stack[index, sizeof(Choices) // 8 + 1]
        choices.most = choices.least + self.region.level
        choices.lows = choices.most + self.region.level
        choices.highs = choices.lows + self.n_totals
        return choices

    cdef Choices* split(self, double share) noexcept nogil:
        """A copy of the top region, to be narrowed and searched before what is left of it."""
        cdef int top = self.n_regions - 1
        memcpy(&self.stack[top + 1, 0], &self.stack[top, 0], self.stack.shape[1] * sizeof(i64))
        self.shares[top + 1] = share * self.shares[top]
        self.shares[top] -= self.shares[top + 1]
        self.n_regions += 1
        self.gave_up = self.n_regions == MAX_DEPTH
        return self.choices_at(top + 1)

    cdef bint examine(self) noexcept nogil:
        """Refute the top region or split it, unless it shows a solution."""
        cdef Choices* choices = self.choices_at(self.n_regions - 1)
        if self.region.enter(choices) and not self.lp.refute(choices.highs + self.n_totals):
            if self.split_on_total():
                return False
            if self.read_lp() == 0 and self.rounds_to_solution():
                return True
            if self.split_on_item() or self.split_on_pattern() or self.split_on_count():
                return False
            if self.rounds_to_solution():
                return True
            if choices.n_active and choices.n_open < self.region.level:
                self.open(0)  # the LP has failed to point the way
                return False
        self.n_regions -= 1
        self.progress += self.shares[self.n_regions]
        return False

    cdef int read_lp(self) noexcept nogil:
        """Fill `holdings` and `extras`, and count the new runs in the LP's solution."""
        cdef int position, column, item, slot, n_new = 0
        cdef double level
        cdef u64 items
        for item in range(self.region.model.n_items):
            self.holdings[item] = 0.0
        for slot in range(self.region.choices.n_open):
            self.extras[slot] = 0.0
        for position in range(self.lp.simplex.n_rows):
            column, level = self.lp.simplex.basis[position], self.lp.simplex.levels[position]
            if column < 0 or not 0 < level < 1e6:
                continue
            if column < self.lp.first_new:
                self.extras[self.lp.slot_of[column]] += level * self.lp.count_of[column]
            elif level > NEGLIGIBLE:
                n_new += 1
                items = self.region.members[self.lp.pattern_of[column]]
                while items:
                    item, items = lowest_bit(items), items & (items - 1)
                    self.holdings[item] += level
        return n_new

    cdef bint rounds_to_solution(self) noexcept nogil:
        """Whether the open patterns, with the LP's extras rounded up, meet every rule."""
        cdef Choices* choices = self.region.choices
        cdef int slot, item, stock
        cdef i64 cost = 0, made
        cdef double extra
        for stock in range(self.region.model.n_stocks):
            self.made[stock] = 0
        for slot in range(choices.n_open):
            extra = min(self.extras[slot] - ROUNDING, choices.most[slot] - choices.least[slot])
            self.counts[slot] = choices.least[slot] + <i64>ceil(extra)
            stock = self.region.stocks[self.region.opened[slot]]
            self.made[stock] += self.counts[slot]
            cost += self.counts[slot] * self.region.costs[self.region.opened[slot]]
            if cost > self.region.target or self.made[stock] > self.region.model.available[stock]:
                return False
        for item in range(self.region.model.n_items):
            made = 0
            for slot in range(choices.n_open):
                made += self.counts[slot] * self.region.patterns[self.region.opened[slot], item]
            if not self.region.model.demands[item] <= made <= self.region.model.max_made[item]:
                return False
        return True

    cdef bint split_on_total(self) noexcept nogil:
        """Before any other choice, where the LP's use of a stock or output of an item is not whole.

        Those totals fix the cost, while many sets of counts share them.
        """
        cdef Choices* choices = self.region.choices
        cdef int n_items = self.region.model.n_items, position, column, pattern, total, best = -1
        cdef double count, doubt, most = 0.0
        cdef i64 high
        if choices.n_open or choices.covered or choices.uncovered:
            return False
        self.totals[:] = 0.0
        for position in range(self.lp.simplex.n_rows):
            column = self.lp.simplex.basis[position]
            if column >= 0:
                pattern = self.lp.pattern_of[column]
                count = self.lp.simplex.levels[position] * self.lp.count_of[column]
                self.totals[n_items + self.region.stocks[pattern]] += count
                for total in range(n_items):
                    self.totals[total] += count * self.region.patterns[pattern, total]
        for total in range(self.first_total, self.n_totals):
            count = self.totals[total]
            doubt = fabs(count - floor(count + 0.5))
            high = min(choices.highs[total], MAX_TOTAL)
            if doubt > ROUNDING and choices.lows[total] < count < high:
                doubt += total >= n_items  # the stocks come first
                if doubt > most:
                    most, best = doubt, total
        if best < 0:
            return False
        self.split(0.5).lows[best] = <i64>self.totals[best] + 1
        choices.highs[best] = <i64>self.totals[best]
        return True

    cdef bint split_on_item(self) noexcept nogil:
        """By whether the open patterns meet an item's demand, where the LP is most in doubt."""
        cdef int item, best = -1
        cdef double doubt, most = -1e300
        cdef Choices* choices = self.region.choices
        for item in range(self.region.model.n_items):
            if self.region.wanted >> item & 1 and not self.region.gaps[item]:
                doubt = min(self.holdings[item], 1 - self.holdings[item])
                if doubt > most:
                    most, best = doubt, item
        if best < 0:
            return False
        self.split(0.5).covered |= 1ULL << best
        choices.uncovered |= 1ULL << best
        return True

    cdef bint split_on_pattern(self) noexcept nogil:
        """By whether the solution uses the new pattern that the LP cuts most often."""
        cdef int position, column, pattern, at, best = -1
        cdef double level, most = 0.0
        for position in range(self.lp.simplex.n_rows):
            column, level = self.lp.simplex.basis[position], self.lp.simplex.levels[position]
            if column >= self.lp.first_new and level > NEGLIGIBLE:
                self.uses[self.lp.pattern_of[column]] += level * self.lp.count_of[column]
        for at in range(self.region.choices.n_active):
            pattern = self.region.order[at]
            if self.uses[pattern] > most:
                most, best = self.uses[pattern], at
        for position in range(self.lp.simplex.n_rows):
            column = self.lp.simplex.basis[position]
            if column >= 0:
                self.uses[self.lp.pattern_of[column]] = 0.0
        if best >= 0:
            self.open(best)
        return best >= 0

    cdef void open(self, int at) noexcept nogil:
        cdef int pattern = self.region.order[at]
        cdef i64 least = self.region.model.min_run
        deactivate(self.region, at)
        cdef Choices* choices = self.split(OPENING_SHARE)
        self.region.opened[choices.n_open] = pattern
        choices.least[choices.n_open] = least
        choices.most[choices.n_open] = self.region.longest_extra(pattern, least, self.region.wanted)
        choices.uncovered &= ~self.region.members[pattern]
        choices.n_open += 1

    cdef bint split_on_count(self) noexcept nogil:
        """At the extra that is furthest from whole, or else in the middle of the widest range."""
        cdef Choices* choices = self.region.choices
        cdef int slot, best = -1
        cdef i64 width, extra = 0
        cdef double doubt, most = 0.0
        for slot in range(choices.n_open):
            width = choices.most[slot] - choices.least[slot]
            doubt = fabs(self.extras[slot] - floor(self.extras[slot] + 0.5))
            if doubt > max(most, ROUNDING) and self.extras[slot] < width:
                most, best, extra = doubt, slot, <i64>self.extras[slot]
            elif ROUNDING * width / (width + 1.0) > most:
                most, best, extra = ROUNDING * width / (width + 1.0), slot, width // 2
        if best < 0:
            return False
        self.split(0.5).least[best] += extra + 1
        choices.most[best] = choices.least[best] + extra
        return True
