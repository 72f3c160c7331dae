"""Is this sample rounded? Its *grid* is the evenly spaced points that its values lie on.

`grid_steps` is strict, for the exact rules: some value repeats, and all are on the grid.
`find_grid` is lenient, for the others: a few may be off it, such as an imputed mean. A grid only
guides a choice of bins: no count depends on it.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import iroot, lcm, mpq
from numpy.typing import NDArray

from momhist.formatting import magnitude, to_places
from momhist.samples.decimals import Rational
from momhist.samples.sample import Sample
from momhist.samples.value_range import Bounds

MAX_STEPS = 10_000
MAX_LENIENT_STEPS = 10**7  # Counts with a long tail are on a grid too.
NOISE_ULPS = 4
PROBES = 16
FEWEST_MAX_BINS = 6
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

    def cells(self, places: NDArray[np.float64]) -> NDArray[np.int64]:
        """Return the cell that each share is in."""
        cells = (places - float(self.start)) / float(self.step) + 1e-9
        return cells.astype(np.int64).clip(max=self.points - 1)


def grid_steps(sample: Sample) -> int | None:
    """Return how many steps of its grid a rounded sample spans; None if it is not rounded."""
    return None if sample.n == len(sample.distinct) else _coarsest_grid(sample)


def find_grid(sample: Sample) -> ValueGrid | None:
    if sample.is_condensed:  # Its values are evenly spaced by our own doing.
        return None
    grid = _grid_of_all(sample) or _grid_of_most(sample)
    return grid and _coarsened(grid, grid.cells(sample.shares), sample.effective_weights)


def _coarsest_grid(sample: Sample) -> int | None:
    """Return the fewest equal steps with every value on one, whether or not a value repeats."""
    distinct = sample.distinct
    noisy_copies = 2 * NOISE_ULPS + 1
    if not 1 < len(distinct) <= noisy_copies * (MAX_STEPS + 1):
        return None
    if steps := exact_steps(sample):
        return steps
    if distinct.dtype.kind != "f":
        return None
    with np.errstate(all="ignore"):
        ulp = np.longdouble(np.spacing(max(abs(distinct[0]), abs(distinct[-1]))))
        noise = float(NOISE_ULPS * ulp / (np.longdouble(distinct[-1]) - distinct[0])) + 2.0**-51
    candidates = np.arange(1, MAX_STEPS + 1)
    # A grid about as fine as the noise would fit any sample.
    candidates = candidates[candidates * noise < 1 / 16]
    while len(candidates):
        places = sample.shares * candidates[0]
        strays = sample.shares[np.abs(places - np.rint(places)) > noise * candidates[0]]
        if not len(strays):
            return int(candidates[0])
        places = strays[0] * candidates
        candidates = candidates[np.abs(places - np.rint(places)) <= noise * candidates]
    return None


def exact_steps(sample: Sample) -> int | None:
    """Return the span in the frame if it is short. A few values can show that it is not."""
    count = len(sample.distinct)
    if count > MAX_STEPS + 1:
        return None
    probes = sample.exact_values(np.linspace(0, count - 1, min(count, PROBES)).astype(np.int64))
    if lcm(*(sample.share_of(value).denominator for value in probes)) > MAX_STEPS:
        return None
    return sample.span if sample.span <= MAX_STEPS else None


def default_max_bins(sample: Sample) -> int:
    """Return max(6, ⌈2·∛n⌉), but no more than a rounded sample's grid has points."""
    root, is_exact = iroot(8 * sample.n, 3)
    bins = max(FEWEST_MAX_BINS, int(root) + (not is_exact))
    steps = grid_steps(sample)
    return bins if steps is None else min(bins, steps + 1)


def natural_bounds(sample: Sample, grid: ValueGrid | None, bounds: Bounds) -> Bounds:
    """Narrow bounds, which are shares, to the side of zero that the whole sample is on.

    A bar that is centred on a grid point at 0 may pass it by half a step. Dates have no zero.
    """
    (low, high), zero = bounds, sample.share_of(mpq(0))
    if sample.distinct.dtype.kind == "M" or 0 < zero < 1:
        return bounds
    room = grid.step / 2 if grid and zero in (0, 1) else 0
    return (max(low, zero - room), high) if zero <= 0 else (low, min(high, zero + room))


def _grid_of_all(sample: Sample) -> ValueGrid | None:
    steps = _coarsest_grid(sample)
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
    if usual * MAX_LENIENT_STEPS < 1:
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


def _coarsened(
    grid: ValueGrid, cells: NDArray[np.int64], weights: NDArray[np.float64]
) -> ValueGrid:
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


def _without_peak(weights: NDArray[Any]) -> NDArray[np.float64]:
    """Lower the tallest few, which may be a spike of the density and no sign of rounding."""
    return np.asarray(np.minimum(weights, np.sort(weights)[-min(4, len(weights))]))
