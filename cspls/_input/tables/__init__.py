"""From a sheet to its orders, in two steps.

infer.py proposes a schema (schema.py), with all the guessing: table.py finds the header, features.py
gives each column a role, readings.py chooses the length and the quantity, rows.py picks out the
orders, and materials.py parts them. apply.py then reads by that schema, and never guesses.
"""
