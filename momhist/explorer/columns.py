"""The page's shapes, as a column for each fact. assets/unpack.js makes objects of them again.

A browser reads arrays of bytes many times as fast as it parses the same numbers from JSON.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.analysis.bulk_bins import BulkBins
from momhist.analysis.running import progress_bar
from momhist.analysis.shape_table import Shapes, in_groups
from momhist.diagnostics.peaks import count_modes
from momhist.explorer.short_bins import ShortBins
from momhist.explorer.snippets import edges_texts
from momhist.plots.axis_units import AxisUnits

Columns = dict[str, NDArray[Any]]


class Texts(NamedTuple):
    origins: list[str]
    widths: list[str]
    edges: list[str]


def shape_columns(units: AxisUnits, shapes: Shapes, progress: bool) -> tuple[Columns, Texts]:
    """Return the columns in drawn units, with NaN for None, and each shape's bins as text.

    `counts` has those of all the shapes end to end, and `bins` says how many are each one's.
    """
    parts, texts, short = [], Texts([], [], []), ShortBins(units)
    with progress_bar(progress, "Placing the edges", len(shapes)) as advance:
        for group, ranks in in_groups(shapes):
            own = BulkBins(group)
            drawn = own if units.problem is group.problem else BulkBins(group, units.problem.sample)
            origin, width = drawn.origin, drawn.width
            origins, widths = short.texts(origin, width, own.counts).T
            texts.origins.extend(origins)
            texts.widths.extend(widths)
            texts.edges.extend(edges_texts(own.edges))
            parts.append(
                {
                    "counts": own.counts.ravel(),
                    "bins": np.full(len(ranks), group.bins),
                    "letter": group.classes.view(np.uint32),
                    "modes": count_modes(own.counts),
                    "rank": np.ma.filled(ranks.astype(float), np.nan),
                    "origin": origin,
                    "width": width,
                    "mean": drawn.mean,
                    "variance": drawn.variance,
                    "skewness": drawn.skewness,
                }
            )
            advance(len(ranks))
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, texts


def place_of(columns: Columns, counts: tuple[int, ...]) -> int | None:
    """Return the row of the shape with these counts; None if the page does not have it."""
    first, end = np.searchsorted(columns["bins"], [len(counts), len(counts) + 1])
    start, stop = columns["bins"][:first].sum(), columns["bins"][:end].sum()
    rivals = columns["counts"][start:stop].reshape(-1, len(counts))
    matches = np.flatnonzero((rivals == counts).all(axis=1))
    return int(first + matches[0]) if len(matches) else None


def for_browser(columns: Columns) -> Columns:
    """Give each column the narrowest type that holds it, and put the widest first.

    Laid end to end, each then starts on a multiple of its own size, as a typed array must.
    """
    typed = {
        name: column.astype(_narrowest(column), copy=False) for name, column in columns.items()
    }
    return dict(sorted(typed.items(), key=lambda item: -item[1].itemsize))


def _narrowest(column: NDArray[Any]) -> np.dtype[Any]:
    dtype = np.min_scalar_type(column.max()) if column.dtype.kind in "iu" else column.dtype
    return np.dtype(f"<u{dtype.itemsize}" if dtype.itemsize < 8 else "<f8")
