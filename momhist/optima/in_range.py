"""The bins that `min_bins` and `range` allow, for the exact rules.

A range adds two closed sides to each level set: t ≥ low, and t + K·h ≤ high. If the greatest value
is on `high`, the last bin holds it, as numpy's does. What is left may be a segment or a point, so
it is never built as a region. Such bins lie on the border of the level set of the same counts, and
so a search among the usual shapes finds them all.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.aliases import Step
from momhist.errors import InputError
from momhist.problem import Problem, problem_of
from momhist.samples.decimals import Rational
from momhist.samples.grid import MAX_STEPS
from momhist.samples.value_range import UNBOUNDED, Bounds
from momhist.shapes.histogram import Histogram
from momhist.shapes.lattice import Lattice, read_lattice
from momhist.shapes.levelset import Interval, LevelSet, solve_for_width
from momhist.shapes.shape import Shape, level_set_of


def frame_bounds(problem: Problem) -> Bounds:
    low, high = (end if end in UNBOUNDED else end * problem.sample.span for end in problem.bounds)
    return low, high


@dataclass(frozen=True)
class LevelSetInRange(LevelSet):
    """The part of a level set whose bins stay within the problem's range."""

    bins: int

    @cached_property
    def _all_sides(self) -> list[tuple[int, Any, Any, bool]]:
        """Each (a, b, c) of a·t + b·h + c > 0, and whether 0 will do."""
        low, high = frame_bounds(self.problem)
        sides = [(a, b, c, a < 0 or (b == self.bins and -c == high)) for a, b, c in self.sides if a]
        sides += [] if low in UNBOUNDED else [(1, 0, -low, True)]
        return sides + ([] if high in UNBOUNDED else [(-1, -self.bins, high, True)])

    @cached_property
    def any_widths(self) -> Interval | None:
        left = [side for side in self._all_sides if side[0] > 0]
        right = [side for side in self._all_sides if side[0] < 0]
        return solve_for_width(
            (b + e, c + f, p and q) for _, b, c, p in left for _, e, f, q in right
        )

    @cached_property
    def widths(self) -> Interval:
        assert self.any_widths is not None, "allowed_shape has checked"
        return self.any_widths

    def origins(self, width: Any) -> Interval:
        low = max(-(width * b + c) for a, b, c, _ in self._all_sides if a > 0)
        return Interval(low, min(width * b + c for a, b, c, _ in self._all_sides if a < 0))

    @cached_property
    def mean_widths(self) -> Interval | None:
        mean, centre = self.problem.sample.moments.mean, self.moments.mean
        return solve_for_width((b - a * centre, c + a * mean, p) for a, b, c, p in self._all_sides)


class ShapeInRange(Shape):
    """A shape whose class and own bins are those of the part of its level set in the range."""

    @cached_property
    def _level_set(self) -> LevelSetInRange:
        return LevelSetInRange(self._problem, self._region.halfplanes, self._bin_moments, self.bins)


def shape_of(problem: Problem, counts: tuple[int, ...]) -> Shape:
    """Return the shape with these counts, which are in the caller's order."""
    return (Shape if problem.bounds == UNBOUNDED else ShapeInRange)(problem, counts)


def consistency_of(histogram: Histogram) -> str | None:
    """Return the class of equal bins' counts within the range, if the sample is known exactly."""
    problem, sample = problem_of(histogram), problem_of(histogram).sample
    if (
        not sample.extent
        or sample.masses is not None
        or sample.is_condensed
        or any(histogram.overflow)
    ):
        return None
    return None if histogram.width is None else shape_of(problem, histogram.counts).consistency


def allowed_shape(problem: Problem, counts: tuple[int, ...]) -> Shape | None:
    """Return the shape with these counts, unless no bins within the range give them."""
    shape = shape_of(problem, counts)
    try:
        level_set = level_set_of(shape)
    except InputError:
        return None
    return None if isinstance(level_set, LevelSetInRange) and not level_set.any_widths else shape


@dataclass(frozen=True, eq=False)
class LatticeInRange(Lattice):
    """A lattice of which only the edges `first` to `last` may be used. Either may be infinite."""

    first: Any
    last: Any
    closed: bool
    """Whether the greatest value is on the last edge, and so belongs to the bin before it."""

    @cached_property
    def cells(self) -> NDArray[np.object_]:
        cells = self.sample.bin_numbers(self.start, self.step)
        cells[-1] -= self.closed
        return cells

    def widths(self, counts: Sequence[int]) -> tuple[int, float] | None:
        steps, ranges = super().widths(counts), self._edge_ranges(counts)
        if steps is None or ranges is None or self.first > 0 or self.last <= self.cells[-1]:
            return None
        # Wider bins reach further, so each end of the range only caps the width.
        (lowest, highest), bins, caps = ranges, len(counts), [steps[1]]
        if self.first not in UNBOUNDED:
            caps += [(highest[k] - self.first) // k for k in range(1, bins)]
        if self.last not in UNBOUNDED:
            caps += [(self.last - lowest[k - 1]) // (bins - k) for k in range(1, bins)]
            caps += [] if self.first in UNBOUNDED else [(self.last - self.first) // bins]
        return (steps[0], min(caps)) if steps[0] <= min(caps) else None

    def point(self, counts: Sequence[int], width: int) -> tuple[Rational, Rational]:
        origin, length = super().point(counts, width)
        if self.first not in UNBOUNDED:
            origin = max(origin, self.start + self.first * self.step)
        if self.last not in UNBOUNDED:
            origin = min(origin, self.start + self.last * self.step - len(counts) * length)
        return origin, length


def allowed_lattice(problem: Problem, step: Step) -> Lattice | None:
    """Return the edges that `step` allows within the range; None for a free choice."""
    sample, lattice = problem.sample, read_lattice(problem.sample, step)
    if lattice is None or problem.bounds == UNBOUNDED:
        return lattice
    (low, high), start, length = frame_bounds(problem), lattice.start, lattice.step
    if isinstance(step, str) and step == "auto":
        # Counts from 0 in a range from 0 can have edges on the grid's points, unless it is noisy.
        start = max(start, low) if sample.span <= MAX_STEPS else start
        if start < low or start + sample.span + length > high:
            return None
    first = low if low in UNBOUNDED else math.ceil((low - start) / length)
    last = high if high in UNBOUNDED else math.floor((high - start) / length)
    closed = high == sample.span and start + last * length == high
    first, last = (end if end in UNBOUNDED else int(end) for end in (first, last))
    return LatticeInRange(sample, start, length, first, last, closed)
