cimport cython

from cspls._kernels.core.types cimport i64


cdef enum:
    ARTIFICIAL = -(1 << 30)  # in `basis`; a row's surplus variable is -1 - row


@cython.final
cdef class Simplex:
    # The LP: least `costs`, with each row at least its `needs`. The caller writes these.
    cdef int n_rows, n_columns
    cdef int[::1] starts  # [column]: its first entry; one more ends the last
    cdef int[::1] rows  # [entry]
    cdef double[::1] values  # [entry]
    cdef double[::1] costs  # [column]
    cdef double[::1] needs  # [row]
    cdef unsigned char[::1] is_equation  # [row]

    cdef int[::1] basis  # [position]
    cdef double[::1] levels  # [position]: the basic variable's value
    cdef double[::1] prices  # [row]: the duals
    cdef double least_reduced_cost  # in the last `widen`
    cdef i64 work  # estimated nanoseconds, not yet charged

    cdef double[::1] scales  # [row]: brings its need to 1 or -1
    cdef double[:, ::1] inverse  # [row, position]: of the scaled basis
    cdef double[::1] entering  # [position]
    cdef int[::1] pool  # the columns that are priced at each pivot
    cdef int n_pooled, pivots_left

    cdef void reset(self) noexcept nogil
    cdef void install(self, int column, const unsigned char* is_tight) noexcept nogil
    cdef void make_feasible(self) noexcept nogil
    cdef bint optimise(self) noexcept nogil
    cdef bint widen(self) noexcept nogil
    cdef double value(self) noexcept nogil
    cdef void express(self, int variable) noexcept nogil
    cdef void pivot(self, int variable, int position, double reduced_cost) noexcept nogil
