# The PenaltyWalk kernels' tuned numbers.

# penalty_annealer
cdef const int EXCHANGES = 7  # in a round, which also has one `force_in` and one `recount`
cdef const int PLACINGS = 2
cdef const int SHIFTS = 10
cdef const double ROAMING = 0.2  # the share of the steps that are about any item, not a short one
cdef const double RAISE = 0.02  # of a short item's markup, for each step about it
cdef const double FIRST_EASING = 0.002  # of every markup in a round, at the start of a walk
cdef const double LAST_EASING = 0.0004  # and at its end
cdef const double AMBITION = 0.045  # eased besides, while the walk costs no less than the best
cdef const double LEAST_MARKUP = 0.017  # in costs of the dearest stock
cdef const double MAX_MARKUP = 300.0  # enough to find room for a single piece
