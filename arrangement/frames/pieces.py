"""Selects the results of an overlay from a batch's labelled sweep, one dimension at a time.

A result is what a left and a right input have in common, or what one has apart from the other
layer. It is made of faces, of edges that bound none of them, and of vertices that touch neither.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.frames.batches import RowBatch
from arrangement.frames.contacts import Contacts, Pairs, arriving
from arrangement.frames.tiles import BOTH, LEFT, RIGHT
from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import NONE
from arrangement.geometry.linework import HOLE, LINE, POINT, SHELL
from arrangement.interop.geo import (
    import_shapely,
    separately_rounded,
    shapely_lines,
    shapely_points,
    shapely_polygons,
)
from arrangement.pipeline.stages import Graph
from arrangement.polygons.covering import Fill
from arrangement.polygons.merging import Groups
from arrangement.sweep.mesh import SegmentMesh


class Wanted(NamedTuple):
    kinds: tuple[int, ...]
    fill: Fill = "evenodd"
    touches: bool = False
    """Also give the lines and points in which two inputs of a higher dimension only touch."""
    measures: bool = False
    """Give each result's area, length or number of points, and make no geometry."""
    together: bool = False
    """Round the polygons together even if some overlap, as those that took in slivers need."""
    points: NDArray[Any] | None = None
    """The left layer's geometries, if all are plain points. Making them anew would take longer."""


class Entries(NamedTuple):
    """Each is an element or a value, and the two inputs whose result it is part of."""

    left: NDArray[Any]
    right: NDArray[Any]
    values: NDArray[Any]

    def where(self, kept: NDArray[Any]) -> "Entries":
        return Entries(self.left[kept], self.right[kept], self.values[kept])

    def keys(self) -> NDArray[np.int64]:
        return np.asarray((self.left.astype(np.int64) + 1) << 32 | self.right + 1)

    def grouped(self) -> tuple["Entries", NDArray[np.intp]]:
        """Sort by the inputs, and else keep the order. Return the results' offsets too."""
        order = (keys := self.keys()).argsort(kind="stable")
        return self.where(order), np.flatnonzero(np.diff(keys[order], prepend=-1, append=-2))

    def results(self, offsets: NDArray[Any], values: NDArray[Any]) -> "Entries":
        return Entries(self.left[offsets[:-1]], self.right[offsets[:-1]], values)


def chained(found: list[Entries]) -> Entries:
    return Entries(*map(np.concatenate, zip(*found, strict=True)))


def assembled(found: list[Entries]) -> Entries:
    """Leave out empty geometries, and collect a result's that are of several dimensions."""
    shapely = import_shapely()
    parts = chained([each.where(~shapely.is_empty(each.values)) for each in found])
    if sum(len(each.left) > 0 for each in found) < 2:
        return parts
    parts, offsets = parts.grouped()
    values = parts.values[offsets[:-1]]
    if (is_mixed := (counts := np.diff(offsets)) > 1).any():
        members, places = shapely.get_parts(
            parts.values[is_mixed.repeat(counts)], return_index=True
        )
        wholes = np.arange(is_mixed.sum()).repeat(counts[is_mixed])
        values[is_mixed] = shapely.geometrycollections(members, indices=wholes[places])
    return parts.results(offsets, values)


def lines_of(
    mesh: SegmentMesh, steps: Entries, halves: NDArray[Any], paths: NDArray[Any], is_kept: Any
) -> Entries:
    """Return the lines of each result, given its steps along some paths of half-edges.

    A line goes on while its steps follow one another. It has the heads of those that are kept.
    """
    steps, offsets = steps.grouped()
    places = steps.values
    begins = (np.diff(places, prepend=-2) != 1) | (np.diff(paths[places], prepend=NONE) != 0)
    begins[offsets[:-1]] = True
    starts, is_kept = np.flatnonzero(begins), is_kept[places] | np.roll(begins, -1)
    lines = (begins.cumsum() - 1)[is_kept]
    firsts = np.flatnonzero(np.diff(lines, prepend=NONE))
    vertices = np.insert(
        mesh.head[halves[places[is_kept]]], firsts, mesh.tail(halves[places[starts]])
    )
    points, lines = mesh.coordinates.take(vertices, 0), np.insert(lines, firsts, lines[firsts])
    return steps.results(offsets, shapely_lines(points, lines, starts.searchsorted(offsets)))


class Selection:
    def __init__(self, graph: Graph, batch: RowBatch, wanted: Wanted) -> None:
        self._graph, self._mesh, self._batch, self._wanted = graph, graph.mesh, batch, wanted
        self._layers = {side: Contacts(graph, batch.side(side)) for side in (LEFT, RIGHT)}
        ones = np.ones(graph.linework.inputs, dtype=np.intp)
        self.depths = {side: layer.cover.sums(ones) for side, layer in self._layers.items()}

    def crowding(self) -> dict[int, int]:
        """Return, for each layer, the entries that its lines and its overlaps would list."""
        counts = {}
        for side, other in ((LEFT, RIGHT), (RIGHT, LEFT)):
            own, others, kinds = self.depths[side], self.depths[other], self._wanted.kinds
            faces = own @ (others * (BOTH in kinds) + (others == 0) * (side in kinds))
            spans = self._mesh.spans.only(self._layers[side].segments(LINE))
            counts[side] = int(faces * (own.max() > 1) + (spans.stops - spans.starts).sum())
        return counts

    def results(self) -> Entries:
        """Return those that the batch owns, with their geometries or measures."""
        present, touches = (
            np.bincount(self._graph.linework.kinds, minlength=3),
            self._wanted.touches,
        )
        found = [self._polygons()]
        found += [self._lines()] if touches or present[LINE] else []
        found += [self._points()] if touches or present[POINT] else []
        if self._wanted.measures:
            return chained(found)
        return assembled(found)

    def _polygons(self) -> Entries:
        entries, offsets = self._faces().grouped()
        groups = Groups(entries.values, offsets)
        results = entries.results(offsets, np.empty(len(offsets) - 1))
        is_own = self._batch.owns(results.left, results.right)
        if self._wanted.measures:
            return results._replace(values=groups.sums(self._mesh.face_areas())).where(is_own)
        is_shared, is_own_face = (
            np.bincount(groups.faces)[groups.faces] > 1,
            is_own[groups.owners()],
        )
        if not is_own.any():
            polygons = np.empty(0, dtype=object)
        elif self._wanted.together:
            polygons = shapely_polygons(self._graph.merged(groups).layer)
        elif self._batch.problems is not None or (is_shared & is_own_face).any():
            polygons = separately_rounded(
                self._graph.merged(groups.where(is_own_face)), is_own, self._batch.problems is None
            )
        else:  # The halo is rounded too, as its own tiles will round it.
            polygons = shapely_polygons(
                self._graph.merged(groups.where(~is_shared)).layer.take(is_own)
            )
        return results.where(is_own)._replace(values=polygons)

    def _faces(self) -> Entries:
        in_left, in_right = self.depths[LEFT] > 0, self.depths[RIGHT] > 0
        faces, found = np.flatnonzero(in_left & in_right), []
        if BOTH in self._wanted.kinds:
            found.append(
                _paired(faces, *(layer.on_faces(faces) for layer in self._layers.values()))
            )
        for side, is_alone in ((LEFT, in_left & ~in_right), (RIGHT, in_right & ~in_left)):
            if side in self._wanted.kinds:
                alone, inputs = self._layers[side].cover.pairs(np.flatnonzero(is_alone))
                found.append(_seen_from(side, inputs, np.full(len(alone), NONE), alone))
        return chained(found)

    def _lines(self) -> Entries:
        """Walk along the lines, so that each keeps its direction and has no needless cut."""
        (left, right), linework = self._layers.values(), self._graph.linework
        has_rings = self._wanted.touches and BOTH in self._wanted.kinds
        walks = left.segments(LINE, *[SHELL, HOLE] * has_rings) | right.segments(LINE)
        segments, halves = self._mesh.spans.traces(np.flatnonzero(walks))
        paths = linework.paths()[segments]
        walkers, is_line = linework.sources[paths], linework.kinds[paths] == LINE
        found: list[Entries] = []
        for side, other in ((LEFT, right), (RIGHT, left)):
            steps = np.flatnonzero(is_line & self._batch.side(side)[walkers])
            if not len(steps) and found:
                continue
            # Where lines of both layers overlap, the left one gives the direction.
            met = other.on_edges(halves[steps])
            shared = met if side == LEFT else other.beside(halves[steps])
            found += self._split(side, walkers[steps], steps, shared, met)
        if has_rings:
            steps = np.flatnonzero(~is_line & right.edges(SHELL, HOLE)[edge_of(halves)])
            places, partners = right.beside(halves[steps])
            found.append(
                self._touching(Entries(walkers[steps[places]], partners, steps[places]), halves)
            )
        entries = chained(found)
        entries = entries.where(self._batch.owns(entries.left, entries.right))
        if self._wanted.measures:
            entries, offsets = entries.grouped()
            lengths = self._mesh.edge_lengths()[edge_of(halves)]
            return entries.results(offsets, Groups(entries.values, offsets).sums(lengths))
        return lines_of(self._mesh, entries, halves, paths, np.diff(segments, append=NONE) != 0)

    def _touching(self, steps: Entries, halves: NDArray[Any]) -> Entries:
        """Keep the steps along a left ring that bound it, and no face that the pair shares."""
        covers, along = self._graph.cover.covers, halves[steps.values]
        faces = self._mesh.face[np.stack([along, twin(along)])]
        in_left, in_right = covers(steps.left, faces), covers(steps.right, faces)
        return steps.where(np.asarray(in_left.any(axis=0) & ~(in_left & in_right).any(axis=0)))

    def _points(self) -> Entries:
        (left, right), mesh = self._layers.values(), self._mesh
        ends = Entries(*np.empty((3, 0), dtype=np.intp))
        found: list[Entries] = []
        for side, layer, other in ((LEFT, left, right), (RIGHT, right, left)):
            vertices, walkers = layer.points
            met = other.at_vertices(vertices)
            found += self._split(side, walkers, vertices, met, met)
        if self._wanted.touches and BOTH in self._wanted.kinds:
            is_reached = np.zeros((2, len(mesh.pairs)), dtype=np.bool_)
            for marks, layer in zip(is_reached, (left, right), strict=True):
                marks[mesh.head[layer.edges(LINE, SHELL, HOLE).repeat(2)]] = True
            vertices = np.flatnonzero(is_reached.all(axis=0))
            found.append(_paired(vertices, left.at_vertices(vertices), right.at_vertices(vertices)))
            halves = arriving(mesh, vertices).values
            ends = _paired(mesh.head[halves], left.on_edges(halves), right.on_edges(halves))
        # Of equal entries only the first stays, and not if it is the end of an edge in common.
        entries = chained([ends, *found])
        order = np.lexsort((entries.values, keys := entries.keys()))
        is_first = (np.diff(keys[order], prepend=-1) != 0) | (
            np.diff(entries.values[order], prepend=-1) != 0
        )
        entries = entries.where(order[is_first & (order >= len(ends.values))])
        entries, offsets = entries.where(self._batch.owns(entries.left, entries.right)).grouped()
        if self._wanted.measures:
            return entries.results(offsets, np.diff(offsets).astype(np.float64))
        if self._wanted.points is not None and (entries.left != NONE).all():
            return entries._replace(values=self._wanted.points[self._batch.rows[entries.left]])
        return entries.results(offsets, shapely_points(mesh.coordinates[entries.values], offsets))

    def _split(
        self, side: int, inputs: NDArray[Any], elements: NDArray[Any], shared: Pairs, met: Pairs
    ) -> Iterator[Entries]:
        """Give one layer's elements to the pairs that share them, or to their inputs alone."""
        if BOTH in self._wanted.kinds:
            yield _seen_from(side, inputs[shared.keys], shared.values, elements[shared.keys])
        is_alone = (np.bincount(met.keys, minlength=len(inputs)) == 0) & (
            side in self._wanted.kinds
        )
        yield _seen_from(side, inputs[is_alone], np.full(is_alone.sum(), NONE), elements[is_alone])


def _paired(elements: NDArray[Any], left: Pairs, right: Pairs) -> Entries:
    """Pair every left input of each element with every right one."""
    places, partners = right.of(left.keys)
    return Entries(left.values[places], partners, elements[left.keys[places]])


def _seen_from(side: int, own: NDArray[Any], other: NDArray[Any], values: NDArray[Any]) -> Entries:
    return Entries(own, other, values) if side == LEFT else Entries(other, own, values)
