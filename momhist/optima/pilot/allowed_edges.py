"""Exact places for unequal bins' edges: on the grid, the step or the calendar, or else short."""

import math
from bisect import bisect_left
from collections.abc import Callable
from itertools import count

import numpy as np
from gmpy2 import mpq

from momhist.formatting import magnitude, to_places
from momhist.optima.pilot.distribution import Floats
from momhist.optima.pilot.log_scale import LogSummary
from momhist.optima.pilot.summary import Limits, Summary
from momhist.samples.calendar import CalendarStep, month_starts, ticks_per_second
from momhist.samples.decimals import Rational

LEAST_OVERHANG, MOST_OVERHANG = 1e-6, 0.03  # By which an end bin passes the sample.
CLOCK = (60, 600, 3600, 21_600, 86_400)  # The seconds that a time's edge may be rounded to.


def allowed_edges(
    summary: Summary, limits: Limits, wanted: Floats, shift: Rational
) -> list[Rational]:
    """Return edges near `wanted` shares, in the frame's order. The outer two hold the sample."""
    sign, near = summary.sign, _rounder(summary, limits, shift)
    first, last, low, high = (sign * place for place in (*summary.ends, *limits.bounds))

    def outward(end: int, way: int) -> Rational:
        """Go as far as the pilot does, and on until rounding cannot bring a value outside."""
        room = np.clip(abs(summary.distance.pilot.knots[-end] - end), LEAST_OVERHANG, MOST_OVERHANG)
        places = (sign * near(mpq(end + way * room * 1.5**k), room) for k in count())
        return next(place for place in places if (place > last if end else place <= first))

    wanted = wanted[(wanted > 0) & (wanted < 1)]
    gaps = np.diff(wanted, prepend=0, append=1)
    rooms = np.minimum(gaps[:-1], gaps[1:]).tolist()
    inner = (sign * edge for edge in map(near, map(mpq, wanted.tolist()), rooms))
    ends = (
        low if limits.reaches[0] else max(outward(0, -1), low),
        high if limits.reaches[1] else min(outward(1, 1), high),
    )
    return [sign * edge for edge in sorted({*ends, *(x for x in inner if first < x <= last)})]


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

    second = ticks_per_second(summary.dtype)

    def short(share: Rational, room: float) -> Rational:
        place = summary.place_at(share)
        if isinstance(summary, LogSummary) and summary.unit:
            return summary.between_values(place)
        reach = abs(summary.place_at(share + mpq(room)) - place)
        if second and (fits := [unit * second for unit in CLOCK if 10 * unit * second <= reach]):
            return round(place / fits[-1]) * fits[-1]
        return to_places(place, 1 - magnitude(min(reach, abs(place) or reach) or 1))

    return short
