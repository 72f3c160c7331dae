"""A sample, in the frame where all the work is done.

In that frame the distinct values are integers from 0 up with no common divisor, and bins are closed
on the left. Bins closed on the right are those of the mirrored sample, whose `unit` is negative.

The frame needs every value as an exact decimal, which is slow for millions. What needs only a few
of them works in *shares* of the span, which run from 0 to 1 in the frame's order.
"""

import datetime
import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, Literal, NamedTuple

import numpy as np
from gmpy2 import lcm, mpq
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.samples.decimals import Rational, decimal_values, nearest_float
from momhist.samples.float_brackets import FloatBrackets, brackets_of_floats
from momhist.storage import Stored


class Frame(NamedTuple):
    """The caller's number for `values[i]` is zero + unit·values[i]."""

    values: NDArray[np.object_]
    zero: Rational
    unit: Rational


class CentralMoments(NamedTuple):
    """A mean, and the mean second, third and fourth powers of the distances from it."""

    mean: Rational
    second: Rational
    third: Rational
    fourth: Rational


def central_moments(values: NDArray[np.object_], weights: NDArray[Any]) -> CentralMoments:
    terms, means = weights.astype(object), []
    n = terms.sum()
    for _ in range(4):
        terms = terms * values
        means.append(mpq(terms.sum(), n))
    a, b, c, d = means
    return CentralMoments(
        a, b - a**2, c - 3 * a * b + 2 * a**3, d - 4 * a * c + 6 * a**2 * b - 3 * a**4
    )


@dataclass(frozen=True, eq=False, repr=False)
class Sample(Stored):
    """The fields are in the caller's order and units. The properties are in the frame."""

    distinct: NDArray[Any]
    """The distinct values, ascending, in their own type."""
    exponent: int
    """They are to be multiplied by this power of ten."""
    repeats: NDArray[np.int64]
    brackets: FloatBrackets | None
    """The floats around each value; None for times."""
    mirrored: bool
    missing: int
    """How many missing values were left out."""
    outside: int = 0
    """How many values were left out for lying outside a range."""
    masses: NDArray[np.float64] | None = None
    """The weight of each distinct value, if some are not whole. `repeats` then counts entries."""
    effective_size: float | None = None
    """With `masses`, the number of unweighted values that tell as much: Kish's (Σw)² / Σw²."""
    is_condensed: bool = False
    """Whether each value stands for its neighbours too, since data in chunks had too many to keep.

    The totals and the two ends are still exact, and so is all that concerns a result's own edges.
    """
    zone: datetime.tzinfo | None = None
    """The time zone that the caller's times had. `distinct` has them in UTC."""

    def __getstate__(self) -> dict[str, Any]:
        # Plain tuples, and any frame too: every task of a cluster would otherwise redo it.
        frame = {"frame": tuple(self.frame)} if "frame" in vars(self) else {}
        state = super().__getstate__()
        brackets = state.pop("brackets")  # Format 1 stores them under another name.
        return {**state, "fences": brackets and tuple(brackets), **frame}

    def __setstate__(self, state: dict[str, Any]) -> None:
        brackets = state.pop("fences", None)
        super().__setstate__(state)
        vars(self).update(brackets=brackets and FloatBrackets(*brackets))
        if "frame" in state:
            vars(self).update(frame=Frame(*state["frame"]))

    def require_spread(self) -> None:
        if len(self.distinct) < 2:
            raise InputError(
                "All values are the same. Two distinct values are needed to tell histograms apart."
            )

    def normalized(self) -> "Sample":
        """Return the sample mapped onto [0, 1]. Its values in the frame are the same."""
        steps = self.span - self.values[::-1] if self.mirrored else self.values
        brackets = brackets_of_floats((steps / self.span).astype(np.float64))
        return replace(
            self, distinct=steps * mpq(1, self.span), exponent=0, brackets=brackets, zone=None
        )

    @cached_property
    def n(self) -> int:
        return int(self.repeats.sum())

    @cached_property
    def frame(self) -> Frame:
        numbers = decimal_values(self.in_frame_order(self.distinct))
        scale = reduce(lcm, {number.denominator for number in numbers})
        values = np.array([int(number * scale) for number in numbers], dtype=object)
        values = values[0] - values if self.mirrored else values - values[0]
        divisor = math.gcd(*values) or 1
        values = values if divisor == 1 else values // divisor
        power = mpq(10) ** self.exponent
        return Frame(values, numbers[0] * power, self.sign * mpq(divisor, scale) * power)

    @property
    def sign(self) -> int:
        return -1 if self.mirrored else 1

    @property
    def closed(self) -> Literal["left", "right"]:
        return "right" if self.mirrored else "left"

    def bin_numbers(self, origin: Rational, width: Rational) -> NDArray[np.object_]:
        """For each distinct value, the last of the edges origin + k·width that is not past it."""
        scale = int(origin.denominator * width.denominator)
        return np.asarray((self.values * scale - int(origin * scale)) // int(width * scale))

    def in_frame_order(self, items: Any) -> Any:
        """Turn the caller's order into the frame's, or back."""
        return items[:: self.sign]

    @property
    def values(self) -> NDArray[np.object_]:
        return self.frame.values

    @property
    def weights(self) -> NDArray[np.int64]:
        return self.repeats[:: self.sign]

    @property
    def span(self) -> int:
        return int(self.values[-1])

    @cached_property
    def cumulative(self) -> NDArray[np.int64]:
        """How many of the n values are among the first i distinct ones."""
        totals = np.zeros(len(self.weights) + 1, dtype=np.int64)
        np.cumsum(self.weights, out=totals[1:])
        return totals

    @cached_property
    def positions(self) -> NDArray[np.float64]:
        """The values as correctly rounded shares of the span."""
        return np.asarray(self.values / self.span, dtype=np.float64)

    @cached_property
    def moments(self) -> CentralMoments:
        return central_moments(self.values, self.weights)

    @cached_property
    def variance(self) -> Rational:
        return self.moments.second * self.n / (self.n - 1)

    @cached_property
    def deviations(self) -> NDArray[np.float64]:
        """The values less their mean, as correctly rounded shares of the span."""
        total = int(self.moments.mean * self.n)
        return np.asarray((self.values * self.n - total) / (self.span * self.n), dtype=np.float64)

    # Without the frame

    def exact_values(self, indices: Any) -> list[Rational]:
        """Return some distinct values, by their numbers in the frame, in the caller's units."""
        power = mpq(10) ** self.exponent
        return [x * power for x in decimal_values(self.in_frame_order(self.distinct)[indices])]

    @cached_property
    def ends(self) -> tuple[Rational, Rational]:
        """The values at the shares 0 and 1, in the caller's units."""
        first, last = self.exact_values([0, -1])
        return first, last

    @property
    def extent(self) -> Rational:
        """The greatest value less the least, in the caller's units."""
        return abs(self.ends[1] - self.ends[0])

    def share_of(self, place: Rational) -> Rational:
        """Return an exact point of the caller's axis as a share of the span."""
        return (place - self.ends[0]) / (self.sign * self.extent or self.sign)

    def place_at(self, share: Rational) -> Rational:
        """Return a share of the span as an exact point of the caller's axis."""
        return self.ends[0] + share * self.sign * self.extent

    @cached_property
    def shares(self) -> NDArray[np.float64]:
        """The `positions`, but only as nearly as the values' own type holds their decimals."""
        values = self.in_frame_order(self.distinct)
        if len(values) == 1:
            return np.zeros(1)
        if values.dtype.kind == "f":
            values = values.astype(np.promote_types(values.dtype, np.float64), copy=False)
            if self.extent > 2**1023:
                values = values / 2
        elif values.dtype != object:  # Unsigned differences cannot overflow.
            values = values.astype(np.int64).view(np.uint64)
        gaps = values[0] - values if self.mirrored else values - values[0]
        return np.asarray(gaps / gaps[-1], dtype=np.float64)

    @property
    def effective_weights(self) -> NDArray[np.float64]:
        """The weights in the frame's order. Fractions add up to the `effective_size`."""
        if self.masses is None or not self.effective_size:
            return self.weights.astype(np.float64)
        weights = self.in_frame_order(self.masses) / self.masses.sum() * self.effective_size
        return np.asarray(weights.clip(1e-30))  # Underflow must not take a value out of the sample.

    def cuts(self, edges: Sequence[Rational]) -> NDArray[np.int64]:
        """For exact edges in the caller's units, how many distinct values each is past."""
        sign, count = self.sign, len(self.distinct)
        cuts = self._likely_cuts(edges)
        before, after = (self.exact_values(np.clip(i, 0, count - 1)) for i in (cuts - 1, cuts))
        for k, edge in enumerate(edges):
            is_past = cuts[k] == 0 or sign * before[k] < sign * edge
            if not is_past or (cuts[k] < count and sign * after[k] < sign * edge):
                cuts[k] = bisect_left(
                    range(count), sign * edge, key=lambda i: sign * self.exact_values([i])[0]
                )
        return cuts

    def _likely_cuts(self, edges: Sequence[Rational]) -> NDArray[np.int64]:
        if self.distinct.dtype != np.float64 or self.exponent:
            return self.shares.searchsorted([nearest_float(self.share_of(edge)) for edge in edges])
        # This spares each chunk of a large sample the time for its shares.
        side: Any = self.closed
        cuts = self.distinct.searchsorted(list(map(nearest_float, edges)), side)
        return len(self.distinct) - cuts if self.mirrored else cuts
