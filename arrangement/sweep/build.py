"""Sorts the input, makes room and drives the sweep, or refuses what would not fit."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache, partial
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import sign
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.numbers import Point, nearest_floats
from arrangement.geometry.points import Floats, Points, distinct_points
from arrangement.geometry.rings import left_turn
from arrangement.runtime import capacity
from arrangement.runtime.kernels import foresee, kernel
from arrangement.sweep.advance import END, PROGRESS, START, Output, Segments, advance
from arrangement.sweep.events import no_events
from arrangement.sweep.mesh import SegmentMesh, meeting_point
from arrangement.sweep.predicates import factors, point_table, scale_of
from arrangement.sweep.status import empty_status

BYTES_PER_EDGE = 100  # At the peak, while the arrays grow and the faces are numbered.
STEPS_PER_CALL = 1 << 17  # Then Python gets a turn, and with it Ctrl-C.
SECONDS_PER_VERTEX = 1e-4  # As Python.
TRIAL_SEGMENTS, TRIAL_CROSSINGS = 500, 200_000
TRUSTED_CROSSINGS = 2000  # A sample with this many gives their density within a few per cent.

Watch: TypeAlias = Callable[[Indices, int], None]
"""Is shown pairs of segments that have crossed, and how many points are passed. It may raise."""


def build_mesh(
    points: Points,
    segments: Indices,
    problems: NDArray[Any] | None = None,
    watch: Watch | None = None,
) -> SegmentMesh:
    """Return the arrangement of segments, given as pairs of rows. Every point is a vertex.

    With a problem for each point, it is several arrangements that share only their face 0. The
    sweep takes one after another.
    """
    if len(segments) > TRIAL_SEGMENTS:
        capacity.keep_freed_memory()
    return _sweep(points, segments, problems, watch, foreseeing=True)


def require_room(points: Points, segments: Indices, problems: NDArray[Any] | None = None) -> None:
    """Extrapolate from ever larger samples, until the edges surely fit or clearly do not.

    A small sample can miss a dense part, so few crossings prove nothing.
    """
    limit, count = capacity.edge_limit(BYTES_PER_EDGE), len(segments)
    size, fewer = TRIAL_SEGMENTS, 0
    while count**2 > limit and 4 * size < count:
        rows = segments[np.random.default_rng(0).choice(count, size, replace=False)].ravel()
        pairs = np.arange(2 * size, dtype=np.int32).reshape(-1, 2)
        trial = _sweep(points.take(rows), pairs, None if problems is None else problems[rows])
        more = int(np.count_nonzero(trial.is_crossing))
        if 2 * (more + TRUSTED_CROSSINGS) * (count / size) ** 2 < limit:
            return
        if more > TRIAL_CROSSINGS:
            # Repeated and collinear segments make the crossings grow more slowly than the square.
            power = min(math.log2(more / fewer), 2) if fewer else 2
            _require_edges(round(2 * more * (count / size) ** power), count)
            return
        size, fewer = 2 * size, more


def _require_edges(edges: int, segments: int) -> None:
    advice = "Use fewer segments, or build one part of the plane at a time."
    capacity.require_edges(edges, f"{segments:,} segments", advice, BYTES_PER_EDGE)


def _sweep(
    given: Points,
    segments: Indices,
    problems: NDArray[Any] | None,
    watch: Watch | None = None,
    foreseeing: bool = False,
) -> SegmentMesh:
    points, numbers = distinct_points(given, problems)
    count, distinct, scale = len(segments), len(points.rounded), scale_of(points)
    ends, origins = np.empty((count, 2), dtype=np.int32), np.empty(count, dtype=np.int32)
    starting, backward = np.zeros(distinct + 2, dtype=np.int32), np.empty(count, dtype=np.bool_)
    count = _sort_segments(numbers, segments, starting, ends, origins, backward)
    ends, origins = ends[:count], origins[:count]

    exact = _ExactTests(points, ends)
    side, order = exact.side, exact.order  # Compiled code has only their addresses.
    table, notes = point_table(points, scale, side), np.empty((3, count), np.int32)
    first_edge, ending = np.empty(count, np.int32), np.zeros(distinct, np.int32)
    inputs = Segments(table, ends, starting, ending, first_edge, notes[0], notes[1], notes[2])
    status, events = empty_status(count), no_events(count + 1, table.quantum, id(order))
    exact.events = events.pairs
    out, steps = _empty_output(4 * count + 16, 2 * distinct + 16), 256
    done = vertices = edges = 0
    while done < distinct:  # The last vertex is always an input point.
        foresee(advance, SECONDS_PER_VERTEX * (distinct - done) * (vertices + 1) / (done + 1))
        needed = advance(inputs, status, events, out, steps)
        seen, (done, vertices, edges) = vertices, out.progress.item()
        if watch and vertices > done:
            pairs = out.pairs[seen:vertices]
            watch(origins.take(pairs.compress(pairs[:, 1] != NONE, 0)), done)
        if foreseeing and vertices - done > 2 * TRIAL_CROSSINGS:  # Now the samples cost little.
            foreseeing = False
            require_room(given, segments, problems)
        if needed:
            _require_edges(edges + needed, count)
            room = min(8 * (edges + needed), capacity.edge_limit(BYTES_PER_EDGE))
            out = _with_room(out, room, min(8 * vertices, room + distinct))
        steps = min(2 * steps, STEPS_PER_CALL)

    face, lowest = np.empty(2 * edges, dtype=np.int32), np.empty(edges + 1, dtype=np.int32)
    point_vertices, coordinates = np.empty(distinct, dtype=np.int32), out.coordinates[:vertices]
    faces, in_doubt = _finish(out, points.rounded, *factors(scale), face, lowest, point_vertices)
    for vertex in np.flatnonzero(np.isnan(coordinates).any(axis=1)).tolist() if in_doubt else ():
        coordinates[vertex] = nearest_floats(exact.meeting(*out.pairs[vertex].tolist()))
        coordinates[vertex] += 0.0
    return SegmentMesh(
        points=points,
        ends=ends,
        origins=origins,
        backward=backward,
        first_edge=first_edge,
        row_vertices=point_vertices.take(numbers),
        point_vertices=point_vertices,
        pairs=out.pairs[:vertices],
        coordinates=coordinates,
        arrival=out.arrival[:vertices],
        next=out.next[: 2 * edges],
        head=out.head[: 2 * edges],
        face=face,
        carrier=out.carrier[:edges],
        onward=out.onward[:edges],
        under=out.under[:edges],
        lowest=lowest[:faces],
    )


class _ExactTests:
    """The sweep's two questions in rationals, for when floats leave them open."""

    events: Indices
    """The sweep's `Events.pairs`."""

    def __init__(self, points: Points, ends: Indices) -> None:
        self._points, self._ends = points, ends

    @cached_property
    def _point(self) -> Callable[[int], Point]:
        return lru_cache(1 << 16)(self._points.point)

    @cached_property
    def meeting(self) -> Callable[[int, int], Point]:
        return lru_cache(1 << 16)(partial(meeting_point, self._point, self._ends))

    def side(self, start: int, end: int, other: int) -> int:
        return int(sign(left_turn(*map(self._point, (start, end, other)))))

    def order(self, one: int, other: int, _: int) -> int:
        a, b = (self.meeting(*self.events[node].tolist()) for node in (one, other))
        return (a > b) - (a < b)


@kernel
def _sort_segments(
    numbers: Indices,
    segments: Indices,
    starting: Indices,
    ends: Indices,
    origins: Indices,
    backward: NDArray[np.bool_],
) -> int:
    """Sort the segments that have a length by their lower points, by counting. Return how many."""
    for segment in range(len(segments)):
        first, second = numbers[segments[segment, 0]], numbers[segments[segment, 1]]
        starting[min(first, second) + 2] += first != second
    for point in range(2, len(starting)):
        starting[point] += starting[point - 1]
    for segment in range(len(segments)):
        first, second = numbers[segments[segment, 0]], numbers[segments[segment, 1]]
        backward[segment] = first > second
        if first != second:
            start, end = (second, first) if first > second else (first, second)
            place = starting[start + 1]
            ends[place, START], ends[place, END], origins[place] = start, end, segment
            starting[start + 1] += 1
    return int(starting[len(starting) - 1])


@kernel
def _finish(
    out: Output,
    points: Floats,
    factor: float,
    other_factor: float,
    face: Indices,
    lowest: Indices,
    point_vertices: Indices,
) -> tuple[int, bool]:
    """Number the faces, and scale the vertices back. Return how many faces, and if any is NaN."""
    faces, in_doubt, gaps = 0, False, out.gaps
    for gap in range(len(lowest)):  # A gap's parent comes before it, and by now holds its face.
        if gaps[gap] == gap:
            gaps[gap], lowest[faces] = faces, gap - 1
            faces += 1
        else:
            gaps[gap] = gaps[gaps[gap]]
    for edge in range(len(lowest) - 1):
        face[2 * edge], face[2 * edge + 1] = gaps[edge + 1], gaps[out.under[edge] + 1]
    for vertex in range(out.progress[0]["vertices"]):
        if out.arrival[vertex] < 0:
            out.arrival[vertex] = -1 - gaps[-1 - out.arrival[vertex]]
        for axis in range(2):
            value = out.coordinates[vertex, axis] * factor * other_factor
            if out.pairs[vertex, 1] == NONE:
                value, point_vertices[out.pairs[vertex, 0]] = (
                    points[out.pairs[vertex, 0], axis],
                    vertex,
                )
            elif not (abs(value) >= 2.0**-1021 or out.coordinates[vertex, axis] == 0):
                value, in_doubt = np.nan, True  # It was NaN, or has been rounded twice.
            out.coordinates[vertex, axis] = value + 0.0  # This makes −0 into 0.
    return faces, in_doubt


def _empty_output(edges: int, vertices: int) -> Output:
    halves, each = np.empty((2, 2 * edges), np.int32), np.empty((4, edges + 1), np.int32)
    each[3, 0] = 0
    return Output(
        progress=np.zeros(1, PROGRESS),
        next=halves[0],
        head=halves[1],
        carrier=each[0, :edges],
        onward=each[1],
        under=each[2],
        gaps=each[3],
        pairs=np.empty((vertices, 2), np.int32),
        coordinates=np.empty((vertices, 2)),
        arrival=np.empty(vertices, np.int32),
    )


def _with_room(out: Output, edges: int, vertices: int) -> Output:
    lengths = 1, 2 * edges, 2 * edges, edges, edges, edges, edges + 1, vertices, vertices, vertices
    return Output(*map(capacity.grown, out, lengths))
