"""Simulated annealing over sets of patterns, each priced by the LP on the warm tableau."""

cimport cython
from libc.math cimport INFINITY, pow

import numpy as np

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.lp.crisscross cimport criss_cross
from cspls._kernels.sweep.editor cimport Editor
from cspls._kernels.sweep.moves cimport dissolve, random_move, renew
from cspls._kernels.core.patterns cimport Cut, Patterns
from cspls._kernels.sweep.best_solutions cimport BestSolutions
from cspls._kernels.core.rng cimport random_below, random_exponential, random_unit
from cspls._kernels.lp.rounding cimport Rounding
from cspls._kernels.core.model cimport Model
from cspls._kernels.lp.tableau cimport Status, Tableau, count_of, is_stale, objective
from cspls._kernels.core.types cimport i64, u64

include "tuning.pxi"


@cython.final
cdef class LpAnnealer:
    cdef Model model
    cdef Patterns patterns
    cdef Tableau tableau
    cdef Editor editor
    cdef Rounding rounding
    cdef BestSolutions found
    cdef Budget budget
    cdef int move_work  # the evaluations that one move counts for
    cdef i64[::1] lifts  # by how much each item's demand is raised in the LP
    cdef int[::1] lifted_items  # the lifts changed since the last commit,
    cdef i64[::1] old_lifts  # and what they were
    cdef int n_lifted
    cdef bint solved
    cdef double dive_credit
    cdef readonly double energy

    def __init__(
        self, Patterns patterns not None, BestSolutions found not None, Budget budget not None,
        u64 seed,
    ):
        """Call `start` first.

        patterns: the state of the walk. Written in place.
        found: is offered each solution that the walk meets. It has as many slots.
        """
        if found.n_slots != patterns.n_slots:
            raise ValueError(f"found has {found.n_slots} slots, not {patterns.n_slots}")
        self.model = patterns.model
        self.patterns = patterns
        self.found = found
        self.budget = budget
        self.tableau = Tableau(patterns, budget)
        self.editor = Editor(self.tableau, seed)
        self.rounding = Rounding(self.tableau)
        self.move_work = 1 + self.tableau.n_rows * patterns.n_slots // 4000
        self.lifts = np.zeros(self.model.n_items, dtype=np.int64)
        self.lifted_items = np.zeros(self.model.n_items, dtype=np.intc)
        self.old_lifts = np.zeros(self.model.n_items, dtype=np.int64)

    def start(self):
        """Solve the LP of the patterns as loaded. If it has no solution, nothing else works."""
        with nogil:
            self.restart()
        return self.solved

    def drop(self, int tries):
        """Empty the slot that is missed least in `tries` tries. Returns it, or -1."""
        cdef int slot = -1
        with nogil:
            if self.solved:
                slot = self.best_of(tries, -1)
        return slot

    def add(self, int slot, int tries):
        """Give a slot the best of `tries` new patterns."""
        if not 0 <= slot < self.patterns.n_slots:
            raise IndexError(f"no slot {slot}")
        with nogil:
            if self.solved:
                self.best_of(tries, slot)

    def anneal(self, i64 n_moves, double hot, double cold, double goal):
        """Make `n_moves` moves.

        hot, cold: the first and the last temperature, in units of cost.
        goal: a solution that costs this ends the walk early.
        """
        cdef int batch = 1 + 32 // self.move_work
        cdef i64 batches = n_moves // batch + 1
        cdef double temperature = hot, cooling = pow(cold / hot, 1.0 / batches)
        with nogil:
            while batches and self.solved and self.found.ceilings[self.patterns.n_slots] > goal:
                for _ in range(batch):
                    self.step(temperature)
                temperature *= cooling
                batches -= 1
                if self.budget.charge(batch * self.move_work):
                    break
                if is_stale(self.tableau):
                    self.restart()

    cdef int step(self, double temperature) except -1 nogil:
        cdef double threshold, energy
        self.dive_credit += DIVE_ALLOWANCE
        if not random_move(self.editor):
            self.patterns.rollback()
            return 0
        # Drawn first, so that the LP is given up as soon as it is known to lie above.
        threshold = self.energy + temperature * random_exponential(&self.editor.random)
        if self.price(threshold) == Status.OPTIMAL:
            energy = self.measure()
            if energy <= threshold:
                self.accept(energy)
                self.dive()
                return 0
        self.reject()
        return 0

    cdef int best_of(self, int tries, int target) except -2 nogil:
        """Renew slot `target`, or with -1 dissolve any slot, in the best of several ways."""
        cdef double least = INFINITY
        cdef u64 state, best_state = 0
        cdef int attempt, slot, best = -1
        cdef int first = random_below(&self.editor.random, self.patterns.n_slots)
        for attempt in range(tries):
            slot = target if target >= 0 else (first + attempt) % self.patterns.n_slots
            if target < 0 and self.patterns.slots[slot].kinds == 0:
                return slot
            state = self.editor.random
            if self.attempt(slot, target >= 0, least) and objective(self.tableau) < least:
                least, best, best_state = objective(self.tableau), slot, state
            self.reject()
            if self.budget.charge(2 * self.move_work):
                return -1
        if best >= 0:
            self.editor.random = best_state  # the same draws give the same edit
            if self.attempt(best, target >= 0, INFINITY):
                self.accept(self.measure())
                return best
            self.reject()
        return -1

    cdef int attempt(self, int slot, bint renewing, double cutoff) except -1 nogil:
        if renew(self.editor, slot) if renewing else dissolve(self.editor, slot):
            return self.price(cutoff) == Status.OPTIMAL
        return False

    cdef int restart(self) except -1 nogil:
        cdef int item
        self.tableau.reset()
        self.n_lifted = 0
        for item in range(self.model.n_items):
            self.lifts[item] = 0
            self.lift(item)
        self.solved = criss_cross(self.tableau, INFINITY) == Status.OPTIMAL
        if self.solved:
            self.accept(self.measure())
        return self.budget.charge(self.patterns.n_slots * self.move_work)

    cdef int price(self, double cutoff) except -1 nogil:
        """Solve the LP of the edited patterns."""
        cdef int index, slot, k, item
        cdef Cut* cuts
        for index in range(self.patterns.n_edited):
            slot = self.patterns.edited[index]
            if self.patterns.differs(slot):
                self.tableau.swap(slot)
                cuts = self.patterns.saved_cuts + <size_t>slot * self.model.n_items
                for k in range(self.patterns.saved_slots[slot].kinds):
                    if self.patterns.copies[slot, cuts[k].item] == 0:
                        self.lift(cuts[k].item)
                for k in range(self.patterns.slots[slot].kinds):
                    item = self.patterns.members[slot, k]
                    if self.lifts[item] or self.patterns.copies[slot, item] > 1:
                        self.lift(item)
        return criss_cross(self.tableau, cutoff)

    cdef void lift(self, int item) noexcept nogil:
        """Where an item's copies have a common divisor, so has its output: round its demand up."""
        cdef i64 divisor = 0, copies, lift = 0
        cdef int slot = 0, left = self.patterns.holders[item]
        if self.model.max_copies[item] == 1:
            return
        while left and divisor != 1:
            copies = self.patterns.copies[slot, item]
            slot += 1
            if copies == 0:
                continue
            left -= 1
            if copies == 1 or divisor == 0:
                divisor = copies
            else:
                while copies:
                    divisor, copies = copies, divisor % copies
        if divisor > 1:
            lift = (divisor - self.model.demands[item] % divisor) % divisor
        if lift != self.lifts[item]:
            self.tableau.shift_demand(item, lift - self.lifts[item])
            self.lifted_items[self.n_lifted] = item
            self.old_lifts[self.n_lifted] = self.lifts[item]
            self.n_lifted += 1
            self.lifts[item] = lift

    cdef double measure(self) noexcept nogil:
        """The energy of the solved tableau. Offers its rounded solution to `found`."""
        cdef double relaxed = objective(self.tableau), rounded = self.rounding.round()
        if rounded < INFINITY:
            self.found.offer(self.patterns, &self.rounding.counts[0], rounded)
        else:
            rounded = relaxed + self.model.max_cost * self.patterns.n_slots
        return relaxed + ROUNDED_WEIGHT * max(0.0, rounded - relaxed)

    cdef int dive(self) except -1 nogil:
        """Look for what plain rounding misses: round counts up one by one, re-solving."""
        cdef double cutoff = self.found.ceilings[self.patterns.n_slots] - 1 + 1e-6
        cdef double count, score, highest
        cdef int slot, chosen
        if self.dive_credit < 0 or objective(self.tableau) > cutoff:
            return 0
        for _ in range(self.patterns.n_slots):
            chosen, highest = -1, 0
            for slot in range(self.patterns.n_slots):
                count = min(count_of(self.tableau, slot), 1e13)
                score = count - <i64>(count + 1e-6)
                if score > 1e-6:
                    score += 0.5 * random_unit(&self.editor.random)
                    if score > highest:
                        chosen, highest = slot, score
            if chosen < 0:
                self.measure()
                break
            self.dive_credit -= 1
            self.budget.evaluations += self.move_work
            self.tableau.raise_floor(chosen, <i64>count_of(self.tableau, chosen) + 1)
            if criss_cross(self.tableau, cutoff) != Status.OPTIMAL:
                break
        self.tableau.rollback()
        return 0

    cdef void accept(self, double energy) noexcept nogil:
        self.energy = energy
        self.tableau.commit()
        self.n_lifted = 0
        self.editor.observe()

    cdef void reject(self) noexcept nogil:
        self.tableau.rollback()
        while self.n_lifted:
            self.n_lifted -= 1
            self.lifts[self.lifted_items[self.n_lifted]] = self.old_lifts[self.n_lifted]
