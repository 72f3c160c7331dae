"""scikit-geometry's numbers to ours and back, exactly.

Its number type is rational inside, but is made only from a float and shows only a float. Its
arithmetic and comparisons are exact, so values cross the border through those.
"""

import math
from typing import Any

from gmpy2 import mpq

from arrangement.geometry.numbers import Rational

LIMB = 2**52  # Integers up to this are floats.


def import_skgeom() -> Any:
    try:
        import skgeom
    except ImportError as error:
        raise ImportError(
            "this needs scikit-geometry, which must be built from its source: install CGAL, raise "
            "the limit on pybind11 in its setup.py to 2.13, and run pip install . there"
        ) from error
    return skgeom


def field_number(value: Rational) -> Any:
    return _field_integer(int(value.numerator)) / _field_integer(int(value.denominator))


def _field_integer(value: int) -> Any:
    if abs(value) <= LIMB:
        return import_skgeom().FieldNumberType(float(value))
    # By halves: CGAL evaluates lazily and recursively, so a long chain would exhaust its stack.
    shift = value.bit_length() // 2
    high, low = divmod(value, 1 << shift)
    return _field_integer(high) * _power_of_two(shift) + _field_integer(low)


def _power_of_two(exponent: int) -> Any:
    if exponent < 1024:
        return import_skgeom().FieldNumberType(2.0**exponent)
    root = _power_of_two(exponent // 2)
    return root * root * 2.0 ** (exponent % 2)


def rational_value(number: Any) -> Rational:
    """Return the value of a field number, by way of its continued fraction."""
    rough = float(number)
    if math.isfinite(rough) and number == rough:
        return mpq(rough)
    earlier, latest = (0, 1), (1, 0)
    while True:
        term = _floor(number)
        earlier, latest = latest, (term * latest[0] + earlier[0], term * latest[1] + earlier[1])
        number = number - _field_integer(term)
        if number == 0.0:
            return mpq(*latest)
        number = 1.0 / number


def _floor(number: Any) -> int:
    """Bisect with exact comparisons: the float that a field number shows can be far off."""
    bound = 2
    while not -_field_integer(bound) <= number < _field_integer(bound):
        bound *= bound
    low, high = -bound, bound
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if number < _field_integer(middle) else (middle, high)
    return low
