# The proof by counts. Read boxes, then tolls, then filling.
