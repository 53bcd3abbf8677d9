"""What every algorithm stands on: the integer instance, the forms of a solution, and simple bounds.

Read instance.py first, then forms.py.
"""
