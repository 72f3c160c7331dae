"""`tabulate`: a histogram on the caller's own bins."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from momhist.aliases import Closed, Data, Length, NanPolicy, Weights
from momhist.errors import InputError, InputTypeError, LimitError
from momhist.messages import Message, Option
from momhist.optima.overflow import counted, find_body, stretched
from momhist.problem import MAX_BINS, Problem
from momhist.samples.calendar import calendar_step, mean_length, month_starts, parse_duration
from momhist.samples.column import Column
from momhist.samples.decimals import Rational
from momhist.samples.loading import load_sample
from momhist.samples.sample import Sample
from momhist.samples.units import is_time, read_exact_length, read_exact_place
from momhist.samples.value_range import UNBOUNDED
from momhist.samples.vectors import as_scalar, in_memory
from momhist.samples.zones import Clock, all_localized, zone_of
from momhist.shapes.histogram import Histogram
from momhist.shapes.round_scales import even_scale
from momhist.validation import switch


def tabulate(
    data: Data,
    edges: Data | None = None,
    *,
    width: Length | None = None,
    overflow: bool = False,
    weights: Weights | None = None,
    closed: Closed = "left",
    nan_policy: NanPolicy = "raise",
) -> Histogram:
    """Count the data in your own bins, as a histogram that can be printed, drawn and pickled.

    Args:
        data: Numbers, dates or durations, as `optimize` takes them. Zoned times are binned by
            their own clock and calendar.
        edges: The edges, in ascending order. The last bin holds both its ends, as numpy's does.
            Values beyond them are left out, and counted in `outside`. An infinite edge makes an
            open class. With zoned data, dates and naive times are local.
        width: In place of `edges`, one width, at whose multiples the edges lie. For times it is a
            duration, or words such as "15min", "week" or "month". Weeks start on Monday.
        overflow: Whether the values beyond the `edges` get open classes, such as "65 or more".
            With a `width`, it pools the sparse tails.
        weights: For each value, a weight of 0 or more. Fractions make the counts floats.
        closed: The end of a bin, "left" or "right", that holds a value on the edge.
        nan_policy: Whether to "raise" an error at a missing value, or "omit" it.

    Returns:
        The histogram.

    Raises:
        InputError: If a value or an option cannot be used, or no value lies within the edges.
        InputTypeError: If the data or an option is of the wrong type.
        LimitError: If there would be more than 20,000 bins.

    Examples:
        >>> table = tabulate([16, 18, 24, 31, 40, 65, 90], [18, 25, 65], overflow=True)
        >>> table.labels, table.counts
        (('under 18', '18–24', '25–64', '65 or more'), (1, 2, 2, 2))
        >>> import numpy as np
        >>> tabulate(np.array(["2024-02-29", "2024-03-01"], "M8[D]"), width="month").labels
        ('February 2024', 'March 2024')
    """
    if (edges is None) == (width is None):
        raise InputTypeError("Give either ", Option("edges"), " or ", Option("width"), ".")
    overflow, limits = switch("overflow", overflow), None
    may_pool = overflow, overflow
    if edges is not None:
        given, may_pool = _finite_edges(all_localized(zone_of(data), in_memory(edges)), overflow)
        ends = [None if pools else given[k] for k, pools in zip((0, -1), may_pool, strict=True)]
        limits = None if all(may_pool) else ends
    try:
        sample, recount = load_sample(data, weights, closed, nan_policy, limits, True, whole=False)
    except (InputError, InputTypeError) as error:
        raise _about_edges(error) from None
    if (
        limits
        and sample.missing > (data.missing if isinstance(data, Column) else 0)
        and nan_policy == "raise"
    ):
        raise InputError(
            "Some values are missing. Remove them, or pass ", Option("nan_policy", "omit"), "."
        )

    if edges is None:
        body = find_body(sample, UNBOUNDED, is_log=False).sample if overflow else sample
        places = _multiples(body, as_scalar(width))
    else:
        places = _exact_edges(sample, given)
    wider, (below, above) = stretched(sample, places, UNBOUNDED)
    is_open = below and may_pool[0], above and may_pool[1]
    places = wider[: is_open[0]] + places + wider[len(wider) - is_open[1] :]
    return counted(Problem(sample, len(places) - 1), places, recount, is_open)


def _finite_edges(edges: Any, overflow: bool) -> tuple[list[Any], tuple[bool, bool]]:
    """Return the edges without infinite ends, and whether each end may have an open class."""
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        advice = Message(" For bins of one width, give ", Option("width"), ".")
        raise InputTypeError(Option("edges"), f" must be a list, not {edges!r:.60}.", advice)
    given = list(edges)
    is_infinite = [
        bool(given) and isinstance(given[k], float | np.floating) and bool(given[k] == end)
        for k, end in zip((0, -1), UNBOUNDED, strict=True)
    ]
    given = given[is_infinite[0] : len(given) - is_infinite[1]]
    if len(given) < 2 or any(edge is None for edge in given):
        raise InputError(Option("edges"), " needs at least two finite edges, and none missing.")
    _limit(len(given) - 1)
    return given, (overflow or is_infinite[0], overflow or is_infinite[1])


def _about_edges(error: Exception) -> Exception:
    """The outer edges were read as a range, which is no option of this function."""
    parts = (Option("edges") if part == Option("range") else part for part in error.args[0].parts)
    return type(error)(*parts)


def _exact_edges(sample: Sample, given: list[Any]) -> list[Rational]:
    places = [read_exact_place(sample, "edges", edge) for edge in given]
    for k, (left, right) in enumerate(pairwise(places)):
        if right <= left:
            raise InputError(Option("edges"), f" must rise, but {given[k + 1]} follows {given[k]}.")
    return places


def _multiples(sample: Sample, width: Any) -> list[Rational]:
    """Return the multiples of a width, by the sample's own clock, that just hold the sample."""
    dtype, clock = sample.distinct.dtype, Clock.of(sample)
    if period := calendar_step(dtype, width):
        length = mean_length(dtype, period)
    elif isinstance(width, str) and is_time(sample):
        if (duration := parse_duration(width)) is None:
            wanted = ' must be a duration such as "15min", "week" or "3 months"'
            raise InputError(Option("width"), f"{wanted}, not {width!r:.60}.")
        length = read_exact_length(sample, "width", duration)
    else:
        length = read_exact_length(sample, "width", width)
    _limit(math.ceil(sample.extent / length))
    least, greatest = sorted(sample.ends)
    walls = list(map(clock.wall, (least, greatest)))
    # When the clocks go back, the first or the last value may not have the extreme wall time.
    margin = abs(walls[1] - walls[0] - sample.extent) * 2 + length
    low, high = min(walls) - margin, max(walls) + margin
    marks = (
        month_starts(dtype, period, low, high) if period else even_scale(dtype, length, low, high)
    )
    edges = sorted({time for mark in marks for time in _occurrences(clock, mark, length)})
    find = bisect_left if sample.mirrored else bisect_right
    return edges[find(edges, least) - 1 : find(edges, greatest) + 1]


def _occurrences(clock: Clock, mark: Rational, length: Rational) -> list[Rational]:
    """An hour that is repeated is two bins, but a day that has it is one."""
    times = clock.instants(mark)
    return times if times[-1] - times[0] >= length else times[:1]


def _limit(bins: int) -> None:
    if bins > MAX_BINS:
        raise LimitError(
            f"That is more than the limit of {MAX_BINS:,} bins. Use wider ones, or pool a long "
            "tail with ",
            Option("overflow", True),
            ".",
        )
