"""Geometries for shapely."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.polygons.layer import Layer


def import_shapely() -> Any:
    try:
        import shapely
    except ImportError as error:
        raise ImportError("this needs shapely. Run: pip install shapely") from error
    return shapely


def shapely_polygons(layer: Layer) -> NDArray[Any]:
    """Return each polygon: empty if it has no part, and a MultiPolygon if it has several."""
    shapely, nesting = import_shapely(), layer.corners
    parts = np.empty(0, dtype=object)
    if len(nesting.items):
        points, rings = layer.closed_rings()
        parts = shapely.from_ragged_array(
            shapely.GeometryType.POLYGON, points, (rings, nesting.parts)
        )
    counts = nesting.polygons[1:] - nesting.polygons[:-1]
    if np.count_nonzero(single := counts == 1) == len(counts):
        return parts
    polygons = np.full(nesting.size, shapely.Polygon(), dtype=object)
    polygons[single] = parts[nesting.polygons[:-1][single]]
    if (several := counts > 1).any():
        wholes = np.arange(several.sum()).repeat(counts[several])
        polygons[several] = shapely.multipolygons(parts[several.repeat(counts)], indices=wholes)
    return polygons


def shapely_segments(ends: NDArray[Any]) -> NDArray[Any]:
    """Return a line for each pair of points, which is empty where it would not be valid."""
    shapely = import_shapely()
    valid = (ends[:, 0] != ends[:, 1]).any(axis=1) & np.isfinite(ends).all(axis=(1, 2))
    lines = np.full(len(ends), shapely.LineString(), dtype=object)
    lines[valid] = shapely.linestrings(ends[valid])
    return lines
