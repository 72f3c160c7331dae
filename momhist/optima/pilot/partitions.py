"""The posterior over all densities that are exponential in pieces.

This is a product partition model (Barry and Hartigan, Annals of Statistics 20, 1992). The axis is
cut into blocks. Each has a mass and, if the data ask for one, a slope of the log density. A forward
and a backward pass sum over every choice of cuts, so a jump stays sharp where it is certain and
blurs where it is not. The priors measure by a rough estimate of the distribution and not by length,
so that a long tail costs the rest of the sample nothing.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.distribution import FINEST, Distribution, Floats

Indices = NDArray[np.intp]

EVEN_CUTS, MAX_CUTS = 130, 220
SIGNIFICANT = 3.7  # Standard errors by which a cell must bend to get a cut of its own.
SLOPE_PRIOR = 1.5  # The prior on a slope is worth this many evenly spread values.
FLAT_ODDS = 0.6
CUT_RATE = 0.7  # Below 1, it leans toward fewer blocks than the last pass found.
BLOCKS_DRAWN = 1200
PARTS = 4


class Posterior(NamedTuple):
    """The mean and the variance of the mass between each two knots, in numbers of values."""

    knots: Floats
    """Every `PARTS`th one is a place where a block may end."""
    mean: Floats
    variance: Floats


class Blocks(NamedTuple):
    """Every block from one cut to a later one."""

    start: Indices
    stop: Indices
    evidence: Floats
    """The log of its marginal likelihood, times the prior share of the cut that ends it."""
    mass: Floats
    slope: Floats
    """How much the log density rises over half of it, if it slopes."""
    slopes: Floats
    """The probability that it does."""


def posterior(sample: Distribution) -> Posterior:
    reference = _reference(sample)
    cuts = _cuts(sample, reference)
    blocks = _blocks(sample, cuts, reference.at(cuts))
    return _moments(cuts, blocks, _chances(blocks, len(cuts), sample.below[-1]))


def _reference(sample: Distribution) -> Distribution:
    """Return a rough distribution through a few quantiles, with extra weight in the tails."""
    n = sample.below[-1]
    turns = np.linspace(0, 1, min(int(1.5 * n**0.25) + 2, 40))
    shares = (1 - np.cos(np.pi * turns)) / 2
    knots = np.interp(shares * n, sample.below, sample.knots)
    knots[[0, -1]] = sample.knots[[0, -1]]
    return Distribution(knots, (2 * shares + turns + (knots - knots[0]) / np.ptp(knots)) / 4)


def _cuts(sample: Distribution, reference: Distribution) -> Floats:
    """Return where a block may end: evenly by the reference, and where the density jumps."""
    count = int(min(EVEN_CUTS, 30 + sample.below[-1] / 2))
    cuts = np.interp(np.linspace(0, 1, count), reference.below, reference.knots)
    knots = np.union1d(sample.knots, cuts)
    sample, chosen = Distribution(knots, sample.at(knots)), np.unique(np.searchsorted(knots, cuts))
    while len(bends := _bends(sample, chosen)[: MAX_CUTS - len(chosen)]):
        chosen = np.union1d(chosen, bends)
    return knots[chosen][np.diff(knots[chosen], prepend=-np.inf) > FINEST / 2]


def _bends(sample: Distribution, chosen: Indices) -> Indices:
    """Return each cell's knot at which one step fits far better than none, the best first."""
    cell = np.repeat(np.arange(len(chosen) - 1), np.diff(chosen))
    start, stop = chosen[:-1][cell], chosen[1:][cell]
    knots, below = sample.knots, sample.below
    count, left = below[stop] - below[start], below[: len(cell)] - below[start]
    share = (knots[: len(cell)] - knots[start] + FINEST) / (knots[stop] - knots[start] + 2 * FINEST)
    gain = _divergence(left, count * share) + _divergence(count - left, count * (1 - share))
    best = np.maximum.reduceat(gain, chosen[:-1])
    found = np.setdiff1d(np.flatnonzero((gain == best[cell]) & (2 * gain > SIGNIFICANT**2)), chosen)
    return found[np.argsort(-gain[found], kind="stable")]


def _divergence(seen: Floats, expected: Floats) -> Floats:
    return seen * np.log((np.abs(seen) + 1e-9) / (np.abs(expected) + 1e-9))


def _blocks(sample: Distribution, cuts: Floats, measure: Floats) -> Blocks:
    below = sample.at(cuts)
    below[0] = 0
    counts = np.diff(below)
    knots = np.union1d(sample.knots[sample.knots < cuts[-1]], cuts)
    middles = (knots[1:] + knots[:-1]) / 2
    cell = (np.searchsorted(cuts, middles, "right") - 1).clip(0, len(counts) - 1)
    moments = np.bincount(cell, np.diff(sample.at(knots)) * (middles - cuts[cell]), len(counts))
    # Summing from each block's own start keeps a narrow block accurate.
    moments = np.triu(moments + counts * (cuts[:-1] - cuts[:-1, None])).cumsum(axis=1)
    start, stop = np.triu_indices(len(cuts), 1)
    length, count = cuts[stop] - cuts[start], below[stop] - below[start]

    worth = count + SLOPE_PRIOR
    lean = ((2 * moments[start, stop - 1] / length - count) / worth).clip(-0.999, 0.999)
    slope = lean * (3 - lean**2) / (1 - lean**2)  # Cohen's inverse of the Langevin function.
    steep = np.abs(slope) + 1e-9
    log_mean = steep + np.log(-np.expm1(-2 * steep) / (2 * steep))
    sloped = worth * (slope * lean - log_mean) - np.log(worth / SLOPE_PRIOR) / 2
    either = np.logaddexp(sloped, np.log(FLAT_ODDS))

    # The count is Poisson. Its mean has an exponential prior, centred on the reference.
    rate = 1 / (np.maximum(measure[stop] - measure[start], 1e-12) * below[-1])
    shape = count + 1
    log_factorial = (shape - 0.5) * np.log(shape) - shape + 1 / (12 * shape) + 0.919  # Stirling.
    evidence = log_factorial + np.log(rate) - shape * np.log1p(rate) - count * np.log(length)
    evidence += either - np.log1p(FLAT_ODDS)
    evidence += np.log(np.append((measure[2:] - measure[:-2]) / 2 + 1e-12, 1))[stop - 1]
    return Blocks(start, stop, evidence, shape / (1 + rate), slope, np.exp(sloped - either))


def _chances(blocks: Blocks, cuts: int, n: float) -> Floats:
    """Return each block's probability. A first pass finds how many blocks to expect."""
    expected = 2 + n**0.2
    table = np.full((cuts, cuts), -np.inf)
    for _ in range(2):
        table[blocks.start, blocks.stop] = weight = blocks.evidence + np.log(CUT_RATE * expected)
        forward, backward = _path_sums(table.T), _path_sums(table[::-1, ::-1])[::-1]
        chances: Floats = np.exp(
            forward[blocks.start] + weight + backward[blocks.stop] - forward[-1]
        )
        expected = chances.sum()
    return chances


def _path_sums(weights: Floats) -> Floats:
    """Return the log of the total weight of all paths from cut 0 to each cut."""
    sums = np.zeros(len(weights))
    for cut in range(1, len(weights)):
        sums[cut] = np.logaddexp.reduce(sums[:cut] + weights[cut, :cut])
    return sums


def _moments(cuts: Floats, blocks: Blocks, chances: Floats) -> Posterior:
    # Systematic sampling: the likely blocks all count, and a few stand for the many unlikely.
    marks = np.floor(chances.cumsum() * max(BLOCKS_DRAWN / chances.sum(), 50) + 0.5)
    times = np.diff(marks, prepend=0)
    start, stop, _, mass, slope, slopes = (column[times > 0] for column in blocks)
    knots = np.interp(np.arange((len(cuts) - 1) * PARTS + 1) / PARTS, np.arange(len(cuts)), cuts)
    sizes = (stop - start) * PARTS
    firsts = np.cumsum(sizes) - sizes
    part = np.arange(sizes.sum()) - np.repeat(firsts - start * PARTS, sizes)

    def each(values: Floats) -> Floats:
        return np.repeat(values, sizes)

    length, lengths = cuts[stop] - cuts[start], np.diff(knots)[part]
    rise = (((knots[1:] + knots[:-1]) / 2)[part] - each(cuts[start])) * each(2 * slope / length)
    tilted = lengths * np.exp(rise - each(np.maximum.reduceat(rise, firsts)))
    masses = tilted * each(mass * slopes / np.add.reduceat(tilted, firsts))
    masses += lengths * each(mass * (1 - slopes) / length)
    weights = each(times[times > 0])
    drawings = np.bincount(part, weights, len(knots) - 1).clip(1)
    mean = np.bincount(part, weights * masses, len(drawings)) / drawings
    # Within a block the mass is about Poisson, and a slope doubles its variance.
    squares = weights * masses**2 * each(1 + (1 + slopes) / mass.clip(1))
    return Posterior(knots, mean, np.bincount(part, squares, len(drawings)) / drawings - mean**2)
