"""Finds the points or boxes that meet a window.

They are sorted along Morton's curve, and a node's range is parted where the leading bit of their
codes changes. So the tree is as deep as they are dense. Its nodes are in preorder, and a search
needs no stack: it goes on to the next node, or skips all that are under this one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, offsets_of
from arrangement.geometry.points import Floats
from arrangement.runtime import capacity
from arrangement.runtime.kernels import by_reference, inline, kernel

LEAF = 16
STEPS = 2.0**31 - 1
WINDOWS_PER_CALL = 1 << 14  # Then Python gets a turn, and with it Ctrl-C.
FIRST, SKIP = 0, 1


@by_reference
class BoxTree(NamedTuple):
    items: Floats
    """Rows (x, y) or (xmin, ymin, xmax, ymax), in Morton's order."""
    rows: NDArray[np.intp]
    """The row that each had when it was given."""
    nodes: Indices
    """For each node and for one past the last: its FIRST point, and the node to SKIP to."""
    boxes: Floats
    """For each node: xmin, ymin, xmax, ymax."""
    codes: NDArray[np.int64]
    frame: Floats
    """The x and y from which codes count, and how many steps they take for each unit."""


def box_tree(items: Floats) -> BoxTree:
    """There must be an item. Points must lie within ±1, so that no difference overflows."""
    centres = items if items.shape[1] == 2 else _centres(items)
    x, y = centres.T
    side = max(np.ptp(x), np.ptp(y), 2.0**-900)
    frame, codes = np.array([x.min(), y.min(), STEPS / side]), np.empty(len(x), dtype=np.int64)
    _encode(centres, frame, codes)
    rows, room = np.argsort(codes), 2 * len(items) + 2
    nodes, boxes = np.empty((room, 2), np.int32), np.empty((room, 4))
    tree = BoxTree(items.take(rows, 0), rows, nodes, boxes, codes[rows], frame)
    return tree._replace(boxes=boxes[: _grow(tree, np.empty(128, dtype=np.intp))])


def regrown(tree: BoxTree, items: Floats) -> BoxTree:
    """Return the same nodes, around other items in the same order."""
    tree = tree._replace(
        items=items, nodes=np.empty_like(tree.nodes), boxes=np.empty_like(tree.boxes)
    )
    _grow(tree, np.empty(128, dtype=np.intp))
    return tree


def _centres(boxes: Floats) -> Floats:
    """Scale them down, and draw in any that would leave the codes no digits for the others."""
    centres = np.nan_to_num(boxes[:, :2] / 2**20 + boxes[:, 2:] / 2**20, posinf=0, neginf=0)
    low, high = np.quantile(centres[:: len(centres) // 1000 + 1], [0.05, 0.95], axis=0)
    reach = 2**10 * (high - low).max()
    return np.asarray(centres.clip(low - reach, high + reach))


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
def around(tree: BoxTree, left: float, bottom: float, right: float, top: float) -> int:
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
def _grow(tree: BoxTree, stops: NDArray[np.intp]) -> int:
    """Fill in the nodes, and return how many. `stops` is a stack of the ends of open ranges."""
    items, nodes, boxes, codes = tree.items, tree.nodes, tree.boxes, tree.codes
    count, first, depth, upper = 0, 0, 1, items.shape[1] - 2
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
                    least = min(least, items[place, axis])
                    most = max(most, items[place, upper + axis])
                boxes[node, axis], boxes[node, axis + 2] = least, most
    return count


def meeting(tree: BoxTree, windows: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the pairs of a window and a row that meets it, by window."""
    found, stops = np.empty(2 * len(tree.rows), np.intp), np.zeros(len(windows) + 1, np.intp)
    done = 0
    while (done := _list(tree, windows, done, found, stops)) < len(windows):
        found = capacity.grown(found, 2 * len(found))
    return np.arange(len(windows)).repeat(np.diff(stops)), found[: stops[-1]]


@kernel
def _list(
    tree: BoxTree, windows: Floats, start: int, found: NDArray[np.intp], stops: NDArray[np.intp]
) -> int:
    for window in range(start, len(windows)):
        if stops[window] + len(tree.rows) > len(found):
            return window
        x0, y0 = windows[window, 0], windows[window, 1]
        x1, y1 = windows[window, 2], windows[window, 3]
        stops[window + 1] = list_places(tree, x0, y0, x1, y1, found, stops[window])
        for entry in range(stops[window], stops[window + 1]):
            found[entry] = tree.rows[found[entry]]
    return len(windows)


@inline
def list_places(
    tree: BoxTree, x0: float, y0: float, x1: float, y1: float, found: NDArray[np.intp], count: int
) -> int:
    """Append the places in the tree that meet a window to `count` others. Return the new count."""
    node = 0
    while node < len(tree.boxes):
        if not _meets(tree.boxes, node, x0, y0, x1, y1):
            node = int(tree.nodes[node, SKIP])
            continue
        for place in range(tree.nodes[node, FIRST], tree.nodes[node + 1, FIRST]):
            if _meets(tree.items, place, x0, y0, x1, y1):
                found[count] = place
                count += 1
        node += 1
    return count


@inline
def _meets(boxes: Floats, row: int, x0: float, y0: float, x1: float, y1: float) -> bool:
    across = (boxes[row, 0] <= x1) & (boxes[row, 2] >= x0)
    return bool(across & (boxes[row, 1] <= y1) & (boxes[row, 3] >= y0))


class Scales:
    """Weighs the rows that meet a window, in far less time than listing them would take."""

    def __init__(self, tree: BoxTree, weights: NDArray[Any]) -> None:
        self._tree, self._sums = tree, offsets_of(weights[tree.rows])
        # With the corners swapped, a node's box is inside a window just when all its rows meet it.
        self._cores = regrown(tree, tree.items.take([2, 3, 0, 1], 1)).boxes

    def __call__(self, windows: Floats) -> NDArray[np.intp]:
        totals = np.zeros(len(windows), dtype=np.intp)
        for start in range(0, len(windows), WINDOWS_PER_CALL):
            some = slice(start, start + WINDOWS_PER_CALL)
            _weigh(self._tree, self._cores, self._sums, windows[some], totals[some])
        return totals


@kernel
def _weigh(
    tree: BoxTree, cores: Floats, sums: NDArray[np.intp], windows: Floats, totals: NDArray[np.intp]
) -> None:
    nodes, boxes = tree.nodes, tree.boxes
    for window in range(len(windows)):
        x0, y0 = windows[window, 0], windows[window, 1]
        x1, y1 = windows[window, 2], windows[window, 3]
        node = total = 0
        while node < len(boxes):
            if not _meets(boxes, node, x0, y0, x1, y1):
                node = int(nodes[node, SKIP])
            elif (
                (cores[node, 0] >= x0)
                & (cores[node, 1] >= y0)
                & (cores[node, 2] <= x1)
                & (cores[node, 3] <= y1)
            ):
                total += sums[nodes[nodes[node, SKIP], FIRST]] - sums[nodes[node, FIRST]]
                node = int(nodes[node, SKIP])
            else:
                for place in range(nodes[node, FIRST], nodes[node + 1, FIRST]):
                    if _meets(tree.items, place, x0, y0, x1, y1):
                        total += sums[place + 1] - sums[place]
                node += 1
        totals[window] = total
