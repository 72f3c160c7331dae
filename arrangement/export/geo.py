"""Faces as shapely polygons and as GeoJSON, with correctly rounded corners."""

from itertools import compress, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.arrangement import Arrangement


def shapely_polygons(arr: Arrangement) -> NDArray[np.object_]:
    """Return a polygon for each face, and None for an unbounded one."""
    try:
        import shapely
    except ImportError as error:
        raise ImportError("to_shapely() needs shapely. Run: pip install shapely") from error

    coordinates, offsets, bounded = arr.face_polygons()
    corners = np.diff(offsets)
    polygons = np.full(len(bounded), None, dtype=object)
    if bounded.any():
        # Close the rings here: shapely would not, where both ends round to the same point.
        closed = np.insert(coordinates, offsets[1:][bounded], coordinates[offsets[:-1][bounded]], 0)
        rings = shapely.linearrings(
            closed[np.repeat(bounded, corners + bounded)],
            indices=np.repeat(np.arange(bounded.sum()), corners[bounded] + 1),
        )
        polygons[bounded] = shapely.polygons(rings)
    return polygons


def geometry_collection(arr: Arrangement) -> dict[str, Any]:
    """Return the bounded faces. They touch along edges, which a MultiPolygon's parts may not."""
    coordinates, offsets, bounded = arr.face_polygons()
    points = list(map(tuple, coordinates.tolist()))
    polygons = [
        {"type": "Polygon", "coordinates": ((*points[start:stop], points[start]),)}
        for start, stop in compress(pairwise(offsets.tolist()), bounded)
    ]
    return {"type": "GeometryCollection", "geometries": polygons}
