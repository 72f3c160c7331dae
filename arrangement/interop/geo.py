"""Geometries for shapely."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import offsets_of
from arrangement.geometry.points import Floats
from arrangement.polygons.areas import Areas
from arrangement.polygons.layer import Layer
from arrangement.polygons.rounding import made_valid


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
    return _collected(parts, nesting.polygons, shapely.Polygon, shapely.multipolygons)


def separately_rounded(
    areas: Areas, is_wanted: NDArray[np.bool_], is_one_problem: bool = False
) -> NDArray[Any]:
    """Return valid polygons for areas that may overlap.

    Rounded together, one would get a corner wherever another crosses its border. So that is
    only for those that are not valid otherwise.
    """
    layer = areas.roughly_rounded().take(is_wanted)
    polygons = shapely_polygons(layer)
    if not areas.mesh.is_float and (invalid := ~import_shapely().is_valid(polygons)).any():
        if is_one_problem:
            mended = areas.layer.take(is_wanted).take(invalid)
        else:
            mended = made_valid(layer.take(invalid), overlapping=True)
        polygons[invalid] = shapely_polygons(mended)
    return polygons


def shapely_lines(points: Floats, lines: NDArray[Any], offsets: NDArray[Any]) -> NDArray[Any]:
    """Collect ranges of lines, given each point's line. Those that have no length are left out."""
    shapely, parts = import_shapely(), np.empty(0, dtype=object)
    moves = (points[1:, 0] != points[:-1, 0]) | (points[1:, 1] != points[:-1, 1])
    is_long = np.bincount(lines[1:][moves & (lines[1:] == lines[:-1])], minlength=offsets[-1]) > 0
    if len(points):
        parts = shapely.linestrings(points, indices=lines)[is_long]
    offsets = offsets_of(is_long)[offsets]
    return _collected(parts, offsets, shapely.LineString, shapely.multilinestrings)


def shapely_points(points: Floats, offsets: NDArray[Any]) -> NDArray[Any]:
    """Collect ranges of points."""
    shapely = import_shapely()
    return _collected(shapely.points(points), offsets, shapely.Point, shapely.multipoints)


def _collected(parts: NDArray[Any], offsets: NDArray[Any], empty: Any, multi: Any) -> NDArray[Any]:
    counts = offsets[1:] - offsets[:-1]
    if np.count_nonzero(single := counts == 1) == len(counts):
        return parts
    wholes = np.full(len(counts), empty(), dtype=object)
    wholes[single] = parts[offsets[:-1][single]]
    if (several := counts > 1).any():
        indices = np.arange(several.sum()).repeat(counts[several])
        wholes[several] = multi(parts[several.repeat(counts)], indices=indices)
    return wholes


def shapely_segments(ends: NDArray[Any]) -> NDArray[Any]:
    """Return a line for each pair of points, which is empty where it would not be valid."""
    shapely = import_shapely()
    valid = (ends[:, 0] != ends[:, 1]).any(axis=1) & np.isfinite(ends).all(axis=(1, 2))
    lines = np.full(len(ends), shapely.LineString(), dtype=object)
    lines[valid] = shapely.linestrings(ends[valid])
    return lines
