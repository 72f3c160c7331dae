"""One input as its paths: each a list of points, and the kind of path that it is."""

from collections.abc import Iterator
from functools import singledispatch
from typing import Any, TypeAlias

import numpy as np

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL
from arrangement.geometry.region import Ray, Region
from arrangement.interop import geojson, skgeom
from arrangement.interop.kinds import geometry_column, is_list, settled
from arrangement.runtime.optional_types import is_a
from arrangement.views.elements import Edge, Face

Paths: TypeAlias = Iterator[tuple[Any, int]]


@singledispatch
def own_paths(item: Any) -> Paths:
    """Yield the exact paths of one of our own objects. Each class registers itself."""
    raise NotImplementedError


@own_paths.register
def _(item: Edge | Face | Region) -> Paths:
    if not item.bounded:
        raise GeometryError("it is unbounded. Cut it to a box first.")
    yield item.vertices, LINE if isinstance(item, Edge) else SHELL
    yield from ((hole, HOLE) for hole in (item.holes if isinstance(item, Face) else ()))


@own_paths.register
def _(item: Ray) -> Paths:
    raise GeometryError("a ray is unbounded. Cut it to a segment first.")


def is_own(item: Any) -> bool:
    return own_paths.dispatch(type(item)) is not own_paths.registry[object]


def paths_of(item: Any, rings: bool) -> Paths:
    """With `rings`, a list of points is a polygon's ring, and not a line."""
    if item is None:
        return
    if type(item) in (list, tuple, np.ndarray):
        yield from _listed_paths(item, rings)
    elif is_own(item):
        yield from own_paths(item)
    elif skgeom.is_skgeom(item):
        yield from skgeom.paths(item)
    elif is_a(item, "matplotlib.path", "Path"):
        yield from _matplotlib_paths(item)
    elif (parts := _parts(item)) is not None:
        for part in parts:
            yield from paths_of(part, rings)
    elif not isinstance(item, tuple) and (geo := geojson.mapping_of(item)) is not None:
        if (parts := geojson.contents(geo)) is None:
            yield from geojson.simple_paths(geo)
        for part in parts or ():
            yield from paths_of(part, False)
    elif is_list(item):
        yield from _listed_paths(item, rings)
    else:
        wanted = "a polygon" if rings else "a geometry"
        raise GeometryTypeError(f"expected {wanted}, not a {type(item).__name__}")


def _parts(item: Any) -> Any:
    if is_a(item, "shapely", "Geometry"):  # shapely's own GeoJSON fails on an empty part.
        return () if item.is_empty else getattr(item, "geoms", None)
    if is_a(item, "geopandas.array", "GeometryArray") and (item.geom_type == "Point").all():
        return None  # As one input, any list of points is a path.
    return geometry_column(item)


def _listed_paths(item: Any, rings: bool) -> Paths:
    if isinstance(item, np.ndarray) and item.ndim == 2:
        yield item, SHELL if rings else LINE
    elif items := list(item):
        first = items[0] = settled(items[0])
        if skgeom.is_skgeom(first):
            items = list(map(skgeom.point, items))
        elif not is_point_or_more(first):
            yield [items], POINT
            return
        is_path = is_list(first) and is_point_or_more(next(iter(first), ()))
        for place, path in enumerate(items if is_path else [items]):
            yield path, (HOLE if place else SHELL) if rings else LINE


def is_point_or_more(value: Any) -> bool:
    """Tell a point, or a list of them, from a number."""
    return is_list(value) or geojson.is_geometry(value)


def _matplotlib_paths(path: Any) -> Paths:
    """Closed subpaths are rings. Those whose boxes meet are one polygon, the largest first."""
    count, rings = len(path.vertices), []
    codes = np.full(count, path.LINETO) if path.codes is None else path.codes
    codes = codes[: next(iter(np.flatnonzero(codes == path.STOP)), count)]
    if np.isin(codes, (path.CURVE3, path.CURVE4)).any():
        raise GeometryError("the Path has curves. Give its to_polygons(), which are straight.")
    begins = np.flatnonzero(codes[1:] == path.MOVETO) + 1
    for rows in np.split(np.arange(len(codes)), begins) if len(codes) else ():
        closes = codes[rows] == path.CLOSEPOLY
        points = path.vertices[np.where(closes, rows[0], rows)]  # Its own vertex means nothing.
        if closes[-1]:
            rings.append(points)
        else:
            yield points, LINE
    low, high = (
        np.reshape([end(ring, axis=0) for ring in rings], (-1, 2)) for end in (np.min, np.max)
    )
    polygons = np.arange(len(rings))
    for ring in range(len(rings)):
        meeting = polygons[((low <= high[ring]) & (high >= low[ring])).all(axis=1)]
        polygons[np.isin(polygons, meeting)] = polygons[ring]
    order = np.lexsort((-(high - low).sum(axis=1), polygons))
    for ring, is_first in zip(order, np.diff(polygons[order], prepend=-1), strict=True):
        yield rings[ring], SHELL if is_first else HOLE
