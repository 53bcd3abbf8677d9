"""The LP over runs, whose prices may refute a region. See docs/internals/pattern-proof.md.

A column is a new pattern with a count, or an open one with an extra. The LP seeks the fewest new
patterns. Every row is true of every solution, and every entry is a whole number.
"""

cimport cython
from libc.math cimport fabs

import numpy as np

from cspls._kernels.core.model cimport no_limit
from cspls._kernels.core.types cimport ceil_div, i64, u64
from cspls._kernels.pattern_proof.region cimport Choices, Region, deactivate, lowest_bit
from cspls._kernels.pattern_proof.simplex cimport ARTIFICIAL, Simplex

cdef const int COST_RULE = 0


cdef inline int demand_rule(int item) noexcept nogil:
    return 1 + 3 * item


cdef inline int holder_rule(int item) noexcept nogil:
    return 2 + 3 * item


cdef inline int cap_rule(int item) noexcept nogil:
    return 3 + 3 * item


cdef inline int supply_rule(RunLp self, int stock) noexcept nogil:
    return 1 + 3 * self.region.model.n_items + 2 * stock


cdef inline int due_rule(RunLp self, int stock) noexcept nogil:
    return supply_rule(self, stock) + 1


cdef inline int one_extra_rule(RunLp self, int slot) noexcept nogil:
    return supply_rule(self, self.region.model.n_stocks) + slot


cdef inline void add_entry(RunLp self, int* entry, int rule, i64 value) noexcept nogil:
    if value and self.row_of[rule] >= 0:
        self.simplex.rows[entry[0]], self.simplex.values[entry[0]] = self.row_of[rule], value
        entry[0] += 1


cdef inline int add_count(i64* counts, int n_counts, i64 count, i64 least, i64 most) noexcept nogil:
    """Add a count to a set if it lies strictly between the two that the set began with."""
    cdef int at
    if not least < count < most:
        return n_counts
    for at in range(2, n_counts):
        if counts[at] == count:
            return n_counts
    counts[n_counts] = count
    return n_counts + 1


@cython.final
cdef class RunLp:
    def __init__(self, Region region not None):
        self.region = region
        kinds = np.count_nonzero(region.patterns, axis=1)
        columns = 3 + 3 * kinds
        if not region.model.has_credits:  # or a region may raise the demands
            columns = np.minimum(columns, max(2, np.max(region.model.demands)))
        entries = (2 + region.model.values_surplus) * kinds + 4
        self.n_rules = one_extra_rule(self, region.level)
        self.simplex = Simplex(self.n_rules, columns.sum() + 1, columns @ entries + 1)
        self.row_of = np.zeros(self.n_rules, dtype=np.intc)
        self.first_column, self.end_column = np.zeros((2, len(kinds) + 1), dtype=np.intc)
        self.pattern_of, self.slot_of = np.empty((2, columns.sum() + 1), dtype=np.intc)
        self.count_of = np.empty(columns.sum() + 1, dtype=np.int64)
        self.prices = np.zeros(self.n_rules, dtype=np.int64)
        self.gains = np.zeros(len(kinds) + 1, dtype=np.int64)
        self.counts = np.zeros(3 + 3 * region.model.n_items, dtype=np.int64)
        self.is_tight = np.zeros(self.n_rules, dtype=np.uint8)

    cdef bint refute(self, i64* memory) noexcept nogil:
        """Whether the region that was last entered has no solution. If it may, drop some patterns.

        memory [3 * n_rules]: the basis of a like region, or zeros; this region's replaces it.
        """
        cdef int n_new = self.region.level - self.region.choices.n_open
        self.build()
        self.simplex.reset()
        self.recall(memory)
        self.simplex.make_feasible()
        while self.simplex.optimise() and self.simplex.widen():
            if self.simplex.value() + n_new * self.simplex.least_reduced_cost > n_new + 1e-3:
                break
        self.remember(memory)
        # Further from the limit, the prices rule out no pattern.
        return self.simplex.value() > n_new - 1 and self.check()

    cdef void build(self) noexcept nogil:
        cdef Choices* choices = self.region.choices
        cdef int rule, item, stock, slot, pattern, at = 0
        cdef i64 need, most, min_run = self.region.model.min_run
        for rule in range(self.n_rules):
            self.row_of[rule] = -1
        self.simplex.n_rows = self.simplex.n_columns = 0
        self.add_row(COST_RULE, -self.region.allowance, False)
        for item in range(self.region.model.n_items):
            need = self.region.needs[item]
            if need:
                self.add_row(demand_rule(item), need, self.region.rooms[item] == need)
            if self.region.wanted >> item & 1:
                self.add_row(holder_rule(item), 2 * need, False)
            # Where surplus is of no use, the caps seldom change the LP's value.
            if self.region.model.values_surplus and self.region.rooms[item] < 1LL << 52:
                self.add_row(cap_rule(item), -self.region.rooms[item], False)
        for stock in range(self.region.model.n_stocks):
            if self.region.supplies[stock] < 1LL << 52:
                self.add_row(supply_rule(self, stock), -self.region.supplies[stock], False)
            if self.region.dues[stock]:
                self.add_row(due_rule(self, stock), self.region.dues[stock], False)
        for slot in range(choices.n_open):
            most = choices.most[slot] - choices.least[slot]
            if most:
                self.add_row(one_extra_rule(self, slot), -1, False)
            self.add_columns(self.region.opened[slot], slot, 1, most)
        self.first_new = self.simplex.n_columns
        while at < choices.n_active:
            pattern = self.region.order[at]
            most = self.region.longest_extra(pattern, min_run, self.region.wanted)
            if most < min_run:
                deactivate(self.region, at)
            else:
                self.add_columns(pattern, -1, min_run, most)
                at += 1
        self.simplex.work += 30 * at + 3 * self.simplex.starts[self.simplex.n_columns]

    cdef void add_row(self, int rule, i64 need, bint is_equation) noexcept nogil:
        cdef int row = self.simplex.n_rows
        self.row_of[rule], self.simplex.n_rows = row, row + 1
        self.simplex.needs[row], self.simplex.is_equation[row] = need, is_equation

    cdef void add_columns(self, int pattern, int slot, i64 least, i64 most) noexcept nogil:
        """Whatever the prices, a run gains most at an end of its range or where an entry bends."""
        cdef i64* counts = &self.counts[0]
        cdef int n_counts = 0 if most < least else 1 if most == least else 2, item, at
        cdef u64 items = self.region.members[pattern], rest
        cdef i64 copies, need, gap
        if slot < 0:
            items &= self.region.wanted
        counts[0], counts[1], rest = least, most, items if most > least + 1 else 0
        while rest:
            item, rest = lowest_bit(rest), rest & (rest - 1)
            copies = self.region.patterns[pattern, item]
            need, gap = self.region.needs[item], self.region.gaps[item]
            if copies > 1:
                n_counts = add_count(counts, n_counts, need // copies, least, most)
                need, gap = ceil_div(need, copies), ceil_div(gap, copies)
            n_counts = add_count(counts, n_counts, need, least, most)
            if slot < 0:
                n_counts = add_count(counts, n_counts, gap, least, most)
        need = self.region.dues[self.region.stocks[pattern]]
        n_counts = add_count(counts, n_counts, need, least, most)
        self.first_column[pattern] = self.simplex.n_columns
        for at in range(n_counts):
            self.add_column(pattern, slot, counts[at], items)
        self.end_column[pattern] = self.simplex.n_columns

    cdef void add_column(self, int pattern, int slot, i64 count, u64 items) noexcept nogil:
        """The holder rule of an item, in halves of its need, is one of three truths.

        With a gap: one new run fills it, or two share it. Otherwise: a new run holds the item, or
        the extras meet its need; and if only one open pattern can, its extra does so alone.
        """
        cdef int column = self.simplex.n_columns, entry = self.simplex.starts[column], item
        cdef int stock = self.region.stocks[pattern]
        cdef i64 made, need, held
        cdef u64 capped = self.region.members[pattern] if self.region.model.values_surplus else 0
        add_entry(self, &entry, COST_RULE, -count * self.region.costs[pattern])
        add_entry(self, &entry, supply_rule(self, stock), -count)
        add_entry(self, &entry, due_rule(self, stock), min(count, self.region.dues[stock]))
        if slot >= 0:
            add_entry(self, &entry, one_extra_rule(self, slot), -1)
        while items:
            item, items = lowest_bit(items), items & (items - 1)
            need = self.region.needs[item]
            made = min(need, count * self.region.patterns[pattern, item])
            if slot < 0:
                held = 2 * need if made >= self.region.gaps[item] else need
            elif self.region.gaps[item] or (self.region.movers[item] == 1 and made < need):
                held = 0
            else:
                held = 2 * made
            add_entry(self, &entry, demand_rule(item), made)
            add_entry(self, &entry, holder_rule(item), held)
        while capped:
            item, capped = lowest_bit(capped), capped & (capped - 1)
            add_entry(self, &entry, cap_rule(item), -count * self.region.patterns[pattern, item])
        self.pattern_of[column], self.slot_of[column], self.count_of[column] = pattern, slot, count
        self.simplex.costs[column], self.simplex.starts[column + 1] = slot < 0, entry
        self.simplex.n_columns += 1

    cdef void recall(self, const i64* memory) noexcept nogil:
        """Start from the columns that are nearest to the runs of a remembered basis."""
        cdef int rule, at, pattern, column, best
        cdef i64 count
        for rule in range(self.n_rules):
            if self.row_of[rule] >= 0:
                self.is_tight[self.row_of[rule]] = memory[rule] == 0
        for at in range(self.n_rules, 3 * self.n_rules, 2):
            pattern, count = memory[at], memory[at + 1]
            if count == 0:
                break
            # A pattern that has no columns now may point at those of another.
            best = self.first_column[pattern]
            if best >= self.simplex.n_columns or self.pattern_of[best] != pattern:
                continue
            if self.slot_of[best] >= 0:
                count -= self.region.choices.least[self.slot_of[best]]
            for column in range(best + 1, self.end_column[pattern]):
                if fabs(self.count_of[column] - count) < fabs(self.count_of[best] - count):
                    best = column
            self.simplex.install(best, &self.is_tight[0])

    cdef void remember(self, i64* memory) noexcept nogil:
        """Whether each rule is loose, and then (pattern, count) for each basic column."""
        cdef int rule, position, variable, at = self.n_rules
        for position in range(self.simplex.n_rows):
            self.is_tight[position] = True
        for position in range(self.simplex.n_rows):
            variable = self.simplex.basis[position]
            if variable >= 0:
                memory[at], memory[at + 1] = self.pattern_of[variable], self.count_of[variable]
                if self.slot_of[variable] >= 0:
                    memory[at + 1] += self.region.choices.least[self.slot_of[variable]]
                at += 2
            elif variable != ARTIFICIAL:
                self.is_tight[-1 - variable] = False
        if at < 3 * self.n_rules:
            memory[at + 1] = 0
        for rule in range(self.n_rules):
            memory[rule] = self.row_of[rule] >= 0 and not self.is_tight[self.row_of[rule]]

    cdef bint check(self) noexcept nogil:
        """Round the prices, and see in integers whether the runs allowed can earn the needs."""
        cdef Choices* choices = self.region.choices
        cdef int row, slot, at, n_new = self.region.level - choices.n_open
        cdef double size = 1e-30, price
        cdef i64 slack = 0, best = 0
        for row in range(self.simplex.n_rows):
            size += fabs(self.simplex.prices[row]) * max(1.0, fabs(self.simplex.needs[row]))
        if not size < 1e100:  # the simplex has lost its way
            return False
        # No entry exceeds its row's need, so no sum over the runs can overflow.
        cdef double scale = no_limit() / (size * (self.region.level + 2))
        for row in range(self.simplex.n_rows):
            price = self.simplex.prices[row] * scale
            self.prices[row] = <i64>price if price > 0 or self.simplex.is_equation[row] else 0
            slack -= self.prices[row] * <i64>self.simplex.needs[row]
        for slot in range(choices.n_open):
            slack += max(0, self.best_gain(self.region.opened[slot]))
        for at in range(choices.n_active):
            self.gains[at] = self.best_gain(self.region.order[at])
            best = max(best, self.gains[at])
        self.simplex.work += 3 * self.simplex.starts[self.simplex.n_columns] // 2
        slack += n_new * best
        if slack < 0:
            return True
        for at in range(choices.n_active - 1, -1, -1):
            if best - self.gains[at] > slack:
                deactivate(self.region, at)
        return False

    cdef i64 best_gain(self, int pattern) noexcept nogil:
        cdef i64 best = -no_limit(), gain
        cdef int column, entry
        for column in range(self.first_column[pattern], self.end_column[pattern]):
            gain = 0
            for entry in range(self.simplex.starts[column], self.simplex.starts[column + 1]):
                gain += self.prices[self.simplex.rows[entry]] * <i64>self.simplex.values[entry]
            best = max(best, gain)
        return best
