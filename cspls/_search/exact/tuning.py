"""The tuned numbers of Exact. Work is in evaluations."""

# strategy.py
STEP = 5_000
"""The work of the first try at a level."""
MAX_STEPS = 100
"""The try for a single pattern is given up once it would take so many steps."""

# enumeration.py
MAX_STATES = 200_000
"""An instance is tiny if the product of each demand plus one is at most this,"""
MAX_PIECES = 500
"""and it has at most so many pieces,"""
MAX_PATTERNS = 3_000
"""and at most so many patterns on its longest stock."""
