"""Polygons for shapely."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.polygons.rounding import Layer


def shapely_polygons(layer: Layer, present: NDArray[np.bool_]) -> NDArray[Any]:
    """Return the polygons at the places that are `present`, and None at the others."""
    try:
        import shapely
    except ImportError as error:
        raise ImportError("to_shapely() needs shapely. Run: pip install shapely") from error

    polygons = np.full(len(layer.polygons) - 1, shapely.Polygon(), dtype=object)
    if len(layer.corners):
        closed = np.insert(layer.corners, layer.rings[1:], layer.corners[layer.rings[:-1]])
        offsets = layer.rings + np.arange(len(layer.rings)), layer.parts
        kind, counts = shapely.GeometryType.POLYGON, np.diff(layer.polygons)
        parts = shapely.from_ragged_array(kind, layer.coordinates.take(closed, 0), offsets)
        polygons[counts == 1] = parts[layer.polygons[:-1][counts == 1]]
        for place in np.flatnonzero(counts > 1):
            polygons[place] = shapely.multipolygons(
                parts[slice(*layer.polygons[place : place + 2])]
            )
    placed = np.full(len(present), None, dtype=object)
    placed[present] = polygons
    return placed
