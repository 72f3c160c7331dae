"""Finds the crossings that a third segment only just misses.

No end is near an edge any more, so such a segment goes on to cross one of the two. It is then the
next side around a face, and no search is needed.

          ╲     ╱
           ╲   ╱
            ╲ ╱
             × tight
        ────•─•────
           ╱   ╲
"""

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import inline, kernel
from arrangement.sweep.mesh import SegmentMesh


def tight_crossings(mesh: SegmentMesh, places: Floats, reach: float) -> NDArray[np.intp]:
    """`places` has the vertices, scaled as `reach` is."""
    is_tight, lines = np.zeros(len(places), dtype=np.bool_), mesh.point_vertices.take(mesh.ends)
    _mark(mesh.next, mesh.head, mesh.carrier, lines, places, mesh.is_crossing, reach, is_tight)
    return np.flatnonzero(is_tight)


def crossing_sines(mesh: SegmentMesh, points: Floats, crossings: NDArray[np.intp]) -> Floats:
    """Return the sine of the angle at each crossing, given the mesh's points scaled."""
    ends = points[mesh.ends[mesh.pairs[crossings]]]
    (a, b), (c, d) = (ends[:, :, 1] - ends[:, :, 0]).transpose(1, 2, 0)
    return np.asarray(np.abs(a * d - b * c) / np.maximum(np.hypot(a, b) * np.hypot(c, d), 1e-300))


def needed(segments: Indices, anchors: Indices, merits: Floats) -> NDArray[np.intp]:
    """Of pairs in order along each segment, return those whose anchors are needed.

    One is not if all its segments also pass a better neighbour, since they meet there. The better
    anchor has more segments, or else more merit.
    """
    order = np.lexsort((merits, np.bincount(anchors, minlength=len(merits))))
    kept, ranks = np.arange(len(anchors)), order.argsort()[anchors]
    keys = segments.astype(np.int64) << 32
    while True:
        steps, best = np.flatnonzero(np.diff(segments[kept]) == 0), np.arange(len(order))
        ends = ranks[kept[steps]], ranks[kept[steps + 1]]
        np.maximum.at(best, np.minimum(*ends), np.maximum(*ends))
        is_spare = best > np.arange(len(order))
        is_spare[ranks[kept][~np.isin(keys[kept] | best[ranks[kept]], keys | ranks)]] = False
        if not is_spare.any():
            return kept
        kept = kept[~is_spare[ranks[kept]]]


@kernel
def _mark(
    following: Indices,
    head: Indices,
    carrier: Indices,
    lines: Indices,
    places: Floats,
    is_crossing: NDArray[np.bool_],
    reach: float,
    is_tight: NDArray[np.bool_],
) -> None:
    for half in range(len(head)):
        if is_crossing[head[half]]:
            before, after = head[half ^ 1], head[following[half]]
            if is_crossing[before]:
                is_tight[before] |= _passes(
                    places, lines, carrier[following[half] >> 1], before, reach
                )
            if is_crossing[after]:
                is_tight[after] |= _passes(places, lines, carrier[half >> 1], after, reach)


@inline
def _passes(places: Floats, lines: Indices, segment: int, vertex: int, reach: float) -> bool:
    start, end = lines[segment, 0], lines[segment, 1]
    dx, dy = places[end, 0] - places[start, 0], places[end, 1] - places[start, 1]
    u, v = places[vertex, 0] - places[start, 0], places[vertex, 1] - places[start, 1]
    square, along = dx * dx + dy * dy, dx * u + dy * v
    return bool((abs(dx * v - dy * u) <= reach * np.sqrt(square)) & (along > 0) & (along < square))
