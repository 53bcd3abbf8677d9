# The inner loops of the two published heuristics, a file for each.
