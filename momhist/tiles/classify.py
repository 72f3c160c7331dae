"""The class and skewness of every cell of a tile, in floats, saying where those cannot tell.

Lengths are shares of the sample's span, and places are measured from its mean. Each quantity that
is compared below has met fewer than 16 roundings.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement import Sides
from arrangement.runtime.kernels import inline, kernel
from momhist.tiles.rows import Rows
from momhist.tiles.skewness import centred, rough_gamma, scaled_variance
from momhist.tiles.subdivision import Floats, Integers

A, B, C, D, E, IN_DOUBT = range(6)
ROUNDING = 2.0**-47


class BoundaryLines(NamedTuple):
    """The lines t + edge·h = value that cells may have as sides, after a blank for infinity."""

    edge: NDArray[np.int64]
    value: NDArray[np.float64]
    facing: NDArray[np.int8]
    """+1 if its positive side is where the edge falls short of the value, −1 if past, else 0."""
    number: NDArray[np.int64]


class Target(NamedTuple):
    n: int
    variance: float
    density: bool
    cap: float


@inline
def verdict(clearance: float, scale: float) -> int:
    """Return +1 or −1 if `clearance` surely has that sign, and 0 if it is within rounding."""
    return int(clearance > ROUNDING * scale) - int(clearance < -ROUNDING * scale)


@inline
def measure(target: Target, sums: Integers, cell: int, rows: Rows) -> float:
    """Fill in a cell's moments, and return the width that would match the variance."""
    n = float(target.n)
    first, second, third = centred(target.n, sums[cell, 0], sums[cell, 1], sums[cell, 2])
    rows.sums[cell, 0], rows.sums[cell, 1], rows.sums[cell, 2] = first, second, third
    rows.skewness[cell] = rough_gamma(target.n, first, second, third, target.density)
    rows.bins[cell] = sums[cell, 3]
    spread = np.float64(scaled_variance(n, float(first), float(second))) / (n * (n - 1))
    return math.sqrt(target.variance / (spread + (1 / 12 if target.density else 0.0)))


@inline
def side_at(sides: Sides, boundary: BoundaryLines, place: Any) -> tuple[Any, Any]:
    """Return a side's row of `boundary`, and which way it faces."""
    line = sides.lines[place] + 1
    return line, boundary.facing[line] * sides.signs[place]


@inline
def bottom_of(sides: Sides, boundary: BoundaryLines, cell: int) -> tuple[Any, Any]:
    """Return the numbers of the right and left sides that meet at a cell's lowest vertex."""
    start, stop = sides.offsets[cell], sides.offsets[cell + 1]
    before, was_facing = side_at(sides, boundary, stop - 1)
    left = right = before
    for place in range(start, stop):
        line, facing = side_at(sides, boundary, place)
        lowest = facing - was_facing == 2  # Anticlockwise: down the left, then up the right.
        left, right = (before, line) if lowest else (left, right)
        before, was_facing = line, facing
    return boundary.number[right], boundary.number[left]


@inline
def class_of(
    sides: Sides, boundary: BoundaryLines, target: Target, sums: Integers, cell: int, width: float
) -> tuple[int, Any, Any]:
    """Return a cell's class, and its `bottom_of`: a second loop around it would cost as much."""
    twice_n, bins = 2 * target.n, sums[cell, 3]
    centre = 2 * sums[cell, 0] - target.n  # The shape's mean, in widths, times 2n.
    narrowest, widest = 1 / bins, target.cap  # The widths along the mean's line, in the cell.
    leftmost, rightmost = -math.inf, math.inf  # The origins along the variance's line.
    on_side = False  # Whether the mean's line may run along a side.
    before, was_facing = side_at(sides, boundary, sides.offsets[cell + 1] - 1)
    left = right = before
    for place in range(sides.offsets[cell], sides.offsets[cell + 1]):
        line, way = side_at(sides, boundary, place)
        left, right = (before, line) if way - was_facing == 2 else (left, right)
        before, was_facing = line, way
        facing = float(way)  # So that the choices below compile to masks and not to branches.
        edge, value = boundary.edge[line], boundary.value[line]
        lever = twice_n * edge - centre
        meeting, leaning = twice_n * value / lever, facing * lever
        widest = min(widest, meeting if leaning > 0 else math.inf)
        narrowest = max(narrowest, meeting if leaning < 0 else 0.0)
        if lever == 0 and facing != 0:  # The mean's line is parallel to this side.
            on_side |= value == 0
            widest = widest if facing * value > 0 else 0.0
        origin = value - edge * width
        rightmost = min(rightmost, origin if facing > 0 else math.inf)
        leftmost = max(leftmost, origin if facing < 0 else -math.inf)

    mean = verdict(widest - narrowest, narrowest)
    variance = verdict(min(rightmost - leftmost, target.cap - width), 1 + width * (bins + 1))
    joint = verdict(min(width - narrowest, widest - width), width)
    found = E if joint > 0 else B * (mean > 0) + C * (variance > 0)
    found = IN_DOUBT if on_side | (mean * variance * joint == 0) else found
    return found, boundary.number[right], boundary.number[left]


@kernel
def classify(
    sides: Sides,
    boundary: BoundaryLines,
    target: Target,
    sums: Integers,
    rows: Rows,
    widths: Floats,
) -> None:
    """Fill `rows` and `widths`. Each row of `sums` has Σvk, Σvk², Σvk³ and the number of bins."""
    # On its own, this loop can work on the slow roots and quotients of several cells at once.
    for cell in range(len(sums)):
        widths[cell] = measure(target, sums, cell, rows)
    for cell in range(len(sums)):
        found = class_of(sides, boundary, target, sums, cell, widths[cell])
        rows.classes[cell], rows.bottoms[cell, 0], rows.bottoms[cell, 1] = found


@kernel
def find_bottoms(sides: Sides, boundary: BoundaryLines, bottoms: Integers) -> None:
    for cell in range(len(bottoms)):
        bottoms[cell, 0], bottoms[cell, 1] = bottom_of(sides, boundary, cell)
