"""Where a sample's sparse tails begin. This is judged in floats: no count depends on it."""

import numpy as np
from gmpy2 import log
from numpy.typing import NDArray

from momhist.samples.decimals import nearest_float
from momhist.samples.grid import exact_steps
from momhist.samples.sample import Sample
from momhist.samples.value_range import UNBOUNDED, Bounds

PRICE = 15  # Pooling 1% more of the sample must shorten the axis by 15%.
LEAST_GAIN = 0.2  # In the log of its length. Else an open class is not worth its place.
MOST_POOLED = 0.15
FEW_STEPS = 12
FAR = 10**6  # Times the length of the middle half of the distinct values.
_SHARES = np.append(0, np.geomspace(1e-5, MOST_POOLED, 60))


def body_of(sample: Sample, is_log: bool, has_tail: tuple[bool, bool]) -> slice:
    """Return the distinct values, in the caller's order, that are in neither tail."""
    count, steps = len(sample.distinct), exact_steps(sample) if sample.extent else 1
    if count < 5 or (steps and steps <= FEW_STEPS):
        return slice(0, count)
    weights = sample.in_frame_order(sample.effective_weights)
    # However many zeros there are, the other values have a shape to show.
    totals = weights.clip(max=max((weights.sum() - weights.max()) / 4, np.median(weights))).cumsum()
    totals = np.append(0, totals / totals[-1])
    firsts = np.unique(totals.searchsorted(_SHARES * has_tail[0], "right") - 1)
    lasts = np.unique(totals.searchsorted(1 - _SHARES * has_tail[1]) - 1)
    lows, highs = (_floats(sample, ends, is_log) for ends in (firsts, lasts))
    with np.errstate(divide="ignore"):
        costs = np.log(highs - lows[:, None]) + PRICE * (totals[firsts, None] - totals[lasts + 1])
    costs[~np.isfinite(costs)] = np.inf
    low, high = map(int, np.unravel_index(costs.argmin(), costs.shape))
    if not costs[low, -1] > costs[low, high] + LEAST_GAIN:
        high = -1
    if not costs[0, high] > costs[low, high] + LEAST_GAIN:
        low = 0
    return slice(int(firsts[low]), int(lasts[high]) + 1)


def far_fences(sample: Sample) -> Bounds:
    """Return the places beyond which a value, such as 1e36 for "missing", would swamp floats."""
    count = len(sample.distinct)
    low, high = sorted(sample.exact_values([count // 4, count - 1 - count // 4]))
    return (low - FAR * (high - low), high + FAR * (high - low)) if low < high else UNBOUNDED


def _floats(sample: Sample, numbers: NDArray[np.intp], is_log: bool) -> NDArray[np.float64]:
    """Return some values' distances from the middle one, which no far value can blur."""
    last = len(sample.distinct) - 1
    *values, middle, beside = sample.exact_values(
        [*(last - numbers if sample.mirrored else numbers), last // 2, last // 2 + 1]
    )
    if is_log:
        return np.array([float(log(value / middle)) for value in values])
    places = [nearest_float((value - middle) / abs(beside - middle)) for value in values]
    return np.clip(places, -1e300, 1e300)
