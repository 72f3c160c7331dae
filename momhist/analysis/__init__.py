"""A whole analysis: planning it, running its tiles, and the result."""
