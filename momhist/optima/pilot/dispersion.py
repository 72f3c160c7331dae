"""What equal values say about a density, which is often less than their number."""

import numpy as np

from momhist.optima.pilot.atoms import FEW_VALUES, spikes
from momhist.optima.pilot.distribution import Floats
from momhist.shapes.class_limits import ATOM_HEIGHT

FEWEST_HEAPS, MOST_HEAPS = 10, 2000
GROUP, MAX_GROUPS = 3, 30_000
CLIPPED_MEAN = 0.68  # Of a squared standard normal, cut off at its 80th percentile.


def dispersion(places: Floats, weights: Floats) -> float:
    """Return how many times more the counts scatter than independent values would.

    Rounding alone gives 1. Repeated records, weights and heaping on round numbers give more, and
    the sample is then worth that many times fewer values.
    """
    groups = (len(places) - 2) // GROUP
    if len(places) < FEW_VALUES or weights.max() <= 1:
        return 1.0
    # Hold each group of neighbouring values against the two beside it.
    firsts = 1 + GROUP * (
        np.arange(0, groups - 2, 1 + groups // MAX_GROUPS) + np.arange(4)[:, None]
    )
    lengths = np.diff(places[firsts] + places[firsts - 1], axis=0).clip(1e-300)
    counts = sum(weights[firsts[:3] + member] for member in range(GROUP))
    total, share = np.sum(counts, axis=0), (lengths[1] / lengths.sum(axis=0)).clip(1e-3, 1 - 1e-3)
    scatter = (np.asarray(counts)[1] - total * share) ** 2 / (total * share * (1 - share))
    # A jump of the density is no scatter, so the largest fifth count for less.
    typical = np.minimum(scatter, np.quantile(scatter, 0.8)).mean() / CLIPPED_MEAN
    typical /= 1 + 2 / np.sqrt(len(scatter))  # In doubt, take the values as independent.
    return float(max(typical, _scatter_of_heaps(weights)))


def _scatter_of_heaps(weights: Floats) -> float:
    """Return the scatter due to many heaps among finer values, as of wages stated by the year.

    Each falls whole into one bin. They are too sparse for most groups to hold one.
    """
    heaps = spikes(weights, ATOM_HEIGHT, MOST_HEAPS)[1]
    return 1.0 if np.count_nonzero(heaps) < FEWEST_HEAPS else 1 + heaps @ heaps / weights.sum()
