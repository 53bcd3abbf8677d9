"""A revised primal simplex for few rows and many sparse columns, all of which may have changed.

The tableau of `lp` is dense and suits a change of one column. Nothing here needs to be exact: the
proofs only take proposals of prices from it.

To solve: `reset`, `install` the columns of a likely basis, `make_feasible`, and then `optimise`
over the pool of columns and `widen` it in turn.
"""

cimport cython
from libc.math cimport fabs

import numpy as np

include "tuning.pxi"

cdef extern from "pattern_proof/loops.h" nogil:
    void add_multiple(double* target, const double* source, double factor, int length)

cdef const double TOLERANCE = 1e-7
cdef const double NUDGE = 1e-9  # each row is loosened by its own multiple of this, against cycling


cdef inline double reduced_cost_of(Simplex self, int column) noexcept nogil:
    cdef double cost = self.costs[column]
    cdef int entry
    for entry in range(self.starts[column], self.starts[column + 1]):
        cost -= self.prices[self.rows[entry]] * self.values[entry]
    return cost


cdef inline double cost_of(Simplex self, int variable) noexcept nogil:
    if variable >= 0:
        return self.costs[variable]
    return PENALTY if variable == ARTIFICIAL or self.is_equation[-1 - variable] else 0.0


@cython.final
cdef class Simplex:
    def __init__(self, int max_rows, int max_columns, int max_entries):
        self.starts = np.zeros(max_columns + 1, dtype=np.intc)
        self.rows = np.empty(max_entries, dtype=np.intc)
        self.values = np.empty(max_entries)
        self.costs = np.empty(max_columns)
        self.is_equation = np.zeros(max_rows, dtype=np.uint8)
        self.basis = np.zeros(max_rows, dtype=np.intc)
        self.needs, self.levels, self.prices, self.scales, self.entering = np.zeros((5, max_rows))
        self.inverse = np.empty((max_rows, max_rows))
        self.pool = np.empty(max_columns + max_rows, dtype=np.intc)

    cdef void reset(self) noexcept nogil:
        """Start from the basis of surplus variables."""
        cdef int row, position
        for row in range(self.n_rows):
            self.scales[row] = 1.0 / max(1.0, fabs(self.needs[row]))
            for position in range(self.n_rows):
                self.inverse[row, position] = 0.0
            self.inverse[row, row], self.basis[row] = -1.0, -1 - row
            self.levels[row] = -self.needs[row] * self.scales[row]
            if not self.is_equation[row]:
                self.levels[row] += NUDGE * (8 + row * 37 % 29)
        self.n_pooled, self.pivots_left = 0, PIVOTS_PER_ROW * (self.n_rows + 2)
        self.work += self.n_rows * self.n_rows // 4

    cdef void install(self, int column, const unsigned char* is_tight) noexcept nogil:
        """Make a column basic in place of the surplus of a row that `is_tight`, if it can be."""
        cdef int position, best = -1
        cdef double largest = 1e-4
        self.pool[self.n_pooled] = column
        self.n_pooled += 1
        self.express(column)
        for position in range(self.n_rows):
            if self.basis[position] < 0 and is_tight[position]:
                if fabs(self.entering[position]) > largest:
                    largest, best = fabs(self.entering[position]), position
        if best >= 0:
            self.pivot(column, best, 0.0)

    cdef void make_feasible(self) noexcept nogil:
        """One dear artificial variable lifts every basic variable that is below 0."""
        cdef int row, position, worst = 0
        cdef double price
        for position in range(self.n_rows):
            self.entering[position] = -1.0 if self.levels[position] < 0 else 0.0
            if self.levels[position] < self.levels[worst]:
                worst = position
        if self.levels[worst] < 0:
            self.pivot(ARTIFICIAL, worst, 0.0)
        for position in range(self.n_rows):
            self.entering[position] = cost_of(self, self.basis[position])
        for row in range(self.n_rows):
            price = 0.0
            for position in range(self.n_rows):
                price += self.inverse[row, position] * self.entering[position]
            self.prices[row] = price * self.scales[row]
        self.work += self.n_rows * self.n_rows

    cdef bint optimise(self) noexcept nogil:
        """Pivot until no column of the pool gains. False if it is cut short."""
        cdef int at, row, position, variable, leaving
        cdef double least, cost, ratio
        while True:
            least, variable = -TOLERANCE, ARTIFICIAL
            for row in range(self.n_rows):
                cost = self.prices[row] / self.scales[row] + PENALTY * self.is_equation[row]
                if cost < least:
                    least, variable = cost, -1 - row
            for at in range(self.n_pooled):
                cost = reduced_cost_of(self, self.pool[at])
                if cost < least:
                    least, variable = cost, self.pool[at]
            self.work += 6 * (self.n_pooled + self.n_rows)
            if variable == ARTIFICIAL:
                return True
            self.express(variable)
            ratio, leaving = 1e300, -1
            for position in range(self.n_rows):
                if self.entering[position] > TOLERANCE:
                    cost = (max(0.0, self.levels[position]) + 1e-12) / self.entering[position]
                    if cost < ratio:
                        ratio, leaving = cost, position
            self.pivots_left -= 1
            if leaving < 0 or self.pivots_left < 0:
                return False
            self.pivot(variable, leaving, least)

    cdef bint widen(self) noexcept nogil:
        """Add columns that gain to the pool. False if there are none."""
        cdef int width = self.n_columns // BUCKETS + 1, first = 0, column, best
        cdef double least, cost
        self.least_reduced_cost = 0.0
        while first < self.n_columns:
            least, best = -2 * TOLERANCE, -1
            for column in range(first, min(first + width, self.n_columns)):
                cost = reduced_cost_of(self, column)
                if cost < least:
                    least, best = cost, column
            if best >= 0 and self.n_pooled < self.pool.shape[0]:
                self.least_reduced_cost = min(self.least_reduced_cost, least)
                self.pool[self.n_pooled] = best
                self.n_pooled += 1
            first += width
        self.work += self.starts[self.n_columns]
        return self.least_reduced_cost < 0

    cdef double value(self) noexcept nogil:
        cdef double value = 0.0
        cdef int row
        for row in range(self.n_rows):
            value += self.prices[row] * self.needs[row]
        return value

    cdef void express(self, int variable) noexcept nogil:
        """Write a variable's column, in terms of the basis, to `entering`."""
        cdef int entry, row, position
        if variable < 0:
            for position in range(self.n_rows):
                self.entering[position] = -self.inverse[-1 - variable, position]
            return
        for position in range(self.n_rows):
            self.entering[position] = 0.0
        for entry in range(self.starts[variable], self.starts[variable + 1]):
            row = self.rows[entry]
            add_multiple(
                &self.entering[0],
                &self.inverse[row, 0],
                self.values[entry] * self.scales[row],
                self.n_rows,
            )

    cdef void pivot(self, int variable, int position, double reduced_cost) noexcept nogil:
        cdef double reciprocal = 1.0 / self.entering[position], factor
        cdef int row, changed = 8
        for row in range(self.n_rows):
            factor = self.inverse[row, position] * reciprocal
            if fabs(factor) > 1e-13:
                changed += 1
                add_multiple(&self.inverse[row, 0], &self.entering[0], -factor, self.n_rows)
                self.prices[row] += reduced_cost * factor * self.scales[row]
            else:
                factor = 0.0
            self.inverse[row, position] = factor
        factor = self.levels[position] * reciprocal
        add_multiple(&self.levels[0], &self.entering[0], -factor, self.n_rows)
        self.levels[position], self.basis[position] = factor, variable
        self.work += changed * (self.n_rows + 16) // 4


def covering_prices(patterns, costs, demands):
    """The duals, nearly, of the LP that meets `demands` [item] with `patterns` [pattern, item].

    costs [pattern]: at most 1.
    """
    columns, rows = np.nonzero(patterns)
    cdef Simplex lp = Simplex(len(demands), len(patterns), 1)
    lp.n_rows, lp.n_columns = len(demands), len(patterns)
    lp.starts = np.searchsorted(columns, np.arange(len(patterns) + 1)).astype(np.intc)
    lp.rows, lp.costs, lp.needs = rows.astype(np.intc), costs, demands.astype(np.float64)
    # Counted in long runs, the columns are of the size of the needs, as the tolerances expect.
    cdef double run = max(1, demands.max())
    lp.values = patterns[columns, rows] * run
    with nogil:
        lp.reset()
        lp.make_feasible()
        while lp.optimise() and lp.widen():
            pass
    return np.array(lp.prices) * run, lp.work // 1000
