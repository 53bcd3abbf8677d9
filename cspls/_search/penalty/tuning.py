"""The tuned numbers of PenaltyWalk. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/penalty/tuning.pxi.
"""

# strategy.py
LEAST_SHARE = 0.03
"""Its share is 1 less the instance's grain, but at least this."""
EFFORT = 60
"""The work of the first visit to a level, for each pattern."""
GROWTH = 1.3
"""Of that, with each visit."""
MAX_EFFORT = 3_000
"""Where that growth ends."""
END_CLAIM = 2.0
"""Times as much work for the fewest patterns, or for a plan's pattern limit."""
HOT = 0.004
"""The first temperature of a visit, as a share of the cost that falls to one item."""
COLD = 0.0012
"""The last."""
HOT_EXCESS = 0.017
"""Far down the frontier moves change the cost by more, so this share of the excess is added,"""
COLD_EXCESS = 0.003
"""and this share at the end."""
MAX_EXCESS = 3.0
"""But no more excess counts than the cost of so many items: a poor solution says little."""
FIRST_MARKUP = 0.2
"""Of a penalty over its item's price, in costs of the dearest stock."""
FROM_ABOVE = 0.35
"""The share of the visits that start from a solution with more patterns,"""
FROM_BELOW = 0.4
"""and with fewer. The others start from the level's own best."""
