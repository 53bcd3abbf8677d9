"""The PenaltyWalk strategy: annealing with whole counts, through solutions that may lack pieces.

It suits patterns of few pieces, well below the patterns that the least cost needs. Read
strategy.py first.
"""
