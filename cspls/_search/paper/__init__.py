"""The LocalSearch strategy, and ``cspls.local_search``: the method of Umetani, Yagiura and Ibaraki.

A descent changes one pattern at a time, guided by the LP's prices. Read descent.py first.
"""
