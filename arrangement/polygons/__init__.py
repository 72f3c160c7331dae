"""Cutting polygons that need not be convex."""
