# The inner loop of Exchange: completion.pyx.
