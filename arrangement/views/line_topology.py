"""The topology of lines. A vertex's handle is a half-edge that ends there, a face's its lowest."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from arrangement.geometry.half_edges import EDGE, FACE, VERTEX, edge_of, twin
from arrangement.geometry.indices import NONE, Indices, offsets_of
from arrangement.geometry.numbers import Point
from arrangement.geometry.points import Points, from_exact
from arrangement.geometry.region import Region, region_of_sides
from arrangement.lines.coordinates import round_crossings
from arrangement.lines.locate import Probe
from arrangement.lines.snapshot import Snapshot
from arrangement.polygons.layer import Layer, Nesting
from arrangement.polygons.rounding import made_valid, stays_convex
from arrangement.views.arrays import Incidence, Locations, Polygons
from arrangement.views.topology import Topology


class LineTopology(Snapshot, Topology):
    def count(self, dimension: int) -> int:
        if dimension == EDGE:
            return self.edge_count
        return self.builder.size("faces" if dimension == FACE else "vertices")

    def handle(self, dimension: int, index: int) -> int:
        if dimension == FACE:
            return self.face_handle(int(self.walk.cycles[self.walk.offsets[index]]))
        return int((self.edges if dimension == EDGE else self.arrivals)[index])

    def index(self, dimension: int, handle: int) -> int:
        self.require_current()
        if dimension == EDGE:
            return int(self.edge_numbers[edge_of(handle)])
        return int((self.walk.face if dimension == FACE else self.heads)[handle])

    def face_handle(self, edge: int) -> int:
        return min(self.cycle(edge))

    def locate(self, point: Point) -> tuple[int, int]:
        dimension, edge = (int(row[0]) for row in Probe(self.builder, from_exact([point])).locate())
        if dimension == FACE:
            return FACE, self.face_handle(edge)
        return dimension, edge ^ (dimension == EDGE and not self.is_listed(edge))

    def point(self, vertex: int) -> Point:
        x, y, w = self.head(vertex)
        return mpq(x, w), mpq(y, w)

    def leaving(self, vertex: int) -> list[int]:
        return [twin(edge) for edge in reversed(self.star(vertex))]

    def faces_at(self, vertex: int) -> list[int]:
        return [face for face in map(self.left, self.leaving(vertex)) if face is not None]

    def vertex_sources(self, vertex: int) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self.signs_at(self.point(vertex)) == 0).tolist())

    def following(self, edge: int) -> int:
        while self.at_infinity(edge := self.after(edge)):
            pass
        return edge

    def preceding(self, edge: int) -> int:
        while self.at_infinity(edge := self.star(twin(edge))[-1]):
            pass
        return edge

    def end(self, edge: int) -> int | None:
        return edge if self.head(edge)[2] else None

    def left(self, edge: int) -> int | None:
        return None if self.outside(edge) else self.face_handle(edge)

    def edge_sources(self, edge: int) -> tuple[int, ...]:
        row = self.row_of(edge)
        if row not in self._sources:
            (a, b, c), lines = self.side(edge), self.builder.lines
            same = (lines[:, 0] * b == lines[:, 1] * a) & (
                lines[:, 2] * (a or b) == lines[:, 0 if a else 1] * c
            )
            self._sources[row] = tuple(np.flatnonzero(same).tolist())
        return self._sources[row]

    @cached_property
    def _sources(self) -> dict[int, tuple[int, ...]]:
        return {}

    def rings(self, face: int) -> Sequence[Sequence[int]]:
        by_side = {self.side(edge): edge for edge in self.cycle(face)}
        return [[by_side[side] for side in self.shape(face).halfplanes]]

    def loose_parts(self, face: int) -> tuple[list[int], list[int]]:
        self.require_current()
        return [], []

    def shape(self, face: int) -> Region:
        return region_of_sides([self.side(edge) for edge in self.cycle(face)])

    def geojson(self, face: int) -> dict[str, Any]:
        layer, places = self._float_faces
        return layer.geojson(places[self.index(FACE, face)])

    def vertex_coordinates(self, exact: bool) -> NDArray[Any]:
        if exact:
            points = list(map(self.point, self.arrivals.tolist()))
            return np.array(points, dtype=object).reshape(-1, 2)
        mesh, arrivals = self.builder.mesh, self.arrivals
        lines = (mesh.line.take(edge_of(half)) for half in (arrivals, mesh.next.take(arrivals)))
        return round_crossings(self.builder.rows, self.builder.table, *lines)

    def edge_incidence(self) -> Incidence:
        edges = self.edges
        return Incidence(
            np.column_stack([self.heads[twin(edges)], self.heads[edges]]),
            np.column_stack([self.walk.face[edges], self.walk.face[twin(edges)]]),
        )

    def face_polygons(self, exact: bool) -> Polygons:
        corners, offsets, bounded = self._corners()
        return Polygons(np.take(self.vertex_coordinates(exact), corners, axis=0), offsets, bounded)

    def _corners(self) -> tuple[Indices, Indices, NDArray[np.bool_]]:
        """Return the parts of `Polygons`, with vertices in place of their coordinates."""
        face, cycles, offsets = self.walk
        corners, bounded = self.heads.take(cycles), np.ones(len(offsets) - 1, dtype=np.bool_)
        infinite = np.flatnonzero(corners == NONE)
        if not len(infinite):
            return corners, offsets.copy(), bounded
        unbounded, first = np.unique(face[cycles[infinite]], return_index=True)
        for number, place in zip(unbounded, infinite[first], strict=True):
            ring = corners[offsets[number] : offsets[number + 1]]
            ring[:] = np.roll(ring, offsets[number] - place)
        bounded[unbounded] = False
        offsets = offsets - np.searchsorted(infinite, offsets).astype(np.int32)
        return corners[corners != NONE], offsets, bounded

    def locate_points(self, points: Points) -> Locations:
        dimensions, edges = Probe(self.builder, points).locate()
        indices = np.where(dimensions == FACE, self.walk.face[edges], np.int32(NONE))
        if (on_edge := dimensions == EDGE).any():
            indices[on_edge] = self.edge_numbers[edge_of(edges[on_edge])]
        if (on_vertex := dimensions == VERTEX).any():
            indices[on_vertex] = self.heads[edges[on_vertex]]
        return Locations(dimensions, indices)

    def bounded_faces(self) -> NDArray[np.bool_]:
        bounded = np.ones(self.count(FACE), dtype=np.bool_)
        bounded[self.walk.face[self.walk.cycles[self.heads[self.walk.cycles] == NONE]]] = False
        return bounded

    def float_faces(self) -> Layer:
        corners, offsets, bounded = self._corners()
        sizes, numbers = np.diff(offsets), np.arange(bounded.sum() + 1)
        rings = Nesting(
            corners[bounded.repeat(sizes)], offsets_of(sizes[bounded]), numbers, numbers
        )
        layer = Layer(self.vertex_coordinates(False), rings)
        return layer if stays_convex(layer) else made_valid(layer)

    @cached_property
    def _float_faces(self) -> tuple[Layer, NDArray[Any]]:
        return self.float_faces(), np.cumsum(self.bounded_faces()) - 1
