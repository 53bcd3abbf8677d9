"""The RunDive strategy: fix one whole run after another, guided by a smoothed LP of runs.

It needs no valid solution to start from, so it is also the search for a first one under tight
rules. The LP is Vanderbeck's (2000); the smoothing is also known as decimation guided by belief
propagation. Read strategy.py first, then attempt.py.
"""
