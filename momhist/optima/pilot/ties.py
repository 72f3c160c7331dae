"""What equal values say about a density, which is often less than their number."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.candidates import CLEAR
from momhist.optima.pilot.distribution import FINEST, Floats

Lattice = tuple[float, float]

FEW_VALUES = 30  # So few are a table of frequencies, and are taken at their word.
MAX_ATOMS, ATOM_SHARE, ATOM_HEIGHT = 3, 0.02, 6
FEWEST_HEAPS, MOST_HEAPS = 10, 2000
GROUP = 3
MAX_GROUPS = 30_000
CLIPPED_MEAN = 0.68  # Of a squared standard normal, cut off at its 80th percentile.
TALLEST, FEWEST_POINTS = 32, 13  # Fewer repeated values are spikes, and are drawn as such.
MOST, NEAR = 0.6, 0.01  # A grid has this share of the sample within this share of a step.
HEAPS = (100, 60, 50, 30, 25, 20, 15, 12, 10, 6, 5, 4, 3, 2)


def one_step_apart(places: Floats, weights: NDArray[Any]) -> tuple[int, int] | None:
    """Return which two values are neighbours on a grid that holds most of the sample, if any does.

    An imputed mean, or a few ages in months among those in years, must not hide the rounding.
    """
    repeated = np.flatnonzero(weights > 1)
    if len(repeated) < FEWEST_POINTS:
        return None
    tall = np.sort(repeated[np.argsort(-weights[repeated], kind="stable")[:TALLEST]])
    gaps = np.diff(places[tall])
    step = np.sort(gaps)[len(gaps) // 2]
    if step < FINEST:
        return None
    pairs = np.flatnonzero(np.abs(gaps / step - 1) < NEAR)
    pair = pairs[len(pairs) // 2]
    numbers = (places - places[tall[pair]]) / gaps[pair]
    if np.average(np.abs(numbers - np.rint(numbers)) < NEAR, weights=_without_peak(weights)) < MOST:
        return None
    return int(tall[pair]), int(tall[pair + 1])


def _without_peak(weights: Floats) -> Floats:
    """Lower the tallest few, which may be a spike of the density and no sign of rounding."""
    return np.asarray(np.minimum(weights, np.sort(weights)[-min(4, len(weights))]))


def on_grid(
    places: Floats, weights: Floats, lattice: Lattice, strays: bool
) -> tuple[Floats, Floats, Lattice] | None:
    """Tally rounded values by grid point, or return None if they are not in the steps' middles.

    So 0.3 and 3 × 0.1 become one value. If most of the sample is heaped on a coarser grid, as
    stated weights are on fives, that one is taken: bins of any other width would make a comb.
    With `strays`, each value counts for the step that it is in, wherever in it that is.
    """
    start, step = lattice
    numbers = np.floor((places - start) / step + CLEAR)
    is_centred = abs(2 * start / step + 1) <= 1e-6
    if not strays and (not is_centred or np.abs(places / step - numbers).max() > 1 / 8):
        return None
    multiple, residue = _heaping(numbers.astype(np.int64), weights)
    lead = (multiple // 2 - residue) % multiple
    cells, firsts = np.unique((numbers + lead) // multiple, return_index=True)
    start, step = start - lead * step, step * multiple
    middles = start + (cells + 0.5) * step
    middles[[0, -1]] = 0, 1
    return middles, np.add.reduceat(weights, firsts), (start, step)


def _heaping(numbers: NDArray[np.int64], weights: Floats) -> tuple[int, int]:
    """Return the longest period, and the place in it, that holds most of the values."""
    rest = _without_peak(weights)
    for multiple in HEAPS:
        if numbers[-1] >= 6 * multiple and rest.sum() >= 50:
            shares = np.bincount(numbers % multiple, rest) / rest.sum()
            if shares.max() > (1 + 1 / multiple) / 2 + 0.1:
                return multiple, int(shares.argmax())
    return 1, 0


def without_atoms(weights: Floats) -> Floats:
    """Lower the few values that tower over their neighbours, such as zeros among amounts.

    No width is narrow enough for them, so the rest of the sample should choose it.
    """
    tall = np.flatnonzero(weights > max(ATOM_SHARE * weights.sum(), ATOM_HEIGHT))
    if len(weights) < FEW_VALUES or not len(tall):
        return weights
    tall = tall[np.argsort(-weights[tall], kind="stable")][:MAX_ATOMS]
    weights = weights.copy()
    weights[tall] -= _excess(weights, tall)
    return weights


def _excess(weights: Floats, chosen: NDArray[np.intp]) -> Floats:
    """Return by how much each chosen value towers over its neighbours; 0 if it does not."""
    near = chosen[:, None] + np.array([-3, -2, -1, 1, 2, 3])
    inside = (near >= 0) & (near < len(weights))
    usual = np.nanmedian(np.where(inside, weights.take(near, mode="clip"), np.nan), axis=1)
    return np.where(weights[chosen] > ATOM_HEIGHT * usual, weights[chosen] - usual, 0)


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
    typical = max(typical, _scatter_of_heaps(weights))
    return float(np.clip(typical, 1, max(weights @ weights / weights.sum(), 1)))


def _scatter_of_heaps(weights: Floats) -> float:
    """Return the scatter due to many heaps among finer values, as of wages stated by the year.

    Each falls into a bin as one lump. They are too sparse for most groups to hold one.
    """
    tall = np.flatnonzero(weights > ATOM_HEIGHT)
    heaps = _excess(weights, tall[np.argsort(-weights[tall], kind="stable")[:MOST_HEAPS]])
    heaps = heaps[heaps > 0]
    if len(heaps) < FEWEST_HEAPS:
        return 1.0
    heaps = np.minimum(heaps, heaps[MAX_ATOMS])  # The tallest few are spikes in their own right.
    return float(1 + heaps @ heaps / weights.sum())
