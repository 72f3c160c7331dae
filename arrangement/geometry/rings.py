"""Closed rings of exact points."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.numbers import Point, Rational, exact_point, nearest_floats


def read_ring(points: Any) -> list[Point]:
    """Return the caller's ring without its closing point or any point given twice running."""
    if not isinstance(points, Iterable):
        raise GeometryTypeError(f"a ring is a list of points, not a {type(points).__name__}")
    ring = [start for start, end in ring_edges(list(map(exact_point, points))) if start != end]
    if len(ring) < 3:
        raise GeometryError("a polygon's ring needs at least three different points")
    return ring


def ring_edges(ring: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    return zip(ring, [*ring[1:], *ring[:1]], strict=True)


def signed_area(ring: Sequence[Point]) -> Rational:
    """Return the area inside a ring: positive if it runs anticlockwise."""
    return sum((x * v - y * u for (x, y), (u, v) in ring_edges(ring)), mpq(0)) / 2


def area_and_centroid(rings: Iterable[Sequence[Point]]) -> tuple[Rational, Point]:
    """Return the area and centre of mass of an anticlockwise ring less any clockwise ones."""
    doubled = moment_x = moment_y = mpq(0)
    for ring in rings:
        for (x, y), (u, v) in ring_edges(ring):
            wedge = x * v - y * u
            doubled += wedge
            moment_x += (x + u) * wedge
            moment_y += (y + v) * wedge
    return doubled / 2, (moment_x / (3 * doubled), moment_y / (3 * doubled))


def left_turn(start: Point, end: Point, point: Point) -> Rational:
    """Return a number that is positive if `point` is on the left going from `start` to `end`."""
    (x, y), (u, v), (p, q) = start, end, point
    return (u - x) * (q - y) - (v - y) * (p - x)


def rounded_hull(points: Iterable[Point]) -> list[tuple[float, float]]:
    """Round some points, and return their convex hull anticlockwise: none if it has no area."""
    rounded = sorted(set(map(nearest_floats, points)))
    if not all(math.isfinite(x) and math.isfinite(y) for x, y in rounded):
        return []
    hull: list[tuple[float, float]] = []
    for half in (rounded, rounded[::-1]):
        floor = len(hull) + 1
        for point in half:
            while len(hull) > floor and left_turn(*map(exact_point, (*hull[-2:], point))) <= 0:
                hull.pop()
            hull.append(point)
        hull.pop()
    return hull if len(hull) > 2 else []
