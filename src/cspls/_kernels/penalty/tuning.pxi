# The PenaltyWalk kernels' tuned numbers. Those that depend on the objective are in its Schedule.

# penalty_annealer
cdef const double ROAMING = 0.1  # the share of the steps that are about any item, violated or not
cdef const double RAISE = 0.006  # of a violated constraint's markup, for each step about it
cdef const double EASING = 0.0003  # of every markup, in each round;
cdef const int ITEMS_PER_EASING = 40  # or in one of k rounds, with k times so many items
cdef const double MAX_MARKUP = 300.0  # in costs of the dearest stock: enough for a single piece

# steps
cdef const int RIVALS = 3  # the partner of a trade is the nearest in count of so many more slots
# A trade is screened out unless tidying could make up for it: by this share of its stock's cost.
cdef const double TIDYING_HOPE = 0.001
cdef const double AT_THE_NEED = 0.25  # of the pieces forced in, those whose slot takes their need
cdef const double SECOND_OUT = 0.5  # of the refills, those that take out a second piece,
cdef const double RANDOM_IN = 0.25  # and those that put in a random one

# tidying
cdef const int TOP_UP_CHOICES = 8  # of the longest items that fit
cdef const int STOCK_CHOICES = 32  # that a pattern is tried on
