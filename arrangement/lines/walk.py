"""The face walk: number the faces breadth first, and carry sums from each to the next.

The order depends on the lines and the region alone, not on how the mesh came to be.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices
from arrangement.lines.mesh import Mesh, after, face_side, line_of
from arrangement.runtime.kernels import by_reference, inline, kernel

Signs = NDArray[np.int8]

UNSEEN = -2
STEPS_PER_CALL = 1 << 22  # Then Python gets a turn, and with it Ctrl-C.


@by_reference
class Walk(NamedTuple):
    """The faces, numbered."""

    face: Indices
    """For each half-edge, the face on its left; NONE outside the region."""
    cycles: Indices
    """The half-edges of each face in turn, beginning with the one that the walk came in by."""
    offsets: Indices
    """Face f has cycles[offsets[f]:offsets[f + 1]]."""


def empty_walk(mesh: Mesh) -> Walk:
    size = mesh.sizes[0]
    halves = 2 * int(size["edges"])
    walk = Walk(
        face=np.full(halves, UNSEEN, dtype=np.int32),
        cycles=np.empty(halves - size["rim"], dtype=np.int32),
        offsets=np.zeros(size["faces"] + 1, dtype=np.int32),
    )
    walk.face[mesh.rim[: size["rim"]] ^ 1] = NONE
    return walk


def walk_faces(mesh: Mesh) -> Walk:
    walk, faces = empty_walk(mesh), 0
    for start in range(-1, len(walk.cycles), STEPS_PER_CALL):
        faces = _spread(mesh, walk, faces, start, min(start + STEPS_PER_CALL, len(walk.cycles)))
    return walk


@inline
def entry_at(mesh: Mesh, walk: Walk, place: int) -> int:
    """Return the twin of cycles[place], unless its face is known. `cycles` is its own queue."""
    entry = int(mesh.rim[0]) if place < 0 else int(walk.cycles[place] ^ 1)
    return entry if walk.face[entry] == UNSEEN else NONE


@inline
def passed(mesh: Mesh, walk: Walk, half: int, face: int, end: int) -> int:
    """Note a half-edge of a face at the `end` of `cycles`, and return the next one around it."""
    walk.face[half], walk.cycles[end], walk.offsets[face + 1] = face, half, end + 1
    return after(mesh, half)


@kernel
def _spread(mesh: Mesh, walk: Walk, faces: int, start: int, stop: int) -> int:
    """Number the faces across cycles[start:stop]. −1 stands for the first face."""
    end = int(walk.offsets[faces])
    for place in range(start, stop):
        half = entry = entry_at(mesh, walk, place)
        if entry != NONE:
            while True:
                half, end = passed(mesh, walk, half, faces, end), end + 1
                if half == entry:
                    break
            faces += 1
    return faces


@inline
def carry(mesh: Mesh, walk: Walk, jumps: NDArray[Any], sums: NDArray[Any]) -> None:
    """Fill `sums` from its first row. Crossing row r to its positive side adds jumps[r]."""
    for face in range(1, len(sums)):
        entry = int(walk.cycles[walk.offsets[face]])
        parent = walk.face[entry ^ 1]
        line, side = line_of(mesh, entry), face_side(entry)
        for column in range(sums.shape[1]):
            sums[face, column] = sums[parent, column] + side * jumps[line, column]


@kernel
def carry_compiled(mesh: Mesh, walk: Walk, jumps: NDArray[Any], sums: NDArray[Any]) -> None:
    carry(mesh, walk, jumps, sums)


@kernel
def list_sides(
    mesh: Mesh, walk: Walk, names: Indices, ways: Signs, lines: Indices, signs: Signs
) -> None:
    """Give each entry of `cycles` a line and a side of it. Row r is `ways[r]` times `names[r]`."""
    for place in range(len(walk.cycles)):
        edge = int(walk.cycles[place])
        row = line_of(mesh, edge)
        lines[place] = names[row]
        signs[place] = ways[row] * face_side(edge)


@kernel
def number_heads(mesh: Mesh, edges: Indices, head: Indices, arrivals: Indices) -> int:
    """Number the vertices that `edges` lead to and `head` has not seen. Return how many.

    Each gets its number on all half-edges that end at it, and the first of them in `arrivals`.
    """
    vertices = 0
    for place in range(len(edges)):
        edge = int(edges[place])
        if head[edge] == UNSEEN:
            arrivals[vertices] = edge
            while head[edge] == UNSEEN:
                head[edge] = vertices
                edge = after(mesh, edge) ^ 1
            vertices += 1
    return vertices
