"""The Piecewise strategy: a large instance is improved a few runs at a time.

Read strategy.py first. matching.py makes its first solutions, and groups.py its small searches.
"""
