"""A first look at a data frame: all its columns, or one column by groups."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from momhist.aliases import Table
from momhist.errors import InputError
from momhist.formatting import count, plural
from momhist.messages import Option, printable
from momhist.optima.first_look import Look, first_columns, look_at
from momhist.plots.captions import shortened
from momhist.plots.class_axis import ClassAxis, percent
from momhist.plots.histogram_plot import set_heights
from momhist.plots.palette import GROUPS, INK, MEAN, MUTED, VARIANCE
from momhist.plots.style import LITERAL, SMALL, axes_or_new, letters_across
from momhist.samples.frames import column_named, columns_of, is_quantity, labels_of
from momhist.validation import switch

MOST_OVERLAID = 3
_FEW_BARS = 4
# In inches. Fixed margins are several times quicker than matplotlib's layout engines.
_PANEL, _ALONE = (2.9, 1.55), (6.0, 3.4)
_LEFT, _RIGHT, _ABOVE, _BELOW = 0.85, 0.3, 0.55, 0.55


def overview(frame: Table) -> Figure:
    """Draw a histogram of every column of numbers or times.

    Each gets round bins, with open classes for sparse tails. Values that crowd against zero get a
    log scale, and a spike gets bins of unequal widths. Missing and infinite values are skipped, and
    counted under the column's name. Columns of text, truth values or categories are left out.

    Args:
        frame: A data frame of pandas, polars or dask, an Arrow table, or a dict of columns.

    Returns:
        A new matplotlib figure, with one axes for each column.

    Raises:
        InputError: If no column holds numbers or times, or one has a value that cannot be used.
        InputTypeError: If `frame` is no data frame.

    Warns:
        MomhistWarning: If a column's bars hide much of it, and if there are over 100 such columns,
            of which only the first 100 are drawn.

    Examples:
        >>> import momhist
        >>> figure = momhist.plots.overview({"age": [23, 35, 31, None], "score": [4, 5, 5, 3]})
        >>> figure.savefig("overview.png")
    """
    columns = [pair for pair in columns_of("overview", frame) if is_quantity(pair[1])]
    if not columns:
        raise InputError(
            "The frame has no column of numbers or times. Convert those that are text."
        )
    return draw_overview([look_at(str(name), column) for name, column in first_columns(columns)])


def groups(frame: Table, column: Hashable, by: Hashable, *, panels: bool | None = None) -> Figure:
    """Compare the groups of one column, on shared bins.

    The bins are those that `overview` gives the whole column. The heights are shares of each group,
    so groups of any size can be compared. Rows without a group make one named "missing", and past
    12 groups the smallest are pooled.

    Args:
        frame: A data frame of pandas, polars or dask, an Arrow table, or a dict of columns.
        column: The name of the column of numbers or times.
        by: The name of the column that gives each row's group.
        panels: Whether each group gets axes of its own. By default up to three are overlaid.

    Returns:
        A new matplotlib figure.

    Raises:
        InputError: If a column is not in the frame, or has no values or one that cannot be used.
        InputTypeError: If `frame` is no data frame, or an option is of the wrong type.

    Warns:
        MomhistWarning: If the bars hide much of the column.

    Examples:
        >>> import momhist
        >>> frame = {"mass": [3.1, 3.6, 4.9, 5.4], "species": ["a", "a", "b", "b"]}
        >>> momhist.plots.groups(frame, "mass", by="species").savefig("groups.png")
    """
    columns = columns_of("groups", frame)
    values, labels = (
        column_named(columns, column, "column"),
        labels_of(column_named(columns, by, "by")),
    )
    if not is_quantity(values):
        raise InputError(Option("column", column), " holds no numbers or times.")
    if len(values) != len(labels):
        raise InputError(f"There are {len(labels):,} labels for {len(values):,} values.")
    panels = None if panels is None else switch("panels", panels)
    return draw_groups(look_at(str(column), values, labels), str(by), panels)


def draw_overview(looks: Sequence[Look]) -> Figure:
    figure, panels = _grid(len(looks))
    for ax, look in zip(panels, looks, strict=True):
        if look.found is None:
            ax.set(xticks=[], yticks=[])
            _name(ax, look.name, look.size)
            continue
        axis = ClassAxis(look.found)
        heights = axis.heights()
        _panel(ax, axis, heights, look.found.counts, axis.tallest(heights))
        if look.found.bins <= _FEW_BARS and axis.shown == "count" and not axis.bars.atoms:
            # Among so few, a bar that is too low to see would leave the picture nearly empty.
            counts = list(map(count, look.found.counts))
            ax.bar_label(ax.containers[0], counts, padding=1, color=INK, fontsize=8)  # type: ignore[arg-type]
            set_heights(ax, axis.tallest(heights), 0, 1.15, ticks=5)
        ax.set_ylabel(axis.shown, color=MUTED, fontsize=SMALL)
        _name(ax, axis.label(look.name), look.size + ", log scale" * axis.is_log)
    return figure


def draw_groups(look: Look, by: str, panels: bool | None = None) -> Figure:
    if look.found is None:
        raise InputError(f"The column {look.name} has no values: {look.size}.")
    axis, overlaid = ClassAxis(look.found), panels is False
    # Pins at one place would hide each other.
    overlaid |= panels is None and len(look.groups) <= MOST_OVERLAID and not axis.bars.atoms
    heights = {label: axis.heights(counts) for label, counts in look.groups.items()}
    tallest = max(map(axis.tallest, heights.values()))
    figure, axes = _grid(1 if overlaid else len(heights), headed=True)
    if overlaid:
        _overlay(axes[0], axis, look, heights, tallest)
    for ax, (label, counts) in () if overlaid else zip(axes, look.groups.items(), strict=True):
        _panel(ax, axis, heights[label], counts, tallest)
        _name(ax, label, _size(counts))
    for ax in axes:
        ax.set_ylabel(
            axis.shown if axis.bars.widths else "share of group", color=MUTED, fontsize=SMALL
        )
        if axis.bars.widths is None:
            ax.yaxis.set_major_formatter(PercentFormatter(1, decimals=int(tallest < 0.05)))
    room = int(figure.get_figwidth() * 9)
    title = shortened(printable(f"{axis.label(look.name)} by {by}", keep_invisible=True), room)
    corner = _LEFT / figure.get_figwidth(), 1 - 0.12 / figure.get_figheight()
    words = f"{title}\n{look.size}{', log scale' * axis.is_log}"
    figure.suptitle(words, x=corner[0], y=corner[1], ha="left", color=INK, fontsize=11, **LITERAL)
    return figure


def _grid(total: int, headed: bool = False) -> tuple[Figure, list[Axes]]:
    from matplotlib import pyplot

    across = min(total, 4, math.ceil(math.sqrt(total)) + (total == 3))
    down, (width, height) = math.ceil(total / across), _PANEL if total > 1 else _ALONE
    cell = np.array([_LEFT + width + _RIGHT, _BELOW + height + _ABOVE])
    size = cell * [across, down] + [0, 0.5 * headed]
    figure, panels = pyplot.figure(figsize=tuple(size)), []
    for number in range(total):
        row, column = divmod(number, across)
        corner = cell * [column, down - 1 - row] + [_LEFT, _BELOW]
        ax = figure.add_axes((*corner / size, *[width, height] / size))
        panels.append(axes_or_new(ax, width, height))
    return figure, panels


def _panel(
    ax: Axes, axis: ClassAxis, heights: list[float], counts: Sequence[float], tallest: float
) -> None:
    axis.draw(ax, heights, MEAN)
    axis.set_ticks(ax)
    axis.mark_atoms(ax, counts, tallest, VARIANCE)
    set_heights(ax, tallest, 0, 1.2 if axis.bars.atoms else 1.03, ticks=5)


def _overlay(
    ax: Axes, axis: ClassAxis, look: Look, heights: dict[str, list[float]], tallest: float
) -> None:
    """An outline in full colour keeps each group legible where the bars overlap."""
    handles, names = [], []
    for number, (label, counts) in enumerate(look.groups.items()):
        color = GROUPS[number % len(GROUPS)]
        line: Any = "-" if number < len(GROUPS) else "--"
        bars = axis.draw(ax, heights[label], color, alpha=0.25)
        tops = np.array([bar.get_height() for bar in bars])
        ax.plot(*_outline(axis.sides, tops), line, color=color, linewidth=1.5)
        shares = (
            f", {percent(counts[k] / sum(counts))} at {axis.atom_name(k)}" for k in axis.bars.atoms
        )
        handles.append(Line2D([], [], color=color, linestyle=line))
        name = shortened(printable(label, keep_invisible=True), 24)
        names.append(f"{name} ({count(sum(counts))}{''.join(shares)})")
    axis.set_ticks(ax)
    set_heights(ax, tallest, 0, 1.03)
    across = max(letters_across(ax, SMALL) // (max(map(len, names)) + 4), 1)
    inside = len(names) > 2 * across
    place: dict[str, Any] = (
        {} if inside else {"loc": "lower left", "bbox_to_anchor": (0, 1), "ncols": across}
    )
    legend = ax.legend(handles, names, frameon=False, fontsize=SMALL, borderaxespad=0.2, **place)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _outline(sides: Any, tops: Any) -> tuple[Any, Any]:
    """Return a line along the tops of the bars, which falls to 0 around an open class."""
    (left, right), zero = sides, np.zeros(len(tops))
    is_joined = np.append(left[1:] == right[:-1], False)
    starts = np.where(np.roll(is_joined, 1), tops, zero)
    stops = np.where(is_joined, tops, zero)
    return np.repeat(sides.T, 2), np.column_stack([starts, tops, tops, stops]).ravel()


def _size(counts: Sequence[Any]) -> str:
    total = sum(counts)
    return plural(total, "value") if isinstance(total, int) else f"a weight of {count(total)}"


def _name(ax: Axes, name: str, size: str) -> None:
    name = shortened(printable(name, keep_invisible=True), letters_across(ax, 10))
    ax.set_title(name, x=0, y=1, ha="left", pad=17, color=INK, fontsize=11, **LITERAL)
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    ax.annotate(
        shortened(size, letters_across(ax, 7)), (0, 1), (0, 5), color=MUTED, fontsize=8, **place
    )
