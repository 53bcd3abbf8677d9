"""Finding the table in a sheet, and what its columns and rows mean.

Read table.py first, then columns.py and rows.py.
"""
