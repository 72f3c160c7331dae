"""The search for the bins whose histogram is nearest to the pilot."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.candidates import (
    CLEAR,
    Candidates,
    around,
    joined,
    lattice_points,
    pinned,
    pulled_in,
    scattered,
    snapped,
)
from momhist.optima.pilot.distribution import FINEST, Distribution, Floats
from momhist.optima.pilot.estimate import pilot
from momhist.optima.pilot.ties import Lattice, dispersion, on_grid, without_atoms

MAX_BINS = 500
TABLE_FROM, TABLE_CELLS = 50_000, 2**16
EDGES_PER_ROUND = 40_000
REFINEMENTS = ((12, 0.3), (5, 0.1), (2, 0.03), (1, 0.008))  # Leaders, and how far their ends move.
FEW_POINTS, SOME_POINTS, MANY_POINTS = 12, 32, 120
OFF_LATTICE = 1.25  # How much nearer bins must be to be worth leaving the lattice for.
FEWEST_BINS, VALUES_PER_BIN = 4, 8  # One bar fits flat data best, but it takes several to show it.
OVERHANG, PAST_WALL = 0.1, 1.5  # Bins that pass a wall by this share of one must be so much nearer.


class Allowed(NamedTuple):
    """The bins to choose from, in the units in which the values run from 0 to 1."""

    min_bins: int = 1
    max_bins: int = MAX_BINS
    lattice: Lattice | None = None
    """The first edge, which is not past 0, and the step of the edges to keep to if possible."""
    low: float = -math.inf
    high: float = math.inf
    strays: bool = False
    """Whether the sample is rounded to the lattice's middles, although some values are not."""


class Bins(NamedTuple):
    """Equal bins from `first` to `last`."""

    first: float
    last: float
    count: int  # type: ignore[assignment]
    score: float
    """Their distance from the pilot: the geometric mean of L2, taken twice, and Hellinger's."""
    limited: bool
    """Whether more bins than were allowed would probably be nearer."""


class Traits(NamedTuple):
    """What a reader sees in a sample, and its pilot does not."""

    is_even: bool
    """Whether every point of a grid occurs equally often."""
    walls: tuple[bool, bool]
    """Whether values pile up at each end, as percentages do at 100: none can lie beyond it."""


class Distance:
    """Measures histograms of a sample against its pilot.

    L2 alone would chase every peak and leave the tails ragged. Hellinger's minds the tails.
    """

    def __init__(self, places: Floats, weights: Floats) -> None:
        cumulative = np.zeros(len(places) + 1)
        np.cumsum(weights, out=cumulative[1:])
        if (scatter := dispersion(places, weights)) > 1:
            cumulative /= scatter
        self._places, self._cumulative = places, cumulative
        self._table = None
        if len(places) > TABLE_FROM:
            self._table = cumulative[places.searchsorted(np.arange(TABLE_CELLS + 2) / TABLE_CELLS)]
        self.pilot = knots, below = pilot(places, cumulative)
        masses, lengths = np.diff(below), np.diff(knots).clip(FINEST / 100)
        self._root = Distribution(knots, np.append(0, np.sqrt(masses * lengths).cumsum()))
        self._square = float((masses**2 / lengths).sum())

    @property
    def size(self) -> float:
        """How many independent values the sample is worth."""
        return float(self._cumulative[-1])

    @property
    def body(self) -> float:
        """The length that the middle half of the sample covers."""
        quartiles = self._cumulative[1:].searchsorted(self._cumulative[-1] * np.array([0.25, 0.75]))
        return float(np.ptp(self._places[quartiles]))

    def __call__(self, candidates: Candidates) -> Floats:
        first, last, bins = candidates
        width, starts = (last - first) / bins, np.cumsum(bins + 1) - bins - 1
        numbers = np.arange(starts[-1] + bins[-1] + 1) - np.repeat(starts, bins + 1)
        edges = np.repeat(first, bins + 1) + numbers * np.repeat(width, bins + 1)
        n, below = self._cumulative[-1], self._below(edges)
        below[starts + bins] = n
        shares = np.maximum(np.diff(below) / n, 0)  # From one candidate to the next it falls.
        fit = np.add.reduceat(shares * (shares - 2 * np.diff(self.pilot.at(edges))), starts)
        affinity = np.add.reduceat(np.sqrt(shares) * np.diff(self._root.at(edges)), starts)
        # The pilot has errors too, of a parameter's worth at least.
        l2 = np.maximum(fit / width + self._square, 0) + self._square / n
        hellinger = np.maximum(2 - 2 * affinity / np.sqrt(width), 0) + 1 / (4 * n)
        return np.asarray((l2**2 * hellinger) ** (1 / 6))

    def _below(self, edges: Floats) -> Floats:
        if self._table is None:
            return self._cumulative[self._places.searchsorted(edges - FINEST)]
        # Searching a large sample misses the cache, and a table errs by far less than chance does.
        cells = (edges * TABLE_CELLS).clip(0, TABLE_CELLS + 0.999)
        whole = cells.astype(np.intp)
        before = self._table[whole]
        return np.asarray(before + (cells - whole) * (self._table[whole + 1] - before))


def nearest_bins(places: Floats, weights: NDArray[Any], allowed: Allowed) -> Bins:
    """Return the allowed bins that are nearest to the pilot, of some thousands that are tried.

    `places` are the distinct values, ascending from 0 to 1, and `weights` say how often they occur.
    """
    if allowed.lattice is None and len(places) <= SOME_POINTS and np.ptp(np.diff(places)) < CLEAR:
        allowed = allowed._replace(lattice=(-places[1] / 2, places[1]))
    weights, points = np.asarray(weights, np.float64), math.inf
    if allowed.lattice and (rounded := on_grid(places, weights, allowed.lattice, allowed.strays)):
        places, weights, lattice = rounded
        allowed, points = allowed._replace(lattice=lattice), lattice_points(*lattice)
    lowered = without_atoms(weights) if points > MANY_POINTS else weights
    distance = Distance(places, lowered)
    is_even = len(weights) == points and not np.ptp(weights)
    walls = lowered[0] < weights[0], lowered[-1] < weights[-1]
    trials = Trials(distance, allowed, Traits(is_even, walls))
    least, most = allowed.min_bins, allowed.max_bins
    if allowed.lattice and least <= points <= most and _is_scale(points, weights):
        start, step = allowed.lattice
        a_bar_each = np.array([start]), np.array([start + points * step]), np.array([int(points)])
        trials.score(pulled_in(Candidates(*a_bar_each), allowed.low, allowed.high))
        if len(trials.scores):
            return trials.best()

    if 0 < distance.body * most < 0.1:  # No allowed bins can part the body, so none can be judged.
        trials.attempt(pinned(np.array([most]), np.array([0.0, 1.0])))
        return trials.best()

    ladder = np.unique(np.geomspace(least, most, 30).round()).astype(np.int64)
    support = distance.pilot.knots[[0, -1]]
    trials.attempt(joined(pinned(ladder, support), scattered(np.repeat(ladder, 3))))
    bins = trials.best().count
    # Edges that fall on the density's jumps can win with far fewer bins, but only at one number.
    trials.attempt(
        pinned(np.arange(max(least, bins // 4), min(most, bins * 3 // 2 + 2) + 1), support)
    )
    tries = min(EDGES_PER_ROUND // bins, 3000) + 2
    band = np.geomspace(max(least, bins / 1.7), min(most, bins * 1.4 + 2), tries)
    trials.attempt(scattered(band.round().astype(np.int64)))
    for count, reach in REFINEMENTS:
        leaders = trials.leaders(count)
        each = np.clip(EDGES_PER_ROUND // 3 // leaders.bins.sum(), 8, 60)
        trials.attempt(around(leaders, reach, int(each)))
    return trials.best()


class Trials:
    """The allowed bins that have been tried, and their scores."""

    def __init__(self, distance: Distance, allowed: Allowed, traits: Traits) -> None:
        self._distance, self._allowed, self._traits = distance, allowed, traits
        self._tried = Candidates(np.empty(0), np.empty(0), np.empty(0, np.int64))
        self.scores = np.empty(0)

    def attempt(self, candidates: Candidates) -> None:
        """Score the allowed bins that are most like these."""
        least, most, lattice, low, high, _ = self._allowed
        if lattice is not None:
            even = snapped(candidates, *lattice)
            even = even.take((least <= even.bins) & (even.bins <= most))
            inside = (even.first >= low - CLEAR) & (even.last <= high + CLEAR)
            self.score(pulled_in(even.take(inside), low, high))
            if len(self.scores) and inside.all():
                return
            candidates = joined(even.take(~inside), candidates)
        self.score(pulled_in(candidates, low, high), OFF_LATTICE if lattice else 1)

    def score(self, candidates: Candidates, handicap: float = 1) -> None:
        if len(candidates.bins):
            self._tried = joined(self._tried, candidates)
            scores = self._distance(candidates) * self._dislike(candidates)
            self.scores = np.append(self.scores, handicap * scores)

    def _dislike(self, candidates: Candidates) -> Floats:
        """Return factors that count against bins that would mislead, and that break ties."""
        first, last, bins = candidates
        (is_even, walls), lattice = self._traits, self._allowed.lattice
        size, width = self._distance.size, (last - first) / bins
        # By the width, since a bin that barely reaches the sample shows nothing more of it.
        too_few = width * (min(FEWEST_BINS, round(size / VALUES_PER_BIN)) - 0.5) > 1
        too_many = is_even & (bins > MANY_POINTS)  # With no noise, nothing else stops them.
        room = OVERHANG * width + (lattice[1] if lattice else 0)
        past_wall = (walls[0] & (first < -room)) | (walls[1] & (last > 1 + room))
        sturges = 1 + math.log2(1 + size)
        factors = np.select([too_few | too_many, past_wall], [1000, PAST_WALL], 1)
        return np.asarray(factors + 1e-7 * np.abs(np.log(bins / sturges)))

    def leaders(self, count: int) -> Candidates:
        # Rounding the scores lets the same bins win a tie at any shift and scale of the data.
        return self._tried.take(np.argsort(np.log(self.scores).round(11), kind="stable")[:count])

    def best(self) -> Bins:
        leader = self.leaders(1)
        first, last, bins = leader.first.item(), leader.last.item(), leader.bins.item()
        least, most, lattice, *_ = self._allowed
        score, limited = self._distance(leader).item(), bins > 0.9 * most
        if lattice is not None:
            # The next width down may be far past the limit, and no better.
            steps = round((last - first) / bins / lattice[1])
            finer = math.ceil(bins * steps / (steps - 1)) if steps > 1 else 0
            if finer > most and not limited:
                beyond = snapped(leader._replace(bins=np.array([finer])), *lattice)
                limited = self._distance(beyond).item() < score
            limited &= steps > 1
        return Bins(first, last, bins, score, limited and most > least)


def _is_scale(points: float, weights: Floats) -> bool:
    """Say whether a grid's points are few and full enough to get a bar each, as ratings do."""
    dense, common = len(weights) >= points * 2 / 3, weights.mean() >= 20
    full = (common and (dense or len(weights) <= FEW_POINTS)) or (dense and not np.ptp(weights))
    return points <= FEW_POINTS or (points <= SOME_POINTS and bool(full))
