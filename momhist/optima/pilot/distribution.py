"""Distribution functions that are straight between knots."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MAX_KNOTS = 8192
FINEST = 2.0**-40  # Of the range. Values nearer than this are far within one bin.


class Distribution(NamedTuple):
    knots: Floats
    below: Floats
    """The mass on the left of each knot."""

    def at(self, places: Floats) -> Floats:
        return np.interp(places, self.knots, self.below)


def spread_sample(places: Floats, cumulative: Floats) -> Distribution:
    """Spread each value over the gap to its nearer neighbour, so that rounding makes no spikes.

    `places` run from 0 to 1, and `cumulative[i]` values lie before `places[i]`.
    """
    last = len(places) - 1
    if last <= MAX_KNOTS:
        kept = np.arange(last + 1)
    else:
        shares = np.linspace(0, 1, MAX_KNOTS // 2)
        by_mass = np.searchsorted(cumulative[1:-1], shares * cumulative[-1])
        by_place = np.searchsorted(places, shares[::3])
        kept = np.unique(np.concatenate([by_mass, by_place, by_place - 1, [last]]).clip(0, last))
    before = places[kept] - places[np.maximum(kept - 1, 0)]
    after = places[np.minimum(kept + 1, last)] - places[kept]
    gaps = min(5, last)
    before[0], after[-1] = places[gaps] / gaps, (1 - places[-1 - gaps]) / gaps
    radius = np.minimum(before, after) / 2
    knots = np.column_stack([places[kept] - radius, places[kept] + radius]).ravel()
    below = np.column_stack([cumulative[kept], cumulative[kept + 1]]).ravel()
    # A hard bound is about one mean gap beyond the last value.
    if np.ptp(np.diff(places[: gaps + 1])) > FINEST and cumulative[1] <= 1:
        knots[0] = -before[0]
    if np.ptp(np.diff(places[-1 - gaps :])) > FINEST and cumulative[-1] - cumulative[-2] <= 1:
        knots[-1] = 1 + after[-1]
    knots[[0, -1]] += [-FINEST, FINEST]
    return Distribution(np.maximum.accumulate(knots), below)
