"""Joins what nearly meets, in three steps that each move nothing by more than the tolerance.

1. Points go to *anchors*: some of those points, no two within the tolerance of one another.
2. Each segment is bent through the anchors within the tolerance of it, so two edges that nearly
   coincide become one. But where lines only end, and just one edge is near, it is the anchor that
   comes to the edge. That closes a gap or trims an overshoot, and the edge stays straight.
3. A crossing that a third segment passes nearby becomes an anchor, and all are bent through it.

Inputs may have ranks. Then the lower comes to the higher, at corners and at edges, and the third
step is left out, since it would bend both.

No step is repeated, so the stage always ends, and nothing creeps along a row of close points.
Distances are in floats, which is enough: they choose the input, and the sweep is exact on any.
Every tie is settled by coordinates, so neither the inputs' order nor their direction matters.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Number
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.box_tree import BoxTree, box_tree
from arrangement.geometry.indices import Indices, best_of_each
from arrangement.geometry.linework import Linework
from arrangement.geometry.numbers import exact, nearest_float
from arrangement.geometry.points import Floats, Points, distinct_points, joined_points
from arrangement.runtime import capacity
from arrangement.snapping.moves import NO_MOVES, Moves, moves_of
from arrangement.snapping.nearby import FIXED, anchors_of, beside_segments
from arrangement.snapping.specks import crossing_sines, needed, tight_crossings
from arrangement.sweep.build import build_mesh, require_room
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import scale_of, times_power_of_two

BLUR = 2.0**-48
MANY_BENDS, BYTES_PER_BEND = 1 << 21, 300


class Snapping(NamedTuple):
    tolerance: float = 0.0
    firm: int = 0
    """The points of this many paths, from the first on, become anchors before any others."""
    ranks: NDArray[np.intp] | None = None
    """For each input. Those that are FIXED do not even come to one another."""


EXACT = Snapping()


class Snapped(NamedTuple):
    linework: Linework
    """It has the paths that were given, with other points."""
    mesh: SegmentMesh | None
    """Its arrangement, if the stage happened to make that."""
    moves: Moves


def read_tolerance(tolerance: Number, name: str = "tolerance") -> float:
    if type(tolerance) is int and tolerance == 0:
        return 0.0
    try:
        value = exact(tolerance)
    except (GeometryError, GeometryTypeError) as error:
        raise type(error)(f"{name}: {error}") from None
    if value < 0 or math.isinf(distance := nearest_float(value.numerator, value.denominator)):
        raise GeometryError(f"{name} must be a finite distance of 0 or more, not {tolerance!s:.60}")
    return distance


def snapped(linework: Linework, snapping: Snapping) -> Snapped:
    if not snapping.tolerance or not len(linework.kinds):
        return Snapped(linework, None, NO_MOVES)
    if not np.isfinite(linework.points.rounded).all():
        raise GeometryError("a tolerance needs coordinates within the range of floats")
    stage, mesh = _Stage(linework, snapping), None
    anchors, tree, numbers = stage.join_points()
    if snapping.ranks is not None:
        stage.join_edges_by_rank(anchors, tree, numbers)
    else:
        stage.join_edges(anchors, tree, numbers)
        mesh = build_mesh(stage.linework.points, stage.linework.segments())
        mesh = None if stage.join_crossings(mesh) else mesh
    return Snapped(
        stage.linework, mesh, Moves(*map(np.concatenate, zip(*stage.moves, strict=True)))
    )


class _Near(NamedTuple):
    """Pairs of a segment and an anchor beside it, in order along each segment."""

    segments: Indices
    anchors: Indices
    feet: Floats
    """The nearest point of the segment."""
    is_aside: NDArray[np.bool_]

    def where(self, kept: NDArray[Any]) -> "_Near":
        return _Near._make(column[kept] for column in self)


class _Stage:
    def __init__(self, linework: Linework, snapping: Snapping) -> None:
        self.linework, self.moves = linework, [NO_MOVES]
        tolerance, self._firm, ranks = snapping
        self._ranks = np.zeros(linework.inputs, dtype=np.intp) if ranks is None else ranks
        self._scale = scale_of(linework.points)  # So that no square overflows.
        self._reach = min(float(self._scaled(np.array(tolerance))), 4.0)
        if self._reach < 2.0**-400:  # Its square, and so every test, would underflow.
            largest = np.abs(linework.points.rounded).max()
            raise GeometryError(
                f"a tolerance of {tolerance:g} is too small beside the coordinate {largest:g}. "
                "If that stands for a missing value, leave it out."
            )

    def _scaled(self, values: Floats) -> Floats:
        return times_power_of_two(values, -self._scale)

    def join_points(self) -> tuple[Points, BoxTree, NDArray[Any]]:
        """Return the anchors, their tree, and the anchor of each row."""
        given = self.linework
        points, numbers = distinct_points(given.points)
        places = self._scaled(points.rounded)
        tree = box_tree(places)
        # A point at which more segments end is the likelier to be the one that was meant.
        weights = np.bincount(numbers[given.segments()].ravel(), minlength=len(places))
        weights[numbers[: given.offsets[self._firm]]] += len(numbers) * 2
        anchors = self._anchors(places, tree, weights, self._point_ranks(numbers))
        moved = anchors[numbers] != numbers
        if moved.any():
            self.linework = given._replace(points=points.take(anchors[numbers]))
            starts, lasts = given.offsets[:-1], given.offsets[1:] - 1
            moved[lasts[(numbers[starts] == numbers[lasts]) & (starts < lasts)]] = False
            sources = given.point_sources()[moved]
            before, after = (
                each.points.rounded.compress(moved, 0) for each in (given, self.linework)
            )
            self.moves.append(moves_of(sources, before, after))
            is_anchor = anchors == np.arange(len(anchors))
            points, numbers = (
                points.take(np.flatnonzero(is_anchor)),
                (is_anchor.cumsum() - 1)[anchors[numbers]],
            )
            tree = box_tree(self._scaled(points.rounded))
        return points, tree, numbers

    def _point_ranks(self, numbers: NDArray[Any]) -> NDArray[np.intp]:
        """Return the highest rank at each distinct point, given the number of each row."""
        ranks = np.zeros(numbers.max() + 1, dtype=np.intp)
        if self._ranks.any():
            np.maximum.at(ranks, numbers, self._ranks[self.linework.point_sources()])
        return ranks

    def join_edges(self, anchors: Points, tree: BoxTree, numbers: NDArray[Any]) -> None:
        if (near := self._beside(anchors, tree)) is not None:
            self._bend(self._landed(anchors, numbers, near), near)

    def join_edges_by_rank(self, anchors: Points, tree: BoxTree, numbers: NDArray[Any]) -> None:
        """Move anchors onto the edges that outrank them, and bend the other edges to them."""
        if (near := self._beside(anchors, tree)) is None:
            return
        own, ranks = (
            self._ranks[self.linework.sources[self.linework.paths()]],
            self._point_ranks(numbers),
        )
        near = near.where(own[near.segments] > ranks[near.anchors])
        merits = own[near.segments], -self._gaps(anchors, near), *near.feet.T
        near = near.where(best_of_each(near.anchors, *merits))
        near = near.where(self._gaps(anchors, near) >= BLUR)
        self.linework = self.linework._replace(
            points=anchors.moved(near.anchors, near.feet).take(numbers)
        )
        anchors, numbers = distinct_points(self.linework.points)
        if (near := self._beside(anchors, box_tree(self._scaled(anchors.rounded)))) is not None:
            own, ranks = own[near.segments], self._point_ranks(numbers)[near.anchors]
            yields = (own <= ranks) & (own != FIXED)
            self._bend(anchors, near.where(yields | (self._gaps(anchors, near) < BLUR)))

    def _gaps(self, anchors: Points, near: _Near) -> Floats:
        gaps = self._scaled(near.feet) - self._scaled(anchors.rounded[near.anchors])
        return np.asarray(np.hypot(*gaps.T))

    def _landed(self, anchors: Points, numbers: NDArray[Any], near: _Near) -> Points:
        """Move the ends that are beside one edge onto it. `numbers` has each row's anchor."""
        linework, count = self.linework, len(anchors.rounded)
        is_inner = np.ones(len(numbers), dtype=np.bool_)
        is_open = numbers[linework.offsets[:-1]] != numbers[linework.offsets[1:] - 1]
        is_open |= np.diff(linework.offsets) == 1
        is_open[: self._firm] = False
        is_inner[linework.offsets[:-1][is_open]] = is_inner[linework.offsets[1:][is_open] - 1] = (
            False
        )
        places, lands = anchors.rounded.copy(), np.zeros(count, dtype=np.bool_)
        places[near.anchors], lands[near.anchors] = near.feet, True
        lands[numbers[is_inner]] = False
        # An end that is as near as floats can tell stays, since it may be exactly on the edge.
        differs = near.feet != places[near.anchors]
        lands[near.anchors[differs[:, 0] | differs[:, 1] | (self._gaps(anchors, near) < BLUR)]] = (
            False
        )
        if not lands.any():
            return anchors
        landed = anchors.moved(np.flatnonzero(lands), places[lands])
        rows = np.flatnonzero(lands[numbers])
        sources = linework.sources[linework.offsets.searchsorted(rows, "right") - 1]
        self.moves.append(moves_of(sources, anchors.rounded[numbers[rows]], places[numbers[rows]]))
        self.linework = linework._replace(points=landed.take(numbers))
        return landed

    def join_crossings(self, mesh: SegmentMesh) -> bool:
        """Say whether there were any to join."""
        if not mesh.is_crossing.any():
            return False
        if not len(tight := tight_crossings(mesh, self._scaled(mesh.coordinates), self._reach)):
            return False
        points, numbers = distinct_points(Points(mesh.coordinates[tight], {}))
        places, sines = self._scaled(points.rounded), np.zeros(len(points.rounded))
        # The more squarely two segments cross, the nearer that is to where they were meant to.
        np.maximum.at(
            sines, numbers, crossing_sines(mesh, self._scaled(mesh.points.rounded), tight)
        )
        ranks = np.zeros(len(places), dtype=np.intp)
        anchors = np.unique(self._anchors(places, box_tree(places), sines, ranks))
        points = points.take(anchors)
        if (near := self._beside(points, box_tree(self._scaled(points.rounded)))) is not None:
            kept = needed(near.segments, near.anchors, sines[anchors])
            self._bend(points, near.where(kept))
        return True

    def _anchors(
        self, places: Floats, tree: BoxTree, weights: NDArray[Any], ranks: NDArray[np.intp]
    ) -> Indices:
        """The places are sorted by x, so only those with a close neighbour there need a turn."""
        is_close = np.diff(places[:, 0], prepend=-np.inf, append=np.inf) <= self._reach
        turns = np.flatnonzero(is_close[:-1] | is_close[1:])
        turns = turns[np.lexsort((-weights[turns], -ranks[turns]))]
        return anchors_of(places, tree, turns, self._reach, ranks)

    def _ends(self) -> tuple[Floats, NDArray[np.bool_]]:
        """Return each segment as a row with its lower end first, and whether that reverses it."""
        places, rows = self._scaled(self.linework.points.rounded), self.linework.segments()[:, 0]
        x, y = places.T
        is_back = ((x[1:] < x[:-1]) | (x[1:] == x[:-1]) & (y[1:] < y[:-1]))[rows]
        ends = places.take(np.column_stack([rows + is_back, rows + ~is_back]).ravel(), 0)
        return ends.reshape(-1, 4), is_back

    def _beside(self, anchors: Points, tree: BoxTree) -> _Near | None:
        """The anchors must be sorted by their places, which settles ties."""
        ends, is_back = self._ends()
        blocks, count = [], 0
        for block in beside_segments(tree, ends, self._reach):
            blocks.append(block)
            if count <= MANY_BENDS < count + len(block[0]):  # Bent, they would cross no less.
                require_room(self.linework.points, self.linework.segments())
            count += len(block[0])
            capacity.require(count, "bends", "the tolerance", "Use a smaller one.", BYTES_PER_BEND)
        if not count:
            return None
        segments, near = map(np.concatenate, zip(*blocks, strict=True))
        ends = ends.take(segments, 0)
        start, span = ends[:, :2], ends[:, 2:] - ends[:, :2]
        (u, v), (dx, dy) = (self._scaled(anchors.rounded.take(near, 0)) - start).T, span.T
        shares, way = (u * dx + v * dy) / (dx * dx + dy * dy), np.where(is_back[segments], -1, 1)
        order = np.lexsort((way * near, way * shares, segments))
        feet = times_power_of_two(start + shares[:, None] * span, self._scale)
        return _Near(segments[order], near[order], feet.take(order, 0), (u * dy != v * dx)[order])

    def _bend(self, anchors: Points, near: _Near) -> None:
        """Lead every segment through the anchors beside it."""
        linework, aside = self.linework, near.is_aside
        paths, count = linework.paths()[near.segments], len(linework.points.rounded)
        bends = near.feet.compress(aside, 0), anchors.rounded.take(near.anchors[aside], 0)
        self.moves.append(moves_of(linework.sources[paths[aside]], *bends))
        rows = np.insert(np.arange(count), near.segments + paths + 1, count + near.anchors)
        added = np.bincount(paths + 1, minlength=len(linework.offsets)).cumsum()
        self.linework = linework._replace(
            points=joined_points([linework.points, anchors]).take(rows),
            offsets=linework.offsets + added,
        )
