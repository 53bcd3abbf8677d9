# Read draft first: it is a solution under construction. master generates columns for what the
# draft has left to cut, and greedy completes it with no LP.
