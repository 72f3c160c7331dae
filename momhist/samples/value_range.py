"""The option `range`: the part of the axis whose values are binned."""

import math
from bisect import bisect_left, bisect_right
from typing import Any

import numpy as np
from gmpy2 import mpq

from momhist.errors import InputError, InputTypeError
from momhist.messages import Option
from momhist.samples.decimals import nearest_float
from momhist.samples.one_graph import is_lazy
from momhist.samples.sample import Sample
from momhist.samples.units import read_exact_place
from momhist.samples.vectors import as_scalar, in_memory

Bounds = tuple[Any, Any]
"""A lower and an upper end: exact numbers, or infinities."""

UNBOUNDED: Bounds = (-math.inf, math.inf)


def settled_range(limits: Any) -> Any:
    """Return the option with plain ends, which can be read again and again at no cost."""
    return None if limits is None else _pair(limits)


def given_ends(limits: Any) -> tuple[Any, Any]:
    """Return the two ends as the caller gave them, with None for one that is open."""
    low, high = (
        None if isinstance(end, float | np.floating) and end == infinity else end
        for end, infinity in zip(settled_range(limits) or (None, None), UNBOUNDED, strict=True)
    )
    return low, high


def _pair(limits: Any) -> tuple[Any, Any]:
    pair: Any = [limits] if isinstance(limits, str) else in_memory(limits)
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise InputTypeError(
            Option("range"), f" must be a pair (low, high), not {limits!r:.60}."
        ) from None
    if is_lazy(low) and is_lazy(high):
        import dask

        low, high = dask.compute(low, high)  # One pass for the least and the greatest.
    return as_scalar(low), as_scalar(high)


def read_range(sample: Sample, limits: Any) -> Bounds:
    """Return the two ends exactly, in the caller's units."""
    given = given_ends(limits)
    low, high = (
        infinity if end is None else read_exact_place(sample, "range", end)
        for end, infinity in zip(given, UNBOUNDED, strict=True)
    )
    require_ascending((low, high), given)
    if low == high:
        # As in numpy. Otherwise the bins around the one value would cover others, uncounted.
        is_alone = len(sample.distinct) == 1 and not sample.outside
        margin = mpq(0 if is_alone else 1, 2)
        low = _reaching(sample, low - margin, given[0], -1)
        high = _reaching(sample, high + margin, given[1], +1)
        return sample.ends if is_alone and low <= sample.ends[0] <= high else (low, high)
    return _reaching(sample, low, given[0], -1), _reaching(sample, high, given[1], +1)


def require_ascending(ends: Any, given: Any) -> None:
    if ends[0] > ends[1]:
        raise InputError(
            Option("range"), f" runs from {given[0]} down to {given[1]}. Give the lower end first."
        )


def _reaching(sample: Sample, bound: Any, given: Any, way: int) -> Any:
    """Move a bound outwards, which is `way`, to hold any value that numpy finds within it.

    Two numbers can be equal to numpy and yet print as different decimals: float32(0.1) and its
    float64, 0.10000000149011612; or 2**62 and its float, 4.611686018427388e18.
    """
    has_floats = sample.distinct.dtype.kind == "f"
    is_rounded = isinstance(given, float | np.floating)
    if not (is_rounded or (has_floats and isinstance(given, int | np.integer))):
        return bound
    end = given if isinstance(given, np.number) else nearest_float(given)
    inwards = range(len(sample.distinct))[:: -way * sample.sign]

    def is_within(number: int) -> bool:
        if has_floats:
            value = sample.in_frame_order(sample.distinct)[number]
        else:
            value = np.float64(nearest_float(sample.exact_values([number])[0]))
        with np.errstate(over="ignore"):
            return bool(value <= end if way > 0 else value >= end)

    outermost = inwards[bisect_left(inwards, True, key=is_within) :][:1]
    return (max if way > 0 else min)([bound, *sample.exact_values(list(outermost))])


def values_within(sample: Sample, bounds: Bounds) -> slice:
    """Return the distinct values, in the caller's order, from one bound up to and on the other."""
    numbers = sample.in_frame_order(range(len(sample.distinct)))

    def value(number: int) -> Any:
        return sample.exact_values([number])[0]

    low, high = bounds
    return slice(bisect_left(numbers, low, key=value), bisect_right(numbers, high, key=value))


def as_shares(sample: Sample, bounds: Bounds) -> Bounds:
    """Return bounds as shares of the span, in the frame's order."""
    low, high = (
        end * sample.sign if end in UNBOUNDED else sample.share_of(end)
        for end in sample.in_frame_order(bounds)
    )
    return low, high


def caller_bounds(sample: Sample, shares: Bounds) -> Bounds:
    """Undo `as_shares`."""
    ends = (end * sample.sign if end in UNBOUNDED else sample.place_at(end) for end in shares)
    low, high = sorted(ends)
    return low, high
