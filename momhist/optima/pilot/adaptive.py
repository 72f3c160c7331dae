"""The rule `adaptive`: the bins of any widths that are nearest to the pilot.

The distance is a sum over bins, so dynamic programming finds the best edges among some hundreds
of places. Those are made exact first, and each bin is judged by the count that it will have.
"""

import math
from bisect import bisect_left
from collections.abc import Callable

import numpy as np
from gmpy2 import mpq

from momhist.errors import LimitError
from momhist.formatting import magnitude, to_places
from momhist.messages import Option
from momhist.optima.pilot.distribution import Floats
from momhist.optima.pilot.log_scale import LogSummary
from momhist.optima.pilot.summary import Choice, Limits, Summary
from momhist.samples.calendar import CalendarStep, month_starts
from momhist.samples.decimals import Rational

BIN_COST = 0.1  # In the units of `Distance.costs`.
NARROWEST = 1 / 1000  # Of the span: a pixel of a usual picture.
TALLEST = 10  # Times the mean height, for the bar of one value.
LUMP_WIDTH, PILE_WIDTH = 1 / 100, 1 / 40
OVERHANG = 0.03  # The most by which an end bin passes the sample.
WIDE_GAP, NEIGHBOURS, GAP_BONUS = 0.02, 8, 4
MOST_FORCED = 200
_FORBIDDEN = 1e30


def adaptive_bins(summary: Summary, limits: Limits) -> Choice | None:
    if limits.min_bins > MOST_FORCED:
        raise LimitError("adaptive takes no ", Option("min_bins"), f" above {MOST_FORCED}.")
    distance, shift = summary.distance, summary.shift_into(limits)
    piles = summary.places[summary.piles > 0]
    narrowest = min(_narrowest(summary), 1 / (4 * limits.min_bins))
    pile_width = max(min(PILE_WIDTH, distance.body / 4), 2 * narrowest)
    wanted = [distance.pilot.knots, np.linspace(0, 1, 4 * max(limits.min_bins, 8) + 1)]
    wanted += [piles + side * pile_width for side in (-1, -0.5, 0.5, 1)]
    gaps = _gaps(summary.places)
    wanted += [gaps.ravel()]
    edges = _places(summary, limits, np.unique(np.concatenate(wanted)), shift)
    shares = np.array([float(summary.share_of(edge) - shift) for edge in edges])
    if summary.is_scale and limits.min_bins < len(edges) <= limits.max_bins + 1:
        path = list(range(len(edges)))
    else:
        widths, costs = shares[:, None] - shares, distance.costs(shares) + BIN_COST
        for pile in piles:  # The pilot knows nothing of it. It gets a bar that is easy to see.
            holds = np.outer(np.append(shares[:-1] > pile, True), shares <= pile)
            costs += holds * distance.size * np.log(widths.clip(1e-9) / pile_width) ** 2
        if len(gaps):
            below, middles = distance.below(shares), gaps.mean(axis=1)
            passed = middles.searchsorted(shares)
            costs -= GAP_BONUS * ((below[:, None] == below) & (passed[:, None] > passed))
        costs[widths < narrowest] = _FORBIDDEN
        costs[-1, 0] = min(costs[-1, 0], _FORBIDDEN / 2)
        path = _cheapest(costs)
        if not limits.min_bins < len(path) <= limits.max_bins + 1:
            path = _cheapest_of_length(costs, limits.min_bins, limits.max_bins)
    if not path:
        return None
    score = distance(shares[path], np.array([len(path) - 1])).item()
    step = limits.step or (summary.grid and summary.grid.step * summary.extent)
    limited = len(path) > limits.max_bins or distance.body < narrowest
    return Choice([edges[k] for k in path], score, step, limited, limits.max_bins)


def _gaps(places: Floats) -> Floats:
    """Return the ends of each stretch that is far too long to be empty by chance.

    The pilot leaves a little mass there, so a bin across it would take in a value or two.
    """
    before = np.flatnonzero(np.diff(places) > WIDE_GAP)
    before = before[(before >= NEIGHBOURS) & (before + NEIGHBOURS + 1 < len(places))]
    start, stop = places[before], places[before + 1]
    left, right = start - places[before - NEIGHBOURS], places[before + 1 + NEIGHBOURS] - stop
    ends = np.column_stack([start + left / NEIGHBOURS, stop - right / NEIGHBOURS])
    return ends[stop - start > 2 * (left + right)]


def _narrowest(summary: Summary) -> float:
    """A value that repeats would get a hair of a bar, tall enough to flatten all the others."""
    weights = summary.weights - summary.piles
    size, is_lumpy = summary.distance.size, summary.distance.size < weights.sum() / 2
    repeated = LUMP_WIDTH if is_lumpy else float((weights.max() - 1) / weights.sum()) / TALLEST
    return max(NARROWEST, min(repeated, LUMP_WIDTH), 3 / size / len(weights))


def _places(summary: Summary, limits: Limits, wanted: Floats, shift: Rational) -> list[Rational]:
    """Return exact edges near the `wanted` shares. The outer two hold the sample."""
    sign, (first, last), (low, high) = summary.sign, summary.ends, limits.bounds
    wanted = wanted[(wanted > 0) & (wanted < 1)]
    gaps = np.diff(wanted, prepend=0, append=1)
    ends = np.abs(summary.distance.pilot.knots[[0, -1]] - [0, 1]).clip(NARROWEST / 1000, OVERHANG)
    shares = [-ends[0], *wanted.tolist(), 1 + ends[1]]
    rooms = [ends[0], *np.minimum(gaps[:-1], gaps[1:]).clip(NARROWEST / 100).tolist(), ends[1]]
    near = _rounder(summary, limits, shift)
    inner = {near(mpq(share), room) for share, room in zip(shares[1:-1], rooms[1:-1], strict=True)}
    outer = []
    for end, share, room, way in (
        (first, shares[0], rooms[0], -1),
        (last, shares[-1], rooms[-1], 1),
    ):
        # Step outward until the rounded place clears the value on that end.
        places = (near(mpq(share + way * room * (1.5**k - 1)), room) for k in range(200))
        outer.append(
            next(p for p in places if way * sign * (p - end) > 0 or (p == end and way < 0))
        )
    start, stop = max(sign * outer[0], sign * low), min(sign * outer[1], sign * high)
    inside = (sign * edge for edge in inner if sign * first < sign * edge <= sign * last)
    return [sign * edge for edge in sorted({start, stop, *inside})]


def _rounder(
    summary: Summary, limits: Limits, shift: Rational
) -> Callable[[Rational, float], Rational]:
    """Return a function that gives the allowed edge near a share, within a tenth of some room."""
    if isinstance(limits.step, CalendarStep):
        starts = month_starts(summary.dtype, limits.step, *sorted(summary.ends))

        def on_calendar(share: Rational, _: float) -> Rational:
            return starts[min(bisect_left(starts, summary.place_at(share)), len(starts) - 1)]

        return on_calendar
    if grid := summary.lattice(limits.step):
        # Edges on the grid's points must not let noise take a value across one.
        slack = grid.step * grid.noise if shift else 0

        def on_grid(share: Rational, _: float) -> Rational:
            steps = math.floor((share - grid.start) / grid.step + mpq(1, 2))
            return summary.place_at(grid.start + steps * grid.step + shift - slack * (steps > 0))

        return on_grid

    def short(share: Rational, room: float) -> Rational:
        place = summary.place_at(share)
        if isinstance(summary, LogSummary) and summary.unit:
            return summary.between_values(place)
        reach = abs(summary.place_at(share + mpq(room)) - place)
        return to_places(place, 1 - magnitude(min(reach, abs(place) or reach) or 1))

    return short


def _cheapest(costs: Floats) -> list[int]:
    """Return the cheapest path through the places. Each row has the bins that end at one."""
    totals, before = np.zeros(len(costs)), [0] * len(costs)
    for stop in range(1, len(costs)):
        sums = totals[:stop] + costs[stop, :stop]
        before[stop] = start = int(sums.argmin())
        totals[stop] = sums[start]
    path = [len(costs) - 1]
    while path[-1]:
        path.append(before[path[-1]])
    return path[::-1]


def _cheapest_of_length(costs: Floats, fewest: int, most: int) -> list[int]:
    """Likewise, with the number of bins nearest to what would be best; empty if there is none."""
    bins = fewest if len(_cheapest(costs)) <= fewest else most
    totals, befores, ends = np.append(0, np.full(len(costs) - 1, np.inf)), [], []
    for _ in range(bins):
        sums = totals + costs
        befores.append(sums.argmin(axis=1))
        totals = sums[np.arange(len(costs)), befores[-1]]
        ends.append(totals[-1])
    if min(ends[fewest - 1 :]) >= _FORBIDDEN:
        return []
    path = [len(costs) - 1]
    for before in reversed(befores[: fewest + int(np.argmin(ends[fewest - 1 :]))]):
        path.append(int(before[path[-1]]))
    return path[::-1]
