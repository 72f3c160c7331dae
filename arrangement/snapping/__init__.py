"""What `tolerance=` does: a stage from linework to linework, before the exact sweep."""
