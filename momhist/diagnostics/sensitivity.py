"""`check`: how the counts of one histogram depend on its bins."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from momhist.aliases import (
    Closed,
    Data,
    Executor,
    Length,
    NanPolicy,
    Place,
    Skewness,
    Variance,
    Weights,
)
from momhist.analysis import limits, passes
from momhist.analysis.running import Runner
from momhist.diagnostics.check_result import Check
from momhist.diagnostics.given_bins import GivenBins, from_edges, from_origin
from momhist.errors import InputError, LimitError
from momhist.messages import Message, Option
from momhist.problem import Problem, make_problem
from momhist.samples import units
from momhist.samples.float_brackets import FloatBrackets
from momhist.samples.grid import default_max_bins
from momhist.samples.intake import take_sample
from momhist.samples.sample import Sample
from momhist.samples.zones import all_localized, localized
from momhist.shapes.levelset import region_of_counts
from momhist.shapes.shape import Shape
from momhist.validation import whole_number

MAX_SHAPES = 200_000_000
MAX_RANKED_BINS = 2000  # Beyond this the bins set the time, however few the shapes.


def check(
    data: Data,
    origin: Place | None = None,
    width: Length | None = None,
    *,
    edges: Iterable[Place] | None = None,
    max_bins: int | None = None,
    weights: Weights | None = None,
    variance: Variance = "frequency",
    skewness: Skewness = "gamma",
    closed: Closed = "left",
    nan_policy: NanPolicy = "raise",
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = False,
    max_shapes: float | None = MAX_SHAPES,
) -> Check:
    """Say how far a histogram's bins can move before a count changes, and give its class and rank.

    Give the bins either as `origin` and `width`, or as `edges`.

    Args:
        data: One column of numbers, dates or durations: a list, an array, a pandas, polars or Arrow
            column, or what `read` returns. A float stands for its shortest decimal, so 0.1 is
            exactly 1/10.
        origin: Any one edge. The bins run both ways from it, as far as the data goes.
        width: The width of a bin.
        edges: Evenly spaced edges, read as `numpy.histogram` reads them: both outer edges are
            included, and values beyond them are left out.
        max_bins: Rank the histogram among the shapes of at most this many bins, or as many as its
            own if that is more. The default is that of `analyze`.
        weights: For each value, the whole number of times that it occurs.
        variance: How a histogram's moments are taken. "frequency" puts each value at its bin's
            midpoint. "density" spreads it over the bin, which adds width²/12 to the variance.
        skewness: The formula for skewness. "gamma" is g₁, and "fisher-pearson" is the adjusted G₁.
            `Moments` defines them, and compares scipy's names.
        closed: Which of its two edges a bin includes.
        nan_policy: "raise" makes a missing value an error, and "omit" leaves it out.
        workers: How many threads to use; by default one for each core.
        executor: A `concurrent.futures` executor or a `dask.distributed` client to do the work, in
            place of this process's own threads.
        progress: Whether to show a progress bar on standard error.
        max_shapes: Leave out the rank if finding it would take more shapes than this, or more than
            2,000 bins. None lifts both limits.

    Returns:
        The counts, the slack of the origin and of the width, the moments, the class and the rank.

    Raises:
        InputError: If the bins are given in neither way or in both, the edges are uneven or hold
            fewer than two distinct values, or the data or an option cannot be used.
        InputTypeError: If the data or an option is of the wrong type.
        LimitError: If the histogram has more than 100,000 bins.

    Examples:
        >>> found = check([1, 2, 2, 3, 5, 8], origin=0.5, width=3)
        >>> found.counts, found.origin_slack
        ((4, 1, 1), (0.5, 0.5))
    """
    runner = Runner(workers, executor)
    limits.exceeds(0, "max_shapes", max_shapes)  # A bad limit is an error at once.
    everything = take_sample(data, weights, closed, nan_policy)
    everything.require_spread()
    if edges is not None and origin is None and width is None:
        bins = from_edges(everything, all_localized(everything.zone, edges))
    elif edges is None and origin is not None and width is not None:
        bins = from_origin(everything, localized(everything.zone, origin), width)
    else:
        raise InputError(
            "Say which bins to check: give both ",
            Option("origin"),
            " and ",
            Option("width"),
            ", or only ",
            Option("edges"),
            ".",
        )

    sample = _inside(bins)
    counts = tuple(np.trim_zeros(np.array(bins.counts)).tolist())
    asked = default_max_bins(sample) if max_bins is None else whole_number("max_bins", max_bins)
    problem = make_problem(sample, 1, variance=variance, skewness=skewness)
    problem = replace(problem, max_bins=max(asked, len(counts)))
    shape = total = unranked = None
    if region_of_counts(problem, sample.in_frame_order(counts)) is not None:
        shape = Shape(problem, counts)
        unranked = _too_large(problem, runner, max_shapes)
        if unranked is None:
            expected = limits.expected_shapes(problem)
            rank, total = passes.rank_by_recount(shape, runner, expected, progress)
            shape = replace(shape, rank=rank)
    return Check(
        problem,
        bins.counts,
        shape,
        total,
        outside=everything.n - sample.n,
        on_edges=bins.on_edges,
        _origin=bins.origin,
        _width=bins.width,
        _first_edge=bins.edges[0],
        _origins=tuple(bins.origins()),
        _widths=tuple(bins.widths()),
        _unranked=unranked,
    )


def _inside(bins: GivenBins) -> Sample:
    """Return the part of the sample that the bins hold."""
    sample, held = bins.sample, slice(bins.cuts[0], bins.cuts[-1])
    if held.stop - held.start == len(sample.distinct):
        return sample
    if held.stop - held.start < 2:
        low, high = sorted(units.shown_place(sample, end) for end in (0, sample.span))
        raise InputError(
            f"Fewer than two distinct values lie within the edges. The data runs from {low} to "
            f"{high}: give edges that cover it."
        )
    brackets = sample.brackets and FloatBrackets._make(column[held] for column in sample.brackets)
    return replace(
        sample, distinct=sample.distinct[held], repeats=sample.repeats[held], brackets=brackets
    )


def _too_large(problem: Problem, runner: Runner, max_shapes: float | None) -> str | None:
    """Return why the shapes cannot be ranked; None if they can."""
    try:
        make_problem(problem.sample, problem.max_bins)
    except LimitError:
        return f"There is no rank: {problem.max_bins:,} bins are more than can be analysed."
    if max_shapes is None:
        return None
    if problem.max_bins > MAX_RANKED_BINS:
        return Message(
            f"There is no rank: it is slow to find for more than {MAX_RANKED_BINS:,} bins. Give ",
            Option("max_shapes", None),
            " to wait for it.",
        )
    cost = limits.forecast(problem, "", runner.workers, ranked=False)
    if cost.shapes <= max_shapes:
        return None
    return Message(
        f"There is no rank: it would take {cost}, past the limit of {max_shapes:,.0f} shapes. "
        "Raise ",
        Option("max_shapes"),
        " to get it.",
    )
