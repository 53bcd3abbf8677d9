"""KOMBI's step: two to four patterns become one fewer, with the same total count and output."""

cimport cython

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.patterns cimport Patterns, change
from cspls._kernels.core.model cimport Model, allows
from cspls._kernels.core.types cimport i64

import numpy as np

cdef enum:
    MAX_OLD = 4
    MAX_NEW = 3
    MAX_ITEMS = 128  # in a group
    MAX_SPLITS = 48  # kept for an item
    MAX_TRIALS = 1000  # to find an item's splits
    MAX_NODES = 1000  # to choose among the splits
    # Up to these total counts, every way to share them among the new patterns is tried.
    SMALL_FOR_TWO = 512
    SMALL_FOR_THREE = 40
    MAX_COUNTS = 256
    STEPS_PER_EVALUATION = 100


cdef struct ItemSplits:
    int item
    i64 size, output
    int n_splits, chosen
    i64 splits[MAX_SPLITS][MAX_NEW]  # copies in each new pattern that make exactly the output


@cython.final
cdef class Splitter:
    """Finds patterns that make a given output when they are cut at given counts."""

    cdef Model model
    cdef i64 counts[MAX_NEW]  # rising; the last are 0 if fewer patterns are wanted
    cdef ItemSplits entries[MAX_ITEMS]
    cdef ItemSplits* by_size[MAX_ITEMS]  # longest first
    cdef ItemSplits* smallest  # in output
    cdef int n_entries
    cdef i64 loads[MAX_NEW]
    cdef i64 least[MAX_ITEMS + 1][MAX_NEW]  # the load that by_size[k:] adds to each pattern
    cdef i64 most[MAX_ITEMS + 1][MAX_NEW]
    cdef double slack  # the unused length in all of the stock
    cdef i64 steps, last_step

    cdef void add_item(self, int item, i64 output) noexcept nogil:
        cdef ItemSplits* entry = &self.entries[self.n_entries]
        cdef int k = self.n_entries
        entry.item, entry.size, entry.output = item, self.model.sizes[item], output
        while k and self.by_size[k - 1].size < entry.size:
            self.by_size[k] = self.by_size[k - 1]
            k -= 1
        self.by_size[k] = entry
        if self.n_entries == 0 or output < self.smallest.output:
            self.smallest = entry
        self.n_entries += 1
        self.steps += 2

    cdef bint solve(self) noexcept nogil:
        cdef int k, j
        # Most counts fail at the smallest output, which has the fewest splits to try.
        if not self.list_splits(self.smallest):
            return False
        for k in range(self.n_entries):
            if not self.list_splits(self.by_size[k]):
                return False
        for j in range(MAX_NEW):
            self.loads[j] = 0
            self.bound_loads(j)
        self.last_step = self.steps + MAX_NODES
        return self.assign(0)

    cdef bint list_splits(self, ItemSplits* entry) noexcept nogil:
        cdef i64* counts = self.counts
        cdef i64 fitting = self.model.capacities[0] // entry.size, second, third, left
        cdef i64 last_step = self.steps + MAX_TRIALS
        entry.n_splits = 0
        for third in range(1 + (min(fitting, entry.output // counts[2]) if counts[2] else 0)):
            left = entry.output - third * counts[2]
            for second in range(1 + (fitting if counts[1] else 0)):
                if left < 0:
                    break
                self.steps += 1
                if left % counts[0] == 0 and left // counts[0] <= fitting:
                    entry.splits[entry.n_splits][0] = left // counts[0]
                    entry.splits[entry.n_splits][1] = second
                    entry.splits[entry.n_splits][2] = third
                    entry.n_splits += 1
                if entry.n_splits == MAX_SPLITS or self.steps == last_step:
                    return entry.n_splits > 0
                left -= counts[1]
        return entry.n_splits > 0

    cdef void bound_loads(self, int pattern) noexcept nogil:
        cdef ItemSplits* entry
        cdef i64 fewest, most
        cdef int depth, k
        self.least[self.n_entries][pattern] = self.most[self.n_entries][pattern] = 0
        for depth in range(self.n_entries - 1, -1, -1):
            entry = self.by_size[depth]
            fewest = most = entry.splits[0][pattern]
            for k in range(1, entry.n_splits):
                fewest = min(fewest, entry.splits[k][pattern])
                most = max(most, entry.splits[k][pattern])
            self.least[depth][pattern] = self.least[depth + 1][pattern] + fewest * entry.size
            self.most[depth][pattern] = self.most[depth + 1][pattern] + most * entry.size

    cdef bint assign(self, int depth) noexcept nogil:
        """Choose a split for this entry and the later ones, depth first."""
        cdef ItemSplits* entry
        cdef double unfillable = 0
        cdef i64 room
        cdef int j, k
        self.steps += 1
        for j in range(MAX_NEW):
            room = self.model.capacities[0] - self.loads[j]
            if self.least[depth][j] > room:
                return False
            unfillable += <double>self.counts[j] * max(0, room - self.most[depth][j])
        if depth == self.n_entries:
            return self.all_allowed()
        if unfillable > self.slack:
            return False
        entry = self.by_size[depth]
        for k in range(entry.n_splits):
            if self.steps >= self.last_step:
                break
            entry.chosen = k
            for j in range(MAX_NEW):
                self.loads[j] += entry.splits[k][j] * entry.size
            if self.assign(depth + 1):
                return True
            for j in range(MAX_NEW):
                self.loads[j] -= entry.splits[k][j] * entry.size
        return False

    cdef i64 copies(self, int entry, int pattern) noexcept nogil:
        return self.entries[entry].splits[self.entries[entry].chosen][pattern]

    cdef bint all_allowed(self) noexcept nogil:
        cdef i64 pieces
        cdef int kinds, j, k
        for j in range(MAX_NEW):
            pieces, kinds = 0, 0
            for k in range(self.n_entries):
                pieces += self.copies(k, j)
                kinds += self.copies(k, j) > 0
            if kinds and not allows(self.model, 0, self.loads[j], pieces, kinds):
                return False
        return True


@cython.final
cdef class Combiner:
    """Tries each group of patterns once, small groups first. There is a single stock."""

    cdef Model model
    cdef Budget budget
    cdef Patterns patterns
    cdef Splitter splitter
    cdef i64[::1] counts  # for each slot
    cdef i64[::1] queue  # the slots in use, oldest first
    cdef int n_used
    cdef int tried[MAX_OLD + 1]  # all groups of this size among so many oldest slots have failed
    cdef bint stopped
    # The group: its places in the queue, falling, and what it makes.
    cdef int group[MAX_OLD]
    cdef int size
    cdef i64[::1] output, items
    cdef int n_items

    def __init__(self, Patterns patterns not None, counts, Budget budget not None):
        """`patterns` and `counts` [slot] are a valid solution. `run` writes to both."""
        self.model = patterns.model
        self.budget = budget
        self.patterns = patterns
        self.splitter = Splitter()
        self.splitter.model = self.model
        self.counts = counts
        self.n_used = len(counts)
        # Rarely cut patterns combine most easily, and every success spares many groups.
        self.queue = np.argsort(counts, kind="stable").astype(np.int64)
        self.output, self.items = np.zeros((2, self.model.n_items), dtype=np.int64)

    def run(self):
        """Change the patterns and counts in place until no group combines or the budget ends."""
        self.size = 2
        with nogil:
            while self.size <= MAX_OLD and not self.must_stop():
                if self.tried[self.size] == self.n_used:
                    self.size += 1
                elif self.extend(0, self.tried[self.size], 0):
                    self.replace_group()
                    self.size = 2
                else:
                    self.tried[self.size] += 1

    cdef int must_stop(self) except -1 nogil:
        if self.splitter.steps >= 100 * STEPS_PER_EVALUATION:
            self.stopped = self.budget.charge(self.splitter.steps // STEPS_PER_EVALUATION)
            self.splitter.steps = 0
        return self.stopped

    cdef int extend(self, int member, int place, i64 one_of_each) except -1 nogil:
        """Whether the members so far, this place and some older ones make a group that combines."""
        cdef int slot = self.queue[place], n_before = self.n_items, found = False, k, item
        self.group[member] = place
        for k in range(self.patterns.slots[slot].kinds):
            item = self.patterns.members[slot, k]
            if self.output[item] == 0:
                self.items[self.n_items] = item
                self.n_items += 1
                one_of_each += self.model.sizes[item]
            self.output[item] += self.counts[slot] * self.patterns.copies[slot, item]
        self.splitter.steps += 1 + self.patterns.slots[slot].kinds

        if one_of_each <= (self.size - 1) * self.model.capacities[0] and self.n_items <= MAX_ITEMS:
            if member == self.size - 1:
                found = self.try_counts()
            else:
                while place and not found and not self.must_stop():
                    place -= 1
                    found = self.extend(member + 1, place, one_of_each)

        for k in range(self.patterns.slots[slot].kinds):
            item = self.patterns.members[slot, k]
            self.output[item] -= self.counts[slot] * self.patterns.copies[slot, item]
        self.n_items = n_before
        return found

    cdef bint try_counts(self) noexcept nogil:
        """All new counts but the largest come from a list; the largest takes the rest."""
        cdef i64 candidates[MAX_COUNTS]
        cdef i64* counts = self.splitter.counts
        cdef i64 total = 0
        cdef int n_candidates, first, second, member
        for member in range(self.size):
            total += self.counts[self.queue[self.group[member]]]
        self.state_output()
        if self.size == 2:
            counts[0], counts[1], counts[2] = total, 0, 0
            return self.splitter.solve()
        n_candidates = self.list_counts(total, candidates)
        for first in range(n_candidates):
            counts[0] = candidates[first]
            if counts[0] > min(self.splitter.smallest.output, total // (self.size - 1)):
                break
            if self.size == 3:
                counts[1], counts[2] = total - counts[0], 0
                if self.splitter.solve():
                    return True
                continue
            for second in range(first, n_candidates):
                counts[1], counts[2] = candidates[second], total - counts[0] - candidates[second]
                if counts[2] < counts[1]:
                    break
                if self.splitter.solve():
                    return True
        return False

    cdef void state_output(self) noexcept nogil:
        """Hand the group's output to the splitter."""
        cdef int k, slot
        self.splitter.n_entries = 0
        for k in range(self.n_items):
            self.splitter.add_item(self.items[k], self.output[self.items[k]])
        self.splitter.slack = 0
        for k in range(self.size):
            slot = self.queue[self.group[k]]
            self.splitter.slack += (1 + 1e-9) * self.counts[slot] * (
                self.model.capacities[0] - self.patterns.slots[slot].load
            )

    cdef int list_counts(self, i64 total, i64* counts) noexcept nogil:
        """Rising: all up to half of a small total, otherwise 1 and the sums of old counts."""
        cdef int n_counts = 1, subset, member, place, k
        cdef i64 count
        if total <= (SMALL_FOR_TWO if self.size == 3 else SMALL_FOR_THREE):
            for k in range(total // 2):
                counts[k] = k + 1
            return total // 2
        counts[0] = 1
        for subset in range(1, 1 << self.size):
            count = 0
            for member in range(self.size):
                if subset >> member & 1:
                    count += self.counts[self.queue[self.group[member]]]
            place = n_counts
            while counts[place - 1] > count:
                place -= 1
            if counts[place - 1] != count:
                for k in range(n_counts, place, -1):
                    counts[k] = counts[k - 1]
                counts[place] = count
                n_counts += 1
        return n_counts

    cdef void replace_group(self) noexcept nogil:
        """The new patterns take the old ones' slots, and go to the back of the queue."""
        cdef int slots[MAX_OLD]
        cdef int member, place, size, k
        for member in range(self.size):
            place = self.group[member]
            slots[member] = self.queue[place]
            self.patterns.clear(slots[member])
            self.counts[slots[member]] = 0
            self.n_used -= 1
            for k in range(place, self.n_used):
                self.queue[k] = self.queue[k + 1]
            for size in range(2, MAX_OLD + 1):
                self.tried[size] -= place < self.tried[size]
        for member in range(self.size - 1):
            for k in range(self.splitter.n_entries):
                change(
                    self.patterns, slots[member],
                    self.splitter.entries[k].item, self.splitter.copies(k, member),
                )
            if self.patterns.slots[slots[member]].kinds:
                self.counts[slots[member]] = self.splitter.counts[member]
                self.queue[self.n_used] = slots[member]
                self.n_used += 1
        self.patterns.commit()
