"""Exact areas as operands: rings of segments that one sweep can take as they are.

A result's corner is often a crossing, whose coordinates are long rationals. So a side is kept as
the input segment that carries it, and such a corner as the two sides that cross there. A chain of
operations then sweeps only segments that the user gave, at the speed of floats.

               ╲ ╱
    ────────────•┄┄┄┄┄      a joint: the first side stops, and the second starts
               ╱
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of
from arrangement.geometry.indices import Indices, successors
from arrangement.geometry.linework import Linework
from arrangement.geometry.points import Floats, Points, joined_points
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import SOURCE, Fill, ring_table

NO_JOINTS = np.empty((0, 2), dtype=np.int32), np.empty(0)


class Outline(NamedTuple):
    points: Points
    inputs: int
    segments: Indices
    """(n, 2): rows of `points`."""
    rings: NDArray[np.intp]
    """For each segment."""
    table: Indices
    """The `ring_table`."""
    joints: Indices
    """(m, 2): a segment, and the next around its ring, which cross at their common corner."""
    xs: Floats
    """The x of each joint, correctly rounded."""


def given_outline(polygons: Linework, fill: Fill) -> Outline:
    rings, table = polygons.paths(), ring_table(polygons, fill)
    return Outline(
        polygons.points, polygons.inputs, polygons.segments(rings), rings, table, *NO_JOINTS
    )


def outline_of(areas: Areas, polygon: int) -> Outline:
    mesh, sides = areas.mesh, areas.sides(polygon)
    halves, following, corners = sides.items, successors(sides.rings), mesh.tail(sides.items)
    carriers, back = mesh.ends[mesh.carrier[edge_of(halves)]], halves & 1
    places, is_joint = np.arange(len(halves)), mesh.is_crossing[corners]
    starts = np.where(is_joint, carriers[places, back], mesh.pairs[corners, 0])
    jointed = np.flatnonzero(is_joint[following])
    ends = following.copy()
    ends[jointed] = len(halves) + np.arange(len(jointed))
    return Outline(
        mesh.points.take(np.append(starts, carriers[jointed, 1 - back[jointed]])),
        1,
        np.column_stack([places, ends]).astype(np.int32),
        np.zeros(len(halves), dtype=np.intp),  # As one ring, by the even-odd rule.
        np.zeros((1, 3), dtype=np.int32),
        np.column_stack([jointed, following[jointed]]).astype(np.int32),
        mesh.coordinates[corners[following[jointed]], 0],
    )


def joined_outlines(operands: Sequence[Sequence[Outline]]) -> Outline:
    """Return one outline, in which input i covers what any outline of operand i does."""
    outlines = [(source, outline) for source, some in enumerate(operands) for outline in some]
    rows: list[tuple[Any, ...]] = []
    points = segments = rings = 0
    for source, each in outlines:
        table = each.table.copy()
        table[:, SOURCE] = source
        if rings:
            shifted = each.segments + points, each.rings + rings, table, each.joints + segments
        else:
            shifted = each.segments, each.rings, table, each.joints
        rows.append((*shifted, each.xs))
        points, rings = points + len(each.points.rounded), rings + len(table)
        segments += len(each.segments)
    columns = map(np.concatenate, zip(*rows, strict=True))
    return Outline(joined_points([each.points for _, each in outlines]), len(operands), *columns)
