"""The faces as one matplotlib collection."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from arrangement.errors import GeometryError
from arrangement.geometry.points import Floats
from arrangement.interop.svg import DANGLE, FILLS, INK
from arrangement.polygons.layer import Layer
from arrangement.views.arrays import Drawing, Polygons


def face_values(values: ArrayLike | None, faces: int) -> NDArray[Any] | None:
    if values is not None and np.shape(values) != (faces,):
        raise GeometryError(
            f"values must have one number for each of the {faces:,} faces, "
            f"not the shape {np.shape(values)}"
        )
    return None if values is None else np.asanyarray(values, dtype=np.float64)


def plot_faces(
    ax: Axes | None, polygons: Polygons, values: Floats | None, shades: list[int]
) -> Axes:
    """Add convex faces to `ax`, or a new figure. Without `values`, `shades` choose the fills."""
    coordinates, offsets, _ = polygons
    ax = _axes(ax, coordinates)
    faces = PolyCollection(
        np.split(coordinates, offsets[1:-1]), facecolors=[FILLS[s] for s in shades]
    )
    faces.sticky_edges.x[:], faces.sticky_edges.y[:] = (
        (column.min(), column.max()) for column in coordinates.T
    )
    return _finished(ax, faces, values)


def plot_linework(
    ax: Axes | None, drawing: Drawing, values: Floats | None, view: Floats | None
) -> Axes:
    """Add loose parts, and then faces with their holes. `view` has points to keep in sight."""
    coordinates, faces, loose, dangles, alone = drawing
    ax = _axes(ax, coordinates)
    closed, rings = Layer(coordinates, faces).closed_rings()
    codes = np.full(len(closed), Path.LINETO)
    codes[rings[:-1]], codes[rings[1:] - 1] = Path.MOVETO, Path.CLOSEPOLY
    paths = [Path(closed[a:b], codes[a:b]) for a, b in pairwise(rings[faces.parts].tolist())]
    counts, width = [len(loose), len(dangles)], _line_width(len(paths) + len(loose) + len(dangles))
    colours = to_rgba_array([INK, DANGLE]).repeat(counts, axis=0)
    widths = np.repeat([width, 2 * width], counts)
    lines = list(coordinates[np.concatenate([loose, dangles])])
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=widths))
    ax.scatter(coordinates[alone, 0], coordinates[alone, 1], s=6, color=INK, zorder=2)
    _finished(
        ax, PathCollection(paths, facecolors=FILLS[1]), None if values is None else values[1:]
    )
    if view is not None:
        ax.set(xlim=(view[:, 0].min(), view[:, 0].max()), ylim=(view[:, 1].min(), view[:, 1].max()))
    return ax


def _axes(ax: Axes | None, coordinates: Floats) -> Axes:
    if not np.isfinite(coordinates).all():
        raise GeometryError("a vertex is past the range of floats. Choose a view with within=.")
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots()
    return ax


def _line_width(count: int) -> float:
    return min(0.8, 20 / float(np.sqrt(count or 1)))  # Or a fine mesh would be all ink.


def _finished(ax: Axes, faces: Collection, values: Floats | None) -> Axes:
    faces.set(edgecolor=INK, linewidth=_line_width(len(faces.get_paths())))
    if values is not None:
        faces.set(facecolor=None, array=values)
    ax.add_collection(faces)
    ax.autoscale_view()
    return ax
