"""The tuned numbers of Sweep. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/sweep/tuning.pxi.
"""

# strategy.py
MAX_ITEMS = 140
"""With more items, its tables fall behind Piecewise."""
LEAST_SHARE = 0.02
"""Its share is 1 less the instance's grain, but at least this."""
TIGHT_SHARE = 0.01
"""Under near-exact demand, where the LP's counts seldom round to a solution."""
HOT = 0.006
"""The first temperature of a visit, as a share of the cost that falls to one item."""
COLD = 0.002
"""The last."""
HOT_EXCESS = 0.027
"""Far down the frontier moves change the cost by more, so this share of the excess is added,"""
COLD_EXCESS = 0.003
"""and this share at the end."""
FIRST_EFFORT = 12
"""Moves for each pattern in one visit, on the hasty first way down."""
EFFORT = 22
"""The same, from the first way up."""
GROWTH = 1.15
"""Of the effort, with each round."""
MAX_EFFORT = 10_000
"""Where that growth ends."""
END_EFFORT = 3
"""Times as much at the two ends: the fewest patterns, and the least cost."""
TRIES = 0.1
"""Of the moves, to find the best pattern to drop or add."""
FAR = 15
"""Levels; this far up, or above the ones that matter, the way down is hastier still."""
MARGIN = 1
"""Levels swept on each side of the ones that a single solution needs."""
REACH = 3
"""Levels swept below a frontier's highest open one, where PenaltyWalk has the rest."""
