"""File formats: from bytes to sheets of cells. Read decoding.py first, then delimited.py."""
