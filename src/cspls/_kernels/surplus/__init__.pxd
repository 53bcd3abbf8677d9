# Read block first: it covers a few items from the room in a few runs. walk anneals with it, and
# recount tries it on every choice of counts.
