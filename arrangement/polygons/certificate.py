"""Proves, without a second sweep, that rounding some edges of a mesh leaves them as they lay.

Rounding keeps the order of the vertices' x. Suppose that each is still strictly between the edges
just below and just above it. Then two edges that were neighbours in the sweep are in order where
they became neighbours and where they ceased to be, and so they do not meet in between. What is left
is vertices that now have the same x: they must differ, and none may lie on a vertical side.
"""

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, successors
from arrangement.geometry.points import Floats, Points, distinct_points
from arrangement.polygons.layer import Nesting
from arrangement.runtime.kernels import kernel
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import ROUNDING

BROKEN, TIED, SOUND = range(3)


def survives_rounding(
    mesh: SegmentMesh, used: NDArray[np.bool_], is_corner: NDArray[np.bool_], rings: Nesting
) -> bool:
    """Say whether the edges that are `used` surely do. They make `rings` of corners."""
    edges, leaves = len(used), 1 << len(used).bit_length()
    verdict = _replay(
        mesh.head,
        mesh.onward,
        mesh.stacking,
        mesh.coordinates,
        mesh.float_vertices(),
        used,
        is_corner,
        np.empty((4, edges), dtype=np.int32),
        np.full(len(is_corner), NONE, dtype=np.int32),
        np.zeros(2 * leaves, dtype=np.bool_),
    )
    return verdict == SOUND or (verdict == TIED and _ties_are_apart(mesh.coordinates, rings))


def _ties_are_apart(points: Floats, rings: Nesting) -> bool:
    corners = np.flatnonzero(np.bincount(rings.items))
    x, y = points[corners, 0], points[corners, 1]
    corners = corners[np.isin(x, x[1:][(x[1:] == x[:-1]) & (y[1:] <= y[:-1])])]
    distinct, numbers = distinct_points(Points(points[corners], {}))
    ranks = np.full(len(points), NONE, dtype=np.int32)
    ranks[corners] = numbers
    places = np.flatnonzero(ranks[rings.items] != NONE)
    starts, ends = rings.items[places], rings.items[successors(rings.rings)[places]]
    steps = np.abs(ranks[starts] - ranks[ends])[points[starts, 0] == points[ends, 0]]
    return len(distinct.rounded) == len(corners) and bool((steps == 1).all())


@kernel
def _replay(
    head: Indices,
    onward: Indices,
    stacking: Indices,
    points: Floats,
    is_float: NDArray[np.bool_],
    used: NDArray[np.bool_],
    is_corner: NDArray[np.bool_],
    notes: Indices,
    arriving: Indices,
    met: NDArray[np.bool_],
) -> int:
    """`met` is a binary tree over `stacking`: whether the sweep line meets an edge under a node."""
    leaf, sibling, starts, ends = notes[0], notes[1], notes[2], notes[3]
    leaves = len(met) // 2
    for edge in range(len(used)):
        leaf[stacking[edge]], starts[edge] = leaves + edge, head[2 * edge + 1]
    for edge in range(len(used) - 1, -1, -1):
        if used[edge]:
            ends[edge] = head[2 * edge] if is_corner[head[2 * edge]] else ends[onward[edge]]
    edge, last_x, last_y, verdict = 0, -np.inf, 0.0, SOUND
    for vertex in range(len(points)):
        place, old, first = NONE, int(arriving[vertex]), edge
        while old != NONE:
            node = place = int(leaf[old])
            met[node] = False
            while node > 1 and not met[node ^ 1]:
                node >>= 1
                met[node] = False
            if not is_corner[vertex]:
                starts[onward[old]] = starts[old]
            old = int(sibling[old])
        while edge < len(used) and head[2 * edge + 1] == vertex:
            place = int(leaf[edge]) if used[edge] else place
            edge += 1
        if place != NONE and is_corner[vertex]:
            x, y = points[vertex, 0], points[vertex, 1]
            if np.isinf(x) or np.isinf(y):
                return BROKEN
            if x == last_x and y <= last_y:
                verdict = TIED
            last_x, last_y = x, y
            for above in range(2):
                node = place
                while node > 1 and not (node & 1 != above and met[node ^ 1]):
                    node >>= 1
                if node == 1:
                    continue
                node ^= 1
                while node < leaves:  # Take the nearer child if it has an edge.
                    node = 2 * node + 1 - above
                    node ^= int(not met[node])
                a, b = starts[stacking[node - leaves]], ends[stacking[node - leaves]]
                if is_float[a] and is_float[b] and is_float[vertex]:
                    continue
                left = (points[b, 0] - points[a, 0]) * (y - points[a, 1])
                right = (points[b, 1] - points[a, 1]) * (x - points[a, 0])
                height = right - left if above else left - right
                if not height > ROUNDING * (abs(left) + abs(right)) + 1e-300:
                    return BROKEN
        for new in range(first, edge):
            if used[new]:
                sibling[new], arriving[head[2 * new]] = arriving[head[2 * new]], new
                node = int(leaf[new])
                while node and not met[node]:
                    met[node] = True
                    node >>= 1
    return verdict
