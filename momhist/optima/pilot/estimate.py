"""The pilot: an estimate of the density that is much less noisy than any histogram.

A posterior over piecewise densities finds bounds, jumps and spikes. Where a smooth estimate stays
within its error bars, the smooth one takes over, at the widest bandwidth that does.
"""

import numpy as np

from momhist.optima.pilot.distribution import Distribution, Floats, spread_sample
from momhist.optima.pilot.partitions import PARTS, Posterior, posterior

BANDWIDTHS = 1.7 ** np.arange(-6, 1)  # In standard deviations of the sample.
TOLERANCE = 0.5  # The misfit, in posterior variances, at which a smooth estimate gets half a say.


def pilot(places: Floats, cumulative: Floats) -> Distribution:
    """Estimate the distribution of values in [0, 1]. `cumulative[i]` lie before `places[i]`."""
    sample = spread_sample(places, cumulative)
    pieces = posterior(sample)
    masses = _smoothed(sample, pieces)
    return Distribution(pieces.knots, np.append(0, masses.cumsum() / masses.sum()))


def _smoothed(sample: Distribution, pieces: Posterior) -> Floats:
    """Blend in local log-quadratic fits (Hjort and Jones, Annals of Statistics 24, 1996)."""
    knots, mean, variance = pieces
    cuts = knots[::PARTS]
    counts, lengths = np.diff(sample.at(cuts)).clip(1e-9), np.diff(cuts)
    middles = (cuts[1:] + cuts[:-1]) / 2
    apart = middles - middles[:, None]
    squares, masses = apart**2, mean
    deviation = np.sqrt(counts @ squares @ counts / 2 + counts @ lengths**2 / 12) / counts.sum()
    for bandwidth in deviation * BANDWIDTHS:
        kernel = np.exp(np.maximum(squares * (-0.5 / bandwidth**2), -60))
        total = kernel @ counts
        shift = (kernel * apart) @ counts / total
        spread = ((kernel * squares) @ counts / total - shift**2).clip(0) + bandwidth**2 / total / 2
        log_density = np.log(total / np.sqrt(2 * np.pi * spread)) - shift**2 / spread / 2
        smooth = np.exp(np.interp((knots[1:] + knots[:-1]) / 2, middles, log_density))
        smooth *= np.diff(knots)
        misfit = ((smooth - mean) ** 2 / variance.clip(1e-18)).reshape(-1, PARTS).mean(axis=1)
        misfit = kernel @ (misfit * lengths) / (kernel @ lengths)
        masses = masses + (smooth - masses) / np.repeat(1 + (misfit / TOLERANCE) ** 2, PARTS)
    return masses
