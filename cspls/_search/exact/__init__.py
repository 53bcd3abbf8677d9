"""Proofs that need no portfolio: the OnePattern strategy, and ``solve_exactly`` for other searches.

Read search.py first.
"""
