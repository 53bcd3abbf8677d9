"""The Exact strategy: exhaustive search, which proves the levels of tiny instances.

Read enumeration.py first.
"""
