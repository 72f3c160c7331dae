"""Faces, edges and vertices of either mesh, as objects and as arrays."""
