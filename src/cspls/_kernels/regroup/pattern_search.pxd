from cspls._kernels.regroup.batch cimport Batch
from cspls._kernels.core.types cimport i64


# On success the patterns are in the stages' copies. Each gives up after about `effort` work.
cdef bint fill_all(Batch batch, i64 effort) noexcept nogil
cdef bint fill_one(Batch batch, i64 min_load, i64 effort) noexcept nogil
