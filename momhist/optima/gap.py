"""The *gap*: how far a histogram's distribution function strays from the sample's.

It is Kolmogorov's distance, except that a repeated value may be anywhere in its own jump. It is
measured in floats, at some hundreds of the sample's quantiles.
"""

from typing import NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.problem import problem_of
from momhist.samples.decimals import nearest_float
from momhist.shapes.histogram import Histogram, cuts_of, frame_counts

Floats = NDArray[np.float64]

LARGE_GAP = 0.1
NOISE = 1.63  # Over √n: chance gives a greater distance once in 100 times.
_QUANTILES = 400
_FLOAT_NOISE = 1e-12


class Jumps(NamedTuple):
    """Some of the sample's places, and the share of the sample before each and up to it."""

    places: Floats
    before: Floats
    after: Floats

    @classmethod
    def of(cls, places: Floats, cumulative: NDArray[np.float64] | NDArray[np.int64]) -> "Jumps":
        levels = (np.linspace(0, 1, _QUANTILES + 1) * cumulative[-1]).astype(cumulative.dtype)
        kept = np.unique(cumulative[1:-1].searchsorted(levels, "right"))
        # A common value hides the gap within its jump, and its neighbours show it.
        common = kept[cumulative[kept + 1] - cumulative[kept] > cumulative[-1] / _QUANTILES]
        kept = np.union1d(kept, np.append(common - 1, common + 1).clip(0, len(places) - 1))
        return cls(
            places[kept], cumulative[kept] / cumulative[-1], cumulative[kept + 1] / cumulative[-1]
        )

    def gaps(self, edges: Floats, below: Floats) -> Floats:
        """Return the gap at each place, for bins with a share `below` each edge."""
        drawn = np.interp(self.places, edges, below)
        return np.maximum(drawn - self.after, self.before - drawn)

    def too_far(self, edges: Floats, below: Floats, most: float) -> NDArray[np.bool_]:
        """Say whether the bin from each column's edge to each row's has a gap over `most`."""
        passed = self.places.searchsorted(edges)
        with np.errstate(all="ignore"):
            # Each place right of an edge bounds the height of every bin from there that holds it.
            runs, heights = (
                self.places[:, None] - edges,
                (below[:, None] - below) / (edges[:, None] - edges),
            )
            lowest = np.where(runs > 0, (self.before[:, None] - most - below) / runs, -np.inf)
            highest = np.where(runs > 0, (self.after[:, None] + most - below) / runs, np.inf)
        lowest, highest = np.maximum.accumulate(lowest), np.minimum.accumulate(highest)
        last = (passed - 1).clip(0)
        return np.asarray(
            (passed[:, None] > 0) & ((heights < lowest[last]) | (heights > highest[last]))
        )


def significant_gap(histogram: Histogram, scale: str) -> float:
    """Return the gap outside the open classes, or 0 if chance could explain it."""
    sample = problem_of(histogram).sample
    edges = sample.in_frame_order(histogram.exact_edges)
    shares = np.clip([nearest_float(sample.share_of(edge)) for edge in edges], -1e300, 1e300)
    below = np.append(0, np.cumsum(frame_counts(histogram), dtype=float))
    weights = sample.effective_weights
    jumps = Jumps.of(sample.shares, np.append(0, weights.cumsum()))
    zero, sign = nearest_float(sample.share_of(mpq(0))), sample.sign

    def drawn(places: Floats) -> Floats:
        return sign * np.log((sign * (places - zero)).clip(1e-300)) if scale == "log" else places

    gaps = jumps._replace(places=drawn(jumps.places)).gaps(drawn(shares), below / below[-1])
    # A bar of one value has nothing to misplace.
    bins = shares[1:-1].searchsorted(jumps.places, "right")
    cuts, last = cuts_of(histogram), len(weights) - 1
    spreads = sample.shares[cuts[1:] - 1] - sample.shares[cuts[:-1].clip(max=last)]
    is_judged = (spreads > _FLOAT_NOISE) | (np.diff(cuts) > last / 2)
    is_judged[[0, -1]] &= ~np.array(sample.in_frame_order(histogram.overflow))
    gap = float(gaps[is_judged[bins]].max(initial=0))
    return gap if gap * np.sqrt(weights.sum()) > NOISE else 0
