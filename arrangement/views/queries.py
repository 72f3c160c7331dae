"""Questions about one point, line, ray or sign vector. Only `level` visits the whole mesh."""

import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from arrangement.errors import GeometryError
from arrangement.geometry.half_edges import twin
from arrangement.geometry.indices import NONE
from arrangement.geometry.numbers import Point, exact_point
from arrangement.geometry.rows import Row, dot, foot
from arrangement.lines.mesh import face_side
from arrangement.views.elements import Edge, Face, Vertex, element
from arrangement.views.face_arrays import face_sums
from arrangement.views.line_topology import LineTopology


class Hit(NamedTuple):
    """Where a ray meets the arrangement.

    Attributes:
        point: The exact place.
        element: The edge or the vertex there.

    Examples:
        >>> from arrangement import Arrangement
        >>> Arrangement([(1, 0, -3)]).shoot((0, 0), (1, 1)).point
        (mpq(3,1), mpq(3,1))
    """

    point: Point
    element: Edge | Vertex


def locate(topology: LineTopology, point: Point) -> Face | Edge | Vertex | None:
    return element(topology, *topology.locate(point))


def zone(topology: LineTopology, line: Row) -> list[Face]:
    entries = topology.builder.zone(line)
    if entries is None:  # Parallel to all other lines, it stays in the strip of any of its points.
        found = locate(topology, foot(line))
        return [found] if isinstance(found, Face) else []
    return [Face(topology, topology.face_handle(entry)) for entry in entries.tolist()]


def shoot(topology: LineTopology, origin: Any, direction: Any) -> Hit | None:
    (x, y), (dx, dy) = exact_point(origin), exact_point(direction)
    if dx == dy == 0:
        raise GeometryError("a ray cannot have the direction (0, 0)")
    start = locate(topology, (x, y))
    if start is None:
        raise GeometryError(f"the ray starts outside the region, at ({x}, {y})")
    # The first line that the ray crosses bounds one of the faces at its origin.
    distances = [
        height / descent
        for face in ([start] if isinstance(start, Face) else start.faces)
        for side in (face.halfplanes if face else ())
        if (height := dot(side, (x, y, 1))) > 0 and (descent := -dot(side, (dx, dy, 0))) > 0
    ]
    if not distances:
        return None
    point = x + min(distances) * dx, y + min(distances) * dy
    found = locate(topology, point)
    return Hit(point, found) if isinstance(found, Edge | Vertex) else None


def face_with_signs(topology: LineTopology, signs: Sequence[int]) -> Face | None:
    wanted = tuple(signs)
    if len(wanted) != topology.line_count or not set(wanted) <= {1, -1}:
        raise GeometryError(f"a face has {topology.line_count} signs, each +1 or -1")
    first = topology.builder.mesh.first_line

    def parts_from_target(edge: int) -> bool:
        return not topology.on_rim(edge) and wanted[topology.row_of(edge) - first] != face_side(
            edge
        )

    # Each step puts one sign right, and a face with none wrong on its boundary is the only hope.
    edge = int(topology.rim[0])
    while (wrong := next(filter(parts_from_target, topology.cycle(edge)), None)) is not None:
        edge = twin(wrong)
    face = Face(topology, topology.face_handle(edge))
    return face if face.signs == wanted else None


def level(topology: LineTopology, k: int) -> list[Edge]:
    upward = np.sign(topology.builder.lines[:, 1]).astype(np.int64)
    count = int(np.count_nonzero(upward))
    if not -count <= operator.index(k) < count:
        raise GeometryError(f"{count} lines that are not vertical have no level {k}")
    k %= count
    lines_below = face_sums(topology, upward) + np.count_nonzero(upward < 0)
    left, right = topology.edge_incidence().faces.T
    inner = (right != NONE) & ((lines_below[left] <= k) != (lines_below[right] <= k))
    edges = [Edge(topology, edge) for edge in topology.edges[inner].tolist()]
    # A line may run along the region's side, where there is no second face to compare with.
    for place in np.flatnonzero(right == NONE):
        edge = Edge(topology, int(topology.edges[place]))
        if edge.direction[0]:
            heights = np.array(edge.signs) * upward
            below, along = np.sum(heights > 0), np.sum((heights == 0) & (upward != 0))
            if below <= k < below + along:
                edges.append(edge)
    rightward = [edge if edge.direction[0] > 0 else edge.twin for edge in edges]
    return sorted(rightward, key=lambda edge: edge.interior_point[0])
