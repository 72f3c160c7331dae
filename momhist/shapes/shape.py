"""One list of counts, with everything that its level set says about it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from arrangement import Region
from momhist.errors import InputError
from momhist.problem import problem_of
from momhist.samples.units import exact_length
from momhist.shapes.histogram import EqualBins, frame_counts
from momhist.shapes.levelset import Interval, LevelSet, region_of_counts
from momhist.shapes.moments import reported_skewness, signed_square
from momhist.shapes.surd import Exact

Point = tuple[Exact, Exact]


class Segment(NamedTuple):
    """A straight piece of a level set, on which the histogram matches one of the sample's moments.

    Its points are exact pairs (origin, width).

    Attributes:
        start: One end.
        end: The other end. It is None for a ray, and equals `start` for a single point.
        start_closed: Whether `start` itself belongs to the segment.
        end_closed: Whether `end` itself belongs to it.
        direction: A vector along it, pointing away from `start`.

    Examples:
        >>> import momhist
        >>> segment = momhist.analyze([1, 2, 6]).shape([2, 1]).mean_solution
        >>> segment.start, segment.end
        ((mpq(6,7), mpq(18,7)), (mpq(-12,1), mpq(18,1)))
    """

    start: Point
    end: Point | None
    start_closed: bool
    end_closed: bool
    direction: Point


@dataclass(frozen=True, eq=False, repr=False)
class Shape(EqualBins):
    """A list of counts that some bins give, with all the origins and widths that give it.

    Its `origin`, `width` and `edges` are one choice among those. They match the sample's mean and
    variance in class E, the mean in classes B and D, and the variance in class C. Two shapes are
    equal if their counts, their sample and their options are.

    Exact coordinates are in the data's units. For times they are numbers of the data's own unit,
    and dates are counted from 1970.

    Attributes:
        counts: How many values each bin holds. The first and the last are not 0.
        rank: Its place among all shapes by nearness to the sample's skewness: +1, +2, … above it,
            −1, −2, … below it, and 0 if equal. Ties share a place, as in 1, 2, 2, 4. It is None for
            a single bin, unless `variance="density"`.

    Examples:
        >>> import momhist
        >>> shape = momhist.analyze([1, 2, 2, 3, 5, 8], max_bins=3).shape([4, 2])
        >>> shape.consistency, shape.rank, shape.moments.mean
        ('E', -1, 3.5)

    References:
        Weber (2016), Calculating Method of Moments Uniform Bin Width Histograms, section 2.1.
    """

    rank: int | None = None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shape):
            return NotImplemented
        return self.counts == other.counts and self._problem.same_as(problem_of(other))

    def __hash__(self) -> int:
        return hash(self.counts)

    def __repr__(self) -> str:
        rank = "" if self.rank is None else f", rank {self.rank}"
        return f"<Shape {self.counts}: class {self.consistency}{rank}>"

    @cached_property
    def _region(self) -> Region:
        region = region_of_counts(self._problem, frame_counts(self))
        if region is None:
            raise InputError(f"No bins of one width give the counts {self.counts} for this sample.")
        return region

    @cached_property
    def _level_set(self) -> LevelSet:
        return LevelSet(self._problem, self._region.halfplanes, self._bin_moments)

    @cached_property
    def _point(self) -> Point:
        return self._level_set.chosen_point()

    @property
    def consistency(self) -> str:
        """Its class: which of the sample's moments some bins with these counts can match.

        "A" is neither the mean nor the variance, "B" the mean only, and "C" the variance only. "D"
        is each of them, but with different bins, and "E" is both with the same bins.
        """
        return self._level_set.consistency

    @property
    def skewness(self) -> float | None:
        """The histogram's skewness, which depends on the counts alone.

        It is None for a single bin unless `variance="density"`, and for two values with
        `skewness="fisher-pearson"`.
        """
        square = signed_square(self._bin_moments, self._problem.density)
        return reported_skewness(self._problem, square)

    @cached_property
    def level_set(self) -> Region:
        """The region of all (origin, width) that give these counts, with its whole boundary.

        Only part of the boundary gives the counts. With bins closed on the left, that is the sides
        that face right, without the region's highest and lowest corners. With bins closed on the
        right, it is the sides that face left.
        """
        sample = self._problem.sample
        zero, unit = sample.frame.zero, sample.frame.unit
        # The frame's origin is the caller's last edge when the sample is mirrored.
        last = self.bins * sample.mirrored
        return Region(
            (a * sample.sign, b - a * last, (c - a * zero / unit) * abs(unit))
            for a, b, c in self._region.halfplanes
        )

    @property
    def vertices(self) -> tuple[Point, ...]:
        """The exact corners (origin, width) of its level set, anticlockwise."""
        corners = tuple(self._exact_point(*vertex) for vertex in self._region.vertices)
        return corners[:: self._problem.sample.sign]

    @property
    def widths(self) -> Interval:
        """The exact interval of widths that can give these counts."""
        sample, widths = self._problem.sample, self._level_set.widths
        high = math.inf if widths.high == math.inf else exact_length(sample, widths.high)
        return widths._replace(low=exact_length(sample, widths.low), high=high)

    @property
    def mean_solution(self) -> Segment | None:
        """The part of the level set where the histogram has the sample's mean; None if none has.

        The segment starts at its narrowest width.
        """
        level_set = self._level_set
        widths = level_set.mean_widths
        if widths is None:
            return None
        start, end = (
            None
            if width == math.inf
            else self._exact_point(level_set.origin_for_mean(width), width)
            for width in (widths.low, widths.high)
        )
        assert start is not None
        centre = self._bin_moments.mean
        direction = (centre - self.bins if self._problem.sample.mirrored else -centre), 1
        return Segment(start, end, widths.low_closed, widths.high_closed, direction)

    @property
    def variance_solution(self) -> Segment | None:
        """The part of the level set where it has the sample's variance; None if none has.

        The segment has one width, and starts at its least origin.
        """
        width, sample = self._level_set.variance_width, self._problem.sample
        if width is None:
            return None
        origins = self._level_set.origins(width)
        start, end = (self._exact_point(t, width) for t in sample.in_frame_order(origins[:2]))
        return Segment(start, end, sample.mirrored, not sample.mirrored, (1, 0))

    @property
    def joint_solution(self) -> Point | None:
        """The exact (origin, width) with the sample's mean and variance; None outside class E."""
        return self._exact_point(*self._point) if self.consistency == "E" else None


def level_set_of(shape: Shape) -> LevelSet:
    """Return a shape's level set in the frame. Raises `InputError` if no bins give its counts."""
    return shape._level_set  # noqa: SLF001
