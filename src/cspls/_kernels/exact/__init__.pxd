# The depth-first search over a full list of patterns. It is all in enumeration.
