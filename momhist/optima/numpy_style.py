"""`histogram` and `histogram_bin_edges`, which stand in for numpy's."""

from __future__ import annotations

from collections.abc import Iterable
from inspect import Parameter
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.warning import warn
from momhist.aliases import Closed, Data, NanPolicy, Range, Rule, RuleName, Scale, Step, Weights
from momhist.analysis.limits import MAX_SHAPES
from momhist.errors import InputError, InputTypeError, MomhistWarning
from momhist.messages import Message, Option
from momhist.optima.entry import optimize
from momhist.optima.result import Optimum
from momhist.optima.rules import RULES, read_rule
from momhist.samples.chunks import is_chunked
from momhist.samples.decimals import nearest_float
from momhist.samples.given_edges import Tally, count_between, count_chunks_between
from momhist.samples.increasing import require_increasing
from momhist.samples.intake import NoValuesError, read_conventions
from momhist.samples.one_graph import computed_together
from momhist.samples.value_range import given_ends, settled_range
from momhist.samples.vectors import as_scalar, flattened, in_memory, is_table
from momhist.samples.zones import all_localized, zone_of
from momhist.validation import choice, whole_number

NumpyRule: TypeAlias = Literal["fd", "doane", "scott", "stone", "rice", "sturges", "sqrt"]
BinsOption: TypeAlias = RuleName | NumpyRule | int | np.integer[Any] | Data
_NUMPY_RULES = get_args(NumpyRule)


class _Default(str):
    """A name that the caller did not give, and that `bins` may therefore replace."""


_MOM: Any = _Default("mom")
_REQUIRED: Any = Parameter.empty  # help() shows no default: `data` is needed, under either name.


def histogram(
    data: Data = _REQUIRED,
    rule: Rule | BinsOption = _MOM,
    max_bins: int | Range | None = None,
    step: Step = "auto",
    *,
    a: Data | None = None,
    bins: BinsOption | None = None,
    density: bool = False,
    relative: bool = False,
    top: int = 1,
    min_bins: int = 1,
    range: Range | None = None,
    scale: Scale = "linear",
    tolerance: float | None = None,
    weights: Weights | None = None,
    closed: Closed = "left",
    nan_policy: NanPolicy = "raise",
    workers: int | None = None,
    progress: bool = False,
    max_shapes: float | None = MAX_SHAPES,
) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return (counts, edges) as `numpy.histogram` does, for the bins that `optimize` finds.

    The bars of "auto" and "adaptive" are chosen to look smooth, so √n error bars and χ² tests are
    wrong on them: use "pretty" for those. The widths of "adaptive" differ, so draw densities.

    Args:
        data: Numbers, dates or durations, in a list or an array of any shape. A dask array or
            Series is read chunk by chunk, except for numpy's own rules.
        rule: "auto" or "adaptive" to see the distribution, "pretty" to publish it, "mom" to keep
            its moments, or another that `optimize` takes. As in numpy, the second argument may
            also be anything that `bins` takes.
        max_bins: The most bins; by default as in `optimize`. As in numpy, the third argument may
            also be the `range`.
        step: Allow only widths and edges that are multiples of this. None allows any, and "auto"
            follows the grid of rounded data. The rule "mom" then moves the edges to match the
            moments.
        a: numpy's name for `data`.
        bins: A rule's name, a list of edges, or a number for exactly that many bins. These are
            placed by `rule` if that is given. Otherwise they are numpy's if `range` has both its
            ends and no `step` is set, and else placed by "auto". numpy's own rules, such as "fd",
            give numpy's bins.
        density: Whether to return heights whose area is 1, in place of counts.
        relative: Whether to return heights whose sum is 1.
        top: Has no effect on the result.
        min_bins: The fewest bins.
        range: The pair (low, high). Values outside it are left out, as are missing ones, and the
            bins stay within it. Those that a rule of ours places need not fill it.
        scale: "log" has "auto", "adaptive" or "pretty" choose bins for a logarithmic axis.
        tolerance: Has "mom" take the roundest bins whose mean and standard deviation are both
            within this share, such as 0.01, of the sample's standard deviation.
        weights: For each value, the whole number of times that it occurs. "auto", "adaptive" and
            "pretty" take any weights of 0 or more, and given bins take negative ones too.
        closed: The end of a bin, "left" or "right", that holds a value on the edge.
        nan_policy: Whether to "raise" an error at a missing value, or "omit" it.
        workers: How many threads an exact search uses; by default one for each core.
        progress: Whether an exact search shows a bar on standard error.
        max_shapes: Refuse an exact search that would take longer than listing this many shapes.

    Returns:
        The count or height of each bin, and the edges, of which there is one more. With those
        edges numpy gives the same counts. For no values at all, "auto" gives numpy's empty bins.

    Raises:
        InputError: If a value or an option cannot be used, or the options allow no bins.
        InputTypeError: If the data or an option is of the wrong type.
        LimitError: If the search would be past `max_shapes`.
        PrecisionError: If floats cannot keep the edges apart, or values in different bins.

    Warns:
        MomhistWarning: Before a long search, if the bins hide most of the data's detail, and if
            the columns of a data frame are pooled.

    Examples:
        >>> histogram([1, 2, 3] * 40, bins="auto")
        (array([40, 40, 40]), array([0.5, 1.5, 2.5, 3.5]))
        >>> histogram([1, 2, 2, 3], 2, (0, 8))
        (array([4, 0]), array([0., 4., 8.]))
        >>> histogram([7, 7, 7])
        (array([3]), array([6.5, 7.5]))
    """
    if (data is _REQUIRED) == (a is None):
        raise InputTypeError("Give the data once: as the first argument, as data= or as a=.")
    data = data if a is None else a
    rule, bins = as_scalar(rule), as_scalar(bins)
    in_numpys_order = _is_bins(rule) or _is_list(max_bins)
    if _is_bins(rule):
        rule, bins = _MOM, _once("bins", rule, bins)
    if _is_list(max_bins):
        max_bins, range = None, _once("range", max_bins, range)
    range = settled_range(range)
    if in_numpys_order and isinstance(step, bool | np.bool_):
        step, density = "auto", bool(step)  # numpy's fourth argument.
    if density and relative:
        raise InputError("Choose ", Option("density"), " or ", Option("relative"), ", not both.")
    zone = zone_of(data)
    if not is_chunked(data) or (isinstance(bins, str) and bins in _NUMPY_RULES):
        data, weights = flattened(*_as_numpy_reads(data, weights))

    is_free = rule is _MOM and (step is None or (isinstance(step, str) and step == "auto"))
    is_free &= scale == "linear" and tolerance is None
    if (given := _given_bins(bins, is_free, range, min_bins, max_bins)) is not None:
        omit = read_conventions(closed, nan_policy)[1]
        given, range = (all_localized(zone, times) for times in (given, range))
        count = count_chunks_between if is_chunked(data) else count_between
        return _heights(count(data, given, range, weights, closed, omit), density, relative)
    rule = "mom" if rule is _MOM and tolerance is not None and not isinstance(bins, str) else rule
    rule, min_bins, max_bins = _read_bins(bins, rule, min_bins, max_bins)
    try:
        found = optimize(
            data,
            rule,
            max_bins,
            min_bins=min_bins,
            step=step,
            top=top,
            range=range,
            scale=scale,
            tolerance=tolerance,
            weights=weights,
            closed=closed,
            nan_policy=nan_policy,
            workers=workers,
            progress=progress,
            max_shapes=max_shapes,
        )
    except NoValuesError:
        if read_rule(rule).is_exact or (empty := _empty_bins(min_bins, range)) is None:
            raise
        return _heights(empty, density, relative)
    return _heights(_tally_of(found), density, relative)


def histogram_bin_edges(
    data: Data = _REQUIRED,
    rule: Rule | BinsOption = _MOM,
    max_bins: int | Range | None = None,
    step: Step = "auto",
    *,
    a: Data | None = None,
    bins: BinsOption | None = None,
    top: int = 1,
    min_bins: int = 1,
    range: Range | None = None,
    scale: Scale = "linear",
    tolerance: float | None = None,
    weights: Weights | None = None,
    closed: Closed = "left",
    nan_policy: NanPolicy = "raise",
    workers: int | None = None,
    progress: bool = False,
    max_shapes: float | None = MAX_SHAPES,
) -> NDArray[Any]:
    """Return the edges that `optimize` finds, for `bins=` in numpy, matplotlib or pandas.

    The bars of "auto" and "adaptive" are chosen to look smooth, so √n error bars and χ² tests are
    wrong on them: use "pretty" for those. The widths of "adaptive" differ, so draw densities.

    Args:
        data: Numbers, dates or durations, in a list or an array of any shape. A dask array or
            Series is read chunk by chunk, except for numpy's own rules.
        rule: "auto" or "adaptive" to see the distribution, "pretty" to publish it, "mom" to keep
            its moments, or another that `optimize` takes. As in numpy, the second argument may
            also be anything that `bins` takes.
        max_bins: The most bins; by default as in `optimize`. As in numpy, the third argument may
            also be the `range`.
        step: Allow only widths and edges that are multiples of this. None allows any, and "auto"
            follows the grid of rounded data. The rule "mom" then moves the edges to match the
            moments.
        a: numpy's name for `data`.
        bins: A rule's name, a list of edges, or a number of bins, as in `histogram`.
        top: Has no effect on the result.
        min_bins: The fewest bins.
        range: The pair (low, high). Values outside it are left out, and the bins stay within it.
        scale: "log" has "auto", "adaptive" or "pretty" choose bins for a logarithmic axis.
        tolerance: Has "mom" take the roundest bins whose mean and standard deviation are both
            within this share, such as 0.01, of the sample's standard deviation.
        weights: For each value, the whole number of times that it occurs. "auto", "adaptive" and
            "pretty" take any weights of 0 or more, and given bins take negative ones too.
        closed: The end of a bin, "left" or "right", that holds a value on the edge.
        nan_policy: Whether to "raise" an error at a missing value, or "omit" it.
        workers: How many threads an exact search uses; by default one for each core.
        progress: Whether an exact search shows a bar on standard error.
        max_shapes: Refuse an exact search that would take longer than listing this many shapes.

    Returns:
        The edges in ascending order: floats, or times if the data are.

    Raises:
        InputError: If a value or an option cannot be used, or the options allow no bins.
        InputTypeError: If the data or an option is of the wrong type.
        LimitError: If the search would be past `max_shapes`.
        PrecisionError: If floats cannot keep the edges apart, or values in different bins.

    Warns:
        MomhistWarning: Before a long search, if the bins hide most of the data's detail, and if
            the columns of a data frame are pooled.

    Examples:
        >>> histogram_bin_edges([1, 2, 3] * 40, bins="auto")
        array([0.5, 1.5, 2.5, 3.5])
    """
    return histogram(**locals())[1]


def _is_list(argument: Any) -> bool:
    is_array = hasattr(argument, "__array__") and np.ndim(argument) > 0
    is_iterable = isinstance(argument, Iterable) and not isinstance(argument, str | np.ndarray)
    return is_array or is_iterable


def _is_bins(second: Any) -> bool:
    """Whether the second argument is numpy's `bins`, and no rule of ours."""
    if isinstance(second, str):
        return second in _NUMPY_RULES
    return not callable(second) and (isinstance(second, Real) or _is_list(second))


def _once(name: str, by_position: Any, by_keyword: Any) -> Any:
    if by_keyword is not None:
        raise InputTypeError(Option(name), " is given twice, by position and by keyword.")
    return by_position


def _as_numpy_reads(data: Any, weights: Any) -> tuple[Any, Any]:
    """To numpy, a whole data frame or one number is a sample."""
    data, weights = map(in_memory, computed_together(data, weights))
    if is_table(data):
        pooled = f"The {len(data.columns)} columns of the data frame are pooled into one sample."
        advice = " Pass one column, or numpy.asarray(frame) if you mean to pool them."
        warn(MomhistWarning(Message(pooled, advice)))
    data, weights = (
        np.asarray(part) if is_table(part) or isinstance(part, Real) else part
        for part in (data, weights)
    )
    return data, weights


def _given_bins(bins: Any, is_free: bool, limits: Any, min_bins: int, max_bins: Any) -> Any:
    """Return `bins` if it leaves nothing for a rule of ours to choose; otherwise None."""
    if bins is None or (isinstance(bins, str) and bins not in _NUMPY_RULES):
        return None
    if isinstance(bins, Integral):
        count = _read_bins(bins, _MOM, min_bins, max_bins)[1]
        return count if is_free and all(end is not None for end in given_ends(limits)) else None
    if not is_free or min_bins != 1 or max_bins is not None:
        raise InputError(
            Option("bins"),
            " settles the edges here. Leave out ",
            *(Option("rule"), ", ", Option("step"), ", ", Option("scale"), ", "),
            *(Option("tolerance"), ", ", Option("min_bins"), " and "),
            Option("max_bins"),
            ".",
        )
    return bins


def _read_bins(bins: Any, rule: Any, min_bins: int, max_bins: Any) -> tuple[Rule, int, int | None]:
    """Return the rule, the fewest bins and the most."""
    if bins is None:
        return "mom" if rule is _MOM else rule, min_bins, max_bins
    if isinstance(bins, str):
        name: Any = choice("bins", bins, (*RULES, *_NUMPY_RULES))
        if rule is not _MOM and rule != name:
            raise InputError(Option("bins"), " and ", Option("rule"), " name two rules. Give one.")
        return name, min_bins, max_bins
    count = whole_number("bins", bins)
    if min_bins not in (1, count) or max_bins not in (None, count):
        raise InputError(
            Option("bins", count),
            " asks for exactly that many. Leave out ",
            Option("min_bins"),
            " and ",
            Option("max_bins"),
            ".",
        )
    return "auto" if rule is _MOM else rule, count, count


def _tally_of(found: Optimum) -> Tally:
    exact, edges = found.exact_edges, found.edges
    require_increasing(edges)
    with np.errstate(over="ignore"):
        widths = np.diff(edges)
    if edges.dtype.kind != "f":
        widths = np.array([nearest_float(right - left) for left, right in pairwise(exact)])
    return Tally(np.array(found.counts), edges, widths)


def _empty_bins(count: int, limits: Any) -> Tally | None:
    """Return what numpy gives for no values; None for a range that it does not take."""
    try:
        counts, edges = np.histogram(np.empty(0), count, limits)
    except (TypeError, ValueError):
        return None
    return Tally(counts, edges, np.diff(edges))


def _heights(tally: Tally, density: bool, relative: bool) -> tuple[NDArray[Any], NDArray[Any]]:
    counts, edges, widths = tally
    if not (density or relative):
        return counts, edges
    with np.errstate(invalid="ignore"):  # With no values, the heights are NaN.
        return counts / (widths if density else 1) / counts.sum(), edges
