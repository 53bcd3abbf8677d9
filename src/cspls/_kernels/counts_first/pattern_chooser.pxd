cimport cython

from cspls._kernels.counts_first.covers cimport Covers
from cspls._kernels.core.model cimport Model
from cspls._kernels.core.types cimport i64, u64

cdef enum:
    MAX_OPTIONS = 6  # the numbers of copies that are considered for an item
    MAX_FLIPS = 48  # at most the bits of a choice
    MAX_CHOICES = 16


# A departure from one item's cheapest option, and what it adds to the pattern.
cdef struct Flip:
    double cost
    i64 load
    int item  # among the open ones
    int pieces
    int kinds


@cython.final
cdef class PatternChooser:
    cdef Covers covers
    cdef Model model
    cdef int slot, stock, n_wanted, nodes_left
    cdef i64 capacity
    cdef double waste_price
    cdef double bound  # on the cost of a set of flips
    cdef int[::1] n_options
    cdef int[:, ::1] option_copies
    cdef double[:, ::1] option_costs
    cdef int[::1] cheapest  # the option of each open item
    cdef unsigned char[::1] flipped
    cdef Flip flips[MAX_FLIPS]  # cheapest first
    cdef int n_flips
    cdef u64 choices[MAX_CHOICES]  # each a set of flips, cheapest first
    cdef double choice_costs[MAX_CHOICES]
    cdef int n_choices
    cdef i64 work  # comparable to table cells, for the caller to charge

    cdef int choose(
        self, int slot, int stock, double price, const double* rest, int n_wanted
    ) noexcept nogil
    cdef void subtract(self, int choice, int* demands) noexcept nogil
