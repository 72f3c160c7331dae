"""Counts with the exact bins that give them, and the float edges that give them too."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.aliases import FloatOrTime
from momhist.problem import Problem, problem_of
from momhist.samples import units
from momhist.samples.calendar import ticks_per_month
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.increasing import parted_edges
from momhist.samples.sample import CentralMoments, Sample, central_moments
from momhist.shapes.class_limits import Classes
from momhist.shapes.labels import class_labels
from momhist.shapes.moments import Moments, bin_moments, float_moments, moments_at
from momhist.shapes.numpy_edges import numpy_edges
from momhist.shapes.round_edges import roundest_bins
from momhist.shapes.surd import Exact
from momhist.storage import Stored

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Histogram(Stored):
    """Exact edges, and the counts between them.

    Bins of equal width are the usual case, and also have a `width`. `Shape` and `Optimum` are its
    subclasses. All three are read-only, and come only from momhist's functions. If the data are
    dates or durations, so are the origin, the width and the edges.

    Attributes:
        counts: How many values each bin holds, from left to right.

    Examples:
        >>> import momhist
        >>> histogram = momhist.lossless_histogram([1, 2, 2, 4])
        >>> histogram.counts, histogram.edges
        ((1, 2, 0, 1), array([0.5, 1.5, 2.5, 3.5, 4.5]))
    """

    _problem: Problem
    counts: tuple[int, ...]
    _names_atoms: ClassVar[bool] = False

    @property
    def exact_edges(self) -> tuple[Exact, ...]:
        """The `bins` + 1 edges, as gmpy2 rationals or `Surd`s.

        For times they are numbers of the data's own unit, and dates are counted from 1970.
        """
        raise NotImplementedError

    @cached_property
    def _exact_width(self) -> Any:
        """The width of every bin, in the caller's units; None if they differ."""
        first, *rest = (right - left for left, right in pairwise(self.exact_edges))
        return first if all(width == first for width in rest) else None

    @cached_property
    def _point(self) -> tuple[Any, Any]:
        """The exact origin and the mean width, in the frame."""
        sample = self._problem.sample
        edges = sample.in_frame_order(self.exact_edges)
        first, last = (units.frame_place(sample, edges[end]) for end in (0, -1))
        return first, (last - first) / self.bins

    @cached_property
    def _cuts(self) -> NDArray[np.int64]:
        """How many distinct values each edge is past, in the frame's order."""
        sample = self._problem.sample
        if sample.masses is None:
            return np.searchsorted(sample.cumulative, np.cumsum([0, *frame_counts(self)]))
        return cuts_at(sample, self.exact_edges)

    @property
    def _tallies(self) -> tuple[int, ...]:
        """The counts in the frame's order; of entries, if the weights are not whole."""
        sample = self._problem.sample
        if sample.masses is None:
            return frame_counts(self)
        return tuple(np.diff(sample.cumulative[self._cuts]).tolist())

    @cached_property
    def _bin_moments(self) -> CentralMoments:
        """The moments of the midpoints in the frame, for origin 0 and mean width 1."""
        if self._exact_width is not None:  # Which may be irrational.
            return bin_moments(self._counts_as_rationals())
        edges = np.array(self._problem.sample.in_frame_order(self.exact_edges), dtype=object)
        edges = (edges - edges[0]) * self.bins / (edges[-1] - edges[0])
        return central_moments((edges[:-1] + edges[1:]) / 2, np.array(self._counts_as_rationals()))

    @cached_property
    def _classes(self) -> Classes:
        return Classes(self._problem.sample, self.exact_edges, self._cuts, self.overflow)

    def _counts_as_rationals(self) -> Sequence[Any]:
        counts = frame_counts(self)
        return counts if self._problem.sample.masses is None else list(map(mpq, counts))

    def _for_problem(self, problem: Problem) -> Self:
        return replace(self, _problem=problem)

    @property
    def bins(self) -> int:
        """The number of bins."""
        return len(self.counts)

    @property
    def origin(self) -> FloatOrTime:
        """The first edge, as the nearest float."""
        return units.show_exact_place(self._problem.sample, self.exact_edges[0])

    @property
    def width(self) -> FloatOrTime:
        """The width of a bin, as the nearest float; None if the widths differ."""
        width = self._exact_width
        return None if width is None else units.show_exact_length(self._problem.sample, width)

    @property
    def edges(self) -> NDArray[Any]:
        """The edges as an array, with which `numpy.histogram` gives these counts for your data.

        Each is the exact edge, rounded to a float. If rounding would put a value in another bin,
        the edge is moved just far enough to prevent that. With `closed="right"`, it is `pandas.cut`
        that gives the counts.

        Raises:
            PrecisionError: If no float lies between two values that belong in different bins.
                `exact_edges` still works then.
        """
        return numpy_edges(self._problem.sample, self._tallies, self.exact_edges)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """A name for each bin, such as "20–24", "March 2024" or "65 or more". Times are local."""
        return class_labels(self._classes, self._names_atoms)

    @property
    def overflow(self) -> tuple[bool, bool]:
        """Whether the first bin, and the last, is an open class that reaches the data's end."""
        return False, False

    @property
    def missing(self) -> int:
        """How many missing values were left out."""
        return self._problem.sample.missing

    @property
    def outside(self) -> int:
        """How many values were left out for lying outside `range`, or beyond your own edges."""
        return self._problem.sample.outside

    @property
    def moments(self) -> Moments:
        """The histogram's own mean, variance and skewness."""
        return moments_at(self._problem, self._bin_moments, *self._point)

    @cached_property
    def moment_errors(self) -> tuple[float, float] | None:
        """Its mean and its standard deviation less the sample's, in standard deviations.

        They are those of the table, with each value at its bin's midpoint, and are worked out in
        floats. It is None for constant data, and for data in chunks that was only summarised.
        """
        sample = self._problem.sample
        if not sample.extent or sample.is_condensed:
            return None
        edges = sample.in_frame_order(self.exact_edges)
        shares = np.array([nearest_float(sample.share_of(edge)) for edge in edges])
        ours = float_moments((shares[:-1] + shares[1:]) / 2, np.array(frame_counts(self), float))
        mean, deviation, _ = float_moments(sample.shares, sample.effective_weights)
        with np.errstate(all="ignore"):
            return float(sample.sign * (ours[0] - mean) / deviation), float(ours[1] / deviation - 1)

    def to_pandas(self) -> "pandas.DataFrame":
        """Return a table with a row for each bin.

        Returns:
            The columns `left`, `right`, `count`, `relative`, which sums to 1, and `density`, which
            is that over the width, and `label`. For times, a density is per unit of the data's
            type, and `left` and `right` are in UTC.

        Raises:
            ImportError: If pandas is not installed.
            PrecisionError: As for `edges`.

        Examples:
            >>> import momhist
            >>> momhist.lossless_histogram([1, 1, 1, 3]).to_pandas()
               left  right  count  relative  density label
            0   0.0    2.0      3      0.75    0.375     1
            1   2.0    4.0      1      0.25    0.125     3
        """
        try:
            import pandas as pd
        except ImportError as error:
            raise ImportError("to_pandas needs pandas. Install it, or use edges.") from error

        edges, relative = self.edges, np.array(self.counts) / sum(self.counts)
        left, right = edges[:-1], edges[1:]
        if edges.dtype.kind == "m" and ticks_per_month(edges.dtype):  # pandas has no such type.
            left, right = (pd.Series(np.fromiter(e, object), dtype=object) for e in (left, right))
        widths = [nearest_float(stop - start) for start, stop in pairwise(self.exact_edges)]
        columns = {"left": left, "right": right, "count": self.counts}
        with np.errstate(all="ignore"):  # A density can be past the range of floats.
            columns |= {"relative": relative, "density": relative / widths}
        return pd.DataFrame({**columns, "label": self.labels})

    def rounded(self) -> "Histogram":
        """Return the same counts in the bins whose origin and width have the fewest digits.

        Returns:
            A plain `Histogram`. Its bins need not match the sample's moments, reach an optimum's
            score or keep to its `step`.

        Examples:
            >>> import momhist
            >>> momhist.analyze([1.3, 2.2, 2.4, 3.1, 5.7]).shape([1, 3, 1]).rounded()
            <Histogram (1, 3, 1): origin 0.0, width 2.0>
        """
        bins = roundest_bins(self._problem, self._tallies, self.exact_edges[0], self._exact_width)
        return binning_at(self._problem, self.counts, *bins)


@dataclass(frozen=True, eq=False, repr=False)
class ExplicitBins(Histogram):
    """A histogram that stores its edges, which may be unevenly spaced."""

    _edges: tuple[Any, ...]
    _overflow: tuple[bool, bool] = field(default=(False, False), kw_only=True)

    def __repr__(self) -> str:
        counts = self.counts if self.bins <= 50 else f"of {self.bins:,} bins"
        outside = f", with {self.outside:,} outside" * bool(self.outside)
        return f"<Histogram {counts}: {self.labels[0]} … {self.labels[-1]}{outside}>"

    def _for_problem(self, problem: Problem) -> Self:
        old, new = self._problem.sample, problem.sample
        edges = tuple(new.place_at(old.share_of(edge)) for edge in self._edges)
        return replace(self, _problem=problem, _edges=edges)

    @property
    def overflow(self) -> tuple[bool, bool]:
        """Whether the first bin, and the last, is an open class that reaches the data's end."""
        return self._overflow

    def rounded(self) -> Histogram:
        """Return this histogram, whose edges were chosen already.

        Returns:
            The same object.

        Examples:
            >>> import momhist
            >>> momhist.tabulate([1, 2, 7], [0, 5, 10]).rounded()
            <Histogram (2, 1): 0–4 … 5–9>
        """
        return self

    @property
    def exact_edges(self) -> tuple[Exact, ...]:
        """The `bins` + 1 edges, exactly. Times count the data's unit, and dates from 1970."""
        return self._edges

    @property
    def edges(self) -> NDArray[Any]:
        """Edges with which `numpy.histogram` gives these counts on the caller's own array.

        Each is the exact edge, rounded to a float. If that would put a value in another bin, the
        edge is moved just enough to prevent it. With `closed="right"`, count with `pandas.cut`
        and `include_lowest=True`.

        Raises:
            PrecisionError: If no float lies between two values that belong in different bins.
        """
        sample, exact = self._problem.sample, self.exact_edges
        # Empty bins at the ends have no value to keep to.
        filled = np.flatnonzero(sample.in_frame_order(self._tallies))
        start, stop = int(filled[0]), int(filled[-1]) + 1
        tallies = sample.in_frame_order(sample.in_frame_order(self._tallies)[start:stop])
        edges = numpy_edges(sample, tallies, exact[start : stop + 1])
        if stop - start < self.bins:
            inner, edges = edges, np.array([units.show_exact_place(sample, x) for x in exact])
            edges[start : stop + 1] = inner
            edges[start:] = np.maximum.accumulate(edges[start:])
        end = 0 if sample.mirrored else -1
        if exact[end] == sample.ends[1]:  # The last bin holds a value on its end, as numpy's does.
            places = sample.distinct
            if brackets := sample.brackets:
                places = brackets.floor if sample.mirrored else brackets.ceiling
            edges[end] = places[end]
        return parted_edges(sample, edges, exact)


@dataclass(frozen=True, eq=False, repr=False)
class EqualBins(Histogram):
    """A histogram whose edges follow from its `_point`, an origin and a width in the frame."""

    @property
    def exact_edges(self) -> tuple[Exact, ...]:
        """The `bins` + 1 edges, as gmpy2 rationals or `Surd`s.

        For times they are numbers of the data's own unit, and dates are counted from 1970.
        """
        return equal_edges(self._problem.sample, *self._point, self.bins)

    @property
    def _exact_width(self) -> Any:
        return units.exact_length(self._problem.sample, self._point[1])

    @cached_property
    def _bin_moments(self) -> CentralMoments:
        return bin_moments(self._counts_as_rationals())

    def _exact_point(self, origin: Any, width: Any) -> tuple[Any, Any]:
        """Return a point of the frame as the caller's origin and width."""
        sample = self._problem.sample
        left = origin + width * self.bins if sample.mirrored else origin
        return units.exact_place(sample, left), units.exact_length(sample, width)


@dataclass(frozen=True, eq=False, repr=False)
class Binning(EqualBins):
    """Counts, with a rational origin and width that give them."""

    _frame_origin: Rational
    _frame_width: Rational

    @property
    def _point(self) -> tuple[Rational, Rational]:
        return self._frame_origin, self._frame_width

    def __repr__(self) -> str:
        counts = self.counts if self.bins <= 50 else f"of {self.bins:,} bins"
        return f"<Histogram {counts}: origin {self.origin}, width {self.width}>"


def binning_at(
    problem: Problem, counts: tuple[int, ...], first_edge: Rational, width: Rational
) -> Binning:
    """Return counts on bins that are given exactly in the caller's units."""
    sample = problem.sample
    # The frame's origin is the caller's last edge when the sample is mirrored.
    start = units.frame_place(sample, first_edge + width * len(counts) * sample.mirrored)
    return Binning(problem, counts, start, units.frame_length(sample, width))


def equal_edges(sample: Sample, origin: Any, width: Any, bins: int) -> tuple[Any, ...]:
    """Return the caller's edges for an origin and a width in the frame."""
    first = units.exact_place(sample, origin + width * bins if sample.mirrored else origin)
    length = units.exact_length(sample, width)
    return tuple(first + length * k for k in range(bins + 1))


def cuts_at(sample: Sample, edges: Sequence[Rational]) -> NDArray[np.int64]:
    """Return how many distinct values each edge is past. The last bin holds one on its end."""
    return np.append(sample.cuts(sample.in_frame_order(edges)[:-1]), len(sample.distinct))


def counts_between(sample: Sample, cuts: NDArray[np.int64]) -> tuple[Any, ...]:
    """Return the counts, or the sums of weights that are not whole, in the frame's order."""
    if sample.masses is None:
        return tuple(np.diff(sample.cumulative[cuts]).tolist())
    masses = sample.in_frame_order(sample.masses)
    return tuple(float(part.sum()) for part in np.split(masses, cuts[1:-1]))


# What the rest of the package may know of a histogram, and its users need not.

AnyHistogram = TypeVar("AnyHistogram", bound=Histogram)


def frame_point(histogram: Histogram) -> tuple[Any, Any]:
    """Return the exact origin and width in the frame."""
    return histogram._point  # noqa: SLF001


def frame_counts(histogram: Histogram) -> tuple[int, ...]:
    """Return the counts in the frame's order."""
    return histogram.counts[:: problem_of(histogram).sample.sign]


def cuts_of(histogram: Histogram) -> NDArray[np.int64]:
    """Return how many distinct values each edge is past, in the frame's order."""
    return histogram._cuts  # noqa: SLF001


def classes_of(histogram: Histogram) -> Classes:
    return histogram._classes  # noqa: SLF001


def unit_moments(histogram: Histogram) -> CentralMoments:
    """Return the moments in the frame, for origin 0 and width 1."""
    return histogram._bin_moments  # noqa: SLF001


def with_problem(histogram: AnyHistogram, problem: Problem) -> AnyHistogram:
    """Return the same histogram for a problem with the same frame, such as one in other units."""
    return histogram._for_problem(problem)  # noqa: SLF001
