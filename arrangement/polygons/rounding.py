"""Polygons in floats that are valid and still fit together.

Rounding a vertex moves it, and so edges can come to cross and thin faces to turn over. The rounded
edges are therefore swept again, and bent through the vertices that they have passed, until nothing
crosses. Each face of that last arrangement goes to the polygon whose rings wind around it.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, components, ranges
from arrangement.geometry.numbers import Point, nearest_floats
from arrangement.geometry.points import Floats, Points
from arrangement.sweep.boundaries import Boundaries, boundaries
from arrangement.sweep.build import build_mesh
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import ROUNDING

HAIR = 4.0  # In steps between floats.


class Layer(NamedTuple):
    """Polygons as nested ranges. Each has any number of parts, and a part its outer ring first."""

    coordinates: Floats
    corners: NDArray[Any]
    """Rows of `coordinates`. Ring r is corners[rings[r]:rings[r + 1]], and is not closed."""
    rings: NDArray[Any]
    parts: NDArray[Any]
    """Part p has the rings parts[p]:parts[p + 1]."""
    polygons: NDArray[Any]
    """Polygon i has the parts polygons[i]:polygons[i + 1]."""

    def successors(self) -> NDArray[Any]:
        """Return the place in `corners` of the next one around each ring."""
        following = np.arange(1, len(self.corners) + 1)
        following[self.rings[1:] - 1] = self.rings[:-1]
        return following

    def geojson(self, polygon: int) -> dict[str, Any]:
        """Return one polygon. With no part it is empty, and with several a MultiPolygon."""
        first, last = self.polygons[polygon : polygon + 2]
        parts = tuple(
            tuple(map(self._closed, range(*self.parts[part : part + 2])))
            for part in range(first, last)
        )
        if len(parts) > 1:
            return {"type": "MultiPolygon", "coordinates": parts}
        return {"type": "Polygon", "coordinates": parts[0] if parts else ()}

    def _closed(self, ring: int) -> tuple[tuple[float, ...], ...]:
        points = self.coordinates[self.corners[self.rings[ring] : self.rings[ring + 1]]].tolist()
        return tuple(map(tuple, [*points, points[0]]))


def float_polygon(rings: Sequence[Sequence[Point]]) -> dict[str, Any]:
    """Return an exact polygon as valid GeoJSON, with no regard for its neighbours."""
    coordinates = np.array([nearest_floats(point) for ring in rings for point in ring])
    offsets = np.cumsum([0, *map(len, rings)])
    layer = Layer(
        coordinates, np.arange(offsets[-1]), offsets, np.array([0, len(rings)]), np.arange(2)
    )
    return (layer if stays_convex(layer) else made_valid(layer)).geojson(0)


def stays_convex(layer: Layer) -> bool:
    """Say whether every ring surely turns left at every corner. Rounded faces that do are valid."""
    following = layer.successors()
    with np.errstate(all="ignore"):
        x, y = layer.coordinates[layer.corners, 0], layer.coordinates[layer.corners, 1]
        dx, dy = x[following] - x, y[following] - y
        left, right = dx * dy[following], dy * dx[following]
        return bool((left - right > ROUNDING * (np.abs(left) + np.abs(right)) + 1e-300).all())


def made_valid(layer: Layer) -> Layer:
    """Mend polygons that were valid and did not overlap before their corners were rounded."""
    count = len(layer.polygons) - 1
    owners = np.repeat(np.arange(count), np.diff(layer.rings[layer.parts[layer.polygons]]))
    segments = np.column_stack([layer.corners, layer.corners[layer.successors()]])
    finite = np.isfinite(layer.coordinates[:, 0]) & np.isfinite(layer.coordinates[:, 1])
    if not finite.all():  # A polygon that is too large for floats comes out empty.
        kept = ~np.isin(owners, owners[~finite[layer.corners]])
        segments, owners = segments[kept], owners[kept]
    coordinates = np.where(finite[:, None], layer.coordinates, 0)
    while True:
        mesh = build_mesh(Points(coordinates, {}), segments)
        halves, owners = mesh.traces.halves, owners[mesh.traces.segments]
        if mesh.is_float:
            return _layer(mesh, _face_owners(mesh, halves, owners), count)
        segments, origins = _rerouted(mesh, halves)
        used = np.bincount(segments.ravel(), minlength=len(mesh.pairs)) > 0
        numbers = np.cumsum(used, dtype=np.int32) - 1
        coordinates, segments, owners = mesh.coordinates[used], numbers[segments], owners[origins]


def _rerouted(mesh: SegmentMesh, halves: Indices) -> tuple[Indices, NDArray[np.intp]]:
    """Lead paths through the anchors of their crossings. Return each step, and a half-edge of it.

    A *run* goes from one point of the sweep to the next, by way of crossings. It takes only
    anchors inside the box around it, so each new step has a smaller box, and the rounds must end.
    """
    points, tails, heads = mesh.coordinates, mesh.head[halves ^ 1], mesh.head[halves]
    is_point = mesh.pairs[:, 1] == NONE
    firsts, bends = np.flatnonzero(is_point[tails]), np.flatnonzero(~is_point[tails])
    starts, ends = tails[firsts], heads[is_point[heads]]
    runs, anchors = np.searchsorted(firsts, bends) - 1, _anchors(mesh)[tails[bends]]
    start, end = points[starts[runs]], points[ends[runs]]
    anchors = np.where(_in_box(points[anchors], start, end), anchors, tails[bends])
    # Runs that overlap must stay together, whichever way they go.
    x, y = np.where(start < end, points[anchors], -points[anchors]).T
    tails[bends] = anchors[np.lexsort((y, x, runs))]
    heads[bends - 1] = tails[bends]
    moves = np.flatnonzero(tails != heads)
    return np.column_stack([tails[moves], heads[moves]]), moves


def _anchors(mesh: SegmentMesh) -> Indices:
    """For each crossing, find an end of one of its edges that the other misses by a hair.

    Edges cross because rounding took such an end across. Rounding the crossing itself would only
    make new ones, between edges that are nearly parallel. It is the anchor if no end is near.
    """
    crossings = np.flatnonzero(mesh.pairs[:, 1] != NONE)
    ends = mesh.point_vertices[mesh.ends[mesh.pairs[crossings]]].reshape(-1, 4)
    anchors, least = np.arange(len(mesh.pairs), dtype=np.int32), np.full(len(crossings), HAIR)
    for own, other in ((0, 2), (1, 2), (2, 0), (3, 0)):
        point, start, end = (mesh.coordinates[ends[:, i]] for i in (own, other, other + 1))
        with np.errstate(all="ignore"):
            shares = (point - start) / (end - start)
            steps = np.spacing(np.maximum(np.abs(start), np.abs(end))) / np.abs(end - start)
            miss = np.abs(shares[:, 0] - shares[:, 1]) / (steps[:, 0] + steps[:, 1])
        nearer = (miss < least) & _in_box(point, start, end)
        anchors[crossings[nearer]], least[nearer] = ends[nearer, own], miss[nearer]
    return anchors


def _in_box(points: Floats, start: Floats, end: Floats) -> NDArray[np.bool_]:
    """Say which lie in the box from `start` to `end`, but not at its other two corners."""
    inside = (np.minimum(start, end) <= points) & (points <= np.maximum(start, end))
    (x0, y0), (x1, y1) = (points == start).T, (points == end).T
    return np.asarray(inside[:, 0] & inside[:, 1] & ~((x0 != y0) & (x1 != y1) & (x0 != x1)))


def _face_owners(mesh: SegmentMesh, halves: Indices, owners: NDArray[Any]) -> NDArray[Any]:
    layers, total, squares = (mesh.winding(halves, owners**power) for power in range(3))
    alone = (layers == 1) & (squares == total**2) & (total >= 0) & (total <= owners.max(initial=0))
    found, folded = np.where(alone, total, NONE), ~alone & (layers > 0)
    if folded.any():  # Such a sliver goes to a polygon along its longest side, and so to no speck.
        halves, owners = np.append(halves ^ 1, halves), np.tile(owners, 2)
        places = np.flatnonzero(folded[mesh.face[halves]])
        tails, heads = (mesh.coordinates[mesh.head[halves[places] ^ way]] / 2 for way in (1, 0))
        places = places[np.argsort(np.abs(heads - tails).max(axis=1), kind="stable")]
        found[mesh.face[halves[places]]] = owners[places]
    return found


def _layer(mesh: SegmentMesh, owners: NDArray[Any], count: int) -> Layer:
    """Merge the neighbouring faces of each owner into parts."""
    left, right = mesh.face[::2], mesh.face[1::2]
    inner = owners[left] == owners[right]
    roots = components(len(owners), left[inner], right[inner])
    leaders = np.flatnonzero((roots == np.arange(len(roots))) & (owners != NONE))
    leaders = leaders[np.argsort(owners[leaders], kind="stable")]
    parts = np.full(len(owners), NONE, dtype=np.int32)
    parts[leaders] = np.arange(len(leaders))
    halves, rings, firsts = boundaries(mesh, parts[roots][mesh.face], len(leaders))
    polygons = np.append(0, np.bincount(owners[leaders], minlength=count).cumsum())
    return Layer(mesh.coordinates, mesh.head[halves ^ 1], rings, firsts, polygons)


def float_faces(mesh: SegmentMesh, faces: NDArray[Any], outlines: Boundaries) -> Layer:
    """Return some bounded faces of a mesh, given the `Boundaries` of all, as valid polygons."""
    counts = np.diff(outlines.firsts)[faces]
    corners, rings = outlines.corners(mesh, ranges(outlines.firsts[faces], counts))
    parts = np.append(0, counts.cumsum())
    layer = Layer(mesh.coordinates, corners, rings, parts, np.arange(len(faces) + 1))
    return layer if mesh.is_float else made_valid(layer)
