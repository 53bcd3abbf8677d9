from cspls._kernels.lp.tableau cimport Tableau


# Each returns a Status, and leaves it to the caller to commit or roll back.
cdef int criss_cross(Tableau tableau, double cutoff) except -1 nogil
cdef int pivot_briefly(Tableau tableau, int max_pivots) noexcept nogil
cdef int rebuild(Tableau tableau) except -1 nogil
cdef int reprice(Tableau tableau, double cutoff) except -1 nogil
