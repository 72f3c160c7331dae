"""Edges with few digits that still give a histogram's counts, for one histogram or thousands."""

from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.formatting import magnitude, to_places
from momhist.samples.decimals import Rational
from momhist.samples.sample import Sample

# Bins on the border of their level set may survive no rounding at all, so the search ends.
EXTRA_PLACES = (*range(16), *(2**power for power in range(4, 15)))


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


def give_counts(
    sample: Sample, exact: Sequence[Any], cuts: NDArray[Any], edges: Sequence[Any], places: int
) -> bool:
    """Say whether `edges`, rounded to so many places, can stand for the `exact` ones."""
    step = mpq(10) ** -places
    steps = np.array([round(edge * (1 / step)) for edge in sample.in_frame_order(edges)], object)
    hold = keep_cuts(sample, cuts, steps, step)
    # The last bin holds a value on the end of a range.
    hold[-1] |= steps[-1] * step == sample.ends[1] == sample.in_frame_order(exact)[-1]
    return bool(hold.all())


def short_edges(
    sample: Sample, exact: Sequence[Any], cuts: NDArray[Any], digits: int
) -> list[Rational]:
    """Give each edge so many digits of the narrower bin beside it, or more if the counts ask."""
    widths = [right - left for left, right in pairwise(exact)]
    beside = map(min, [widths[0], *widths], [*widths, widths[-1]])
    usual = [digits - 1 - magnitude(width) for width in beside]
    for extra in EXTRA_PLACES:
        edges = [to_places(edge, p + extra) for edge, p in zip(exact, usual, strict=True)]
        if give_counts(sample, exact, cuts, edges, max(usual) + extra):
            break
    return edges


def aligned_places(decimals: Sequence[Rational], most_zeros: int) -> list[int]:
    """Return the places that spell each, or the most for all if few zeros then align them."""
    firsts = [-magnitude(x) if abs(x) >= 10**16 else 0 for x in decimals]
    places = [fewest_places([x], count(p)) or 0 for x, p in zip(decimals, firsts, strict=True)]
    return [max(places)] * len(places) if max(places) - min(places) <= most_zeros else places
