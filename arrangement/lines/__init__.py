"""The mesh of whole lines, built by adding one at a time."""
