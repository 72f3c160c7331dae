"""One histogram, over the data's rug and both sets of moments."""

from __future__ import annotations

import textwrap
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.patches import Patch
from matplotlib.ticker import FixedFormatter, FixedLocator, MaxNLocator

from momhist.analysis.result import Analysis
from momhist.formatting import plural
from momhist.optima.heights import is_for_moments
from momhist.plots.axis_units import AxisUnits, number_text
from momhist.plots.captions import require, shortened, verdict
from momhist.plots.class_axis import ClassAxis
from momhist.plots.palette import FILLS, GROUPS, INK, MEAN, MUTED
from momhist.plots.style import (
    SMALL,
    axes_or_new,
    label_axes,
    letters_across,
    set_title,
    vertical_lines,
)
from momhist.plots.ticks import SpacedTicks, number_labels
from momhist.shapes.date_labels import whole_periods
from momhist.shapes.histogram import Histogram, classes_of
from momhist.shapes.moments import Moments, sample_moments
from momhist.shapes.shape import Shape
from momhist.time_units import NAMES

_OURS = "momhist"  # The id of what a later histogram on the same axes must find.
_SEE_THROUGH = 0.5
_ROOM_FOR_MOMENTS = 55  # Letters across the axes.


def histogram(
    histogram: Histogram | Analysis, ax: Axes | None = None, *, name: str | None = None
) -> Axes:
    """Draw one histogram.

    Under the bars are ticks that mark the data. For a shape or an exact rule, there are also the
    mean ± one standard deviation of the data and of the histogram. Bins of unequal widths are drawn
    as densities, and bins that were chosen for a log scale are drawn on one. Open classes stand
    apart, whole values have centred bars, and a value that would flatten the other bars is marked
    with its share. On axes that have a histogram already, it takes another colour.

    Args:
        histogram: A shape, an optimum or what `tabulate` gives; or an analysis, for its best shape.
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
    axis, ax = ClassAxis(histogram), axes_or_new(ax, 7.2, 4.8)
    earlier = _our_bars(ax)
    heights, what = axis.heights(), shortened(str(name or "value"), 50)
    color = FILLS[histogram.consistency] if isinstance(histogram, Shape) else MEAN
    color = GROUPS[len(earlier) % len(GROUPS)] if earlier else color
    bars, tallest = axis.draw(ax, heights, color), axis.tallest(heights)
    bars[0].set_gid(_OURS)
    for other in ax.get_shared_y_axes().get_siblings(ax):  # Their bars must stay whole too.
        tallest = max([tallest, *(bar.get_height() for each in _our_bars(other) for bar in each)])
    bars.set_label(
        f"_{name or len(earlier) + 1}"
    )  # The underscore keeps it out of a user's legend.
    if earlier:
        _share_axes(ax, [*earlier, bars], axis, histogram, tallest)
        return ax

    axis.set_ticks(ax)
    axis.mark_atoms(ax, histogram.counts, tallest, INK)
    _label_counts(ax, bars, axis, histogram)
    _draw_rug(ax, axis, tallest)
    with_moments = axis.units.span and is_for_moments(histogram) and axis.shown == "count"
    if with_moments:
        _draw_moments(ax, axis, histogram, tallest)
    bottom, ceiling = (-0.1, 1.12) if axis.units.span and not with_moments else (-0.23, 1.32)
    set_heights(ax, tallest, bottom, ceiling)
    label_axes(ax, axis.label(what), axis.shown)
    lines = textwrap.wrap(_layout(axis, histogram), room := letters_across(ax, 9.5))
    left_out = f"Without {plural(histogram.outside, 'value')} outside the bins" * bool(
        histogram.outside
    )
    set_title(ax, *lines, *textwrap.wrap(verdict(histogram), room), *textwrap.wrap(left_out, room))
    return ax


def _our_bars(ax: Axes) -> list[Any]:
    return [bars for bars in ax.containers if bars and bars[0].get_gid() == _OURS]


def set_heights(ax: Axes, tallest: float, bottom: float, ceiling: float, ticks: int = 6) -> None:
    """Give the y axis its limits, which are shares of the `tallest` bar, and its ticks."""
    ax.set_ylim(bottom * tallest, ceiling * tallest)
    locator = MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=isinstance(tallest, int | np.integer))
    places = [tick for tick in locator.tick_values(0, tallest) if 0 <= tick <= tallest]
    ax.yaxis.set_major_locator(FixedLocator(places))
    ax.yaxis.set_major_formatter(FixedFormatter(number_labels(places)))
    ax.spines["left"].set_bounds(0, tallest)


def _share_axes(
    ax: Axes, drawn: list[Any], axis: ClassAxis, histogram: Histogram, tallest: float
) -> None:
    """Make room for all, and take away what would seem to describe all but is the first one's."""
    for artist in (*ax.texts, *ax.lines, *ax.collections):
        if artist.get_gid() in (_OURS, "rug"):
            artist.remove()
    patches = [bar for bars in drawn for bar in bars]
    for bar in patches:
        bar.set_alpha(_SEE_THROUGH)
    axis.mark_atoms(ax, histogram.counts, tallest, GROUPS[(len(drawn) - 1) % len(GROUPS)])
    set_heights(ax, tallest, 0, 1.12 + 0.07 * len(drawn))
    ax.autoscale(axis="x")
    if isinstance(ticks := ax.xaxis.get_major_locator(), SpacedTicks):
        ticks.extend(axis.edges[0], axis.edges[-1])
    colors = [max(bars, key=lambda bar: bar.get_hatch() is None).get_facecolor() for bars in drawn]
    names = [bars.get_label()[1:] for bars in drawn]
    legend = ax.legend(
        [Patch(color=color) for color in colors], names, frameon=False, fontsize=SMALL
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    label_axes(ax, axis.label("value"), ax.get_ylabel() if ax.get_ylabel() == axis.shown else "")
    set_title(ax)


def _label_counts(ax: Axes, bars: BarContainer, axis: ClassAxis, histogram: Histogram) -> None:
    labels = list(map(str if axis.shown == "count" else number_text, histogram.counts))
    room = letters_across(ax, SMALL) * np.diff(axis.sides, axis=0).min() / (np.ptp(axis.sides) or 1)
    room = letters_across(ax, SMALL) / (histogram.bins + 2) if axis.is_log else room
    if (
        axis.shown in ("count", "weight")
        and not axis.bars.atoms
        and max(map(len, labels)) + 1 <= room
    ):
        ax.bar_label(bars, labels, padding=2, color=INK, fontsize=SMALL, gid=_OURS)


def _draw_rug(ax: Axes, axis: ClassAxis, tallest: float) -> None:
    places, repeats = axis.units.rug(is_log=axis.is_log, within=axis.body)
    lengths = 0.05 * np.maximum(np.sqrt(repeats / repeats.max()), 0.25)
    weight, top = min(1.2, 12 / np.sqrt(len(places))), -0.02 * tallest
    vertical_lines(
        ax, axis.along(places), top, top - lengths * tallest, color=INK, linewidth=weight, gid="rug"
    )


def _draw_moments(ax: Axes, axis: ClassAxis, histogram: Histogram, tallest: float) -> None:
    units = axis.units
    rows = [
        ("data", sample_moments(units.problem), -0.12, INK, "o"),
        ("histogram", units.convert(histogram).moments, -0.18, MEAN, "D"),
    ]
    has_room = letters_across(ax, SMALL) >= _ROOM_FOR_MOMENTS
    for whose, moments, level, color, marker in rows:
        ax.plot(
            axis.along([moments.mean + side * moments.std for side in (-1, 0, 1)]),
            [level * tallest] * 3,
            color=color,
            marker=marker,
            markersize=5,
            markevery=[1],
            label=f"{whose}: {_moments_text(units, moments)}" if has_room else whose,
            gid=_OURS,
        )
    reach = axis.along(max(moments.mean + moments.std for _, moments, *_ in rows))
    if has_room:
        style: dict[str, Any] = {"va": "center", "color": MUTED, "fontsize": SMALL, "gid": _OURS}
        ax.text(reach, -0.15 * tallest, "  mean ± sd", **style)
    ax.legend(
        loc="upper left", frameon=False, fontsize=SMALL, borderaxespad=0.2, ncols=2 - has_room
    )


def _layout(axis: ClassAxis, histogram: Histogram) -> str:
    """Return such words as "12 bins of 1 month from 2013-01-01"."""
    classes, units = classes_of(histogram), axis.units
    walls = classes.inner(classes.walls)
    widths = [
        {b - a for a, b in pairwise(classes.inner(x))} for x in (classes.edges, classes.walls)
    ]
    periods = whole_periods(classes)
    steps = set() if periods is None else set(np.diff(classes.inner(periods)))
    if len(steps) == 1 and np.datetime_data(periods.dtype)[0] != "D":
        unit = NAMES[np.datetime_data(periods.dtype)[0]].removesuffix("s")
        width = f"of {plural(int(steps.pop().astype(int)), unit)}"
    elif len(even := min(widths, key=len)) == 1:
        width = f"of {units.length_text(*even)}"
    elif classes.limits and axis.bars.widths is None:
        width = f"of {units.length_text((axis.body[1] - axis.body[0]) / (len(walls) - 1))}"
    else:
        width = "on a log scale" if axis.is_log else "of unequal widths"
    origin = (
        number_text(units.place(walls[0])) if axis.is_log else _place(units, units.place(walls[0]))
    )
    words = f"{plural(len(walls) - 1, 'bin')} {width} from {origin.removesuffix(' 00:00')}"
    words += ", closed on the right" * classes.sample.mirrored
    return words + ["", ", and an open class", ", and two open classes"][sum(classes.is_open)]


def _place(units: AxisUnits, place: float) -> str:
    return units.date_text(place) if units.calendar else units.place_text(place)


def _moments_text(units: AxisUnits, moments: Moments) -> str:
    unit = f" {units.unit}²" if units.calendar else ""
    return (
        f"mean {_place(units, moments.mean)}, variance {number_text(moments.variance)}{unit}, "
        f"skewness {number_text(moments.skewness, 3)}"
    )
