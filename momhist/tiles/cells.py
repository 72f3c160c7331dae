"""The shapes of one tile: its arrangement, walked with weights that give their power sums."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from arrangement import Arrangement
from arrangement.tour import Tour, sides_around, tour_of
from momhist.classes import CLASSES
from momhist.problem import Problem
from momhist.samples.decimals import Rational, nearest_float
from momhist.shapes.levelset import Halfplane, LevelSet
from momhist.shapes.moments import moments_of_sums
from momhist.tiles.classify import IN_DOUBT, BoundaryLines, Target, classify, find_bottoms
from momhist.tiles.rows import Rows
from momhist.tiles.subdivision import Integers, Tile


class Cells:
    """Arrays with a row for each shape of a tile, in the order of the arrangement's faces."""

    def __init__(self, problem: Problem, tile: Tile, top: Rational | None = None) -> None:
        """With `top`, the cells are for drawing: cut off there, and in shares of the span."""
        self._problem, self._tile = problem, tile
        self._edges, self._indices = tile.lines()
        values = problem.sample.values[self._indices]
        self._lines = np.column_stack([np.full_like(values, -1), -self._edges, values])
        self._own_sides = tile.region.halfplanes
        self._bottoms: Integers | None = None
        if top is None:
            self.arrangement = Arrangement(self._lines, within=tile.region)
        else:
            span = problem.sample.span
            scale = np.array([span, span, 1], dtype=object)
            sides = [*(np.array(self._own_sides, dtype=object) * scale), (0, -span, top)]
            self.arrangement = Arrangement(self._lines * scale, within=sides)
            self._own_sides = tuple(
                (a // span, b // span, c) if a else (0, 0, 0)
                for a, b, c in self.arrangement.region.halfplanes
            )

    def __len__(self) -> int:
        return len(self.arrangement.faces)

    @cached_property
    def _jumps(self) -> tuple[Integers, Integers]:
        """What each line adds to the `sums` on its positive side, and what they are before any.

        A value is in bin 1, and one bin further for each edge k ≥ 1 that falls short of it.
        """
        sample, last = self._problem.sample, len(self._problem.sample.distinct) - 1
        k = np.arange(len(self._tile.most))[:, None]
        steps = (k + 1) ** [1, 2, 3] - k ** [1, 2, 3]
        jumps = steps[self._edges] * sample.weights[self._indices, None]
        # The values past an edge's whole range in the tile have no line here.
        beyond = sample.n - sample.cumulative[self._tile.most]
        initial = np.array([*(beyond @ steps), np.count_nonzero(beyond)])
        return np.column_stack([jumps, self._indices == last]), initial

    @cached_property
    def sums(self) -> Integers:
        """Σvk, Σvk², Σvk³ and the number of bins."""
        return self.arrangement.face_sums(self._jumps[0], initial=self._jumps[1])

    @cached_property
    def _boundary(self) -> tuple[Integers, NDArray[np.int8], Integers]:
        """Each line's edge, facing and number, after a blank for infinity and before the tile's."""
        sample, own = self._problem.sample, self._own_sides
        own_values = np.array([-a * c for a, _, c in own], dtype=object)
        edges = np.concatenate([[0], self._edges, [a * b for a, b, _ in own]])
        indices = np.concatenate([[0], self._indices, np.searchsorted(sample.values, own_values)])
        facing = np.concatenate([[0], np.ones(len(self._edges)), [-a for a, _, _ in own]])
        return edges, facing.astype(np.int8), edges * len(sample.distinct) + indices

    def classified(self) -> Rows:
        """Return each shape's lowest vertex, number of bins, class and moments."""
        problem, sample, size = self._problem, self._problem.sample, len(self)
        cap = math.inf if problem.cap is None else nearest_float(problem.cap / sample.span)
        target = Target(sample.n, float(sample.variance / sample.span**2), problem.density, cap)
        lines = (problem.max_bins + 1) * len(sample.distinct)
        rows = Rows(
            bottoms=np.empty((size, 2), dtype=np.int32 if lines < 2**31 else np.int64),
            bins=np.empty(size, dtype=np.uint16),
            classes=np.empty(size, dtype=np.uint8),
            skewness=np.empty(size),
            sums=np.empty((size, 3), dtype=np.int64),
        )
        tour, sums = tour_of(self.arrangement), np.empty((size, 4), dtype=np.int64)
        sums[0] = self._jumps[1] + (tour.first_signs > 0) @ self._jumps[0]
        classify(tour, self._sides_of(tour), target, sums, rows)
        for cell in np.flatnonzero(rows.classes == IN_DOUBT).tolist():
            moments = moments_of_sums(sample.n, *sums[cell, :3].tolist())
            level_set = LevelSet(problem, self._halfplanes(tour, cell), moments)
            rows.classes[cell] = CLASSES.index(level_set.consistency)
        self._bottoms = rows.bottoms
        return rows

    def _sides_of(self, tour: Tour) -> BoundaryLines:
        sample, lines = self._problem.sample, tour.lines + 1
        edges, facing, numbers = self._boundary
        edges, facing, numbers = edges[lines], facing[lines], numbers[lines]
        values = sample.deviations[numbers % len(sample.distinct)]
        # No tour crosses a side of the tile, so any jump will do for those.
        jumps = np.vstack([self._jumps[0], self._jumps[1]]).take(tour.lines, 0, mode="clip")
        return BoundaryLines(
            edges, values, facing * tour.signs, numbers, jumps * tour.signs[:, None]
        )

    def bottoms(self) -> Integers:
        """Return the numbers of the two lines at each lowest vertex. They identify the shape."""
        if self._bottoms is not None:
            return self._bottoms.astype(np.int64)
        # Classes would need the sample's exact mean, which a score does not.
        bottoms = np.empty((len(self), 2), dtype=np.int64)
        find_bottoms(self.arrangement.face_sides(), *self._boundary[1:], bottoms)
        return bottoms

    def _halfplanes(self, tour: Tour, cell: int) -> list[Halfplane]:
        count = len(self._lines)
        return [
            self._own_sides[line - count] if line >= count else tuple(self._lines[line] * sign)
            for line, sign in sides_around(tour, cell)
            if line >= 0
        ]
