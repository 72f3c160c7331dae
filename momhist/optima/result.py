"""What `optimize` returns."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.warning import warn
from momhist.aliases import FloatOrTime, Scale
from momhist.errors import InputError, MomhistWarning
from momhist.formatting import plural
from momhist.messages import Message, Option
from momhist.optima import notes
from momhist.optima.in_range import shape_of
from momhist.problem import Problem
from momhist.samples.calendar import CalendarStep
from momhist.samples.decimals import Rational
from momhist.samples.increasing import parted_edges
from momhist.samples.units import show_exact_length, show_exact_place
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import Histogram
from momhist.shapes.numpy_edges import numpy_edges
from momhist.shapes.surd import Exact

_MOST_COUNTS_SHOWN = 50


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(Histogram):
    """The best histogram by a rule. `optimize` returns one.

    It has all that a `Histogram` has, such as `counts`, `edges`, `origin`, `width` and `moments`.

    Attributes:
        rule: The name of the rule, or of the caller's function.
        score: The rule's score, where lower is better. For `mom` it is the gap between its skewness
            and the sample's, and for `auto`, `adaptive` and `pretty` its distance from a smooth
            estimate of the density. It is None for constant data, and for `mom` with one bin.
        method: How it was found, and whether it is an exact optimum, as a sentence.

    Examples:
        >>> import momhist
        >>> found = momhist.optimize([1, 2, 2, 3, 3, 3, 4, 4, 9], "ml", range=(0, 5))
        >>> found.counts, found.outside
        ((1, 2, 3, 2), 1)
    """

    _edges: tuple[Any, ...]
    _exact_step: Rational | CalendarStep | None
    rule: str
    score: float | None
    method: str
    _runners_up: tuple["Optimum", ...] = ()
    _is_exact: bool = True
    _limited: bool = False
    """For a rule that is not exact, whether more bins than were allowed would be better."""
    _scale: Scale = "linear"
    _tolerance: float | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_bins" in state:  # Up to format 2: an origin and a width, in the frame or as shares.
            sample, (origin, width) = state["_problem"].sample, state.pop("_bins")
            is_exact = state["_is_exact"] = "_limited" not in state
            zero, unit = sample.frame[1:] if is_exact else (sample.ends[0], sample.extent)
            places = [origin + width * k for k in range(len(state["counts"]) + 1)]
            edges = tuple(place * abs(unit) * sample.sign + zero for place in places)
            step = state.pop("_step")
            state.update(_edges=sample.in_frame_order(edges), _exact_step=step and step * abs(unit))
        super().__setstate__(state)

    def __repr__(self) -> str:
        counts = self.counts if self.bins <= _MOST_COUNTS_SHOWN else plural(self.bins, "bin")
        score = "" if self.score is None else f", score {self.score:.6g}"
        return f"<Optimum of {self.rule}: {counts}{score}>"

    def _for_problem(self, problem: Problem) -> Self:
        old, new = self._problem.sample, problem.sample
        edges = tuple(new.place_at(old.share_of(edge)) for edge in self._edges)
        step = self._exact_step
        if step and not isinstance(step, CalendarStep):
            step = step * new.extent / old.extent
        return replace(self, _problem=problem, _edges=edges, _exact_step=step)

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
        if sample.extent or self.bins == 1:
            edges = numpy_edges(sample, self._tallies, exact)
        else:  # Only the bin around the one value has anything to keep to.
            full = int(np.argmax(self.counts))
            edges = np.array([show_exact_place(sample, edge) for edge in exact])
            edges[full : full + 2] = numpy_edges(sample, (sample.n,), exact[full : full + 2])
            edges[full:] = np.maximum.accumulate(edges[full:])
        end = 0 if sample.mirrored else -1
        if exact[end] == sample.ends[1]:  # The last bin holds a value on its end, as numpy's does.
            places = sample.distinct
            if brackets := sample.brackets:
                places = brackets.floor if sample.mirrored else brackets.ceiling
            edges[end] = places[end]
        return parted_edges(sample, edges, exact)

    @property
    def top(self) -> tuple["Optimum", ...]:
        """The best few, as many as `top=` asked for, with this one first."""
        return self, *self._runners_up

    @property
    def step(self) -> FloatOrTime | None:
        """What the allowed widths were multiples of; None for a free choice."""
        if isinstance(step := self._exact_step, CalendarStep):
            return np.timedelta64(step.months, "M")
        return step and show_exact_length(self._problem.sample, step)

    @property
    def scale(self) -> Scale:
        """The axis that the bins were chosen for: "linear" or "log"."""
        return self._scale

    @property
    def tolerance(self) -> float | None:
        """What `moment_errors` were to stay within; None if no tolerance was given."""
        return self._tolerance

    @property
    def min_bins(self) -> int:
        """The fewest bins that were allowed."""
        return self._problem.min_bins

    @property
    def max_bins(self) -> int:
        """The most bins that were allowed."""
        return self._problem.max_bins

    @property
    def at_max_bins(self) -> bool:
        """Whether it has as many bins as were allowed."""
        return self.bins == self.max_bins

    @property
    def missing(self) -> int:
        """How many missing values were left out."""
        return self._problem.sample.missing

    @property
    def outside(self) -> int:
        """How many values were left out for lying outside `range`."""
        return self._problem.sample.outside

    @property
    def consistency(self) -> str | None:
        """The class of its counts, as `Shape.consistency` has it, among bins within `range`.

        It is None for constant data, unequal widths and weights that are not whole, and for data
        in chunks that was only summarised.
        """
        sample = self._problem.sample
        if not sample.extent or sample.masses is not None or self._exact_width is None:
            return None
        return None if sample.is_condensed else shape_of(self._problem, self.counts).consistency

    @property
    def notes(self) -> tuple[str, ...]:
        """What to know about it, as sentences."""
        if self._tolerance is not None:
            return (notes.moments_kept(self),)
        if self._is_exact:
            remarks = notes.exact_remarks(self, self._exact_step)
        else:
            remarks = notes.pilot_remarks(
                self, self._exact_step, self._limited and not self._warning
            )
        return tuple(filter(None, [*remarks, self._warning]))

    @property
    def _warning(self) -> Message | None:
        if self._tolerance is not None:
            return None if notes.meets_tolerance(self) else notes.moments_kept(self)
        if self._is_exact:
            return notes.coarse_mom(self, np.diff(self._cuts)) if self.rule == "mom" else None
        far = notes.far_values(self, np.diff(self._cuts)) if self._limited else None
        return far or (notes.ragged(self) if self.rule == "auto" else None)

    def rounded(self) -> Histogram:
        """Return the same counts in the bins whose origin and width have the fewest digits.

        Returns:
            Those bins; or this histogram itself, if they would leave `range`, if its own bins are
            round already, or if their widths differ or are for a log scale.

        Warns:
            MomhistWarning: If the rule is `mom`, and the new bins move the mean or the standard
                deviation by over 1% of the standard deviation. `tolerance` prevents that.

        Examples:
            >>> import momhist
            >>> momhist.optimize([1.3, 2.2, 2.4, 3.1, 5.7], "ml", max_bins=3).rounded()
            <Histogram (4, 0, 1): origin 1.2, width 2.0>
        """
        if not self._problem.sample.extent and self.counts != (self._problem.sample.n,):
            return self
        if (
            self._exact_width is None
            or self._tolerance
            or self.rule == "pretty"
            or self.scale == "log"
        ):
            return self
        sample, (low, high), short = self._problem.sample, self._problem.bounds, super().rounded()
        edges = short.exact_edges
        if not all(low <= sample.share_of(edges[end]) <= high for end in (0, -1)):
            return self
        if self.rule == "mom" and (note := notes.moments_moved(self, short)):
            warn(MomhistWarning(note))
        return short if self._is_exact else replace(self, _edges=edges, _exact_step=None)


def warning_of(optimum: Optimum) -> Message | None:
    """Return the note, if there is one, that the bins show the data badly."""
    return optimum._warning  # noqa: SLF001


def is_from_pilot(histogram: Histogram) -> bool:
    """Say whether a histogram was chosen to show the density, with no regard to the moments."""
    return isinstance(histogram, Optimum) and not histogram._is_exact  # noqa: SLF001


def allowed_bins(problem: Problem, on_step: bool) -> str:
    """Return the words for the bins that a rule chose among."""
    fewest, most = problem.min_bins, problem.max_bins
    number = f"{fewest} to" if 1 < fewest < most else "exactly" if fewest == most else "at most"
    words = f"{number} {most} bins" if most > 1 else "one bin"
    words += " on the step's multiples" * on_step
    return words + " within the range" * (problem.bounds != UNBOUNDED)


def no_bins_allowed(problem: Problem) -> InputError:
    options: list[str | Option] = [Option("min_bins"), ", "] * (problem.min_bins > 1)
    options += [Option("range"), ", "] * (problem.bounds != UNBOUNDED)
    return InputError(
        "The rule has no optimum: no bins are allowed, or its score only falls as they widen. "
        "Allow more with ",
        *options,
        Option("max_bins"),
        " or ",
        Option("step"),
        ".",
    )
