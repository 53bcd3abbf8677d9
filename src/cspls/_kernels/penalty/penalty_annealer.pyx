"""Annealing through solutions that may lack pieces. See docs/internals/penalty-walk.md.

A missing piece costs its item's price plus a markup. The markup rises while the item is short and
falls back all the time, fastest while the walk costs as much as the best solution.
"""

cimport cython
from libc.math cimport pow

from cspls._kernels.core.budget cimport Budget
from cspls._kernels.core.rng cimport random_below, random_unit
from cspls._kernels.core.rough cimport rough_log
from cspls._kernels.core.types cimport i64, u64
from cspls._kernels.penalty.shortage cimport Shortage
from cspls._kernels.penalty.steps cimport Stepper
from cspls._kernels.sweep.best_solutions cimport BestSolutions

include "tuning.pxi"

cdef int ROUNDS_PER_POLL = 40
cdef int WORK_PER_EVALUATION = 700


@cython.final
cdef class PenaltyAnnealer:
    cdef Shortage state
    cdef Stepper stepper
    cdef BestSolutions found
    cdef const double[::1] prices
    cdef double[::1] markups

    def __init__(
        self, Shortage state not None, const double[::1] prices, double[::1] markups,
        BestSolutions found not None, u64 seed,
    ):
        """Prices and markups are in units of cost.

        prices [item]: not negative.
        markups [item]: written in place.
        found: is offered each solution that the walk meets. It has as many slots as `state`.
        """
        if found.n_slots != state.patterns.n_slots:
            raise ValueError(f"found has {found.n_slots} slots, not {state.patterns.n_slots}")
        if not prices.shape[0] == markups.shape[0] == state.model.n_items:
            raise ValueError("need a price and a markup for each item")
        self.state, self.stepper, self.found = state, Stepper(state, seed), found
        self.prices, self.markups = prices, markups

    def anneal(self, i64 evaluations, double hot, double cold, double goal, Budget budget not None):
        """Walk for so many evaluations.

        hot, cold: the first and the last temperature, in units of cost.
        goal: a solution that costs this ends the walk early.
        """
        cdef i64 done = 0, due
        cdef double progress, temperature, easing
        with nogil:
            while done < evaluations and self.least_cost() > goal:
                progress = <double>done / evaluations
                temperature = hot * pow(cold / hot, progress)
                easing = FIRST_EASING * pow(LAST_EASING / FIRST_EASING, progress)
                for _ in range(ROUNDS_PER_POLL):
                    self.ease(easing + AMBITION * (self.state.cost >= self.least_cost()))
                    self.take_round(temperature)
                due = self.stepper.work // WORK_PER_EVALUATION
                self.stepper.work %= WORK_PER_EVALUATION
                done += due
                if budget.charge(due):
                    break

    cdef inline double least_cost(self) noexcept nogil:
        return self.found.ceilings[self.found.n_slots]

    cdef inline void ease(self, double share) noexcept nogil:
        cdef double least = LEAST_MARKUP * self.state.model.max_cost
        cdef double most = MAX_MARKUP * self.state.model.max_cost
        cdef double* markups = &self.markups[0]
        cdef double* penalties = &self.state.penalties[0]
        cdef const double* prices = &self.prices[0]
        cdef int item
        for item in range(self.state.model.n_items):
            markups[item] = min(most, max(least, (1 - share) * markups[item]))
            penalties[item] = prices[item] + markups[item]
        self.stepper.work += self.state.model.n_items // 2

    cdef inline void take_round(self, double temperature) noexcept nogil:
        """The kinds of step come in a fixed order, which the processor can foresee."""
        cdef int turn, item
        cdef double threshold
        cdef bint is_taken
        for turn in range(2 + EXCHANGES + PLACINGS + SHIFTS):
            item = self.next_item()
            threshold = -temperature * rough_log(random_unit(&self.stepper.random))
            if turn == 0:
                is_taken = self.stepper.force_in(item, threshold)
            elif turn == 1:
                is_taken = self.stepper.recount(item)
            elif turn < 2 + EXCHANGES:
                is_taken = self.stepper.exchange(item, threshold)
            elif turn < 2 + EXCHANGES + PLACINGS:
                is_taken = self.stepper.place(item, threshold)
            else:
                is_taken = self.stepper.shift_counts(item, threshold)
            if is_taken:
                self.stepper.work += 45 + self.state.model.n_items // 2
                self.state.list_short()
                if self.state.n_short == 0:
                    self.found.offer(self.state.patterns, &self.state.counts[0], self.state.cost)

    cdef inline int next_item(self) noexcept nogil:
        cdef u64* random = &self.stepper.random
        cdef int item
        self.stepper.work += 10
        if self.state.n_short == 0 or random_unit(random) < ROAMING:
            return random_below(random, self.state.model.n_items)
        item = self.state.short_items[random_below(random, self.state.n_short)]
        self.markups[item] *= 1 + RAISE
        return item
