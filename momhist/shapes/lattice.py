"""The bins that a step allows: edges on a lattice, and widths that are multiples of its step."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Option
from momhist.samples.calendar import calendar_step, parse_duration
from momhist.samples.decimals import Rational
from momhist.samples.grid import grid_steps
from momhist.samples.sample import Sample
from momhist.samples.units import frame_length, is_time, read_exact_length
from momhist.shapes.levelset import cuts_of_counts


@dataclass(frozen=True, eq=False)
class Lattice:
    """Edge j is at start + j·step in the frame. The least value lies between edges 0 and 1."""

    sample: Sample
    start: Rational
    step: Rational

    @cached_property
    def cells(self) -> NDArray[np.object_]:
        """For each distinct value, the last edge that is not past it."""
        return self.sample.bin_numbers(self.start, self.step)

    def _edge_ranges(self, counts: Sequence[int]) -> tuple[NDArray[Any], NDArray[Any]] | None:
        """Return the lowest place for each edge but the first, and the highest but for the last."""
        cuts = cuts_of_counts(self.sample, counts)
        if cuts is None:
            return None
        return self.cells[np.array(cuts[1:]) - 1] + 1, self.cells[cuts[:-1]]

    def widths(self, counts: Sequence[int]) -> tuple[int, float] | None:
        """Return the fewest and most steps in a bin that give these counts; None if none do."""
        ranges = self._edge_ranges(counts)
        if ranges is None:
            return None
        # Raise the width to what its worst pair of edges needs, until that pair forbids it.
        narrowest = self._feasible(*ranges, 1, +1)
        if narrowest is None:
            return None
        if len(counts) <= 2:
            return narrowest, math.inf
        widest = self._feasible(*ranges, int(self.cells[-1]), -1)
        assert widest is not None
        return narrowest, widest

    @staticmethod
    def _feasible(lowest: NDArray[Any], highest: NDArray[Any], width: int, way: int) -> int | None:
        """Return the first width that fits from `width` on, going up (+1) or down (−1)."""
        edges = np.arange(len(lowest) + 1).astype(object)
        while True:
            least, most = lowest - edges[1:] * width, highest - edges[:-1] * width
            i, j = int(np.argmax(least)), int(np.argmin(most))
            shortfall, leverage = least[i] - most[j], way * (i + 1 - j)
            if shortfall <= 0:
                return width
            if leverage <= 0:
                return None
            width += way * -(-shortfall // leverage)

    def point(self, counts: Sequence[int], width: int) -> tuple[Rational, Rational]:
        """Return the middle one of the allowed origins for a width, and the width, in the frame."""
        ranges = self._edge_ranges(counts)
        assert ranges is not None
        edges = np.arange(len(counts) + 1).astype(object)
        least, most = max(ranges[0] - edges[1:] * width), min(ranges[1] - edges[:-1] * width)
        return self.start + (least + most) // 2 * self.step, width * self.step


def grid_lattice(sample: Sample) -> Lattice | None:
    """Return the edges halfway between the points of a rounded sample's grid."""
    steps = grid_steps(sample)
    if steps is None:
        return None
    step = mpq(sample.span, steps)
    return Lattice(sample, -step / 2, step)


def read_lattice(sample: Sample, step: Any) -> Lattice | None:
    """Return the lattice that the option `step` stands for; None for a free choice."""
    if step is None:
        return None
    if (length := step_length(sample, step)) is None:
        return grid_lattice(sample)
    length = frame_length(sample, length)
    zero = -sample.frame.zero / sample.frame.unit
    return Lattice(sample, zero - math.ceil(zero / length) * length, length)


def step_length(sample: Sample, step: Any) -> Rational | None:
    """Return a step exactly, in the caller's units; None for "auto"."""
    if isinstance(step, str) and step == "auto":
        return None
    if calendar_step(sample.distinct.dtype, step):
        raise InputError(
            "Months and years differ in length, and this rule needs equal bins. Use ",
            Option("rule", "pretty"),
            ", or a ",
            Option("step"),
            " in days.",
        )
    if isinstance(step, str) and is_time(sample):
        if (duration := parse_duration(step)) is None:
            wanted = ' must be "auto", None or a duration such as "15min", "week" or "3 months"'
            raise InputError(Option("step"), f"{wanted}, not {step!r:.60}.")
        step = duration
    if isinstance(step, str) and step.isalpha():
        raise InputError(Option("step"), f' must be "auto", None or a number, not {step!r:.60}.')
    return read_exact_length(sample, "step", step)
