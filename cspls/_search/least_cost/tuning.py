"""The tuned numbers of LeastCost. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/least_cost/tuning.pxi.
"""

# strategy.py
STEP = 5_000
"""The work of a step."""
FIRST_SHARE = 20.0
"""For the first steps: two, and one for every four items."""
STUCK_SHARE = 3.0
"""Once a quarter of those have found no solution: RunDive is then the likelier to."""
WANTED_SHARE = 5.0
"""Later, while the cheapest solution is within the pattern limit, and so the answer."""
FRONTIER_SHARE = 0.3
"""Where it is one answer of several."""
IDLE_SHARE = 0.1
"""Where it gives only the bound."""
SMALL_GAP = 5
"""A large search idles once the answers' gap to the bound is this many times its own."""

# search.py
FIRST_ATTEMPTS = 4
"""Greedy solutions before the LP, to fill its pool."""
COARSE_ITEMS = 150
"""With more items, or twice as many if the LP fits, a bound comes first from so many groups."""
COARSE_GAIN = 0.001
"""A smaller rise of the bound is not worth that work."""
EXACT_EVALUATIONS = 100_000
"""For exhaustive search on a tiny instance."""
PATIENCE = 3000
"""Dives or attempts in a row that bring no better solution, before giving up."""

# relaxation.py
MAX_LP_ROWS = 500
"""Beyond this, a dense tableau is too slow."""

# diving.py
CHOICES = 3
"""Patterns tried at a step before the dive gives up."""
GREEDY_SHARE = 0.3
"""Of the LP's work, for greedy completions of the draft."""
DIVE_STEP_WORK = 40
"""What the Python of one step of a dive is worth."""

# value_correction.py
LARGE_FIRST = 1.02
"""The power of its size that an item is worth. Above 1, large ones are placed first."""
COST_NOISE = (0.0, 0.03, 0.3, 3.0)
"""An attempt raises each stock's cost by up to one of these shares, to vary the mix."""
STEPS_PER_ITEM = (2, 8, 30)
"""Of the knapsack, for one pattern; each attempt draws one. Short searches vary more."""
CORRECTION = (0.05, 0.5)
"""The range of the share by which values move to what the last attempt showed."""

# splitting.py
PART_ITEMS = 60
"""In each part of an instance that defeats greedy methods."""
PART_EVALUATIONS = 1_000_000
"""For a part,"""
PART_POLISH = 20_000
"""and for what is left of that once it has a solution."""
