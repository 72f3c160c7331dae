"""The memory and the cores that we may use, and so how large an arrangement may grow."""

import os
import sys
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import CapacityError
from arrangement.runtime import cgroups

MAX_EDGES = 2**30 - 1  # Half-edges are numbered in int32.
BYTES_PER_EDGE = 32  # The mesh takes 12, and numbering the faces 20 more.


@cache
def memory_limit() -> int:
    """Return the bytes that this process may use: the machine's, or its container's if fewer."""
    try:
        installed = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        installed = 0  # Windows has no sysconf, but there too much memory is a MemoryError.
    return min([installed if installed > 0 else sys.maxsize, *cgroups.memory_limits(), *_ulimit()])


def _ulimit() -> list[int]:
    if sys.platform == "win32":
        return []
    import resource

    soft = resource.getrlimit(resource.RLIMIT_AS)[0]
    return [] if soft == resource.RLIM_INFINITY else [soft]


@cache
def core_limit() -> int:
    """Return how many threads this process can keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *cgroups.core_limits()])


def edge_limit(bytes_per_edge: int = BYTES_PER_EDGE) -> int:
    """Return the most edges that both the index type and the memory hold."""
    return min(MAX_EDGES, memory_limit() // bytes_per_edge)


def require_room(edges: int, lines: int) -> None:
    advice = "Use fewer lines, or build one part of the plane at a time with within=."
    require_edges(edges, f"{lines:,} lines", advice, BYTES_PER_EDGE)


def require_edges(edges: int, inputs: str, advice: str, bytes_per_edge: int) -> None:
    require(edges, "edges", inputs, advice, bytes_per_edge)


def require(count: int, things: str, inputs: str, advice: str, bytes_each: int) -> None:
    if count > (limit := edge_limit(bytes_each)):
        holder = "32-bit indices hold" if limit == MAX_EDGES else "this machine's memory holds"
        raise CapacityError(
            f"{inputs} would make about {count:,} {things} "
            f"({count * bytes_each / 1e9:,.1f} GB), and {holder} {limit:,}. {advice}"
        )


def grown(array: NDArray[Any], length: int) -> NDArray[Any]:
    """Return an array with room for `length` rows. Pages that are never touched cost nothing."""
    if len(array) >= length:
        return array
    larger = np.empty((length, *array.shape[1:]), dtype=array.dtype)
    larger[: len(array)] = array
    return larger


@cache  # glibc remembers.
def keep_freed_memory() -> None:
    """Have glibc reuse the memory of temporary arrays, and not fault in each one anew.

    It keeps up to twice the largest block that it has seen freed, if that was under 32 MB.
    """
    np.empty(30 << 20, dtype=np.uint8)
