"""Proves, without a second sweep, that rounding some edges of a mesh leaves them as they lay.

Rounding keeps the order of the vertices' x. Suppose that each is still strictly between the edges
just below and just above it. Then two edges that were neighbours in the sweep are in order where
they became neighbours and where they ceased to be, and so they do not meet in between. What is left
is vertices that now have the same x: they must differ, and none may lie on a vertical side.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, nones, successors
from arrangement.geometry.points import Floats, Points, distinct_points
from arrangement.polygons.layer import Nesting
from arrangement.runtime.kernels import by_reference, inline, kernel
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import ROUNDING

BITS, CHILD = 5, 31  # A node has 32 children, so that few steps reach a neighbour.
BROKEN, TIED, SOUND = range(3)
Flags = NDArray[np.bool_]


@by_reference
class _Status(NamedTuple):
    """The used edges that the sweep line meets. A side is a run of edges between two corners."""

    used: Flags
    is_corner: Flags
    stacking: Indices  # All the edges, from the bottom up.
    met: NDArray[np.int64]  # A tree over those, with a bit for each child under which it meets one.
    levels: NDArray[np.intp]  # Where each level of that tree begins, from the leaves up.
    arriving: Indices  # For each vertex, the first of the edges that end there.
    sibling: Indices  # For each edge: the next that ends at the same vertex,
    leaf: Indices  # its place in the stacking,
    start: Indices  # and the two corners of its side.
    end: Indices


def survives_rounding(mesh: SegmentMesh, used: Flags, is_corner: Flags, rings: Nesting) -> bool:
    """Say whether the edges that are `used` surely do. They make `rings` of corners."""
    sizes = [
        (len(used) >> bits) + 1 for bits in range(BITS, len(used).bit_length() + BITS + 1, BITS)
    ]
    levels, notes = np.array([0, *accumulate(sizes)]), np.empty((4, len(used)), np.int32)
    met, arriving = np.zeros(levels[-1], dtype=np.int64), nones(len(is_corner))
    status = _Status(used, is_corner, mesh.stacking, met, levels, arriving, *notes)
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
        status.leaf[status.stacking[edge]] = edge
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
    for level in range(len(status.levels) - 1):
        status.met[status.levels[level] + (node >> BITS)] |= 1 << (node & CHILD)
        node >>= BITS


@inline
def _remove_arriving(status: _Status, vertex: int) -> int:
    """Take out the edges that end at `vertex`. Return the leaf of one of them, or NONE."""
    leaf, edge = NONE, int(status.arriving[vertex])
    while edge != NONE:
        node = leaf = int(status.leaf[edge])
        for level in range(len(status.levels) - 1):
            parent = status.levels[level] + (node >> BITS)
            status.met[parent] &= ~(1 << (node & CHILD))
            if status.met[parent]:
                break
            node >>= BITS
        edge = int(status.sibling[edge])
    return leaf


@inline
def _neighbour(status: _Status, node: int, above: int) -> int:
    """Return the nearest edge that the line meets below (0) or above (1) a leaf, or NONE."""
    for level in range(len(status.levels) - 1):
        side = -2 << (node & CHILD) if above else (1 << (node & CHILD)) - 1
        node >>= BITS
        children = int(status.met[status.levels[level] + node]) & side
        if children:
            node = node << BITS | _nearest(children, above)
            for lower in range(level - 1, -1, -1):
                node = node << BITS | _nearest(int(status.met[status.levels[lower] + node]), above)
            return int(status.stacking[node])
    return NONE


@inline
def _nearest(children: int, above: int) -> int:
    """Return the lowest bit that is set, or else the highest."""
    return math.frexp(float(children & -children if above else children))[1] - 1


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
