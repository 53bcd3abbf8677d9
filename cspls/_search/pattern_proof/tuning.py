"""The tuned numbers of PatternProof. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/pattern_proof/tuning.pxi.
"""

# strategy.py
MAX_PATTERNS = 60_000
"""In the list. With more, one region takes many milliseconds."""
MAX_ENTRIES = 8_000_000
"""Of its LP, at 12 bytes each."""
LEAST_PATTERNS = 2_000
"""A list may be this long however little time there is."""
WORK_PER_PATTERN = 10
"""Between those, the search must have this much work left for each pattern."""
QUICK_PATTERNS = 8_000
"""Beyond so many, its share falls as the list grows."""

# refutation.py
MAX_LEVEL = 500
"""An open pattern may add a row to the LP."""
TRIAL = 3_000
"""The work after which the tree's guess of its progress is believed,"""
TRIAL_PER_PATTERN = 3
"""and so much more for each pattern."""
WORTH_KEEPING = 0.05
"""With less progress, or within that trial, a lower target starts anew and branches better."""
