"""From the caller's array to an exact, sorted sample."""
