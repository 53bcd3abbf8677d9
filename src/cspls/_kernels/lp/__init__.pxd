# The LP over a set of patterns, kept warm while they change. Read tableau first, then crisscross,
# which solves it. rounding makes whole counts of its answer.
