"""Reading a polygon as directed segments with its interior on their left, and checking it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.numbers import Point, nearest_float
from arrangement.rings import left_turn, read_ring, ring_edges, signed_area, winding_number

Segment: TypeAlias = tuple[Point, Point]


def read_outline(polygon: Any) -> list[Segment]:
    """Return the boundary of a valid polygon. Where rings touch, both have a vertex."""
    rings, is_hole = [], []
    for part in _parts(polygon):
        for place, points in enumerate(part):
            ring = read_ring(points)
            rings.append(ring if (signed_area(ring) < 0) == (place > 0) else ring[::-1])
            is_hole.append(place > 0)
    if not rings:
        raise GeometryError("the polygon is empty")
    rings = _with_touching_points(rings)
    _check_nesting(rings, is_hole)
    return [segment for ring in rings for segment in ring_edges(ring)]


def _parts(polygon: Any) -> Sequence[Sequence[Any]]:
    """Return a list of parts, each a list of rings with the outer one first."""
    if hasattr(polygon, "holes") and hasattr(polygon, "vertices"):  # Our own piece: stay exact.
        return [[polygon.vertices, *polygon.holes]]
    if hasattr(polygon, "halfplanes"):
        if not polygon.bounded:
            raise GeometryError(
                "an unbounded region is no polygon. Pass it to Arrangement instead."
            )
        return [[polygon.vertices]]
    geometry = getattr(polygon, "__geo_interface__", polygon)
    if isinstance(geometry, dict):
        if geometry.get("type") not in ("Polygon", "MultiPolygon"):
            raise GeometryTypeError(f"expected a polygon, not a {geometry.get('type')}")
        coordinates = geometry.get("coordinates", ())
        return [coordinates] if geometry["type"] == "Polygon" else list(coordinates)
    if not isinstance(polygon, Iterable):
        raise GeometryTypeError(f"expected a polygon, not a {type(polygon).__name__}")
    items = list(polygon)
    nested = items and np.ndim(np.array(items[0], dtype=object)) == 2
    return [items] if nested else [[items]]


def _with_touching_points(rings: list[list[Point]]) -> list[list[Point]]:
    segments = [segment for ring in rings for segment in ring_edges(ring)]
    stops: dict[Segment, set[Point]] = defaultdict(set)
    for first, second in _nearby_pairs(segments):
        straddles = []
        for segment, other in ((first, second), (second, first)):
            turns = [left_turn(*segment, point) for point in other]
            straddles.append(turns[0] * turns[1] < 0)
            for point, turn in zip(other, turns, strict=True):
                if turn == 0 and min(segment) < point < max(segment):
                    stops[segment].add(point)
        if all(straddles):
            raise GeometryError(f"the polygon crosses itself: {_show(first)} and {_show(second)}")
    noded = [
        [
            point
            for start, end in ring_edges(ring)
            for point in (start, *sorted(stops.get((start, end), ()), reverse=end < start))
        ]
        for ring in rings
    ]
    for ring in noded:
        point, visits = Counter(ring).most_common(1)[0]
        if visits > 1:
            raise GeometryError(f"the polygon crosses or touches itself at {_show([point])}")
    shared = Counter(frozenset(segment) for ring in noded for segment in ring_edges(ring))
    ends, uses = shared.most_common(1)[0]
    if uses > 1:
        raise GeometryError(f"two rings of the polygon share the edge {_show(sorted(ends))}")
    return noded


def _nearby_pairs(segments: Sequence[Segment]) -> Iterator[tuple[Segment, Segment]]:
    """Yield the pairs whose boxes meet. Rounding keeps order, so floats lose none."""
    ends = np.array([_floats(start) + _floats(end) for start, end in segments]).reshape(-1, 2, 2)
    order = np.argsort(ends[:, :, 0].min(axis=1))
    (left, bottom), (right, top) = ends[order].min(axis=1).T, ends[order].max(axis=1).T
    for place, stop in enumerate(np.searchsorted(left, right, side="right")):
        later = slice(place + 1, stop)
        for other in order[later][(bottom[later] <= top[place]) & (top[later] >= bottom[place])]:
            yield segments[order[place]], segments[other]


def _check_nesting(rings: list[list[Point]], is_hole: list[bool]) -> None:
    """A hole must lie in the polygon that the other rings make, and an outer ring outside it."""
    visits = Counter(point for ring in rings for point in ring)
    spans = [(min(ring)[0], max(ring)[0]) for ring in rings]
    for ring, hole in zip(rings, is_hole, strict=True):
        # A ring can change sides only where it touches another.
        for start, end in pairwise([*ring, ring[0]]):
            if start == ring[0] or visits[start] > 1:
                middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
                depth = sum(
                    winding_number(other, middle)
                    for other, (left, right) in zip(rings, spans, strict=True)
                    if other is not ring and left <= middle[0] <= right
                )
                if depth != hole:
                    stray = hole or depth < 0
                    fault = "a hole is not inside the polygon" if stray else "two parts overlap"
                    raise GeometryError(f"{fault} at {_show([middle])}")


def _floats(point: Point) -> list[float]:
    return [nearest_float(value.numerator, value.denominator) for value in point]


def _show(points: Iterable[Point]) -> str:
    return " to ".join("({:.15g}, {:.15g})".format(*_floats(point)) for point in points)
