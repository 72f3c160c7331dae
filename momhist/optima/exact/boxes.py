"""Boxes of bins, and the range of values that each edge can have on its left within one.

A box is a row (u₀, u₁, h₀, h₁): the width is in [h₀, h₁], and the last edge that is not past the
sample's mean is in [u₀, u₁]. Measuring from the mean keeps the edges that matter most the tightest.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.kernels import inline, kernel
from momhist.problem import Problem
from momhist.samples.decimals import nearest_float
from momhist.shapes.lattice import Lattice
from momhist.tiles.subdivision import Integers

Floats = NDArray[np.float64]

BUCKETS_PER_VALUE = 4
MAX_LATTICE_CELLS = 2**48  # Floats add and multiply such integers exactly.


class Axis(NamedTuple):
    """The sample, in shares of its span, or in steps of a lattice if edges must be whole."""

    places: Floats
    """The distinct values, and two infinities."""
    totals: Floats
    """How many of the n values are among the first i distinct ones."""
    buckets: NDArray[np.int32]
    """How many places fall in the buckets before each, to make a search O(1)."""
    length: float
    mean: float
    spread: float
    margin: float
    """More than the rounding error of an edge and a place together."""
    whole: bool
    unit: float
    """The share of the span that a length of 1 is."""
    max_bins: int


class Cuts(NamedTuple):
    """Room for the fewest and the most distinct values on the left of each edge of a box."""

    fewest: Integers
    most: Integers


def axis_of(problem: Problem, lattice: Lattice | None) -> Axis:
    sample = problem.sample
    # Any place would do for edge u, so the mean need not be exact.
    mean = float(sample.positions @ sample.weights) / sample.n
    spread = float(np.abs(sample.positions - mean) @ sample.weights) / sample.n
    places, length, margin, unit, whole = sample.positions, 1.0, 2.0**-47, 1.0, False
    if lattice is not None and lattice.cells[-1] < MAX_LATTICE_CELLS:
        places, length = lattice.cells.astype(np.float64) + 0.5, float(lattice.cells[-1] + 1)
        unit = min(nearest_float(lattice.step / sample.span), 1e150)
        mean = float((sample.moments.mean - lattice.start) // lattice.step)
        spread, margin, whole = spread / unit, 0.0, True
    count = BUCKETS_PER_VALUE * len(places)
    filled = np.bincount((places * (count / length)).astype(np.int64), minlength=count + 1)
    return Axis(
        places=np.append(places, [np.inf, np.inf]),
        totals=sample.cumulative.astype(np.float64),
        buckets=np.append(0, np.cumsum(filled)).astype(np.int32),
        length=length,
        mean=mean,
        spread=spread,
        margin=margin,
        whole=whole,
        unit=unit,
        max_bins=problem.max_bins,
    )


def whole_domain(axis: Axis) -> Floats:
    """Return one box that meets every level set, at its narrowest bins if not everywhere."""
    narrowest, widest = axis.length / axis.max_bins, axis.length
    narrowest, widest = (math.ceil(narrowest), widest) if axis.whole else (narrowest * 0.99, 1.01)
    return np.array([[axis.mean - widest + axis.whole, axis.mean, narrowest, widest]])


def room_for_cuts(axis: Axis) -> Cuts:
    return Cuts(*(np.empty(4 * axis.max_bins + 8, dtype=np.int64) for _ in Cuts._fields))


@inline
def places_below(axis: Axis, scale: float, edge: float) -> Any:
    # Rounding keeps order, so a place in an earlier bucket is below, and in a later one is not.
    bucket = int(min(max(edge, 0.0), axis.length) * scale)
    low = int(axis.buckets[bucket])
    low += axis.places[low] < edge
    if axis.places[low + 1] < edge:  # A crowded bucket.
        high = int(axis.buckets[bucket + 1])
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if axis.places[middle] < edge else (low, middle)
        return low
    return low + (axis.places[low] < edge)


@inline
def find_cuts(axis: Axis, boxes: Floats, box: int, cuts: Cuts) -> tuple[int, int, int, int]:
    """Fill `cuts`, from an edge surely below all values to one surely above them.

    Return the number of edges, which of them is u, the fewest bins, and the lines in the box.
    """
    u_low, u_high = boxes[box, 0] - axis.margin, boxes[box, 1] + axis.margin
    narrow, wide = boxes[box, 2], boxes[box, 3]
    values, scale = len(axis.totals) - 1, (len(axis.buckets) - 2) / axis.length
    centre = max(int(u_high / narrow) + 1, 1)
    edges = centre + max(int((axis.length - u_low) / narrow) + 1, 1) + 1
    bins, lines = 1, 0
    for edge in range(edges):
        step = float(edge - centre)
        fewest = places_below(axis, scale, u_low + min(step * narrow, step * wide))
        most = places_below(axis, scale, u_high + max(step * narrow, step * wide))
        cuts.fewest[edge], cuts.most[edge] = fewest, most
        bins += (fewest > 0) & (most < values)
        lines += most - fewest
    return edges, centre, bins, lines


@kernel
def cuts_of_box(axis: Axis, boxes: Floats, box: int, cuts: Cuts) -> int:
    return find_cuts(axis, boxes, box, cuts)[0]


@kernel
def halve(axis: Axis, boxes: Floats, halves: Floats) -> int:
    """Split each box across the side that moves its edges most. Return the number of halves."""
    count = 0
    for box in range(len(boxes)):
        leverage = 0.5 + 2 * axis.spread / boxes[box, 2]
        by_width = (boxes[box, 3] - boxes[box, 2]) * leverage > boxes[box, 1] - boxes[box, 0]
        side = 2 if by_width else 0
        middle = (boxes[box, side] + boxes[box, side + 1]) / 2
        middle = np.floor(middle) if axis.whole else middle
        for upper in range(2):
            for column in range(4):
                halves[count, column] = boxes[box, column]
            halves[count, side + 1 - upper] = middle + (upper and axis.whole)
            # The edge u is less than a width from the mean.
            lowest = axis.mean - halves[count, 3] + axis.whole - axis.margin
            halves[count, 0] = max(halves[count, 0], lowest)
            count += halves[count, 0] <= halves[count, 1]
    return count
