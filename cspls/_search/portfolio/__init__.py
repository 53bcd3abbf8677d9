"""Several strategies take turns on one board, which keeps their best solutions and their bounds.

This folder knows no strategy by name. Read strategy.py first, then board.py and scheduler.py.
"""
