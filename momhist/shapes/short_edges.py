"""Edges with few digits that still give a histogram's counts, for one histogram or thousands."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.formatting import to_places
from momhist.samples.decimals import Rational
from momhist.samples.sample import Sample


def keep_cuts(
    sample: Sample, cuts: NDArray[Any], edges: NDArray[Any], step: Rational, zero: Any = 0
) -> NDArray[np.bool_]:
    """Say exactly whether each edge, at zero + edges·step, is past so many distinct values.

    The last axes are in the frame's order. Only the values beside a cut are made exact.
    """
    last, sign = len(sample.distinct) - 1, sample.sign
    needed = np.flatnonzero(np.bincount(np.append(cuts - 1, cuts).clip(0, last)))
    floors = np.zeros(last + 1, edges.dtype)
    floors[needed] = [sign * (value - zero) // step for value in sample.exact_values(needed)]
    is_past = (cuts == 0) | (floors[cuts - 1] < sign * edges)
    return np.asarray(is_past & ((cuts > last) | (sign * edges <= floors[cuts.clip(max=last)])))


def fewest_places(numbers: Sequence[Any], tries: Iterable[int]) -> int | None:
    """Return the first number of decimal places that spells all of these exactly."""
    return next((p for p in tries if all(to_places(x, p) == x for x in numbers)), None)
