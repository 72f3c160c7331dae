"""One histogram, over the data's rug and both sets of moments."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from momhist.analysis.result import Analysis
from momhist.errors import PrecisionError
from momhist.formatting import plural
from momhist.optima.heights import bar_heights, is_on_log_scale
from momhist.optima.result import Optimum, rule_of
from momhist.plots.axis_units import AxisUnits, axis_units_for, number_text
from momhist.plots.captions import require, shortened, verdict
from momhist.plots.palette import FILLS, INK, MEAN, MUTED, PAPER
from momhist.plots.style import SMALL, axes_or_new, label_axes, set_title
from momhist.problem import problem_of
from momhist.shapes.histogram import Histogram
from momhist.shapes.moments import Moments, sample_moments
from momhist.shapes.shape import Shape

_MOST_LABEL_DIGITS = 70  # Across all the bars; more would run into each other.
_MOST_OUTLINED = 150  # Narrower bars would be all outline.


def histogram(
    histogram: Histogram | Analysis, ax: Axes | None = None, *, name: str | None = None
) -> Axes:
    """Draw one histogram.

    Under the bars are ticks that mark the data, and the mean ± one standard deviation of the data
    and of the histogram. Bins of unequal widths are drawn as densities, and bins that were chosen
    for a log scale are drawn on one.

    Args:
        histogram: A shape, an optimum or another `Histogram`; or an analysis, for its best shape.
        ax: The matplotlib axes to draw on; by default those of a new figure.
        name: What the data is, for the label of its axis.

    Returns:
        The axes.

    Raises:
        InputTypeError: If an argument is of the wrong type.

    Examples:
        >>> import momhist
        >>> analysis = momhist.analyze([1, 2, 2, 3, 5, 8], max_bins=3)
        >>> ax = momhist.plots.histogram(analysis.best, name="depth")
        >>> ax.figure.savefig("histogram.png")
    """
    if isinstance(histogram, Analysis):
        histogram = histogram.best
    require("histogram", histogram, Histogram, "a shape, an optimum or an analysis")
    units = axis_units_for(problem_of(histogram))
    exact, ax = histogram.exact_edges, axes_or_new(ax, 7.2, 4.8)
    along: Callable[[Any], Any] = _calendar_axis(ax, units) if units.calendar else np.asarray
    edges, (shown, heights) = along(list(map(units.place, exact))), bar_heights(histogram)
    if shown == "density":
        heights = [height / units.length(exact[-1] - exact[0]) for height in heights]
        shown += " per " * bool(units.unit) + re.sub(r"s\b", "", units.unit, count=1)
    is_log, tallest = is_on_log_scale(histogram) and not units.zero, max(heights)
    if is_log:
        _log_axis(ax, edges[0], edges[-1])
    color = FILLS[histogram.consistency] if isinstance(histogram, Shape) else MEAN
    outline: Any = PAPER
    thickness: Any = min(1.2, 30 / histogram.bins) * (histogram.bins <= _MOST_OUTLINED)
    if histogram.width is None:  # A thin or a low bar is outlined in its own colour, to be seen.
        spans, shares = np.diff(np.log(edges) if is_log else edges), np.array(heights) / tallest
        is_slight = (spans * _MOST_OUTLINED < spans.sum()) | (shares < 0.02)
        outline, thickness = np.where(is_slight, color, PAPER).tolist(), 0.6 * (shares > 0)

    bars = ax.bar(
        edges[:-1],
        heights,
        np.diff(edges),
        align="edge",
        color=color,
        edgecolor=outline,
        linewidth=thickness,
    )
    is_whole = isinstance(tallest, int)
    labels = list(map(str if is_whole else number_text, histogram.counts))
    if (
        shown in ("count", "weight")
        and histogram.bins * (max(map(len, labels)) + 1) <= _MOST_LABEL_DIGITS
    ):
        ax.bar_label(bars, labels, padding=2, color=INK, fontsize=SMALL)
    places, repeats = units.rug(is_log=is_log)
    lengths = 0.05 * np.maximum(np.sqrt(repeats / repeats.max()), 0.25)
    weight = min(1.2, 12 / np.sqrt(len(places)))
    top = -0.02 * tallest
    ax.vlines(along(places), top, top - lengths * tallest, color=INK, linewidth=weight, gid="rug")
    is_exact = not isinstance(histogram, Optimum) or rule_of(histogram).is_exact
    with_moments = units.span and is_exact and shown == "count"
    if with_moments:
        rows = [
            ("data", sample_moments(units.problem), -0.12, INK, "o"),
            ("histogram", units.convert(histogram).moments, -0.18, MEAN, "D"),
        ]
        for whose, moments, level, color, marker in rows:
            ax.plot(
                along([moments.mean + side * moments.std for side in (-1, 0, 1)]),
                [level * tallest] * 3,
                color=color,
                marker=marker,
                markersize=5,
                markevery=[1],
                label=f"{whose}: {_moments_text(units, moments)}",
            )
        reach = max(moments.mean + moments.std for _, moments, *_ in rows)
        note = "  mean ± sd"
        ax.text(along(reach), -0.15 * tallest, note, va="center", color=MUTED, fontsize=SMALL)
        ax.legend(loc="upper left", frameon=False, fontsize=SMALL, borderaxespad=0.2)

    bottom, ceiling = (-0.1, 1.08) if units.span and not with_moments else (-0.23, 1.32)
    ax.set_ylim(bottom * tallest, ceiling * tallest)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10], integer=is_whole).tick_values(0, tallest)
    ax.set_yticks([tick for tick in ticks if 0 <= tick <= tallest])
    ax.spines["left"].set_bounds(0, tallest)
    what = shortened(str(name or "value"), 50)
    label_axes(ax, what if units.calendar else units.place_label(what), shown)
    width = f"of width {number_text(units.length(exact[1] - exact[0]))} {units.unit}".strip()
    if histogram.width is None:
        width = "on a log scale" if is_log else "of unequal widths"
    if units.calendar and (period := _calendar_period(histogram)):
        width = f"of {period}"
    origin = number_text(edges[0]) if is_log else _place(units, units.place(exact[0]))
    layout = f"{plural(histogram.bins, 'bin')} {width} from {origin.removesuffix(' 00:00')}"
    closed = ", closed on the right" * units.original.sample.mirrored
    set_title(ax, layout + closed, verdict(histogram))
    return ax


def _log_axis(ax: Axes, low: float, high: float) -> None:
    """Powers of ten alone are too few to read a short axis by, so it also gets 2 and 5."""
    ax.set_xscale("log")
    if high < 3000 * low and low > 1e-3 and high < 1e5:  # Then the labels have room.
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        ax.xaxis.set_major_formatter("{x:,.12g}")
        ax.xaxis.set_minor_formatter(NullFormatter())


def _calendar_period(histogram: Histogram) -> str | None:
    """Return such words as "3 months", if every bin is that many whole months."""
    try:
        edges = histogram.edges
    except PrecisionError:
        return None
    starts = edges.astype("M8[M]")
    months, *others = set(np.diff(starts).astype(int).tolist())
    if others or (starts != edges).any():
        return None
    return plural(months, "month") if months % 12 else plural(months // 12, "year")


def _calendar_axis(ax: Axes, units: AxisUnits) -> Callable[[Any], Any]:
    """Label the x axis with dates, and return the function that takes places onto it."""
    assert units.calendar is not None
    start, days = units.calendar
    # With the default of five ticks at least, some ranges suit none of the locator's intervals.
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
    ax.xaxis_date()
    ax.xaxis.set_major_locator(locator)
    ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    zero = dates.date2num(start)  # type: ignore[no-untyped-call]
    return lambda places: zero + days * np.asarray(places)


def _place(units: AxisUnits, place: float) -> str:
    return units.date_text(place) if units.calendar else units.place_text(place)


def _moments_text(units: AxisUnits, moments: Moments) -> str:
    unit = f" {units.unit}²" if units.calendar else ""
    return (
        f"mean {_place(units, moments.mean)}, variance {number_text(moments.variance)}{unit}, "
        f"skewness {number_text(moments.skewness, 3)}"
    )
