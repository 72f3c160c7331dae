"""Copies of inputs that are true within a window, and cheap outside it.

A path that misses the window is left out. In a long one, each segment that lies beyond one of the
window's sides is pushed onto that side. No path passes through the window on the way, so winding
numbers there stay as they were, and a coast shrinks to its segments nearby and a few corners.

       ╭─╮ ╭──╮
      ╱   ╰╯   ╲                 •───•────•
     │  ┌────┐  │                │   ┆    │
     •──┼────┼──•     becomes    •───┼────┼──•
        └────┘                       └┄┄┄┄┘
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, offsets_of
from arrangement.geometry.linework import HOLE, SHELL, Linework, linework_of
from arrangement.geometry.points import Floats, Points
from arrangement.runtime import capacity
from arrangement.runtime.kernels import by_reference, inline, kernel

EVERYWHERE = np.array([-np.inf, -np.inf, np.inf, np.inf])
SHORT = 64  # A path of this many points costs less than its copy on the window's sides would.


@by_reference
class Paths(NamedTuple):
    points: Floats
    offsets: NDArray[np.intp]
    boxes: Floats
    """For each path. That of a shell is also around its holes, which need it."""
    firsts: NDArray[np.intp]
    """Input i has the paths firsts[i]:firsts[i + 1]."""
    short: int


@by_reference
class Copies(NamedTuple):
    """The arrays have room to spare."""

    points: Floats
    origins: NDArray[np.intp]
    """The row that each point had, or NONE if it was pushed."""
    paths: NDArray[np.intp]
    """For each: the path that it was, the copy that it is part of, and its size."""
    counts: NDArray[np.intp]
    """Of the points and of the paths so far."""


class Cropper:
    """Indexes linework whose paths are in the order of their inputs."""

    def __init__(self, linework: Linework) -> None:
        self.linework, offsets = linework, linework.offsets
        boxes = np.empty((len(linework.kinds), 4))
        _bound(linework.points.rounded, offsets, linework.kinds, boxes)
        firsts = offsets_of(np.bincount(linework.sources, minlength=linework.inputs))
        self._paths = Paths(linework.points.rounded, offsets, boxes, firsts, SHORT)
        self.sizes = np.diff(offsets[firsts])
        """The number of points in each input."""
        self.boxes = np.zeros((linework.inputs, 4))
        """(xmin, ymin, xmax, ymax) of each that has any."""
        present = self.sizes > 0
        if len(boxes) > np.count_nonzero(present):
            low, high, starts = boxes[:, :2], boxes[:, 2:], firsts[:-1][present]
            boxes = np.hstack([np.minimum.reduceat(low, starts), np.maximum.reduceat(high, starts)])
        self.boxes[present] = boxes

    def whole(self, inputs: NDArray[Any]) -> Linework:
        """Return a copy of each of some inputs."""
        return self.cropped(inputs, np.tile(EVERYWHERE, (len(inputs), 1)))

    def cropped(self, inputs: NDArray[Any], windows: Floats) -> Linework:
        """Return a copy of each of some inputs for its own window. They may repeat."""
        given, done = self.linework, 0
        room = int(np.minimum(self.sizes[inputs], SHORT).sum())
        rows, counts = np.empty((0, 3), np.intp), np.zeros(2, np.intp)
        out = Copies(np.empty((0, 2)), np.empty(0, np.intp), rows, counts)
        while done < len(inputs):
            room = 2 * room + 4 * int(self.sizes[inputs[done]])
            out = Copies._make([*(capacity.grown(each, room) for each in out[:3]), counts])
            done = _crop(self._paths, inputs.astype(np.intp), windows, done, out)
        (size, count), exact = out.counts, given.points.inexact
        kept = np.flatnonzero(np.isin(out.origins[:size], list(exact))).tolist() if exact else ()
        points = Points(out.points[:size], {row: exact[out.origins[row]] for row in kept})
        paths, copies, sizes = out.paths[:count].T
        return linework_of(points, sizes, given.kinds[paths], copies, len(inputs))


def padded(boxes: Floats) -> Floats:
    """Return windows that have the boxes inside them, with more to spare than rounding moves."""
    with np.errstate(over="ignore"):
        return np.asarray(boxes + (2.0**-46 * np.abs(boxes) + 1e-300) * np.array([-1, -1, 1, 1]))


@kernel
def _bound(
    points: Floats, offsets: NDArray[np.intp], kinds: NDArray[np.int8], boxes: Floats
) -> None:
    shell = 0
    for path in range(len(kinds)):
        shell = path if kinds[path] == SHELL else shell
        for axis in range(2):
            least, most = np.inf, -np.inf
            for row in range(offsets[path], offsets[path + 1]):
                least, most = min(least, points[row, axis]), max(most, points[row, axis])
            boxes[path, axis], boxes[path, axis + 2] = least, most
            if kinds[path] == HOLE:
                boxes[shell, axis] = min(boxes[shell, axis], least)
                boxes[shell, axis + 2] = max(boxes[shell, axis + 2], most)


@kernel
def _crop(given: Paths, inputs: NDArray[np.intp], windows: Floats, done: int, out: Copies) -> int:
    """Go on from `done` copies, and return how many there are when the room may run out."""
    offsets, boxes = given.offsets, given.boxes
    for copy in range(done, len(inputs)):
        first, last = given.firsts[inputs[copy]], given.firsts[inputs[copy] + 1]
        if out.counts[0] + 4 * (offsets[last] - offsets[first]) > len(out.points):
            return copy
        for path in range(first, last):
            if _beyond(windows, copy, boxes[path, 0], boxes[path, 1]) & _beyond(
                windows, copy, boxes[path, 2], boxes[path, 3]
            ):
                continue
            start = out.counts[0]
            if offsets[path + 1] - offsets[path] > given.short:
                _push(given.points, offsets[path], offsets[path + 1], windows, copy, out)
            else:
                for row in range(offsets[path], offsets[path + 1]):
                    _append(out, given.points[row, 0], given.points[row, 1], row)
            place = out.counts[1]
            out.paths[place, 0], out.paths[place, 1] = path, copy
            out.paths[place, 2], out.counts[1] = out.counts[0] - start, place + 1
    return len(inputs)


@inline
def _beyond(windows: Floats, copy: int, x: float, y: float) -> int:
    """Return a bit for each side of a window that a point is beyond."""
    low = int(x < windows[copy, 0]) | int(y < windows[copy, 1]) << 1
    return low | int(x > windows[copy, 2]) << 2 | int(y > windows[copy, 3]) << 3


@inline
def _push(points: Floats, first: int, stop: int, windows: Floats, copy: int, out: Copies) -> None:
    start, was_far = out.counts[0], False
    _append(out, points[first, 0], points[first, 1], first)
    here = _beyond(windows, copy, points[first, 0], points[first, 1])
    for row in range(first + 1, stop):
        before, here = here, _beyond(windows, copy, points[row, 0], points[row, 1])
        if before & here:
            for end in range(row - int(not was_far), row + 1):
                x = min(max(points[end, 0], windows[copy, 0]), windows[copy, 2])
                y = min(max(points[end, 1], windows[copy, 1]), windows[copy, 3])
                last = out.counts[0] - 1
                if last > start and out.origins[last] == NONE and out.origins[last - 1] == NONE:
                    along_x = out.points[last, 0] == x and out.points[last - 1, 0] == x
                    along_y = out.points[last, 1] == y and out.points[last - 1, 1] == y
                    out.counts[0] -= int(along_x or along_y)
                _append(out, x, y, NONE)
        elif was_far:
            _append(out, points[row - 1, 0], points[row - 1, 1], row - 1)
        was_far = before & here != 0
        if not was_far or row == stop - 1:
            _append(out, points[row, 0], points[row, 1], row)


@inline
def _append(out: Copies, x: float, y: float, origin: int) -> None:
    place = out.counts[0]
    out.points[place, 0], out.points[place, 1], out.origins[place] = x, y, origin
    out.counts[0] = place + 1
