"""One shape at a time, in exact arithmetic."""
