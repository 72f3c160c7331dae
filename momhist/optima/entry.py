"""`optimize`: one histogram, chosen by a rule."""

from __future__ import annotations

import math
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from arrangement.runtime.warning import warn
from momhist.aliases import Closed, Data, NanPolicy, Range, Rule, Scale, Step, Weights
from momhist.analysis.limits import MAX_SHAPES
from momhist.analysis.running import Runner
from momhist.errors import InputError, InputTypeError
from momhist.messages import Option
from momhist.optima.constant import around_one_value
from momhist.optima.result import Optimum, optimum_of
from momhist.optima.rule import BinRule, Request
from momhist.optima.rules import read_rule
from momhist.optima.warning import HiddenDetailWarning
from momhist.samples.intake import read_conventions
from momhist.samples.loading import load_sample
from momhist.samples.value_range import as_shares, read_range, settled_range
from momhist.samples.vectors import as_scalar
from momhist.samples.zones import all_localized, zone_of
from momhist.validation import choice, switch, whole_number


def optimize(
    data: Data,
    rule: Rule = "mom",
    max_bins: int | None = None,
    step: Step = "auto",
    *,
    top: int = 1,
    min_bins: int = 1,
    range: Range | None = None,
    overflow: bool = False,
    scale: Scale = "linear",
    tolerance: float | None = None,
    weights: Weights | None = None,
    closed: Closed = "left",
    nan_policy: NanPolicy = "raise",
    workers: int | None = None,
    progress: bool = False,
    max_shapes: float | None = MAX_SHAPES,
) -> Optimum:
    """Choose a histogram's bins by a rule.

    Use "auto" or "adaptive" to see the distribution, "pretty" to publish it, and "mom" to keep its
    moments. The bars of "auto" and "adaptive" are chosen to look smooth, so √n error bars and χ²
    tests are wrong on them: use "pretty" for those.

    Args:
        data: Numbers, dates or durations: a list, an array of any shape, a column of pandas, polars
            or Arrow, or what `read` returns. A float counts as the decimal that it prints as. A
            dask array or Series is read chunk by chunk. "auto", "adaptive" and "pretty" bin zoned
            times by their own clock and calendar, and the other rules in UTC.
        rule: What makes a histogram good.
            "auto": its equal bins are near to a smooth estimate of the density.
            "adaptive": likewise, with unequal widths. It is the most accurate rule, and makes
            almost no false peaks. Draw its densities, not its counts.
            "pretty": likewise, with round edges, or those of a clock or a calendar.
            "mom": it has the sample's mean and variance, and most nearly its skewness.
            "ucv", "shimazaki", "ml", "aic", "bic", "br" or "knuth": it is the exact minimum of that
            published score.
            A function of (counts, width): it minimises that function, which must be monotone in
            the width.
        max_bins: The most bins. By default it is 500 for "auto", or fewer for a small sample with
            a very long tail. It is 100 for "adaptive" and "pretty", and with a `tolerance`,
            and 30 for "pretty" with `overflow`.
            Otherwise it is max(6, ⌈2·∛n⌉), or the points of a rounded sample's grid if fewer.
        step: Allow only widths and edges that are multiples of this. None allows any. "auto" is
            None too, unless the data is rounded: then edges lie halfway between its grid points.
            "mom" uses the step only to choose the counts, and moves the edges to match the moments.
            For times it is a duration, or words such as "15min", "week" or "month". Only "auto",
            "adaptive" and "pretty" take months and years, which differ in length.
        top: How many of the best shapes to return in `Optimum.top`, for an exact optimum.
        min_bins: The fewest bins. Equal to `max_bins`, it asks for exactly that many.
        range: The pair (low, high). Values outside it are left out, as are missing ones, and the
            bins stay within it. A value on either end is kept. None for an end leaves it open.
        overflow: Has "auto", "adaptive" or "pretty" pool the values outside `range` in open first
            and last classes, such as "250,000 or more". At an end that `range` leaves open, the
            rule chooses where a sparse tail begins. On a log scale, the first class takes zeros and
            negative values. `min_bins` and `max_bins` count only the other classes.
        scale: "log" has "auto", "adaptive" or "pretty" choose bins for a logarithmic axis. The
            edges are still in the data's units.
        tolerance: Has "mom" take the roundest bins whose mean and standard deviation are both
            within this share, such as 0.01, of the sample's standard deviation.
        weights: For each value, the whole number of times that it occurs. "auto", "adaptive" and
            "pretty" take any weights of 0 or more. If some are not whole, the counts are floats.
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
        MomhistWarning: Before a long search, if the bins are ragged or hide most of the data's
            detail, and if no bins meet the `tolerance`.

    Examples:
        >>> optimize([1, 2, 3, 4, 5, 6] * 50, "auto").counts
        (50, 50, 50, 50, 50, 50)
        >>> optimize([1, 2, 2, 3, 3, 3, 4, 4, 9], "ml").counts
        (3, 5, 0, 0, 1)
        >>> optimize([k * k / 97 for k in range(100)], "pretty", max_bins=6).edges
        array([  0.,  25.,  50.,  75., 100., 125.])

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
    chosen, top, runner = read_rule(rule), whole_number("top", top), Runner(workers)
    chosen = _with_options(chosen, top, scale, tolerance)
    range, step, overflow = settled_range(range), as_scalar(step), switch("overflow", overflow)
    if not chosen.is_exact:
        range = all_localized(zone_of(data), range)
    if overflow and range is not None:  # As with any range, missing values are left out.
        read_conventions(closed, nan_policy)
        nan_policy = "omit"
    limits = None if overflow else range
    sample, recount = load_sample(
        data, weights, closed, nan_policy, limits, not chosen.ranks, whole=chosen.is_exact
    )
    bounds = read_range(sample, range)
    options = min_bins, max_bins, step, top, runner, progress, max_shapes, scale, recount
    request = Request(sample, as_shares(sample, bounds), *options)
    if overflow:
        best = [chosen.with_overflow(request, bounds)]
    elif sample.extent:
        best = chosen.find(request)
    else:
        return optimum_of(chosen, [around_one_value(request, bounds, not chosen.is_exact)], None)
    if sample.extent and (note := chosen.warning(best[0])):
        warn(HiddenDetailWarning(note))
    return optimum_of(chosen, best, None if tolerance is None else float(tolerance))


def _with_options(rule: BinRule, top: int, scale: str, tolerance: Any) -> BinRule:
    """Return the rule with its tolerance. Refuse the options that it does not take."""
    name = rule.name
    if choice("scale", scale, ("linear", "log")) == "log" and rule.is_exact:
        raise InputError(
            Option("scale", "log"),
            f" is for auto, adaptive and pretty, not {name}. Add ",
            Option("rule", "auto"),
            ".",
        )
    if tolerance is not None:
        if isinstance(tolerance, bool) or not isinstance(tolerance, Real | Decimal):
            raise InputTypeError(Option("tolerance"), f" must be a number, not {tolerance!r:.60}.")
        if not 0 < float(tolerance) < math.inf:
            raise InputError(
                Option("tolerance"), f" must be above 0, such as 0.01, not {tolerance}."
            )
        rule, name = rule.with_tolerance(float(tolerance)), f"{name} with a tolerance"
    if top > 1 and not rule.ranks:
        cause = f"{name} finds one histogram"
        raise InputError(cause, ", and does not rank the rest. Leave out ", Option("top"), ".")
    return rule
