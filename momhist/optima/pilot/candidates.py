"""Many sets of equal bins at once, and the ways to think of more."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.distribution import Floats

Counts = NDArray[np.int64]

PLASTIC = 1.324717957244746  # Multiples of its inverse powers spread evenly over a square.
CLEAR = 1e-9  # Of the span: the margin that keeps a value off an edge, despite rounding.


class Allowed(NamedTuple):
    """The bins to choose from, in the units in which the values run from 0 to 1."""

    min_bins: int
    max_bins: int
    lattice: tuple[float, float] | None = None
    """The first edge, which is not past 0, and the step of the edges to keep to if possible."""
    low: float = -math.inf
    high: float = math.inf

    @property
    def points(self) -> int:
        """How many of the lattice's steps it takes to hold the sample."""
        assert self.lattice is not None
        return math.floor((1 - self.lattice[0]) / self.lattice[1] + CLEAR) + 1


class Candidates(NamedTuple):
    """Each has `bins` equal bins from `first` to `last`. The values run from 0 to 1."""

    first: Floats
    last: Floats
    bins: Counts

    @property
    def edges(self) -> Floats:
        """The edges of each, one after another."""
        first, last, bins = self
        numbers = np.arange((bins + 1).sum()) - np.repeat(np.cumsum(bins + 1) - bins - 1, bins + 1)
        widths = np.repeat((last - first) / bins, bins + 1)
        return np.asarray(np.repeat(first, bins + 1) + numbers * widths)

    def take(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "Candidates":
        return Candidates(self.first[chosen], self.last[chosen], self.bins[chosen])


def joined(*groups: Candidates) -> Candidates:
    return Candidates(*map(np.concatenate, zip(*groups, strict=True)))


def pinned(bins: Counts, support: Floats) -> Candidates:
    """Return bins that end where the pilot does, as they should at a hard bound."""
    first, last = np.maximum(support[0], -0.5 / bins), np.minimum(support[1], 1 + 0.5 / bins)
    return Candidates(np.minimum(first, -CLEAR), np.maximum(last, 1 + CLEAR), bins)


def around(centres: Candidates, reach: float, each: int) -> Candidates:
    """Move the ends of bins by up to `reach` widths, in `each` ways."""
    first, last, bins = centres.take(np.repeat(np.arange(len(centres.bins)), each))
    most = reach * (last - first) / bins
    numbers = np.arange(1, len(bins) + 1)
    left, right = ((2 * ((0.5 + numbers / PLASTIC**k) % 1) - 1) * most for k in (1, 2))
    return Candidates(np.minimum(first + left, -CLEAR), np.maximum(last + right, 1 + CLEAR), bins)


def snapped(candidates: Candidates, allowed: Allowed) -> Candidates:
    """Return the nearest bins on the lattice, once each. Their number may change."""
    assert allowed.lattice is not None
    (first, last, bins), (start, step), points = candidates, allowed.lattice, allowed.points
    steps = np.rint((last - first) / bins / step).clip(1)
    # The end bins overhang by whole steps, and by no more than the range has room for.
    rooms = np.array([start - allowed.low, allowed.high - start - points * step])
    left, right = np.floor(rooms / step + 1e-6).clip(0)
    overhang = np.rint((start - first) / step).clip(0, np.minimum(steps - 1, left))
    overhang = (overhang + (-(points + overhang) % steps - right).clip(0)) % steps
    steps, overhang = np.unique(np.column_stack([steps, overhang]), axis=0).T
    needed, first = np.ceil((points + overhang) / steps), start - overhang * step
    return Candidates(first, first + needed * steps * step, needed.astype(np.int64))


def pulled_in(candidates: Candidates, low: float, high: float) -> Candidates:
    """Pull bins into a range, and drop those that then have an empty bin at an end."""
    first, last = np.maximum(candidates.first, low), np.minimum(candidates.last, high)
    width = (last - first) / candidates.bins
    return Candidates(first, last, candidates.bins).take((first + width > 0) & (last - width < 1))
