"""The CountsFirst strategy: choose how often each pattern is cut, then find patterns to suit.

It suits patterns of many pieces. Read strategy.py first.
"""
