"""Finds the points that are near a point or a segment, in floats.

The points are sorted along Morton's curve, and a node's range is parted where the leading bit of
their codes changes. So the tree is as deep as the points are dense. Its nodes are in preorder, and
a search needs no stack: it goes on to the next node, or skips all that are under this one.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import by_reference, inline, kernel

LEAF = 16
STEPS = 2.0**31 - 1
PAIRS_PER_CALL = 1 << 20
SEGMENTS_PER_CALL = 1 << 16  # Then Python gets a turn, and with it Ctrl-C.
FIRST, SKIP = 0, 1


@by_reference
class PointTree(NamedTuple):
    points: Floats
    """In Morton's order. They lie within ±1."""
    rows: NDArray[np.intp]
    """The row that each had when it was given."""
    nodes: Indices
    """For each node and for one past the last: its FIRST point, and the node to SKIP to."""
    boxes: Floats
    """For each node: xmin, ymin, xmax, ymax."""
    codes: NDArray[np.int64]
    frame: Floats
    """The x and y from which codes count, and how many steps they take for each unit."""


def point_tree(points: Floats) -> PointTree:
    x, y = points.T
    side = max(np.ptp(x), np.ptp(y), 2.0**-900)
    frame, codes = np.array([x.min(), y.min(), STEPS / side]), np.empty(len(x), dtype=np.int64)
    _encode(points, frame, codes)
    rows, room = np.argsort(codes), 2 * len(points) + 2
    nodes, boxes = np.empty((room, 2), np.int32), np.empty((room, 4))
    tree = PointTree(points.take(rows, 0), rows, nodes, boxes, codes[rows], frame)
    return tree._replace(boxes=boxes[: _grow(tree, np.empty(128, dtype=np.intp))])


@inline
def _code(frame: Floats, x: float, y: float) -> int:
    """Interleave the bits of x and y. The code grows with each, so a box's corners bound it."""
    return _spaced((x - frame[0]) * frame[2]) | _spaced((y - frame[1]) * frame[2]) << 1


@inline
def _spaced(steps: float) -> int:
    bits = int(min(max(steps, 0.0), STEPS))
    bits = (bits | bits << 16) & 0x0000FFFF0000FFFF
    bits = (bits | bits << 8) & 0x00FF00FF00FF00FF
    bits = (bits | bits << 4) & 0x0F0F0F0F0F0F0F0F
    bits = (bits | bits << 2) & 0x3333333333333333
    return (bits | bits << 1) & 0x5555555555555555


@kernel
def _encode(points: Floats, frame: Floats, codes: NDArray[np.int64]) -> None:
    for row in range(len(points)):
        codes[row] = _code(frame, points[row, 0], points[row, 1])


@inline
def _around(tree: PointTree, left: float, bottom: float, right: float, top: float) -> int:
    """Return a node that has all the points in a box. This is quicker than testing boxes."""
    low, high, node = _code(tree.frame, left, bottom), _code(tree.frame, right, top), 0
    while tree.nodes[node, SKIP] > node + 1:
        second = int(tree.nodes[node + 1, SKIP])
        is_first = high < tree.codes[tree.nodes[second, FIRST]]
        if not is_first | (low > tree.codes[tree.nodes[second, FIRST] - 1]):
            break
        node = node + 1 if is_first else second
    return node


@kernel
def _grow(tree: PointTree, stops: NDArray[np.intp]) -> int:
    """Fill in the nodes, and return how many. `stops` is a stack of the ends of open ranges."""
    points, nodes, boxes, codes = tree.points, tree.nodes, tree.boxes, tree.codes
    count, first, depth = 0, 0, 1
    stops[1] = len(codes)
    while depth:
        stop = int(stops[depth])
        nodes[count, FIRST], nodes[count, SKIP] = first, count + 1 if stop - first <= LEAF else NONE
        count += 1
        if stop - first <= LEAF:
            first, depth = stop, depth - 1
            continue
        low, high = first, stop - 1
        if codes[low] == codes[high]:
            high = (first + stop) >> 1
        while high - low > 1 and codes[first] != codes[stop - 1]:
            middle = (low + high) >> 1
            like_first = codes[middle] ^ codes[first] < codes[middle] ^ codes[stop - 1]
            low, high = (middle, high) if like_first else (low, middle)
        depth += 1
        stops[depth] = high
    nodes[count, FIRST] = len(codes)
    for node in range(count - 1, -1, -1):
        if nodes[node, SKIP] == NONE:
            second = nodes[node + 1, SKIP]
            nodes[node, SKIP] = nodes[second, SKIP]
            for axis in range(2):
                boxes[node, axis] = min(boxes[node + 1, axis], boxes[second, axis])
                boxes[node, axis + 2] = max(boxes[node + 1, axis + 2], boxes[second, axis + 2])
        else:
            for axis in range(2):
                least, most = np.inf, -np.inf
                for place in range(nodes[node, FIRST], nodes[node + 1, FIRST]):
                    least, most = min(least, points[place, axis]), max(most, points[place, axis])
                boxes[node, axis], boxes[node, axis + 2] = least, most
    return count


def anchors_of(points: Floats, tree: PointTree, turns: NDArray[np.intp], reach: float) -> Indices:
    """Return the anchor of each point of a tree. Those that have no turn are their own.

    In its turn, a point with no anchor within reach becomes one. Every other point goes to the
    nearest. So anchors are out of one another's reach, and no point is out of its anchor's.
    """
    anchors = np.arange(len(points), dtype=np.int32)
    _claim(points, tree, turns, reach, np.full(len(points), np.inf), anchors)
    return anchors


@kernel
def _claim(
    given: Floats,
    tree: PointTree,
    turns: NDArray[np.intp],
    reach: float,
    squares: Floats,
    anchors: Indices,
) -> None:
    points, rows, nodes, boxes = tree.points, tree.rows, tree.nodes, tree.boxes
    for turn in range(len(turns)):
        anchor = turns[turn]
        if squares[anchor] < np.inf:
            continue
        x, y = given[anchor, 0], given[anchor, 1]
        node = _around(tree, x - reach, y - reach, x + reach, y + reach)
        stop = nodes[node, SKIP]
        while node < stop:
            if (
                max(
                    max(boxes[node, 0] - x, x - boxes[node, 2]),
                    max(boxes[node, 1] - y, y - boxes[node, 3]),
                )
                > reach
            ):
                node = int(nodes[node, SKIP])
                continue
            for place in range(nodes[node, FIRST], nodes[node + 1, FIRST]):  # Only a leaf has any.
                dx, dy = points[place, 0] - x, points[place, 1] - y
                if dx * dx + dy * dy <= reach * reach and dx * dx + dy * dy < squares[rows[place]]:
                    squares[rows[place]], anchors[rows[place]] = dx * dx + dy * dy, anchor
            node += 1


def beside_segments(tree: PointTree, ends: Floats, reach: float) -> Iterator[tuple[Any, Any]]:
    """Yield blocks of pairs: a segment (x, y, x, y), and a point within reach of its inside."""
    pairs, done = np.empty((2, PAIRS_PER_CALL + len(tree.rows)), dtype=np.int32), 0
    while done < len(ends):
        done, count = _collect(tree, ends[: done + SEGMENTS_PER_CALL], done, reach, pairs)
        yield pairs[0, :count].copy(), pairs[1, :count].copy()


@kernel
def _collect(
    tree: PointTree, ends: Floats, start: int, reach: float, pairs: Indices
) -> tuple[int, int]:
    """List pairs from the segment `start` on. Return where it stopped, and how many it found."""
    points, rows, nodes, boxes = tree.points, tree.rows, tree.nodes, tree.boxes
    count = 0
    for segment in range(start, len(ends)):
        if count > PAIRS_PER_CALL:
            return segment, count
        x, y = ends[segment, 0], ends[segment, 1]
        dx, dy = ends[segment, 2] - x, ends[segment, 3] - y
        square = dx * dx + dy * dy
        width = reach * np.sqrt(square)
        left, right = min(dx, 0.0) - reach, max(dx, 0.0) + reach
        bottom, top = min(dy, 0.0) - reach, max(dy, 0.0) + reach
        node = _around(tree, x + left, y + bottom, x + right, y + top)
        stop = nodes[node, SKIP] if square else 0
        while node < stop:
            x0, y0, x1, y1 = (
                boxes[node, 0] - x,
                boxes[node, 1] - y,
                boxes[node, 2] - x,
                boxes[node, 3] - y,
            )
            if (
                (x0 > right)
                | (x1 < left)
                | (y0 > top)
                | (y1 < bottom)
                | (min(dx * y0, dx * y1) - max(dy * x0, dy * x1) > width)
                | (max(dx * y0, dx * y1) - min(dy * x0, dy * x1) < -width)
            ):
                node = int(nodes[node, SKIP])
                continue
            node += 1
            for place in range(nodes[node - 1, FIRST], nodes[node, FIRST]):
                u, v = points[place, 0] - x, points[place, 1] - y
                along = dx * u + dy * v
                if (abs(dx * v - dy * u) <= width) & (along > 0) & (along < square):
                    pairs[0, count], pairs[1, count] = segment, rows[place]
                    count += 1
    return len(ends), count
