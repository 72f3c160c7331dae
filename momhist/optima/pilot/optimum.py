"""The rule `auto` for a sample: its bins, found in floats, are made exact and then counted.

Nothing here needs the frame. Bins are held as shares of the span, and only the values next to the
chosen edges become exact decimals.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.aliases import Step
from momhist.formatting import plural
from momhist.messages import Message, Option
from momhist.optima.pilot.search import Allowed, Bins, nearest_bins
from momhist.optima.pilot.ties import one_step_apart
from momhist.optima.result import Optimum, allowed_bins, no_bins_allowed
from momhist.problem import Problem
from momhist.samples import units
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.grid import MAX_STEPS, coarsest_grid
from momhist.samples.sample import Sample
from momhist.shapes.histogram import Histogram, frame_counts
from momhist.shapes.lattice import step_length
from momhist.shapes.round_edges import roundest_bins

_ON_LATTICE = 1e-4  # Of a step. This only recognises a choice: counts are taken afterwards.
_FINEST_STEP = 1e-9  # Of the span. Floats cannot choose among the multiples of a finer one.
_FAR = 1e6  # Spans: a range that reaches further binds nothing.
_FEW_VALUES = 20
_CROWDED = 0.4  # Of the values, in one bin.
_FEWEST_SPARSE, _VALUES_PER_SPARSE_BIN = 100, 5


@dataclass(frozen=True, eq=False, repr=False)
class AutoOptimum(Optimum):
    """An optimum of `auto`. Its `_bins` and `_step` are shares of the span."""

    _limited: bool = False
    """Whether more bins than were allowed would probably be better."""

    @cached_property
    def _point(self) -> tuple[Any, Any]:
        span = self._problem.sample.span
        return self._bins[0] * span, self._bins[1] * span

    @cached_property
    def _cuts(self) -> NDArray[np.int64]:
        return _cuts(self._problem.sample, *self._bins, self.bins)

    @property
    def _tallies(self) -> tuple[int, ...]:
        return tuple(np.diff(self._problem.sample.cumulative[self._cuts]).tolist())

    @property
    def exact_edges(self) -> tuple[Any, ...]:
        """The edges as rationals. Times count the data's unit, dates from 1970."""
        sample = self._problem.sample
        return tuple(sample.in_frame_order(_edges(sample, *self._bins, self.bins)))

    @property
    def origin(self) -> Any:
        """The first edge, as the nearest float."""
        return units.show_exact_place(self._problem.sample, self.exact_edges[0])

    @property
    def width(self) -> Any:
        """The width of a bin, as the nearest float."""
        return self._shown_length(self._bins[1])

    @property
    def step(self) -> Any:
        """What the width is a multiple of; None for a free choice."""
        return self._step and self._shown_length(self._step)

    def rounded(self) -> Histogram:
        """Return the same counts in the bins whose origin and width have the fewest digits.

        Returns:
            Those bins; or, if they would leave `range`, this histogram itself.
        """
        sample, (first, second) = self._problem.sample, self.exact_edges[:2]
        first, width = roundest_bins(self._problem, self._tallies, first, second - first)
        origin = sample.share_of(first + width * self.bins * sample.mirrored)
        short = replace(self, _bins=(origin, width / sample.extent), _step=None)
        return short if self._stays_in_range(short) else self

    def _shown_length(self, share: Rational) -> Any:
        sample = self._problem.sample
        return units.show_exact_length(sample, share * sample.extent)

    def _remarks(self) -> list[str]:
        if self.bins == 1 < self.max_bins:
            return [
                Message(
                    "The values are too few to show a shape, so there is one bin. ",
                    Option("min_bins"),
                    " asks for more.",
                )
            ]
        if self._limited and not self._hidden_detail():
            allowed = f"More than the {plural(self.max_bins, 'bin')} that "
            advice = " allows would probably fit better. For a long tail, try "
            return [Message(allowed, Option("max_bins"), advice, _CLOSER_LOOK)]
        return []

    def _hidden_detail(self) -> Message | None:
        values = len(self._problem.sample.distinct)
        if self.max_bins < 10 or values < _FEW_VALUES or self._problem.min_bins == self.max_bins:
            return None
        fullest = int(np.argmax(np.diff(self._cuts)))
        share = frame_counts(self)[fullest] / sum(self.counts)
        if not self._limited or share <= 0.5 or 2 * np.diff(self._cuts)[fullest] <= values:
            return None
        return Message(
            f"These bins hide most of the detail: one of them holds {math.floor(100 * share)}% of "
            "the values, since a few lie far away. Try ",
            _CLOSER_LOOK,
        )


_CLOSER_LOOK = Message("a narrower ", Option("range"), ", or bin the logarithms.")


class _Grid(NamedTuple):
    """Edges at start + j·step, in shares. The first value lies between edges 0 and 1."""

    start: Rational
    step: Rational
    required: bool
    strays: bool = False
    """Whether it is the grid of most of the values, and not of all."""


class _ExactBins(NamedTuple):
    origin: Rational
    width: Rational
    bins: int


def auto_optimum(problem: Problem, step: Step, own_limit: bool) -> AutoOptimum:
    """Find the bins. `own_limit` says that the caller set no `max_bins`, so it may be lowered."""
    found, sample = _optimum(problem, step), problem.sample
    # If hundreds of bins still leave a crowd in one, they only draw it as a hair among empty ones.
    fewer = max(problem.min_bins + 1, _FEWEST_SPARSE, sample.n // _VALUES_PER_SPARSE_BIN)
    if own_limit and found.bins > 2 * fewer and max(found.counts) > _CROWDED * sum(found.counts):
        return replace(_optimum(replace(problem, max_bins=fewer), step), _limited=True)
    return found


def _optimum(problem: Problem, step: Step) -> AutoOptimum:
    sample, grid = problem.sample, _read_grid(problem.sample, step)
    found, snapped = _from_low_end(problem, grid) or _search(problem, grid)
    if grid and grid.required and not snapped:
        snapped = _most_like(problem, found.count, grid)
    origin, width, bins = snapped or _off_grid(problem, found)
    cuts = _cuts(sample, origin, width, bins)
    # Where floats and decimals disagree about an end value, its bin may be the next one.
    start, stop = np.flatnonzero(np.diff(cuts))[[0, -1]].tolist()
    if stop + 1 - start >= problem.min_bins:
        cuts, origin = cuts[start : stop + 2], origin + start * width
    method = (
        "The nearest to a smooth estimate of the density, of the histograms tried with "
        f"{allowed_bins(problem, bool(snapped))}. It is not an exact optimum."
    )
    return AutoOptimum(
        problem,
        sample.in_frame_order(_counts(sample, cuts)),
        (origin, width),
        grid.step if grid and snapped else None,
        "auto",
        found.score,
        method,
        _limited=bool(found.limited) and problem.min_bins < problem.max_bins,
    )


def _search(problem: Problem, grid: _Grid | None) -> tuple[Bins, _ExactBins | None]:
    """Return the best bins in floats; and exactly, if they lie on the grid."""
    found = nearest_bins(*_weighted_places(problem.sample), _allowed(problem, grid))
    return found, grid and _on_grid(problem, found, grid)


def _from_low_end(problem: Problem, grid: _Grid | None) -> tuple[Bins, _ExactBins] | None:
    """Give counts from 0, in a range from 0, edges on the grid's points instead of between them.

    Moving every edge up by half a step or less changes no count, unless the grid is noisy.
    """
    low, high = problem.bounds
    if not grid or grid.required or low <= grid.start or high < 1 + low + grid.step:
        return None
    if grid.strays:
        # Whole steps are seldom noisy. A stray may leave the last bin, which must then be spared.
        if problem.min_bins > 1 or (problem.sample.extent * grid.step).denominator != 1:
            return None
    elif problem.sample.span * grid.step != 1:
        return None
    shift = low - grid.start
    found, snapped = _search(replace(problem, bounds=(grid.start, high - shift)), grid)
    return snapped and (found, snapped._replace(origin=snapped.origin + shift))


def _read_grid(sample: Sample, step: Step) -> _Grid | None:
    if step is None:
        return None
    if (length := step_length(sample, step)) is None:
        if steps := coarsest_grid(sample):
            return _Grid(mpq(-1, 2 * steps), mpq(1, steps), False)
        return _grid_of_most(sample)
    length, zero = length / sample.extent, sample.share_of(mpq(0))
    length *= math.ceil(mpq(_FINEST_STEP) / length)
    return _Grid(zero - math.ceil(zero / length) * length, length, True)


def _grid_of_most(sample: Sample) -> _Grid | None:
    if not (pair := one_step_apart(sample.shares, sample.weights)):
        return None
    first, second = map(sample.share_of, sample.exact_values(list(pair)))
    step, edge = second - first, (first + second) / 2
    start = edge - math.ceil(edge / step) * step
    return _Grid(start, step, False, strays=True) if step * MAX_STEPS >= 1 else None


def _weighted_places(sample: Sample) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """Return the values as the search takes them."""
    places, weights = sample.shares, sample.weights
    if sample.masses is not None and sample.effective_size:
        weights = sample.in_frame_order(sample.masses) / sample.masses.sum() * sample.effective_size
    is_new = places[1:] > places[:-1]
    if is_new.all():
        return places, weights
    starts = np.flatnonzero(np.append(True, is_new))  # Close values can have the same share.
    return places[starts], np.add.reduceat(weights, starts)


def _allowed(problem: Problem, grid: _Grid | None) -> Allowed:
    low, high = (nearest_float(end) for end in problem.bounds)
    low, high = -math.inf if low < -_FAR else low, math.inf if high > _FAR else high
    lattice = grid and (nearest_float(grid.start), nearest_float(grid.step))
    lattice = lattice if lattice and lattice[1] < _FAR else None
    strays = grid is not None and grid.strays
    return Allowed(problem.min_bins, problem.max_bins, lattice, low, high, strays)


def _on_grid(problem: Problem, found: Bins, grid: _Grid) -> _ExactBins | None:
    """Return the bins exactly if they lie on the grid; otherwise None."""
    first, last = ((mpq(end) - grid.start) / grid.step for end in (found.first, found.last))
    steps = round((last - first) / found.count)
    error = abs(first - round(first)) + abs(last - round(first) - steps * found.count)
    origin, width = grid.start + round(first) * grid.step, steps * grid.step
    (low, high), end = problem.bounds, origin + found.count * width
    holds_all = low <= origin <= 0 and (1 < end <= high or end == high == 1)
    return _ExactBins(origin, width, found.count) if error < _ON_LATTICE and holds_all else None


def _most_like(problem: Problem, count: int, grid: _Grid) -> _ExactBins:
    """Return allowed bins on the grid whose number is nearest to `count`."""
    (low, high), start, step = problem.bounds, grid.start, grid.step
    cells = math.ceil((1 - start) / step) if high == 1 else math.floor((1 - start) / step) + 1
    rooms = start - low, high - start - cells * step
    left, right = (room if room == math.inf else math.floor(room / step) for room in rooms)
    for bins in sorted(range(problem.min_bins, problem.max_bins + 1), key=lambda k: abs(k - count)):
        steps = -(-cells // bins)
        spare = bins * steps - cells  # The end bins overhang by this, and may not be empty.
        least, most = max(spare - min(right, steps - 1), 0), min(left, steps - 1, spare)
        if least <= most and right >= 0:
            return _ExactBins(start - int(least + most) // 2 * step, steps * step, bins)
    raise no_bins_allowed(problem)


def _off_grid(problem: Problem, found: Bins) -> _ExactBins:
    """Return the bins exactly, with an end that is on the range's exactly so."""
    low, high = problem.bounds
    first = low if found.first <= nearest_float(low) else max(mpq(repr(found.first)), low)
    last = max(found.last, math.nextafter(1, 2))
    last = high if last >= nearest_float(high) else min(mpq(repr(last)), high)
    first = min(first, mpq(0))
    return _ExactBins(first, (last - first) / found.count, found.count)


def _edges(sample: Sample, origin: Rational, width: Rational, bins: int) -> list[Rational]:
    """Return the edges in the caller's units, but in the frame's order."""
    first, length = sample.place_at(origin), width * sample.extent * sample.sign
    return [first + k * length for k in range(bins + 1)]


def _cuts(sample: Sample, origin: Rational, width: Rational, bins: int) -> NDArray[np.int64]:
    """Return how many distinct values each edge is past. The last bin holds one on its end."""
    return np.append(sample.cuts(_edges(sample, origin, width, bins - 1)), len(sample.distinct))


def _counts(sample: Sample, cuts: NDArray[np.int64]) -> tuple[Any, ...]:
    if sample.masses is None:
        return tuple(np.diff(sample.cumulative[cuts]).tolist())
    masses = sample.in_frame_order(sample.masses)
    return tuple(float(part.sum()) for part in np.split(masses, cuts[1:-1]))
