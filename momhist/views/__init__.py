"""Other forms of an analysis."""
