"""The caller's points, polylines and polygons, from any library, as `Linework`."""

from collections.abc import Iterable, Mapping
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL, Linework, linework_of
from arrangement.geometry.numbers import Point, exact_point
from arrangement.geometry.points import Points, from_exact, read_points
from arrangement.interop import geojson, skgeom
from arrangement.interop.kinds import are_shapely, geometry_column, is_list, settled
from arrangement.interop.paths import is_own, paths_of
from arrangement.runtime.optional_types import is_a

_SHAPELY_POLYGON = 3
_SHAPELY_KINDS = np.array([POINT, LINE, LINE, SHELL], dtype=np.int8)


def listed(inputs: Any) -> Any:
    """Return a collection's members as a list or an array. One geometry gives its parts."""
    if isinstance(inputs, np.ndarray):
        return inputs
    if is_a(inputs, "shapely", "Geometry"):
        return list(getattr(inputs, "geoms", [inputs]))
    if (column := geometry_column(inputs)) is not None:
        return column
    if skgeom.is_skgeom(inputs):
        return skgeom.members(inputs)
    if is_own(inputs) or is_a(inputs, "matplotlib.path", "Path"):
        return [inputs]
    if (geo := geojson.mapping_of(inputs)) is not None:
        return geojson.members(geo)
    if not is_list(inputs):
        raise GeometryTypeError(f"expected geometries, not a {type(inputs).__name__}")
    return list(inputs)


def missing(inputs: Any) -> NDArray[np.bool_]:
    """Say which members of a list are None, or a Feature that has no geometry."""
    return np.array([each is None or geojson.is_blank(each) for each in inputs], dtype=np.bool_)


def read_linework(inputs: Any, noun: str, first: int = 0, rings: bool = False) -> Linework:
    """Read a list or an array of inputs. With `rings`, a list of points is a polygon.

    An error names an input by `noun`, in which {} stands for its index counted from `first`.
    """
    is_ours = False
    if isinstance(inputs, np.ndarray) and (inputs.dtype != object or inputs.ndim != 1):
        coordinates, sizes, kinds, sources = _from_array(inputs, rings)
    elif is_ours := are_shapely(inputs):
        coordinates, sizes, kinds, sources = _from_shapely(inputs)
    else:
        coordinates, sizes, kinds, sources = _from_objects(inputs, noun, first, rings)
    try:
        points = read_points(coordinates, is_ours)
    except (GeometryError, GeometryTypeError):
        owners = np.repeat(sources, sizes) + first
        if isinstance(coordinates, np.ndarray) and coordinates.dtype.kind == "f":
            place = np.argmin(np.isfinite(coordinates).all(axis=1))  # Go straight to the error.
            _named(coordinates[place], noun, int(owners[place]))
        points = from_exact(list(map(_named, coordinates, repeat(noun), owners.tolist())))
    return linework_of(points, sizes, kinds, sources, len(inputs))


def read_polygons(polygons: Any, noun: str = "polygon {}", first: int = 0) -> Linework:
    """Read polygons. Lines and points in a collection with some, as repairs leave them, go."""
    linework = read_linework(listed(polygons), noun, first, rings=True)
    is_ring = linework.kinds >= SHELL
    if np.count_nonzero(is_ring) == len(is_ring):
        return linework
    is_one = is_a(polygons, "shapely", "GeometryCollection") or (
        isinstance(polygons, Mapping) and polygons.get("type") == "GeometryCollection"
    )
    wholes = linework.sources * (not is_one)
    for path in np.flatnonzero(~np.isin(wholes, wholes[is_ring]))[:1]:
        kind = "line" if linework.kinds[path] == LINE else "point. A single ring goes in a list too"
        name = noun.format(first + linework.sources[path])
        raise GeometryTypeError(f"{name}: expected a polygon, not a {kind}")
    return linework.take(np.flatnonzero(is_ring))


def read_queries(points: Any) -> tuple[Points, NDArray[np.bool_]]:
    """Read points to locate: pairs of numbers, or point geometries in any collection.

    Return those that are neither None nor empty, and mark their places among all.
    """
    items = points
    if geometry_column(points) is not None or geojson.is_geometry(points):
        items = listed(points)
    elif getattr(points, "ndim", 1) != 1 or not isinstance(points, Iterable):
        return _all_of(read_points(points))
    items = settled(items)
    first = next((each for each in items if each is not None), None)
    if first is not None and not geojson.is_geometry(first):
        return _all_of(read_points(items))
    linework = read_linework(listed(items), "point {}")
    sizes = np.diff(linework.offsets) + (linework.kinds != POINT)
    counts = np.bincount(linework.sources, sizes, linework.inputs)
    for place in np.flatnonzero(counts > 1)[:1]:
        raise GeometryTypeError(f"point {place} is not a single point")
    return linework.points, counts == 1


def _all_of(points: Points) -> tuple[Points, NDArray[np.bool_]]:
    return points, np.ones(len(points.rounded), dtype=np.bool_)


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
    coordinates = shapely.get_coordinates(paths)
    while np.count_nonzero((types := shapely.get_type_id(paths)) > _SHAPELY_POLYGON):
        paths, places = _expanded(paths, types > _SHAPELY_POLYGON, shapely.get_parts)
        sources = sources[places]
    kinds = _SHAPELY_KINDS.take(types)
    if np.count_nonzero(has_holes := shapely.get_num_interior_rings(paths) > 0):
        paths, places = _expanded(paths, has_holes, shapely.get_rings)
        kinds, sources = np.where(np.diff(places, prepend=-1), kinds[places], HOLE), sources[places]
    return coordinates, shapely.get_num_coordinates(paths), kinds, sources


def _expanded(items: NDArray[Any], chosen: NDArray[np.bool_], parts_of: Any) -> tuple[Any, Any]:
    """Put the parts of the chosen items in their places, and say which item each entry is from."""
    parts, wholes = parts_of(items[chosen], return_index=True)  # This copies, so spare the rest.
    places = np.append(np.flatnonzero(~chosen), np.flatnonzero(chosen)[wholes])
    order = np.argsort(places, kind="stable")
    return np.append(items[~chosen], parts)[order], places[order]


def _from_objects(inputs: Any, noun: str, first: int, rings: bool) -> tuple[Any, Any, Any, Any]:
    points: list[Any] = []
    sizes, kinds, sources, has_shell = [], [], [], False
    for index, item in enumerate(inputs):
        try:
            for path, kind in paths_of(item, rings):
                before = len(points)
                points.extend(path.tolist() if getattr(path, "dtype", None) == np.float64 else path)
                has_shell = has_shell if kind == HOLE else len(points) > before
                if kind >= SHELL and len(points) > before:
                    if not has_shell:
                        raise GeometryError("it has a hole, but its outer ring is empty")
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
