"""Plan quality, beside known optima, published results and other solvers. Read score.py first."""
