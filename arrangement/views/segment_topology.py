"""The topology of segments. A vertex's or a face's handle is its index."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NoReturn

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from arrangement.errors import StaleViewError
from arrangement.geometry.half_edges import EDGE, star
from arrangement.geometry.indices import Indices
from arrangement.geometry.linework import Linework
from arrangement.geometry.numbers import Point, Rational
from arrangement.geometry.points import Points, from_exact
from arrangement.geometry.rings import area_and_centroid
from arrangement.geometry.rows import Row, line_through
from arrangement.polygons.rounding import Layer, float_faces
from arrangement.sweep.boundaries import Boundaries, boundaries
from arrangement.sweep.build import build_mesh
from arrangement.sweep.locate import Locator
from arrangement.sweep.mesh import SegmentMesh
from arrangement.views.arrays import Drawing, Holes, Incidence, Locations, Polygons
from arrangement.views.topology import Topology


class Groups:
    """The distinct values that each key has."""

    def __init__(self, keys: NDArray[Any], values: NDArray[Any]) -> None:
        self._pairs = np.sort(keys.astype(np.int64) << 32 | values)

    def __getitem__(self, key: int) -> list[int]:
        start, stop = self._pairs.searchsorted([key << 32, (key + 1) << 32])
        return list(dict.fromkeys((self._pairs[start:stop] & 0xFFFFFFFF).tolist()))


class SegmentTopology(Topology):
    def __init__(self, linework: Linework) -> None:
        self._linework, self._current = linework, True
        self._mesh = build_mesh(linework.points, linework.segments())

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
        return [] if first < 0 else [edge ^ 1 for edge in reversed(star(self.mesh.next, first))]

    def faces_at(self, vertex: int) -> list[int]:
        faces = dict.fromkeys(map(self.left, self.leaving(vertex)))
        return list(faces) or [-1 - int(self.mesh.arrival[vertex])]

    def vertex_sources(self, vertex: int) -> tuple[int, ...]:
        passing = (source for edge in self.leaving(vertex) for source in self.edge_sources(edge))
        return tuple(sorted({*passing, *self._point_sources[vertex]}))

    def following(self, edge: int) -> int:
        return int(self.mesh.next[edge])

    def preceding(self, edge: int) -> int:
        return star(self.mesh.next, edge ^ 1)[-1]

    def end(self, edge: int) -> int:
        return int(self.mesh.head[edge])

    def left(self, edge: int) -> int:
        return int(self.mesh.face[edge])

    def side(self, edge: int) -> Row:
        ends = self.mesh.ends[self.mesh.carrier[edge >> 1]].tolist()
        return line_through(*map(self.mesh.points.point, ends[:: -1 if edge & 1 else 1]))

    def edge_sources(self, edge: int) -> tuple[int, ...]:
        self.require_current()
        return tuple(self._edge_sources[edge >> 1])

    def rings(self, face: int) -> Sequence[Sequence[int]]:
        return [[]] * (face == 0) + [ring.tolist() for ring in self.boundaries.rings(face)]

    def loose_parts(self, face: int) -> tuple[list[int], list[int]]:
        self.require_current()
        return self._loose_edges[face], self._lone_vertices[face]

    def shape(self, face: int) -> "FaceShape":
        return FaceShape(self, face)

    def geojson(self, face: int) -> dict[str, Any]:
        return self.float_faces()[0].geojson(face - 1)

    def signs_at(self, point: Point) -> NoReturn:
        raise AttributeError("segments have no sides, and so no signs. See sources.")

    def vertex_coordinates(self, exact: bool) -> NDArray[Any]:
        if not exact:
            return self.mesh.coordinates.copy()
        return np.array(list(map(self.point, range(self.count(0)))), dtype=object).reshape(-1, 2)

    def edge_incidence(self) -> Incidence:
        mesh = self.mesh
        return Incidence(mesh.head.reshape(-1, 2)[:, ::-1].copy(), mesh.face.reshape(-1, 2).copy())

    def face_polygons(self, exact: bool) -> Polygons:
        coordinates, offsets = self._corners(self.boundaries.firsts[1:-1], exact)
        return Polygons(coordinates, np.append(np.int32(0), offsets), np.arange(len(offsets)) > 0)

    def face_holes(self, exact: bool) -> Holes:
        firsts = self.boundaries.firsts
        rings = np.delete(np.arange(firsts[-1]), firsts[1:-1])
        faces = np.searchsorted(firsts, rings, "right").astype(np.int32) - 1
        return Holes(*self._corners(rings, exact), faces)

    def _corners(self, rings: NDArray[Any], exact: bool) -> tuple[NDArray[Any], Indices]:
        corners, offsets = self.boundaries.corners(self.mesh, rings)
        return self.vertex_coordinates(exact).take(corners, 0), offsets.astype(np.int32)

    def drawing(self, exact: bool) -> Drawing:
        mesh, firsts = self.mesh, self.boundaries.firsts[1:]
        corners, rings = self.boundaries.corners(mesh, np.arange(firsts[0], firsts[-1]))
        loose = mesh.head.reshape(-1, 2)[mesh.face[::2] == mesh.face[1::2]]
        alone, faces = np.flatnonzero(mesh.arrival < 0), firsts - firsts[0]
        return Drawing(self.vertex_coordinates(exact), corners, rings, faces, loose, alone)

    def locate_points(self, points: Points) -> Locations:
        self.require_current()
        return Locations(*self._locator.locate(points))

    def float_faces(self) -> tuple[Layer, NDArray[np.bool_]]:
        self.require_current()
        return self._float_faces

    @property
    def boundaries(self) -> Boundaries:
        self.require_current()
        return self._boundaries

    @cached_property
    def _boundaries(self) -> Boundaries:
        return boundaries(self.mesh, self.mesh.face, len(self.mesh.lowest))

    @cached_property
    def _float_faces(self) -> tuple[Layer, NDArray[np.bool_]]:
        faces = np.arange(len(self.mesh.lowest))
        return float_faces(self.mesh, faces[1:], self.boundaries), faces > 0

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.mesh)

    @cached_property
    def _edge_sources(self) -> Groups:
        segments, halves = self.mesh.traces
        return Groups(halves >> 1, self._linework.sources[self._linework.paths()[segments]])

    @cached_property
    def _point_sources(self) -> Groups:
        """The inputs that start at each vertex, since those without a length have no edge."""
        return Groups(self.mesh.row_vertices[self._linework.offsets[:-1]], self._linework.sources)

    @cached_property
    def _loose_edges(self) -> Groups:
        loose = 2 * np.flatnonzero(self.mesh.face[::2] == self.mesh.face[1::2])
        return Groups(self.mesh.face[loose], loose)

    @cached_property
    def _lone_vertices(self) -> Groups:
        alone = np.flatnonzero(self.mesh.arrival < 0)
        return Groups(-1 - self.mesh.arrival[alone], alone)


@dataclass(frozen=True)
class FaceShape:
    topology: SegmentTopology
    face: int

    @property
    def bounded(self) -> bool:
        return self.face != 0

    @cached_property
    def _measures(self) -> tuple[Rational | float, Point | None]:
        if not self.bounded:
            return math.inf, None
        rings = self.topology.rings(self.face)
        return area_and_centroid([list(map(self._head, ring)) for ring in rings])

    @property
    def area(self) -> Rational | float:
        return self._measures[0]

    @property
    def centroid(self) -> Point | None:
        return self._measures[1]

    @property
    def interior_point(self) -> Point:
        """The middle of the tallest gap on a vertical line that passes no vertex of the face."""
        if not self.bounded:
            x, y = self.topology.point(0) if self.topology.count(0) else (mpq(1), mpq(0))
            return x - 1, y
        loose, alone = self.topology.loose_parts(self.face)
        edges = [edge for ring in self.topology.rings(self.face) for edge in ring]
        edges += loose + [edge ^ 1 for edge in loose]
        ends = [(self._head(edge ^ 1), self._head(edge)) for edge in edges]
        xs = sorted({start[0] for start, _ in ends} | {self.topology.point(v)[0] for v in alone})
        x = sum(max(pairwise(xs), key=lambda pair: pair[1] - pair[0])) / 2
        heights = sorted(
            b + (d - b) * (x - a) / (c - a) for (a, b), (c, d) in ends if (a < x) != (c < x)
        )
        low, high = max(zip(heights[::2], heights[1::2], strict=True), key=lambda y: y[1] - y[0])
        return x, (low + high) / 2

    def _head(self, edge: int) -> Point:
        return self.topology.point(self.topology.end(edge))
