"""What a rule is asked, what it answers, and what it says about its answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from momhist.aliases import Scale, Step
from momhist.analysis.running import Runner
from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.optima.gap import LARGE_GAP, significant_gap
from momhist.problem import Problem, problem_of
from momhist.samples.calendar import CalendarStep
from momhist.samples.decimals import Rational
from momhist.samples.loading import Recount
from momhist.samples.sample import Sample
from momhist.samples.value_range import UNBOUNDED, Bounds
from momhist.shapes.histogram import ExplicitBins, Histogram


class Request(NamedTuple):
    """A sample of two values or more, and the options of `optimize` that a rule reads."""

    sample: Sample
    bounds: Bounds
    """The range, as shares of the span."""
    min_bins: int
    max_bins: int | None
    step: Step
    top: int
    runner: Runner
    progress: bool
    max_shapes: float | None
    scale: Scale
    recount: Recount | None = None
    reaches: tuple[bool, bool] = (False, False)
    """Whether the bins should run to the lower and the upper end of the range, to meet a tail."""
    is_table: bool = False
    """Whether the tails are pooled in open classes."""


class Found(NamedTuple):
    """A rule's answer."""

    histogram: ExplicitBins
    step: Rational | CalendarStep | None
    score: float | None
    method: str
    limited: bool = False
    """Whether more bins than were allowed would probably be nearer to the pilot."""
    scale: Scale = "linear"

    @property
    def problem(self) -> Problem:
        return problem_of(self.histogram)


@dataclass(frozen=True)
class BinRule(ABC):
    """A way to choose bins. No code outside a rule's own module asks which rule it has."""

    name: str
    title: str

    is_exact = True
    """Whether it finds a true optimum. If not, it works from the pilot."""
    ranks = True
    """Whether it can give runners-up. One that cannot takes weights that are not whole."""
    on_map = True
    """Whether its bins are among the shapes of an analysis, so that the explorer can mark them."""
    by_moments = False
    has_equal_widths = True
    is_round = False
    """Whether its edges are short already, so that rounding leaves them alone."""

    @abstractmethod
    def find(self, request: Request) -> list[Found]:
        """Return the best bins, and then any runners-up."""

    @abstractmethod
    def notes(self, found: Found) -> Iterable[str]:
        """Yield what a reader should know about the bins, apart from the `warning`."""

    @abstractmethod
    def caption(self, score: str) -> str:
        """Say in a picture's title how the bins were chosen."""

    def with_tolerance(self, tolerance: float) -> BinRule:
        raise InputError(Option("tolerance"), f" is for the rule mom, not {self.name}.")

    def warning(self, found: Found) -> Message | None:
        """Return the note, if there is one, that the bins show the data badly."""
        return None

    def with_overflow(self, request: Request, bounds: Bounds) -> Found:
        """Choose bins for the sample's body, and pool the rest. `bounds` are the caller's."""
        raise InputError(
            Option("overflow"),
            f" is for auto, adaptive and pretty, not {self.name}. Add ",
            Option("rule", "pretty"),
            ".",
        )

    def gap_note(self, found: Found) -> Message | None:
        """Say if the bars put much of the sample in the wrong place."""
        if (
            found.histogram.bins == 1
            or (gap := significant_gap(found.histogram, found.scale)) < LARGE_GAP
        ):
            return None
        advice = Message("more ", Option("max_bins"), " or ", Option("overflow", True))
        return Message(
            f"These bins hide much of the sample: their bars misplace {gap:.0%} of it, since the "
            "values within a bin are far from evenly spread. Try ",
            Option("rule", "adaptive") if self.has_equal_widths else advice,
            ".",
        )

    def zone_note(self, found: Found) -> Message | None:
        if not (self.is_exact and (zone := found.problem.sample.zone)):
            return None
        return Message(
            f"The times are in the zone {zone}, and this rule bins them in UTC. ",
            Option("rule", "pretty"),
            " follows the local clock and calendar.",
        )

    def rounding_warning(self, found: Found, rounded: Histogram) -> Message | None:
        """Return what rounding the edges has lost."""
        return None

    def advice(self, found: Found, is_rounded: bool) -> str | None:
        """Return what the command's report adds in small print."""
        return None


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
