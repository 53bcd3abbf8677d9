"""Limits on time and work, which kernels poll without the GIL."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY

from cspls._kernels.core.model cimport no_limit
from cspls._kernels.core.types cimport i64

cdef extern from "core/clock.h" nogil:
    double monotonic_seconds()

cdef double SIGNAL_INTERVAL = 0.02


def now():
    return monotonic_seconds()


@cython.final
cdef class Budget:
    """One thread's allowance. With no time limit, what a search does depends on no clock."""

    def __init__(self, seconds=None, max_evaluations=None):
        """`seconds` run from now. None is no limit."""
        cdef double start = monotonic_seconds()
        self.deadline = INFINITY if seconds is None else start + seconds
        self.max_evaluations = no_limit()
        if max_evaluations is not None:
            self.max_evaluations = min(max_evaluations, self.max_evaluations)
        self.next_signal_check = start + SIGNAL_INTERVAL

    cdef int charge(self, i64 evaluations) except -1 nogil:
        """Count work; 1 means stop. Raises on Ctrl-C. Reads the clock, so batch cheap steps."""
        cdef double time = monotonic_seconds()
        self.evaluations += evaluations
        if time >= self.next_signal_check:
            self.next_signal_check = time + SIGNAL_INTERVAL
            with gil:
                PyErr_CheckSignals()
                if self.is_cancelled():  # never write False: that could undo another's cancel
                    self.cancelled = True
        return self.cancelled or time >= self.deadline or self.evaluations >= self.max_evaluations

    def spend(self, i64 evaluations=0):
        """Count work done in Python, and say whether to stop."""
        return self.charge(evaluations) or self.is_cancelled()

    def cancel(self):
        """Stop this budget and its parts, from any thread."""
        self.cancelled = True

    def is_cancelled(self):
        return self.cancelled or (self.parent is not None and self.parent.is_cancelled())

    @property
    def seconds_left(self):
        return max(0.0, self.deadline - monotonic_seconds())

    @property
    def evaluations_left(self):
        return max(0, self.max_evaluations - self.evaluations)

    def part(self, double share=1.0, max_evaluations=None):
        """A budget with a share of what is left, and at most `max_evaluations`.

        `with budget.part() as part` counts the part's work here when the block ends.
        """
        cdef Budget part = Budget(share * self.seconds_left, max_evaluations)
        part.deadline = min(part.deadline, self.deadline)
        if self.max_evaluations < no_limit():
            part.max_evaluations = min(part.max_evaluations, int(share * self.evaluations_left))
        part.parent = self
        part.cancelled = self.is_cancelled()
        return part

    def leaving(self, double seconds):
        """A part with all that is left but the last `seconds`."""
        cdef Budget part = self.part()
        part.deadline = self.deadline - seconds
        return part

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.parent.absorb(self)

    def absorb(self, Budget part not None):
        """Count another budget's work as done here."""
        self.evaluations += part.evaluations
        self.lp_solves += part.lp_solves
        self.pivots += part.pivots
