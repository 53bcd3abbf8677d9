"""The paper's tables, regenerated. Read tables.py first."""
