"""The tuned numbers of OnePattern and ``solve_exactly``. Work is in evaluations."""

# strategy.py
STEP = 5_000
"""The work of the first try."""
MAX_STEPS = 100
"""It is given up once a try would take so many steps."""

# search.py
MAX_STATES = 200_000
"""An instance is tiny if the product of each demand plus one is at most this,"""
MAX_PIECES = 500
"""and it has at most so many pieces,"""
MAX_PATTERNS = 6_000
"""and at most so many patterns."""
