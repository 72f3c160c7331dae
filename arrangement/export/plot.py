"""The faces as one matplotlib collection."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from arrangement.arrangement import Arrangement
from arrangement.errors import GeometryError
from arrangement.export.svg import FILLS, INK, chequer
from arrangement.export.window import clipped


def plot(arr: Arrangement, ax: Axes | None, values: ArrayLike | None, within: Any) -> Axes:
    """Add the faces to `ax`, or to a new figure. They are the last of `ax.collections`."""
    if values is not None and np.shape(values) != (len(arr.faces),):
        raise GeometryError(
            f"values must have one number for each of the {len(arr.faces):,} faces, "
            f"not the shape {np.shape(values)}"
        )
    part = clipped(arr, within)
    coordinates, offsets, _ = part.face_polygons()
    if not np.isfinite(coordinates).all():
        raise GeometryError("a vertex is past the range of floats. Choose a view with within=.")
    faces = PolyCollection(
        np.split(coordinates, offsets[1:-1]),
        edgecolors=INK,
        linewidths=min(0.8, 20 / np.sqrt(len(part.faces))),  # Or a fine mesh would be all ink.
    )
    if values is None:
        faces.set_facecolor([FILLS[shade] for shade in chequer(part)])
    else:
        faces.set_array(np.asanyarray(values, dtype=np.float64)[_whole_faces(arr, part)])
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots()
    faces.sticky_edges.x[:], faces.sticky_edges.y[:] = (
        (column.min(), column.max()) for column in coordinates.T
    )
    ax.add_collection(faces)
    ax.autoscale_view()
    return ax


def _whole_faces(arr: Arrangement, part: Arrangement) -> list[int]:
    """Return, for each face of `part`, the face of `arr` that has the same signs."""
    if part is arr:
        return list(range(len(arr.faces)))
    bits = [1 << line for line in range(len(arr.lines))]
    by_signs = {signs: face for face, signs in enumerate(arr.face_sums(bits).tolist())}
    return [by_signs[signs] for signs in part.face_sums(bits).tolist()]
