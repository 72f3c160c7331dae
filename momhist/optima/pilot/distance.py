"""How far a histogram of the sample is from the pilot."""

import numpy as np
from numpy.typing import NDArray

from momhist.optima.gap import Jumps
from momhist.optima.pilot.dispersion import dispersion
from momhist.optima.pilot.distribution import FINEST, Distribution, Floats
from momhist.optima.pilot.estimate import pilot

_ROWS = 48
TABLE_FROM, TABLE_CELLS = 50_000, 2**16


class Distance:
    """The geometric mean of the L2 distance, taken twice, and Hellinger's.

    L2 alone would chase every peak and leave the tails ragged. Hellinger's minds the tails.
    """

    def __init__(self, places: Floats, weights: Floats) -> None:
        cumulative = np.zeros(len(places) + 1)
        np.cumsum(weights, out=cumulative[1:])
        if (scatter := dispersion(places, weights)) > 1:
            cumulative /= scatter
        self._places, self._cumulative, self._table = places, cumulative, None
        if len(places) > TABLE_FROM:
            self._table = _table(places, cumulative)
        self.size = float(cumulative[-1])
        """How many independent values the sample is worth."""
        self.pilot = knots, below = pilot(places, cumulative)
        masses, lengths = np.diff(below), np.diff(knots).clip(FINEST / 100)
        self._root = Distribution(knots, np.append(0, np.sqrt(masses * lengths).cumsum()))
        self._square = float((masses**2 / lengths).sum())

    @property
    def body(self) -> float:
        """The length that the middle half of the sample covers."""
        quartiles = self._cumulative[1:].searchsorted(self.size * np.array([0.25, 0.75]))
        return float(np.ptp(self._places[quartiles]))

    @property
    def peakedness(self) -> float:
        """The pilot's mean square over its own support, which is 1 if it is flat."""
        return self._square * float(np.ptp(self.pilot.knots))

    @property
    def jumps(self) -> Jumps:
        return Jumps.of(self._places, self._cumulative)

    def shares_below(self, edges: Floats) -> Floats:
        """Return the share of the sample left of each edge, of bins that hold it all."""
        below = self._cumulative[self._places.searchsorted(edges - FINEST)] / self.size
        below[[0, -1]] = 0, 1
        return below

    def __call__(self, edges: Floats, bins: NDArray[np.int64]) -> Floats:
        """Measure several histograms, with so many `bins` each, whose edges follow each other."""
        n, below, starts = self.size, self.below(edges), np.cumsum(bins + 1) - bins - 1
        below[starts + bins] = n
        shares = np.maximum(np.diff(below) / n, 0)  # From one histogram to the next it falls.
        heights = shares / np.diff(edges).clip(FINEST)
        fit = np.add.reduceat(heights * (shares - 2 * np.diff(self.pilot.at(edges))), starts)
        affinity = np.add.reduceat(np.sqrt(heights) * np.diff(self._root.at(edges)), starts)
        l2, hellinger = np.maximum(fit + self._square, 0), np.maximum(2 - 2 * affinity, 0)
        return np.asarray((l2**2 * hellinger) ** (1 / 6))

    def costs(self, edges: Floats) -> Floats:
        """Return what a bin from each edge to each later one adds to the squared distances.

        They are mixed as in `__call__`, and scaled so that chance adds about 1 for each bin.
        """
        sums = self.shares_below(edges), edges, self.pilot.at(edges), self._root.at(edges)
        costs = np.full((len(edges), len(edges)), np.inf)
        for first in range(0, len(edges), _ROWS):  # Blocks skip the upper half, and stay in cache.
            stop = first + _ROWS
            shares, widths, masses, roots = (x[first:stop, None] - x[:stop] for x in sums)
            heights = shares.clip(0) / widths.clip(FINEST)
            l2 = heights * (shares - 2 * masses) / self._square
            hellinger = -2 * np.sqrt(heights) * roots
            block = (2 * l2 + 4 * hellinger) * (self.size / 3)
            costs[first:stop, :stop] = np.where(
                np.tri(len(block), block.shape[1], first - 1, bool), block, np.inf
            )
        return costs

    def below(self, edges: Floats) -> Floats:
        """Return how much of `size` lies left of each edge."""
        if self._table is None:
            return self._cumulative[self._places.searchsorted(edges - FINEST)]
        # Searching a large sample misses the cache, and a table errs by far less than chance does.
        cells = (edges * TABLE_CELLS).clip(0, TABLE_CELLS + 0.999)
        whole = cells.astype(np.intp)
        before = self._table[whole]
        return np.asarray(before + (cells - whole) * (self._table[whole + 1] - before))


def _table(places: Floats, cumulative: Floats) -> Floats:
    """Return how much lies left of evenly spaced marks.

    A place may stand for thousands of values around it, so each is spread over its nearer gap.
    """
    marks = np.arange(TABLE_CELLS + 2) / TABLE_CELLS
    after = places.searchsorted(marks).clip(1, len(places) - 1)
    nearest = after - (marks - places[after - 1] < places[after] - marks)
    inner = nearest.clip(1, len(places) - 2)
    room = np.minimum(places[inner] - places[inner - 1], places[inner + 1] - places[inner])
    passed = ((marks - places[nearest]) / room.clip(FINEST) + 0.5).clip(0, 1)
    passed[0] = 0
    return np.asarray(cumulative[nearest] * (1 - passed) + cumulative[nearest + 1] * passed)
