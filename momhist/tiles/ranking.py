"""Exact ranks by skewness.

The skewnesses of the shapes to be ranked, in order, are the *levels*. Every other shape only needs
counting into a *slot*: 2r + 1 if it ties with level r, or 2r just below that and all its equals.
"""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.kernels import kernel
from momhist.problem import Problem
from momhist.samples.decimals import Rational
from momhist.shapes.moments import moments_of_sums, sample_gamma, signed_square
from momhist.tiles.skewness import NEAR, Scale, near, rough_gamma, scale_of, surely_tied
from momhist.tiles.sorting import Map, sort_with_order
from momhist.tiles.subdivision import Floats, Integers

NO_RANK = np.iinfo(np.int64).min
NO_SLOT, IN_DOUBT = -1, -2
ABOVE, TIED, UNSURE = 1, 0, 2


def exact_square(problem: Problem, sums: Any) -> Rational:
    return signed_square(moments_of_sums(problem.sample.n, *map(int, sums)), problem.density)


@dataclass(frozen=True, eq=False)
class SkewnessLevels:
    problem: Problem
    values: Floats
    """The rough skewness of each level, ascending."""
    sums: Integers
    """Centred sums of shapes; those of level r are in row `examples[r]`."""
    examples: Integers

    def slot_of(self, square: Rational, rough: float) -> int:
        """Return the slot of an exact signed square."""
        slack = 2 * NEAR * (1 + abs(rough))
        low, high = np.searchsorted(self.values, [rough - slack, rough + slack]).tolist()

        def square_of(level: int) -> Rational:
            return exact_square(self.problem, self.sums[self.examples[level]])

        level = bisect_left(range(high), square, low, key=square_of)
        return 2 * level + int(level < high and square_of(level) == square)

    def sample_slot(self) -> int:
        sample = self.problem.sample
        return self.slot_of(signed_square(sample.moments), sample_gamma(sample))

    def count(self, sums: Integers) -> "RankCounts":
        """Count shapes, given by their centred sums, into slots."""
        sample, scale = self.problem.sample, scale_of(self.problem)
        slots, rough = np.empty(len(sums), dtype=np.int64), np.empty(len(sums))
        _find_slots(self.values, self.sums, self.examples, scale, sums, slots, rough)
        for row in np.flatnonzero(slots == IN_DOUBT).tolist():
            slots[row] = self.slot_of(exact_square(self.problem, sums[row]), rough[row])
        # Shapes may share a slot with the sample, and still lie on either side of it.
        target, square = sample_gamma(sample), signed_square(sample.moments)
        close = np.abs(rough - target) <= NEAR * (1 + abs(target))
        squares = [exact_square(self.problem, row) for row in sums[close]]
        below = np.count_nonzero((rough < target) & ~close) + sum(s < square for s in squares)
        slots = slots[slots != NO_SLOT]
        first = int(slots.min()) if len(slots) else 0
        return RankCounts(first, np.bincount(slots - first), int(below), squares.count(square))


@dataclass(frozen=True, eq=False)
class RankCounts:
    """How many shapes are in each slot from `first` on, below the sample and tied with it."""

    first: int
    counts: Integers
    below: int
    tied: int


class Ranking:
    """Ranks some shapes, the first `members` of which belong to the population themselves."""

    def __init__(
        self,
        problem: Problem,
        sums: Integers,
        rough: Floats,
        members: int,
        map_: Map = map,
        threads: int = 1,
    ) -> None:
        self._size, self._members = len(rough), members
        values, order = sort_with_order(rough, map_, threads)
        self._steps = steps = np.full(len(order) + 1, ABOVE, dtype=np.int8)
        _compare_neighbours(scale_of(problem), order, values, sums, steps)
        if (steps == UNSURE).any():
            _settle_runs(problem, order, sums, steps)
        self.levels = SkewnessLevels(problem, values, sums, order)
        self._others = np.zeros(0, dtype=np.int64)
        self._below = self._tied = 0

    def include(self, counted: RankCounts) -> None:
        """Add shapes that are not ranked themselves to the population."""
        if not len(self._others):
            self._others = np.zeros(2 * len(self._steps) - 1, dtype=np.int64)
        self._others[counted.first : counted.first + len(counted.counts)] += counted.counts
        self._below += counted.below
        self._tied += counted.tied

    def ranks(self) -> Integers:
        """Return the rank of each shape in the frame, or NO_RANK."""
        slot, order = self.levels.sample_slot(), self.levels.examples
        start, stop = slot // 2, (slot + 1) // 2
        stop += int(np.argmax(self._steps[stop:] != TIED))
        below = int(np.count_nonzero(order[:start] < self._members)) + self._below
        tied = int(np.count_nonzero(order[start:stop] < self._members)) + self._tied
        ranks = np.full(self._size, NO_RANK)
        _assign(order, self._steps, self._members, self._others, slot, (below, below + tied), ranks)
        return ranks


def _settle_runs(problem: Problem, order: Integers, sums: Integers, steps: NDArray[Any]) -> None:
    """Sort exactly each run of shapes that floats could neither part nor show to be tied."""
    ends = np.flatnonzero(np.diff(steps == ABOVE))
    for run in np.unique(np.searchsorted(ends, np.flatnonzero(steps == UNSURE))).tolist():
        rows = slice(ends[run - 1], ends[run] + 1)
        squares = [exact_square(problem, row) for row in sums[order[rows]].tolist()]
        places = sorted(range(len(squares)), key=squares.__getitem__)
        order[rows] = order[rows][places]
        steps[rows][1:] = [squares[a] != squares[b] for a, b in pairwise(places)]


@kernel
def _compare_neighbours(
    scale: Scale, order: Integers, values: Floats, sums: Integers, steps: NDArray[np.int8]
) -> None:
    """Mark in `steps` each shape that is not surely above the one before it."""
    for place in range(1, len(order)):
        if near(values[place], values[place - 1]):
            tied = surely_tied(scale, sums, order[place], sums, order[place - 1])
            steps[place] = TIED if tied else UNSURE


@kernel
def _find_slots(
    values: Floats,
    level_sums: Integers,
    examples: Integers,
    scale: Scale,
    sums: Integers,
    slots: Integers,
    rough: Floats,
) -> None:
    for row in range(len(sums)):
        rough[row] = rough_gamma(scale.n, sums[row, 0], sums[row, 1], sums[row, 2], scale.density)
    for row in range(len(sums)):
        skewness = rough[row]
        level, length = 0, len(values)
        while length > 0:  # Bisection that needs no branch: `level` counts the values below.
            half = (length + 1) >> 1
            level += half * (values[level + half - 1] < skewness)
            length -= half
        slots[row] = NO_SLOT if np.isnan(skewness) else 2 * level
        for other in range(max(level - 1, 0), min(level + 1, len(values))):
            if near(skewness, values[other]):
                if surely_tied(scale, sums, row, level_sums, examples[other]):
                    slots[row] = 2 * other + 1
                    break
                slots[row] = IN_DOUBT


@kernel
def _assign(
    order: Integers,
    steps: NDArray[np.int8],
    members: int,
    others: Integers,
    sample_slot: int,
    sides: tuple[int, int],
    ranks: Integers,
) -> None:
    """`sides` has how many shapes are below the sample, and how many are not above it."""
    passed = start = 0
    while start < len(order):
        below = passed = passed + (others[2 * start] if len(others) else 0)
        stop = start
        while stop == start or steps[stop] == TIED:
            passed += order[stop] < members
            passed += others[2 * stop + 1] if len(others) else 0
            stop += 1
        if 2 * start + 1 > sample_slot:
            rank = below - sides[1] + 1
        else:
            rank = passed - sides[0] - 1 if 2 * start + 1 < sample_slot else 0
        while start < stop:
            ranks[order[start]] = rank
            start += 1
