"""Sorts the input, makes room and drives the sweep, or refuses what would not fit."""

import math
from functools import lru_cache, partial

import numpy as np
from gmpy2 import sign

from arrangement.geometry.indices import NONE, Indices, forest_roots
from arrangement.geometry.numbers import nearest_floats
from arrangement.geometry.points import Points, distinct_points
from arrangement.geometry.rings import left_turn
from arrangement.runtime import capacity
from arrangement.sweep.advance import PROGRESS, Output, Segments, advance
from arrangement.sweep.events import no_events
from arrangement.sweep.mesh import SegmentMesh, meeting_point
from arrangement.sweep.predicates import point_table, scale_of, times_power_of_two
from arrangement.sweep.status import empty_status

BYTES_PER_EDGE = 100  # At the peak, while the arrays grow and the faces are numbered.
STEPS_PER_CALL = 1 << 17  # Then Python gets a turn, and with it Ctrl-C.
TRIAL_SEGMENTS, TRIAL_CROSSINGS = 500, 200_000


def build_mesh(points: Points, segments: Indices) -> SegmentMesh:
    """Return the arrangement of segments, given as pairs of rows. Every point is a vertex."""
    capacity.keep_freed_memory()
    _require_room(points, segments)
    return _sweep(points, segments)


def _require_room(points: Points, segments: Indices) -> None:
    """Extrapolate from ever larger samples, until the edges look like fitting or clearly do not."""
    limit, count = capacity.edge_limit(BYTES_PER_EDGE), len(segments)
    size, fewer = TRIAL_SEGMENTS, 0
    while count**2 > limit and 4 * size < count:
        rows = segments[np.random.default_rng(0).choice(count, size, replace=False)].ravel()
        trial = _sweep(points.take(rows), np.arange(2 * size, dtype=np.int32).reshape(-1, 2))
        more = int(np.count_nonzero(trial.pairs[:, 1] != NONE))
        # Repeated and collinear segments make the crossings grow more slowly than the square.
        power = min(math.log2(more / fewer), 2) if fewer and more else 2
        edges = round(2 * more * (count / size) ** power)
        if edges <= limit:
            return
        if more > TRIAL_CROSSINGS:
            _require_edges(edges, count)
        size, fewer = 2 * size, more


def _require_edges(edges: int, segments: int) -> None:
    advice = "Use fewer segments, or build one part of the plane at a time."
    capacity.require_edges(edges, f"{segments:,} segments", advice, BYTES_PER_EDGE)


def _sweep(given: Points, segments: Indices) -> SegmentMesh:
    points, numbers = distinct_points(given)
    first, second = numbers[segments[:, 0]], numbers[segments[:, 1]]
    proper = np.flatnonzero(first != second)
    # Sorting values is several times as fast as sorting indices.
    origins = np.sort(np.minimum(first, second)[proper].astype(np.int64) << 32 | proper) & (
        2**32 - 1
    )
    backward = first > second
    first, second = first[origins], second[origins]
    ends = np.column_stack([np.minimum(first, second), np.maximum(first, second)])
    count, scale = len(ends), scale_of(points)

    point = lru_cache(1 << 16)(points.point)
    crossing = lru_cache(1 << 16)(partial(meeting_point, point, ends))

    def exact_side(start: int, end: int, other: int) -> int:
        return int(sign(left_turn(point(start), point(end), point(other))))

    def exact_order(one: int, other: int, _: int) -> int:
        a, b = crossing(*events.pairs[one].tolist()), crossing(*events.pairs[other].tolist())
        return (a > b) - (a < b)

    table = point_table(points, scale, exact_side)
    starting = np.append(0, np.bincount(ends[:, 0], minlength=len(table.values)).cumsum())
    ending, notes = np.zeros(len(table.values), np.int32), np.empty((4, count), np.int32)
    inputs = Segments(table, ends, starting.astype(np.int32), ending, *notes)
    status = empty_status(count)
    events = no_events(count + 1, table.quantum)._replace(fallback=id(exact_order))
    out, steps = _with_room(None, 4 * count + 16, 2 * len(ending) + 16), 256
    while out.progress[0]["points"] < len(ending):  # The last vertex is always an input point.
        if needed := advance(inputs, status, events, out, steps):
            _, vertices, edges = out.progress[0].tolist()
            _require_edges(edges + needed, count)
            room = min(8 * (edges + needed), capacity.edge_limit(BYTES_PER_EDGE))
            out = _with_room(out, room, min(8 * vertices, room + len(ending)))
        steps = min(2 * steps, STEPS_PER_CALL)

    _, vertices, edges = out.progress[0].tolist()
    pairs, coordinates, arrival = (
        out.pairs[:vertices],
        out.coordinates[:vertices],
        out.arrival[:vertices],
    )
    point_vertices = np.flatnonzero(pairs[:, 1] == NONE).astype(np.int32)
    scaled = times_power_of_two(coordinates, scale)
    scaled[(np.abs(scaled) < 2.0**-1021) & (coordinates != 0)] = np.nan  # These were rounded twice.
    if np.isnan(scaled).any():
        scaled[point_vertices] = points.rounded
        for vertex in np.flatnonzero(np.isnan(scaled[:, 0]) | np.isnan(scaled[:, 1])).tolist():
            scaled[vertex] = nearest_floats(crossing(*pairs[vertex].tolist()))
    scaled += 0.0  # This makes −0 into 0.

    roots = forest_roots(out.gaps[: edges + 1])
    is_root = roots == np.arange(edges + 1, dtype=np.int32)
    gap_faces = (np.cumsum(is_root, dtype=np.int32) - 1)[roots]
    arrival[arrival < 0] = -1 - gap_faces[-1 - arrival[arrival < 0]]
    return SegmentMesh(
        points=points,
        ends=ends,
        origins=origins,
        backward=backward,
        first_edge=inputs.first_edge.copy(),
        row_vertices=point_vertices[numbers],
        point_vertices=point_vertices,
        pairs=pairs,
        coordinates=scaled,
        arrival=arrival,
        next=out.next[: 2 * edges],
        head=out.head[: 2 * edges],
        face=np.column_stack([gap_faces[1:], gap_faces[out.under[:edges] + 1]]).ravel(),
        carrier=out.carrier[:edges],
        onward=out.onward[:edges],
        under=out.under[:edges],
        lowest=(np.flatnonzero(is_root) - 1).astype(np.int32),
    )


def _with_room(out: Output | None, edges: int, vertices: int) -> Output:
    if out is None:
        none, gaps = np.empty(0, np.int32), np.zeros(1, np.int32)
        pairs, coordinates = np.empty((0, 2), np.int32), np.empty((0, 2))
        out = Output(
            np.zeros(1, PROGRESS), none, none, none, none, none, gaps, pairs, coordinates, none
        )
    lengths = 1, 2 * edges, 2 * edges, edges, edges, edges, edges + 1, vertices, vertices, vertices
    return Output(*map(capacity.grown, out, lengths))
