"""`momhist precompile`."""

import momhist


def precompile() -> None:
    """Compile every loop now, so that no later job waits for that. For a container image."""
    momhist.precompile()
