"""The tuned numbers of CountsFirst. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/counts_first/tuning.pxi.
"""

# strategy.py
MAX_ITEMS = 280
"""With more items, its tables fall behind Piecewise."""
LEAST_SHARE = 0.02
"""Its share is the instance's grain, but at least this."""
MAX_LEVEL_OF_FEW_PIECES = 8
"""The highest level at a grain of 0. The work of a beam grows with the cube of the level."""
MORE_LEVELS = 40
"""Further levels at a grain of 1."""
HOT = 2.5
"""The temperature at which the counts first anneal in a visit, in units of log weight."""
WARM = 1.8
"""And at which later tries start."""
COLD = 0.35
"""And at which all end."""
PAIRS = 0.3, 0.3
"""Pairs of slots in the first annealing, times the square of the level; and in the later ones, as
a share of that. Where one solution is wanted, many short tries are likelier to hit the best."""
FRONTIER_PAIRS = 0.55, 0.5
"""The same on a frontier, where each level gets only a few tries."""
WIDTH = 3
"""Of the beam."""
GROWTH = 1.2
"""Of the effort, which multiplies the pairs and the width, with each visit to a level."""
MAX_EFFORT = 12
"""Where that growth ends."""
SCOUTING_EFFORT = 1.3
"""Levels far below the answer get visits until their effort reaches this: two."""
MISSES = 2
"""Failed tries in a row that end a visit."""
POLISH = 8
"""Moves on the LP, for each pattern of a new solution."""
MAX_AMBITION = 0.5
"""The largest share of the gap to the bound that a try aims to close."""
BOLDER = 1.5
"""Multiplies that share after a gain,"""
MEEKER = 0.4
"""and this after a miss."""
HEAD_START = 4
"""Times the square of a level: work that counts as done there, so that low levels go first."""
ONE_STOCK = 0.3
"""With several stocks, the share of visits in which all slots take the same one."""
NEW_STOCKS = 0.7
"""The share that change a stock at all; the rest of these change one slot's."""
