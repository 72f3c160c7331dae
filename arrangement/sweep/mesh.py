"""The half-edge structure of segments.

Vertices are numbered by x and then y, edges by their first vertex and then from the bottom up, and
faces by their lowest edge, so no number depends on the order of the input. Face 0 is unbounded.
A forward half-edge runs from its edge's first vertex, and so has its face above it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import NONE, Indices, nones
from arrangement.geometry.numbers import Point
from arrangement.geometry.points import Floats, Points
from arrangement.runtime.kernels import kernel
from arrangement.sweep.spans import Spans, Traces, list_spans


@dataclass(eq=False, repr=False)
class SegmentMesh:
    points: Points
    """The distinct input points, in order."""
    ends: Indices
    """(n, 2): the points of each segment that has a length, the lower number first."""
    origins: Indices
    """For each of those segments, its place in the input."""
    first_edge: Indices
    backward: NDArray[np.bool_]
    """For each segment of the input, whether it was given from its higher point to its lower."""
    row_vertices: Indices
    """The vertex of each point as it was given."""
    point_vertices: Indices
    """The vertex of each distinct point."""
    pairs: Indices
    """For each vertex, two segments that cross there, or its point and NONE."""
    coordinates: Floats
    """For each vertex, correctly rounded."""
    arrival: Indices
    """For each vertex, a half-edge that ends there, or −1 − f if it lies alone in face f."""
    next: Indices
    head: Indices
    face: Indices
    carrier: Indices
    """For each edge, a segment that runs along it."""
    onward: Indices
    """For each edge, the next along a segment that goes on past it, or NONE."""
    under: Indices
    """For each edge, the one just below its start, or NONE."""
    lowest: Indices
    """For each face, the edge that leaves its first corner lowest. NONE for face 0."""

    def tail(self, halves: NDArray[Any]) -> Indices:
        """Return the vertex at which each half-edge starts."""
        return self.head.take(twin(halves))

    def point(self, vertex: int) -> Point:
        return meeting_point(self.points.point, self.ends, *self.pairs[vertex].tolist())

    def exact_points(self, vertices: NDArray[Any]) -> NDArray[np.object_]:
        """Return rows (x, y) of rationals: what `point` gives, but several times as fast."""
        pairs = self.pairs[vertices]
        crosses, found = pairs[:, 1] != NONE, np.empty((len(pairs), 2), dtype=object)
        ends = self.ends[pairs[crosses]].reshape(-1, 4)
        rows, places = np.unique(np.append(pairs[~crosses, 0], ends), return_inverse=True)
        exact, given = self.points.exact(rows), len(pairs) - len(ends)
        found[~crosses] = exact[places[:given]]
        corners = exact[places[given:]].reshape(-1, 4, 2).transpose(1, 2, 0)
        found[crosses, 0], found[crosses, 1] = crossing(*corners)
        return found

    @cached_property
    def is_crossing(self) -> NDArray[np.bool_]:
        """For each vertex, whether it is no input point."""
        return np.asarray(self.pairs[:, 1] != NONE)

    @property
    def is_float(self) -> bool:
        """Whether `coordinates` are known to be exact."""
        return len(self.pairs) == len(self.point_vertices) and not self.points.inexact

    def float_vertices(self) -> NDArray[np.bool_]:
        """Say of each vertex whether its coordinates are known to be exact."""
        is_float = ~self.is_crossing
        if self.points.inexact:
            is_float[self.point_vertices[list(self.points.inexact)]] = False
        return is_float

    def goes_straight(self, halves: NDArray[Any], following: NDArray[Any]) -> NDArray[np.bool_]:
        """Say whether one segment runs along each half-edge and the one that follows it."""
        before, after = edge_of(halves), edge_of(following)
        return np.asarray(self.onward[np.minimum(before, after)] == np.maximum(before, after))

    @cached_property
    def spans(self) -> Spans:
        edges, given = len(self.onward), len(self.backward)
        starts, stops = np.zeros(given, np.int32), np.zeros(given, np.int32)
        spans = Spans(np.empty(edges, np.int32), starts, stops, self.backward)
        last, notes = self.point_vertices.take(self.ends[:, 1]), nones(2, edges)
        list_spans(self.head, self.onward, self.first_edge, last, self.origins, notes, spans)
        return spans

    @cached_property
    def traces(self) -> Traces:
        return self.spans.traces(np.arange(len(self.backward)))

    @cached_property
    def stacking(self) -> Indices:
        """All edges in one order, which agrees with "below" wherever two share a vertical line."""
        edges = np.empty(len(self.under), dtype=np.int32)
        _stack_edges(self.under, nones(len(edges) + 1), edges)
        return edges

    def edge_lengths(self) -> Floats:
        """Return the distances between the rounded ends."""
        with np.errstate(all="ignore"):
            ends = self.coordinates.take(self.head, 0)
            return np.asarray(np.hypot(*(ends[::2] - ends[1::2]).T))

    def face_areas(self) -> Floats:
        """Return the areas within the rounded corners, and 0 for face 0."""
        areas = np.zeros(len(self.lowest))
        _add_trapezoids(self.head, self.face, self.lowest, self.coordinates, areas)
        return np.maximum(areas, 0)


def meeting_point(point: Callable[[int], Point], ends: Indices, first: int, second: int) -> Point:
    """Return where two segments cross, or the point `first` if `second` is NONE."""
    if second == NONE:
        return point(first)
    return crossing(*map(point, ends[first].tolist() + ends[second].tolist()))


def crossing(a: Any, b: Any, c: Any, d: Any) -> tuple[Any, Any]:
    """Return where ab crosses cd. Each coordinate is a rational, or an array of them."""
    dx, dy, ex, ey = b[0] - a[0], b[1] - a[1], d[0] - c[0], d[1] - c[1]
    share = ((c[0] - a[0]) * ey - (c[1] - a[1]) * ex) / (dx * ey - dy * ex)
    return a[0] + share * dx, a[1] + share * dy


@kernel
def _stack_edges(under: Indices, over: Indices, edges: Indices) -> None:
    """Order the edges, by putting each just after the one that was below it when it began."""
    for edge in range(len(under)):
        over[edge + 1], over[under[edge] + 1] = over[under[edge] + 1], edge
    edge = NONE
    for rank in range(len(under)):
        edges[rank] = edge = int(over[edge + 1])


@kernel
def _add_trapezoids(
    head: Indices, face: Indices, lowest: Indices, points: Floats, areas: Floats
) -> None:
    """Measure from a corner of each face, so that its distance from the origin costs no digits."""
    for half in range(len(head)):
        if face[half] and face[half] != face[half ^ 1]:
            start, end, x = head[half ^ 1], head[half], points[head[2 * lowest[face[half]] + 1], 0]
            middle = (points[start, 0] - x) / 2 + (points[end, 0] - x) / 2
            areas[face[half]] += middle * (points[end, 1] - points[start, 1])
