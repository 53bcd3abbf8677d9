# Read lp_annealer first. moves are its neighbourhood, made of the steps in editor, and
# best_solutions keeps what it finds.
