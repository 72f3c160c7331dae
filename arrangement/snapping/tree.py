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
from arrangement.runtime.kernels import kernel

LEAF = 16
PAIRS_PER_CALL = 1 << 20
SEGMENTS_PER_CALL = 1 << 16  # Then Python gets a turn, and with it Ctrl-C.
FIRST, SKIP = 0, 1


class PointTree(NamedTuple):
    points: Floats
    """In Morton's order. They lie within ±1."""
    rows: NDArray[np.intp]
    """The row that each had when it was given."""
    nodes: Indices
    """For each node and for one past the last: its FIRST point, and the node to SKIP to."""
    boxes: Floats
    """For each node: xmin, ymin, xmax, ymax."""


def point_tree(points: Floats) -> PointTree:
    codes = np.zeros(len(points), dtype=np.int64)
    side = max(np.ptp(column) for column in points.T) if len(points) else 0
    for axis in range(2 * bool(side)):
        bits = ((points[:, axis] - points[:, axis].min()) / side * (2**31 - 1)).astype(np.int64)
        for shift in (16, 8, 4, 2, 1):
            bits |= bits << shift
            bits &= (2**64 - 1) // (2**shift + 1)
        codes |= bits << axis
    rows, room = np.argsort(codes), 2 * len(points) + 2
    tree = PointTree(points.take(rows, 0), rows, np.empty((room, 2), np.int32), np.empty((room, 4)))
    count = _grow(codes[rows], np.empty(128, dtype=np.intp), tree)
    return tree._replace(boxes=tree.boxes[:count])


@kernel
def _grow(codes: NDArray[np.int64], stops: NDArray[np.intp], tree: PointTree) -> int:
    """Fill in the nodes, and return how many. `stops` is a stack of the ends of open ranges."""
    points, _, nodes, boxes = tree
    count, first, depth = 0, 0, int(len(codes) > 0)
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
    points, rows, nodes, boxes = tree
    for turn in range(len(turns)):
        anchor, node = turns[turn], 0
        if squares[anchor] < np.inf:
            continue
        x, y = given[anchor, 0], given[anchor, 1]
        while node < len(boxes):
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
    while done < len(ends) and len(tree.rows):
        done, count = _collect(tree, ends[: done + SEGMENTS_PER_CALL], done, reach, pairs)
        yield pairs[0, :count].copy(), pairs[1, :count].copy()


@kernel
def _collect(
    tree: PointTree, ends: Floats, start: int, reach: float, pairs: Indices
) -> tuple[int, int]:
    """List pairs from the segment `start` on. Return where it stopped, and how many it found."""
    points, rows, nodes, boxes = tree
    count = 0
    for segment in range(start, len(ends)):
        if count > PAIRS_PER_CALL:
            return segment, count
        x, y = ends[segment, 0], ends[segment, 1]
        dx, dy = ends[segment, 2] - x, ends[segment, 3] - y
        square = dx * dx + dy * dy
        width, node = reach * np.sqrt(square), 0 if square else len(boxes)
        left, right = min(dx, 0.0) - reach, max(dx, 0.0) + reach
        bottom, top = min(dy, 0.0) - reach, max(dy, 0.0) + reach
        while node < len(boxes):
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
