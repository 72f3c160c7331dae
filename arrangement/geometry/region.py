"""Convex regions, bounded or not: the intersection of half-planes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from gmpy2 import mpq

from arrangement.aliases import GeoInterface, LineLike, Number, PointLike
from arrangement.errors import EmptyRegionError, GeometryError
from arrangement.geometry.numbers import Point, Rational, exact
from arrangement.geometry.rings import (
    area_and_centroid,
    read_ring,
    ring_edges,
    rounded_hull,
    signed_area,
)
from arrangement.geometry.rows import (
    LINE_AT_INFINITY,
    Row,
    cross,
    dot,
    foot,
    line_through,
    parallel,
    read_row,
    read_rows,
)
from arrangement.runtime.formats import stored

_EMPTY = "the region is empty: no point is strictly inside all of its half-planes"


class Ray(NamedTuple):
    """The points origin + s·direction for s ≥ 0. `split` takes one as a cutter.

    Attributes:
        origin: Where it starts.
        direction: A vector along it.

    Examples:
        >>> from arrangement import split
        >>> len(split([(0, 0), (2, 0), (0, 2)], [Ray((-1, 1), (1, 0))]))
        2
    """

    origin: Point
    direction: Point


class Region:
    """The points where a·x + b·y + c ≥ 0 for every row (a, b, c). It may be unbounded.

    Args:
        halfplanes: The rows. With none, the region is the whole plane.

    Raises:
        EmptyRegionError: If no point is strictly inside all of them.

    Examples:
        >>> triangle = Region([(1, 0, 0), (0, 1, 0), (-1, -1, 1), (1, 0, 5)])
        >>> triangle.area, len(triangle.halfplanes)
        (mpq(1,2), 3)
    """

    def __init__(self, halfplanes: Iterable[LineLike] = ()) -> None:
        if isinstance(halfplanes, list):  # Spare the many small regions an array.
            rows = [read_row(row, f"half-plane {i}") for i, row in enumerate(halfplanes)]
        else:
            rows = list(map(tuple, read_rows(halfplanes, "half-plane").tolist()))
        # Anticlockwise, with the line at infinity as a side like any other.
        self._sides = _intersect(rows)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "sides": self._sides}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._sides = stored(state)["sides"]

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Region) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        rows = ("({}, {}, {})".format(*map(mpq, side)) for side in self.halfplanes)
        return f"Region([{', '.join(rows)}])"

    @cached_property
    def _key(self) -> frozenset[tuple[int, ...]]:
        return frozenset(tuple(v // math.gcd(*side) for v in side) for side in self.halfplanes)

    @cached_property
    def _corners(self) -> list[Row]:
        """Where each side starts."""
        return [cross(self._sides[i - 1], side) for i, side in enumerate(self._sides)]

    @cached_property
    def _outline(self) -> list[tuple[Row, Row]]:
        """The finite sides, each with its start. An unbounded outline comes in from infinity."""
        pairs = zip(self._sides, self._corners, strict=True)
        finite = [(side, start) for side, start in pairs if side != LINE_AT_INFINITY]
        first = next((i for i, (_, start) in enumerate(finite) if start[2] == 0), 0)
        return finite[first:] + finite[:first]

    @property
    def halfplanes(self) -> tuple[Row, ...]:
        """One integer row for each side, anticlockwise. Redundant rows are dropped."""
        return tuple(side for side, _ in self._outline)

    @property
    def bounded(self) -> bool:
        """Whether it stops short of infinity."""
        return all(w for _, _, w in self._corners)

    @cached_property
    def vertices(self) -> tuple[Point, ...]:
        """The exact corners, anticlockwise."""
        return tuple((mpq(x, w), mpq(y, w)) for _, (x, y, w) in self._outline if w)

    @property
    def rays(self) -> tuple[Ray, ...]:
        """The unbounded parts of the boundary, pointing outwards. A whole line gives two."""
        if self.bounded:
            return ()
        if not self.vertices:
            return tuple(
                Ray(foot(side), (mpq(way * side[1]), mpq(-way * side[0])))
                for side in self.halfplanes
                for way in (-1, 1)
            )
        (first_a, first_b, _), *_, (last_a, last_b, _) = self.halfplanes
        return (
            Ray(self.vertices[0], (mpq(-first_b), mpq(first_a))),
            Ray(self.vertices[-1], (mpq(last_b), mpq(-last_a))),
        )

    @property
    def area(self) -> Rational | float:
        """The exact area, or `math.inf`."""
        return signed_area(self.vertices) if self.bounded else math.inf

    @property
    def centroid(self) -> Point | None:
        """The exact centre of mass, or None if unbounded."""
        return area_and_centroid([self.vertices])[1] if self.bounded else None

    @property
    def interior_point(self) -> Point:
        """An exact point strictly inside."""
        sides = self.halfplanes
        anchors = self.vertices or [foot(side) for side in sides] or [(mpq(0), mpq(0))]
        x, y = (sum(coordinates) / len(anchors) for coordinates in zip(*anchors, strict=True))
        outwards = [sides[0][:2]] if len(sides) == 1 else [ray.direction for ray in self.rays]
        for dx, dy in outwards:
            length = mpq(max(abs(dx), abs(dy)))
            x, y = x + dx / length, y + dy / length
        return x, y

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        if not self.bounded:
            raise GeometryError("GeoJSON has nothing unbounded. Cut the region to a box first.")
        ring = rounded_hull(self.vertices)
        return {"type": "Polygon", "coordinates": ((*ring, ring[0]),) if ring else ()}


RegionLike: TypeAlias = Region | GeoInterface | Iterable[LineLike]
"""A `Region`, a convex shapely polygon, or rows (a, b, c) for a·x + b·y + c ≥ 0."""


def region_of_sides(sides: list[Row]) -> Region:
    """Return a region from its sides, anticlockwise, with the line at infinity if that is one."""
    region = Region.__new__(Region)
    region._sides = sides  # noqa: SLF001
    return region


def sides_of(region: Region) -> list[Row]:
    return region._sides  # noqa: SLF001


def box(xmin: Number, ymin: Number, xmax: Number, ymax: Number) -> Region:
    """Return a rectangle, for `within=`.

    Args:
        xmin: Its left side.
        ymin: Its bottom.
        xmax: Its right side.
        ymax: Its top.

    Returns:
        The rectangle, with its boundary.

    Raises:
        EmptyRegionError: Unless xmin < xmax and ymin < ymax.

    Examples:
        >>> box(0, 0, 3, "0.5").area
        mpq(3,2)
    """
    left, bottom, right, top = map(exact, (xmin, ymin, xmax, ymax))
    if left >= right or bottom >= top:
        raise EmptyRegionError("the box is empty: it needs xmin < xmax and ymin < ymax")
    return Region([(0, 1, -bottom), (-1, 0, right), (0, -1, top), (1, 0, -left)])


def convex_polygon(polygon: Iterable[PointLike] | GeoInterface) -> Region:
    """Return a convex polygon, for `within=`.

    Args:
        polygon: Its corners, in either direction, or a shapely polygon.

    Returns:
        The polygon, with its boundary.

    Raises:
        GeometryError: If it is not convex, or has no area.

    Examples:
        >>> convex_polygon([(0, 0), (0, 1), (1, 0)]).area
        mpq(1,2)
    """
    if (rings := _geojson_rings(polygon)) is not None:
        if len(rings) > 1:
            raise GeometryError("a polygon with holes is not convex. Use split() to cut it.")
        polygon = [corner[:2] for ring in rings for corner in ring]
    ring = read_ring(polygon)
    if signed_area(ring) < 0:
        ring.reverse()
    try:
        region = Region(line_through(*edge) for edge in ring_edges(ring))
    except EmptyRegionError:
        region = None
    # What all sides have on their left is the whole polygon only if that is convex and simple.
    if region is None or region.area != signed_area(ring):
        raise GeometryError("the polygon is not convex, or has no area. split() cuts concave ones.")
    return region


def read_region(within: Any) -> Region:
    """Return the region that `within=` stands for."""
    if within is None or isinstance(within, Region):
        return within or Region()
    if hasattr(type(within), "halfplanes"):  # A face, which may be unbounded.
        return Region(within.halfplanes)
    return Region(within) if _geojson_rings(within) is None else convex_polygon(within)


def _geojson_rings(polygon: Any) -> Any:
    if type(polygon).__module__.startswith("arrangement."):  # Its GeoJSON is rounded.
        return None
    geo = getattr(polygon, "__geo_interface__", polygon)
    is_polygon = isinstance(geo, Mapping) and geo.get("type") == "Polygon"
    return geo.get("coordinates", ()) if is_polygon else None


def _intersect(rows: Sequence[Row]) -> list[Row]:
    """Return the sides of the intersection, anticlockwise."""
    other = next((row for row in rows if not parallel(rows[0], row)), None)
    if other is None:
        return _strip(rows)
    wedge = [rows[0], other] if cross(rows[0], other)[2] > 0 else [other, rows[0]]
    sides = [*wedge, LINE_AT_INFINITY]
    starts = [cross(sides[i - 1], sides[i]) for i in range(3)]
    for row in rows:
        a, b, c = row
        heights = [a * x + b * y + c * w for x, y, w in starts]
        if min(heights) >= 0:
            continue
        inside = sum(height > 0 for height in heights)
        if not inside:
            raise EmptyRegionError(_EMPTY)
        # Keep the sides that touch a corner strictly inside. They follow one another.
        first = next(i for i in range(len(sides)) if heights[i - 1] <= 0 < heights[i]) - 1
        sides = (sides[first:] + sides[:first])[: inside + 1]
        starts = (starts[first:] + starts[:first])[1 : inside + 1]
        starts = [cross(row, sides[0]), *starts, cross(sides[-1], row)]
        sides.append(row)
    return sides


def _strip(rows: Sequence[Row]) -> list[Row]:
    """Intersect parallel half-planes. The two sides meet at both ends, at infinity."""
    facing: list[list[Row]] = [[], []]
    for row in rows:
        facing[dot(row, (*rows[0][:2], 0)) < 0].append(row)
    first, second = (min(group, key=offset, default=LINE_AT_INFINITY) for group in facing)
    if all(facing) and offset(first) + offset(second) <= 0:
        raise EmptyRegionError(_EMPTY)
    return [first, second]


def offset(row: Sequence[int]) -> Rational:
    """Return c on a scale that all parallel lines share."""
    return mpq(row[2], max(abs(row[0]), abs(row[1])))
