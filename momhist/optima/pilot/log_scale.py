"""A summary of a sample's logarithms, whose edges are still exact numbers on the sample's axis."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate

import gmpy2
import numpy as np
from gmpy2 import mpq

from momhist.errors import InputError
from momhist.formatting import magnitude, to_places
from momhist.messages import Option, Phrase
from momhist.optima.pilot.atoms import with_atoms
from momhist.optima.pilot.distribution import Floats
from momhist.optima.pilot.summary import Limits, Summary
from momhist.samples.decimals import Rational
from momhist.samples.grid import grid_steps
from momhist.samples.sample import Sample

_LOWEST = 60  # Only the lowest values are far enough apart on this scale for rounding to show.
_PARTS, _WIDE_CELL = 8, 1e-3
_DIGITS = 13


@dataclass(frozen=True)
class LogSummary(Summary):
    logs: tuple[float, float]
    """log(value / least value) at the shares 0 and 1."""
    unit: Rational | None
    """The step that the values are rounded to."""

    def share_of(self, place: Rational) -> Rational:
        least, (first, last) = min(self.ends), self.logs
        log = gmpy2.log1p(place / least - 1) if 2 * place > least else gmpy2.log(place / least)
        return mpq((log - first) / (last - first))

    def place_at(self, share: Rational) -> Rational:
        log = self.logs[0] + share * (self.logs[1] - self.logs[0])
        place = min(self.ends) * (1 + mpq(gmpy2.expm1(log)) if log > -1 else mpq(gmpy2.exp(log)))
        return to_places(place, _DIGITS - magnitude(min(place, self.extent)))

    def between_values(self, place: Rational) -> Rational:
        """Return the nearest place between grid points: a bin that held none would be a gap."""
        least, unit = min(self.ends), self.unit
        if unit is None:
            return place
        return max(least + (math.floor((place - least) / unit) + mpq(1, 2)) * unit, least / 2)

    def edges_at(self, shares: list[Rational], limits: Limits) -> list[Rational]:
        edges = [self.between_values(self.place_at(share)) for share in shares[:: self.sign]]
        (least, greatest), (low, high) = sorted(self.ends), sorted(limits.bounds)
        margin = self.unit / 2 if self.unit else min(least, self.extent) / 10**9
        edges[0] = max(min(edges[0], max(least - margin, least / 2)), low)
        edges[-1] = max(edges[-1], greatest + margin)
        if self.unit and len(set(edges)) <= limits.min_bins:  # Make room, in place of merging.
            edges = list(accumulate(edges, lambda left, edge: max(edge, left + self.unit)))
        return sorted({min(max(edge, low), high) for edge in edges})[:: self.sign]


def summarize_logs(sample: Sample, seek_grid: bool) -> LogSummary:
    least = min(sample.ends)
    if sample.distinct.dtype.kind == "M":
        raise InputError(Option("scale", "log"), " needs numbers or durations. Dates have no zero.")
    if least <= 0:
        raise InputError(
            Option("scale", "log"),
            " needs values above 0. ",
            Option("overflow", True),
            Phrase.IN_OPTIMIZE,
            " gives the others a class of their own. Or leave them out with a ",
            Option("range"),
            " that starts above 0, or use ",
            Option("rule", "adaptive"),
            " on a linear scale.",
        )
    upright = replace(sample, mirrored=False)
    with np.errstate(divide="ignore"):
        logs = np.logaddexp(0, np.log(upright.shares) + float(gmpy2.log(sample.extent / least)))
    lowest = replace(upright, distinct=sample.distinct[:_LOWEST], repeats=sample.repeats[:_LOWEST])
    steps = grid_steps(lowest) if seek_grid else None
    weights, unit = upright.effective_weights, lowest.extent / steps if steps else None
    if unit:
        logs, weights = _spread(logs, weights, float(min(unit / least, 10**9)))
    logs, weights = sample.in_frame_order(logs), sample.in_frame_order(weights)
    tallies = with_atoms((logs - logs[0]) / (logs[-1] - logs[0]), weights, None)
    ends = float(logs[0]), float(logs[-1])
    return LogSummary(*tallies, None, sample.ends, sample.distinct.dtype, ends, unit)


def _spread(logs: Floats, weights: Floats, unit: float) -> tuple[Floats, Floats]:
    """Share each low value's weight over all that rounds to it.

    The pilot would otherwise take 1, 2 and 3 for spikes. `unit` is in least values.
    """
    halves = unit / 2 * np.exp(-logs[: int(1 / _WIDE_CELL)])
    count = np.count_nonzero(2 * halves > _WIDE_CELL * logs[-1])
    if not count:
        return logs, weights
    starts, stops = np.log1p(-halves[:count].clip(max=0.5)), np.log1p(halves[:count])
    parts = (logs[:count] + starts)[:, None] + np.outer(
        stops - starts, (np.arange(_PARTS) + 0.5) / _PARTS
    )
    shares = np.repeat(weights[:count] / _PARTS, _PARTS)
    logs, weights = np.append(parts, logs[count:]), np.append(shares, weights[count:])
    order = np.argsort(logs, kind="stable")
    return logs[order], weights[order]
