"""Polygons in floats that are valid and still fit together.

Rounding a vertex moves it, and so edges can come to cross and thin faces to turn over. If so, the
rounded edges are swept again, and bent through the vertices that they have passed, until
nothing crosses. Each face of that last arrangement goes to the polygon whose rings wind around it.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import twin
from arrangement.geometry.indices import NONE, Indices, successors
from arrangement.geometry.numbers import Point, nearest_floats
from arrangement.geometry.points import Floats, Points
from arrangement.polygons.covering import POSITIVE, RULE, SOURCE, Cover, cover_of
from arrangement.polygons.layer import Layer, Nesting
from arrangement.polygons.merging import by_owner, grouped, merged
from arrangement.sweep.build import build_mesh
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import ROUNDING
from arrangement.sweep.spans import Spans

HAIR = 4.0  # In steps between floats.


def float_polygon(rings: Sequence[Sequence[Point]]) -> dict[str, Any]:
    """Return an exact polygon as valid GeoJSON, with no regard for its neighbours."""
    coordinates = np.array([nearest_floats(point) for ring in rings for point in ring])
    offsets = np.cumsum([0, *map(len, rings)])
    corners = Nesting(np.arange(offsets[-1]), offsets, np.array([0, len(rings)]), np.arange(2))
    layer = Layer(coordinates, corners)
    return (layer if stays_convex(layer) else made_valid(layer)).geojson(0)


def stays_convex(layer: Layer) -> bool:
    """Say whether every ring surely turns left at every corner. Rounded faces that do are valid."""
    corners, following = layer.corners.items, successors(layer.corners.rings)
    with np.errstate(all="ignore"):
        x, y = layer.coordinates[corners, 0], layer.coordinates[corners, 1]
        dx, dy = x[following] - x, y[following] - y
        left, right = dx * dy[following], dy * dx[following]
        return bool((left - right > ROUNDING * (np.abs(left) + np.abs(right)) + 1e-300).all())


def made_valid(layer: Layer, overlapping: bool = False) -> Layer:
    """Mend polygons that were valid before their corners were rounded.

    Unless some were `overlapping` then, none do now, and no gap has opened between them.
    """
    corners, count, owners = layer.corners.items, layer.corners.size, layer.corners.owners()
    segments = np.column_stack([corners, corners[successors(layer.corners.rings)]])
    finite = np.isfinite(layer.coordinates[:, 0]) & np.isfinite(layer.coordinates[:, 1])
    if not finite.all():  # A polygon that is too large for floats comes out empty.
        kept = ~np.isin(owners, owners[~finite[corners]])
        segments, owners = segments[kept], owners[kept]
    coordinates = layer.coordinates
    while True:
        used = np.bincount(segments.ravel(), minlength=len(coordinates)) > 0
        numbers = np.cumsum(used, dtype=np.int32) - 1
        mesh = build_mesh(Points(coordinates[used], {}), numbers[segments])
        if mesh.is_float:
            break
        segments, origins = _rerouted(mesh, mesh.traces.halves)
        coordinates, owners = mesh.coordinates, owners[mesh.traces.segments[origins]]
    if overlapping:
        groups = grouped(*_wound(mesh, mesh.spans, owners, count).all_pairs(), count)
    else:
        groups = by_owner(_face_owners(mesh, owners, count), count)
    halves = merged(mesh, groups)
    return Layer(mesh.coordinates, halves._replace(items=mesh.tail(halves.items)))


def _rerouted(mesh: SegmentMesh, halves: Indices) -> tuple[Indices, NDArray[np.intp]]:
    """Lead paths through the anchors of their crossings. Return each step, and a half-edge of it.

    A *run* goes from one point of the sweep to the next, by way of crossings. It takes only
    anchors inside the box around it, so each new step has a smaller box, and the rounds must end.

                      ╲
        start •────────×──────• end   becomes   start •────────•──────• end
                        • anchor                             anchor
    """
    points, tails, heads = mesh.coordinates, mesh.tail(halves), mesh.head[halves]
    is_point = ~mesh.is_crossing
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
    crossings = np.flatnonzero(mesh.is_crossing)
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


def _face_owners(mesh: SegmentMesh, owners: NDArray[Any], count: int) -> NDArray[Any]:
    """Give each face one polygon, or NONE, given the polygon of each segment."""
    reverse = mesh.spans._replace(backward=~mesh.backward)
    weights = np.column_stack([np.ones(count, dtype=np.intp), np.arange(count)])
    (over, total), (under, _) = (
        _wound(mesh, spans, owners, count).sums(weights).T for spans in (mesh.spans, reverse)
    )
    alone, (segments, halves) = (over == 1) & (under == 0), mesh.traces
    is_wound = _wound(mesh, mesh.spans, owners * 0, 1).sums(np.ones(1, dtype=np.intp)) > 0
    found, folded = np.where(alone, total, NONE), ~alone & is_wound
    if folded.any():  # Such a sliver goes to a polygon along its longest side, and so to no speck.
        halves, owners = np.append(twin(halves), halves), np.tile(owners[segments], 2)
        places = np.flatnonzero(folded[mesh.face[halves]])
        tails, heads = mesh.coordinates[[mesh.tail(halves[places]), mesh.head[halves[places]]]] / 2
        places = places[np.argsort(np.abs(heads - tails).max(axis=1), kind="stable")]
        found[mesh.face[halves[places]]] = owners[places]
    return found


def _wound(mesh: SegmentMesh, spans: Spans, owners: NDArray[Any], count: int) -> Cover:
    """Label the faces that each polygon winds around, given the polygon of each segment."""
    table = np.zeros((count, 3), dtype=np.int32)
    table[:, SOURCE], table[:, RULE] = np.arange(count), POSITIVE
    return cover_of(mesh, spans, owners, table, count)
