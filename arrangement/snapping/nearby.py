"""Finds the points that are near a point or a segment, in floats."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.box_tree import FIRST, SKIP, BoxTree, around
from arrangement.geometry.indices import Indices
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import kernel

FIXED = 2**31 - 1
PAIRS_PER_CALL = 1 << 20
NODES_PER_CALL = 1 << 22  # Then Python gets a turn, and with it Ctrl-C.


def anchors_of(
    points: Floats, tree: BoxTree, turns: NDArray[np.intp], reach: float, ranks: NDArray[np.intp]
) -> Indices:
    """Return the anchor of each point of a tree. Those that have no turn are their own.

    In its turn, a point with no anchor within reach becomes one. Every other point goes to the
    nearest. So anchors are out of one another's reach, and no point is out of its anchor's.
    But no point leaves an anchor of a higher rank, and one that is FIXED is its own.
    """
    anchors = np.arange(len(points), dtype=np.int32)
    _claim(points, tree, turns, reach, ranks, np.where(ranks == FIXED, 0, np.inf), anchors)
    return anchors


@kernel
def _claim(
    given: Floats,
    tree: BoxTree,
    turns: NDArray[np.intp],
    reach: float,
    ranks: NDArray[np.intp],
    squares: Floats,
    anchors: Indices,
) -> None:
    points, rows, nodes, boxes = tree.items, tree.rows, tree.nodes, tree.boxes
    for turn in range(len(turns)):
        anchor = turns[turn]
        if anchors[anchor] != anchor:
            continue
        x, y = given[anchor, 0], given[anchor, 1]
        node = around(tree, x - reach, y - reach, x + reach, y + reach)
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
                row, square = rows[place], dx * dx + dy * dy
                is_nearest = square <= reach * reach and square < squares[row]
                if is_nearest and ranks[anchors[row]] <= ranks[anchor]:
                    squares[row], anchors[row] = square, anchor
            node += 1


def beside_segments(tree: BoxTree, ends: Floats, reach: float) -> Iterator[tuple[Any, Any]]:
    """Yield blocks of pairs: a segment (x, y, x, y), and a point within reach of its inside."""
    pairs, done = np.empty((2, PAIRS_PER_CALL + len(tree.rows)), dtype=np.int32), 0
    while done < len(ends):
        done, count = _collect(tree, ends, done, reach, pairs)
        yield pairs[0, :count].copy(), pairs[1, :count].copy()


@kernel
def _collect(
    tree: BoxTree, ends: Floats, start: int, reach: float, pairs: Indices
) -> tuple[int, int]:
    """List pairs from the segment `start` on. Return where it stopped, and how many it found."""
    points, rows, nodes, boxes = tree.items, tree.rows, tree.nodes, tree.boxes
    count = visited = 0
    for segment in range(start, len(ends)):
        if count > PAIRS_PER_CALL or visited > NODES_PER_CALL:
            return segment, count
        x, y = ends[segment, 0], ends[segment, 1]
        dx, dy = ends[segment, 2] - x, ends[segment, 3] - y
        square = dx * dx + dy * dy
        width = reach * np.sqrt(square)
        left, right = min(dx, 0.0) - reach, max(dx, 0.0) + reach
        bottom, top = min(dy, 0.0) - reach, max(dy, 0.0) + reach
        node = around(tree, x + left, y + bottom, x + right, y + top)
        stop = nodes[node, SKIP] if square else 0
        while node < stop:
            visited += 1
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
