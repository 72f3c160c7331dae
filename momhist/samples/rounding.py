"""Is this sample rounded? One step finds its grid, its strays and its piles.

The *grid* is the evenly spaced points that the values lie on. *Strays* are the few that do not,
such as an imputed mean. A *pile* is a value that towers over its neighbours, as zeros do among
amounts. All this is judged in floats, and only guides a choice of bins: no count depends on it.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.formatting import magnitude, to_places
from momhist.samples.decimals import Rational
from momhist.samples.grid import MAX_STEPS, coarsest_grid
from momhist.samples.sample import Sample
from momhist.samples.value_range import Bounds

Floats = NDArray[np.float64]

FEW_VALUES = 30  # So few are a table of frequencies, and are taken at their word.
MANY_POINTS = 120  # A coarser grid can give a pile a bar of its own.
MAX_PILES, PILE_SHARE, PILE_HEIGHT = 3, 0.02, 6
TALLEST, FEWEST_POINTS = 32, 13  # Fewer repeated values are spikes, and are drawn as such.
MOST, NEAR = 0.6, 0.01  # A grid has this share of the sample within this share of a step.
PERIODS = (100, 60, 50, 30, 25, 20, 15, 12, 10, 6, 5, 4, 3, 2)
NOISE = 1e-4  # Of a step. Single precision that was stored as double errs by less.
HEAPED_ON_FIVES = 0.4  # People round to fives so often that less evidence will do.


class ValueGrid(NamedTuple):
    """Cells from start + j·step, in shares of the span. The first holds the value at 0."""

    start: Rational
    step: Rational
    noise: Rational = mpq(0)
    """The share of a step within which float noise leaves values short of their grid points."""

    @property
    def points(self) -> int:
        """How many cells it takes to hold the sample."""
        return int(math.floor((1 - self.start) / self.step)) + 1  # noqa: RUF046


class Rounding(NamedTuple):
    """A sample in shares of its span. On a grid, each value counts for the cell that it is in."""

    places: Floats
    weights: Floats
    piles: Floats
    """The part of each weight that towers over its neighbours."""
    grid: ValueGrid | None


def find_rounding(sample: Sample, seek_grid: bool = True) -> Rounding:
    places, weights = sample.shares, effective_weights(sample)
    seek_grid &= not sample.is_condensed  # Its values are evenly spaced by our own doing.
    if grid := (_grid_of_all(sample) or _grid_of_most(sample)) if seek_grid else None:
        grid = _coarsened(grid, _cells(places, grid), weights)
        places = float(grid.start) + (_cells(places, grid) + 0.5) * float(grid.step)
    return tallied(places, weights, grid)


def effective_weights(sample: Sample) -> Floats:
    """Return the weights in the frame's order. Fractions add up to the sample's effective size."""
    if sample.masses is None or not sample.effective_size:
        return sample.weights.astype(np.float64)
    weights = sample.in_frame_order(sample.masses) / sample.masses.sum() * sample.effective_size
    return np.asarray(weights.clip(1e-30))  # Underflow must not take a value out of the sample.


def tallied(places: Floats, weights: Floats, grid: ValueGrid | None = None) -> Rounding:
    """Merge equal places, and find the piles."""
    if not (is_new := places[1:] > places[:-1]).all():  # Close values can have the same share.
        firsts = np.flatnonzero(np.append(True, is_new))
        places, weights = places[firsts], np.add.reduceat(weights, firsts)
    if grid:
        places[[0, -1]] = 0, 1
    piles = np.broadcast_to(0.0, len(places))  # Most samples have none, and this takes no memory.
    if len(places) >= FEW_VALUES and not (grid and grid.points <= MANY_POINTS):
        least = max(PILE_SHARE * weights.sum(), PILE_HEIGHT)
        tall, excess = towering(weights, least, MAX_PILES)
        if excess.any():
            piles = np.bincount(tall, excess, len(places))
    return Rounding(places, weights, piles, grid)


def natural_bounds(sample: Sample, grid: ValueGrid | None, bounds: Bounds) -> Bounds:
    """Narrow bounds, which are shares, to the side of zero that the whole sample is on.

    A bar that is centred on a grid point at 0 may pass it by half a step. Dates have no zero.
    """
    (low, high), zero = bounds, sample.share_of(mpq(0))
    if sample.distinct.dtype.kind == "M" or 0 < zero < 1:
        return bounds
    room = grid.step / 2 if grid and zero in (0, 1) else 0
    return (max(low, zero - room), high) if zero <= 0 else (low, min(high, zero + room))


def towering(weights: Floats, least: float, most: int) -> tuple[NDArray[np.intp], Floats]:
    """Return the `most` tallest above `least`, and by how much each towers over its neighbours."""
    tall = np.flatnonzero(weights > least)
    tall = tall[np.argsort(-weights[tall], kind="stable")[:most]]
    near = tall[:, None] + np.array([-3, -2, -1, 1, 2, 3])
    inside = (near >= 0) & (near < len(weights))
    usual = np.nanmedian(np.where(inside, weights.take(near, mode="clip"), np.nan), axis=1)
    return tall, np.where(weights[tall] > PILE_HEIGHT * usual, weights[tall] - usual, 0)


def _grid_of_all(sample: Sample) -> ValueGrid | None:
    steps = coarsest_grid(sample)
    if steps and sample.span != steps:
        return _without_noise(sample, sample.ends[0], sample.extent / steps)
    return ValueGrid(mpq(-1, 2 * steps), mpq(1, steps)) if steps else None


def _grid_of_most(sample: Sample) -> ValueGrid | None:
    """An imputed mean, or a few ages in months among those in years, must not hide the rounding."""
    places, weights = sample.shares, sample.weights
    repeated = np.flatnonzero(weights > 1)
    if len(repeated) < FEWEST_POINTS:
        return None
    tall = np.sort(repeated[np.argsort(-weights[repeated], kind="stable")[:TALLEST]])
    gaps = np.diff(places[tall])
    usual = np.sort(gaps)[len(gaps) // 2]
    if usual * MAX_STEPS < 1:
        return None
    pairs = np.flatnonzero(np.abs(gaps / usual - 1) < NEAR)
    pair = pairs[len(pairs) // 2]
    numbers = (places - places[tall[pair]]) / gaps[pair]
    if np.average(np.abs(numbers - np.rint(numbers)) < NEAR, weights=_without_peak(weights)) < MOST:
        return None
    first, second = sample.exact_values(tall[pair : pair + 2])
    return _without_noise(sample, first, abs(second - first))


def _without_noise(sample: Sample, point: Rational, step: Rational) -> ValueGrid:
    """Return the grid through a point, in the short decimals that it was meant to have."""
    places, noise = 2 - magnitude(step), 1e-9
    short_point, short_step = to_places(point, places), to_places(step, places)
    if sample.brackets is None:
        noise = 0
    elif abs(short_point - point) + abs(short_step - step) < NOISE * step and abs(places) < 20:
        point, step = short_point, short_step
        values = sample.distinct if sample.distinct.dtype.kind == "f" else sample.brackets.floor
        with np.errstate(all="ignore"):
            lags = sample.sign * (values.round(places) - values).astype(np.float64) / float(step)
        noise = 2 * float(lags.max(initial=0, where=lags < NOISE))
    step /= sample.extent
    edge = sample.share_of(point) + step / 2
    return ValueGrid(edge - math.ceil(edge / step) * step, step, mpq(noise))


def _cells(places: Floats, grid: ValueGrid) -> NDArray[np.int64]:
    cells = (places - float(grid.start)) / float(grid.step) + 1e-9
    return cells.astype(np.int64).clip(max=grid.points - 1)


def _coarsened(grid: ValueGrid, cells: NDArray[np.int64], weights: Floats) -> ValueGrid:
    """Take the coarsest grid that much of the sample is heaped on, as stated ages are on fives.

    Bins of any other width would make a comb.
    """
    rest = _without_peak(weights)
    for period in PERIODS:
        if cells[-1] >= 6 * period and rest.sum() >= 50:
            shares = np.bincount(cells % period, rest) / rest.sum()
            if shares.max() > (HEAPED_ON_FIVES if period == 5 else 0.6 + 0.5 / period):
                lead = ((period - 1) // 2 - int(shares.argmax())) % period
                return grid._replace(start=grid.start - lead * grid.step, step=grid.step * period)
    return grid


def _without_peak(weights: NDArray[Any]) -> Floats:
    """Lower the tallest few, which may be a spike of the density and no sign of rounding."""
    return np.asarray(np.minimum(weights, np.sort(weights)[-min(4, len(weights))]))
