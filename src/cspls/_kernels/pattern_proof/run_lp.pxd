cimport cython

from cspls._kernels.core.types cimport i64, u64
from cspls._kernels.pattern_proof.region cimport Region
from cspls._kernels.pattern_proof.simplex cimport Simplex


@cython.final
cdef class RunLp:
    cdef Region region
    cdef Simplex simplex
    # A rule is a row by a name that is the same in every region. The .pyx numbers them.
    cdef int n_rules
    cdef int[::1] row_of  # [rule], or -1
    cdef int[::1] first_column, end_column  # [pattern], for the open and the active ones
    cdef int[::1] pattern_of, slot_of  # [column]; the slot is -1 for a new pattern
    cdef i64[::1] count_of  # [column]; for an open pattern, the extra
    cdef int first_new  # column
    cdef i64[::1] prices  # [row]: whole numbers
    cdef i64[::1] gains  # [pattern]
    cdef i64[::1] counts  # scratch
    cdef unsigned char[::1] is_tight  # [row]: scratch

    cdef bint refute(self, i64* memory) noexcept nogil
    cdef void build(self) noexcept nogil
    cdef void add_row(self, int rule, i64 need, bint is_equation) noexcept nogil
    cdef void add_columns(self, int pattern, int slot, i64 least, i64 most) noexcept nogil
    cdef void add_column(self, int pattern, int slot, i64 count, u64 items) noexcept nogil
    cdef void recall(self, const i64* memory) noexcept nogil
    cdef void remember(self, i64* memory) noexcept nogil
    cdef bint check(self) noexcept nogil
    cdef i64 best_gain(self, int pattern) noexcept nogil
