"""Drop the surplus pieces that can go with no other change to a solution."""

import numpy as np

from cspls._kernels.core.model cimport Model
from cspls._kernels.core.types cimport i64


def drop_needless(
    Model model not None, i64[:, ::1] patterns, const i64[::1] stocks, const i64[::1] counts
):
    """Take from the longest runs first, and say whether any piece went.

    patterns [run, item]: the copies of a valid solution. Written in place.
    stocks, counts [run]: the rest of that solution. Counts are positive.
    """
    cdef const Py_ssize_t[::1] order = np.argsort(np.negative(counts), kind="stable")
    cdef i64[::1] surplus = np.negative(model.demands)
    cdef i64[::1] spare_loads = np.zeros(counts.shape[0], dtype=np.int64)
    cdef Py_ssize_t rank, row, item
    cdef i64 needless
    cdef bint dropped = False
    if model.has_credits:  # every piece earns its place
        return False
    with nogil:
        for row in range(counts.shape[0]):
            spare_loads[row] = -model.min_loads[stocks[row]]
            for item in range(model.n_items):
                surplus[item] += counts[row] * patterns[row, item]
                spare_loads[row] += model.sizes[item] * patterns[row, item]
        for rank in range(counts.shape[0]):
            row = order[rank]
            for item in range(model.n_items):
                if patterns[row, item] and surplus[item] >= counts[row]:
                    needless = min(
                        patterns[row, item],
                        surplus[item] // counts[row],
                        spare_loads[row] // model.sizes[item],
                    )
                    patterns[row, item] -= needless
                    surplus[item] -= needless * counts[row]
                    spare_loads[row] -= needless * model.sizes[item]
                    dropped |= needless > 0
    return dropped
