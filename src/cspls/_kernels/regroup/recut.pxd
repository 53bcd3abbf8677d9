from cspls._kernels.regroup.batch cimport Batch


# Replace a gathered batch, if a way is found that raises the energy by `threshold` at most.
cdef bint recut(Batch batch, int tries, double threshold) noexcept nogil
