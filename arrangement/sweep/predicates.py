"""The sweep's two questions: which side of a segment is a point on, and which event is first?

Floats answer when they are past a proven error bound. They work on differences of coordinates, so
a short segment far from the origin is as easy as one near it. If all coordinates are multiples of
a *quantum*, a result that is not zero has a least size, and an error bound below that proves a
zero. gmpy2 decides the rest.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from arrangement.geometry.double_double import Pair, difference, product, quotient
from arrangement.geometry.numbers import Rational, sign_of
from arrangement.geometry.points import Floats, Points
from arrangement.runtime.exact_fallback import ask
from arrangement.runtime.kernels import by_reference, inline, kernel

ROUNDING = 2.0**-50  # A 2×2 determinant of differences loses at most half of this.
PAIR_ROUNDING = 2.0**-99  # The same in double-double arithmetic, with room for a quotient.
TINY = 2.0**-200  # Smaller numbers count as error, so that no product of three underflows.

X, Y = 0, 1
HIGH, LOW, ERROR = 0, 1, 2


@by_reference
class PointTable(NamedTuple):
    """What compiled code sees of some points, scaled by a power of two to lie within ±1."""

    values: Floats
    """(n, 2, 3): for x and y, the high and low part and a bound on their error."""
    quantum: float
    """A power of two that divides every coordinate, or 0."""
    fallback: int
    """The address of the Python function behind `side`. Its owner keeps it alive."""


def scale_of(points: Points) -> int:
    """Return the exponent of the least power of two that is past every finite coordinate."""
    sizes = np.abs(points.rounded)
    if math.isinf(largest := sizes.item(sizes.argmax()) if len(sizes) else 0):  # Quicker than max.
        largest = sizes.max(initial=0, where=np.isfinite(sizes))
    return math.frexp(largest)[1]


def factors(exponent: int) -> tuple[float, float]:
    """Return two floats whose product is a power of two, which itself may be past their range."""
    return 2.0 ** (exponent // 2), 2.0 ** (exponent - exponent // 2)


def times_power_of_two(values: Floats, exponent: int) -> Floats:
    with np.errstate(over="ignore", under="ignore"):
        # A product is quicker, where the power is itself a float.
        return values * 2.0**exponent if abs(exponent) < 1000 else np.ldexp(values, exponent)


def point_table(points: Points, scale: int, fallback: Callable[[int, int, int], int]) -> PointTable:
    values = np.empty((len(points.rounded), 2, 3))
    quantum = _scale_points(points.rounded, *factors(-scale), values)
    unit = mpq(2) ** -scale if points.inexact else 0
    for row, point in points.inexact.items():
        values[row] = _parts(point[X] * unit), _parts(point[Y] * unit)
    return PointTable(values, 0.0 if points.inexact else float(quantum), id(fallback))


def _parts(value: Rational) -> tuple[float, float, float]:
    if abs(value) > 1:
        return 0, 0, np.nan
    if 0 < abs(value) < TINY:
        return 0, 0, 2 * TINY
    low = value - mpq(high := float(value))
    return high, float(low) if abs(low) > TINY else 0, abs(high) * 2.0**-104 + TINY if low else 0


@kernel
def _scale_points(points: Floats, factor: float, other_factor: float, values: Floats) -> float:
    """Fill `values`, and return the quantum."""
    bits = 2**40
    for row in range(len(points)):
        for axis in range(2):
            high, error = points[row, axis] * factor * other_factor, 0.0
            if abs(high) > 1:
                high, error = 0.0, np.nan  # NaN fails every comparison.
            elif abs(high) < TINY and points[row, axis] != 0:
                high, error = 0.0, 2 * TINY
            values[row, axis, HIGH], values[row, axis, LOW], values[row, axis, ERROR] = (
                high,
                0,
                error,
            )
            whole = int(high * 2.0**40)
            bits = bits | whole if bits and error == 0 and whole == high * 2.0**40 else 0
    return (bits & -bits) / 2**40


@inline
def plain(table: PointTable, point: int) -> tuple[float, float]:
    """Return a point's coordinates if they are floats, and otherwise NaN."""
    values = table.values
    is_float = values[point, X, ERROR] + values[point, Y, ERROR] == 0
    return values[point, X, HIGH] if is_float else np.nan, values[point, Y, HIGH]


@inline
def plain_side(lines: Floats, row: int, x: float, y: float) -> int:
    """Return the `side` of a row (x, y, x, y) that a point is surely on, or 0. All are `plain`."""
    left = (lines[row, 2] - lines[row, 0]) * (y - lines[row, 1])
    right = (lines[row, 3] - lines[row, 1]) * (x - lines[row, 0])
    error = ROUNDING * (abs(left) + abs(right))
    return int(left - right > error) - int(right - left > error)


@inline
def side(ends: PointTable, a: int, b: int, points: PointTable, c: int) -> int:
    """Return +1 if the point c is on the left going from a to b, −1 if on the right, else 0."""
    own, other = ends.values, points.values
    dx, dy = own[b, X, HIGH] - own[a, X, HIGH], own[b, Y, HIGH] - own[a, Y, HIGH]
    px, py = other[c, X, HIGH] - own[a, X, HIGH], other[c, Y, HIGH] - own[a, Y, HIGH]
    estimate, error = dx * py - dy * px, ROUNDING * (abs(dx * py) + abs(dy * px))
    blur = own[a, X, ERROR] + own[a, Y, ERROR] + own[b, X, ERROR] + own[b, Y, ERROR]
    blur += other[c, X, ERROR] + other[c, Y, ERROR]
    if blur != 0:
        blur *= 2.0**53  # This covers the low parts too, which were left out.
        error += 2 * blur * (abs(dx) + abs(dy) + abs(px) + abs(py) + 2 * blur)
    if abs(estimate) > error or error == 0:
        return sign_of(estimate)
    if 4 * error < min(ends.quantum, points.quantum) ** 2:
        return 0
    return ask(points.fallback, a, b, c)


@inline
def _span(values: Floats, start: int, end: int, axis: int) -> Pair:
    return difference(
        (values[end, axis, HIGH], values[end, axis, LOW]),
        (values[start, axis, HIGH], values[start, axis, LOW]),
    )


@inline
def _cross(values: Floats, a: int, b: int, dx: Pair, dy: Pair, blur: float) -> tuple[Pair, float]:
    """Return (b − a) × (dx, dy), and a bound on its error if each difference is off by `blur`."""
    x, y = _span(values, a, b, X), _span(values, a, b, Y)
    left, right = product(x, dy), product(y, dx)
    lengths = abs(x[0]) + abs(y[0]) + abs(dx[0]) + abs(dy[0])
    error = PAIR_ROUNDING * (abs(left[0]) + abs(right[0])) + 2 * blur * (lengths + 2 * blur)
    return difference(left, right), error


@inline
def place_crossing(
    table: PointTable, a: int, b: int, c: int, d: int, out: Floats, row: int
) -> float:
    """Write where ab crosses cd into out[row]. Return at least its denominator, in quanta."""
    values, blur = table.values, 0.0
    for axis in range(2):
        blur += values[a, axis, ERROR] + values[b, axis, ERROR]
        blur += values[c, axis, ERROR] + values[d, axis, ERROR]
        if blur != 0:  # With a low part, a difference is rounded at the size of its terms.
            blur += PAIR_ROUNDING * (abs(values[a, axis, HIGH]) + abs(values[b, axis, HIGH]))
            blur += PAIR_ROUNDING * (abs(values[c, axis, HIGH]) + abs(values[d, axis, HIGH]))
    dx, dy = _span(values, c, d, X), _span(values, c, d, Y)
    top, top_error = _cross(values, a, c, dx, dy, blur)
    bottom, bottom_error = _cross(values, a, b, dx, dy, blur)
    share, share_error = (0.5, 0.0), 0.5  # The crossing is on ab, whatever floats can tell.
    if abs(bottom[0]) > 4 * (top_error + bottom_error):
        share = quotient(top, bottom)
        share_error = 2 * (top_error + bottom_error) / abs(bottom[0]) + PAIR_ROUNDING
    for axis in range(2):
        start, span = (values[a, axis, HIGH], values[a, axis, LOW]), _span(values, a, b, axis)
        high, low = difference(start, product(share, (-span[0], -span[1])))
        error = 1.01 * share_error * abs(span[0]) + 2 * blur
        if span[0] != 0:
            error += PAIR_ROUNDING * (abs(start[0]) + abs(span[0])) + TINY**4
        if blur == 0 and values[c, axis, HIGH] == values[d, axis, HIGH]:
            high, low, error = values[c, axis, HIGH], 0.0, 0.0
        out[row, axis, HIGH], out[row, axis, LOW], out[row, axis, ERROR] = high, low, error
    return (abs(bottom[0]) + bottom_error) / table.quantum**2 if table.quantum else np.inf


UNSURE = 2


@inline
def compare(places: Floats, a: int, b: int, least_gap: float) -> int:
    """Order two places by x and then y, or return UNSURE. Unequal ones differ by `least_gap`."""
    for axis in range(2):
        gap = places[a, axis, HIGH] - places[b, axis, HIGH]
        gap += places[a, axis, LOW] - places[b, axis, LOW]
        error = 2 * (places[a, axis, ERROR] + places[b, axis, ERROR])
        if abs(gap) > error:
            return sign_of(gap)
        if not (error == 0 or 4 * error < least_gap):
            return UNSURE
    return 0


@inline
def rounded(places: Floats, row: int, axis: int) -> float:
    """Return a coordinate correctly rounded, or NaN if its error leaves that open."""
    high, low, error = places[row, axis, HIGH], places[row, axis, LOW], places[row, axis, ERROR]
    value = high + (low + 2 * error)
    return value if value == high + (low - 2 * error) else np.nan
