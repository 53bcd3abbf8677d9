from libc.stdint cimport uint64_t


cdef extern from "lp/signs.h" nogil:
    # Masks of the first 64 of `count` entries.
    uint64_t column_below(const double* column, int count, double limit)
    uint64_t row_below(double** columns, int count, int row, double limit)
    uint64_t row_above(double** columns, int count, int row, double limit)
    uint64_t row_beyond(double** columns, int count, int row, double limit)
    int take_bit(uint64_t* mask)
