"""The tuned numbers that the proofs under a pattern limit share. Work is in evaluations."""

# prover.py
STEP = 2_000
"""The work of a step."""
OVERHEAD = 40
"""What the Python of a step is worth."""
SHARE = 4.0
"""Of a proof that may finish in the time that is left, where one plan is wanted,"""
FRONTIER_SHARE = 2.0
"""and for a frontier, over the number of its open levels, which the heuristics must all serve."""
LEVELS = 3
"""At most so many levels are worked on in turn."""
NEXT_LEVEL = 0.3
"""Each has this part of the share of the one before,"""
AFTER_HOPELESS = 0.2
"""and this part of that if the one before is out of reach."""
FIRST_HOPE = 0.5
"""The part of its share that a level has until there is a guess of the work that it takes."""
LEAST_HOPE = 0.01
"""Then its share goes with the time that is left over that guess, but falls only to this part."""
RUNG_SHARE = 0.08
"""Of a level's full share, for lower targets that lift its bound."""
FIRST_REACH = 0.35
"""Such a target is this part of the way up from the bound,"""
FIRST_PATIENCE = 1_500
"""and half as far once one has taken more than this work,"""
PATIENCE_GROWTH = 2.0
"""which then grows by this factor."""
EVALUATIONS_PER_SECOND = 350_000
"""To compare a time limit with work."""
