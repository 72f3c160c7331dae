"""All that the pilot's rules know of a sample, and what they give back.

A rule never sees the sample. It turns a `Summary` into exact edges, and only then are the values
counted. So the summary may be coarse: it can cost accuracy, but never a count.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from momhist.optima.pilot.atoms import with_atoms
from momhist.optima.pilot.cycles import has_cycle
from momhist.optima.pilot.distance import Distance
from momhist.optima.pilot.distribution import Floats
from momhist.samples.calendar import CalendarStep, mean_length, ticks_per_month, ticks_per_second
from momhist.samples.decimals import Rational
from momhist.samples.grid import ValueGrid, find_grid
from momhist.samples.sample import Sample
from momhist.samples.value_range import Bounds
from momhist.samples.zones import DAY

FEW_POINTS, SOME_POINTS, FULL = 12, 32, 20
FEWEST_BINS, VALUES_PER_BIN = 4, 8
_BINS_PER_CYCLE = 4
_FINEST_STEP = mpq(1, 10**9)  # Of the span. Floats cannot choose among finer multiples.


class Limits(NamedTuple):
    """The bins that a rule may choose among."""

    min_bins: int
    max_bins: int
    bounds: Bounds
    """What the edges must stay within, in the caller's units and the frame's order."""
    low: Any
    high: Any
    """The same as exact shares. Any of the four may be infinite."""
    step: Rational | CalendarStep | None
    """What the caller wants the edges to be multiples of, in the caller's units."""
    is_default: bool
    """Whether the caller left `max_bins` to the rule."""
    reaches: tuple[bool, bool] = (False, False)
    """In the frame's order, whether the bins should run to each bound, to meet an open class."""
    is_table: bool = False
    """Whether the tails are pooled, so that what is left should have few empty rows."""


@dataclass(frozen=True)
class Summary:
    """A weighted sample whose places are *shares*: they ascend from 0 to 1, in the frame's order.

    On a grid, each value stands at the middle of its cell.
    """

    places: Floats
    weights: Floats
    atoms: Floats
    """The part of each weight that is a point mass."""
    grid: ValueGrid | None
    ends: tuple[Rational, Rational]
    """The values at the shares 0 and 1, in the caller's units. Bins closed on the right descend."""
    dtype: np.dtype[Any]

    @cached_property
    def without_atoms(self) -> Floats:
        return self.weights - self.atoms if self.atoms.any() else self.weights

    @cached_property
    def distance(self) -> Distance:
        """An atom has no density, so the pilot is that of the other values."""
        return Distance(self.places, self.without_atoms)

    @cached_property
    def is_even(self) -> bool:
        """Whether every point of a grid occurs equally often."""
        return bool(self.grid and self.grid.points == len(self.places) and not np.ptp(self.weights))

    @property
    def is_discrete(self) -> bool:
        """Whether a grid's points are few and full enough to get a bar each, as ratings do."""
        if self.grid is None or (points := self.grid.points) > SOME_POINTS:
            return False
        values, common = len(self.places), bool(self.weights.mean() >= FULL)
        return points <= FEW_POINTS or (common and not FEW_POINTS < values < points * 2 / 3)

    @cached_property
    def cycles(self) -> list[Rational]:
        """The day and the week, in ticks, if the times rise and fall with them."""
        second = ticks_per_second(self.dtype) if self.dtype.kind == "M" else None
        finest = self.grid.step * self.extent if self.grid else 1
        periods = [days * DAY * second for days in (1, 7)] if second else []
        tested = (period for period in periods if finest < period < self.extent)
        return [
            p for p in tested if has_cycle(self.places, self.without_atoms, float(p / self.extent))
        ]

    def beats_with(self, width: Rational) -> Rational | None:
        """Return a cycle that such bins would neither hold whole nor follow."""
        return next((c for c in self.cycles if width % c and c < width * _BINS_PER_CYCLE), None)

    def fills(self, step: Any) -> bool:
        """Say whether the caller's months or years are few and full enough to get a bar each."""
        if not isinstance(step, CalendarStep):
            return False
        periods = self.extent / mean_length(self.dtype, step)
        return bool(periods <= SOME_POINTS and self.weights.sum() >= FULL * max(periods, 1))

    def is_too_wide(self, width: Any) -> Any:
        """One bar fits flat data best, but it takes several to show that the data is flat."""
        return width * (min(FEWEST_BINS, round(self.distance.size / VALUES_PER_BIN)) - 0.5) > 1

    @property
    def extent(self) -> Rational:
        return abs(self.ends[1] - self.ends[0])

    @property
    def sign(self) -> int:
        return 1 if self.ends[0] < self.ends[1] else -1

    def share_of(self, place: Rational) -> Rational:
        return (place - self.ends[0]) / (self.ends[1] - self.ends[0])

    def place_at(self, share: Rational) -> Rational:
        return self.ends[0] + share * (self.ends[1] - self.ends[0])

    def edges_at(self, shares: list[Rational], limits: Limits) -> list[Rational]:
        """Return the edges for shares that hold the sample and keep to the limits."""
        return list(map(self.place_at, shares))

    def lattice(self, step: Rational | None) -> ValueGrid | None:
        """Return the cells between the multiples of the caller's step, or else the grid's."""
        if step is None:
            return self.grid
        length, zero = step / self.extent, self.share_of(mpq(0))
        length *= math.ceil(_FINEST_STEP / length)
        return ValueGrid(zero - math.ceil(zero / length) * length, length)

    def shift_into(self, limits: Limits) -> Any:
        """Return how far the grid's cells must move to fit the range; 0 if that cannot be done.

        So counts from 0, in a range from 0, get edges on the grid's points and not between them.
        """
        if (grid := self.grid) is None:
            return 0
        start, end = grid.start, grid.start + grid.points * grid.step
        shift = max(limits.low - start, 0) or min(limits.high - end, 0)
        if not shift and ticks_per_month(self.dtype) == 1:  # No date is halfway through a month.
            shift = -self.sign * self.place_at(start) % 1 / self.extent
        fits = limits.low <= start + shift and 1 < end + shift <= limits.high
        return shift if fits and -grid.step < 2 * shift else 0


class Choice(NamedTuple):
    """Exact edges in the caller's units, and in the frame's order."""

    edges: list[Rational]
    score: float
    step: Rational | CalendarStep | None
    """What the widths are multiples of."""
    limited: bool
    """Whether more bins than were allowed would probably be nearer to the pilot."""
    max_bins: int


def summarize(sample: Sample, seek_grid: bool) -> Summary:
    places, grid = sample.shares, find_grid(sample) if seek_grid else None
    if grid:
        places = float(grid.start) + (grid.cells(places) + 0.5) * float(grid.step)
    tallies = with_atoms(places, sample.effective_weights, grid)
    return Summary(*tallies, grid, sample.ends, sample.distinct.dtype)
