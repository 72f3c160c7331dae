"""Lines and half-planes as rows of integers (a, b, c), and the ways to write them down.

A row is the line a·x + b·y + c = 0. Its positive side is on the left of its direction (b, −a).
Points are rows too, (x, y, w) for (x/w, y/w); one with w = 0 lies at infinity.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from arrangement.aliases import Number, PointLike
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.field_numbers import rational_value
from arrangement.geometry.numbers import Point, Rational, exact, exact_point

Row: TypeAlias = tuple[int, int, int]
Rows: TypeAlias = NDArray[np.object_]

LINE_AT_INFINITY: Row = (0, 0, 1)


def line_through(start: PointLike, end: PointLike) -> Row:
    """Return the line through two points.

    Args:
        start: A point on the line.
        end: Another. Going from `start` to `end`, the positive side is on the left.

    Returns:
        Integers (a, b, c) such that a·x + b·y + c = 0.

    Raises:
        GeometryError: If the points are the same.

    Examples:
        >>> line_through((0, 0), (2, 1))
        (-1, 2, 0)
    """
    (x, y), (end_x, end_y) = exact_point(start), exact_point(end)
    if (x, y) == (end_x, end_y):
        raise GeometryError(f"a line needs two different points, but both are ({x}, {y})")
    return line_along((x, y), (end_x - x, end_y - y))


def line_along(point: PointLike, direction: PointLike) -> Row:
    """Return the line through a point in a direction.

    Args:
        point: A point on the line.
        direction: A vector along it. The positive side is on its left.

    Returns:
        Integers (a, b, c) such that a·x + b·y + c = 0.

    Raises:
        GeometryError: If the direction is (0, 0).

    Examples:
        >>> line_along((0, 3), (1, 0))
        (0, 1, -3)
    """
    (x, y), (dx, dy) = exact_point(point), exact_point(direction)
    if dx == dy == 0:
        raise GeometryError("the direction (0, 0) defines no line")
    return integer_row(-dy, dx, dy * x - dx * y)


def line_with_slope(slope: Number, intercept: Number) -> Row:
    """Return the line y = slope·x + intercept.

    Args:
        slope: How much y grows for each unit of x.
        intercept: Its y at x = 0.

    Returns:
        Integers (a, b, c) such that a·x + b·y + c is 0 on the line, and positive above it.

    Examples:
        >>> line_with_slope("1/2", 3)
        (-1, 2, -6)
    """
    return integer_row(-exact(slope), mpq(1), -exact(intercept))


def integer_row(a: Rational, b: Rational, c: Rational) -> Row:
    """Clear the denominators. The factor is positive, so no sign changes."""
    factor = math.lcm(int(a.denominator), int(b.denominator), int(c.denominator))
    return int(a * factor), int(b * factor), int(c * factor)


def integer_rows(rows: NDArray[Any]) -> Rows:
    """Return the `integer_row` of each row of an array, in bulk where that can be done."""
    if rows.dtype == np.float64:
        fractions, exponents = np.frexp(rows)
        digits = (fractions * 2.0**53).astype(np.int64)
        zeros = np.frexp(digits & -digits)[1] - 1 + (digits == 0)  # How many, at the end in binary.
        shifts = np.where(digits == 0, 0, exponents + zeros - 53)
        shifts -= shifts.min(axis=1, initial=0, keepdims=True)
        return np.asarray((digits >> zeros).astype(object) << shifts.astype(object))
    if rows.dtype.kind in "iu" or set(map(type, rows.flat)) <= {int}:
        return rows.astype(object)
    return np.array([integer_row(*map(exact, row)) for row in rows], dtype=object).reshape(-1, 3)


def point_row(point: Point) -> Row:
    return integer_row(*point, mpq(1))


def cross(first: Sequence[int], second: Sequence[int]) -> Row:
    """Return the point where two lines meet."""
    (a, b, c), (d, e, f) = first, second
    return b * f - c * e, c * d - a * f, a * e - b * d


def dot(line: Sequence[int], point: Sequence[int]) -> int:
    return line[0] * point[0] + line[1] * point[1] + line[2] * point[2]


def parallel(first: Sequence[int], second: Sequence[int]) -> bool:
    return first[0] * second[1] == first[1] * second[0]


def foot(line: Sequence[int]) -> Point:
    """Return the point of a line that is nearest to the origin."""
    a, b, c = line
    norm = a * a + b * b
    return mpq(-a * c, norm), mpq(-b * c, norm)


def read_row(line: Any, place: str) -> Row:
    """Return one of the caller's lines as integers. `place` names it in an error."""
    if type(line).__name__ == "Line2":
        line = [rational_value(value) for value in (line.a(), line.b(), line.c())]
    try:
        a, b, c = () if isinstance(line, str | bytes | set | dict) else line  # type: ignore[misc]
    except (TypeError, ValueError):
        hint = ". For corners, use box() or convex_polygon()" * place.startswith("half-plane")
        raise GeometryTypeError(
            f"{place} must be three numbers (a, b, c), not {line!r:.60}{hint}"
        ) from None
    if not type(a) is type(b) is type(c) is int:
        try:
            a, b, c = integer_row(exact(a), exact(b), exact(c))
        except (GeometryError, GeometryTypeError) as error:
            raise type(error)(f"{place}: {error}") from None
    if a == b == 0:
        raise GeometryError(f"{place} has a = b = 0, which is no line. Remove it.")
    return a, b, c


def read_rows(lines: Any, noun: str = "line") -> Rows:
    """Return the caller's lines as an (n, 3) array of Python integers."""
    if hasattr(type(lines), "columns"):  # A data frame: its columns may be of different types.
        lines = list(zip(*(lines[name].to_list() for name in lines.columns), strict=True))
    if isinstance(lines, np.ndarray) and lines.shape[1:] == (3,) and not np.ma.is_masked(lines):
        lines = np.asarray(lines)
        rows: Rows = lines.astype(object)
        if set(map(type, rows.flat)) == {int} and rows[:, :2].astype(bool).any(axis=1).all():
            return rows
    if not isinstance(lines, Iterable):
        raise GeometryTypeError(f"expected rows (a, b, c), not a {type(lines).__name__}")
    listed = [read_row(line, f"{noun} {index}") for index, line in enumerate(lines)]
    return np.array(listed, dtype=object).reshape(-1, 3)
