"""Exact areas, and the set operations on them."""

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Geometries, Number, PointLike
from arrangement.geometry.half_edges import FACE
from arrangement.geometry.linework import HOLE, SHELL, Linework
from arrangement.geometry.numbers import Rational, exact_point
from arrangement.geometry.points import Points, from_exact
from arrangement.interop.geo import shapely_polygons
from arrangement.interop.geojson import is_geometry
from arrangement.interop.kinds import is_list
from arrangement.interop.paths import Paths, is_own, own_paths
from arrangement.interop.reading import read_polygons
from arrangement.interop.svg import area_svg
from arrangement.pipeline.cascade import ANY, cascaded
from arrangement.pipeline.losses import accounted
from arrangement.pipeline.stages import combined, labelled
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.polygons.layer import Layer
from arrangement.polygons.merging import by_owner
from arrangement.polygons.outlines import Operand, outline_of
from arrangement.runtime.formats import stored
from arrangement.runtime.optional_types import is_a
from arrangement.snapping.stage import read_tolerance
from arrangement.sweep.locate import Locator
from arrangement.views.arrays import Drawing

if TYPE_CHECKING:
    import shapely
    from matplotlib.axes import Axes

# What each operation keeps: of the faces in neither set, the first alone, the second, and both.
UNION, INTERSECTION, DIFFERENCE, REVERSE_DIFFERENCE, EITHER = np.array(
    [[0, 1, 1, 1], [0, 0, 0, 1], [0, 1, 0, 0], [0, 0, 1, 0], [0, 1, 1, 0]], dtype=np.bool_
)
OF_SHAPELY = {
    "union": UNION,
    "intersection": INTERSECTION,
    "difference": REVERSE_DIFFERENCE,
    "symmetric_difference": EITHER,
}


class PolygonSet:
    """An exact area of the plane: the union of some polygons.

    `|`, `&`, `-` and `^` give the union, intersection, difference and symmetric difference, with
    nothing rounded. One operand may be any polygons. Only areas count: polygons that just touch
    have an empty intersection. A set is false if it is empty, and equal to any set or shapely
    polygon with the same area in the same place. A point is `in` it if it is inside or on the
    border. It never changes, and is an input to everything else as it is.

    Args:
        polygons: Any number of polygons, in any form that `Overlay` takes. They need not be valid.
        fill: What a polygon covers: "evenodd", "nonzero", "positive" or "structure", as for an
            `Overlay`.
        tolerance: First join the corners, sides and crossings of these polygons that are within
            this distance of one another. Later operations join nothing.

    Raises:
        GeometryError: If a coordinate is not finite, or `fill` or `tolerance` cannot be used.
        GeometryTypeError: If an input is not a polygon.

    Examples:
        >>> square = PolygonSet([[(0, 0), (1, 0), (1, 1), (0, 1)]])
        >>> wedge = PolygonSet([[(0, 0), (3, 0), (0, 1)]])
        >>> (square & wedge).area, (square - wedge).area
        (mpq(5,6), mpq(1,6))
    """

    # A set that was given is swept only when it must be, and then together with its operand.
    _given: Linework | None = None
    _fill: Fill

    def __init__(
        self, polygons: Geometries = (), *, fill: Fill = "evenodd", tolerance: Number = 0
    ) -> None:
        fill_rule(fill)
        given = read_polygons(polygons)
        if distance := read_tolerance(tolerance):
            graph = accounted(given, fill, distance)
            is_covered = graph.cover.sums(np.ones(given.inputs, dtype=np.intp)) > 0
            self._found = graph.merged(by_owner(is_covered - 1, 1)), 0
        else:
            self._given, self._fill = given, fill

    @cached_property
    def _found(self) -> tuple[Areas, int]:
        """Some areas, and which of them this is."""
        return combined([self._operand()], ANY), 0

    def _operand(self, near: "PolygonSet | None" = None) -> Operand:
        """Return what stands for this set, at least as far as it meets another."""
        if self._given is None or "_found" in vars(self):
            return "evenodd", [outline_of(*self._found)]
        other = None if near is None else near._given  # noqa: SLF001
        return cascaded(self._given if other is None else self._given.near(other), self._fill)

    def _combined(self, other: Any, kept: NDArray[np.bool_]) -> "PolygonSet":
        if not (
            isinstance(other, PolygonSet) or is_geometry(other) or is_list(other) or is_own(other)
        ):
            return NotImplemented  # type: ignore[no-any-return]
        other = other if isinstance(other, PolygonSet) else PolygonSet(other)
        first = self._operand(None if kept[1] else other)
        second = other._operand(None if kept[2] else self)  # noqa: SLF001
        return polygon_sets(combined([first, second], kept))[0]

    def __or__(self, other: Geometries) -> "PolygonSet":
        return self._combined(other, UNION)

    def __and__(self, other: Geometries) -> "PolygonSet":
        return self._combined(other, INTERSECTION)

    def __sub__(self, other: Geometries) -> "PolygonSet":
        return self._combined(other, DIFFERENCE)

    def __xor__(self, other: Geometries) -> "PolygonSet":
        return self._combined(other, EITHER)

    __ror__, __rand__, __rxor__ = __or__, __and__, __xor__

    def __rsub__(self, other: Geometries) -> "PolygonSet":
        return self._combined(other, REVERSE_DIFFERENCE)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """shapely's operators call ufuncs, and never leave the answer to the right operand."""
        is_pair = method == "__call__" and len(inputs) == 2 and inputs[1] is self
        if is_pair and ufunc.__name__ in OF_SHAPELY and is_a(inputs[0], "shapely", "Geometry"):
            return self._combined(inputs[0], OF_SHAPELY[ufunc.__name__])
        boxed = (
            np.array(each, dtype=object) if isinstance(each, PolygonSet) else each
            for each in inputs
        )
        return getattr(ufunc, method)(*boxed, **options)

    def __eq__(self, other: object) -> bool:
        kinds = ((other, "shapely", "Polygon"), (other, "shapely", "MultiPolygon"))
        if isinstance(other, PolygonSet) or any(is_a(*kind) for kind in kinds):
            return not self._combined(other, EITHER)
        return NotImplemented

    def __contains__(self, point: PointLike) -> bool:
        """Say whether a point is inside or on the border."""
        locator, is_covered = self._located
        (dimension,), (index,) = locator.locate(from_exact([exact_point(point)]))
        return bool(dimension != FACE or is_covered[index])

    @cached_property
    def _located(self) -> tuple[Locator, NDArray[Any]]:
        """Sweep the border alone, so that every edge and vertex is part of the set."""
        graph = labelled(read_polygons(self))
        return Locator(graph.mesh), graph.cover.sums(np.ones(1, dtype=np.intp))

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """(xmin, ymin, xmax, ymax), each correctly rounded. They are NaN if the set is empty."""
        areas, place = self._found
        corners = areas.mesh.coordinates[areas.mesh.head[areas.halves.only(place).items]]
        if not len(corners):
            return math.nan, math.nan, math.nan, math.nan
        (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return left, bottom, right, top

    def __bool__(self) -> bool:
        areas, place = self._found
        return bool(areas.halves.polygons[place] < areas.halves.polygons[place + 1])

    def __repr__(self) -> str:
        areas, place = self._found
        corners, rings, parts, _ = areas.sides(place)
        return (
            f"<PolygonSet: {len(parts) - 1:,} parts, "
            f"{len(rings) - len(parts):,} holes, {len(corners):,} corners>"
        )

    # A pickle holds the exact rings, which run anticlockwise around the area.
    def __getstate__(self) -> dict[str, Any]:
        points, *paths = read_polygons(self)
        return {"version": 1, "points": tuple(points), "paths": tuple(paths)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._given = Linework(Points(*stored(state)["points"]), *state["paths"])
        self._fill = "evenodd"

    @cached_property
    def area(self) -> Rational:
        """The exact area. It can have thousands of digits, so take `float()` of it to print it."""
        areas, place = self._found
        return areas.area(place)

    def to_shapely(self) -> "shapely.Polygon | shapely.MultiPolygon":
        """Return the area as one valid shapely geometry, with its corners rounded to floats.

        Returns:
            A Polygon if it has one part, an empty one if it has none, and else a MultiPolygon.

        Raises:
            ImportError: If shapely is not installed.

        Examples:
            >>> PolygonSet([[(0, 0), (2, 2), (2, 0), (0, 2)]]).to_shapely().geom_type
            'MultiPolygon'
        """
        return shapely_polygons(self._layer())[0]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the area.

        Args:
            ax: Where to draw. By default, in a new figure.

        Returns:
            The axes. The parts are `ax.collections[-1]`, for a style.

        Examples:
            >>> ax = PolygonSet([[(0, 0), (2, 0), (0, 2)]]).plot()
        """
        from arrangement.interop.plot import plot_linework

        (points, parts), none = self._layer(), np.empty((0, 2), dtype=np.int32)
        corners = parts._replace(items=np.arange(len(parts.items)))
        return plot_linework(
            ax, Drawing(points[parts.items], corners, none, none, none[:, 0]), None, None
        )

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self._layer().geojson(0)

    def _repr_svg_(self) -> str | None:
        return area_svg(self._layer())

    def _layer(self) -> Layer:
        areas, place = self._found
        return Layer(areas.layer.coordinates, areas.layer.corners.only(place))


def polygon_sets(areas: Areas) -> list[PolygonSet]:
    """Return a set for each of some areas."""
    sets = [PolygonSet.__new__(PolygonSet) for _ in range(areas.halves.size)]
    for place, each in enumerate(sets):
        vars(each)["_found"] = areas, place
    return sets


@own_paths.register
def _(item: PolygonSet) -> Paths:
    areas, place = item._found  # noqa: SLF001
    for rings in areas.exact_parts(place):
        yield from ((ring, HOLE if number else SHELL) for number, ring in enumerate(rings))
