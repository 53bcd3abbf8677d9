"""The strategies for jobs that are not plain: least waste, shortfall, fillers and kept offcuts.

They post on one board, whose archive ranks solutions by the job's ``Ties``. Read plain.py first,
then remainder.py. See docs/internals/portfolio.md.
"""
