"""The PatternProof strategy: refutes a level by branch and bound over a list of all patterns.

It suits patterns of few pieces, as there are then few of them. Read refutation.py first.
"""
