"""On which side of a line does a point lie? Every decision of the engine is this one.

A vertex is a pair of lines, so its side is the sign of a 3×3 determinant. Three stages find it:

1. Floats. Each of the six terms meets at most eight roundings (three in its coefficients), so the
   error is under 2^-49 times the sum of their sizes. `table` rules out overflow and underflow.
2. Residues. If floats leave the sign open, the determinant is at most twice that error. When this
   is below 2^63, the determinant modulo 2^64 is the determinant. Exact zeros mostly end here.
3. gmpy2, for the rest, and for any row with a NaN: every comparison with one is false.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.numbers import sign_of
from arrangement.lines.row_table import RowTable
from arrangement.runtime.exact_fallback import ask
from arrangement.runtime.kernels import inline

ROUNDING = 2.0**-49
RESIDUES_SUFFICE = 2.0**61


@inline
def row(rows: NDArray[Any], index: int) -> tuple[Any, Any, Any]:
    return rows[index, 0], rows[index, 1], rows[index, 2]


@inline
def orientation(lines: RowTable, first: int, second: int, third: int) -> int:
    """Return the sign of the determinant of three rows."""
    a, b, c = row(lines.floats, first)
    d, e, f = row(lines.floats, second)
    g, h, i = row(lines.floats, third)
    estimate = a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)
    error = ROUNDING * (
        abs(a) * (abs(e * i) + abs(f * h))
        + abs(b) * (abs(f * g) + abs(d * i))
        + abs(c) * (abs(d * h) + abs(e * g))
    )
    if abs(estimate) > error or error == 0:
        return sign_of(estimate)
    if error < RESIDUES_SUFFICE and lines.whole[first] & lines.whole[second] & lines.whole[third]:
        p, q, r = row(lines.residues, first)
        s, t, u = row(lines.residues, second)
        v, w, x = row(lines.residues, third)
        return sign_of(np.int64(p * (t * x - u * w) + q * (u * v - s * x) + r * (s * w - t * v)))
    return ask(lines.fallback, first, second, third)


@inline
def point_side(lines: RowTable, line: int, points: RowTable, point: int) -> int:
    """Return the sign of a·x + b·y + c·w, for a point given by coordinates, in the same stages."""
    a, b, c = row(lines.floats, line)
    x, y, w = row(points.floats, point)
    estimate = a * x + b * y + c * w
    error = ROUNDING * (abs(a * x) + abs(b * y) + abs(c * w))
    if abs(estimate) > error or error == 0:
        return sign_of(estimate)
    if error < RESIDUES_SUFFICE and lines.whole[line] & points.whole[point]:
        p, q, r = row(lines.residues, line)
        s, t, u = row(points.residues, point)
        return sign_of(np.int64(p * s + q * t + r * u))
    return ask(points.fallback, line, point, 0)
