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
        self._tree = Tree(
            offsets, listed.astype(np.int32), edges, lines, table, mesh.coordinates, is_float
        )

    def locate(self, points: Points) -> tuple[NDArray[np.int8], Indices]:
        """Return the dimension and the number of what holds each point."""
        mesh, count = self._mesh, len(points.rounded)

        def fallback(start: int, end: int, row: int) -> int:
            point = points.point(row)
            if end == NONE:
                return (point > (vertex := mesh.point(start))) - (point < vertex)
            return int(sign(left_turn(mesh.points.point(start), mesh.points.point(end), point)))

        table, is_float = point_table(points, self._scale, fallback), np.ones(count, dtype=np.bool_)
        is_float[list(points.inexact)] = False
        dimensions, found = np.empty(count, dtype=np.int8), np.empty(count, dtype=np.int32)
        order = np.argsort(points.rounded[:, 0])  # Neighbours in x use the same nodes.
        for start in range(0, count, POINTS_PER_CALL):
            rows = order[start : start + POINTS_PER_CALL]
            _locate(self._tree, table, points.rounded, is_float, rows, dimensions, found)
        above_edge = (dimensions == FACE) & (found != NONE)
        found[above_edge] = mesh.face[2 * found[above_edge]]
        return dimensions, np.maximum(found, 0)


@kernel
def _locate(
    tree: Tree,
    table: PointTable,
    rounded: Floats,
    is_float: NDArray[np.bool_],
    rows: NDArray[Any],
    dimensions: NDArray[np.int8],
    found: Indices,
) -> None:
    for visit in range(len(rows)):
        row, low, high, way = rows[visit], 0, len(tree.coordinates), 1
        while low < high and way != 0:
            vertex = (low + high) >> 1
            x, y = tree.coordinates[vertex, 0], tree.coordinates[vertex, 1]
            way = int(rounded[row, 0] > x) - int(rounded[row, 0] < x)  # Rounding keeps order.
            if way == 0:
                both = is_float[row] and tree.is_float[vertex]
                way = (
                    sign_of(rounded[row, 1] - y) if both else ask(table.fallback, vertex, NONE, row)
                )
            low, high = (vertex + 1, high) if way >= 0 else (low, vertex)
        if way == 0:
            dimensions[row], found[row] = VERTEX, low - 1
        else:
            rank, touches = _edge_below(tree, table, row, low - 1)
            dimensions[row] = EDGE if touches else FACE
            found[row] = NONE if rank == NONE else tree.edges[rank]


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
