"""SHP and KOMBI, the two published heuristics behind ``cspls.baselines``.

Each is one file, with a kernel of the same name.
"""
