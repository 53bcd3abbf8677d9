# The proof by patterns. Read tree, then region, then run_lp; simplex solves that LP.
