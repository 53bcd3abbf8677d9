"""The tuned numbers of CountProof. Work is in evaluations.

Those of its kernels are in src/cspls/_kernels/count_proof/tuning.pxi.
"""

# strategy.py
MAX_ITEMS = 140
"""With more, even the lowest level is out of reach."""
MAX_LEVEL = 12
"""Above this, the tolls refute little that the material does not."""
MANY_PATTERNS = 60_000
"""With fewer patterns, by a rough count, PatternProof is quicker. So the share falls,"""
LEAST_APTNESS = 0.03
"""down to this part."""

# refutation.py
MAX_REACHABLE = 1 << 15
"""Up to this capacity, the room in a slot is rounded down to a load that pieces can make."""
SAMPLE = 150
"""Vectors of counts, by which it sees how far it has come."""
LEAST_DONE = 1e-4
"""It takes at least this part to be done,"""
LEAST_LEFT = 0.3
"""and at least this part of its work so far to be left."""
