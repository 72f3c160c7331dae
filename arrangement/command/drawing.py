"""A quick picture of a result."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

INK = "#27415c"


def draw_frame(frame: Any, path: Path, colour: str | None) -> None:
    """Colour the rows by a column, or else so that neighbours seldom match."""
    matplotlib.use("agg")  # GeoPandas calls pyplot, which would look for a screen.
    figure = Figure(figsize=(10, 7), layout="constrained")
    ax = figure.subplots()
    frame = frame[~(frame.geometry.isna() | frame.is_empty)]
    is_area = frame.geom_type.str.contains("Polygon").to_numpy(bool)
    outline = {"edgecolor": INK, "linewidth": min(0.5, 20 / max(len(frame), 1) ** 0.5)}
    if colour is not None and frame[colour].notna().any():
        label = {"label": colour.replace("$", r"\$"), "shrink": 0.6}
        style = {"cmap": "YlGnBu", "legend": True, "legend_kwds": label}
        frame.plot(colour, ax=ax, missing_kwds={"color": "lightgrey"}, **style, **outline)
    else:
        for rows, palette, style in ((is_area, "Set3", outline), (~is_area, "Dark2", {})):
            if rows.any():
                shades = np.random.default_rng(0).random(np.count_nonzero(rows))
                frame[rows].plot(shades, ax=ax, cmap=palette, vmin=0, vmax=1, **style)
    figure.savefig(path, dpi=150, bbox_inches="tight")
