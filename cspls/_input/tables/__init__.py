"""From a sheet to its orders: a schema (schema.py) is inferred, and then applied.

Read sheets.py first. table.py finds the header, features.py gives each column a role, and
readings.py chooses the length and the quantity. infer.py completes the schema, with its rows from
rows.py and their materials from materials.py. apply.py then reads by it, and never guesses.
"""
