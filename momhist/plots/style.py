"""The look that the plots share. It is set on each axes, and leaves rcParams alone."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.layout_engine import ConstrainedLayoutEngine

from momhist.errors import InputTypeError
from momhist.plots.captions import shortened
from momhist.plots.palette import INK, MUTED

# Names come from users' files, where $ and _ are not mathematics.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
SMALL = 9
LETTER = 0.66  # A generous mean width of a letter or a digit, as a share of the font's size.
_MARGIN_INCHES = 0.1


def axes_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        layout = ConstrainedLayoutEngine(w_pad=_MARGIN_INCHES, h_pad=_MARGIN_INCHES)
        _, ax = pyplot.subplots(figsize=(width, height), layout=layout)
    if not isinstance(ax, Axes):
        raise InputTypeError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(MUTED)
    ax.tick_params(colors=MUTED, labelsize=SMALL)
    return ax


def set_title(ax: Axes, *lines: str | None) -> None:
    text = "\n".join(shortened(str(line), 80) for line in lines if line)
    ax.set_title(text, x=0, ha="left", color=INK, fontsize=11, linespacing=1.4, **LITERAL)


def vertical_lines(ax: Axes, places: Any, start: Any, stop: Any, **style: Any) -> None:
    """Leave the limits alone. In matplotlib 3.9, `vlines` spoils those of a log axis."""
    points = np.stack(np.broadcast_arrays(places, start, places, stop), axis=-1)
    ax.add_collection(LineCollection(list(points.reshape(-1, 2, 2)), **style), autolim=False)


def letters_across(ax: Axes, size: float) -> int:
    """Return about how many letters fit across the axes, as they are laid out now."""
    return max(int(ax.bbox.width * 72 / ax.figure.dpi / (LETTER * size)), 8)


def label_axes(ax: Axes, x: str, y: str) -> None:
    ax.set_xlabel(shortened(x, 90), color=INK, **LITERAL)
    ax.set_ylabel(y, color=INK, **LITERAL)


def legend_beside(ax: Axes, handles: Sequence[Artist], title: str | None = None) -> None:
    ax.legend(
        handles=handles,
        title=title,
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        alignment="left",
        frameon=False,
        fontsize=SMALL,
        title_fontsize=SMALL,
        labelspacing=0.7,
    )
