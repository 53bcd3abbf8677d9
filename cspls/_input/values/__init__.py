"""Values and units, and the records that the readers pass on. Read measures.py first."""
