"""Which edges make up each segment, in space that stays linear however the segments overlap.

Segments that overlap one another lie on a common *track*: a straight row of edges. List the edges
track by track, and a segment is a range of places in that list.

    edges      7     12    13    20
            •─────•─────•─────•─────•
    places     0     1     2     3
            ├───────────┤                 starts 0, stops 2
                  ├─────────────────┤     starts 1, stops 4
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import forward
from arrangement.geometry.indices import NONE, Indices, ranges
from arrangement.geometry.points import Floats
from arrangement.runtime import capacity
from arrangement.runtime.kernels import inline, kernel


class Traces(NamedTuple):
    """The half-edges that make up each given segment, in the order and direction given."""

    segments: NDArray[np.intp]
    halves: Indices


class Spans(NamedTuple):
    """Given segment s is edges[starts[s]:stops[s]], which is empty if it has no length."""

    edges: Indices
    starts: Indices
    stops: Indices
    backward: NDArray[np.bool_]
    """For each segment, whether it was given from its higher point to its lower."""

    def multiplicities(self) -> NDArray[np.intp]:
        """Return, for each place, how many segments run along its edge."""
        size = len(self.edges) + 1
        steps = np.bincount(self.starts, minlength=size) - np.bincount(self.stops, minlength=size)
        return steps[:-1].cumsum()

    def only(self, kept: NDArray[np.bool_]) -> "Spans":
        """Make the other segments empty."""
        return self._replace(stops=np.where(kept, self.stops, self.starts))

    def traces(self, segments: NDArray[np.intp]) -> Traces:
        starts, stops = self.starts[segments], self.stops[segments]
        counts = stops - starts
        # Many segments that overlap can each pass many edges.
        advice = "Merge the segments that overlap."
        capacity.require_edges(int(counts.sum()), "counted for each input, they", advice, 64)
        places, back = ranges(starts, counts), self.backward[segments].repeat(counts)
        mirrored = (starts + stops - 1).repeat(counts) - places
        halves = forward(self.edges[np.where(back, mirrored, places)]) + back
        return Traces(segments.repeat(counts), halves)

    def trimmed(self, head: Indices, coordinates: Floats, joints: Indices, xs: Floats) -> "Spans":
        """End the first segment of each joint where it crosses the second, and start that there.

        `xs` has each crossing's x, correctly rounded, which spares a search.
        """
        spans = self._replace(starts=self.starts.copy(), stops=self.stops.copy())
        _trim(spans, head, coordinates, joints, xs)
        return spans


@kernel
def list_spans(
    head: Indices,
    onward: Indices,
    first_edge: Indices,
    last_vertex: Indices,
    origins: Indices,
    notes: Indices,
    spans: Spans,
) -> None:
    """Fill `spans`. `notes` is room for each edge's place and its track's end, and is all NONE."""
    place, track_end, total = notes[0], notes[1], 0
    for first in range(len(onward)):
        if place[first] == NONE:
            edge, start = first, total
            while edge != NONE:
                spans.edges[total], place[edge] = edge, total
                edge, total = int(onward[edge]), total + 1
            for member in range(start, total):
                track_end[member] = total
    for segment in range(len(origins)):
        start = int(place[first_edge[segment]])
        last = _reaching(spans.edges, head, start, int(track_end[start]), last_vertex[segment])
        spans.starts[origins[segment]], spans.stops[origins[segment]] = start, last + 1


@inline
def _reaching(edges: Indices, head: Indices, low: int, high: int, vertex: int) -> int:
    """Return the first place from `low` on whose edge ends at or past a vertex. One is sure to."""
    high -= 1
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if head[2 * edges[middle]] < vertex else (low, middle)
    return low


@kernel
def _trim(spans: Spans, head: Indices, coordinates: Floats, joints: Indices, xs: Floats) -> None:
    edges, starts, stops, backward = spans
    for joint in range(len(joints)):
        vertex, past = 0, len(coordinates)
        while vertex < past:
            middle = (vertex + past) >> 1
            vertex, past = (
                (middle + 1, past) if coordinates[middle, 0] < xs[joint] else (vertex, middle)
            )
        before, after = joints[joint, 0], joints[joint, 1]
        one, other = int(starts[before]), int(starts[after])
        while True:  # Each in turn catches up with the other, until they share a vertex.
            one = _reaching(edges, head, one, int(stops[before]), vertex)
            other = _reaching(edges, head, other, int(stops[after]), int(head[2 * edges[one]]))
            vertex = int(head[2 * edges[other]])
            if vertex == head[2 * edges[one]]:
                break
        (starts if backward[before] else stops)[before] = one + 1
        (stops if backward[after] else starts)[after] = other + 1
