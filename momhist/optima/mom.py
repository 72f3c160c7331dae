"""The rule `mom`: the bins that keep the sample's moments, exactly or within a tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from momhist.messages import Message, Option
from momhist.optima.exact.objectives import BestShape, Objective
from momhist.optima.exact.optimum import SHAPES_PER_LINE, ExactRule
from momhist.optima.in_range import consistency_of
from momhist.optima.printable import FEW_STEPS, meets_tolerance, printable_bins
from momhist.optima.rule import BinRule, Found, Request
from momhist.problem import Problem
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import Histogram, classes_of, cuts_of
from momhist.shapes.lattice import Lattice

SHAPES_PER_FLAT_LINE = 25
_FEW_VALUES = 20
_MOVED_MUCH = 0.01


class MethodOfMoments(ExactRule):
    by_moments = True

    def objective(self, problem: Problem, lattice: Lattice | None) -> Objective:
        return BestShape(problem, lattice)

    def shapes_per_line(self, crowding: float) -> float:
        # The flatter the data, the more bins come near its moments, and the fewer are ruled out.
        return float(SHAPES_PER_LINE + SHAPES_PER_FLAT_LINE * min(6 * crowding, 1.0) ** 2.5)

    def with_tolerance(self, tolerance: float) -> BinRule:
        return MomentsWithin(self.name, self.title, tolerance)

    def notes(self, found: Found) -> Iterator[str]:
        yield from super().notes(found)
        if (letter := consistency_of(found.histogram)) not in ("E", None):
            within = " within the range" * (found.problem.bounds != UNBOUNDED)
            yield (
                f"No bins{within} give these counts with both the mean and the variance of the "
                f"sample: their class is {letter}."
            )

    def warning(self, found: Found) -> Message | None:
        counts, most = found.histogram.counts, found.problem.max_bins
        distinct = np.diff(cuts_of(found.histogram))
        has_detail = distinct.sum() > 4 * most >= 40
        is_coarse = 2 * max(counts) > sum(counts) or 4 * len(counts) < most
        is_one_bar = distinct.max() >= max(_FEW_VALUES, 0.9 * distinct.sum()) and most > 2
        if not is_one_bar and not (has_detail and is_coarse):
            return None
        return Message(
            "These bins hide most of the detail: mom keeps the moments, however few bins that "
            "takes. To see the distribution, use ",
            Option("rule", "auto"),
            ".",
        )

    def rounding_warning(self, found: Found, rounded: Histogram) -> Message | None:
        before, after = found.histogram.moment_errors, rounded.moment_errors
        if not (before and after) or (np.abs(after) - np.abs(before)).max() <= _MOVED_MUCH:
            return None
        return Message(
            f"Rounding has moved the moments: {_errors(rounded)}. ",
            Option("tolerance", _MOVED_MUCH),
            " finds round bins that keep them.",
        )

    def advice(self, found: Found, is_rounded: bool) -> str | None:
        if is_rounded or found.step is None or consistency_of(found.histogram) is None:
            return None
        return (
            "Bins on the step give these counts. The edges here are chosen for the moments, "
            "and need not lie on it; --round gives short ones."
        )


@dataclass(frozen=True)
class MomentsWithin(BinRule):
    tolerance: float

    ranks = False
    by_moments = is_round = True

    def find(self, request: Request) -> list[Found]:
        return [printable_bins(request, self.tolerance)]

    def notes(self, found: Found) -> Iterator[str]:
        if meets_tolerance(found.histogram, self.tolerance):
            yield Message(f"In this table {_errors(found.histogram)}.")
        if limits := classes_of(found.histogram).limits:
            sizes = [(right - left) / limits.unit for left, right in pairwise(limits.starts[:-1])]
            if sizes and min(sizes) < max(sizes) < FEW_STEPS:
                yield (
                    f"No whole width met the tolerance. Some bins span {min(sizes)} of the "
                    f"possible values and some {max(sizes)}, which alone makes their counts differ."
                )

    def warning(self, found: Found) -> Message | None:
        if meets_tolerance(found.histogram, self.tolerance):
            return None
        return Message(
            "No round bins were found that meet the ",
            Option("tolerance"),
            f" of {self.tolerance:g}. These come nearest: {_errors(found.histogram)}. Try more ",
            Option("max_bins"),
            ", or report the sample's own moments beside the table.",
        )

    def caption(self, score: str) -> str:
        return f"Chosen by the rule {self.name}, with a tolerance of {self.tolerance:g}"


def _errors(histogram: Histogram) -> str:
    mean, deviation = histogram.moment_errors or (0, 0)
    return (
        f"the mean is off by {abs(mean):.2%} of the sample's standard deviation, and the standard "
        f"deviation by {abs(deviation):.2%}"
    )
