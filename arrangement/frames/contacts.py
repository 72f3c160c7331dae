"""Which inputs of one layer reach the faces, edges and vertices of a sweep.

A polygon reaches its own boundary. So a road along a border is in the counties on both sides.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import offsets_of, ranges
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL
from arrangement.pipeline.stages import Graph
from arrangement.sweep.mesh import SegmentMesh


class Pairs(NamedTuple):
    """A relation, sorted by its first column."""

    keys: NDArray[Any]
    values: NDArray[Any]

    def of(self, asked: NDArray[Any]) -> "Pairs":
        """Return the values of some keys, each with its key's place among those."""
        counts = np.bincount(self.keys, minlength=asked.max(initial=0) + 1)
        starts, counts = offsets_of(counts)[asked], counts[asked]
        return Pairs(np.arange(len(asked)).repeat(counts), self.values[ranges(starts, counts)])

    def where(self, kept: NDArray[np.bool_]) -> "Pairs":
        return Pairs(self.keys[kept], self.values[kept])


def distinct(*relations: tuple[NDArray[Any], NDArray[Any]]) -> Pairs:
    packed = np.concatenate([keys.astype(np.int64) << 32 | values for keys, values in relations])
    packed.sort()
    packed = packed[np.diff(packed, prepend=-1) != 0]
    return Pairs(packed >> 32, packed & 0xFFFFFFFF)


def arriving(mesh: SegmentMesh, vertices: NDArray[Any]) -> Pairs:
    """Return the half-edges that end at each of some vertices."""
    halves = np.flatnonzero((np.bincount(vertices, minlength=len(mesh.pairs)) > 0)[mesh.head])
    return distinct((mesh.head[halves], halves)).of(vertices)


class Contacts:
    """Each method pairs the places of the elements that it is given with the inputs there."""

    def __init__(self, graph: Graph, is_member: NDArray[np.bool_]) -> None:
        self._mesh, self._linework = graph.mesh, graph.linework
        self.cover, self._is_member = graph.cover.only(is_member), is_member

    def on_faces(self, faces: NDArray[Any]) -> Pairs:
        return Pairs(*self.cover.pairs(np.flatnonzero(np.bincount(faces)))).of(faces)

    def beside(self, halves: NDArray[Any]) -> Pairs:
        """Only polygons count."""
        found = self.on_faces(self._mesh.face[halves])
        if not len(along := np.flatnonzero(self.edges(SHELL, HOLE)[edge_of(halves)])):
            return found
        places, inputs = self.on_faces(self._mesh.face[twin(halves[along])])
        return distinct(found, (along[places], inputs))

    def on_edges(self, halves: NDArray[Any]) -> Pairs:
        if not self._paths(LINE).any():
            return self.beside(halves)
        return distinct(self.beside(halves), self._lines.of(edge_of(halves)))

    def at_vertices(self, vertices: NDArray[Any]) -> Pairs:
        alone = np.flatnonzero((arrivals := self._mesh.arrival[vertices]) < 0)
        inside, polygons = self.on_faces(-1 - arrivals[alone])
        places, halves = arriving(self._mesh, vertices)
        steps, inputs = self.on_edges(halves)
        return distinct(
            (alone[inside], polygons), (places[steps], inputs), self.points.of(vertices)
        )

    def segments(self, *kinds: int) -> NDArray[np.bool_]:
        """Mark the layer's segments in some kinds of path."""
        return self._paths(*kinds).repeat(np.diff(self._linework.offsets) - 1)

    def edges(self, *kinds: int) -> NDArray[np.bool_]:
        """Mark the edges along those."""
        spans = self._mesh.spans.only(self.segments(*kinds))
        is_along = np.empty(len(spans.edges), dtype=np.bool_)
        is_along[spans.edges] = spans.multiplicities() > 0
        return is_along

    @cached_property
    def points(self) -> Pairs:
        """The vertex and the input of each of the layer's lone points."""
        chosen, linework = self._paths(POINT), self._linework
        vertices = self._mesh.row_vertices[linework.offsets[:-1][chosen]]
        return distinct((vertices, linework.sources[chosen]))

    @cached_property
    def _lines(self) -> Pairs:
        segments, halves = self._mesh.spans.traces(np.flatnonzero(self.segments(LINE)))
        return distinct((edge_of(halves), self._linework.sources[self._linework.paths()[segments]]))

    def _paths(self, *kinds: int) -> NDArray[np.bool_]:
        return np.asarray(
            self._is_member[self._linework.sources] & np.isin(self._linework.kinds, kinds)
        )
