"""The tuned numbers of Exchange. Work is in evaluations."""

# strategy.py
STEP = 3_000
"""The work of a step."""
SHARE = 6.0
"""Where offcuts are kept. Other ties wait for the polish."""
LEADING_SHARE = 20.0
"""Once the cost is proved, as offcuts come before patterns."""
FIRST_ALLOWANCE = 30_000
"""The work that may go to searching the whole job at first,"""
WHOLE_SHARE = 0.2
"""and later, as a share of that on exchanges."""

# remainder.py
MAX_ITEMS = 40
"""In one exhaustive search."""
LISTING_WORK = 25
"""What the Python for each of its items is worth."""

# neighbourhood.py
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
