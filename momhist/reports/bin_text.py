"""A histogram's bins and moments as text, with enough digits to give its counts again."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from momhist import formatting
from momhist.errors import PrecisionError
from momhist.problem import problem_of
from momhist.samples import units
from momhist.shapes.histogram import Histogram, cuts_of, unit_moments
from momhist.shapes.moments import sample_moments, unit_variance
from momhist.shapes.short_edges import (
    EXTRA_PLACES,
    aligned_places,
    fewest_places,
    give_counts,
    short_edges,
)

_WIDTH_DIGITS = 4


def time_unit(histogram: Histogram) -> str | None:
    """Return what exact coordinates count, such as `D` or `ms`; None if the data are numbers."""
    sample = problem_of(histogram).sample
    if not units.is_time(sample):
        return None
    name, multiple = np.datetime_data(sample.distinct.dtype)
    return name if multiple == 1 else f"{multiple}{name}"


def float_edges(histogram: Histogram) -> Any:
    """Return the edges, or None where floats or times cannot give the counts."""
    try:
        return histogram.edges
    except PrecisionError:
        return None


class BinText:
    """What is printed of one histogram. Numbers are rounded from exact ones, never from floats."""

    def __init__(self, histogram: Histogram) -> None:
        self._histogram, self._problem = histogram, problem_of(histogram)
        self._sample = self._problem.sample
        self._exact = histogram.exact_edges
        self._width = self._exact[1] - self._exact[0]
        self._is_time = units.is_time(self._sample)

    @property
    def right_closed(self) -> bool:
        return self._sample.mirrored

    @cached_property
    def edges(self) -> list[str]:
        if self._is_time and (edges := float_edges(self._histogram)) is not None:
            return formatting.times(edges)
        if self._histogram.width is None:
            return self._unequal_edges()
        return [formatting.decimal(edge, self._places) for edge in self._exact]

    def _unequal_edges(self) -> list[str]:
        edges = short_edges(self._sample, self._exact, cuts_of(self._histogram), _WIDTH_DIGITS)
        return list(map(formatting.decimal, edges, aligned_places(edges, _WIDTH_DIGITS)))

    @property
    def origin(self) -> str:
        return self.edges[0]

    @property
    def width(self) -> str:
        if self._is_time:
            return formatting.duration(self._histogram.width)
        return formatting.decimal(self._width, self._places)

    def moments(self) -> list[tuple[str, str, str]]:
        """Return the name of each moment, the histogram's and the sample's."""
        problem, sample = self._problem, self._sample
        both = self._histogram.moments, sample_moments(problem)
        skewness = [formatting.skewness(moments.skewness) for moments in both]
        if self._is_time:
            means = formatting.times([moments.mean for moments in both])
            name, spreads = "Std deviation", [formatting.duration(moments.std) for moments in both]
        else:
            unit = unit_moments(self._histogram)
            centres = (
                self._exact[0] + self._width * self._mean_bin,
                units.exact_place(sample, sample.moments.mean),
            )
            variances = (
                self._width * self._width * unit_variance(problem, unit),
                sample.variance * sample.frame.unit**2,
            )
            means = [formatting.decimal(centre, self._usual_places) for centre in centres]
            name, spreads = "Variance", list(map(formatting.significant, variances))
        rows = ("Mean", means), (name, spreads), ("Skewness", skewness)
        return [(title, ours, theirs) for title, (ours, theirs) in rows]

    @property
    def _mean_bin(self) -> Any:
        mean = unit_moments(self._histogram).mean
        return self._histogram.bins - mean if self._sample.mirrored else mean

    @cached_property
    def _usual_places(self) -> int:
        return formatting.DIGITS - 1 - formatting.magnitude(self._width)

    @cached_property
    def _places(self) -> int:
        """The decimal places at which the edges, and the origin and width, give the counts."""
        usual, exact = self._usual_places, self._exact
        if (
            few := fewest_places(exact[:2], range(usual - formatting.DIGITS + 1, usual))
        ) is not None:
            return few
        tries = (usual + extra for extra in EXTRA_PLACES)
        least = next(filter(self._edges_hold, tries), usual)
        more = range(least, least + formatting.DIGITS)
        return next((p for p in more if self._edges_hold(p) and self._steps_hold(p)), least)

    def _edges_hold(self, places: int) -> bool:
        return self._give_counts(self._exact, places)

    def _steps_hold(self, places: int) -> bool:
        origin, width = (formatting.to_places(x, places) for x in (self._exact[0], self._width))
        return self._give_counts([origin + k * width for k in range(len(self._exact))], places)

    def _give_counts(self, edges: Sequence[Any], places: int) -> bool:
        return give_counts(self._sample, self._exact, cuts_of(self._histogram), edges, places)
