"""Exact numbers and points from whatever the caller has."""

import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import mpfr, mpq

from arrangement.aliases import Number
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.runtime.kernels import inline

MAX_DIGITS = 4000
"""The most digits a decimal may have when written out in full, without an exponent."""

Rational: TypeAlias = mpq
Point: TypeAlias = tuple[Rational, Rational]


def exact(value: Number) -> Rational:
    """Return a number as a gmpy2 rational.

    Args:
        value: Any real number, or text such as "0.1" or "2/3". A float stands for its binary value.

    Returns:
        The same number, with no rounding.

    Raises:
        GeometryError: If it is not finite, or is a decimal of more than 4,000 digits.
        GeometryTypeError: If it is not a real number.

    Examples:
        >>> exact("0.1"), exact(0.25), exact("2/6")
        (mpq(1,10), mpq(1,4), mpq(1,3))
    """
    if isinstance(value, mpq):
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        return mpq(int(value.numerator), int(value.denominator))
    if isinstance(value, float | np.floating | mpfr):
        try:
            return mpq(*value.as_integer_ratio())
        except (ValueError, OverflowError):
            raise GeometryError(f"{value} is not a finite number") from None
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, str):
        return _from_text(value)
    if isinstance(value, np.bool_):
        return mpq(int(value))
    raise GeometryTypeError(f"a {type(value).__name__} is not a real number")


def exact_point(point: Any) -> Point:
    """Return a pair of numbers, or a point of shapely or GeoJSON, as exact (x, y)."""
    pair: Any = point if isinstance(point, tuple | list) else _position(point)
    try:
        x, y = () if isinstance(pair, str | Mapping) else pair  # type: ignore[misc]
    except (TypeError, ValueError):
        raise GeometryTypeError(f"a point is a pair (x, y), not {point!r:.60}") from None
    return exact(x), exact(y)


def _position(point: Any) -> Any:
    """Return a GeoJSON point's x and y, and anything else as it is."""
    geo = getattr(point, "__geo_interface__", point)
    if isinstance(geo, Mapping) and geo.get("type") == "Feature":
        return _position(geo.get("geometry"))
    if isinstance(geo, Mapping) and geo.get("type") == "Point":
        position = geo.get("coordinates")
        return list(position)[:2] if isinstance(position, Iterable) else None
    return point


def nearest_float(numerator: int, denominator: int) -> float:
    """Return the correctly rounded quotient, or an infinity past the range of floats."""
    try:
        return int(numerator) / int(denominator)
    except OverflowError:
        return math.inf if (numerator > 0) == (denominator > 0) else -math.inf


def _from_text(text: str) -> Rational:
    numerator, slash, denominator = text.partition("/")
    try:
        value = _from_decimal(Decimal(numerator))
        return value / _from_decimal(Decimal(denominator)) if slash else value
    except (InvalidOperation, ZeroDivisionError):
        raise GeometryError(f"{text!r:.60} is not a number") from None


def _from_decimal(value: Decimal) -> Rational:
    _, digits, exponent = value.as_tuple()
    if not isinstance(exponent, int):
        raise GeometryError(f"{value} is not a finite number")
    if not value:
        return mpq(0)
    # Check first: expanding 1e999999999 would exhaust memory.
    length = max(len(digits) + max(exponent, 0), -exponent)
    if length > MAX_DIGITS:
        raise GeometryError(
            f"a number of {length:,} digits, written out in full, "
            f"is past the limit of {MAX_DIGITS:,} digits"
        )
    return mpq(*value.as_integer_ratio())


def nearest_floats(point: Point) -> tuple[float, float]:
    x, y = (nearest_float(value.numerator, value.denominator) for value in point)
    return x, y


@inline
def sign_of(value: Any) -> int:
    return int(value > 0) - int(value < 0)
