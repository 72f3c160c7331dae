"""The rule `pretty`: of the few bins with round edges, those that are nearest to the pilot."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from gmpy2 import mpq

from momhist.optima.pilot.log_scale import LogSummary
from momhist.optima.pilot.summary import Choice, Limits, Summary
from momhist.samples.decimals import Rational
from momhist.shapes.round_scales import geometric_scale, log_scales, round_scales

CUT_SHORT = 1.5  # How much nearer bins must be if the range cuts an end bin short.
COMB = 6  # A width of k grid steps, where k is not whole, must be 1 + COMB / k times nearer.
THRIFT = 0.6  # Per bin and value. Of two sets that are about as near, the shorter reads better.
MANY_STEPS = 10  # A bin of so many can hold both its ends without standing out.


def pretty_bins(summary: Summary, limits: Limits) -> Choice | None:
    for any_digits in (0, 2, 3):  # An exact number of bins can take a width of more digits.
        tried = list(_scored(summary, limits, any_digits))
        if allowed := [
            row for row in tried if limits.min_bins < len(row[2]) <= limits.max_bins + 1
        ]:
            rank, score, edges = min(allowed)
            finer = any(row[0] < rank and len(row[2]) > len(edges) for row in tried)
            limited = finer or 0 < summary.distance.body * limits.max_bins < 1
            return Choice(edges, score, limits.step, limited, limits.max_bins)
    return None


def _scored(
    summary: Summary, limits: Limits, any_digits: int
) -> Iterator[tuple[float, float, list[Rational]]]:
    """Yield each set of round edges, after its rank and its distance."""
    low, high = sorted(summary.ends)
    is_log = isinstance(summary, LogSummary)
    unit = summary.unit if isinstance(summary, LogSummary) else None
    if summary.grid and summary.weights.max() > 1:
        unit = summary.grid.step * summary.extent
    # Finer bins than are allowed show whether the limit binds.
    bins = limits.min_bins, limits.max_bins * (1 if any_digits else 3)
    scales = list(round_scales(summary.dtype, low, high, bins, limits.step, unit, any_digits))
    if is_log and any_digits:
        scales = [geometric_scale(low, high, limits.max_bins, any_digits)]
    elif is_log:
        scales = [*log_scales(low, high, bins[1], unit), *([e for e in s if e > 0] for s in scales)]
    for scale in scales:
        if not (edges := _covering(summary, limits, scale, unit)):
            continue
        steps = np.array([float((b - a) / unit) for a, b in pairwise(edges)] if unit else [1.0])
        is_whole = np.abs(steps - np.rint(steps)).max() < 1e-6 < np.abs(steps).min()
        inside = _within(edges, limits)
        shares = np.array([float(summary.share_of(edge)) for edge in _seen(summary, inside, unit)])
        if not is_whole:  # The bins must be judged with the comb that they make.
            shares = np.array([float(summary.share_of(edge)) for edge in inside])
        shares = shares.clip(-1e9, 1e9)
        score = rank = summary.distance(shares, np.array([len(shares) - 1])).item()
        rank *= 1 if is_whole or is_log else 1 + COMB / max(np.abs(steps).min(), 1e-9)
        rank *= CUT_SHORT if inside != edges else 1
        rank *= 1000 if summary.is_too_wide(np.diff(shares).max()) else 1
        if summary.is_scale and is_whole and unit and np.abs(steps).max() < 1.5:
            rank = 0  # A bar for each point.
        yield rank * (1 + THRIFT * len(edges) / summary.distance.size), score, inside


def _covering(
    summary: Summary, limits: Limits, scale: list[Rational], unit: Rational | None
) -> list[Rational] | None:
    """Return the part of a scale that holds the sample, in the frame's order."""
    sign = summary.sign
    marks, (first, last) = [sign * mark for mark in scale[::sign]], (sign * e for e in summary.ends)
    if unit and summary.grid and summary.grid.noise and marks[1] - marks[0] < MANY_STEPS * unit:
        marks = [mark - unit / 2 for mark in marks]  # 1.8999999 is 1.9, and must stay with it.
    start, stop = bisect_right(marks, first) - 1, bisect_right(marks, last)
    if start < 0 or stop == len(marks):
        return None
    if marks[stop - 1] == last:  # A bin beyond would hold only this value.
        is_fine = unit is None or marks[stop] - last >= MANY_STEPS * unit
        has_room = marks[stop] <= sign * limits.bounds[1]
        if unit and not (is_fine or has_room) and last + unit / 2 <= sign * limits.bounds[1]:
            marks = [mark + unit / 2 for mark in marks]  # Centre the bars on the grid.
            start, stop = bisect_right(marks, first) - 1, bisect_left(marks, last)
        elif not has_room or (is_fine and sign > 0):
            stop -= 1  # The last bin holds both its ends, as numpy's does.
    return [sign * mark for mark in marks[start : stop + 1]]


def _within(edges: list[Rational], limits: Limits) -> list[Rational]:
    low, high = sorted(limits.bounds)
    return [min(max(edge, low), high) for edge in edges]


def _seen(summary: Summary, edges: list[Rational], unit: Rational | None) -> list[Rational]:
    """Move edges to where they part the grid's cells: [0, 5) of whole numbers is −0.5 to 4.5."""
    if unit is None:
        return edges
    point = summary.place_at(summary.grid.start + summary.grid.step / 2) if summary.grid else None
    point, step = summary.ends[0] if point is None else point, unit * summary.sign
    cells = [math.ceil((edge - point) / step - mpq(1, 10**6)) for edge in edges]
    cells[-1] += edges[-1] == summary.ends[1]
    places = [point + (cell - mpq(1, 2)) * step for cell in cells]
    return places if summary.grid else [max(place, min(summary.ends) / 2) for place in places]
