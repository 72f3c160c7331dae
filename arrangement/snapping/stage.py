"""Joins what nearly meets, in three steps that each move nothing by more than the tolerance.

1. Points go to *anchors*: some of those points, no two within the tolerance of one another.
2. Each segment is bent through the anchors within the tolerance of it, so two edges that nearly
   coincide become one. But where lines only end, and just one edge is near, it is the anchor that
   comes to the edge. That closes a gap or trims an overshoot, and the edge stays straight.
3. A crossing that a third segment passes nearby becomes an anchor, and all are bent through it.

No step is repeated, so the stage always ends, and nothing creeps along a row of close points.
Distances are in floats, which is enough: they choose the input, and the sweep is exact on any.
Every tie is settled by coordinates, so neither the inputs' order nor their direction matters.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Number
from arrangement.errors import ArrangementWarning, GeometryError, GeometryTypeError, named
from arrangement.geometry.indices import Indices
from arrangement.geometry.linework import Linework
from arrangement.geometry.numbers import exact, nearest_float
from arrangement.geometry.points import Floats, Points, distinct_points, joined_points
from arrangement.runtime.warning import warn
from arrangement.snapping.moves import NO_MOVES, Moves, collapsed, moves_of
from arrangement.snapping.specks import crossing_sines, needed, tight_crossings
from arrangement.snapping.tree import PointTree, anchors_of, beside_segments, point_tree
from arrangement.sweep.build import build_mesh
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.predicates import scale_of, times_power_of_two

BLUR = 2.0**-48


class Snapped(NamedTuple):
    linework: Linework
    """It has the paths that were given, with other points."""
    mesh: SegmentMesh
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


def snapped(
    linework: Linework,
    tolerance: float,
    name: Callable[[int], str],
    firm: int = 0,
) -> Snapped:
    """Join and sweep. The points of the first `firm` paths become anchors before any others."""
    if not tolerance or not len(linework.kinds):
        return Snapped(linework, build_mesh(linework.points, linework.segments()), NO_MOVES)
    if not np.isfinite(linework.points.rounded).all():
        raise GeometryError("a tolerance needs coordinates within the range of floats")
    stage = _Stage(linework, tolerance)
    stage.join_points(firm)
    mesh = build_mesh(stage.linework.points, stage.linework.segments())
    if stage.join_crossings(mesh):
        del mesh
        mesh = build_mesh(stage.linework.points, stage.linework.segments())
    if stage.linework is not linework and len(
        lost := collapsed(linework, stage.linework, tolerance)
    ):
        warn(
            ArrangementWarning(
                f"The tolerance of {tolerance:g} made all or a part of these collapse: "
                f"{named(name, lost.tolist())}. A smaller one would keep that."
            )
        )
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


class _Stage:
    def __init__(self, linework: Linework, tolerance: float) -> None:
        self.linework, self.moves = linework, [NO_MOVES]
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

    def join_points(self, firm: int) -> None:
        given = self.linework
        points, numbers = distinct_points(given.points)
        places = self._scaled(points.rounded)
        tree = point_tree(places)
        # A point at which more segments end is the likelier to be the one that was meant.
        weights = np.bincount(numbers[given.segments()].ravel(), minlength=len(places))
        weights[numbers[: given.offsets[firm]]] += len(numbers) * 2
        anchors = self._anchors(places, tree, weights)
        moved = anchors[numbers] != numbers
        if moved.any():
            self.linework = given._replace(points=points.take(anchors[numbers]))
            starts, lasts = given.offsets[:-1], given.offsets[1:] - 1
            moved[lasts[(numbers[starts] == numbers[lasts]) & (starts < lasts)]] = False
            sources = given.sources.repeat(np.diff(given.offsets))[moved]
            before, after = (
                each.points.rounded.compress(moved, 0) for each in (given, self.linework)
            )
            self.moves.append(moves_of(sources, before, after))
            is_anchor = anchors == np.arange(len(anchors))
            points, numbers = (
                points.take(np.flatnonzero(is_anchor)),
                (is_anchor.cumsum() - 1)[anchors[numbers]],
            )
            tree = point_tree(self._scaled(points.rounded))
        if (near := self._beside(points, tree)) is not None:
            self._bend(self._landed(points, numbers, near, firm), near)

    def _landed(self, anchors: Points, numbers: NDArray[Any], near: _Near, firm: int) -> Points:
        """Move the ends that are beside one edge onto it. `numbers` has each row's anchor."""
        linework, count = self.linework, len(anchors.rounded)
        is_inner = np.ones(len(numbers), dtype=np.bool_)
        is_open = numbers[linework.offsets[:-1]] != numbers[linework.offsets[1:] - 1]
        is_open |= np.diff(linework.offsets) == 1
        is_open[:firm] = False
        is_inner[linework.offsets[:-1][is_open]] = is_inner[linework.offsets[1:][is_open] - 1] = (
            False
        )
        places, lands = anchors.rounded.copy(), np.zeros(count, dtype=np.bool_)
        places[near.anchors], lands[near.anchors] = near.feet, True
        lands[numbers[is_inner]] = False
        # An end that is as near as floats can tell stays, since it may be exactly on the edge.
        gaps = np.abs(self._scaled(near.feet) - self._scaled(anchors.rounded[near.anchors]))
        differs = near.feet != places[near.anchors]
        lands[near.anchors[differs[:, 0] | differs[:, 1] | (gaps[:, 0] + gaps[:, 1] < BLUR)]] = (
            False
        )
        if not lands.any():
            return anchors
        places[~lands] = anchors.rounded[~lands]
        landed = Points(places, {row: at for row, at in anchors.inexact.items() if not lands[row]})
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
        anchors = np.unique(self._anchors(places, point_tree(places), sines))
        points = points.take(anchors)
        if (near := self._beside(points, point_tree(self._scaled(points.rounded)))) is not None:
            kept = needed(near.segments, near.anchors, sines[anchors])
            self._bend(points, _Near._make(column[kept] for column in near))
        return True

    def _anchors(self, places: Floats, tree: PointTree, weights: NDArray[Any]) -> Indices:
        """The places are sorted by x, so only those with a close neighbour there need a turn."""
        is_close = np.diff(places[:, 0], prepend=-np.inf, append=np.inf) <= self._reach
        turns = np.flatnonzero(is_close[:-1] | is_close[1:])
        turns = turns[np.argsort(-weights[turns], kind="stable")]
        return anchors_of(places, tree, turns, self._reach)

    def _ends(self) -> tuple[Floats, NDArray[np.bool_]]:
        """Return each segment as a row with its lower end first, and whether that reverses it."""
        places, rows = self._scaled(self.linework.points.rounded), self.linework.segments()[:, 0]
        x, y = places.T
        is_back = ((x[1:] < x[:-1]) | (x[1:] == x[:-1]) & (y[1:] < y[:-1]))[rows]
        ends = places.take(np.column_stack([rows + is_back, rows + ~is_back]).ravel(), 0)
        return ends.reshape(-1, 4), is_back

    def _beside(self, anchors: Points, tree: PointTree) -> _Near | None:
        """The anchors must be sorted by their places, which settles ties."""
        ends, is_back = self._ends()
        blocks = list(beside_segments(tree, ends, self._reach))
        if not any(len(segments) for segments, _ in blocks):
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
