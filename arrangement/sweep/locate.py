"""Point location among segments, by a segment tree over the slabs between vertices.

The edges have one order that agrees with "below" wherever two of them share a slab. So each node of
the tree is a sorted list, and the edge just below a point is the highest that any list offers.
"""

from typing import Any, NamedTuple

import numpy as np
from gmpy2 import sign
from numpy.typing import NDArray

from arrangement.geometry.half_edges import EDGE, FACE, VERTEX
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.numbers import sign_of
from arrangement.geometry.points import Floats, Points
from arrangement.geometry.rings import left_turn
from arrangement.runtime.exact_fallback import ask
from arrangement.runtime.kernels import by_reference, inline, kernel
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import PointTable, point_table, scale_of, side

POINTS_PER_CALL = 1 << 16


@by_reference
class Tree(NamedTuple):
    """Slab v lies just after vertex v, and is the leaf `len(coordinates) + v`."""

    offsets: NDArray[np.intp]
    ranks: Indices
    """Node i lists ranks[offsets[i]:offsets[i + 1]], ascending."""
    edges: Indices
    """The edge of each rank."""
    ends: Indices
    """For each rank, two points of its edge's line."""
    table: PointTable
    coordinates: Floats
    is_float: NDArray[np.bool_]
    """For each vertex, whether its coordinates are known to be exact."""
    arrival: Indices


class Surroundings(NamedTuple):
    """For each point: what holds it, the last vertex up to it, and the edge at or below it."""

    dimensions: NDArray[np.int8]
    vertices: Indices
    edges: Indices
    """NONE if there is none, or if the point is a vertex that has edges."""


class Locator:
    def __init__(self, mesh: SegmentMesh) -> None:
        self._mesh, self._scale = mesh, scale_of(mesh.points)
        count, vertices = len(mesh.under), len(mesh.pairs)
        edges = mesh.stacking
        start, stop = (mesh.head[2 * edges + end].astype(np.int64) + vertices for end in (1, 0))
        ranks, keys = np.arange(count), [np.empty(0, np.int64)]
        while len(ranks):
            keys += [
                (start << 32 | ranks)[start & 1 == 1],
                ((stop - 1) << 32 | ranks)[stop & 1 == 1],
            ]
            start, stop = (start + 1) >> 1, stop >> 1
            start, stop, ranks = (column[start < stop] for column in (start, stop, ranks))
        listed = np.sort(np.concatenate(keys))
        offsets = np.append(0, np.bincount(listed >> 32, minlength=2 * vertices).cumsum())
        is_float = mesh.float_vertices()
        table = point_table(mesh.points, self._scale, max)  # Only the queries' fallback is asked.
        lines = mesh.ends[mesh.carrier[edges]]
        self.tree = Tree(
            offsets,
            listed.astype(np.int32),
            edges,
            lines,
            table,
            mesh.coordinates,
            is_float,
            mesh.arrival,
        )

    def locate(self, points: Points) -> tuple[NDArray[np.int8], Indices]:
        """Return the dimension and the number of what holds each point."""
        dimensions, vertices, found = self.search(points)
        above_edge = (dimensions == FACE) & (found != NONE)
        found[above_edge] = self._mesh.face[2 * found[above_edge]]
        return dimensions, np.where(dimensions == VERTEX, vertices, np.maximum(found, 0))

    def search(self, points: Points) -> Surroundings:
        mesh, count = self._mesh, len(points.rounded)

        def fallback(start: int, end: int, row: int) -> int:
            point = points.point(row)
            if end == NONE:
                return (point > (vertex := mesh.point(start))) - (point < vertex)
            return int(sign(left_turn(mesh.points.point(start), mesh.points.point(end), point)))

        table, is_float = point_table(points, self._scale, fallback), points.floats()
        found = Surroundings(
            np.empty(count, np.int8), np.empty(count, np.int32), np.empty(count, np.int32)
        )
        order = np.argsort(points.rounded[:, 0])  # Neighbours in x use the same nodes.
        for start in range(0, count, POINTS_PER_CALL):
            rows = order[start : start + POINTS_PER_CALL]
            _search(self.tree, table, points.rounded, is_float, rows, found)
        return found


@kernel
def _search(
    tree: Tree,
    table: PointTable,
    rounded: Floats,
    is_float: NDArray[np.bool_],
    rows: NDArray[Any],
    found: Surroundings,
) -> None:
    for visit in range(len(rows)):
        row, low, high, way = rows[visit], 0, len(tree.coordinates), 1
        while low < high and way != 0:
            vertex = (low + high) >> 1
            way = against_vertex(tree, table, rounded, is_float, row, vertex)
            low, high = (vertex + 1, high) if way >= 0 else (low, vertex)
        rank, touches = NONE, False
        if way != 0 or tree.arrival[low - 1] < 0:
            rank, touches = _edge_below(tree, table, row, low - 1)
        found.dimensions[row] = VERTEX if way == 0 else EDGE if touches else FACE
        found.vertices[row], found.edges[row] = low - 1, NONE if rank == NONE else tree.edges[rank]


@inline
def against_vertex(
    tree: Tree,
    table: PointTable,
    rounded: Floats,
    is_float: NDArray[np.bool_],
    row: int,
    vertex: int,
) -> int:
    """Return +1 if a point comes after a vertex, by x and then y, −1 if before, and else 0."""
    x, y = tree.coordinates[vertex, 0], tree.coordinates[vertex, 1]
    way = int(rounded[row, 0] > x) - int(rounded[row, 0] < x)  # Rounding keeps order.
    if way != 0:
        return way
    both = is_float[row] and tree.is_float[vertex]
    return sign_of(rounded[row, 1] - y) if both else ask(table.fallback, vertex, NONE, row)


@inline
def _edge_below(tree: Tree, table: PointTable, row: int, slab: int) -> tuple[int, bool]:
    """Return the rank of the highest edge that is not above a point, and whether it touches."""
    node = len(tree.coordinates) + slab if slab >= 0 else 0
    below, above = NONE, len(tree.edges)
    while node:
        low, high = tree.offsets[node], tree.offsets[node + 1]
        while low < high:
            middle = (low + high) >> 1
            rank = int(tree.ranks[middle])
            if below < rank < above:
                way = side(tree.table, tree.ends[rank, 0], tree.ends[rank, 1], table, row)
                if way == 0:
                    return rank, True
                below, above = (rank, above) if way > 0 else (below, rank)
            low, high = (middle + 1, high) if rank <= below else (low, middle)
        node >>= 1
    return below, False
