"""Bins that no rule of ours chooses: a list of edges, numpy's grid, or one of numpy's rules.

Nothing is searched, so no `Sample` is made, and values meet the edges as they do in numpy.
"""

import datetime
import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.errors import InputError, InputTypeError, PrecisionError
from momhist.messages import Message, Option
from momhist.samples.chunks import Chunks
from momhist.samples.column import Column
from momhist.samples.decimals import Rational, decimal_value, nearest_float
from momhist.samples.increasing import increases
from momhist.samples.intake import read_entries, require_present, take_sample
from momhist.samples.one_graph import is_lazy
from momhist.samples.units import read_exact_place
from momhist.samples.value_range import given_ends, require_ascending
from momhist.samples.vectors import as_scalar, as_vector
from momhist.samples.weights import signed_weights
from momhist.time_units import MONTHS, SECONDS

_TIMES = (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)
_TICKS_PER_BIN = 10**6  # With so many, rounding the edges leaves the widths as good as equal.


class Tally(NamedTuple):
    counts: NDArray[Any]
    edges: NDArray[Any]
    widths: NDArray[Any]
    """As floats. For times they count the data's own unit."""


def count_between(
    data: Any, bins: Any, limits: Any, weights: Any, closed: str, omit: bool
) -> Tally:
    """`bins` is a list of edges, a number of bins that fill `limits`, or a rule of numpy's."""
    values, missing, weights = read_entries(data, weights)
    if isinstance(bins, str) and limits is None and not omit:
        require_present(missing)
    weights = None if weights is None else signed_weights(weights, len(values))
    edges = None if isinstance(bins, str | int) else _read_edges(bins)
    is_exact = edges is not None and edges.dtype == object
    if isinstance(data, Column):
        values = np.array(list(data), object) if is_exact else np.asarray(data)
    if values.dtype == object or (is_exact and values.dtype.kind not in "mM"):
        values = _exactly(np.where(missing, 0, values) if values.dtype == object else values)
        values = values if is_exact else np.array(list(map(nearest_float, values)), float)
    if missing.any():
        values, weights = values[~missing], None if weights is None else weights[~missing]

    if edges is None and isinstance(bins, str):
        edges = _by_numpys_rule(values, bins, limits, weights)
    elif edges is None:
        edges = _grid(values, bins, limits)
    if not len(values) and values.dtype.kind not in "mM":  # An empty list has no type.
        values = np.empty(0, edges.dtype)
    if values.dtype.kind in "mM" or edges.dtype.kind in "mM":
        return _count_times(values, edges, weights, closed)
    places = _exactly(edges) if is_exact else edges
    with np.errstate(all="ignore"):
        gaps = np.diff(places if places.dtype.kind == "f" else places.astype(object))
    return Tally(_count(values, places, weights, closed), edges, gaps.astype(float))


def count_chunks_between(
    data: Any, bins: Any, limits: Any, weights: Any, closed: str, omit: bool
) -> Tally:
    """Likewise for a dask collection, in one pass. numpy's rules need all the values at once."""
    edges = bins if isinstance(bins, int) else _read_edges(bins)
    count = partial(_count_chunk, edges, limits, closed, omit)
    return Chunks(data, weights).reduce(count, _added)


def _count_chunk(bins: Any, limits: Any, closed: str, omit: bool, data: Any, weights: Any) -> Tally:
    return count_between(data, bins, limits, weights, closed, omit)


def _added(tallies: Sequence[Tally]) -> Tally:
    # A chunk with no values may have no type either, and a grid depends on the type.
    first, *rest = [tally for tally in tallies if tally.counts.any()] or tallies[:1]
    if not all(np.array_equal(tally.edges, first.edges) for tally in rest):
        raise InputTypeError("The chunks differ in type, and so would their bins. Use astype.")
    counts = np.array([tally.counts for tally in (first, *rest)])
    may_overflow = counts.dtype.kind == "i" and np.abs(counts, dtype=float).sum() >= 2**62
    return first._replace(counts=counts.sum(axis=0, dtype=float if may_overflow else None))


def _read_edges(bins: Any) -> NDArray[Any]:
    if isinstance(bins, list | tuple):
        bins = [as_scalar(edge) if is_lazy(edge) else edge for edge in bins]
    try:
        edges, missing = as_vector(bins)
    except (InputError, InputTypeError) as error:
        raise type(error)(
            Option("bins"),
            f" must be a rule's name, a whole number or a 1d list of edges, not {bins!r:.60}.",
        ) from None
    if len(edges) < 2 or missing.any():
        raise InputError(Option("bins"), " needs at least two edges, and none may be missing.")
    places = _exactly(edges, "The edge") if edges.dtype == object else edges
    if (falls := places[1:] < places[:-1]).any():
        raise InputError(
            f"The edge at position {np.argmax(falls) + 1} is below the one before it. Sort ",
            Option("bins"),
            ".",
        )
    return edges


def _exactly(numbers: NDArray[Any], noun: str = "The value") -> NDArray[np.object_]:
    exact = (
        float(number)
        if isinstance(number, float | np.floating) and not np.isfinite(number)
        else decimal_value(number, f"{noun} at position {place}")
        for place, number in enumerate(numbers)
    )
    return np.fromiter(exact, object, len(numbers))


def _by_numpys_rule(values: NDArray[Any], name: str, limits: Any, weights: Any) -> NDArray[Any]:
    try:
        return np.histogram_bin_edges(values, name, limits, weights)
    except (TypeError, ValueError) as error:
        raise (InputTypeError if isinstance(error, TypeError) else InputError)(
            Option("bins", name),
            f" is left to numpy, which refuses: {error!s:.100}. Try ",
            Option("bins", "auto"),
            ".",
        ) from None


def _grid(values: NDArray[Any], count: int, limits: Any) -> NDArray[Any]:
    """Return equal bins that fill the range. They depend on the values' type alone."""
    ends = given_ends(limits)
    dtype = values.dtype
    if not len(values) and dtype.kind not in "mM":  # An empty list has no type.
        dtype = as_vector(ends)[0].dtype if isinstance(ends[0], _TIMES) else dtype
    edges = (_time_grid if dtype.kind in "mM" else _number_grid)(dtype, count, ends)
    if not increases(edges):
        raise PrecisionError(
            Option("range"),
            f" cannot be cut into {count:,} bins with edges of type {edges.dtype}. Ask for fewer ",
            Option("bins"),
            ", or subtract a value from the data.",
        )
    return edges


def _number_grid(dtype: np.dtype[Any], count: int, ends: tuple[Any, Any]) -> NDArray[Any]:
    exact = [decimal_value(end, Message(Option("range"))) for end in ends]
    low: Any
    high: Any
    low, high = (
        end if isinstance(end, np.number) else nearest_float(number)
        for end, number in zip(ends, exact, strict=True)
    )
    with np.errstate(all="ignore"):
        if low > high:
            require_ascending(exact, ends)
        try:
            edges = np.histogram_bin_edges(np.empty(0, dtype), count, (low, high))
            if increases(edges) and edges[0] <= low and high <= edges[-1]:
                return edges
        except ValueError:
            pass
        # numpy works in the data's own type, which may be too coarse for the grid or overflow.
        rounded = np.array([low, high], dtype if dtype.kind == "f" else float)
        low, high = float(low), float(high)
        if np.isfinite(rounded).all():
            low, high = min(low, float(rounded[0])), max(high, float(rounded[1]))
        if exact[0] == exact[1]:
            margin = max(0.5, count * math.ulp(low))
            low, high = low - margin, high + margin
        return 2 * np.linspace(low / 2, high / 2, count + 1)


def _time_grid(dtype: np.dtype[Any], count: int, ends: tuple[Any, Any]) -> NDArray[Any]:
    """Return the edges in the coarsest unit that makes the bins equal, or very nearly so."""
    name, multiple = np.datetime_data(dtype)
    if name in MONTHS and dtype.kind == "M":
        months = as_vector(ends)[0]
        is_whole = months.dtype.kind == "M" and np.datetime_data(months.dtype)[0] in MONTHS
        span = np.diff(months.astype("M8[M]").astype(np.int64))[0] if is_whole else 0
        if not span or span % count:  # Months cannot be divided, but their days can.
            return _time_grid(np.dtype("M8[D]"), count, ends)
    low, high = _in_ticks(dtype, "range", ends)
    require_ascending((low, high), ends)
    is_point = low == high
    low, high = (low - mpq(1, 2), high + mpq(1, 2)) if is_point else (low, high)
    width, factor = (high - low) / count, mpq(1)
    lengths: Any = MONTHS if name in MONTHS else SECONDS
    for unit in (unit for unit in ("M", "s", "ms", "us", "ns") if unit in lengths):
        finer = mpq(lengths[name]) * multiple / mpq(lengths[unit])
        is_whole = (low * factor).denominator == (width * factor).denominator == 1
        if is_whole or width * factor > _TICKS_PER_BIN or max(-low, high) * finer >= 2**63:
            break
        if finer > factor:
            factor, dtype = finer, np.dtype(f"{dtype.kind}8[{unit}]")
    if is_point and width * factor <= 1:  # No finer unit exists, so each bin takes one tick.
        low, width = (math.ceil(low * factor) - count // 2) / factor, 1 / factor
        high = low + count * width
    edges = [*(math.ceil((low + k * width) * factor) for k in range(count)), high * factor // 1]
    return _as_int64(edges).astype(dtype)


def _in_ticks(dtype: np.dtype[Any], option: str, times: Iterable[Any]) -> list[Rational]:
    unit = take_sample(np.zeros(1, dtype))
    return [read_exact_place(unit, option, time) for time in times]


def _as_int64(ticks: Iterable[Any]) -> NDArray[np.int64]:
    """No time lies past these limits, so an edge out there may as well be on them."""
    return np.array([min(max(int(tick), 1 - 2**63), 2**63 - 1) for tick in ticks], np.int64)


def _count_times(values: NDArray[Any], edges: NDArray[Any], weights: Any, closed: str) -> Tally:
    """Count in the data's unit: in a finer one, a far date would overflow in silence."""
    if values.dtype.kind != edges.dtype.kind:
        kind = {"M": "dates", "m": "durations"}.get(values.dtype.kind, "numbers")
        raise InputTypeError(f"The data are {kind}, so ", Option("bins"), f" takes {kind} too.")
    if values.dtype.kind == "M" and np.datetime_data(edges.dtype)[0] not in MONTHS:
        values = values + np.timedelta64(0, "D")  # A month or a year stands for its first day.
    places = _in_ticks(values.dtype, "bins", edges)
    inner = [math.ceil(p) if closed == "left" else math.floor(p) for p in places[1:-1]]
    cuts = _as_int64([math.ceil(places[0]), *inner, math.floor(places[-1])])
    counts = _count_by_bin(values.astype(np.int64), cuts, weights, closed)
    return Tally(counts, edges, np.diff(np.array(places, object)).astype(float))


def _count(values: NDArray[Any], edges: NDArray[Any], weights: Any, closed: str) -> NDArray[Any]:
    if closed == "left" and weights is None:
        return np.histogram(values, edges)[0]
    # numpy is quicker on its own grid. Elsewhere it subtracts running sums, which loses digits.
    if closed == "left" and values.dtype == edges.dtype == weights.dtype == np.float64:
        with np.errstate(all="ignore"):
            is_grid = np.array_equal(edges, np.linspace(edges[0], edges[-1], len(edges)))
        if is_grid and increases(edges):
            return np.histogram(values, len(edges) - 1, (edges[0], edges[-1]), weights=weights)[0]
    return _count_by_bin(values, edges, weights, closed)


def _count_by_bin(
    values: NDArray[Any], edges: NDArray[Any], weights: Any, closed: str
) -> NDArray[Any]:
    inside = (edges[0] <= values) & (values <= edges[-1])
    bins = np.searchsorted(edges[1:-1], values[inside], "right" if closed == "left" else "left")
    if weights is None:
        return np.bincount(bins, minlength=len(edges) - 1)
    counts = np.zeros(len(edges) - 1, weights.dtype)
    np.add.at(counts, bins, weights[inside])
    return counts
