"""The moments of a shape, and exact comparisons of skewness.

Skewness is irrational, but its *signed square* sign(g)·g² is rational and has the same order.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq, sign
from numpy.typing import NDArray

from momhist.aliases import FloatOrTime
from momhist.problem import Problem
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.sample import CentralMoments, Sample, central_moments
from momhist.samples.units import exact_length, shown_length, shown_place
from momhist.shapes.surd import square_root

BIN_VARIANCE = mpq(1, 12)  # Of a uniform density over a bin of width 1.
BIN_FOURTH_MOMENT = mpq(1, 80)


class Moments(NamedTuple):
    """The mean, variance and skewness of a sample or a histogram, as floats.

    With `skewness="gamma"`, the default, the skewness is g₁ = m₃/m₂^1.5, where mₖ is the mean kth
    power of the deviations from the mean. With "fisher-pearson" it is the adjusted coefficient G₁ =
    g₁·√(n(n − 1))/(n − 2). The names differ in scipy, which calls g₁ the Fisher–Pearson
    coefficient: our "gamma" is `scipy.stats.skew(data)`, and our "fisher-pearson" is
    `scipy.stats.skew(data, bias=False)`.

    Attributes:
        mean: The mean. If the data are times, it is a time.
        variance: The variance, with divisor n − 1. For times it is in the data's unit, squared.
        std: The square root of the variance. For times it is a duration.
        skewness: g₁ or G₁. It is None if the variance is 0, and G₁ is None for two values.

    Examples:
        >>> import momhist
        >>> momhist.analyze([1, 2, 6]).moments
        Moments(mean=3.0, variance=7.0, std=2.645..., skewness=0.595...)
    """

    mean: FloatOrTime
    variance: float
    std: FloatOrTime
    skewness: float | None


def bin_moments(counts: Sequence[int]) -> CentralMoments:
    """Return the moments of the bins' midpoints, for origin 0 and width 1."""
    numbers = central_moments(np.arange(len(counts)).astype(object), np.array(counts))
    return numbers._replace(mean=numbers.mean + mpq(1, 2))


def moments_of_sums(n: int, first: int, second: int, third: int) -> CentralMoments:
    """Return moments from the sums of powers of the bin numbers. The fourth is left at 0."""
    a, b, c = mpq(first, n), mpq(second, n), mpq(third, n)
    return CentralMoments(a - mpq(1, 2), b - a**2, c - 3 * a * b + 2 * a**3, mpq(0))


def unit_variance(problem: Problem, moments: CentralMoments) -> Rational:
    """Return a shape's variance at width 1."""
    n = problem.sample.n
    return moments.second * n / max(n - 1, 1) + problem.density * BIN_VARIANCE


def signed_square(moments: CentralMoments, density: bool = False) -> Rational | None:
    spread = moments.second + density * BIN_VARIANCE
    return moments.third * abs(moments.third) / spread**3 if spread else None


def kurtosis(moments: CentralMoments, density: bool = False) -> Rational:
    fourth = moments.fourth + density * (moments.second / 2 + BIN_FOURTH_MOMENT)
    return fourth / (moments.second + density * BIN_VARIANCE) ** 2


def gamma(square: Rational) -> float:
    return int(sign(square)) * math.sqrt(abs(square))


def sample_gamma(sample: Sample) -> float:
    return gamma(signed_square(sample.moments))


def reported_skewness(problem: Problem, square: Rational | None) -> float | None:
    skewness = math.nan if square is None else gamma(square) * problem.skewness_factor
    return None if math.isnan(skewness) else skewness + 0.0


def compare_nearness(first: Rational, second: Rational, target: Rational) -> int:
    """Given three signed squares, return −1, 0 or +1 as `first` is nearer, as near or farther."""
    # |a − t| − |b − t| has the sign of (a − b)·(a + b − 2t).
    return int(sign(first - second)) * _sign_of_roots(first, second, -4 * target)


def _sign_of_roots(x: Rational, y: Rational, z: Rational) -> int:
    """Return the sign of the sum of three numbers that are given by their signed squares."""
    pair, third = int(sign(x + y)), int(sign(z))
    if pair * third >= 0:
        return pair or third
    excess = abs(x) + abs(y) - abs(z)  # The pair's square less the third's, but for its cross term.
    return pair * int(sign(excess * abs(excess) + 4 * x * y))


def report_moments(problem: Problem, mean: Any, variance: Any, square: Rational | None) -> Moments:
    """Turn a mean, a variance and a signed square in the frame into the caller's terms."""
    sample = problem.sample
    return Moments(
        mean=shown_place(sample, mean),
        variance=nearest_float(exact_length(sample, exact_length(sample, variance))),
        std=shown_length(sample, square_root(variance)),
        skewness=reported_skewness(problem, square),
    )


def moments_at(problem: Problem, moments: CentralMoments, origin: Any, width: Any) -> Moments:
    """Move a histogram's moments from origin 0 and width 1 to given bins of the frame."""
    variance = width * width * unit_variance(problem, moments)
    square = signed_square(moments, problem.density)
    return report_moments(problem, origin + width * moments.mean, variance, square)


def sample_moments(problem: Problem) -> Moments:
    sample = problem.sample
    return report_moments(
        problem, sample.moments.mean, sample.variance, signed_square(sample.moments)
    )


def float_moments(places: NDArray[Any], weights: NDArray[Any]) -> tuple[Any, Any, Any]:
    """Return the mean, the standard deviation with divisor n, and g₁, along the last axis."""
    shares = weights / weights.sum(axis=-1, keepdims=True)
    mean = (shares * places).sum(axis=-1)
    apart = places - mean[..., None]
    squares = shares * apart * apart
    deviation = np.sqrt(squares.sum(axis=-1))
    with np.errstate(all="ignore"):
        return mean, deviation, (squares * apart).sum(axis=-1) / deviation**3
