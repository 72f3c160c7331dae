"""Cutting a polygon by lines.

The boundary is cut by one line at a time and closed again along it, as loose directed segments.
Only at the end are these joined into rings and the rings sorted into connected pieces. Putting the
polygon's own edges into an arrangement would instead cost the square of their number.
"""

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from arrangement.lines import Row, read_rows
from arrangement.numbers import Point, Rational
from arrangement.polygons.outline import Segment, read_outline
from arrangement.region import stored
from arrangement.rings import area_and_centroid, signed_area, winding_number


@dataclass(frozen=True)
class Piece:
    """A connected part of a polygon that no line crosses."""

    vertices: tuple[Point, ...]
    """The outer ring: exact, anticlockwise and not closed."""
    holes: tuple[tuple[Point, ...], ...]
    """The inner rings, clockwise."""
    signs: tuple[int, ...]
    """Its side of each line, +1 or −1, in input order."""

    @property
    def area(self) -> Rational:
        return sum(map(signed_area, self.holes), signed_area(self.vertices))

    @property
    def centroid(self) -> Point:
        return area_and_centroid([self.vertices, *self.holes])[1]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        rings = ((*ring, ring[0]) for ring in (self.vertices, *self.holes))
        coordinates = tuple(tuple((float(x), float(y)) for x, y in ring) for ring in rings)
        return {"type": "Polygon", "coordinates": coordinates}

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "fields": vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(stored(state)["fields"])


def split(polygon: Any, lines: Iterable[Any]) -> list[Piece]:
    """Cut a polygon by whole lines, and return the pieces in order of their signs.

    The polygon is a ring of points, a list of rings (the outer one, then holes), a piece, a face,
    or a Polygon or MultiPolygon from shapely or GeoJSON.

    >>> notched = [(0, 0), (4, 0), (4, 4), (2, 1), (0, 4)]
    >>> [(piece.signs, str(piece.area)) for piece in split(notched, [(0, 1, -2)])]
    [((-1,), '22/3'), ((1,), '4/3'), ((1,), '4/3')]
    """
    rows = list(enumerate(read_rows(lines).tolist()))
    random.Random(0).shuffle(rows)  # Sorted lines would each peel off only a sliver.
    pieces: list[Piece] = []
    pending = [(read_outline(polygon), rows, [0] * len(rows))]
    while pending:
        outline, undecided, signs = pending.pop()
        crossing = []
        for index, (a, b, c) in undecided:
            heights = [a * x + b * y for (x, y), _ in outline]
            if min(heights) < -c < max(heights):
                crossing.append((index, (a, b, c)))
            else:
                signs[index] = 1 if max(heights) > -c else -1
        if not crossing:
            pieces += _pieces(outline, tuple(signs))
            continue
        index, (a, b, c) = crossing.pop()
        for sign in (1, -1):
            signs[index] = sign
            pending.append((_clip(outline, (sign * a, sign * b, sign * c)), crossing, signs.copy()))
    return sorted(pieces, key=lambda piece: (piece.signs, min(piece.vertices)))


def _clip(outline: list[Segment], line: Row) -> list[Segment]:
    """Return the boundary of the part on the positive side of a line."""
    a, b, c = line
    kept = []
    loose_ends: dict[Point, int] = defaultdict(int)  # Arrivals less departures, on the line.
    for start, end in outline:
        (x, y), (u, v) = start, end
        before, after = a * x + b * y + c, a * u + b * v + c
        if before <= 0 and after <= 0:
            continue
        if before < 0 or after < 0:
            share = before / (before - after)
            crossing = x + share * (u - x), y + share * (v - y)
            start, end = (crossing, end) if before < 0 else (start, crossing)
        kept.append((start, end))
        if before <= 0:
            loose_ends[start] -= 1
        if after <= 0:
            loose_ends[end] += 1
    open_ends = 0
    for start, end in pairwise(sorted(loose_ends, key=lambda point: b * point[0] - a * point[1])):
        open_ends += loose_ends[start]
        if open_ends:
            kept.append((start, end))
    return kept


def _pieces(outline: list[Segment], signs: tuple[int, ...]) -> list[Piece]:
    rings = sorted((signed_area(ring), ring) for ring in _rings(outline))
    holes: dict[tuple[Point, ...], list[tuple[Point, ...]]] = {
        ring: [] for area, ring in rings if area > 0
    }
    for area, ring in rings:
        if area < 0:
            (x, y), (u, v) = ring[:2]
            middle = (x + u) / 2, (y + v) / 2
            holes[next(outer for outer in holes if winding_number(outer, middle))].append(ring)
    return [Piece(outer, tuple(inner), signs) for outer, inner in holes.items()]


def _rings(outline: list[Segment]) -> Iterator[tuple[Point, ...]]:
    """Join segments into simple rings. Parts that touch at a point are kept apart."""
    onward: dict[Point, list[Point]] = defaultdict(list)
    for start, end in outline:
        onward[start].append(end)
    used: set[Segment] = set()
    for start, end in outline:
        path = {start: None}
        while (start, end) not in used:
            used.add((start, end))
            if end in path:  # A loop has closed: the whole ring, or a hole that touches it.
                loop = [end]
                while next(reversed(path)) != end:
                    loop.append(path.popitem()[0])
                ring = loop[::-1]
                first = ring.index(min(ring))
                yield (*ring[first:], *ring[:first])
            path[end] = None
            start, end = end, _sharpest_left(start, end, onward[end])


def _sharpest_left(start: Point, corner: Point, choices: list[Point]) -> Point:
    def turn(end: Point) -> Rational:
        """Grows with the angle turned, from −2 to 2."""
        (x, y), (u, v), (p, q) = start, corner, end
        ahead = (u - x) * (p - u) + (v - y) * (q - v)
        left = (u - x) * (q - v) - (v - y) * (p - u)
        bend = 1 - ahead / (abs(ahead) + abs(left))
        return bend if left >= 0 else -bend

    return choices[0] if len(choices) == 1 else max(choices, key=turn)
