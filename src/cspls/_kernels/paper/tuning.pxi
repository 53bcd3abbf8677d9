# The LocalSearch kernels' tuned numbers. The paper's own steps have none.

# long_runs
cdef const double FULL_ENOUGH = 0.98  # the share of its stock that a long run must use
cdef const int RUN_PRECISION = 64  # counts are bisected to one part in this many
