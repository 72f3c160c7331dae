"""What `optimize` returns."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from arrangement.runtime.warning import warn
from momhist.aliases import FloatOrTime, Scale
from momhist.errors import MomhistWarning
from momhist.formatting import plural
from momhist.optima.in_range import consistency_of
from momhist.optima.rule import BinRule, Found
from momhist.optima.rules import stored_rule
from momhist.problem import Problem, problem_of
from momhist.samples.calendar import CalendarStep
from momhist.samples.decimals import Rational
from momhist.samples.units import show_exact_length
from momhist.shapes.histogram import ExplicitBins, Histogram

_MOST_COUNTS_SHOWN = 50


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(ExplicitBins):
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

    _exact_step: Rational | CalendarStep | None
    rule: str
    score: float | None
    method: str
    _runners_up: tuple["Optimum", ...] = ()
    _is_exact: bool = True
    _limited: bool = False
    _scale: Scale = "linear"
    _tolerance: float | None = None
    _names_atoms: ClassVar[bool] = True

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_bins" in state:
            _migrate_to_edges(state)
        super().__setstate__(state)

    def __repr__(self) -> str:
        counts = self.counts if self.bins <= _MOST_COUNTS_SHOWN else plural(self.bins, "bin")
        score = "" if self.score is None else f", score {self.score:.6g}"
        return f"<Optimum of {self.rule}: {counts}{score}>"

    @property
    def _rule(self) -> BinRule:
        # Releases stored every rule's bins around one value as exact.
        is_exact = self._is_exact and bool(self._problem.sample.extent)
        return stored_rule(self.rule, is_exact, self._tolerance)

    @property
    def _found(self) -> Found:
        return Found(self, self._exact_step, self.score, self.method, self._limited, self._scale)

    def _for_problem(self, problem: Problem) -> Self:
        old, new = self._problem.sample, problem.sample
        step = self._exact_step
        if step and not isinstance(step, CalendarStep):
            step = step * new.extent / old.extent
        return replace(super()._for_problem(problem), _exact_step=step)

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
    def consistency(self) -> str | None:
        """The class of its counts, as `Shape.consistency` has it, among bins within `range`.

        It is None for constant data, unequal widths and weights that are not whole, and for data
        in chunks that was only summarised.
        """
        return consistency_of(self)

    @property
    def notes(self) -> tuple[str, ...]:
        """What to know about it, as sentences."""
        if not self._problem.sample.extent:
            return ()
        rule, found = self._rule, self._found
        warning = rule.warning(found)
        notes = [*rule.notes(found), warning or rule.gap_note(found), rule.zone_note(found)]
        return tuple(filter(None, notes))

    def rounded(self) -> Histogram:
        """Return the same counts in the bins whose origin and width have the fewest digits.

        Returns:
            Those bins; or this histogram itself, if they would leave `range`, if its own bins are
            round already, or if their widths differ, are for a log scale or have an open class.

        Warns:
            MomhistWarning: If the rule is `mom`, and the new bins move the mean or the standard
                deviation by over 1% of the standard deviation. `tolerance` prevents that.

        Examples:
            >>> import momhist
            >>> momhist.optimize([1.3, 2.2, 2.4, 3.1, 5.7], "ml", max_bins=3).rounded()
            <Histogram (4, 0, 1): origin 1.2, width 2.0>
        """
        sample, rule, (low, high) = self._problem.sample, self._rule, self._problem.bounds
        if not sample.extent and self.counts != (sample.n,):
            return self
        if self._exact_width is None or rule.is_round or self.scale == "log" or any(self.overflow):
            return self
        short = Histogram.rounded(self)
        edges = short.exact_edges
        if not all(low <= sample.share_of(edges[end]) <= high for end in (0, -1)):
            return self
        if note := rule.rounding_warning(self._found, short):
            warn(MomhistWarning(note))
        is_plain = rule.is_exact or not sample.extent
        return short if is_plain else replace(self, _edges=edges, _exact_step=None)


def optimum_of(rule: BinRule, best: list[Found], tolerance: float | None) -> Optimum:
    """Return the first of a rule's answers, with the others as its runners-up."""
    first, *rest = (
        Optimum(
            *(problem_of(bins), bins.counts, bins.exact_edges, step, rule.name, score, method, ()),
            *(rule.is_exact, limited, scale, tolerance),
            _overflow=bins.overflow,
        )
        for bins, step, score, method, limited, scale in best
    )
    return replace(first, _runners_up=tuple(rest))


def rule_of(optimum: Optimum) -> BinRule:
    return optimum._rule  # noqa: SLF001


def advice_on(optimum: Optimum, is_rounded: bool) -> str | None:
    return rule_of(optimum).advice(optimum._found, is_rounded)  # noqa: SLF001


def _migrate_to_edges(state: dict[str, Any]) -> None:
    """Formats 1 and 2 stored an origin and a width, in the frame or as shares of the span."""
    sample, (origin, width) = state["_problem"].sample, state.pop("_bins")
    is_exact = state["_is_exact"] = "_limited" not in state
    zero, unit = sample.frame[1:] if is_exact else (sample.ends[0], sample.extent)
    places = [origin + width * k for k in range(len(state["counts"]) + 1)]
    edges = tuple(place * abs(unit) * sample.sign + zero for place in places)
    step = state.pop("_step")
    state.update(_edges=sample.in_frame_order(edges), _exact_step=step and step * abs(unit))
