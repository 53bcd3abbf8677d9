from libc.stdint cimport int64_t, uint64_t

ctypedef int64_t i64  # sizes, loads, copies and counts
ctypedef uint64_t u64


cdef inline i64 ceil_div(i64 numerator, i64 denominator) noexcept nogil:
    """For a numerator >= 0 and a denominator > 0."""
    return (numerator + denominator - 1) // denominator
