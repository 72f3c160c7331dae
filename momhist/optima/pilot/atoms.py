"""*Atoms*, or point masses: values that occur far more often than their neighbours, as zeros do."""

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.distribution import FINEST, Floats
from momhist.samples.grid import ValueGrid
from momhist.shapes.class_limits import ATOM_HEIGHT, ATOM_SHARE

FEW_VALUES = 30  # So few are a table of frequencies, and are taken at their word.
MANY_POINTS = 120  # A coarser grid can give an atom a bar of its own.
MAX_ATOMS = 3


def with_atoms(
    places: Floats, weights: Floats, grid: ValueGrid | None
) -> tuple[Floats, Floats, Floats]:
    """Return the places with equal ones merged, their weights, and the part that is an atom."""
    is_new = np.diff(places) > FINEST  # Float noise can scatter one value, as 1e-17 does 0.
    if not 0.5 < is_new.mean() < 1 - ATOM_SHARE:  # If most are that close, the span is to blame.
        is_new = places[1:] > places[:-1]
    if not is_new.all():
        firsts = np.flatnonzero(np.append(True, is_new))
        places, weights = places[firsts], np.add.reduceat(weights, firsts)
        places[-1] = 1
    if grid:
        places[[0, -1]] = 0, 1
    atoms = np.broadcast_to(0.0, len(places))  # Most samples have none, and this takes no memory.
    if len(places) >= FEW_VALUES and not (grid and grid.points <= MANY_POINTS):
        least = max(ATOM_SHARE * weights.sum(), ATOM_HEIGHT)
        tall, excess = spikes(weights, least, MAX_ATOMS)
        if excess.any():
            atoms = np.bincount(tall, excess, len(places))
    return places, weights, atoms


def spikes(weights: Floats, least: float, most: int) -> tuple[NDArray[np.intp], Floats]:
    """Return the `most` tallest above `least`, and how far each exceeds its neighbours."""
    tall = np.flatnonzero(weights > least)
    tall = tall[np.argsort(-weights[tall], kind="stable")[:most]]
    near = tall[:, None] + np.array([-3, -2, -1, 1, 2, 3])
    inside = (near >= 0) & (near < len(weights))
    usual = np.nanmedian(np.where(inside, weights.take(near, mode="clip"), np.nan), axis=1)
    return tall, np.where(weights[tall] > ATOM_HEIGHT * usual, weights[tall] - usual, 0)
