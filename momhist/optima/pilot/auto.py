"""The rule `auto`: the equal bins that are nearest to the pilot, found in floats and made exact."""

import math
from typing import Any

import numpy as np
from gmpy2 import mpq

from momhist.messages import Message
from momhist.optima.pilot.candidates import Allowed
from momhist.optima.pilot.equal_search import Bins, nearest_bins
from momhist.optima.pilot.optimum import TRY_ADAPTIVE, PilotRule
from momhist.optima.pilot.pretty import pretty_bins
from momhist.optima.pilot.summary import Choice, Limits, Summary
from momhist.optima.rule import Found
from momhist.samples.calendar import CalendarStep
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.grid import ValueGrid
from momhist.shapes.date_labels import whole_periods
from momhist.shapes.histogram import classes_of

_ON_LATTICE = 1e-4  # Of a step. This only recognises a choice: counts are taken afterwards.
_FAR = 1e6  # Spans: a range that reaches further binds nothing.
_CROWDED = 0.4  # Of the values, in one bin.
_MANY_BINS = 33
_MANY_PEAKS, _BINS_PER_PEAK = 15, 5  # Pure noise has a peak in every third bin.
_FEWEST_SPARSE, _VALUES_PER_SPARSE_BIN = 100, 5

ExactBins = tuple[Rational, Rational, int]
"""An origin and a width, as shares, and a number of bins."""


class Auto(PilotRule):
    on_map = True
    usual_max_bins = table_max_bins = 500

    def choose(self, summary: Summary, limits: Limits) -> Choice | None:
        choice = auto_bins(summary, limits)
        for _ in summary.cycles if limits.step is None else ():  # Whole days may beat with weeks.
            if choice and (cycle := summary.beats_with(abs(choice.edges[1] - choice.edges[0]))):
                choice = auto_bins(summary, limits._replace(step=cycle)) or choice
        return choice

    def even_length(self, choice: Choice) -> Any:
        return choice.step or 1

    def warning(self, found: Found) -> Message | None:
        # A bar for each age or each week shows the data as it is, however ragged.
        classes = classes_of(found.histogram)
        is_natural = np.diff(classes.cuts).max() == 1 or whole_periods(classes) is not None
        return super().warning(found) or _ragged(
            classes.inner(found.histogram.counts), found.problem.min_bins, is_natural
        )


def _ragged(counts: tuple[int, ...], min_bins: int, is_natural: bool) -> Message | None:
    """Say if one width has had to serve both a spike and a tail."""
    if (bins := len(counts)) < max(_MANY_BINS, 2 * min_bins):
        return None
    slopes = np.sign(np.diff(np.array(counts, float), prepend=0, append=0))
    peaks, empty = int((np.diff(slopes[slopes != 0]) < 0).sum()), counts.count(0)
    if 2 * empty > bins:
        flaw = f"mostly empty: {empty:,} of the {bins:,} hold nothing"
    elif not is_natural and peaks >= max(_MANY_PEAKS, bins / _BINS_PER_PEAK):
        flaw = f"ragged: the {bins:,} of them have {peaks:,} peaks, many perhaps by chance"
    else:
        return None
    return Message(f"These bins are {flaw}.", TRY_ADAPTIVE)


def auto_bins(summary: Summary, limits: Limits) -> Choice | None:
    if isinstance(limits.step, CalendarStep):
        return pretty_bins(summary, limits)
    grid = summary.lattice(limits.step)
    shift = summary.shift_into(limits) if grid is summary.grid else 0
    within = limits._replace(low=limits.low - shift, high=limits.high - shift) if shift else limits
    found = nearest_bins(summary, _allowed(within, grid))
    if fewer := _fewer_bins(summary, limits, found):
        again = auto_bins(summary, limits._replace(max_bins=fewer, is_default=False))
        return again and again._replace(limited=True)
    snapped = grid and _on_grid(within, found, grid)
    if grid and limits.step and not (snapped := snapped or _most_like(limits, found.count, grid)):
        return None
    origin, width, bins = snapped or _off_grid(limits, found)
    if grid and snapped and shift:
        # The edges may now be on the grid's points, and noise must not take a value across one.
        origin, width = origin + shift, width * (1 - grid.noise)
    edges = summary.edges_at([origin + k * width for k in range(bins + 1)], limits)
    step = grid.step * summary.extent if grid and snapped else None
    return Choice(edges, found.score, step, found.limited, limits.max_bins)


def _fewer_bins(summary: Summary, limits: Limits, found: Bins) -> int | None:
    """Return a lower limit if one of hundreds of bins holds much of the sample, too thin to see."""
    n = summary.weights.sum()
    fewer = max(limits.min_bins + 1, _FEWEST_SPARSE, int(n // _VALUES_PER_SPARSE_BIN))
    if not limits.is_default or found.count <= 2 * fewer:
        return None
    counts = np.histogram(summary.places, found.count, found[:2], weights=summary.weights)[0]
    return fewer if counts.max() > _CROWDED * n else None


def _allowed(limits: Limits, grid: ValueGrid | None) -> Allowed:
    low, high = nearest_float(limits.low), nearest_float(limits.high)
    low, high = -math.inf if low < -_FAR else low, math.inf if high > _FAR else high
    lattice = (float(grid.start), float(grid.step)) if grid and grid.step < _FAR else None
    return Allowed(limits.min_bins, limits.max_bins, lattice, low, high)


def _on_grid(limits: Limits, found: Bins, grid: ValueGrid) -> ExactBins | None:
    """Return the bins exactly if they lie on the grid; otherwise None."""
    first, last = ((mpq(end) - grid.start) / grid.step for end in (found.first, found.last))
    steps = round((last - first) / found.count)
    error = abs(first - round(first)) + abs(last - round(first) - steps * found.count)
    origin, width = grid.start + round(first) * grid.step, steps * grid.step
    end = origin + found.count * width
    holds_all = limits.low <= origin <= 0 and (1 < end <= limits.high or end == limits.high == 1)
    return (origin, width, found.count) if error < _ON_LATTICE and holds_all else None


def _most_like(limits: Limits, count: int, grid: ValueGrid) -> ExactBins | None:
    """Return allowed bins on the grid whose number is nearest to `count`."""
    (fewest, most, _, low, high, *_), start, step = limits, grid.start, grid.step
    cells = math.ceil((1 - start) / step) if high == 1 else grid.points
    rooms = start - low, high - start - cells * step
    left, right = (room if room == math.inf else math.floor(room / step) for room in rooms)
    for bins in sorted(range(fewest, most + 1), key=lambda k: abs(k - count)):
        steps = -(-cells // bins)
        spare = bins * steps - cells  # The end bins overhang by this, and may not be empty.
        least, greatest = max(spare - min(right, steps - 1), 0), min(left, steps - 1, spare)
        if least <= greatest and right >= 0:
            return start - int(least + greatest) // 2 * step, steps * step, bins
    return None


def _off_grid(limits: Limits, found: Bins) -> ExactBins:
    """Return the bins exactly, with an end that is on the range's exactly so."""
    low, high = limits.low, limits.high
    first = low if found.first <= nearest_float(low) else max(mpq(repr(found.first)), low)
    last = max(found.last, math.nextafter(1, 2))
    last = high if last >= nearest_float(high) else min(mpq(repr(last)), high)
    first = min(first, mpq(0))
    return first, (last - first) / found.count, found.count
