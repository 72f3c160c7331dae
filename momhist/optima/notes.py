"""What an optimum says about itself."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from momhist.formatting import plural
from momhist.messages import Message, Option
from momhist.problem import problem_of
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import frame_counts

if TYPE_CHECKING:
    from momhist.optima.result import Optimum

_FEW_VALUES = 20
_CLOSER_LOOK = Message("a narrower ", Option("range"), ", or bin the logarithms.")


def exact_remarks(found: Optimum, step: Any) -> Iterator[str]:
    problem = problem_of(found)
    span = problem.sample.extent
    finest = step is not None and found.bins * step > span
    if found.at_max_bins and span and not finest and not 1 < found.min_bins == found.max_bins:
        bins = f"all {found.bins} bins" if found.bins > 1 else "the one bin"
        advice = " allows, so more might score better."
        yield Message(f"It has {bins} that ", Option("max_bins"), advice)
    if found.rule == "mom" and found.consistency not in ("E", None):
        within = " within the range" * (problem.bounds != UNBOUNDED)
        yield (
            f"No bins{within} give these counts with both the mean and the variance of the "
            f"sample: their class is {found.consistency}."
        )


def pilot_remarks(found: Optimum, limited: bool) -> Iterator[str]:
    if found.bins == 1 < found.max_bins:
        cause = "The values are too few to show a shape, so there is one bin. "
        yield Message(cause, Option("min_bins"), " asks for more.")
    elif limited:
        allowed = f"More than the {plural(found.max_bins, 'bin')} that "
        advice = " allows would probably fit better. For a long tail, try "
        yield Message(allowed, Option("max_bins"), advice, _CLOSER_LOOK)


def coarse_mom(found: Optimum) -> Message | None:
    has_detail = len(problem_of(found).sample.distinct) > 4 * found.max_bins >= 40
    crowded = 2 * max(found.counts) > sum(found.counts)
    if not has_detail or not (crowded or 4 * found.bins < found.max_bins):
        return None
    return Message(
        "These bins hide most of the detail: mom keeps the moments, however few bins that "
        "takes. To see the distribution, use ",
        Option("rule", "auto"),
        ".",
    )


def far_values(found: Optimum, distinct: Any) -> Message | None:
    """`distinct` has the number of distinct values in each bin, in the frame's order."""
    values, fullest = distinct.sum(), int(np.argmax(distinct))
    share = frame_counts(found)[fullest] / sum(found.counts)
    if found.max_bins < 10 or values < _FEW_VALUES or min(share, distinct[fullest] / values) <= 0.5:
        return None
    return Message(
        f"These bins hide most of the detail: one of them holds {math.floor(100 * share)}% of "
        "the values, since a few lie far away. Try ",
        _CLOSER_LOOK,
    )
