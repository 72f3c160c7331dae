"""Bentley and Ottmann's sweep, which makes each vertex with all its edges as the line passes it.

The line meets points by x and then by y, as if it were tilted a little, so a vertical segment
needs no care. Of segments that overlap, the status holds only the one that reaches furthest.

Half-edge 2e runs forward along edge e, with its face above. The *gap* above edge e has the number
e + 1, and gap 0 is below everything. Gaps that turn out to be one face are merged.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, root_of
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import by_reference, inline, kernel, subroutine
from arrangement.sweep.events import Events, against_first, cancel, push
from arrangement.sweep.predicates import (
    PointTable,
    X,
    Y,
    place_crossing,
    plain,
    plain_side,
    rounded,
    side,
)
from arrangement.sweep.status import DOWN, HEAD, UP, Status, beside, height, insert_above, remove

PROGRESS = np.dtype([(name, np.int64) for name in ("points", "vertices", "edges")])
START, END = 0, 1


@by_reference
class Segments(NamedTuple):
    """The input, sorted by start, and what the sweep notes about it."""

    table: PointTable
    ends: Indices
    """(n, 2): each segment's points, the lower number first."""
    starting: Indices
    """Point p starts the segments starting[p]:starting[p + 1]."""
    ending: Indices
    """For each point, the last node that was given a segment which ends there."""
    first_edge: Indices
    last_edge: Indices
    arriving: Indices
    """Room for the half-edges that leave one vertex backward, from the top down."""
    leaving: Indices
    """Room for the segments that leave it forward."""


@by_reference
class Output(NamedTuple):
    """The arrays have room to spare. `progress` says how much of each is in use."""

    progress: NDArray[Any]
    next: Indices
    head: Indices
    carrier: Indices
    onward: Indices
    under: Indices
    gaps: Indices
    """A union–find forest, in which the root is the lowest number."""
    pairs: Indices
    coordinates: Floats
    arrival: Indices


@kernel
def advance(segments: Segments, status: Status, events: Events, out: Output, steps: int) -> int:
    """Make up to `steps` vertices. If the next lacks room, return how many edges it needs."""
    progress = out.progress[0]
    for _ in range(steps):
        point, event = int(progress["points"]), HEAD
        if point < len(segments.ending):
            _load_point(segments, events, point)
            if events.heap[0] and against_first(events, HEAD, plain(segments.table, point)[X]) > 0:
                event = int(events.heap[1])
        elif events.heap[0]:
            event = int(events.heap[1])
        else:
            break
        if event == HEAD:
            below, above, meeting = _around_point(segments, status, point)
            meeting += segments.starting[point + 1] - segments.starting[point]
        else:
            below, above, meeting = _around_crossing(status, events, event)
            point = NONE
        vertex = int(progress["vertices"])
        if progress["edges"] + meeting > len(out.carrier) or vertex == len(out.arrival):
            return int(meeting) + 1
        for axis in range(2):
            out.pairs[vertex, axis] = events.pairs[event, axis]
            out.coordinates[vertex, axis] = rounded(events.places, event, axis)
        _make_vertex(segments, status, events, out, point, below, above)
        progress["points"] += event == HEAD
        progress["vertices"] += 1
        lower = below
        while True:  # The new neighbours: at the bottom of what leaves, and at its top.
            _schedule(segments, status, events, lower)
            if lower == beside(status, above, DOWN, 0):
                break
            lower = beside(status, above, DOWN, 0)
    return 0


@inline
def _load_point(segments: Segments, events: Events, point: int) -> None:
    for part in range(3):
        events.places[HEAD, X, part] = segments.table.values[point, X, part]
        events.places[HEAD, Y, part] = segments.table.values[point, Y, part]
    events.pairs[HEAD, 0], events.pairs[HEAD, 1], events.denominators[HEAD] = point, NONE, 1


@subroutine
def _side(segments: Segments, segment: int, point: int) -> int:
    """Return +1 if a point is above a segment's line."""
    start, end = segments.ends[segment, START], segments.ends[segment, END]
    if point == end:  # Most ends are shared, and this spares them the arithmetic.
        return 0
    return side(segments.table, start, end, segments.table, point)


@inline
def _side_of_node(
    segments: Segments, status: Status, node: int, point: int, x: float, y: float
) -> int:
    """The same for a node's segment, given the point's `plain` coordinates too."""
    way = plain_side(status.lines, node, x, y)
    if way != 0:
        return way
    return 0 if status.end[node] == point else _side(segments, status.segment[node], point)


@inline
def _around_point(segments: Segments, status: Status, point: int) -> tuple[int, int, int]:
    """Return the nodes just below and above an input point, and how many pass through it."""
    below, (x, y) = int(segments.ending[point]), plain(segments.table, point)
    if status.end[below] == point:
        while below != HEAD and _side_of_node(segments, status, below, point, x, y) == 0:
            below = beside(status, below, DOWN, 0)
    else:
        below, passed = HEAD, HEAD
        for level in range(height(status, HEAD) - 1, -1, -1):
            while beside(status, below, UP, level) != passed:
                node = beside(status, below, UP, level)
                if _side_of_node(segments, status, node, point, x, y) > 0:
                    below = node
                else:
                    passed = node
    above, meeting = beside(status, below, UP, 0), 0
    while above != HEAD and _side_of_node(segments, status, above, point, x, y) == 0:
        above, meeting = beside(status, above, UP, 0), meeting + 1
    return below, above, meeting


@inline
def _around_crossing(status: Status, events: Events, event: int) -> tuple[int, int, int]:
    below, top, meeting = beside(status, event, DOWN, 0), beside(status, event, UP, 0), 2
    while _is_due(events, below):
        below, meeting = beside(status, below, DOWN, 0), meeting + 1
    while _is_due(events, top):
        top, meeting = beside(status, top, UP, 0), meeting + 1
    return below, beside(status, top, UP, 0), meeting


@inline
def _is_due(events: Events, node: int) -> bool:
    """Say whether a node has an event at the same place as the first one."""
    slot = events.slot[node]
    return bool(slot != NONE and against_first(events, node, events.keys[slot]) == 0)


@inline
def _make_vertex(
    segments: Segments,
    status: Status,
    events: Events,
    out: Output,
    point: int,
    below: int,
    above: int,
) -> None:
    """End the edges between two nodes, start those that leave, and link them all."""
    vertex, arriving, leaving = int(out.progress[0]["vertices"]), 0, 0
    node = beside(status, above, DOWN, 0)
    upper_gap, lower_gap = _gap_above(segments, status, node), _gap_above(segments, status, below)
    while True:
        cancel(events, node)
        if node == below:
            break
        segment = status.segment[node]
        segments.arriving[arriving] = 2 * segments.last_edge[segment] + 1
        arriving += 1
        if status.end[node] != point:  # Past the vertex, the top one is lowest.
            segments.leaving[leaving] = segment
            leaving += 1
        node = beside(status, node, DOWN, 0)
    if point != NONE:
        for segment in range(segments.starting[point], segments.starting[point + 1]):
            segments.leaving[leaving] = segment
            leaving += 1
        _sort_leaving(segments, leaving)
    first = int(out.progress[0]["edges"])
    last = _start_edges(segments, status, out, point, leaving, below, above, lower_gap)
    if last > first:
        out.gaps[last] = root_of(out.gaps, upper_gap)
    elif arriving:
        lower_gap, upper_gap = root_of(out.gaps, lower_gap), root_of(out.gaps, upper_gap)
        out.gaps[max(lower_gap, upper_gap)] = min(lower_gap, upper_gap)
    else:
        out.arrival[vertex] = -1 - lower_gap
        return
    # Going anticlockwise, each half-edge that leaves follows the twin of the one after it.
    before = int(segments.arriving[arriving - 1]) if arriving else 2 * last - 2
    out.arrival[vertex] = before ^ 1
    for place in range(first, last + arriving):
        edge = 2 * place if place < last else int(segments.arriving[place - last])
        out.next[edge ^ 1], out.head[edge ^ 1], before = before, vertex, edge


@inline
def _sort_leaving(segments: Segments, count: int) -> None:
    """Order the segments that leave a vertex from the bottom up, by Shell's method."""
    leaving, stride = segments.leaving, 1
    while 9 * stride < count:
        stride = 3 * stride + 1
    while stride:
        for start in range(stride, count):
            segment, place = leaving[start], start
            end = segments.ends[segment, END]
            while place >= stride and _side(segments, leaving[place - stride], end) < 0:
                leaving[place] = leaving[place - stride]
                place -= stride
            leaving[place] = segment
        stride //= 3


@inline
def _start_edges(
    segments: Segments,
    status: Status,
    out: Output,
    point: int,
    count: int,
    node: int,
    above: int,
    gap: int,
) -> int:
    """Give each direction that leaves an edge and a node. Return the number of edges so far."""
    edge, place, ends = int(out.progress[0]["edges"]), 0, segments.ends
    while place < count:
        longest = segment = segments.leaving[place]
        while True:
            if ends[segment, START] == point:
                segments.first_edge[segment] = edge
            else:
                out.onward[segments.last_edge[segment]] = edge
            if ends[segment, END] > ends[longest, END]:
                longest = segment
            place += 1
            if place == count or point == NONE:
                break
            segment = segments.leaving[place]
            if _side(segments, longest, ends[segment, END]) != 0:
                break
        upper = beside(status, node, UP, 0)
        node = insert_above(status, node) if upper == above else upper
        start, end = ends[longest, START], ends[longest, END]
        status.segment[node], status.end[node], segments.ending[end] = longest, end, node
        status.lines[node, 0], status.lines[node, 1] = plain(segments.table, start)
        status.lines[node, 2], status.lines[node, 3] = plain(segments.table, end)
        segments.last_edge[longest], out.carrier[edge], out.onward[edge] = edge, longest, NONE
        out.under[edge], out.gaps[edge + 1] = gap - 1, edge + 1
        edge = gap = edge + 1
    while beside(status, node, UP, 0) != above:
        remove(status, beside(status, node, UP, 0))
    out.progress[0]["edges"] = edge
    return edge


@inline
def _schedule(segments: Segments, status: Status, events: Events, node: int) -> None:
    """Add the event of a node, if its segment goes on to cross the one above."""
    above = beside(status, node, UP, 0)
    if node == HEAD or above == HEAD:
        return
    # They cross just when they have changed places by the time that the first one ends.
    longer, shorter, way = above, node, 1
    if status.end[node] > status.end[above]:
        longer, shorter, way = node, above, -1
    x, y = status.lines[shorter, 2], status.lines[shorter, 3]
    if _side_of_node(segments, status, longer, status.end[shorter], x, y) == way:
        lower, upper, ends = status.segment[node], status.segment[above], segments.ends
        a, b, c, d = ends[lower, START], ends[lower, END], ends[upper, START], ends[upper, END]
        events.denominators[node] = place_crossing(segments.table, a, b, c, d, events.places, node)
        events.pairs[node, 0], events.pairs[node, 1] = lower, upper
        push(events, node)


@inline
def _gap_above(segments: Segments, status: Status, node: int) -> int:
    return 0 if node == HEAD else int(segments.last_edge[status.segment[node]]) + 1
