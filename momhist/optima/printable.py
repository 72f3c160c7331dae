"""`mom` with a tolerance: the roundest bins that nearly keep the mean and standard deviation.

Candidates are screened in floats. The counts, and the errors reported, are those of exact edges.
"""

import math
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np
from gmpy2 import mpq

from momhist.formatting import magnitude
from momhist.optima.rule import Found, Request, allowed_bins, no_bins_allowed
from momhist.problem import Problem, read_bin_limits
from momhist.samples import calendar, units
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.grid import find_grid, natural_bounds
from momhist.samples.sample import Sample
from momhist.shapes.histogram import ExplicitBins, Histogram, counts_between, cuts_at
from momhist.shapes.lattice import step_length
from momhist.shapes.moments import float_moments

FEWEST_USEFUL, MOST_USEFUL, MAX_BINS = 5, 20, 100
FEW_STEPS = 20  # Of the data's grid. In narrower bins, a comb or an edge off the grid shows.
EDGES_PER_WIDTH, MOST_COUNTED = 10_000, 20
_CLEAR = 1e-13  # Of the span. Edges move back by this, so that a value on one counts to its right.


class Ruler(NamedTuple):
    """A width, and what the origins that go with it are multiples of, in the caller's units."""

    preference: tuple[int, ...]
    """Whether the bins are too few, make a comb, are off the grid or too many; and their digits."""
    width: Rational
    place: Rational


class RoundBins(NamedTuple):
    """Equal bins from `first`, which is the frame's first edge in the caller's units."""

    error: float
    """The greater of the errors in the mean and the standard deviation, or the tolerance."""
    skewness_gap: float
    first: Rational
    width: Rational
    bins: int


def meets_tolerance(histogram: Histogram, tolerance: float) -> bool:
    return max(map(abs, histogram.moment_errors or [0])) <= tolerance


def printable_bins(request: Request, tolerance: float) -> Found:
    search, tried = _RoundSearch(request, tolerance), []
    for _, rulers in groupby(sorted(search.rulers()), lambda ruler: ruler.preference):
        options = sorted(option for ruler in rulers for option in search.best(ruler))
        for option in options[:MOST_COUNTED]:
            found = search.counted(option) if option.error <= tolerance else None
            if found and meets_tolerance(found.histogram, tolerance):
                return found
        tried += options
    for option in [*sorted(tried)[:MOST_COUNTED], *search.last_resort()]:
        if found := search.counted(option):
            return found
    raise no_bins_allowed(search.problem)


class _RoundSearch:
    def __init__(self, request: Request, tolerance: float) -> None:
        sample, step = request.sample, request.step
        fewest, most = read_bin_limits(sample, request.min_bins, request.max_bins, MAX_BINS)
        self.problem = Problem(sample, most, fewest, bounds=request.bounds)
        self._sample, self._tolerance = sample, tolerance
        self._step = None if step is None else step_length(sample, step)
        self._grid = find_grid(sample) if step is not None and not self._step else None
        self._bounds = natural_bounds(sample, self._grid, request.bounds)
        weights = sample.effective_weights
        self._below = np.append(0, weights.cumsum())
        self._moments = float_moments(sample.shares, weights)

    def rulers(self) -> Iterator[Ruler]:
        sample, extent = self._sample, self._sample.extent
        base, unit = self._step or _base_unit(sample), self._grid and self._grid.step * extent
        few = min(FEWEST_USEFUL, len(sample.distinct))
        many = max(MOST_USEFUL, 2 * sample.n ** (1 / 3))
        tick = mpq(1, units.fine_unit(sample)[1]) if units.is_time(sample) else None
        divisors = list(filter(None, [self._step, tick]))
        least, greatest = extent / self.problem.max_bins, max(2 * extent, self._step or 0)
        if sample.distinct.dtype.kind == "f":  # Narrower bins would fall between the floats.
            least = max(least, 2 * mpq(float(np.spacing(np.abs(sample.distinct[[0, -1]]).max()))))
        for power in range(magnitude(least / base) - 1, magnitude(greatest / base)):
            tenth = base * mpq(10) ** power
            for digits in range(10, 100):
                if not least <= (width := digits * tenth) <= greatest:
                    continue
                too_few, too_many = extent / width < few - 1, extent / width > many - 1
                is_comb = bool(unit and abs(width / unit - round(width / unit)) > 1e-6)
                is_coarse = bool(unit and width < FEW_STEPS * unit)
                places = {0: width} if digits in (10, 20, 25, 50) else {}
                places |= {1: 10 * tenth} if digits % 10 == 0 else {}
                places |= {2: tenth, 3: tenth / 2, 4: tenth / 10}
                if unit and is_coarse and not is_comb:
                    places[5] = width / round(
                        2 * width / unit
                    )  # Whole values in the middle of their bins.
                for rank, place in places.items():
                    is_off = bool(is_coarse and rank < 5 and 2 * place % unit)
                    if not any(place % divisor for divisor in divisors):
                        preference = too_few, is_comb and is_coarse, is_off, too_many
                        yield Ruler((*preference, is_comb, rank), width, place)

    def best(self, ruler: Ruler) -> Iterator[RoundBins]:
        """Yield the best two of a ruler's origins, in case floats misjudge one."""
        sample, (_, width, place) = self._sample, ruler
        low, high = map(nearest_float, self._bounds)
        step, length = place * sample.sign, float(width / sample.extent)
        start, origins = math.floor(sample.ends[0] / step) * step, int(width / place)
        backs = np.arange(0, origins, 1 + int(origins / length / EDGES_PER_WIDTH))
        firsts = float(sample.share_of(start)) - backs * float(place / sample.extent)
        # A value on the end of the range is in the last bin.
        bins = np.floor((1 - firsts) / length + (-1e-9 if high == 1 else 1e-9)).astype(int) + 1
        fits = (low - _CLEAR <= firsts) & (firsts + bins * length <= high + _CLEAR)
        fits &= (self.problem.min_bins <= bins) & (bins <= self.problem.max_bins)
        if not fits.any():
            return
        backs, bins, numbers = backs[fits], bins[fits], np.arange(bins[fits].max() + 1)
        edges = firsts[fits, None] + length * numbers
        below = self._below[sample.shares.searchsorted(edges - _CLEAR)]
        below[numbers >= bins[:, None]] = self._below[-1]
        means, deviations, skews = float_moments(edges[:, 1:] - length / 2, np.diff(below))
        mean, deviation, skew = self._moments
        errors = np.maximum(np.abs(means - mean), np.abs(deviations - deviation)) / deviation
        errors, gaps = errors.clip(self._tolerance), np.abs(skews - skew)
        gaps[~np.isfinite(gaps)] = np.inf
        for k in np.lexsort((gaps, errors))[:2]:
            yield RoundBins(errors[k], gaps[k], start - int(backs[k]) * step, width, int(bins[k]))

    def last_resort(self) -> Iterator[RoundBins]:
        """Yield bins from the least value to the greatest: a tight range leaves no round ones."""
        sample, (fewest, most) = self._sample, (self.problem.min_bins, self.problem.max_bins)
        bins = min(max(min(MOST_USEFUL, len(sample.distinct) - 1), fewest), most)
        if not self._step:
            yield RoundBins(math.inf, math.inf, sample.ends[0], sample.extent / bins, bins)

    def counted(self, option: RoundBins) -> Found | None:
        """Return None if floats were wrong to think that the bins hold the sample, in the range."""
        sample, (low, high), (_, gap, first, width, bins) = self._sample, self._bounds, option
        edges = [first + sample.sign * width * k for k in range(bins + 1)]
        if not low <= sample.share_of(first) <= 0 < 1 <= sample.share_of(edges[-1]) <= high:
            return None
        edges = sample.in_frame_order(edges)
        counts = sample.in_frame_order(counts_between(sample, cuts_at(sample, edges)))
        among = allowed_bins(self.problem, bool(self._step))
        method = f"The roundest that were found to keep the moments, of those with {among}."
        score = float(gap) if math.isfinite(gap) else None
        return Found(ExplicitBins(self.problem, counts, tuple(edges)), self._step, score, method)


def _base_unit(sample: Sample) -> Rational:
    """Return what the digits of a width count: for times, the longest unit that a bin can hold."""
    second = calendar.ticks_per_second(sample.distinct.dtype)
    lengths = [second * seconds for seconds in (86_400, 3600, 60)] if second else []
    return next((x for x in lengths if x * FEWEST_USEFUL <= sample.extent), second or mpq(1))
