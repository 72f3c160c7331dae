"""Adding a line: trace the faces that it crosses, then split them.

Tracing makes every geometric decision and changes nothing; splitting decides nothing and cannot
fail. So an error or an interrupt never leaves a line half inserted.

A line is followed with its positive side on the left. From where it enters a face, the face's
boundary runs through the negative vertices to the exit, and back through the positive ones.
"""

from typing import NamedTuple

import numpy as np

from arrangement.geometry.indices import NONE, Indices
from arrangement.lines.mesh import (
    Mesh,
    after,
    head_side,
    line_of,
    on_rim,
    split_edge,
    split_face,
    widen_rim,
)
from arrangement.lines.row_table import RowTable
from arrangement.runtime.kernels import by_reference, inline, kernel


@by_reference
class Zone(NamedTuple):
    """Three half-edges of each face that a line crosses, in order along the line."""

    entry: Indices
    """The line comes in through this half-edge, or through its head."""
    exit: Indices
    """It leaves through this one, or through its head."""
    before_exit: Indices
    """The half-edge before `exit`, or NONE if the line leaves through a vertex."""


class Passage(NamedTuple):
    """How a line passes through the region."""

    faces: int
    """How many it crosses: none if it misses the region or repeats a line."""
    carrier: int
    """As in `Mesh.carrier`."""
    rim_entry: int
    """The place in the rim of the edge that it comes in through, or NONE for a vertex."""
    rim_exit: int
    """The place in the rim where it leaves."""


def empty_zone(lines: int) -> Zone:
    """Return room for the zone of a line among so many others."""
    return Zone(*(np.empty(lines + 1, dtype=np.int32) for _ in Zone._fields))


@inline
def bisect_rim(
    mesh: Mesh, lines: RowTable, line: int, side: int, start: int, end: int
) -> tuple[int, bool]:
    """Return the first place after `start` where the rim leaves `side`, and if at a vertex.

    The rim is on that side of `line` at `start` and on the other at `end`.
    """
    length = mesh.sizes[0]["rim"]
    if end < start:
        end += length
    at_vertex = False
    while end - start > 1:
        middle = (start + end) >> 1
        place = middle - length if middle >= length else middle
        found = head_side(mesh, lines, int(mesh.rim[place]), line)
        if found == side:
            start = middle
        else:
            end, at_vertex = middle, found == 0
    return end - length if end >= length else end, at_vertex


@inline
def turn(mesh: Mesh, lines: RowTable, line: int, edge: int) -> tuple[int, int]:
    """Turn about the head of `edge`, a vertex on `line`, past the edges on the positive side.

    Return the half-edge that ends at the vertex in the face reached, and the side that the next
    one leads to: −1 if the line goes on into that face, 0 if an edge already lies along the line,
    +1 if the rim came first.
    """
    while True:
        outgoing = after(mesh, edge)
        side = head_side(mesh, lines, outgoing, line)
        if side <= 0 or on_rim(mesh, outgoing):
            return edge, side
        edge = outgoing ^ 1


@inline
def trace(mesh: Mesh, lines: RowTable, line: int, zone: Zone) -> Passage:
    """Follow `line` from rim to rim, and record in `zone` the faces that it crosses."""
    above = below = NONE
    for corner in range(mesh.sizes[0]["corners"]):
        place = int(mesh.corners[corner])
        side = head_side(mesh, lines, int(mesh.rim[place]), line)
        above = place if side > 0 else above
        below = place if side < 0 else below
    if above == NONE or below == NONE:
        return Passage(0, NONE, NONE, NONE)

    rim_entry, at_vertex = bisect_rim(mesh, lines, line, 1, above, below)
    rim_exit, _ = bisect_rim(mesh, lines, line, -1, below, above)
    entry = int(mesh.rim[rim_entry])
    rim_entry = NONE if at_vertex else rim_entry
    faces = 0
    while True:
        if at_vertex:
            entry, side = turn(mesh, lines, line, entry)
            if side == 0:
                along = after(mesh, entry)
                return Passage(0, 2 * line_of(mesh, along) + (along & 1), NONE, NONE)
            if side > 0:
                break
        edge = entry
        while True:
            before, edge = edge, after(mesh, edge)
            side = head_side(mesh, lines, edge, line)
            if side >= 0:
                break
        at_vertex = side == 0
        zone.entry[faces] = entry
        zone.exit[faces] = edge
        zone.before_exit[faces] = NONE if at_vertex else before
        faces += 1
        if not at_vertex and on_rim(mesh, edge):
            break
        entry = edge if at_vertex else edge ^ 1
    return Passage(faces, 2 * line, rim_entry, rim_exit)


@inline
def cut(mesh: Mesh, line: int, zone: Zone, passage: Passage) -> None:
    """Split the edges and faces that `trace` recorded."""
    size = mesh.sizes[0]
    rim_entry, rim_exit = passage.rim_entry, passage.rim_exit
    if rim_entry != NONE:
        inner, onward = int(mesh.rim[rim_entry]), int(mesh.rim[(rim_entry + 1) % size["rim"]])
        widen_rim(mesh, rim_entry, inner, split_edge(mesh, inner ^ 1, onward ^ 1) ^ 1)
        rim_exit += rim_exit > rim_entry
    end = NONE
    for face in range(passage.faces):
        end, before = int(zone.exit[face]), int(zone.before_exit[face])
        if before != NONE:
            if after(mesh, before) != end:  # It was the entry, which has just been split.
                before = after(mesh, before)
            end = split_edge(mesh, end, before)
        split_face(mesh, int(zone.entry[face]), end, line)
    if zone.before_exit[passage.faces - 1] != NONE:
        widen_rim(mesh, rim_exit, end, int(zone.exit[passage.faces - 1]))
    if size["corners"] == 2:  # The first line across a pencil: its ends help to span the region.
        size["corners"] = 4
        for corner in range(4):
            mesh.corners[corner] = corner


@kernel
def insert_lines(mesh: Mesh, lines: RowTable, rows: Indices, zone: Zone, edge_budget: int) -> int:
    """Insert `rows` in order until there are `edge_budget` edges. Return how many went in."""
    size = mesh.sizes[0]
    for done in range(len(rows)):
        if size["edges"] > edge_budget:
            return done
        line = int(rows[done])
        passage = trace(mesh, lines, line, zone)
        if passage.faces:
            cut(mesh, line, zone, passage)
        mesh.carrier[line] = passage.carrier
        size["lines"] += 1
    return len(rows)


@kernel
def trace_zone(mesh: Mesh, lines: RowTable, line: int, zone: Zone) -> int:
    """Record the zone of a line without inserting it. Return its number of faces."""
    return trace(mesh, lines, line, zone).faces
