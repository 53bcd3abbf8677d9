"""The tuned numbers of PatternProof. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/pattern_proof/tuning.pxi.
"""

# strategy.py
MAX_PATTERNS = 30_000
"""In the list. With more, one region takes many milliseconds."""
LEAST_PATTERNS = 2_000
"""A list may be this long however little time there is."""
WORK_PER_PATTERN = 15
"""Between those, the search must have this much work left for each pattern."""

# refutation.py
MAX_LEVEL = 200
"""An open pattern may add a row to the LP."""
