"""A histogram's classes along an x axis, with the open ones set apart at its ends."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from momhist.optima.heights import (
    bars_of,
    drawn_edges,
    is_for_moments,
    is_on_log_scale,
    share_heights,
)
from momhist.plots.axis_units import axis_units_for, number_text
from momhist.plots.palette import INK, OPEN, PAPER
from momhist.plots.style import LITERAL, SMALL, letters_across, vertical_lines
from momhist.plots.ticks import SpacedLabels, SpacedTicks, Ticks, number_labels
from momhist.problem import problem_of
from momhist.shapes.histogram import Histogram, classes_of
from momhist.time_units import NAMES

_GAP = 0.035  # Of the ordinary classes' length, before an open class.
_THIN = 3  # Points. A narrower bar would be all outline.
_MOST_NAMED = 16


class ClassAxis:
    def __init__(self, histogram: Histogram) -> None:
        self._histogram, self._classes = histogram, classes_of(histogram)
        self.bars, self._exact = bars_of(histogram), drawn_edges(histogram)
        length = self._exact[-1] - self._exact[0] if not is_for_moments(histogram) else None
        self.units = axis_units_for(problem_of(histogram), length)
        is_duration = self._classes.sample.distinct.dtype.kind == "m"
        if is_duration and not is_for_moments(histogram):  # Keep to the unit of the labels.
            code, ticks = self._classes.duration_unit
            self.units = replace(self.units, scale=1 / ticks, unit=NAMES[code])
        self.body = self._exact[0], self._exact[-1]
        """Where the ordinary classes begin and end, exactly."""
        self.labels = histogram.labels if self._open or self.bars.atoms else ()
        self.is_log = is_on_log_scale(histogram) and not self.units.zero
        self.edges = self.along(list(map(self.units.place, self._exact)))
        """Those of the ordinary classes."""
        self.sides = self._sides()
        """The left and the right side of every bar, as two rows."""

    def along(self, places: Any) -> Any:
        """Take places in the drawn units onto the axis."""
        if self.units.calendar is None:
            return np.asarray(places)
        start, days = self.units.calendar
        return dates.date2num(start) + days * np.asarray(places)  # type: ignore[no-untyped-call]

    @property
    def shown(self) -> str:
        """What the heights are."""
        unit = re.sub(r"s\b", "", self.units.unit, count=1)
        return f"density per {unit}" if self.bars.shown == "density" and unit else self.bars.shown

    def heights(self, counts: Sequence[float] | None = None) -> list[float]:
        """Return the histogram's own heights, or else those of some counts' shares."""
        heights = self.bars.heights if counts is None else share_heights(counts, self.bars.widths)
        if self.bars.shown != "density":
            return heights
        return [height / self.units.length(self._exact[-1] - self._exact[0]) for height in heights]

    def tallest(self, heights: Sequence[float]) -> float:
        return max(h for k, h in enumerate(heights) if k not in self.bars.atoms)

    def label(self, what: str) -> str:
        zone = self._classes.sample.zone
        if self.units.calendar:
            return f"{what} ({zone})" if zone else what
        return self.units.place_label(what)

    def set_ticks(self, ax: Axes) -> None:
        if self.units.calendar:
            ax.xaxis_date(self._classes.clock.zone)
        middles, labels = self._middles, self.labels
        fixed = {middles[k]: _in_two_lines(labels[k]) for k in self._open}
        choices = self._date_ticks if self.units.calendar else self._number_ticks
        ticks = SpacedTicks(choices, self.edges[[0, -1]], fixed)
        if isinstance(shared := ax.xaxis.get_major_locator(), SpacedTicks):
            ticks.extend(*shared.ends)
        ax.xaxis.set_major_locator(ticks)
        ax.xaxis.set_major_formatter(SpacedLabels(ticks, self._spelled))
        ax.xaxis.set_minor_locator(NullLocator())

    def draw(
        self, ax: Axes, heights: Sequence[float], color: str, alpha: float = 1
    ) -> BarContainer:
        """Draw a bar for each class. An atom's has no height: `mark_atoms` shows it."""
        heights = [0 if k in self.bars.atoms else height for k, height in enumerate(heights)]
        left, right = self.sides
        spans, shares = (
            np.diff(self._stretched(self.sides), axis=0)[0],
            np.divide(heights, max(heights) or 1),
        )
        points = ax.bbox.width * 72 / ax.figure.dpi
        # A thin or a low bar is outlined in its own colour, to be seen.
        is_slight = (spans * points < _THIN * spans.sum()) | (shares < 0.02)
        is_slight[self._open] = True
        lines = np.where(is_slight, 0.6, min(1.2, 30 / len(heights))) * (shares > 0)
        bars = [
            Rectangle(
                (left[k], 0),
                right[k] - left[k],
                height,
                facecolor=OPEN if k in self._open and alpha == 1 else color,
                edgecolor=color if is_slight[k] else PAPER,
                linewidth=lines[k],
                hatch="///" if k in self._open else None,
                alpha=alpha,
                label="_nolegend_",
            )
            for k, height in enumerate(heights)
        ]
        if self.is_log and ax.get_xscale() != "log":  # The limits' margins depend on the scale.
            ax.set_xscale("log")
        for bar in bars:  # `ax.bar` is far slower, finding the limits of each.
            ax.add_artist(bar)
        ax.update_datalim([(left[0], 0), (right[-1], max(heights))])
        ax.autoscale_view(scaley=False)
        container = BarContainer(bars, datavalues=heights, orientation="vertical")
        ax.add_container(container)
        return container

    def atom_name(self, number: int) -> str:
        value = self._classes.only_value(number)
        if value is None or self._classes.limits or self.units.unit or self.units.zero:
            return self.labels[number]
        return number_text(self.units.place(value))

    def mark_atoms(self, ax: Axes, counts: Sequence[float], top: float, color: str) -> None:
        """Draw a pin as tall as `top` at each atom, and write their shares above the bars."""
        if not (atoms := [k for k in self.bars.atoms if counts[k]]):
            return
        middles = self._middles
        places = [middles[k] for k in atoms]
        vertical_lines(ax, places, 0, top, color=color, linewidth=1.5, gid="atoms")
        ax.plot(places, [top] * len(places), "^", color=color, markersize=6)
        shares = [f"{self.atom_name(k)}: {percent(counts[k] / sum(counts))}" for k in atoms]
        if len(text := "; ".join(shares)) > letters_across(ax, SMALL):
            text = f"{len(atoms)} values: {sum(counts[k] for k in atoms) / sum(counts):.0%}"
        place, low, high = self._stretched([places[0], self.sides.min(), self.sides.max()])
        # The text slides along its pin, so that it stays within the axes.
        shift = (place - low) / (high - low) * len(text) * 0.55 * SMALL
        style: dict[str, Any] = {"va": "bottom", **LITERAL}
        ax.annotate(
            text,
            (places[0], top),
            (-3 - shift, 4),
            textcoords="offset points",
            color=INK,
            fontsize=SMALL,
            **style,
        )

    @property
    def _open(self) -> list[int]:
        ends = zip((0, self._histogram.bins - 1), self._classes.is_open, strict=True)
        return [number for number, is_open in ends if is_open]

    @property
    def _middles(self) -> list[float]:
        middles: list[float] = self._unstretched(self._stretched(self.sides).mean(axis=0)).tolist()
        return middles

    def _stretched(self, places: Any) -> Any:
        return np.log(places) if self.is_log else np.asarray(places)

    def _unstretched(self, places: Any) -> Any:
        return np.exp(places) if self.is_log else np.asarray(places)

    def _sides(self) -> Any:
        first, last = self._stretched(self.edges[[0, -1]])
        widths = self.bars.widths or [1] * self._histogram.bins
        gap, unit = _GAP * (last - first), (last - first) / sum(self._classes.inner(widths))
        below = self._unstretched([first - gap - widths[0] * unit, first - gap])
        above = self._unstretched([last + gap, last + gap + widths[-1] * unit])
        is_open = self._classes.is_open
        return np.transpose([*[below] * is_open[0], *pairwise(self.edges), *[above] * is_open[1]])

    def _spelled(self, place: float) -> str:
        if self.units.calendar:
            moment = dates.num2date(place, self._classes.clock.zone)  # type: ignore[no-untyped-call]
            return f"{moment:%Y-%m-%d %H:%M}"
        return number_labels([place])[0]

    def _number_ticks(self, low: float, high: float) -> Iterator[Ticks]:
        limits, inner = self._classes.limits, self._classes.inner
        step = self.units.length(limits.unit) if limits else 0
        if limits and len(self.edges) <= _MOST_NAMED + 1 and not self.is_log:
            starts = inner(limits.starts)
            if starts[-1] - starts[0] == limits.unit * (len(starts) - 1):  # A bar for each value.
                places = list(map(self.units.place, starts[:-1]))
                yield places, number_labels(places), ""
                if len(places) == 1:
                    return
        locators: list[Any] = []
        if self.is_log and high > 4 * low:
            locators = [LogLocator(subs=(1, 2, 5))] * int(high < 3000 * low)
            locators += [LogLocator(numticks=most) for most in (12, 6, 4)] * int(high > 20 * low)
        is_whole = step >= 1 and not step % 1
        options: dict[str, Any] = {"steps": [1, 2, 5, 10], "integer": is_whole}
        for locator in locators or [MaxNLocator(most, **options) for most in (10, 7, 5, 3, 2)]:
            places = [
                x
                for x in locator.tick_values(low, high).tolist()
                if low * 0.999 <= x or not self.is_log
            ]
            yield places, number_labels(places, self.is_log), ""

    def _date_ticks(self, low: float, high: float) -> Iterator[Ticks]:
        zone = self._classes.clock.zone
        ends = dates.num2date([low, high], zone)  # type: ignore[no-untyped-call]
        for most in (13, 8, 5):
            # With the default of five ticks at least, some ranges suit none of its intervals.
            locator = dates.AutoDateLocator(zone, 2, most)  # type: ignore[no-untyped-call]
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                places = [x for x in locator.tick_values(*ends) if low <= x < high]  # type: ignore[no-untyped-call]
            formatter = dates.ConciseDateFormatter(locator, zone)  # type: ignore[no-untyped-call]
            if places:
                yield places, formatter.format_ticks(places), formatter.get_offset()  # type: ignore[no-untyped-call]


def percent(share: float) -> str:
    """Rounding must not make a share look like none or all."""
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def _in_two_lines(label: str) -> str:
    """Part the words from the number or the date."""
    label = re.sub(r"^(under|over|before|after) ", "\\1\n", label)
    return label.replace(" or ", "\nor ").replace(", ", "\n")
