"""The CountProof strategy: refutes a level by going through the counts that its runs could have.

It suits few patterns of many pieces. Read refutation.py first.
"""
