"""The correctly rounded coordinates of many vertices.

A quotient in double-double arithmetic is accepted when both ends of its error interval round to the
same float. Python's exact division does the others.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.double_double import Pair, difference, product, quotient
from arrangement.geometry.indices import Indices
from arrangement.geometry.numbers import nearest_float
from arrangement.geometry.rows import Rows, cross
from arrangement.lines.row_table import RowTable
from arrangement.runtime.kernels import inline, kernel

Floats: TypeAlias = NDArray[np.float64]

ROUNDING = 2.0**-96  # A minor or a quotient loses under 2^-101 of the size of its terms.
BLOCK = 200


def round_crossings(rows: Rows, table: RowTable, firsts: Indices, seconds: Indices) -> Floats:
    """Return the points at which pairs of rows meet."""
    pairs = np.full((len(rows), 3, 2), np.nan)
    high = table.floats[table.whole]
    pairs[table.whole, :, 0] = high
    pairs[table.whole, :, 1] = rows[table.whole] - np.frompyfunc(int, 1, 1)(high)
    points = np.empty((len(firsts), 2))
    _divide_minors(pairs, firsts, seconds, np.empty((4, 3, BLOCK)), points)
    for vertex in np.flatnonzero(np.isnan(points[:, 0]) | np.isnan(points[:, 1])):
        x, y, w = cross(rows[firsts[vertex]], rows[seconds[vertex]])
        points[vertex] = nearest_float(x, w), nearest_float(y, w)
    return points


@inline
def minor(pairs: Floats, first: int, second: int, i: int, j: int) -> tuple[Pair, float]:
    """Return the determinant of two rows' columns i and j, and a bound on its error."""
    left = product(
        (pairs[first, i, 0], pairs[first, i, 1]), (pairs[second, j, 0], pairs[second, j, 1])
    )
    right = product(
        (pairs[first, j, 0], pairs[first, j, 1]), (pairs[second, i, 0], pairs[second, i, 1])
    )
    return difference(left, right), ROUNDING * (abs(left[0]) + abs(right[0]))


@inline
def rounded_quotient(minors: Floats, axis: int, place: int) -> float:
    top, top_error = (minors[axis, 0, place], minors[axis, 1, place]), minors[axis, 2, place]
    bottom, bottom_error = (minors[2, 0, place], minors[2, 1, place]), minors[2, 2, place]
    high, low = quotient(top, bottom)
    error = abs(high) * (top_error / abs(top[0]) + bottom_error / abs(bottom[0]))
    rounded = high + (low + error)
    rounded = rounded if rounded == high + (low - error) else np.nan
    return 0.0 if (top[0] == 0) & (top_error < 1) else rounded  # Minors are integers.


@kernel
def _divide_minors(
    pairs: Floats, firsts: Indices, seconds: Indices, minors: Floats, points: Floats
) -> None:
    """`minors` is room for a block of vertices, so that several are divided at once."""
    for start in range(0, len(points), BLOCK):
        size = min(BLOCK, len(points) - start)
        for place in range(size):
            first, second = firsts[start + place], seconds[start + place]
            for axis in range(3):
                (high, low), error = minor(pairs, first, second, (axis + 1) % 3, (axis + 2) % 3)
                minors[axis, 0, place], minors[axis, 1, place] = high, low
                minors[axis, 2, place] = error
        for axis in range(2):
            for place in range(size):
                minors[3, axis, place] = rounded_quotient(minors, axis, place)
        for place in range(size):
            for axis in range(2):
                points[start + place, axis] = minors[3, axis, place]
