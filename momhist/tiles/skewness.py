"""Skewness in floats, with a proven error, from exact sums of powers of the bin numbers.

The sums q₁, q₂, q₃ are taken about the bin nearest the mean, so |q₁| ≤ min(q₂, n/2). Then the
variance cancels by at most half, and the terms of the third moment exceed it by at most 16 times
the cubed deviation. So the error is under 2^-46·(1 + |g|).
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.kernels import inline
from momhist.problem import Problem

NEAR = 2.0**-44


class Scale(NamedTuple):
    n: int
    density: bool
    narrow: bool
    """Whether n³ times a third moment fits in int64."""


def scale_of(problem: Problem) -> Scale:
    n = problem.sample.n
    return Scale(n, problem.density, narrow=n * problem.max_bins < 2**21)


@inline
def centred(n: int, first: int, second: int, third: int) -> tuple[int, int, int]:
    """Return the sums about the bin nearest the mean."""
    c = (2 * first + n) // (2 * n)
    return (
        first - c * n,
        second - c * (2 * first - c * n),
        third - c * (3 * second - c * (3 * first - c * n)),
    )


@inline
def scaled_variance(n: float | np.float64, first: float, second: float) -> float:
    """Return n² times the mean square distance from the mean."""
    return float(n * second - first * first)


@inline
def rough_gamma(n: int, first: int, second: int, third: int, density: bool) -> float:
    """Return the skewness from centred sums; NaN if there is none."""
    size, a, b, c = np.float64(n), float(first), float(second), float(third)
    spread = scaled_variance(size, a, b) + (size * size / 12 if density else 0.0)
    return float((size * (size * c - 3 * a * b) + 2 * a * a * a) / (spread * math.sqrt(spread)))


@inline
def near(first: float, second: float) -> bool:
    """Say whether two rough skewnesses are too close for floats to order."""
    return abs(first - second) <= NEAR * (1 + abs(first))


@inline
def whole_moments(scale: Scale, sums: NDArray[np.int64], row: int) -> tuple[int, int]:
    """Return 12·n² times the second moment and n³ times the third, exactly, on a narrow scale."""
    n, a, b, c = scale.n, sums[row, 0], sums[row, 1], sums[row, 2]
    return 12 * (n * b - a * a) + n * n * scale.density, n * (n * c - 3 * a * b) + 2 * a * a * a


@inline
def surely_tied(
    scale: Scale, sums: NDArray[np.int64], row: int, other_sums: NDArray[np.int64], other: int
) -> bool:
    """Return True only if two shapes have the same skewness. Ties are too common for Python."""
    same = True
    for power in range(3):
        same &= sums[row, power] == other_sums[other, power]
    if same or not scale.narrow:
        return same
    second, third = whole_moments(scale, sums, row)
    other_second, other_third = whole_moments(scale, other_sums, other)
    if third == other_third == 0:
        return True
    # They tie if the second moments are as p² to q² and the third ones as p³ to q³.
    common = math.gcd(second, other_second)
    p, q = int(math.sqrt(second // common)), int(math.sqrt(other_second // common))
    if max(p, q) >= 2**21 or p * p * common != second or q * q * common != other_second:
        return False
    p, q = p * p * p, q * q * q
    return third % p == 0 and other_third % q == 0 and third // p == other_third // q
