"""How large an arrangement may grow."""

import os
from functools import cache

from arrangement.errors import CapacityError

MAX_EDGES = 2**30 - 1  # Half-edges are numbered in int32.
BYTES_PER_EDGE = 32  # The mesh takes 12, and numbering the faces 20 more.


@cache
def edge_limit() -> int:
    """Return the most edges that both the index type and this machine's memory hold."""
    try:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError):  # Windows has no sysconf.
        return MAX_EDGES
    return min(MAX_EDGES, memory // BYTES_PER_EDGE)


def require_room(edges: int, lines: int) -> None:
    if edges > edge_limit():
        holder = (
            "32-bit indices hold" if edge_limit() == MAX_EDGES else "this machine's memory holds"
        )
        raise CapacityError(
            f"{lines:,} lines would make about {edges:,} edges "
            f"({edges * BYTES_PER_EDGE / 1e9:,.1f} GB), and {holder} {edge_limit():,}. "
            "Use fewer lines, or build one part of the plane at a time with within=."
        )
