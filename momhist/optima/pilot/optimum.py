"""A rule of the pilot, from end to end: summarise the sample, choose edges, and count exactly.

Nothing here needs the frame. Only the values next to the chosen edges become exact decimals.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.optima.pilot.summary import Choice, Limits, Summary, summarize
from momhist.optima.request import Request
from momhist.optima.result import Optimum, allowed_bins, no_bins_allowed
from momhist.problem import Problem, read_bin_limits
from momhist.samples.sample import Sample
from momhist.shapes.histogram import cuts_at
from momhist.shapes.lattice import step_length

Chooser = Callable[[Summary, Limits], Choice | None]


def pilot_optimum(choose: Chooser, usual_max_bins: int, request: Request) -> Optimum:
    sample = request.sample
    fewest, most = read_bin_limits(sample, request.min_bins, request.max_bins, usual_max_bins)
    problem = Problem(sample, most, fewest, bounds=request.bounds)
    step = None if request.step is None else step_length(sample, request.step)
    summary = summarize(sample, seek_grid=request.step is not None and step is None)
    choice = choose(summary, Limits(fewest, most, *request.bounds, step, request.max_bins is None))
    if choice is None:
        raise no_bins_allowed(problem)
    problem = replace(problem, max_bins=choice.max_bins)
    edges, cuts = choice.edges, cuts_at(sample, sample.in_frame_order(choice.edges))
    # Where floats and decimals disagree about an end value, its bin may be the next one.
    start, stop = np.flatnonzero(np.diff(cuts))[[0, -1]].tolist()
    if stop + 1 - start >= fewest:
        edges, cuts = edges[start : stop + 2], cuts[start : stop + 2]
    return Optimum(
        problem,
        sample.in_frame_order(_counts(sample, cuts)),
        tuple(sample.in_frame_order(edges)),
        choice.step,
        request.rule,
        choice.score,
        "The nearest to a smooth estimate of the density, of the histograms tried with "
        f"{allowed_bins(problem, choice.step is not None)}. It is not an exact optimum.",
        _is_exact=False,
        _limited=choice.limited and fewest < most,
    )


def _counts(sample: Sample, cuts: NDArray[np.int64]) -> tuple[Any, ...]:
    if sample.masses is None:
        return tuple(np.diff(sample.cumulative[cuts]).tolist())
    masses = sample.in_frame_order(sample.masses)
    return tuple(float(part.sum()) for part in np.split(masses, cuts[1:-1]))
