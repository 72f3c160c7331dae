"""What a tolerance did to the inputs."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import direction, edge_of
from arrangement.geometry.linework import Linework
from arrangement.geometry.points import Floats
from arrangement.sweep.build import build_mesh


class Moves(NamedTuple):
    """Each point of an input that a tolerance moved, and each place where it bent a segment.

    No single move is longer than the tolerance. A segment may be bent after its ends have moved.

    Attributes:
        sources: For each move, the index of its input.
        starts: Rows (x, y): where the point was, or the place on the segment.
        ends: Where it went.
        distances: How far that is, in floats.

    Examples:
        >>> from arrangement import SegmentArrangement
        >>> walls = [[(0, 0), (4, 0)], [(1, 0.25), (1, 3)]]
        >>> moves = SegmentArrangement(walls, tolerance=0.5).moves()
        >>> moves.starts.tolist(), moves.ends.tolist()
        ([[1.0, 0.25]], [[1.0, 0.0]])
    """

    sources: NDArray[np.intp]
    starts: NDArray[np.float64]
    ends: NDArray[np.float64]
    distances: NDArray[np.float64]


NO_MOVES = Moves(np.empty(0, np.intp), np.empty((0, 2)), np.empty((0, 2)), np.empty(0))


def moves_of(sources: NDArray[np.intp], starts: Floats, ends: Floats) -> Moves:
    distances = np.hypot(*(ends - starts).T)
    return Moves(
        *(column.compress(distances > 0, 0) for column in (sources, starts, ends, distances))
    )


def dimensions_lost(before: Linework, after: Linework, tolerance: float) -> NDArray[np.int8]:
    """Return two rows: each path's dimension before and after, or zeros if it surely kept it."""
    dimensions = np.zeros((2, len(before.kinds)), dtype=np.int8)
    if after is before:
        return dimensions
    # Floats pick the few paths that may have collapsed, and a sweep decides.
    ends, (areas, terms) = after.points.rounded, after.areas()
    starts, lasts = after.offsets[:-1], after.offsets[1:] - 1
    is_closed = (ends[starts] == ends[lasts]).all(axis=1) & (starts < lasts)
    is_wide = 2 * np.abs(areas) > tolerance * tolerance + 2.0**-29 * terms
    if len(paths := np.flatnonzero(is_closed & ~is_wide)):
        dimensions[:, paths] = _dimensions(before.take(paths)), _dimensions(after.take(paths))
    return dimensions


def _dimensions(linework: Linework) -> NDArray[Any]:
    """Return 0 for each path that is a point, 1 if it comes back the way it went, and else 2."""
    segments, halves = build_mesh(linework.points, linework.segments()).traces
    paths, dimensions = linework.paths()[segments], np.zeros(len(linework.kinds), dtype=np.int8)
    keys, places = np.unique(paths << 32 | edge_of(halves), return_inverse=True)
    dimensions[paths] = 1
    dimensions[keys[np.bincount(places, direction(halves), len(keys)) != 0] >> 32] = 2
    return dimensions
