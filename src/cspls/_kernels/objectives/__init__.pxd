# The inner loop of the searches for waste, tolerances and kept offcuts: completion.pyx.
