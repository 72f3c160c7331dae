"""Skewness in floats, with a proven error, from exact sums of powers of the bin numbers.

The sums q₁, q₂, q₃ are taken about the bin nearest the mean, so |q₁| ≤ min(q₂, n/2). Then the
variance cancels by at most half, and the terms of the third moment exceed it by at most 16 times
the cubed deviation. So the error is under 2^-46·(1 + |g|).
"""

import math

from arrangement.jit import inline

NEAR = 2.0**-44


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
def scaled_variance(n: float, first: float, second: float) -> float:
    """Return n² times the mean square distance from the mean."""
    return n * second - first * first


@inline
def rough_gamma(n: int, first: int, second: int, third: int, density: bool) -> float:
    """Return the skewness from centred sums; NaN if there is none."""
    size, a, b, c = float(n), float(first), float(second), float(third)
    spread = scaled_variance(size, a, b) + (size * size / 12 if density else 0.0)
    return (size * (size * c - 3 * a * b) + 2 * a * a * a) / (spread * math.sqrt(spread))


@inline
def near(first: float, second: float) -> bool:
    """Say whether two rough skewnesses are too close for floats to order."""
    return abs(first - second) <= NEAR * (1 + abs(first))
