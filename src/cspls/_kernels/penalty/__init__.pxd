# Read penalty_annealer first. steps are its neighbourhood; they edit the state, and end in tidying.
