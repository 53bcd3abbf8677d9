cdef extern from "core/rough.h" nogil:
    double rough_log(double value)  # to within 0.001, and finite at 0
    double rough_exp(double power)  # to within 0.02%, for a power between -700 and 700
