# The Regroup kernels' tuned numbers. A pattern has an energy of about 1; effort is in nanoseconds.

# run_annealer
cdef const double HOT = 0.25  # the temperature at the start of a cycle
cdef const double COLD = 0.08  # and at its end
cdef const double ABSORB_SHARE = 0.2  # of the work
# Of each pair, the second is for a narrow walk.
cdef const double REBUILD_SHARE = 0.25  # of the work; recutting has the rest
cdef const double NARROW_REBUILD_SHARE = 0.08
cdef const double RELATED_SHARE = 0.9  # of a small batch's members, that share an item with another
cdef const double NARROW_RELATED_SHARE = 0.6
cdef const int MAX_RECUT = 8  # members of a batch; a split adds a stage, so it is below MAX_STAGES
cdef const int NARROW_MAX_RECUT = 3
cdef const int COUNT_TRIES = 6  # sets of counts for one such batch
cdef const int NARROW_COUNT_TRIES = 3
# Of the moves of a walk that is not narrow, those that add no surplus: it takes up scarce room.
cdef const double EXACT_SHARE = 0.9
cdef const int MAX_REBUILT = 128  # members of a batch; below MAX_PROPOSED
# How fast the weight of cost adapts, at each look at the budget.
cdef const double WEIGHT_STEP = 1.1

# recut
cdef const i64 RECUT_EFFORT = 9000  # for one set of counts
cdef const double MERGE_SHARE = 0.3  # of the sets, in which two counts become one
cdef const double KEEP_SHARE = 0.15  # of the sets, that keep the members' counts
cdef const double SHIFT_AGAIN = 0.3  # the chance of each further shift from one count to another
cdef const double COST_SHARE = 0.25  # of the sets, that change a stock or the total count

# rebuild
cdef const i64 REBUILD_EFFORT = 2_000_000  # for one batch
cdef const i64 FILL_EFFORT = 5000  # for one count
cdef const int RETREATS = 3  # from dead ends, for one batch
cdef const double COUNT_DROP = 0.15  # how far below the largest count a search starts, on average

# pattern_search
cdef const int MIN_TABULATED = 10  # fewer choices are searched faster than they are tabulated
cdef const int MAX_STEPS = 32  # numbers of copies of one item that are looked at one by one
# How often a pattern first tries to make all that is wanted of an item.
cdef const double FINISH_SHARE = 0.6
