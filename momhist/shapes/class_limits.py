"""A histogram's bins as the *classes* of a printed table.

Where the values are whole, a class has *limits*: the least and the greatest value that it can
hold, as in "20–24". Its *boundaries* lie half a unit beyond those, which centres its bar.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.formatting import magnitude
from momhist.samples.calendar import ticks_per_month, ticks_per_second
from momhist.samples.decimals import Rational
from momhist.samples.grid import exact_steps
from momhist.samples.sample import Sample
from momhist.samples.zones import DAY, Clock
from momhist.time_units import SECONDS

ATOM_SHARE, ATOM_HEIGHT = 0.02, 6
_FEW_UNITS = 10  # Decimals get limits, as in "1.5–1.9", only in classes of so few.
_DURATION_UNITS = ("D", "h", "m", "s", "ms", "us", "ns")


class ClassLimits(NamedTuple):
    """Class k can hold the values from starts[k] to starts[k + 1] − unit, in steps of the unit."""

    unit: Rational
    starts: list[Rational]


@dataclass(frozen=True, eq=False)
class Classes:
    sample: Sample
    edges: tuple[Any, ...]
    cuts: NDArray[np.int64]
    """In the frame's order, as `cuts_of` gives them."""
    is_open: tuple[bool, bool]

    @cached_property
    def clock(self) -> Clock:
        return Clock.of(self.sample)

    @cached_property
    def walls(self) -> list[Any]:
        """The edges by the sample's own clock, if it has one."""
        return list(map(self.clock.wall, self.edges))

    def inner(self, edges: Any) -> Any:
        """Return, of something for each edge or each class, those of the ordinary classes."""
        return edges[self.is_open[0] : len(edges) - self.is_open[1]]

    @cached_property
    def holds_both_ends(self) -> bool:
        """Whether the frame's last bin has a value on its far edge, as numpy's may."""
        return bool(self.sample.in_frame_order(self.edges)[-1] == self.sample.ends[1])

    def only_value(self, number: int) -> Rational | None:
        """Return the value of a class that has no other."""
        number = len(self.edges) - 2 - number if self.sample.mirrored else number
        is_alone = self.cuts[number + 1] - self.cuts[number] == 1 and not self.sample.is_condensed
        return self.sample.exact_values([self.cuts[number]])[0] if is_alone else None

    def is_atom(self, number: int) -> bool:
        """Whether a narrow class holds only one value, which much of the sample shares."""
        sample, last = self.sample, len(self.edges) - 2
        own = last - number if sample.mirrored else number
        start, stop = self.cuts[own : own + 2]
        if stop - start != 1 or sample.weights[start] <= max(ATOM_SHARE * sample.n, ATOM_HEIGHT):
            return False
        usual = np.median(sample.weights[max(start - 3, 0) : start + 4])
        if (
            number not in self.inner(range(last + 1))
            or sample.weights[start] <= ATOM_HEIGHT * usual
        ):
            return False
        edges, width = self.inner(self.edges), self.edges[number + 1] - self.edges[number]
        is_narrow = 2 * width * (len(edges) - 1) < edges[-1] - edges[0]
        return is_narrow and self.only_value(number) is not None

    @cached_property
    def boundaries(self) -> list[Any]:
        """The edges to draw. Whole values lie in the middle of their bars."""
        if not self.limits:
            return list(self.edges)
        unit, starts = self.limits
        moves = [start - unit / 2 - wall for start, wall in zip(starts, self.walls, strict=True)]
        return [edge + move for edge, move in zip(self.edges, moves, strict=True)]

    @cached_property
    def limits(self) -> ClassLimits | None:
        """None if the values are not whole, or some class can hold none."""
        grid, kind = self._grid, self.sample.distinct.dtype.kind
        if grid and kind != "M" and (limits := self._on(grid, self.sample.ends[0])):
            widths = [right - left for left, right in pairwise(self.inner(self.edges))]
            steps = {right - left for left, right in pairwise(self.inner(limits.starts))}
            if steps == {grid} and max(widths) < 2 * grid:  # A class for each point.
                return limits
        unit = self._whole_unit or (self._decimal_unit if kind not in "mM" else None)
        return self._on(unit, mpq(0)) if unit else None

    @cached_property
    def duration_unit(self) -> tuple[str, Rational]:
        """The code of the longest unit that suits the edges of durations, and its ticks."""
        dtype, edges = self.sample.distinct.dtype, self.inner(self.edges)
        if month := ticks_per_month(dtype):
            return "M", month
        second = ticks_per_second(dtype) or mpq(1)
        units = [(code, second * mpq(SECONDS[code])) for code in _DURATION_UNITS]
        for code, unit in units:
            is_round = all(edge == round(edge / unit) * unit for edge in edges)
            if is_round or 10 * unit <= edges[-1] - edges[0] or self._are_multiples(unit):
                return code, unit
        return units[-1]

    def _on(self, unit: Rational, zero: Rational) -> ClassLimits | None:
        steps = [(wall - zero) / unit for wall in self.walls]
        firsts = [math.floor(x) + 1 if self.sample.mirrored else math.ceil(x) for x in steps]
        if self.holds_both_ends:
            firsts[0 if self.sample.mirrored else -1] += self.sample.sign
        is_rising = all(left < right for left, right in pairwise(firsts))
        return ClassLimits(unit, [zero + first * unit for first in firsts]) if is_rising else None

    @cached_property
    def _grid(self) -> Rational | None:
        """The step of a grid that is no accident: a value repeats, or every point has one."""
        sample, count = self.sample, len(self.sample.distinct)
        steps = exact_steps(sample) if count > 1 and not sample.is_condensed else None
        return sample.extent / steps if steps and (sample.n > count or steps < count > 2) else None

    @property
    def _whole_unit(self) -> Rational | None:
        dtype = self.sample.distinct.dtype
        if dtype.kind == "m":
            unit = self.duration_unit[1]
        elif dtype.kind == "M":
            unit = ticks_per_month(dtype) or DAY * self.clock.second
        else:
            unit = mpq(1)
        return unit if self._are_multiples(unit) else None

    @property
    def _decimal_unit(self) -> Rational | None:
        if not self._grid:
            return None
        widest = max(right - left for left, right in pairwise(self.inner(self.edges)))
        unit = mpq(10) ** magnitude(self._grid)
        is_short = not self._grid % unit and not self.sample.ends[0] % unit
        return unit if is_short and widest <= _FEW_UNITS * unit else None

    def _are_multiples(self, unit: Rational) -> bool:
        values, step = self.sample.distinct, unit / mpq(10) ** self.sample.exponent
        if values.dtype.kind == "f":  # Past this size every float is whole.
            is_small = max(-values[0], values[-1]) < 2.0 ** np.finfo(values.dtype).nmant
            return bool(
                is_small and not self.sample.is_condensed and (values == values.round()).all()
            )
        if values.dtype == object:
            return not any(value % step for value in values)
        if step.numerator == 1 or self.sample.is_condensed or step > 2**62:
            return bool(step.numerator == 1)
        return not (self.clock.walls(values).astype(np.int64) % int(step.numerator)).any()
