"""A rule of the pilot, from end to end: summarise the sample, choose edges, and count exactly.

Nothing here needs the frame. Only the values next to the chosen edges become exact decimals.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Option
from momhist.optima.pilot.log_scale import summarize_logs
from momhist.optima.pilot.summary import Choice, Limits, Summary, summarize
from momhist.optima.request import Request
from momhist.optima.result import Optimum, allowed_bins, no_bins_allowed
from momhist.problem import Problem, read_bin_limits
from momhist.samples.calendar import calendar_step
from momhist.samples.decimals import Rational
from momhist.samples.rounding import natural_bounds
from momhist.samples.sample import Sample
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import counts_between, cuts_at
from momhist.shapes.lattice import step_length

Chooser = Callable[[Summary, Limits], Choice | None]


def pilot_optimum(choose: Chooser, usual_max_bins: int, request: Request) -> Optimum:
    sample = request.sample
    fewest, most = read_bin_limits(sample, request.min_bins, request.max_bins, usual_max_bins)
    summary, limits = _summary_and_limits(request, fewest, most)
    choice = choose(summary, limits)
    del summary  # It is as large as the sample, and counting needs that room.
    if choice and request.sample_at:
        sample = request.sample_at(choice.edges)
    problem = Problem(sample, most, fewest, bounds=request.bounds)
    edges, cuts = _counted(sample, choice.edges) if choice else ([], np.empty(0, np.int64))
    if choice is None or len(edges) <= fewest:
        if request.step is None or limits.step:
            raise no_bins_allowed(problem)
        # More bins are wanted than the sample's grid has room for.
        return pilot_optimum(choose, usual_max_bins, request._replace(step=None))
    if choice.max_bins < limits.max_bins:
        problem = replace(problem, max_bins=choice.max_bins)
    return Optimum(
        problem,
        sample.in_frame_order(counts_between(sample, cuts)),
        tuple(sample.in_frame_order(edges)),
        choice.step,
        request.rule,
        choice.score,
        "The nearest to a smooth estimate of the density, of the histograms tried with "
        f"{allowed_bins(problem, choice.step is not None)}. It is not an exact optimum."
        + " The estimate is from a summary of the chunks, and the counts are exact."
        * sample.is_condensed,
        _is_exact=False,
        _limited=choice.limited and fewest < most == limits.max_bins,
        _scale=request.scale,
    )


def _counted(sample: Sample, edges: list[Rational]) -> tuple[list[Rational], NDArray[np.int64]]:
    """Return the edges and how many distinct values each is past, without empty end bins.

    The summary can disagree with the exact values about the bin that an end value is in.
    """
    cuts = cuts_at(sample, sample.in_frame_order(edges))
    start, stop = np.flatnonzero(np.diff(cuts))[[0, -1]].tolist()
    return edges[start : stop + 2], cuts[start : stop + 2]


def _summary_and_limits(request: Request, fewest: int, most: int) -> tuple[Summary, Limits]:
    sample, step = request.sample, request.step
    length = calendar_step(sample.distinct.dtype, step) or (
        None if step is None else step_length(sample, step)
    )
    seek_grid, is_log = step is not None and length is None, request.scale == "log"
    if is_log and length:
        raise InputError(
            Option("scale", "log"), " has no equal steps. Leave out ", Option("step"), "."
        )
    summary = (summarize_logs if is_log else summarize)(sample, seek_grid)
    shares = natural_bounds(sample, summary.grid, request.bounds)
    bounds = [end * sample.sign if end in UNBOUNDED else sample.place_at(end) for end in shares]
    low, high = (
        far if end in UNBOUNDED or (is_log and end <= 0) else summary.share_of(end)
        for end, far in zip(bounds, UNBOUNDED, strict=True)
    )
    if is_log:  # Spreading a value over its cell can take it past a bound.
        low, high = min(low, mpq(0)), max(high, mpq(1))
    if request.max_bins is None and not summary.is_scale:
        # Two of a handful of values are often close by chance, which is no spike.
        most = min(most, max(fewest, 3, sample.n * len(sample.distinct) // 6))
    is_default = request.max_bins is None
    return summary, Limits(fewest, most, (bounds[0], bounds[1]), low, high, length, is_default)
