"""The vertical decomposition of a mesh, which rays and cones of sight walk through.

From each vertex a *door* goes up to the next edge, and one goes down. They cut the faces into
trapezoids. As in the sweep, "vertical" is tilted a little, so no two vertices share a door.

    ──────────┬────────────    A walk goes one of two *ways*: 0 by rising x, and 1 by falling x.
              ┆ left door      At the vertex ahead it passes on the left or on the right. There it
      ──►     •═══════════     finds a door, unless the edge on that hand ends at the vertex.
              ┆ right door
    ──────────┴────────────

A walk asks only on which side of it a vertex is. So it may pass a door after it has in truth met an
edge. Then every later vertex is on the same side, and it follows that edge until the edge ends.
"""

from typing import NamedTuple

import numpy as np

from arrangement.geometry.half_edges import EDGE, VERTEX
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.points import Floats, Points
from arrangement.runtime.kernels import by_reference, inline, kernel, subroutine
from arrangement.sweep.locate import Locator
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import ERROR, HIGH, PointTable, X, Y, place_crossing, rounded

RIGHT, LEFT = 0, 1
DIMENSION, ELEMENT, BELOW, ABOVE = range(4)
STEPS_BETWEEN_CHECKS = 16


@by_reference
class Trapezoids(NamedTuple):
    bounds: Indices
    """For each, the edge below and the edge above, or NONE."""
    ahead: Indices
    """For each, and for each way, the vertex at which it ends, or NONE."""
    fans: Indices
    """For each way, those that start at each vertex in turn, from right to left."""
    offsets: Indices
    """For each way and vertex, where its fan begins."""
    head: Indices
    carriers: Indices
    """For each edge, the two vertices of an input segment along it."""


class Decomposition:
    def __init__(self, mesh: SegmentMesh, locator: Locator) -> None:
        self._locator, vertices, edges = locator, len(mesh.pairs), len(mesh.under)
        count, alone = vertices + edges + 1, np.flatnonzero(mesh.arrival < 0)
        # For each vertex, an edge that ends there, or else the one below it.
        floors, numbers = np.empty(vertices, dtype=np.int32), np.arange(edges)
        is_lowest = np.diff(mesh.head[1::2], prepend=NONE) > 0
        floors[mesh.head[1::2][is_lowest]] = mesh.under[is_lowest]
        floors[mesh.head[::2]] = numbers
        floors[alone] = locator.search(mesh.points.take(mesh.pairs[alone, 0])).edges
        self.trapezoids = Trapezoids(
            np.full((count, 2), NONE, dtype=np.int32),
            np.full((count, 2), NONE, dtype=np.int32),
            np.empty((2, count), dtype=np.int32),
            np.zeros((2, vertices + 1), dtype=np.int32),
            mesh.head,
            mesh.point_vertices[mesh.ends[mesh.carrier]],
        )
        _decompose(self.trapezoids, floors, np.zeros((2, edges + 1), dtype=np.int32))
        # They are numbered from left to right, so these keys find the one at an edge and a vertex.
        self._keys = np.sort(
            (self.trapezoids.bounds.T.astype(np.int64) + 1) << 32 | np.arange(count)
        )

    def starts(self, points: Points) -> Indices:
        """Return a row for each point: its DIMENSION, its vertex or edge, and its trapezoids.

        A point in a face has only the one ABOVE, and a point on an edge also the one BELOW.
        """
        dimensions, vertices, edges = self._locator.search(points)
        asked = (edges.astype(np.int64) + 1) << 32 | self.trapezoids.offsets[0, vertices + 1]
        above, below = (keys[keys.searchsorted(asked, "right") - 1] for keys in self._keys)
        elements = np.where(dimensions == VERTEX, vertices, edges)
        return np.column_stack([dimensions, elements, below, above]).astype(np.int32)


@kernel
def _decompose(out: Trapezoids, floors: Indices, beside: Indices) -> None:
    """Pass the vertices again. `beside` has the open trapezoid above and below each edge + 1."""
    bounds, head, count, closed, edge = out.bounds, out.head, 1, 0, 0
    for vertex in range(len(floors)):
        piece = int(beside[0, floors[vertex] + 1])
        while bounds[piece, 1] != NONE and head[2 * bounds[piece, 1]] == vertex:
            piece = int(beside[0, bounds[piece, 1] + 1])
        top = bounds[piece, 1]
        while True:
            out.ahead[piece, 0], out.fans[1, closed], bottom = vertex, piece, int(bounds[piece, 0])
            closed += 1
            if bottom == NONE or head[2 * bottom] != vertex:
                break
            piece = int(beside[1, bottom + 1])
        while True:
            leaves = 2 * edge < len(head) and head[2 * edge + 1] == vertex
            upper = edge if leaves else int(top)
            bounds[count, 0], bounds[count, 1], out.ahead[count, 1] = bottom, upper, vertex
            out.fans[0, count - 1] = beside[0, bottom + 1] = beside[1, upper + 1] = count
            count += 1
            if not leaves:
                break
            bottom, edge = edge, edge + 1
        out.offsets[0, vertex + 1], out.offsets[1, vertex + 1] = count - 1, closed


@inline
def sectors(mesh: Trapezoids, starts: Indices, row: int, way: int) -> int:
    """Return how many trapezoids lie one way from a point."""
    if starts[row, DIMENSION] == VERTEX:
        vertex = starts[row, ELEMENT]
        return int(mesh.offsets[way, vertex + 1] - mesh.offsets[way, vertex])
    return 2 if starts[row, DIMENSION] == EDGE else 1


@inline
def sector(mesh: Trapezoids, starts: Indices, row: int, way: int, place: int) -> int:
    """Return one of those, counting from right to left."""
    if starts[row, DIMENSION] == VERTEX:
        return int(mesh.fans[way, mesh.offsets[way, starts[row, ELEMENT]] + place])
    return int(starts[row, BELOW if starts[row, DIMENSION] == EDGE and place == way else ABOVE])


@inline
def bound(mesh: Trapezoids, piece: int, way: int, hand: int) -> int:
    return int(mesh.bounds[piece, way ^ hand])


@inline
def far_end(mesh: Trapezoids, edge: int, way: int) -> int:
    return NONE if edge == NONE else int(mesh.head[2 * edge + way])


@inline
def door(mesh: Trapezoids, vertex: int, way: int, hand: int) -> int:
    """Return the trapezoid behind a door."""
    return int(mesh.fans[way, mesh.offsets[way, vertex + hand] - hand])


@subroutine
def has_met(
    mesh: Trapezoids, vertices: Floats, corner: int, edge: int, hand: int, line: Floats
) -> bool:
    """Say whether a line has surely met the edge on one hand before the door at a corner.

    This only spares a walk the rest of a long edge, so floats may leave it open. `line` has two
    rows of a `PointTable`.
    """
    if edge == NONE:
        return False
    start, end = mesh.head[2 * edge + 1], mesh.head[2 * edge]
    x, y, here = line[0, X, HIGH], line[0, Y, HIGH], vertices[corner, X, HIGH]
    dx, dy = line[1, X, HIGH] - x, line[1, Y, HIGH] - y
    x0, y0 = vertices[start, X, HIGH] - x, vertices[start, Y, HIGH] - y
    x1, y1 = vertices[end, X, HIGH] - x, vertices[end, Y, HIGH] - y
    first, last = dx * y0 - dy * x0, dx * y1 - dy * x1
    aside = first * (vertices[end, X, HIGH] - here) + last * (here - vertices[start, X, HIGH])
    lengths = abs(dx) + abs(dy) + abs(x0) + abs(y0) + abs(x1) + abs(y1)
    # Each coordinate is known to a rounding. The table's errors are NaN where it is not.
    blur = 2.0**-46 * (abs(x) + abs(y) + lengths) + 2.0**-190
    for axis in range(2):
        blur += line[0, axis, ERROR] + line[1, axis, ERROR] + vertices[corner, axis, ERROR]
        blur += vertices[start, axis, ERROR] + vertices[end, axis, ERROR]
    error = blur * (lengths * (abs(x1 - x0) + blur) + abs(first) + abs(last) + blur)
    return bool((aside if hand == RIGHT else -aside) > error)


@inline
def copy_row(values: Floats, row: int, scratch: Floats, place: int) -> None:
    for axis in range(2):
        for part in range(3):
            scratch[place, axis, part] = values[row, axis, part]


@inline
def copy_vertex(vertices: Floats, vertex: int, scratch: Floats, place: int) -> None:
    """The table of vertices has no low parts, so here they count as error."""
    copy_row(vertices, vertex, scratch, place)
    for axis in range(2):
        scratch[place, axis, ERROR] *= 2.0**53


@subroutine
def place_hit(
    mesh: Trapezoids, vertices: Floats, edge: int, scratch: PointTable, out: Floats, row: int
) -> None:
    """Write where the line in the first two of five rows meets an edge: rounded, or else NaN."""
    copy_vertex(vertices, mesh.carriers[edge, 0], scratch.values, 2)
    copy_vertex(vertices, mesh.carriers[edge, 1], scratch.values, 3)
    place_crossing(scratch, 2, 3, 0, 1, scratch.values, 4)
    for axis in range(2):
        out[row, axis] = rounded(scratch.values, 4, axis)


def scratch_table() -> PointTable:
    return PointTable(np.zeros((5, 2, 3)), 0.0, 0)
