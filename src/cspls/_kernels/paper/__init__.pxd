# Read scan first: it is the descent's inner loop, and patgen (the paper's PATGEN) makes its
# neighbours. first_fit (the paper's INIT) and long_runs make the patterns that it starts from.
