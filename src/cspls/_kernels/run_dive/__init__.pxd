# Read rest first: it is what a dive has left to cut, with a pool of the runs that could cut it.
# sampling fills the pool, weights solves the relaxation over it, and dive fixes one run after
# another. finishing tries every way to cut the last few.
