"""Many exact points at the cost of floats: a rational is kept only where a float would lose."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.numbers import Point, exact_point, nearest_floats
from arrangement.runtime.kernels import kernel

Floats: TypeAlias = NDArray[np.float64]


class Points(NamedTuple):
    rounded: Floats
    """(n, 2): the correctly rounded coordinates."""
    inexact: Mapping[int, Point]
    """The true point of each row that rounding changed."""

    def point(self, row: int) -> Point:
        if row in self.inexact:
            return self.inexact[row]
        x, y = self.rounded[row].tolist()
        return mpq(*x.as_integer_ratio()), mpq(*y.as_integer_ratio())  # Quicker than mpq(x).

    def exact(self, rows: NDArray[Any]) -> NDArray[np.object_]:
        """Return some rows as rationals."""
        chosen = self.take(rows)
        exact = rationals(np.nan_to_num(chosen.rounded))
        for row, point in chosen.inexact.items():
            exact[row] = point
        return exact

    def floats(self) -> NDArray[np.bool_]:
        """Say of each row whether it is exact."""
        is_float = np.ones(len(self.rounded), dtype=np.bool_)
        is_float[list(self.inexact)] = False
        return is_float

    def moved(self, rows: NDArray[Any], places: Floats) -> "Points":
        """Return a copy in which some rows are other floats."""
        rounded, gone = self.rounded.copy(), set(rows.tolist() if self.inexact else ())
        rounded[rows] = places
        return Points(rounded, {row: at for row, at in self.inexact.items() if row not in gone})

    def take(self, rows: NDArray[Any]) -> "Points":
        if not self.inexact:
            return Points(self.rounded.take(rows, 0), {})
        places = np.flatnonzero(np.isin(rows, list(self.inexact)))
        exact = map(self.inexact.__getitem__, rows[places].tolist())
        return Points(self.rounded.take(rows, 0), dict(zip(places.tolist(), exact, strict=True)))


def rationals(floats: Floats) -> NDArray[np.object_]:
    """Return the values of finite floats. This is quicker than `mpq` of each."""
    fractions, exponents = np.frexp(floats)
    powers, places = np.unique(exponents, return_inverse=True)
    units = np.array([mpq(2) ** (power - 53) for power in powers.tolist()], dtype=object)
    digits = (fractions * 2.0**53).astype(np.int64).astype(object)
    return np.asarray(units[places.reshape(digits.shape)] * digits)


def joined_points(groups: Sequence[Points]) -> Points:
    inexact, start = {}, 0
    for group in groups:
        for row, point in group.inexact.items():
            inexact[start + row] = point
        start += len(group.rounded)
    return Points(np.concatenate([group.rounded for group in groups]), inexact)


def unrounded(values: Any, noun: str) -> NDArray[Any]:
    """Return an array of the caller's numbers. numpy would round a long integer among floats."""
    if type(values) is np.ndarray:
        return values
    if np.ma.is_masked(values):
        raise GeometryError(f"some {noun} are masked. Fill or drop them first.")
    return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)


def read_points(points: Any, is_ours: bool = False) -> Points:
    """Return an (n, 2) array or list of points. The caller's is copied, since it may change."""
    array = unrounded(points, "points")
    if array.shape in ((0,), (0, 2)):
        return Points(np.empty((0, 2)), {})
    if array.ndim != 2 or array.shape[1] != 2:
        raise GeometryTypeError(f"points must have the shape (n, 2), not {array.shape}")
    if not _fits_floats(array):
        return from_exact([exact_point(point) for point in array])
    floats = array.astype(np.float64, order="C", copy=not is_ours)
    if np.count_nonzero(np.isfinite(floats)) < floats.size:
        place = int(np.argmin(np.isfinite(floats).all(axis=1)))
        raise GeometryError(f"point {place} is not finite: {tuple(floats[place].tolist())}")
    return Points(floats, {})


def from_exact(points: Sequence[Point]) -> Points:
    rounded = list(map(nearest_floats, points))
    inexact = {row: point for row, point in enumerate(points) if rounded[row] != point}
    return Points(np.array(rounded).reshape(-1, 2), inexact)


def distinct_points(
    points: Points, problems: NDArray[Any] | None = None
) -> tuple[Points, NDArray[np.int32]]:
    """Return the different points by x and then y, and the place of each row among them.

    Given a problem for each row, they are sorted by that first, and differ if it does.
    """
    order, numbers = points.rounded[:, 0].argsort(), np.empty(len(points.rounded), dtype=np.int32)
    distinct, stops = np.empty((len(order), 2)), np.array([len(order)])
    if problems is not None:
        stops = np.bincount(problems).cumsum()
        narrow = problems.astype(np.min_scalar_type(len(stops)))  # For numpy's radix sort.
        order = order[narrow[order].argsort(kind="stable")]
    count = _number_points(points.rounded, order, stops, distinct, numbers)
    if not points.inexact:
        return Points(distinct[:count], {}), numbers
    x, new = points.rounded[order, 0], np.diff(numbers[order], prepend=-1) > 0
    starts = np.union1d(np.flatnonzero(np.r_[True, x[1:] != x[:-1]]), stops)
    doubtful = np.unique(
        starts.searchsorted(np.flatnonzero(np.isin(order, list(points.inexact))), "right") - 1
    )
    for column in doubtful[np.diff(starts)[doubtful] > 1].tolist():
        start, stop = starts[column : column + 2]
        pairs = sorted((points.point(row), row) for row in order[start:stop].tolist())
        order[start:stop] = [row for _, row in pairs]
        new[start + 1 : stop] = [pairs[i - 1][0] != pairs[i][0] for i in range(1, len(pairs))]
    numbers[order] = np.cumsum(new) - 1
    exact = points.take(order[new])
    return Points(exact.rounded + 0.0, exact.inexact), numbers


@kernel
def _number_points(
    points: Floats,
    order: NDArray[np.intp],
    stops: NDArray[np.intp],
    distinct: Floats,
    numbers: NDArray[np.int32],
) -> int:
    """Given the `order` by x, sort each column by y, by Shell's method. Return how many differ."""
    for place in range(len(order)):  # Adding 0 makes −0 into 0.
        distinct[place, 0], distinct[place, 1] = (
            points[order[place], 0] + 0.0,
            points[order[place], 1] + 0.0,
        )
    count = start = problem = 0
    while start < len(order):
        while stops[problem] <= start:
            problem += 1
        x, stop, stride = distinct[start, 0], start + 1, 1
        while stop < stops[problem] and distinct[stop, 0] == x:
            stop += 1
        while 9 * stride < stop - start:
            stride = 3 * stride + 1
        while stride:
            for first in range(start + stride, stop):
                place, row, y = first, order[first], distinct[first, 1]
                while place - stride >= start and distinct[place - stride, 1] > y:
                    order[place], distinct[place, 1] = (
                        order[place - stride],
                        distinct[place - stride, 1],
                    )
                    place -= stride
                order[place], distinct[place, 1] = row, y
            stride //= 3
        for place in range(start, stop):
            if place == start or distinct[place, 1] != distinct[count - 1, 1]:
                distinct[count, 0], distinct[count, 1] = x, distinct[place, 1]
                count += 1
            numbers[order[place]] = count - 1
        start = stop
    return count


def _fits_floats(array: NDArray[Any]) -> bool:
    if array.dtype.kind == "O":
        kinds = set(map(type, array.flat))
        if not kinds <= {int, float, np.float64}:
            return False
        return int not in kinds or all(abs(v) <= 2**53 for v in array.flat if type(v) is int)
    if array.dtype.kind in "iu":
        return max(int(array.max()), -int(array.min())) <= 2**53
    return array.dtype.kind == "f" and array.itemsize <= 8
