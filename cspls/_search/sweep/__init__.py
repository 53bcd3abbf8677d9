"""The Sweep strategy: simulated annealing on the LP, level by level, down and up the frontier.

It suits patterns of few pieces. Read strategy.py first.
"""
