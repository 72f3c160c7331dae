"""What a search minimises. Floats only rule shapes out; `evaluate` decides between the rest."""

import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from momhist.aliases import ScoreFunction
from momhist.classes import PREFERENCE
from momhist.errors import InputError
from momhist.optima.exact import moment_bound, score_bound
from momhist.optima.exact.boxes import Axis, Floats, room_for_cuts
from momhist.optima.exact.scores import Likelihood, Risk
from momhist.optima.in_range import allowed_shape, shape_of
from momhist.problem import Problem
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.units import exact_length
from momhist.shapes.best import merit
from momhist.shapes.histogram import frame_point
from momhist.shapes.lattice import Lattice
from momhist.shapes.levelset import Interval, within
from momhist.shapes.moments import sample_gamma
from momhist.shapes.shape import Shape, level_set_of
from momhist.tiles.cells import Cells
from momhist.tiles.counts import counts_of_bottoms
from momhist.tiles.subdivision import Integers
from momhist.tiles.tile_tasks import TIERS

Counts = tuple[int, ...]


class Candidate(NamedTuple):
    key: Any
    """Orders candidates exactly, best first."""
    rough: float
    """Its cost, on the scale of the bounds."""
    counts: Counts
    """In the frame."""
    width: Rational | None
    """Where in its level set the score is reached, or approached."""


class Objective(ABC):
    stages: tuple[float, ...] = (math.inf,)
    """Costs to search below, in turn, until there are enough candidates."""
    leaf_lines = 0
    """A box with so few lines is built, not halved."""

    def __init__(self, problem: Problem, lattice: Lattice | None) -> None:
        self.problem, self.lattice = problem, lattice

    def bound_boxes(self, axis: Axis, boxes: Floats, limit: float) -> tuple[Floats, Integers]:
        """Return a cost that each box does not go below, and how many lines cross it.

        A bound past `limit` need not be tight.
        """
        raise NotImplementedError

    def bound_cells(self, cells: Cells) -> Floats:
        """Return a cost that each shape of a tile does not go below."""
        return np.full(len(cells), -np.inf)

    @abstractmethod
    def evaluate(self, counts: Counts) -> Candidate | None:
        """Return None if no allowed bins give these counts, or they have no optimum."""

    @abstractmethod
    def report(self, candidate: Candidate) -> tuple[float | None, tuple[Any, Any]]:
        """Return the score in the caller's units, and the origin and width in the frame."""

    def _shape(self, counts: Counts) -> Shape:
        return shape_of(self.problem, self.problem.sample.in_frame_order(counts))

    def _allowed_shape(self, counts: Counts) -> Shape | None:
        return allowed_shape(self.problem, self.problem.sample.in_frame_order(counts))


class BestShape(Objective):
    """The method of moments. Its score is the distance from the sample in skewness."""

    # Without a shape in hand nothing else would stop the search from refining the lower classes.
    stages = (*(tier + 0.9 for tier in range(len(PREFERENCE) - 1)), math.inf)
    leaf_lines = moment_bound.FEW_LINES

    def __init__(self, problem: Problem, lattice: Lattice | None) -> None:
        super().__init__(problem, lattice)
        self._goal = moment_bound.matching_of(problem)

    def bound_boxes(self, axis: Axis, boxes: Floats, limit: float) -> tuple[Floats, Integers]:
        bounds, lines = np.empty(len(boxes)), np.empty(len(boxes), dtype=np.int64)
        cuts, choice = room_for_cuts(axis), room_for_cuts(axis).fewest
        moment_bound.bound_boxes(axis, self._goal, boxes, limit, cuts, choice, bounds, lines)
        return bounds, lines

    def bound_cells(self, cells: Cells) -> Floats:
        _, _, classes, skewness, _ = cells.classified()
        costs: Floats = moment_bound.cost(0, np.abs(skewness - self._goal.gamma))
        costs[np.isnan(costs)] = moment_bound.NO_SKEWNESS
        # A range that ends on a value gives a level set a side that it lacked, and so may raise
        # its class. Otherwise a range can only lower it.
        tiers = 0 if self.problem.bounds[1] == 1 else TIERS[classes]
        costs += tiers - moment_bound.ROUNDING * (1 + abs(self._goal.gamma))
        return costs

    def evaluate(self, counts: Counts) -> Candidate | None:
        if self.lattice and self.lattice.widths(counts) is None:
            return None
        if (shape := self._allowed_shape(counts)) is None:
            return None
        distance = self._distance(shape)
        nearness = moment_bound.NO_SKEWNESS if distance is None else moment_bound.cost(0, distance)
        return Candidate(merit(shape), PREFERENCE.index(shape.consistency) + nearness, counts, None)

    def report(self, candidate: Candidate) -> tuple[float | None, tuple[Any, Any]]:
        shape = self._shape(candidate.counts)
        return self._distance(shape), frame_point(shape)

    def _distance(self, shape: Shape) -> float | None:
        sample, skewness = self.problem.sample, shape.skewness
        return None if skewness is None else abs(skewness - sample.sign * sample_gamma(sample))


class Scored(Objective):
    """A score that is monotone in the width, so that it is least at an end of a level set."""

    @abstractmethod
    def score(self, counts: Counts, width: Rational) -> Any:
        """Return the score in the caller's units."""

    def rough(self, counts: Counts, width: Rational, score: Any) -> float:
        return math.inf

    def evaluate(self, counts: Counts) -> Candidate | None:
        widths = self._widths(counts)
        if widths is None:
            return None
        width, score = widths.low, self.score(counts, widths.low)
        wider = 2 * width if widths.high == math.inf else widths.high
        if (wider_score := self.score(counts, wider)) < score:
            if widths.high == math.inf:
                return None
            width, score = wider, wider_score
        return Candidate(
            (score, len(counts), counts), self.rough(counts, width, score), counts, width
        )

    def report(self, candidate: Candidate) -> tuple[float | None, tuple[Any, Any]]:
        counts, end, score = candidate.counts, candidate.width, nearest_float(candidate.key[0])
        if self.lattice:
            return score, self.lattice.point(counts, int(end / self.lattice.step))
        # Unless the level set owns that end, step inside by too little to show in n·ln h.
        level_set = level_set_of(self._shape(counts))
        reach = end * max(mpq(1, self.problem.sample.n << 24), mpq(1, 1 << 44))
        reach *= not level_set.widths.holds(end)
        width = min(max(within(level_set.widths), end - reach), end + reach)
        return score, (within(level_set.origins(width)), width)

    def _widths(self, counts: Counts) -> Interval | None:
        if self.lattice is None:
            shape = self._allowed_shape(counts)
            return None if shape is None else level_set_of(shape).widths
        steps = self.lattice.widths(counts)
        if steps is None:
            return None
        step = self.lattice.step
        return Interval(steps[0] * step, math.inf if steps[1] == math.inf else steps[1] * step)


class ByRule(Scored):
    leaf_lines = 1

    def __init__(self, problem: Problem, lattice: Lattice | None, rule: Risk | Likelihood) -> None:
        super().__init__(problem, lattice)
        self._rule, self._scoring = rule, score_bound.scoring_of(rule, problem)
        if isinstance(rule, Likelihood):  # A box with fewer bins holds nothing that is allowed.
            penalties = self._scoring.penalties
            penalties[: problem.min_bins] = penalties[problem.min_bins]

    def score(self, counts: Counts, width: Rational) -> Any:
        return self._rule.score(counts, exact_length(self.problem.sample, width))

    def rough(self, counts: Counts, width: Rational, score: Any) -> float:
        return nearest_float(self._rule.score(counts, width / self.problem.sample.span))

    def bound_boxes(self, axis: Axis, boxes: Floats, limit: float) -> tuple[Floats, Integers]:
        bounds, lines = np.empty(len(boxes)), np.empty(len(boxes), dtype=np.int64)
        cuts = room_for_cuts(axis)
        bands = score_bound.Bands(*np.empty((3, len(cuts.most))))
        score_bound.bound_boxes(axis, self._scoring, boxes, cuts, bands, bounds, lines)
        return bounds, lines

    def bound_cells(self, cells: Cells) -> Floats:
        sample, bottoms = self.problem.sample, cells.bottoms()
        (right_edge, left_edge), (right, left) = np.divmod(bottoms.T, len(sample.distinct))
        gaps = sample.positions[left] - sample.positions[right] - 2.0**-51
        counts = counts_of_bottoms(sample, bottoms, int(cells.sums[:, 3].max()))
        bounds = np.empty(len(cells))
        score_bound.bound_shapes(self._scoring, counts, gaps / (left_edge - right_edge), bounds)
        return bounds


class ByFunction(Scored):
    """The caller's own score, of which nothing is known that would rule a shape out."""

    def __init__(
        self,
        problem: Problem,
        lattice: Lattice | None,
        function: ScoreFunction,
    ) -> None:
        super().__init__(problem, lattice)
        self._function = function

    def score(self, counts: Counts, width: Rational) -> Any:
        sample = self.problem.sample
        seen = sample.in_frame_order(counts)
        result: Any = self._function(np.array(seen), nearest_float(exact_length(sample, width)))
        try:
            if not math.isnan(score := float(result)):
                return score
        except OverflowError:
            return math.inf if result > 0 else -math.inf
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"The rule gave {result!r:.60} for the counts {seen}. It must give a number."
        )
