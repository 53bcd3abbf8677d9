"""The Exchange strategy: large-neighbourhood search on the ties, such as the offcuts kept.

Read strategy.py first.
"""
