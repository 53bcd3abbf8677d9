"""The tuned numbers of the strategies for jobs that are not plain. Work is in evaluations."""

# plain.py
PLAIN_SHARE = 4.0
"""Where the plain instance has the job's own least cost, or there is no answer yet."""
PINNED_SHARE = 1.0
"""Where it only stands for one choice of the amounts to make."""
ROUND_PER_ITEM = 400
"""The work of the first round on such a choice,"""
ROUND_GROWTH = 1.3
"""and its growth with each round."""

# remainder.py
MAX_ITEMS = 40
"""In one exhaustive search."""
LISTING_WORK = 25
"""What the Python for each of its items is worth."""

# exchange.py
STEP = 3_000
"""The work of a step, in every strategy here."""
EXCHANGE_SHARE = 3.0
EXCHANGE_WORK = 1_500
"""For one exchange. They grow while they end within it, and shrink when they do not."""
EXCHANGE_PATTERNS = 3_000
"""The most that one exchange lists."""
EXCHANGE_ITEMS = 10
"""Items that may be added join those released, up to so many."""
OTHER_STOCKS = 4
"""Stocks that it may use besides those released."""
MAX_RELEASED = 40.0
"""Stock pieces, or whole runs."""

# exhaustion.py
MAX_PATTERNS = 20_000
"""Of the whole instance."""
EARLY_WORK = 100_000
"""A level has a share of 2 until one try at it takes this much,"""
LATE_SHARE = 0.3
"""and then this share."""
MAX_WORK = 3_000_000
"""A level is given up once a try would take more."""

# priced_dive.py
MAX_LP_ITEMS = 400
FIRST_SHARE = 12.0
"""Until the first dive has ended."""
DIVE_SHARE = 2.0
"""Later, while the cheapest solution is within the pattern limit."""
IDLE_SHARE = 0.2
"""And while it is not."""
PENALTY = 1e4
"""The cost of a piece that the LP leaves uncut, in pieces of the dearest stock."""
LP_WORK = 120
"""What one call of the LP solver is worth, without its pivots."""
DIVE_ROUNDS = 12
"""Of pricing, for each step of a dive."""
COLUMNS_PER_ITEM = 30
"""Beyond so many, the LP forgets its idle patterns between dives."""
