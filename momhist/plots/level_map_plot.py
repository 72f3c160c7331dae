"""The map: every level set, as one collection of polygons."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap, Normalize
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from momhist.analysis.result import Analysis
from momhist.classes import CLASSES, MEANINGS
from momhist.diagnostics.peaks import count_modes
from momhist.errors import InputError, LimitError
from momhist.formatting import plural
from momhist.messages import Option
from momhist.plots import plane
from momhist.plots.axis_units import AxisUnits, axis_units_for, number_text
from momhist.plots.captions import headline, require, require_analysis
from momhist.plots.palette import FILLS, INK, MUTED, PAPER, RISING, TWO_SIDED
from momhist.plots.style import SMALL, axes_or_new, label_axes, legend_beside, set_title
from momhist.problem import problem_of
from momhist.shapes.histogram import Histogram
from momhist.validation import choice

MAX_CELLS = 2_000_000
_MOST_VECTOR_CELLS = 10_000  # More would make an SVG or a PDF slow to open.
_MOST_OUTLINED_CELLS = 5_000  # More would be all outline.
_COLORS = ("class", "bins", "modes", "rank")


def level_map(
    analysis: Analysis,
    ax: Axes | None = None,
    *,
    color: Literal["class", "bins", "modes", "rank"] = "class",
    view: Literal["plane", "spread"] = "plane",
    mark: Histogram | None = None,
    name: str | None = None,
) -> Axes:
    """Draw the plane of origins and widths, divided into the level sets of the kept shapes.

    Args:
        analysis: What `momhist.analyze` returned.
        ax: The matplotlib axes to draw on; by default those of a new figure.
        color: What a level set's colour shows: its shape's class, number of bins, number of modes,
            or rank by skewness.
        view: "plane" has the origin across and the width up. "spread" measures the origin in widths
            and has the width on a reciprocal scale, which gives the small level sets room.
        mark: The shape or optimum whose bins get a star; by default the best shape.
        name: What the data is, for the title.

    Returns:
        The axes. The level sets are `ax.collections[-1]`, in the order of `analysis.shapes`.

    Raises:
        InputError: If the analysis kept no shapes, `mark` is a histogram of other data, or `color`
            or `view` is unknown.
        InputTypeError: If an argument is of the wrong type.
        LimitError: If there are more than 2,000,000 level sets.

    Examples:
        >>> import momhist
        >>> analysis = momhist.analyze([1, 2, 2, 3, 5, 8], max_bins=3)
        >>> ax = momhist.plots.level_map(analysis, color="rank", view="spread")
        >>> ax.figure.savefig("level_map.png")
    """
    require_analysis("level_map", analysis)
    choice("color", color, _COLORS)
    choice("view", view, plane.VIEWS)
    shapes, units = analysis.shapes, axis_units_for(problem_of(analysis))
    plane.require_shapes(shapes, analysis.keep)
    if len(shapes) > MAX_CELLS:
        raise LimitError(
            f"A map holds at most {MAX_CELLS:,} cells, and this one has {len(shapes):,}. "
            "Ask for fewer bins with ",
            Option("max_bins"),
            ", or for fewer classes with ",
            Option("keep", "E"),
            ".",
        )
    star = _marked_point(analysis, units, mark)
    points, offsets = plane.outlines(units, shapes, star[0, 1])
    if view == "spread":
        points, star = plane.spread(units, points), plane.spread(units, star)

    ax = axes_or_new(ax, 8.4, 5.6)
    cells = PolyCollection(
        np.split(points, offsets[1:-1]),
        edgecolors=PAPER,
        linewidths=min(0.6, 9 / math.sqrt(len(shapes))) * (len(shapes) <= _MOST_OUTLINED_CELLS),
        antialiaseds=len(shapes) <= _MOST_OUTLINED_CELLS,
        rasterized=len(shapes) > _MOST_VECTOR_CELLS,
    )
    ax.add_collection(cells, autolim=False)
    (marker,) = ax.plot(
        *star.T,
        "*",
        color=PAPER,
        markeredgecolor=INK,
        markersize=13,
        clip_on=False,
        zorder=3,
        label="the best shape" if mark is None else "the chosen bins",
    )
    if color == "class":
        legend_beside(ax, [*_color_by_class(cells, analysis), marker], "Moments it can match")
    else:
        _color_by_number(ax, cells, analysis, color)
        unranked = [Patch(color=FILLS["A"], label="no rank")] * np.ma.is_masked(cells.get_array())
        legend_beside(ax, [marker, *unranked])

    if view == "spread":
        _spread_axes(ax, units, points[:, 1].min(), points[:, 1].max())
    else:
        _plane_axes(ax, units, points[:, 1].min(), min(points[:, 1].max(), _top(units, star[0, 1])))
    kept = f"; {plural(len(shapes), 'cell')} kept" * (len(shapes) < analysis.total)
    set_title(ax, name, headline(analysis) + kept)
    return ax


def _marked_point(
    analysis: Analysis, units: AxisUnits, mark: Histogram | None
) -> NDArray[np.float64]:
    mark = analysis.best if mark is None else mark
    require("mark", mark, Histogram, "a shape or an optimum")
    ours, theirs = problem_of(analysis).sample, problem_of(mark).sample
    if ours.frame[1:] != theirs.frame[1:] or not np.array_equal(ours.values, theirs.values):
        raise InputError("mark is a histogram of other data, or has its bins closed the other way.")
    if mark.width is None:
        raise InputError("mark has bins of unequal widths, and the map shows only equal ones.")
    drawn = units.convert(mark)
    return np.array([[drawn.origin, drawn.width]])


def _color_by_class(cells: PolyCollection, analysis: Analysis) -> list[Artist]:
    cells.set_array(np.searchsorted(list(CLASSES), analysis.shapes.arrays().consistency))
    cells.set_cmap(ListedColormap(list(FILLS.values())))
    cells.set_clim(-0.5, len(CLASSES) - 0.5)
    return [
        Patch(color=FILLS[letter], label=f"{letter}  {MEANINGS[letter].label}: {number:,}")
        for letter, number in analysis.tally.items()
        if letter in analysis.keep
    ]


def _color_by_number(ax: Axes, cells: PolyCollection, analysis: Analysis, color: str) -> None:
    batch = analysis.shapes.arrays()
    if color == "rank":
        assert batch.rank is not None
        reach = max(np.abs(batch.rank.filled(0)).max(), 1)
        ramp = LinearSegmentedColormap.from_list("two-sided", TWO_SIDED).with_extremes(
            bad=FILLS["A"]
        )
        cells.set(array=batch.rank, cmap=ramp, norm=Normalize(-reach, reach))
    else:
        values = batch.bins if color == "bins" else count_modes(batch.counts)
        steps = np.arange(values.min(), values.max() + 2) - 0.5
        ramp = LinearSegmentedColormap.from_list("rising", RISING)
        colors = ListedColormap(ramp(np.linspace(0.05, 1, len(steps) - 1)))
        cells.set(array=values, cmap=colors, norm=BoundaryNorm(steps, colors.N))
    ticks = MaxNLocator(8, integer=True, min_n_ticks=1)
    bar = ax.figure.colorbar(cells, cax=ax.inset_axes((1.04, 0, 0.035, 0.82)), ticks=ticks)
    bar.ax.yaxis.set_major_formatter(lambda value, _: number_text(round(value), 3))
    bar.set_label("rank by skewness (0 is the data's)" if color == "rank" else color, color=INK)
    bar.ax.tick_params(colors=MUTED, labelsize=SMALL)
    bar.minorticks_off()
    bar.outline.set_visible(False)


def _top(units: AxisUnits, marked_width: float) -> float:
    """Return a width above which the cells only run on: no two of their sides meet there."""
    return 1.1 * max(units.span, marked_width)


def _plane_axes(ax: Axes, units: AxisUnits, narrowest: float, widest: float) -> None:
    ax.set_xlim(units.low - widest, units.low + 0.02 * widest)
    ax.set_ylim(narrowest - 0.03 * (widest - narrowest), widest)
    label_axes(ax, units.place_label("origin"), units.length_label("width"))


def _spread_axes(ax: Axes, units: AxisUnits, bottom: float, top: float) -> None:
    # The cells' own heights are −range/width, so round widths are placed by hand.
    heights = np.linspace(bottom, top, 9)
    widths = sorted({float(f"{-units.span / height:.2g}") for height in heights})
    ax.set_yticks([-units.span / width for width in widths], list(map(number_text, widths)))
    ax.set(xlim=(-1, 0), ylim=(bottom, top))
    label_axes(
        ax, "origin, in widths from the least value", units.length_label("width, reciprocal scale")
    )
