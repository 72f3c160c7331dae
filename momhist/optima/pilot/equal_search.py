"""The search, in floats, for the equal bins whose histogram is nearest to the pilot."""

import math
from typing import NamedTuple

import numpy as np

from momhist.optima.pilot.atoms import MANY_POINTS
from momhist.optima.pilot.candidates import (
    CLEAR,
    Allowed,
    Candidates,
    around,
    joined,
    pinned,
    pulled_in,
    snapped,
)
from momhist.optima.pilot.distribution import Floats
from momhist.optima.pilot.summary import Summary

EDGES_PER_ROUND, MOST_PINNED_EDGES = 13_000, 300_000
REFINEMENTS = ((12, 0.3), (5, 0.1), (2, 0.03), (1, 0.008))  # Leaders, and how far their ends move.
OVERHANG, PAST_BOUND = 0.1, 1.5  # Bins that overhang a hard bound must be so much nearer.


class Bins(NamedTuple):
    """Equal bins from `first` to `last`, and their distance from the pilot."""

    first: float
    last: float
    count: int  # type: ignore[assignment]
    score: float
    limited: bool
    """Whether more bins than were allowed would probably be nearer."""


def nearest_bins(summary: Summary, allowed: Allowed) -> Bins:
    """Return the allowed bins that are nearest to the pilot, of the many that are tried."""
    trials, least, most = Trials(summary, allowed), allowed.min_bins, allowed.max_bins
    if allowed.lattice and summary.is_discrete and least <= allowed.points <= most:
        start, step = allowed.lattice
        points = np.array([allowed.points])
        trials.score(Candidates(np.array([start]), start + points * step, points))
        if len(trials.scores):
            return trials.best()

    if 0 < summary.distance.body * most < 0.1:  # No allowed bins part the body, so none is better.
        trials.attempt(pinned(np.array([most]), np.array([0.0, 1.0])))
        return trials.best()

    ladder = np.unique(np.geomspace(least, most, 30).round()).astype(np.int64)
    support = summary.distance.pilot.knots[[0, -1]]
    trials.attempt(pinned(ladder, support))
    bins = trials.best().count
    # Edges that fall on the density's jumps can win with far fewer bins, but only at one number.
    numbers = np.arange(max(least, bins // 4), min(most, bins * 3 // 2 + 2) + 1)
    trials.attempt(pinned(numbers[:: 1 + numbers.sum() // MOST_PINNED_EDGES], support))
    for count, reach in REFINEMENTS:
        leaders = trials.leaders(count)
        each = np.clip(EDGES_PER_ROUND // leaders.bins.sum(), 8, 60)
        trials.attempt(around(leaders, reach, int(each)))
    return trials.best()


class Trials:
    """The allowed bins that have been tried, and their scores."""

    def __init__(self, summary: Summary, allowed: Allowed) -> None:
        self._summary, self._allowed = summary, allowed
        self._tried = Candidates(np.empty(0), np.empty(0), np.empty(0, np.int64))
        self.scores = np.empty(0)

    def attempt(self, candidates: Candidates) -> None:
        """Score the allowed bins that are most like these."""
        least, most, lattice, low, high = self._allowed
        if lattice is not None:
            even = snapped(candidates, self._allowed)
            even = even.take((least <= even.bins) & (even.bins <= most))
            inside = (even.first >= low - CLEAR) & (even.last <= high + CLEAR)
            self.score(even.take(inside))
            if len(self.scores) and inside.all():
                return
            candidates = joined(even.take(~inside), candidates)
        self.score(candidates)

    def score(self, candidates: Candidates) -> None:
        candidates = pulled_in(candidates, self._allowed.low, self._allowed.high)
        if len(candidates.bins):
            self._tried = joined(self._tried, candidates)
            scores = self._distance(candidates) * self._dislike(candidates)
            self.scores = np.append(self.scores, scores)

    def _distance(self, candidates: Candidates) -> Floats:
        return self._summary.distance(candidates.edges, candidates.bins)

    def _dislike(self, candidates: Candidates) -> Floats:
        """Return factors that count against bins that would mislead, and that break ties."""
        (first, last, bins), summary, lattice = candidates, self._summary, self._allowed.lattice
        size, width = summary.distance.size, (last - first) / bins
        too_few = summary.is_too_wide(width)
        too_many = summary.is_even & (bins > MANY_POINTS)  # With no noise, nothing else stops them.
        # An atom at an end marks a hard bound, as 100 does for percentages.
        bounded, room = (
            summary.atoms[[0, -1]] > 0,
            OVERHANG * width + (lattice[1] if lattice else 0),
        )
        past_bound = (bounded[0] & (first < -room)) | (bounded[1] & (last > 1 + room))
        factors = np.select([too_few | too_many, past_bound], [1000, PAST_BOUND], 1)
        return np.asarray(factors + 1e-7 * np.abs(np.log(bins / (1 + math.log2(1 + size)))))

    def leaders(self, count: int) -> Candidates:
        return self._tried.take(np.argsort(self.scores, kind="stable")[:count])

    def best(self) -> Bins:
        leader = self.leaders(1)
        first, last, bins = leader.first.item(), leader.last.item(), leader.bins.item()
        _, most, lattice, *_ = self._allowed
        score, limited = self._distance(leader).item(), bins > 0.9 * most
        if lattice is not None:
            # The next width down may be far past the limit, and no better.
            steps = round((last - first) / bins / lattice[1])
            finer = math.ceil(bins * steps / (steps - 1)) if steps > 1 else 0
            if finer > most and not limited:
                beyond = snapped(leader._replace(bins=np.array([finer])), self._allowed)
                limited = self._distance(beyond).item() < score
            limited &= steps > 1
        return Bins(first, last, bins, score, limited)
