"""Choosing one histogram: the exact optimum of a rule."""
