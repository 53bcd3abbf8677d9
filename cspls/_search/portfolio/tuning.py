"""The tuned numbers that the proofs under a pattern limit share. Work is in evaluations."""

# prover.py
STEP = 2_000
"""The work of a step."""
OVERHEAD = 40
"""What the Python of a step is worth."""
SHARE = 5.0
"""Of a proof that may finish in the time that is left, where one plan is wanted,"""
FRONTIER_SHARE = 1.0
"""and where the heuristics have many levels to serve."""
LEVELS = 3
"""At most so many levels are worked on in turn."""
NEXT_LEVEL = 0.3
"""Each has this part of the share of the one before,"""
AFTER_HOPELESS = 0.2
"""and this part of that if the one before is out of reach."""
FIRST_HOPE = 0.5
"""The part of its share that a level has until there is a guess of the work that it takes.

It halves with each cost to beat that was out of reach.
"""
HOPE_POWER, FRONTIER_HOPE_POWER = 0.8, 1.0
"""Then its share goes with the time that is left over that guess, to this power,"""
LEAST_HOPE = 0.02
"""but falls only to this part."""
HOPELESS = 100
"""At so many times the time that is left, the target is given up for a lower one."""
RETREAT = 0.75
"""So is every target beyond this part of the way from the bound to it."""
EVALUATIONS_PER_SECOND = 350_000
"""To compare a time limit with work."""
