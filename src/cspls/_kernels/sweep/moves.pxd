from cspls._kernels.sweep.editor cimport Editor


# Each edits a few patterns. False means that the edit came to nothing: roll it back.
cdef bint random_move(Editor editor) noexcept nogil
cdef bint dissolve(Editor editor, int slot) noexcept nogil
cdef bint renew(Editor editor, int slot) noexcept nogil
