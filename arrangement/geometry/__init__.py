"""Exact numbers, points, rows, rings, regions and linework: what both meshes stand on."""
