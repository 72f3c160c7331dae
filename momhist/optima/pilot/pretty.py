"""The rule `pretty`: of the few bins with round edges, those that are nearest to the pilot."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from momhist.optima.pilot.distribution import FINEST, Floats
from momhist.optima.pilot.log_scale import LogSummary
from momhist.optima.pilot.optimum import PilotRule
from momhist.optima.pilot.summary import Choice, Limits, Summary
from momhist.samples.decimals import Rational, nearest_float
from momhist.shapes.round_scales import geometric_scale, log_scales, round_scales

CUT_SHORT = 1.5  # How much nearer bins must be if the range cuts an end bin short.
COMB = 6  # A width of k grid steps, where k is not whole, must be 1 + COMB / k times nearer.
THRIFT = 0.6  # Per bin and value. Of two sets that are about as near, the shorter reads better.
FLAT, MOST_IF_FLAT = 1.03, 15  # The mean square of a flat pilot, and the bins that show it.
FEWEST_IF_CYCLIC = 8
EMPTY_ROWS = 0.25  # A table with this share is a last resort.
MANY_STEPS = 10  # A bin of so many can hold both its ends without standing out.


class Trial(NamedTuple):
    rank: float
    """Its distance from the pilot, times what counts against it."""
    distance: float
    edges: list[Rational]


class Pretty(PilotRule):
    is_round = True
    table_max_bins = 30

    def choose(self, summary: Summary, limits: Limits) -> Choice | None:
        return pretty_bins(summary, limits)

    def even_length(self, choice: Choice) -> Any:
        return median_low(abs(right - left) for left, right in pairwise(choice.edges))


def pretty_bins(summary: Summary, limits: Limits) -> Choice | None:
    unit = summary.unit if isinstance(summary, LogSummary) else None
    if summary.grid and (summary.weights.max() > 1 or summary.grid.points == len(summary.places)):
        unit = summary.grid.step * summary.extent
    for digits in (0, 2, 3):  # An exact number of bins can take a width of more digits.
        scales = _scales(summary, limits, unit, digits)
        coverings = filter(None, (_covering(summary, limits, scale, unit) for scale in scales))
        trials = sorted(_trial(summary, limits, edges, unit) for edges in coverings)
        if summary.fills(limits.step):
            trials.sort(key=lambda trial: -len(trial.edges))
        for best in trials:
            if limits.min_bins < len(best.edges) <= limits.max_bins + 1:
                limited = len(trials[0].edges) > len(best.edges)
                limited |= 0 < summary.distance.body * limits.max_bins < 1
                return Choice(best.edges, best.distance, limits.step, limited, limits.max_bins)
    return None


def _scales(
    summary: Summary, limits: Limits, unit: Rational | None, digits: int
) -> Iterable[list[Rational]]:
    low, high = sorted(_to_cover(summary, limits))
    # Finer bins than are allowed show whether the limit binds.
    bins = limits.min_bins, limits.max_bins * (1 if digits else 3)
    linear = round_scales(summary.dtype, low, high, bins, limits.step, unit, digits)
    if not isinstance(summary, LogSummary):
        return linear
    if digits:
        return [geometric_scale(low, high, limits.max_bins, digits)]
    # Within a decade or so, a ruler's marks serve a log axis too.
    return [*log_scales(low, high, bins[1], unit), *([x for x in s if x > 0] for s in linear)]


def _trial(summary: Summary, limits: Limits, edges: list[Rational], unit: Rational | None) -> Trial:
    low, high = sorted(limits.bounds)
    inside = [min(max(edge, low), high) for edge in edges]
    widths = [abs(right - left) for left, right in pairwise(edges)]
    steps = np.array([float(min(width / unit, 2**52)) for width in widths] if unit else [1.0])
    is_comb = not np.abs(steps - np.rint(steps)).max() < 1e-6 < steps.min()
    is_cut_short = inside != edges
    if unit and inside[-1] == inside[-2]:  # The range ends on a value that needs a bin of its own.
        inside[-2] -= summary.sign * min(unit, abs(inside[-2] - inside[-3])) / 2
        is_cut_short = inside[0] != edges[0]
    shares = np.clip([nearest_float(summary.share_of(edge)) for edge in inside], -1e9, 1e9)
    distance = summary.distance(shares, np.array([len(shares) - 1])).item()
    if summary.is_discrete and unit and not is_comb and steps.max() < 1.5:  # A bar for each value.
        return Trial(0, distance, inside)
    rank = distance * (1 + THRIFT * len(edges) / summary.distance.size)
    rank *= 1 + COMB / max(steps.min(), 1e-9) if is_comb and summary.grid else 1
    rank *= CUT_SHORT if is_cut_short else 1
    misleads = (
        summary.is_too_wide(np.diff(shares).max()),
        len(set(widths)) == 1 and summary.beats_with(widths[0]) is not None,
        # The pilot takes a cycle for noise, and so underrates how much the sample can show.
        bool(summary.cycles) and len(widths) < FEWEST_IF_CYCLIC,
        # Narrow bins would fit only the ends of a flat density better.
        len(widths) > MOST_IF_FLAT and summary.distance.peakedness < FLAT,
        limits.is_table and _empty_share(summary, shares) >= EMPTY_ROWS,
    )
    return Trial(rank * (1000 if any(misleads) else 1), distance, inside)


def _empty_share(summary: Summary, shares: Floats) -> float:
    cuts = np.append(summary.places.searchsorted(shares[:-1] - FINEST), len(summary.places))
    return float(np.mean(np.diff(cuts) == 0))


def _to_cover(summary: Summary, limits: Limits) -> list[Rational]:
    ends = zip(summary.ends, limits.bounds, limits.reaches, strict=True)
    return [bound if reaches else end for end, bound, reaches in ends]


def _covering(
    summary: Summary, limits: Limits, scale: list[Rational], unit: Rational | None
) -> list[Rational] | None:
    """Return the part of a scale that holds the sample, in the frame's order."""
    sign = summary.sign
    marks, (first, last) = (
        [sign * mark for mark in scale[::sign]],
        (sign * e for e in _to_cover(summary, limits)),
    )
    if (
        unit
        and summary.grid
        and summary.grid.noise
        and not limits.step
        and marks[1] - marks[0] < MANY_STEPS * unit
    ):
        marks = [mark - unit / 2 for mark in marks]  # 1.8999999 is 1.9, and must stay with it.
    start, stop = bisect_right(marks, first) - 1, bisect_right(marks, last)
    if start < 0 or stop == len(marks):
        return None
    if marks[stop - 1] == last and limits.reaches[1]:  # An open class begins here.
        stop -= 1
    elif marks[stop - 1] == last:  # A bin beyond would hold only this value.
        is_fine = unit is None or marks[stop] - last >= MANY_STEPS * unit
        has_room = marks[stop] <= sign * limits.bounds[1]
        if unit and not (is_fine or has_room) and last + unit / 2 <= sign * limits.bounds[1]:
            marks = [mark + unit / 2 for mark in marks]  # Centre the bars on the grid.
            start, stop = bisect_right(marks, first) - 1, bisect_left(marks, last)
        elif is_fine and (sign > 0 or not has_room):
            stop -= 1  # The last bin holds both its ends, as numpy's does.
    return [sign * mark for mark in marks[start : stop + 1]]
