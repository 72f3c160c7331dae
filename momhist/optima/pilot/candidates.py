"""Many sets of equal bins at once, and the ways to think of more."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.distribution import Floats

Counts = NDArray[np.int64]

PLASTIC = 1.324717957244746  # Multiples of its inverse powers spread evenly over a square.
CLEAR = 1e-9  # By this an end edge clears the sample, and a value that is on a lattice edge, that.


class Candidates(NamedTuple):
    """Each has `bins` equal bins from `first` to `last`. The values run from 0 to 1."""

    first: Floats
    last: Floats
    bins: Counts

    def take(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "Candidates":
        return Candidates(self.first[chosen], self.last[chosen], self.bins[chosen])


def joined(*groups: Candidates) -> Candidates:
    return Candidates(*map(np.concatenate, zip(*groups, strict=True)))


def pinned(bins: Counts, support: Floats) -> Candidates:
    """Return bins that end where the pilot does, as they should at a hard bound."""
    first, last = np.maximum(support[0], -0.5 / bins), np.minimum(support[1], 1 + 0.5 / bins)
    return Candidates(np.minimum(first, -CLEAR), np.maximum(last, 1 + CLEAR), bins)


def scattered(bins: Counts) -> Candidates:
    """Return bins that overhang the sample by all sorts of shares of a width, often by none."""
    left, right = (np.maximum(1.25 * share - 0.25, 1e-6) for share in _even_points(len(bins)))
    width = 1 / np.maximum(bins - left - right, 0.5)
    return Candidates(-left * width, 1 + right * width, bins)


def around(centres: Candidates, reach: float, each: int) -> Candidates:
    """Move the ends of bins by up to `reach` widths, in `each` ways."""
    first, last, bins = centres.take(np.repeat(np.arange(len(centres.bins)), each))
    most = reach * (last - first) / bins
    left, right = ((2 * share - 1) * most for share in _even_points(len(bins)))
    left[1::4], right[3::4] = 0, 0
    return Candidates(np.minimum(first + left, -CLEAR), np.maximum(last + right, 1 + CLEAR), bins)


def snapped(candidates: Candidates, start: float, step: float) -> Candidates:
    """Return the nearest bins on a lattice, once each. Their number may change."""
    first, last, bins = candidates
    steps = np.rint((last - first) / bins / step).clip(1)
    overhang = np.rint((start - first) / step).clip(0, steps - 1)
    steps, overhang = np.unique(np.column_stack([steps, overhang]), axis=0).T
    needed = np.ceil((lattice_points(start, step) + overhang) / steps)
    first = start - overhang * step
    return Candidates(first, first + needed * steps * step, needed.astype(np.int64))


def lattice_points(start: float, step: float) -> int:
    """Return how many steps it takes to hold the sample."""
    return math.floor((1 - start) / step + CLEAR) + 1


def pulled_in(candidates: Candidates, low: float, high: float) -> Candidates:
    """Pull bins into a range, and drop those that then have an empty bin at an end."""
    first, last = np.maximum(candidates.first, low), np.minimum(candidates.last, high)
    width = (last - first) / candidates.bins
    return Candidates(first, last, candidates.bins).take((first + width > 0) & (last - width < 1))


def _even_points(count: int) -> tuple[Floats, Floats]:
    numbers = np.arange(1, count + 1)
    return (0.5 + numbers / PLASTIC) % 1, (0.5 + numbers / PLASTIC**2) % 1
