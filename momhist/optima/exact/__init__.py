"""The search for the exact optimum of a rule."""
