# Read penalty_annealer first. steps are its neighbourhood, and they edit the state in shortage.
