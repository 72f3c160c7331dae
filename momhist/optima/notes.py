"""What an optimum says about itself."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from momhist.formatting import plural
from momhist.messages import Message, Option
from momhist.problem import problem_of
from momhist.samples.calendar import CalendarStep, mean_length
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import Histogram, frame_counts

if TYPE_CHECKING:
    from momhist.optima.result import Optimum

_FEW_VALUES = 20
_MANY_PEAKS, _BINS_PER_PEAK = 15, 5  # Pure noise has a peak in every third bin.
_MANY_BINS = 33
_MOVED_MUCH = 0.01
_SMALL_BODY = 0.1  # If the middle half of the values covers less of the span, the tail is long.
_TRY_ADAPTIVE = Message(
    " ", Option("rule", "adaptive"), " gives narrow bins only where the data needs them."
)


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


def pilot_remarks(found: Optimum, step: Any, limited: bool) -> Iterator[str]:
    sample = problem_of(found).sample
    step = mean_length(sample.distinct.dtype, step) if isinstance(step, CalendarStep) else step
    if found.bins == 1 < found.max_bins and step and step > sample.extent:
        yield Message("The values lie within one ", Option("step"), ", so there is one bin.")
    elif found.bins == 1 < found.max_bins:
        cause = "look flat" if found.rule == "adaptive" else "are too few to show a shape"
        yield Message(
            f"The values {cause}, so there is one bin. ", Option("min_bins"), " asks for more."
        )
    elif limited and (found.rule != "adaptive" or found.at_max_bins):
        allowed = f"More than the {plural(found.max_bins, 'bin')} that "
        note = Message(allowed, Option("max_bins"), " allows would probably fit better.")
        quartiles = sample.cumulative[1:].searchsorted([sample.n / 4, sample.n * 3 / 4])
        if np.ptp(sample.shares[quartiles]) < _SMALL_BODY:
            yield Message(note, " For a long tail, try ", _closer_look(found))
        else:
            yield note if found.rule == "adaptive" else Message(note, _TRY_ADAPTIVE)


def coarse_mom(found: Optimum, distinct: Any) -> Message | None:
    """`distinct` has the number of distinct values in each bin, in the frame's order."""
    has_detail = distinct.sum() > 4 * found.max_bins >= 40
    crowded = 2 * max(found.counts) > sum(found.counts)
    is_one_bar = distinct.max() >= max(_FEW_VALUES, 0.9 * distinct.sum()) and found.max_bins > 2
    if not is_one_bar and not (has_detail and (crowded or 4 * found.bins < found.max_bins)):
        return None
    return Message(
        "These bins hide most of the detail: mom keeps the moments, however few bins that "
        "takes. To see the distribution, use ",
        Option("rule", "auto"),
        ".",
    )


def far_values(found: Optimum, distinct: Any) -> Message | None:
    values, fullest = distinct.sum(), int(np.argmax(distinct))
    share = frame_counts(found)[fullest] / sum(found.counts)
    if found.max_bins < 10 or values < _FEW_VALUES or min(share, distinct[fullest] / values) <= 0.5:
        return None
    unequal = [" ", Option("rule", "adaptive"), " spends fewer bins on the tail."]
    return Message(
        f"These bins hide most of the detail: one of them holds {math.floor(100 * share)}% of "
        "the values, since a few lie far away. Try ",
        _closer_look(found),
        *unequal * (found.rule != "adaptive"),  # type: ignore[arg-type]
    )


def ragged(found: Optimum) -> Message | None:
    """Say if one width has had to serve both a spike and a tail."""
    if found.bins < max(_MANY_BINS, 2 * found.min_bins):
        return None
    slopes = np.sign(np.diff(np.array(found.counts, float), prepend=0, append=0))
    peaks, empty = int((np.diff(slopes[slopes != 0]) < 0).sum()), found.counts.count(0)
    if 2 * empty > found.bins:
        flaw = f"mostly empty: {empty:,} of the {found.bins:,} hold nothing"
    elif peaks >= max(_MANY_PEAKS, found.bins / _BINS_PER_PEAK):
        flaw = f"ragged: the {found.bins:,} of them have {peaks:,} peaks, many perhaps by chance"
    else:
        return None
    return Message(f"These bins are {flaw}.", _TRY_ADAPTIVE)


def meets_tolerance(found: Optimum) -> bool:
    return max(map(abs, found.moment_errors or [0])) <= (found.tolerance or 0)


def moments_kept(found: Optimum) -> Message:
    if meets_tolerance(found):
        return Message(f"In this table {_errors(found)}.")
    return Message(
        "No round bins were found that meet the ",
        Option("tolerance"),
        f" of {found.tolerance:g}. These come nearest: {_errors(found)}. Try more ",
        Option("max_bins"),
        ", or report the sample's own moments beside the table.",
    )


def moments_moved(found: Optimum, rounded: Histogram) -> Message | None:
    """Say if rounding the edges has lost the moments that `mom` kept."""
    if found.moment_errors is None or rounded.moment_errors is None:
        return None
    if (np.abs(rounded.moment_errors) - np.abs(found.moment_errors)).max() <= _MOVED_MUCH:
        return None
    return Message(
        f"Rounding has moved the moments: {_errors(rounded)}. ",
        Option("tolerance", _MOVED_MUCH),
        " finds round bins that keep them.",
    )


def _errors(histogram: Histogram) -> str:
    mean, deviation = histogram.moment_errors or (0, 0)
    return (
        f"the mean is off by {abs(mean):.2%} of the sample's standard deviation, and the standard "
        f"deviation by {abs(deviation):.2%}"
    )


def _closer_look(found: Optimum) -> Message:
    sample = problem_of(found).sample
    if found.scale == "log" or min(sample.ends) <= 0 or sample.distinct.dtype.kind == "M":
        return Message("a narrower ", Option("range"), ".")
    return Message("a narrower ", Option("range"), ", or ", Option("scale", "log"), ".")
