"""The tuned numbers that the proofs under a pattern limit share. Work is in evaluations."""

# prover.py
STEP = 2_000
"""The work of a step."""
OVERHEAD = 40
"""What the Python of a step is worth."""
SHARE = 3.0
"""Of a proof that may finish in the time that is left, where one plan is wanted,"""
FRONTIER_SHARE = 1.0
"""and where the heuristics have many levels to serve."""
LEVELS = 3
"""At most so many levels are worked on in turn."""
NEXT_LEVEL = 0.3
"""Each has this part of the share of the one before,"""
AFTER_HOPELESS = 0.2
"""and this part of that if the one before is out of reach."""
HEAD_START = 6_000
"""The first step waits as if for this much work: a poor solution makes a hard target."""
FIRST_HOPE = 0.5
"""The part of its share that a level has until there is a guess of the work that it takes."""
LEAST_HOPE = 0.03
"""A share falls as that guess outgrows the time that is left, but only to this part."""
HOPELESS = 100
"""At so many times the time that is left, the target is given up for a lower one."""
RETREAT = 0.75
"""So is every target beyond this part of the way from the bound to it."""
EVALUATIONS_PER_SECOND = 500_000
"""To compare a time limit with work."""
