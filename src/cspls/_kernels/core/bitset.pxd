# Sets of small whole numbers, 64 to a word, for subset sums.

from cspls._kernels.core.types cimport i64, u64


cdef inline void add_shifted(u64* target, const u64* source, int words, i64 shift) noexcept nogil:
    """Add each member of `source`, plus `shift`, to `target`. The two may be one set."""
    cdef int word, whole, part = shift & 63
    if shift >> 6 >= words:
        return
    whole = shift >> 6
    for word in range(words - 1, whole, -1):
        target[word] |= source[word - whole] << part | source[word - whole - 1] >> 1 >> (63 - part)
    target[whole] |= source[0] << part


cdef inline bint may_meet(const u64* members, i64 low, i64 high) noexcept nogil:
    """False only if no member lies in [low, high]. Reads the word after that of `low`."""
    low = max(low, 0)
    if not 0 <= high - low < 64:
        return high >= low
    cdef int part = low & 63
    cdef u64 window = members[low >> 6] >> part | members[(low >> 6) + 1] << 1 << (63 - part)
    return window << (63 - (high - low)) != 0
