"""The BinPacking strategy: the fewest patterns, whatever they cost.

Read packing.py first.
"""
