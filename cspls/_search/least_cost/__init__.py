"""The LeastCost strategy: the cheapest solution with any number of patterns, and a bound.

It is column generation (Gilmore and Gomory 1961) with diving, beside sequential value correction
(Belov and Scheithauer 2007). Read search.py first.
"""
