"""Proves, without a second sweep, that rounding some edges of a mesh leaves them as they lay.

Rounding keeps the order of the vertices' x. Suppose that each is still strictly between the edges
just below and just above it. Then two edges that were neighbours in the sweep are in order where
they became neighbours and where they ceased to be, and so they do not meet in between. What is left
is vertices that now have the same x: they must differ, and none may lie on a vertical side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, nones, successors
from arrangement.geometry.points import Floats, Points, distinct_points
from arrangement.polygons.layer import Nesting
from arrangement.runtime.kernels import by_reference, inline, kernel
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import ROUNDING

BROKEN, TIED, SOUND = range(3)
Flags = NDArray[np.bool_]


@by_reference
class _Status(NamedTuple):
    """The used edges that the sweep line meets. A side is a run of edges between two corners."""

    used: Flags
    is_corner: Flags
    stacking: Indices  # All the edges, from the bottom up.
    met: Flags  # A binary tree over those: whether the line meets an edge under each node.
    arriving: Indices  # For each vertex, the first of the edges that end there.
    sibling: Indices  # For each edge: the next that ends at the same vertex,
    leaf: Indices  # its node of the tree,
    start: Indices  # and the two corners of its side.
    end: Indices


def survives_rounding(mesh: SegmentMesh, used: Flags, is_corner: Flags, rings: Nesting) -> bool:
    """Say whether the edges that are `used` surely do. They make `rings` of corners."""
    met = np.zeros(2 << len(used).bit_length(), dtype=np.bool_)
    arriving = nones(len(is_corner))
    status = _Status(used, is_corner, mesh.stacking, met, arriving, *np.empty((4, len(used)), "i4"))
    verdict = _replay(status, mesh.head, mesh.onward, mesh.coordinates, mesh.float_vertices())
    return verdict == SOUND or (verdict == TIED and _ties_are_apart(mesh.coordinates, rings))


def _ties_are_apart(points: Floats, rings: Nesting) -> bool:
    corners = np.flatnonzero(np.bincount(rings.items))
    x, y = points[corners, 0], points[corners, 1]
    corners = corners[np.isin(x, x[1:][(x[1:] == x[:-1]) & (y[1:] <= y[:-1])])]
    distinct, numbers = distinct_points(Points(points[corners], {}))
    ranks = nones(len(points))
    ranks[corners] = numbers
    places = np.flatnonzero(ranks[rings.items] != NONE)
    starts, ends = rings.items[places], rings.items[successors(rings.rings)[places]]
    steps = np.abs(ranks[starts] - ranks[ends])[points[starts, 0] == points[ends, 0]]
    return len(distinct.rounded) == len(corners) and bool((steps == 1).all())


@kernel
def _replay(
    status: _Status, head: Indices, onward: Indices, points: Floats, is_float: Flags
) -> int:
    """Go through the vertices as the sweep did, and test each corner against its neighbours."""
    _find_sides(status, head, onward)
    used, edge, last_x, last_y, verdict = status.used, 0, -np.inf, 0.0, SOUND
    for vertex in range(len(points)):
        leaf, first = _remove_arriving(status, vertex), edge
        while edge < len(used) and head[2 * edge + 1] == vertex:
            leaf = int(status.leaf[edge]) if used[edge] else leaf
            edge += 1
        if leaf != NONE and status.is_corner[vertex]:
            if not _is_between(status, leaf, vertex, points, is_float):
                return BROKEN
            x, y = points[vertex, 0], points[vertex, 1]
            verdict = TIED if x == last_x and y <= last_y else verdict
            last_x, last_y = x, y
        for leaving in range(first, edge):
            if used[leaving]:
                _insert(status, leaving, head[2 * leaving])
    return verdict


@inline
def _find_sides(status: _Status, head: Indices, onward: Indices) -> None:
    for edge in range(len(onward) - 1, -1, -1):
        status.leaf[status.stacking[edge]] = len(status.met) // 2 + edge
        status.start[edge], end = head[2 * edge + 1], head[2 * edge]
        if status.used[edge]:
            status.end[edge] = end if status.is_corner[end] else status.end[onward[edge]]
    for edge in range(len(onward)):
        if status.used[edge] and not status.is_corner[head[2 * edge]]:
            status.start[onward[edge]] = status.start[edge]


@inline
def _insert(status: _Status, edge: int, end: int) -> None:
    status.sibling[edge], status.arriving[end] = status.arriving[end], edge
    node = int(status.leaf[edge])
    while node and not status.met[node]:
        status.met[node] = True
        node >>= 1


@inline
def _remove_arriving(status: _Status, vertex: int) -> int:
    """Take out the edges that end at `vertex`. Return the leaf of one of them, or NONE."""
    leaf, edge = NONE, int(status.arriving[vertex])
    while edge != NONE:
        node = leaf = int(status.leaf[edge])
        status.met[node] = False
        while node > 1 and not status.met[node ^ 1]:
            node >>= 1
            status.met[node] = False
        edge = int(status.sibling[edge])
    return leaf


@inline
def _neighbour(status: _Status, node: int, above: int) -> int:
    """Return the nearest edge that the line meets below (0) or above (1) a leaf, or NONE."""
    met, leaves = status.met, len(status.met) // 2
    while node > 1 and not (node & 1 != above and met[node ^ 1]):
        node >>= 1
    if node == 1:
        return NONE
    node ^= 1
    while node < leaves:  # Take the nearer child if it has an edge.
        node = 2 * node + 1 - above
        node ^= int(not met[node])
    return int(status.stacking[node - leaves])


@inline
def _is_between(status: _Status, leaf: int, vertex: int, points: Floats, is_float: Flags) -> bool:
    """Say whether a rounded corner is surely still between the sides below and above it."""
    x, y = points[vertex, 0], points[vertex, 1]
    for above in range(2):
        edge = _neighbour(status, leaf, above)
        if edge == NONE:
            continue
        a, b = status.start[edge], status.end[edge]
        if not (is_float[a] and is_float[b] and is_float[vertex]):
            left = (points[b, 0] - points[a, 0]) * (y - points[a, 1])
            right = (points[b, 1] - points[a, 1]) * (x - points[a, 0])
            height = right - left if above else left - right
            if not height > ROUNDING * (abs(left) + abs(right)) + 1e-300:
                return False
    return not (np.isinf(x) or np.isinf(y))
