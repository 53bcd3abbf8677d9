"""The Regroup strategy: a few runs at a time are cut anew, so that fewer patterns make the same.

It is simulated annealing over a large neighbourhood, also known as pattern reduction or pattern
combination. Read search.py first.
"""
