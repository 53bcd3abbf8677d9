# Read covers first: its tables judge a set of counts. count_search anneals the counts, and beam
# then fills the patterns, with prices from equilibrium and candidates from pattern_chooser.
