"""The caller's points, polylines and polygons, from any library, as `Linework`."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.field_numbers import rational_value
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL, Linework, linework_of
from arrangement.geometry.numbers import Point, exact_point
from arrangement.geometry.points import from_exact, read_points

_DEPTHS = {"Point": 0, "LineString": 1, "LinearRing": 1, "Polygon": 2}
_MEMBERS = {"FeatureCollection": "features", "GeometryCollection": "geometries"}
_MEMBERS |= dict.fromkeys(["MultiPoint", "MultiLineString", "MultiPolygon"], "coordinates")
_SHAPELY_POINT, _SHAPELY_POLYGON = 0, 3


def listed(inputs: Any) -> Any:
    """Return a collection's members as a list or an array. One geometry gives its parts."""
    if hasattr(inputs, "geometry") and hasattr(inputs.geometry, "to_numpy"):  # From geopandas.
        return inputs.geometry.to_numpy()
    if hasattr(inputs, "halfedges"):  # A scikit-geometry arrangement lists each edge twice.
        curves = {tuple(sorted(_skgeom_path(half.curve()))): None for half in inputs.halfedges}
        points = {_skgeom_point(vertex.point()) for vertex in inputs.vertices}
        return [*curves, *sorted(points.difference(*curves))]
    if isinstance(inputs, np.ndarray):
        return inputs
    if hasattr(inputs, "geom_type"):
        return list(getattr(inputs, "geoms", [inputs]))
    if hasattr(inputs, "vertices") or hasattr(inputs, "direction") or is_skgeom(inputs):
        return [inputs]
    if isinstance(geo := getattr(inputs, "__geo_interface__", inputs), Mapping):
        return _members(geo)
    if not isinstance(inputs, Iterable) or isinstance(inputs, str | bytes):
        raise GeometryTypeError(f"expected geometries, not a {type(inputs).__name__}")
    return list(inputs)


def read_linework(inputs: Any, noun: str, first: int = 0, rings: bool = False) -> Linework:
    """Read a list or an array of inputs. With `rings`, a list of points is a polygon.

    An error names an input by `noun`, in which {} stands for its index counted from `first`.
    """
    if isinstance(inputs, np.ndarray) and (inputs.dtype != object or inputs.ndim != 1):
        coordinates, sizes, kinds, sources = _from_array(inputs, rings)
    elif are_shapely(inputs):
        coordinates, sizes, kinds, sources = _from_shapely(inputs)
    else:
        coordinates, sizes, kinds, sources = _from_objects(inputs, noun, first, rings)
    try:
        points = read_points(coordinates)
    except (GeometryError, GeometryTypeError):
        owners = np.repeat(sources, sizes) + first
        if isinstance(coordinates, np.ndarray) and coordinates.dtype.kind == "f":
            place = np.argmin(np.isfinite(coordinates).all(axis=1))  # Go straight to the error.
            _named(coordinates[place], noun, int(owners[place]))
        points = from_exact(list(map(_named, coordinates, repeat(noun), owners.tolist())))
    return linework_of(points, sizes, kinds, sources, len(inputs))


def are_shapely(inputs: Any) -> bool:
    shapely = sys.modules.get("shapely")
    kinds = set(map(type, inputs)) - {type(None)} if shapely else set()
    return (
        shapely is not None and bool(kinds) and all(issubclass(k, shapely.Geometry) for k in kinds)
    )


def is_skgeom(item: Any) -> bool:
    return type(item).__module__.startswith("skgeom")


def settled(item: Any) -> Any:
    """Return a list in place of an iterator, so that it can be read twice."""
    return list(item) if hasattr(item, "__next__") else item


def _named(point: Any, noun: str, index: int) -> Point:
    try:
        return exact_point(point)
    except (GeometryError, GeometryTypeError) as error:
        raise type(error)(f"{noun.format(index)}: {error}") from None


def _from_array(array: NDArray[Any], rings: bool) -> tuple[Any, Any, Any, Any]:
    if np.ma.is_masked(array):
        raise GeometryError("some coordinates are masked. Fill or drop them first.")
    if array.shape == (0,):
        array = array.reshape(0, 2, 2)
    if array.ndim != 3 or array.shape[2] != 2:
        raise GeometryTypeError(
            f"an array of segments has the shape (n, 2, 2), and one of paths (n, points, 2), "
            f"not {array.shape}. Put a single path in a list."
        )
    if rings:
        array = np.concatenate([array, array[:, :1]], axis=1)
    count, size = array.shape[:2]
    kinds = np.full(count, SHELL if rings else LINE)
    return np.asarray(array).reshape(-1, 2), np.full(count, size), kinds, np.arange(count)


def _from_shapely(inputs: Any) -> tuple[Any, Any, Any, Any]:
    import shapely

    paths, sources = np.asarray(inputs, dtype=object), np.arange(len(inputs))
    while ((types := shapely.get_type_id(paths)) > _SHAPELY_POLYGON).any():
        paths, wholes = shapely.get_parts(paths, return_index=True)
        sources = sources[wholes]
    kinds = np.where(types == _SHAPELY_POINT, POINT, LINE)
    if (is_polygon := types == _SHAPELY_POLYGON).any():
        rings, wholes = shapely.get_rings(paths, return_index=True)
        places = np.append(np.flatnonzero(~is_polygon), wholes)
        order = np.argsort(places, kind="stable")
        kinds = np.append(kinds[~is_polygon], np.where(np.diff(wholes, prepend=-1), SHELL, HOLE))
        paths, kinds, sources = (
            np.append(paths[~is_polygon], rings)[order],
            kinds[order],
            sources[places[order]],
        )
    return shapely.get_coordinates(paths), shapely.get_num_coordinates(paths), kinds, sources


def _from_objects(inputs: Any, noun: str, first: int, rings: bool) -> tuple[Any, Any, Any, Any]:
    points: list[Any] = []
    sizes, kinds, sources = [], [], []
    for index, item in enumerate(inputs):
        try:
            for path, kind in _paths(item, rings):
                before = len(points)
                points.extend(path.tolist() if getattr(path, "dtype", None) == np.float64 else path)
                if kind >= SHELL and len(points) > before:
                    points[before] = settled(points[before])
                    points.append(points[before])
                sizes.append(len(points) - before)
                kinds.append(kind)
                sources.append(index)
        except (GeometryError, GeometryTypeError) as error:
            raise type(error)(f"{noun.format(first + index)}: {error}") from None
        except (TypeError, KeyError, IndexError, AttributeError):
            raise GeometryTypeError(
                f"{noun.format(first + index)} is malformed: {item!r:.60}"
            ) from None
    return points, sizes, kinds, sources


def _paths(item: Any, rings: bool) -> Iterator[tuple[Any, int]]:
    if item is None:
        return
    if is_skgeom(item):
        yield from _skgeom_paths(item)
    elif hasattr(item, "to_shapely"):
        raise GeometryTypeError(
            f"expected {'a polygon' if rings else 'a geometry'}, not a whole arrangement. "
            "Give its edges or its bounded faces."
        )
    elif hasattr(item, "vertices"):  # One of our own: stay exact.
        if not getattr(item, "bounded", True):
            raise GeometryError("it is unbounded. Cut it to a box first.")
        yield item.vertices, SHELL if hasattr(item, "area") else LINE
        yield from ((hole, HOLE) for hole in getattr(item, "holes", ()))
    elif hasattr(item, "direction"):
        raise GeometryError("a ray is unbounded. Cut it to a segment first.")
    elif hasattr(item, "geoms"):  # shapely's own GeoJSON fails on an empty part.
        for part in item.geoms:
            yield from _paths(part, rings)
    elif not isinstance(item, tuple) and isinstance(
        geo := getattr(item, "__geo_interface__", item), Mapping
    ):
        yield from _geojson_paths(geo)
    elif not _is_list(item):
        raise GeometryTypeError(
            f"expected {'a polygon' if rings else 'a geometry'}, not a {type(item).__name__}"
        )
    elif isinstance(item, np.ndarray) and item.ndim == 2:
        yield item, SHELL if rings else LINE
    elif items := list(item):
        first = items[0] = settled(items[0])
        if is_skgeom(first):
            items = list(map(_skgeom_point, items))
        elif not (_is_list(first) or hasattr(first, "geom_type")):
            yield [items], POINT
            return
        for place, path in enumerate(items if _is_path(first) else [items]):
            yield path, (HOLE if place else SHELL) if rings else LINE


def _is_path(value: Any) -> bool:
    """Tell a list of points, even an empty one, from a point."""
    if not _is_list(value):
        return False
    first = next(iter(value), ())
    return _is_list(first) or hasattr(first, "geom_type")


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _members(geo: Mapping[str, Any]) -> list[Any]:
    kind = str(geo.get("type"))
    if kind not in _MEMBERS:
        return [geo]
    if not _is_list(members := geo.get(_MEMBERS[kind], ())):
        raise GeometryTypeError(f"the {_MEMBERS[kind]} of a {kind} must be a list")
    if kind.startswith("Multi"):
        return [{"type": kind[5:], "coordinates": part} for part in members]
    return list(members)


def _geojson_paths(geo: Mapping[str, Any]) -> Iterator[tuple[Any, int]]:
    """Yield a geometry's paths without their z coordinates."""
    kind = str(geo.get("type"))
    if kind == "Feature":
        yield from _paths(geo.get("geometry"), False)
    elif kind in _MEMBERS:
        for member in _members(geo):
            yield from _paths(member, False)
    elif kind not in _DEPTHS:
        raise GeometryTypeError(f"{kind!r:.60} is no type of GeoJSON geometry")
    elif len(paths := geo.get("coordinates", ())):
        for _ in range(2 - _DEPTHS[kind]):
            paths = [paths]
        for place, path in enumerate(paths):
            yield [point[:2] for point in path], HOLE if place else _DEPTHS[kind]


def _skgeom_paths(item: Any) -> Iterator[tuple[Any, int]]:
    if hasattr(item, "outer_boundary"):
        yield _skgeom_path(item.outer_boundary()), SHELL
        yield from ((_skgeom_path(hole), HOLE) for hole in item.holes)
    elif type(item).__name__ in ("Segment2", "Polygon"):
        yield _skgeom_path(item), SHELL if hasattr(item, "vertices") else LINE
    else:
        yield [_skgeom_point(item)], POINT


def _skgeom_path(item: Any) -> list[Point]:
    corners = item.vertices if hasattr(item, "vertices") else (item.source(), item.target())
    return list(map(_skgeom_point, corners))


def _skgeom_point(item: Any) -> Point:
    if type(item).__name__ != "Point2":
        raise GeometryTypeError(f"a {type(item).__name__} cannot be used here")
    return rational_value(item.x()), rational_value(item.y())
