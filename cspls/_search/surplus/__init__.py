"""The last step of every search: fewer surplus pieces, at no more cost or patterns.

Read search.py first.
"""
