"""The class and skewness of every cell of a tile, in floats, saying where those cannot tell.

Lengths are shares of the sample's span, and places are measured from its mean. Each quantity that
is compared below has met fewer than 16 roundings.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement import Sides
from arrangement.runtime.kernels import by_reference, inline, kernel
from arrangement.tour import NONE, Tour, entry_at, face_beyond, passed, side_of
from momhist.tiles.rows import Rows
from momhist.tiles.skewness import centred, rough_gamma, scaled_variance
from momhist.tiles.subdivision import Integers

A, B, C, D, E, IN_DOUBT = range(6)
ROUNDING = 2.0**-47


@by_reference
class BoundaryLines(NamedTuple):
    """The lines t + edge·h = value that cells may have as sides, for each `side_of` of a tour."""

    edge: NDArray[np.int64]
    value: NDArray[np.float64]
    facing: NDArray[np.int8]
    """+1 if the cell is where the edge falls short of the value, −1 if past, else 0."""
    number: NDArray[np.int64]
    jumps: NDArray[np.int64]
    """What crossing it into the cell adds to the sums."""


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
    """Fill in a cell's centred sums, and return the width that would match the variance."""
    n = float(target.n)
    first, second, third = centred(target.n, sums[cell, 0], sums[cell, 1], sums[cell, 2])
    rows.sums[cell, 0], rows.sums[cell, 1], rows.sums[cell, 2] = first, second, third
    rows.bins[cell] = sums[cell, 3]
    pairs, spread = n * (n - 1), np.float64(scaled_variance(n, float(first), float(second)))
    return math.sqrt(target.variance * pairs / (spread + (pairs / 12 if target.density else 0.0)))


@inline
def is_lowest(facing_before: int, facing_after: int) -> bool:
    """Say whether a vertex is a cell's lowest: the way round goes down the left, up the right."""
    return facing_after - facing_before == 2


@inline
def class_of(
    tour: Tour,
    boundary: BoundaryLines,
    target: Target,
    sums: Integers,
    cell: int,
    entry: int,
    width: float,
) -> tuple[int, int, int]:
    """Go around a cell. Return its class, and the right and left sides at its lowest vertex."""
    twice_n, bins = 2 * target.n, sums[cell, 3]
    centre = 2 * sums[cell, 0] - target.n  # The shape's mean, in widths, times 2n.
    narrowest, widest = 1 / bins, target.cap  # The widths along the mean's line, in the cell.
    leftmost, rightmost = -math.inf, math.inf  # The origins along the variance's line.
    on_side = False  # Whether the mean's line may run along a side.
    half, end = entry, int(tour.walk.offsets[cell])
    left = right = side = side_of(tour, entry)
    while True:
        facing = float(boundary.facing[side])  # So that the choices below are masks, not branches.
        edge, value = boundary.edge[side], boundary.value[side]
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
        half, end = passed(tour.mesh, tour.walk, half, cell, end), end + 1
        before, side = side, side_of(tour, half)
        lowest = is_lowest(boundary.facing[before], boundary.facing[side])
        left, right = (before, side) if lowest else (left, right)
        if half == entry:
            break

    mean = verdict(widest - narrowest, narrowest)
    variance = verdict(min(rightmost - leftmost, target.cap - width), 1 + width * (bins + 1))
    joint = verdict(min(width - narrowest, widest - width), width)
    found = E if joint > 0 else B * (mean > 0) + C * (variance > 0)
    return IN_DOUBT if on_side | (mean * variance * joint == 0) else found, right, left


@kernel
def classify(
    tour: Tour, boundary: BoundaryLines, target: Target, sums: Integers, rows: Rows
) -> None:
    """Fill `rows`, and `sums` from its first row: Σvk, Σvk², Σvk³ and the number of bins."""
    cell = 0
    for place in range(-1, len(tour.walk.cycles)):
        entry = entry_at(tour.mesh, tour.walk, place)
        if entry != NONE:
            if cell:
                parent, side = face_beyond(tour, entry), side_of(tour, entry)
                for column in range(4):
                    sums[cell, column] = sums[parent, column] + boundary.jumps[side, column]
            width = measure(target, sums, cell, rows)
            rows.classes[cell], right, left = class_of(
                tour, boundary, target, sums, cell, entry, width
            )
            rows.bottoms[cell, 0], rows.bottoms[cell, 1] = (
                boundary.number[right],
                boundary.number[left],
            )
            cell += 1
    # On its own, this loop can work on the slow roots and quotients of several cells at once.
    for cell in range(len(sums)):
        first, second, third = rows.sums[cell, 0], rows.sums[cell, 1], rows.sums[cell, 2]
        rows.skewness[cell] = rough_gamma(target.n, first, second, third, target.density)


@kernel
def find_bottoms(
    sides: Sides, facings: NDArray[np.int8], numbers: Integers, bottoms: Integers
) -> None:
    """Find only the lowest vertices. The lines are those of `sides`, after a blank for infinity."""
    for cell in range(len(bottoms)):
        before = left = right = sides.offsets[cell + 1] - 1
        for place in range(sides.offsets[cell], sides.offsets[cell + 1]):
            facing = facings[sides.lines[place] + 1] * sides.signs[place]
            lowest = is_lowest(facings[sides.lines[before] + 1] * sides.signs[before], facing)
            left, right = (before, place) if lowest else (left, right)
            before = place
        bottoms[cell, 0], bottoms[cell, 1] = (
            numbers[sides.lines[right] + 1],
            numbers[sides.lines[left] + 1],
        )
