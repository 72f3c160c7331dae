"""`optimize`: one histogram, chosen by a rule."""

from __future__ import annotations

from numbers import Integral
from typing import Any

import numpy as np

from momhist.aliases import Closed, Data, NanPolicy, Range, Rule, Step, Weights
from momhist.analysis.limits import MAX_SHAPES
from momhist.analysis.running import Runner
from momhist.errors import InputError
from momhist.messages import Option
from momhist.optima.constant import around_one_value
from momhist.optima.request import Request
from momhist.optima.result import Optimum, warning_of
from momhist.optima.rules import read_rule
from momhist.optima.warning import HiddenDetailWarning, warn
from momhist.problem import Problem, read_bin_limits
from momhist.samples.column import Column
from momhist.samples.grid import FEWEST_MAX_BINS
from momhist.samples.intake import take_sample
from momhist.samples.value_range import as_shares, read_range
from momhist.samples.vectors import stacked
from momhist.validation import whole_number


def optimize(
    data: Data,
    rule: Rule = "mom",
    max_bins: int | None = None,
    step: Step = "auto",
    *,
    top: int = 1,
    min_bins: int = 1,
    range: Range | None = None,
    weights: Weights | None = None,
    closed: Closed = "left",
    nan_policy: NanPolicy = "raise",
    workers: int | None = None,
    progress: bool = False,
    max_shapes: float | None = MAX_SHAPES,
) -> Optimum:
    """Choose the origin and the width of a histogram's bins together, by a rule.

    Use "auto" to see the distribution, and "mom" to keep its moments. Every rule but "auto" gives
    its exact optimum over all the origins and widths that the options allow.

    Args:
        data: Numbers, dates or durations: a list, an array of any shape, a column of pandas, polars
            or Arrow, or what `read` returns. A float counts as the decimal that it prints as.
        rule: What makes a histogram good.
            "auto": it is near to a smooth estimate of the density. This is the most accurate rule,
            and the quickest.
            "mom": it has the sample's mean and variance, and most nearly its skewness.
            "ucv", "shimazaki", "ml", "aic", "bic", "br" or "knuth": it minimises that published
            score.
            A function of (counts, width): it minimises that function, which must be monotone in
            the width.
        max_bins: The most bins. By default it is 500 for "auto", or fewer for a small sample with
            a very long tail. For the other rules it is max(6, ⌈2·∛n⌉), or the number of points on
            a rounded sample's grid if that is less.
        step: Allow only widths and edges that are multiples of this. None allows any. "auto" is
            None too, unless the data is rounded: then edges lie halfway between its grid points.
            "mom" uses the step only to choose the counts, and moves the edges to match the moments.
        top: How many of the best shapes to return in `Optimum.top`. For "auto" it must be 1.
        min_bins: The fewest bins. Equal to `max_bins`, it asks for exactly that many.
        range: The pair (low, high). Values outside it are left out, as are missing ones, and the
            bins stay within it. A value on either end is kept. None for an end leaves it open.
        weights: For each value, the whole number of times that it occurs. "auto" takes any weights
            of 0 or more, and if some are not whole, its counts are floats.
        closed: The end of a bin, "left" or "right", that holds a value on the edge.
        nan_policy: Whether to "raise" an error at a missing value, or "omit" it.
        workers: How many threads an exact search uses; by default one for each core.
        progress: Whether an exact search shows a bar on standard error.
        max_shapes: Refuse an exact search that would take longer than listing this many shapes.
            None is no limit.

    Returns:
        The histogram, with its score, how it was found, and notes on it.

    Raises:
        InputError: If there are no values, a value or an option cannot be used, or the options
            together allow no bins.
        InputTypeError: If the data or an option is of the wrong type.
        LimitError: If the search would be past `max_shapes`.

    Warns:
        MomhistWarning: Before a long search, and if the bins hide most of the data's detail.

    Examples:
        >>> optimize([1, 2, 3, 4, 5, 6] * 50, "auto").counts
        (50, 50, 50, 50, 50, 50)
        >>> optimize([1, 2, 2, 3, 3, 3, 4, 4, 9], "ml").counts
        (3, 5, 0, 0, 1)

    References:
        mom: Weber (2016), Calculating Method of Moments Uniform Bin Width Histograms.
        ucv: Rudemo (1982), Empirical choice of histograms and kernel density estimators.
        shimazaki: Shimazaki and Shinomoto (2007), A method for selecting the bin size of a time
            histogram.
        br: Birgé and Rozenholc (2006), How many bins should be put in a regular histogram.
        knuth: Knuth (2019), Optimal data-based binning for histograms and histogram-based
            probability density models.
    """
    if isinstance(rule, Integral):
        raise InputError(
            "The second argument is the rule. Did you mean ",
            Option("max_bins", int(rule)),
            ", or in histogram ",
            Option("bins", int(rule)),
            "?",
        )
    name, chosen = read_rule(rule)
    top, runner = whole_number("top", top), Runner(workers)
    if top > 1 and not chosen.is_exact:
        raise InputError(
            f"{name} finds one histogram, and does not rank the rest. Leave out ",
            Option("top"),
            ".",
        )
    data, weights = _flattened(data, weights)
    sample = take_sample(
        data, weights, closed, nan_policy, limits=range, real_weights=not chosen.is_exact
    )
    bounds = read_range(sample, range)
    if not sample.extent:
        fewest, most = read_bin_limits(sample, min_bins, max_bins, FEWEST_MAX_BINS)
        return around_one_value(Problem(sample, most, fewest), name, step, bounds)

    shares = as_shares(sample, bounds)
    found = chosen.find(
        Request(name, sample, shares, min_bins, max_bins, step, top, runner, progress, max_shapes)
    )
    if note := warning_of(found):
        warn(note, HiddenDetailWarning)
    return found


def _flattened(data: Any, weights: Any) -> tuple[Any, Any]:
    """Return an array of any shape, and its weights, as vectors.

    A data frame is left to be refused: its columns are seldom one variable.
    """
    data, weights = _as_block(data), _as_block(weights)
    shapes = [part.shape for part in (data, weights) if isinstance(part, np.ndarray)]
    blocks = [[length for length in shape if length != 1] for shape in shapes]
    if len(blocks) == 2 and min(map(len, blocks)) > 1 and blocks[0] != blocks[1]:
        raise InputError(f"The data has the shape {shapes[0]}, and the weights {shapes[1]}.")
    data, weights = (
        np.ravel(part) if isinstance(part, np.ndarray) else part for part in (data, weights)
    )
    return data, weights


def _as_block(data: Any) -> Any:
    """Return what has several dimensions as a numpy array, and anything else as it is."""
    if isinstance(data, np.ndarray | Column) or hasattr(data, "columns"):
        return data
    if isinstance(data, list | tuple) and data and isinstance(data[0], list | tuple | np.ndarray):
        # Arrays of one type keep it. Anything else is held as objects, so that nothing is rounded.
        types = {getattr(row, "dtype", object) for row in data}
        try:
            return stacked(data, types.pop() if len(types) == 1 else object)
        except ValueError:
            raise InputError("The rows differ in length. Join them into one list.") from None
    return np.asarray(data) if getattr(data, "ndim", 1) > 1 else data
