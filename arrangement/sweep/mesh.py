"""The half-edge structure of segments.

Vertices are numbered by x and then y, edges by their first vertex and then from the bottom up, and
faces by their lowest edge, so no number depends on the order of the input. Face 0 is unbounded.
Half-edge 2e runs along edge e from its first vertex, 2e + 1 runs back, and each has its face on
the left.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, ranges
from arrangement.geometry.numbers import Point
from arrangement.geometry.points import Floats, Points
from arrangement.geometry.rings import left_turn
from arrangement.runtime import capacity
from arrangement.runtime.kernels import kernel


class Traces(NamedTuple):
    """The half-edges that make up each given segment, in the order and direction given."""

    segments: NDArray[np.intp]
    halves: Indices


@dataclass(frozen=True, eq=False, repr=False)
class SegmentMesh:
    points: Points
    """The distinct input points, in order."""
    ends: Indices
    """(n, 2): the points of each segment that has a length, the lower number first."""
    origins: NDArray[np.intp]
    """For each of those segments, its place in the input."""
    backward: NDArray[np.bool_]
    """For each, whether it was given from its higher point to its lower."""
    first_edge: Indices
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

    def point(self, vertex: int) -> Point:
        return meeting_point(self.points.point, self.ends, *self.pairs[vertex].tolist())

    @property
    def is_float(self) -> bool:
        """Whether `coordinates` are known to be exact."""
        return len(self.pairs) == len(self.point_vertices) and not self.points.inexact

    @cached_property
    def traces(self) -> Traces:
        last = self.point_vertices[self.ends[:, 1]]
        counts, none = np.empty(len(last), dtype=np.int64), np.empty(0, dtype=np.int32)
        _follow(self.first_edge, last, self.head, self.onward, counts, none)
        # Many segments that overlap can each pass many edges.
        advice = "Merge the segments that overlap."
        capacity.require_edges(int(counts.sum()), "counted for each input, they", advice, 64)
        edges = np.empty(counts.sum(), dtype=np.int32)
        _follow(self.first_edge, last, self.head, self.onward, counts, edges)
        order = np.argsort(self.origins)
        starts, counts, backward = (
            (np.cumsum(counts) - counts)[order],
            counts[order],
            self.backward[order],
        )
        steps = ranges(np.zeros_like(counts), counts)
        back = np.repeat(backward, counts)
        places = np.repeat(starts + backward * (counts - 1), counts) + np.where(back, -steps, steps)
        return Traces(np.repeat(self.origins[order], counts), 2 * edges[places] + back)

    def winding(self, halves: Indices, weights: Any) -> NDArray[np.int64]:
        """For each face, sum the weights of closed paths of half-edges that go around it.

        The face below a face's lowest edge has a lower number, so those edges make a tree.
        """
        faces = self.face[halves & ~1]
        on_tree = self.lowest[faces] == halves >> 1
        sums = np.zeros(len(self.lowest), dtype=np.int64)
        np.add.at(sums, faces[on_tree], (weights * (1 - 2 * (halves & 1)))[on_tree])
        parents = self.parents
        while parents.any():
            sums, parents = sums + sums[parents], parents[parents]
        return sums

    @property
    def parents(self) -> Indices:
        """For each face, the one below its lowest edge. Face 0 is its own parent."""
        return np.append(np.int32(0), self.face[2 * self.lowest[1:] + 1])


def meeting_point(point: Callable[[int], Point], ends: Indices, first: int, second: int) -> Point:
    """Return where two segments cross, or the point `first` if `second` is NONE."""
    if second == NONE:
        return point(first)
    a, b, c, d = map(point, ends[first].tolist() + ends[second].tolist())
    before, after = left_turn(c, d, a), left_turn(c, d, b)
    share = before / (before - after)
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


@kernel
def _follow(
    first: Indices,
    last: Indices,
    head: Indices,
    onward: Indices,
    counts: NDArray[Any],
    edges: Indices,
) -> None:
    """Count the edges of each segment, and list them too unless `edges` is empty."""
    total = 0
    for segment in range(len(first)):
        edge, start = int(first[segment]), total
        while True:
            if len(edges):
                edges[total] = edge
            total += 1
            if head[2 * edge] == last[segment]:
                break
            edge = int(onward[edge])
        counts[segment] = total - start
