"""Cuts many convex cells, each by lines of its own, and remembers the cuts as a tree.

A cell is a ring of *sides*, anticlockwise. A side is twice a row of the table, plus 1 if the cell
lies on that row's negative side. Each corner is where two sides in a row meet, so the engine's one
predicate decides everything, and no coordinate is ever computed.

              ╲ line                     the sides that touch a positive corner,
        +  •───╲───•  −                  and then the line, make one cell;
           │    ╲  │                     those that touch a negative corner,
        +  •─────╲─•  −                  and then the line reversed, make the other
"""

from itertools import starmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices
from arrangement.lines.predicate import orientation, point_side
from arrangement.lines.row_table import RowTable
from arrangement.runtime import capacity
from arrangement.runtime.kernels import by_reference, inline, kernel

ROW, POSITIVE, NEGATIVE = range(3)
CELL = POSITIVE
TESTS_PER_CALL = 1 << 22  # Then Python gets a turn, and with it Ctrl-C.


@by_reference
class ConvexCells(NamedTuple):
    sides: Indices
    offsets: NDArray[np.intp]
    """Cell c has sides[offsets[c]:offsets[c + 1]]."""
    parents: NDArray[np.intp]
    signs: NDArray[np.int8]
    leaves: Indices
    """For each cell, its node."""
    nodes: Indices
    """A node has a ROW, and a POSITIVE and a NEGATIVE child. A leaf has NONE and its CELL."""


def whole_cell(sides: int) -> ConvexCells:
    """Return the cell on the positive side of the first rows. The last node is all the rest."""
    nodes = np.full((sides + 2, 3), sides + 1, dtype=np.int32)
    nodes[:, ROW], nodes[:, POSITIVE] = np.arange(sides + 2), np.arange(1, sides + 3)
    nodes[sides:] = (NONE, 0, NONE), (NONE, NONE, NONE)
    ring, leaves = 2 * np.arange(sides, dtype=np.int32), np.array([sides], dtype=np.int32)
    return ConvexCells(
        ring, np.array([0, sides]), np.array([NONE]), np.empty((1, 0), np.int8), leaves, nodes
    )


def refined(old: ConvexCells, table: RowTable, first: int, lines: int, stride: int) -> ConvexCells:
    """Cut each cell c by `lines` rows of the table, from the row first + c·stride on."""
    longest = int(np.diff(old.offsets).max()) + lines + 1
    stack, steps = np.empty((lines + 2, longest), np.int32), np.empty((lines + 2, 3), np.int32)
    notes = np.empty(longest + lines, dtype=np.int8)
    new = ConvexCells(
        old.sides[:0],
        np.zeros(1, np.intp),
        old.parents[:0],
        np.empty((0, lines), np.int8),
        old.leaves[:0],
        old.nodes,
    )
    done = count = 0
    room, batch = 4 * len(old.leaves) + 1024, TESTS_PER_CALL // (lines + 1) ** 2 + 1
    while done < len(old.leaves):
        if len(new.leaves) < room:
            advice = "Use fewer lines, or refine one part of the plane at a time."
            capacity.require_edges(2 * room, "these cells", advice, 40 + lines // 2)
            lengths = (
                len(old.sides) + 4 * room,
                room + 1,
                room,
                room,
                room,
                len(old.nodes) + 2 * room,
            )
            new = ConvexCells._make(starmap(capacity.grown, zip(new, lengths, strict=True)))
        stop = min(done + batch, len(old.leaves))
        done, count = _cut(old, new, table, first, stride, done, stop, count, stack, steps, notes)
        room *= 1 if done == stop else 4
    nodes = len(old.nodes) + 2 * (count - done)
    sides, each = new.sides[: new.offsets[count]], slice(count)
    return ConvexCells(
        sides,
        new.offsets[: count + 1],
        new.parents[each],
        new.signs[each],
        new.leaves[each],
        new.nodes[:nodes],
    )


@kernel
def _cut(
    old: ConvexCells,
    new: ConvexCells,
    table: RowTable,
    first: int,
    stride: int,
    start: int,
    stop: int,
    count: int,
    stack: Indices,
    steps: Indices,
    notes: NDArray[np.int8],
) -> tuple[int, int]:
    """Cut the old cells from `start` to `stop`, or until the room runs out, depth first.

    Return the next old cell, and how many new ones there are. Each level of `stack` has the sides
    of a cell that is waiting, and that of `steps` their number, its next line and its node.
    """
    lines = new.signs.shape[1]
    signs, heights = notes[:lines], notes[lines:]
    for parent in range(start, stop):
        size, before, top = int(old.offsets[parent + 1] - old.offsets[parent]), count, 0
        for place in range(size):
            stack[0, place] = old.sides[old.offsets[parent] + place]
        line, node, free = 0, int(old.leaves[parent]), len(old.nodes) + 2 * (count - parent)
        while True:
            while line < lines:
                row, above, below = first + parent * stride + line, False, False
                for corner in range(size):  # Corner i is where side i starts.
                    one, other = stack[top, corner - 1 if corner else size - 1], stack[top, corner]
                    height = orientation(table, one >> 1, other >> 1, row)
                    heights[corner] = height = height * (1 - 2 * int((one ^ other) & 1))
                    above, below = above | (height > 0), below | (height < 0)
                signs[line] = 1 if above else -int(below)
                line += 1
                if above and below:
                    if free + 2 > len(new.nodes):
                        return parent, before
                    new.nodes[node, ROW] = row
                    new.nodes[node, POSITIVE], new.nodes[node, NEGATIVE] = free, free + 1
                    kept = _clip(stack, top, top + 1, size, heights, 2 * row)
                    rest = _clip(stack, top, top + 2, size, heights, 2 * row + 1)
                    for place in range(rest):
                        stack[top, place] = stack[top + 2, place]
                    steps[top, 0], steps[top, 1], steps[top, 2] = rest, line, free + 1
                    top, size, node, free = top + 1, kept, free, free + 2
            if count == len(new.leaves):
                return parent, before
            for place in range(size):
                new.sides[new.offsets[count] + place] = stack[top, place]
            for place in range(lines):
                new.signs[count, place] = signs[place]
            new.offsets[count + 1], new.parents[count] = new.offsets[count] + size, parent
            new.leaves[count], new.nodes[node, ROW], new.nodes[node, CELL] = node, NONE, count
            count, top = count + 1, top - 1
            if top < 0:
                break
            size, line, node = int(steps[top, 0]), int(steps[top, 1]), int(steps[top, 2])
            signs[line - 1] = -1
    return stop, count


@inline
def _clip(
    stack: Indices, source: int, target: int, size: int, heights: NDArray[Any], side: int
) -> int:
    """Write the part of a cell that is on one side of a line, and return its number of sides."""
    way, corner, count = 1 - 2 * (side & 1), 0, 0
    while way * heights[corner] > 0 or way * heights[(corner + 1) % size] <= 0:
        corner += 1
    while count == 0 or way * heights[corner] > 0:
        stack[target, count] = stack[source, corner]
        corner, count = (corner + 1) % size, count + 1
    stack[target, count] = side
    return count + 1


@kernel
def descend(
    nodes: Indices, lines: RowTable, points: RowTable, start: int, found: NDArray[np.intp]
) -> None:
    """Find the cell of each point from `start` on. One on a cut goes to its positive side."""
    for place in range(len(found)):
        node = 0
        while nodes[node, ROW] != NONE:
            is_below = point_side(lines, nodes[node, ROW], points, start + place) < 0
            node = int(nodes[node, NEGATIVE if is_below else POSITIVE])
        found[place] = nodes[node, CELL]
