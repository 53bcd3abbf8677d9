# SplitMix64 (Steele, Lea and Flood 2014). Its whole state is one word, and any seed will do.

from libc.math cimport log

from cspls._kernels.core.types cimport u64


cdef inline u64 random_bits(u64* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef u64 bits = state[0]
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline int random_below(u64* state, int limit) noexcept nogil:
    return <int>(((random_bits(state) >> 32) * <u64>limit) >> 32)


cdef inline double random_unit(u64* state) noexcept nogil:
    """Uniform in (0, 1)."""
    return (<double><long long>(random_bits(state) >> 12) + 0.5) / 4503599627370496.0


cdef inline double random_exponential(u64* state) noexcept nogil:
    return -log(random_unit(state))
