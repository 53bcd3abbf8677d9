"""Finding the table in a sheet, and what its columns and rows mean.

Read table.py first. A column's role comes from its heading (headings.py), set against its cells
(roles.py, contents.py). columns.py and quantities.py choose the columns to cut by, rows.py picks
out the orders, and materials.py and details.py give each its material and the rest.
"""
