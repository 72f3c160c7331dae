"""The half-edge structure: two int32 arrays, of each half-edge's successor and each edge's line.

Half-edges 2e and 2e + 1 are the twins of edge e. Each has its face on the left, and for the even
one that is the positive side of the line. Faces are convex, so two half-edges in a row lie on
different lines, and that pair *is* the vertex between them: no vertex or face is stored.

Row 0 of the table is the line at infinity, then come the region's sides, then the caller's lines.
The *rim* is the region's boundary, with whatever part of it lies at infinity. Its even half-edges
face inwards.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices
from arrangement.lines.predicate import orientation
from arrangement.lines.row_table import RowTable
from arrangement.runtime.kernels import by_reference, inline

INFINITY = 0

SIZES = np.dtype(
    [(name, np.int64) for name in ("lines", "edges", "faces", "vertices", "rim", "corners")]
)


@by_reference
class Mesh(NamedTuple):
    """The arrays have room to spare; `sizes` says how much of each is in use."""

    next: Indices
    """For each half-edge, the one after it around its face."""
    line: Indices
    """For each edge, its row of the table."""
    rim: Indices
    """The inner half-edges of the rim, anticlockwise, so that it can be bisected."""
    corners: Indices
    """Places in `rim` whose heads span the region: a line that cuts it parts them."""
    carrier: Indices
    """For each row, twice the row whose edges it runs along, plus 1 if it runs against them.
    That is its own row unless it repeats a line. NONE if it misses the region's interior."""
    sizes: NDArray[Any]
    """One record of SIZES. Of the vertices, only the finite ones are counted."""
    first_line: int
    """The row of the caller's first line. Edges on lower rows are the rim."""


@inline
def after(mesh: Mesh, edge: int) -> int:
    return int(mesh.next[edge])


@inline
def line_of(mesh: Mesh, edge: int) -> int:
    return int(mesh.line[edge >> 1])


@inline
def on_rim(mesh: Mesh, edge: int) -> bool:
    return line_of(mesh, edge) < mesh.first_line


@inline
def face_side(edge: int) -> int:
    """Return the side of its own line, +1 or −1, on which a half-edge has its face."""
    return 1 - 2 * (edge & 1)


@inline
def head_side(mesh: Mesh, lines: RowTable, edge: int, line: int) -> int:
    """Return the side of `line` on which an inner half-edge ends."""
    following = after(mesh, edge)
    sign = orientation(lines, line_of(mesh, edge), line_of(mesh, following), line)
    return sign * face_side(edge ^ following)


@inline
def split_edge(mesh: Mesh, edge: int, before: int) -> int:
    """Put a vertex inside `edge`, which follows `before`. Return the new half-edge that ends there.

    before    new       edge
    ─────► • ─────► ○ ─────► •
             ◄─────   ◄─────
             new^1    edge^1
    """
    size = mesh.sizes[0]
    new = 2 * size["edges"] + (edge & 1)
    line = line_of(mesh, edge)
    mesh.line[new >> 1] = line
    mesh.next[before] = new
    mesh.next[new] = edge
    mesh.next[new ^ 1] = after(mesh, edge ^ 1)
    mesh.next[edge ^ 1] = new ^ 1
    size["edges"] += 1
    size["vertices"] += line != INFINITY
    return int(new)


@inline
def split_face(mesh: Mesh, start: int, end: int, line: int) -> None:
    """Join the heads of two half-edges of one face by a new edge along `line`."""
    size = mesh.sizes[0]
    chord = 2 * size["edges"]
    mesh.line[chord >> 1] = line
    mesh.next[chord] = after(mesh, end)
    mesh.next[chord ^ 1] = after(mesh, start)
    mesh.next[start] = chord
    mesh.next[end] = chord ^ 1
    size["edges"] += 1
    size["faces"] += 1


@inline
def widen_rim(mesh: Mesh, place: int, first: int, second: int) -> None:
    """Replace the half-edge at `place` in the rim by its two halves."""
    size = mesh.sizes[0]
    for later in range(size["rim"], place + 1, -1):
        mesh.rim[later] = mesh.rim[later - 1]
    mesh.rim[place] = first
    mesh.rim[place + 1] = second
    size["rim"] += 1
    for corner in range(size["corners"]):
        mesh.corners[corner] += mesh.corners[corner] >= place
