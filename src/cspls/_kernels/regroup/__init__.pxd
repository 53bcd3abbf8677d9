# Read run_annealer first. It changes runs by three moves: its own absorb, recut and rebuild. The
# last two take a batch out of the solution, and find its new patterns by pattern_search.
