"""A rule chooses among wall times, and its edges then become instants."""

from dataclasses import replace

import numpy as np

from momhist.optima.rule import Request
from momhist.samples.decimals import Rational
from momhist.samples.intake import tally
from momhist.samples.value_range import UNBOUNDED, as_shares, caller_bounds
from momhist.samples.zones import Clock


def on_clock(request: Request, clock: Clock) -> Request:
    """Return the same request in wall times."""
    sample = request.sample
    walls = clock.walls(sample.distinct)
    distinct, repeats = tally(walls, sample.repeats)
    masses = None if sample.masses is None else tally(walls, sample.masses)[1]
    local = replace(sample, distinct=distinct, repeats=repeats, masses=masses, zone=None)
    low, high = (
        end if end in UNBOUNDED else clock.wall(end)
        for end in caller_bounds(sample, request.bounds)
    )
    # Within an hour that is repeated, a value can have an earlier wall time than the range.
    bounds = min(low, *local.ends), max(high, *local.ends)
    return request._replace(sample=local, bounds=as_shares(local, bounds))


def as_instants(request: Request, clock: Clock, walls: list[Rational]) -> list[Rational]:
    """Return edges that hold the request's sample, within its range. Both are in frame order."""
    sample = request.sample
    low, high = caller_bounds(sample, request.bounds)
    times = list(map(clock.instants, sample.in_frame_order(walls)))
    edges = [each[0] for each in times]
    if edges[-1] < max(sample.ends):
        edges[-1] = times[-1][-1]
    edges[0], edges[-1] = min(edges[0], *sample.ends), max(edges[-1], *sample.ends)
    return sorted({min(max(edge, low), high) for edge in edges})[:: sample.sign]


def clock_change(clock: Clock, edges: list[Rational]) -> Rational:
    """Return the greatest length that divides every change of the clocks among these instants."""
    offsets = [int(clock.wall(edge) - edge) for edge in edges]
    return int(np.gcd.reduce(np.diff(offsets)))
