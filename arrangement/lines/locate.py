"""Point location, by walking.

Crossing an edge whose line parts the face from the point leaves one line fewer between them, so
the walk takes the fewest steps possible. Many points are visited along a snake, each from the last.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import FACE, OUTSIDE
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.points import Points
from arrangement.geometry.rows import Rows, dot, point_row
from arrangement.lines.builder import Builder
from arrangement.lines.mesh import Mesh, after, face_side, line_of, on_rim
from arrangement.lines.predicate import point_side
from arrangement.lines.row_table import RowTable, float_row_table, row_table
from arrangement.runtime.kernels import kernel

STEPS_PER_CALL = 1 << 26


def point_rows(lines: Rows, points: Points) -> tuple[RowTable, object]:
    """Return the stand-ins for some points, and their fallback, which the caller must keep."""

    def fallback(line: int, point: int, _: int) -> int:
        height = dot(lines[line], point_row(points.point(point)))
        return (height > 0) - (height < 0)

    if not points.inexact:
        return float_row_table(points.rounded, fallback), fallback
    rows = [point_row(points.point(row)) for row in range(len(points.rounded))]
    return row_table(np.array(rows, dtype=object), fallback), fallback


class Probe:
    """Some points, ready to be held against the lines of one mesh."""

    def __init__(self, builder: Builder, points: Points) -> None:
        self._builder, self._rough = builder, points.rounded
        self._table, self._fallback = point_rows(builder.rows, points)

    def signs(self) -> NDArray[np.int8]:
        """Return the first point's side of each of the caller's lines."""
        signs = np.empty(self._builder.size("lines"), dtype=np.int8)
        _signs(self._builder.table, self._builder.mesh.first_line, self._table, signs)
        return signs

    def locate(self) -> tuple[NDArray[np.int8], Indices]:
        """Return what holds each point: its dimension, and a half-edge of it or that ends at it."""
        mesh, order = self._builder.mesh, _snake(self._rough)
        dimensions = np.empty(len(order), dtype=np.int8)
        found = np.empty(len(order), dtype=np.int32)
        edge = int(mesh.rim[0])
        batch = STEPS_PER_CALL // len(self._builder.rows) + 1
        for start in range(0, len(order), batch):
            points = order[start : start + batch]
            edge = _walk(mesh, self._builder.table, self._table, points, edge, dimensions, found)
        return dimensions, found


def _snake(points: NDArray[np.float64]) -> NDArray[np.intp]:
    """Order points up and down columns that hold equally many, however they are spread."""
    order = np.argsort(points[:, 0])
    height = 2 * math.isqrt(len(order)) + 1
    for number, start in enumerate(range(0, len(order), height)):
        column = order[start : start + height]
        column[:] = column[np.argsort(points[column, 1])[:: -1 if number % 2 else 1]]
    return order


@kernel
def _signs(lines: RowTable, first_line: int, points: RowTable, signs: NDArray[np.int8]) -> None:
    for line in range(len(signs)):
        signs[line] = point_side(lines, first_line + line, points, 0)


@kernel
def _walk(
    mesh: Mesh,
    lines: RowTable,
    points: RowTable,
    order: NDArray[Any],
    edge: int,
    dimensions: NDArray[np.int8],
    found: Indices,
) -> int:
    for visit in range(len(order)):
        point = order[visit]
        first, touched, dimension = edge, NONE, FACE
        while True:
            side = point_side(lines, line_of(mesh, edge), points, point) * face_side(edge)
            if side < 0:
                if on_rim(mesh, edge):
                    dimension = OUTSIDE
                    break
                edge ^= 1
                first, touched, dimension = edge, NONE, FACE
            elif side == 0:
                dimension -= 1
                if touched == NONE or after(mesh, edge) == touched:
                    touched = edge
            edge = after(mesh, edge)
            if edge == first:
                break
        dimensions[point] = dimension
        found[point] = edge if touched == NONE else touched
    return edge
