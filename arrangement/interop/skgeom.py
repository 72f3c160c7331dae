"""scikit-geometry's objects to ours and back."""

from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from arrangement.errors import GeometryTypeError
from arrangement.geometry.field_numbers import field_number, import_skgeom, rational_value
from arrangement.geometry.indices import Indices
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL
from arrangement.geometry.numbers import Point


def to_skgeom(vertices: NDArray[Any], ends: Indices) -> Any:
    """Return the arrangement of edges that do not cross, given by their exact vertices."""
    skgeom = import_skgeom()
    points = [skgeom.Point2(*map(field_number, vertex)) for vertex in vertices]
    edges = [skgeom.Segment2(points[start], points[end]) for start, end in ends.tolist()]
    result = skgeom.arrangement.Arrangement()
    result.insert_non_intersecting_curves(edges)  # CGAL's search fails past the range of floats.
    return result


def is_skgeom(item: Any) -> bool:
    return type(item).__module__.startswith("skgeom")


def members(item: Any) -> list[Any]:
    """Return the edges and the lone points of an arrangement, or else a list of just the item."""
    if type(item).__name__ != "Arrangement":
        return [item]
    curves = {tuple(sorted(_path(half.curve()))): None for half in item.halfedges}
    points = {point(vertex.point()) for vertex in item.vertices}
    return [*curves, *sorted(points.difference(*curves))]


def paths(item: Any) -> Iterator[tuple[Any, int]]:
    kind = type(item).__name__
    if kind == "PolygonWithHoles":
        yield _path(item.outer_boundary()), SHELL
        yield from ((_path(hole), HOLE) for hole in item.holes)
    elif kind in ("Segment2", "Polygon"):
        yield _path(item), SHELL if kind == "Polygon" else LINE
    else:
        yield [point(item)], POINT


def point(item: Any) -> Point:
    if (kind := type(item).__name__) != "Point2":
        raise GeometryTypeError(
            f"a {kind} cannot be used here: only a Point2, Segment2, Polygon or PolygonWithHoles"
        )
    return rational_value(item.x()), rational_value(item.y())


def _path(item: Any) -> list[Point]:
    is_polygon = type(item).__name__ == "Polygon"
    return list(map(point, item.vertices if is_polygon else (item.source(), item.target())))
