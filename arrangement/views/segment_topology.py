"""The topology of segments. A vertex's or a face's handle is its index."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import StaleViewError
from arrangement.geometry.half_edges import EDGE, edge_of, forward, star, twin
from arrangement.geometry.linework import LINE, SHELL, Linework, joined, linework_of
from arrangement.geometry.numbers import Point
from arrangement.geometry.points import Points, from_exact
from arrangement.geometry.rows import Row, line_through
from arrangement.pipeline.losses import accounted, blame, path_losses
from arrangement.pipeline.stages import labelled
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Cover, Fill
from arrangement.polygons.layer import Layer, Nesting
from arrangement.polygons.merging import each_alone, merged
from arrangement.sight.queries import Sight
from arrangement.snapping.stage import Snapping, snapped
from arrangement.sweep.build import build_mesh
from arrangement.sweep.locate import Locator
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.networks import dangles
from arrangement.views.arrays import Drawing, EdgeSources, Holes, Incidence, Locations, Polygons
from arrangement.views.face_shape import FaceShape
from arrangement.views.topology import Topology

LISTED_PER_ITEM = 32
"""Sources are listed for all edges or faces at once, unless overlaps make that list this long."""


class Lookup:
    """The distinct values that each key has."""

    def __init__(self, keys: NDArray[Any], values: NDArray[Any]) -> None:
        self._pairs = np.sort(keys.astype(np.int64) << 32 | values)

    def __getitem__(self, key: int) -> list[int]:
        start, stop = self._pairs.searchsorted([key << 32, (key + 1) << 32])
        return list(dict.fromkeys((self._pairs[start:stop] & 0xFFFFFFFF).tolist()))


class SegmentTopology(Topology):
    _current = True
    _framed: tuple[Sequence[Point], Sight] | None = None

    def __init__(self, linework: Linework, tolerance: float) -> None:
        self.linework, mesh, self.moves = snapped(linework, Snapping(tolerance))
        self._mesh = mesh or build_mesh(self.linework.points, self.linework.segments())
        if tolerance:
            path_losses(linework, self.linework, tolerance).report(
                blame(tolerance), "input {}".format
            )

    def expire(self) -> None:
        self._current = False

    @property
    def current(self) -> bool:
        return self._current

    def require_current(self) -> None:
        if not self._current:
            raise StaleViewError(
                "an input was added or removed after this element was taken from its arrangement. "
                "Look it up again, or change a copy()."
            )

    @property
    def mesh(self) -> SegmentMesh:
        self.require_current()
        return self._mesh

    def count(self, dimension: int) -> int:
        return len((self.mesh.pairs, self.mesh.under, self.mesh.lowest)[dimension])

    def handle(self, dimension: int, index: int) -> int:
        return index << (dimension == EDGE)

    def index(self, dimension: int, handle: int) -> int:
        self.require_current()
        return handle >> (dimension == EDGE)

    def locate(self, point: Point) -> tuple[int, int]:
        dimension, index = (int(row[0]) for row in self.locate_points(from_exact([point])))
        return dimension, self.handle(dimension, index)

    def point(self, vertex: int) -> Point:
        return self.mesh.point(vertex)

    def leaving(self, vertex: int) -> list[int]:
        first = int(self.mesh.arrival[vertex])
        return [] if first < 0 else [twin(edge) for edge in reversed(star(self.mesh.next, first))]

    def faces_at(self, vertex: int) -> list[int]:
        faces = dict.fromkeys(map(self.left, self.leaving(vertex)))
        return list(faces) or [-1 - int(self.mesh.arrival[vertex])]

    def vertex_sources(self, vertex: int) -> tuple[int, ...]:
        passing = (source for edge in self.leaving(vertex) for source in self.edge_sources(edge))
        return tuple(sorted({*passing, *self._point_sources[vertex]}))

    def following(self, edge: int) -> int:
        return int(self.mesh.next[edge])

    def preceding(self, edge: int) -> int:
        return star(self.mesh.next, twin(edge))[-1]

    def end(self, edge: int) -> int:
        return int(self.mesh.head[edge])

    def left(self, edge: int) -> int:
        return int(self.mesh.face[edge])

    def side(self, edge: int) -> Row:
        ends = self.mesh.ends[self.mesh.carrier[edge_of(edge)]].tolist()
        return line_through(*map(self.mesh.points.point, ends[:: -1 if edge & 1 else 1]))

    def edge_sources(self, edge: int) -> tuple[int, ...]:
        self.require_current()
        if self._edge_sources is not None:
            return tuple(self._edge_sources[edge_of(edge)])
        edges, starts, stops, _ = self.mesh.spans
        place = np.argmax(edges == edge_of(edge))
        return tuple(np.unique(self.segment_sources[(starts <= place) & (place < stops)]).tolist())

    def all_edge_sources(self) -> EdgeSources:
        segments, halves = self.mesh.traces
        pairs = np.unique(edge_of(halves).astype(np.int64) << 32 | self.segment_sources[segments])
        return EdgeSources((pairs >> 32).astype(np.int32), pairs.astype(np.int32))

    def lone_points(self) -> NDArray[Any]:
        """Return the vertex of each path that is a single point."""
        offsets = self.linework.offsets
        return np.asarray(self.mesh.row_vertices[offsets[:-1][np.diff(offsets) == 1]])

    def rings(self, face: int) -> Sequence[Sequence[int]]:
        self.require_current()
        rings = self._bounded.halves.rings_of(face - 1) if face else self._outside.rings_of(0)
        return [[]] * (face == 0) + [ring.tolist() for ring in rings]

    def loose_parts(self, face: int) -> tuple[list[int], list[int]]:
        self.require_current()
        return self._loose_edges[face], self._lone_vertices[face]

    def shape(self, face: int) -> FaceShape:
        return FaceShape(self, face)

    def geojson(self, face: int) -> dict[str, Any]:
        return self.float_faces().geojson(face - 1)

    def signs_at(self, point: Point) -> NoReturn:
        raise AttributeError("segments have no sides, and so no signs. See sources.")

    def vertex_coordinates(self, exact: bool) -> NDArray[Any]:
        if not exact:
            return self.mesh.coordinates.copy()
        return self.mesh.exact_points(np.arange(self.count(0)))

    def edge_incidence(self) -> Incidence:
        mesh = self.mesh
        return Incidence(mesh.head.reshape(-1, 2)[:, ::-1].copy(), mesh.face.reshape(-1, 2).copy())

    def face_polygons(self, exact: bool) -> Polygons:
        halves = self._bounded.halves
        outer, offsets = halves.pick_rings(halves.parts[:-1])
        starts = np.append(0, offsets).astype(np.int32)
        return Polygons(self._corners(outer, exact), starts, self.bounded_faces())

    def face_holes(self, exact: bool) -> Holes:
        halves, outside = self._bounded.halves, self._outside
        holes, offsets = halves.pick_rings(
            np.delete(np.arange(halves.parts[-1]), halves.parts[:-1])
        )
        counts = np.append(outside.parts[1], np.diff(halves.parts) - 1)
        return Holes(
            self._corners(np.append(outside.items, holes), exact),
            np.append(outside.rings[:-1], outside.rings[-1] + offsets).astype(np.int32),
            np.arange(len(counts), dtype=np.int32).repeat(counts),
        )

    def _corners(self, halves: NDArray[Any], exact: bool) -> NDArray[Any]:
        return self.vertex_coordinates(exact).take(self.mesh.tail(halves), 0)

    def drawing(self, exact: bool) -> Drawing:
        mesh, halves = self.mesh, self._bounded.halves
        ends, dangling = mesh.head.reshape(-1, 2), dangles(mesh)
        return Drawing(
            self.vertex_coordinates(exact),
            halves._replace(items=mesh.tail(halves.items)),
            ends[(mesh.face[::2] == mesh.face[1::2]) & ~dangling],
            ends[dangling],
            np.flatnonzero(mesh.arrival < 0),
        )

    def locate_points(self, points: Points) -> Locations:
        self.require_current()
        return Locations(*self._locator.locate(points))

    def sight(self, frame: Sequence[Point] | None = None) -> Sight:
        """Return what answers for rays. A frame's sides are walls too, and the last is kept."""
        self.require_current()
        if frame is None:
            return self._sight
        if (framed := self._framed) is None or framed[0] != frame:
            ring = linework_of(from_exact([*frame, frame[0]]), [len(frame) + 1], [SHELL], [0], 1)
            walls = self.linework._replace(kinds=np.full_like(self.linework.kinds, LINE))
            mesh, cover, *_ = labelled(joined([walls, ring]))
            is_inside = cover.sums(np.ones(walls.inputs + 1, dtype=np.intp))
            self._framed = framed = frame, Sight(mesh, Locator(mesh), is_inside)
        return framed[1]

    def bounded_faces(self) -> NDArray[np.bool_]:
        return np.arange(len(self.mesh.lowest)) > 0

    def float_faces(self) -> Layer:
        self.require_current()
        return self._float_faces

    @cached_property
    def segment_sources(self) -> NDArray[np.intp]:
        return self.linework.sources[self.linework.paths()]

    @cached_property
    def _bounded(self) -> Areas:
        return Areas(self.mesh, each_alone(np.arange(1, len(self.mesh.lowest))))

    @cached_property
    def _outside(self) -> Nesting:
        return merged(self.mesh, each_alone(np.arange(1)))

    @cached_property
    def _float_faces(self) -> Layer:
        return self._bounded.rounded(straighten=False)

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.mesh)

    @cached_property
    def _sight(self) -> Sight:
        return Sight(self.mesh, self._locator)

    @cached_property
    def _edge_sources(self) -> Lookup | None:
        edges, starts, stops, _ = self.mesh.spans
        if (stops - starts).sum() > LISTED_PER_ITEM * (len(edges) + len(starts)):
            return None
        segments, halves = self.mesh.traces
        return Lookup(edge_of(halves), self.segment_sources[segments])

    @cached_property
    def _point_sources(self) -> Lookup:
        """The inputs that start at each vertex, since those without a length have no edge."""
        return Lookup(self.mesh.row_vertices[self.linework.offsets[:-1]], self.linework.sources)

    @cached_property
    def _loose_edges(self) -> Lookup:
        loose = forward(np.flatnonzero(self.mesh.face[::2] == self.mesh.face[1::2]))
        return Lookup(self.mesh.face[loose], loose)

    @cached_property
    def _lone_vertices(self) -> Lookup:
        alone = np.flatnonzero(self.mesh.arrival < 0)
        return Lookup(-1 - self.mesh.arrival[alone], alone)


class OverlayTopology(SegmentTopology):
    def __init__(self, polygons: Linework, tolerance: float, fill: Fill) -> None:
        self._mesh, self._cover, self.linework, self.moves = accounted(polygons, fill, tolerance)

    @property
    def cover(self) -> Cover:
        self.require_current()
        return self._cover

    def face_depths(self) -> NDArray[np.intp]:
        return self.cover.sums(np.ones(self.linework.inputs, dtype=np.intp))

    def face_sources(self, face: int) -> tuple[int, ...]:
        self.require_current()
        if self._face_sources is not None:
            return tuple(self._face_sources[face])
        return tuple(self.cover.pairs(np.array([face]))[1].tolist())

    @cached_property
    def _face_sources(self) -> Lookup | None:
        ranks, starts, stops = self.cover.ranks, self.cover.starts, self.cover.stops
        if (stops - starts).sum() > LISTED_PER_ITEM * (len(ranks) + len(starts)):
            return None
        return Lookup(*self.cover.all_pairs())
