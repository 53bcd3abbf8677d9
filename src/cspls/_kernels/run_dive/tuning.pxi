# The RunDive kernels' tuned numbers. Weights and prices are in units of log weight.

# rest
cdef const int LEAST_POOL = 2000  # runs in a pool,
cdef const int POOL_PER_ITEM = 100  # and so many more for each item that is still needed
cdef const double FIRST_RUN_PRICE = 11  # too high a guess does less harm than too low a one
cdef const double FIRST_THRESHOLD = -30  # low enough to list every run, where they fit the pool
# At first, not finishing an item costs this times the log of its need.
cdef const double PARTIAL = 0.7

# sampling
cdef const int TABLE_WIDTH = 2048  # the most cells across the longest stock,
cdef const int WIDTH_PER_ITEM = 50  # and the most for each item
# Of the search, for each place in the pool, before the threshold rises.
cdef const int STEPS_PER_RUN = 300
cdef const double THINNING = 0.5  # one rise of the threshold
cdef const double DEEPENING = 15  # its fall after a draw that filled less than half of the pool
cdef const double TAIL_GAP = 1.5  # this far below it, all later items are judged at once

# weights
# The share of its change that a run takes, over all its cells.
cdef const double SHAPE_DAMPING = 0.9
cdef const double MAX_RESHAPING = 7  # of one shape in one iteration, before damping
cdef const double UNSEEN_USE = 1e-4  # is assumed for a cell that no run of a sampled pool has
cdef const double UNSEEN_RESHAPING = 1  # the most for such a cell
# Runs that make this many times what is allowed are first scaled down.
cdef const double OVERSHOOT = 3
# Runs of less use enter the Hessian by chance, in lots of this.
cdef const double CURVATURE_LOT = 0.02
cdef const double RIDGE = 0.01  # the share by which the Hessian's diagonal is raised
cdef const double NEWTON_DAMPING = 0.5  # the share of a Newton step that is taken,
cdef const double TRUST = 2  # and less where its decrement is above the square of this
cdef const double MAX_REPRICING = 4  # of all that is left of one item, in one step
cdef const double MAX_REWARD = 15  # a negative loss price pays at most this for the whole slack
cdef const double RENT_DAMPING = 0.5  # the share of a scarce stock's excess that one step removes

# dive
cdef const int ROOT_POOLS = 6  # the most that are drawn at the root,
cdef const int ROOT_ITERATIONS = 10  # each with so many iterations
# A new pool that stirs the weights less, for each run, is the last.
cdef const double ROOT_SURPRISE = 1
cdef const double LEAST_THRESHOLD = -8  # where the root's next draw starts, at the highest
cdef const int MAX_ITERATIONS = 15  # at another node,
cdef const double SETTLED = 0.3  # or until its unrest is below this
# A sampled pool is drawn anew once it has shrunk to this share.
cdef const double REDRAW_SHARE = 0.5
# The share of the entropy's miss that moves the run price.
cdef const double RUN_PRICE_DAMPING = 0.3
cdef const double LEAST_RUN_PRICE = 3  # below it, solutions of very many runs take over
cdef const double PARENT_WEIGHT = 0.6  # of its node's promise, in a child's score
cdef const double NOISE = 0.6  # the most that chance takes off a score
# For each better child of the same node, which keeps the beam varied.
cdef const double RANK_PENALTY = 1
cdef const double END_RUNS = 10  # with fewer runs to go, a depth gets more work,
cdef const double END_EFFORT = 3  # up to this many times as much
cdef const int FINISHING_POOL = 1200  # with no more runs, every way to finish is tried,
cdef const int FINISHING_WORK = 400_000  # for up to so many nanoseconds
cdef const int RETRIES = 6  # children tried beyond that work, while all meet dead ends
# A node is dropped if even this share of its expected runs is too many.
cdef const double HOPE = 0.8
