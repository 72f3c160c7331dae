"""Exact areas as operands: rings of segments that one sweep can take as they are.

A result's corner is often a crossing, whose coordinates are long rationals. So a side is kept as
the input segment that carries it, and such a corner as the two sides that cross there. A chain of
operations then sweeps only segments that the user gave, at the speed of floats.

               ╲ ╱
    ────────────•┄┄┄┄┄      a joint: the first side stops, and the second starts
               ╱
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of
from arrangement.geometry.indices import Indices, successors
from arrangement.geometry.linework import HOLE, SHELL, Linework
from arrangement.geometry.points import Floats, Points, joined_points
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import IS_HOLE, OPEN, RULE, SOURCE, Fill, fill_rule
from arrangement.runtime.kernels import kernel

NO_JOINTS = np.empty((0, 2), dtype=np.int32), np.empty(0)


class Outline(NamedTuple):
    points: Points
    inputs: int
    segments: Indices
    """(n, 2): rows of `points`."""
    rings: NDArray[np.intp]
    """For each segment."""
    table: Indices
    """A row for each ring, with the columns IS_HOLE, SOURCE and RULE."""
    joints: Indices
    """(m, 2): a segment, and the next around its ring, which cross at their common corner."""
    xs: Floats
    """The x of each joint, correctly rounded."""


Operand: TypeAlias = tuple[Fill, Sequence["Linework | Outline"]]
"""It covers what any of its members does."""


def given_outline(polygons: Linework, fill: Fill) -> Outline:
    outline = _empty(
        polygons.points,
        polygons.inputs,
        len(polygons.points.rounded) - len(polygons.kinds),
        len(polygons.kinds),
    )
    _add_rings(polygons.offsets, polygons.kinds, fill_rule(fill), 0, 0, 0, 0, *outline[2:5])
    outline.table[:, SOURCE] = polygons.sources
    return outline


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


def joined_outlines(operands: Sequence[Operand]) -> Outline:
    """Return one outline, with an input for each operand."""
    members, point, segment, ring = [], 0, 0, 0
    for source, (fill, some) in enumerate(operands):
        for each in some:
            members.append((each, fill_rule(fill), source, point, segment, ring))
            point += (size := len(each.points.rounded))
            segment += len(each.rings) if isinstance(each, Outline) else size - len(each.kinds)
            ring += len(each.table if isinstance(each, Outline) else each.kinds)
    whole = _empty(joined_points([row[0].points for row in members]), len(operands), segment, ring)
    joints = []
    for each, rule, source, point, segment, ring in members:
        if not isinstance(each, Outline):
            _add_rings(each.offsets, each.kinds, rule, source, point, segment, ring, *whole[2:5])
            continue
        rows = slice(segment, segment + len(each.rings))
        whole.segments[rows], whole.rings[rows] = each.segments + point, each.rings + ring
        whole.table[ring : ring + len(each.table)] = each.table
        whole.table[ring : ring + len(each.table), SOURCE] = source
        joints.append((each.joints + segment, each.xs))
    return (
        Outline._make((*whole[:5], *map(np.concatenate, zip(*joints, strict=True))))
        if joints
        else whole
    )


def _empty(points: Points, inputs: int, segments: int, rings: int) -> Outline:
    ends, table = np.empty((segments, 2), np.int32), np.empty((rings, 3), np.int32)
    return Outline(points, inputs, ends, np.empty(segments, np.intp), table, *NO_JOINTS)


@kernel
def _add_rings(
    offsets: NDArray[np.intp],
    kinds: NDArray[np.int8],
    rule: int,
    source: int,
    point: int,
    segment: int,
    ring: int,
    segments: Indices,
    rings: NDArray[np.intp],
    table: Indices,
) -> None:
    """Write some paths into an outline, from a given point, segment and ring on."""
    for path in range(len(kinds)):
        table[ring + path, IS_HOLE] = kinds[path] == HOLE
        table[ring + path, SOURCE], table[ring + path, RULE] = (
            source,
            rule if kinds[path] >= SHELL else OPEN,
        )
        for start in range(point + offsets[path], point + offsets[path + 1] - 1):
            segments[segment, 0], segments[segment, 1], rings[segment] = (
                start,
                start + 1,
                ring + path,
            )
            segment += 1
