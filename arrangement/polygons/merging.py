"""Merges groups of faces into polygons, whose rings are simple.

The faces of a group that edges join make one *part*. Its cycles also run along edges that have the
part on both sides, and through a vertex more than once where a hole touches the outside. Here those
edges are left out, and a cycle is cut at such a vertex.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, nones, offsets_of, ranges
from arrangement.polygons.layer import Nesting
from arrangement.runtime.kernels import kernel
from arrangement.sweep.mesh import SegmentMesh


class Groups(NamedTuple):
    """Group g has faces[offsets[g]:offsets[g + 1]], ascending. A face may be in several."""

    faces: NDArray[Any]
    offsets: NDArray[np.intp]

    def owners(self) -> NDArray[np.intp]:
        """Return the group of each entry of `faces`."""
        return np.arange(len(self.offsets) - 1).repeat(np.diff(self.offsets))

    def where(self, kept: NDArray[np.bool_]) -> "Groups":
        """Leave out some entries of `faces`. A group may become empty."""
        return Groups(self.faces[kept], offsets_of(kept)[self.offsets])

    def sums(self, values: NDArray[Any]) -> NDArray[np.float64]:
        """Add up a value for each face in each group."""
        totals = np.bincount(self.owners(), values[self.faces], len(self.offsets) - 1)
        return totals.astype(np.float64)


def each_alone(faces: NDArray[Any]) -> Groups:
    return Groups(faces, np.arange(len(faces) + 1))


def by_owner(owners: NDArray[Any], count: int) -> Groups:
    """Return the groups that put each face with its owner, or nowhere if that is NONE."""
    faces = np.flatnonzero(owners != NONE)
    return grouped(faces, owners[faces], count)


def grouped(faces: NDArray[Any], owners: NDArray[Any], count: int) -> Groups:
    """Return the groups for pairs of a face and an owner, which are sorted by face."""
    order = np.argsort(owners, kind="stable")
    return Groups(faces[order], offsets_of(np.bincount(owners, minlength=count)))


def merged(mesh: SegmentMesh, groups: Groups) -> Nesting:
    """Return a polygon of half-edges for each group. A ring starts at its first vertex."""
    room = halves = len(mesh.next)
    if len(groups.offsets) > 2:
        room = int(np.bincount(mesh.face, minlength=len(mesh.lowest))[groups.faces].sum())
    found = np.empty(room, dtype=np.int32)
    rings = np.empty((3, room // 3 + 1), dtype=np.intp)
    parts, polygons = (
        np.zeros(len(groups.faces) + 1, np.intp),
        np.zeros(len(groups.offsets), np.intp),
    )
    count = _trace(
        mesh.next,
        mesh.head,
        mesh.face,
        groups.faces.astype(np.intp, copy=False),
        groups.offsets,
        nones(3, len(mesh.lowest)),
        nones(2, halves),
        nones(2, len(mesh.pairs) + 1),
        np.empty(len(mesh.lowest), dtype=np.int32),
        found,
        rings,
        parts,
        polygons,
    )
    sizes, keys = rings[1, :count], rings[2, :count]
    if np.count_nonzero(keys[1:] < keys[:-1]):  # A part's lowest half-edge is on its outer ring.
        order = np.argsort(keys)
        found, sizes = found[ranges(rings[0, order], sizes[order])], sizes[order]
    offsets = offsets_of(sizes)
    return Nesting(found[: offsets[-1]], offsets, parts[: polygons[-1] + 1], polygons)


@kernel
def _trace(
    following: Indices,
    head: Indices,
    face: Indices,
    members: NDArray[np.intp],
    offsets: NDArray[np.intp],
    face_notes: Indices,
    half_notes: Indices,
    vertex_notes: Indices,
    queue: Indices,
    found: Indices,
    rings: NDArray[np.intp],
    parts: NDArray[np.intp],
    polygons: NDArray[np.intp],
) -> int:
    """List each ring's half-edges, and its start, size and key among them. Return how many rings.

    A face that is a member or is reached, and a half-edge that is done, gets the group's number.
    """
    member, reached, first_half = face_notes[0], face_notes[1], face_notes[2]
    done, sibling = half_notes[0], half_notes[1]
    depth, path = vertex_notes[0], vertex_notes[1]
    for half in range(len(face) - 1, -1, -1):
        sibling[half], first_half[face[half]] = first_half[face[half]], half
    part = ring = total = 0
    for group in range(len(offsets) - 1):
        for place in range(offsets[group], offsets[group + 1]):
            member[members[place]] = group
        for place in range(offsets[group], offsets[group + 1]):
            if reached[members[place]] == group:
                continue
            queue[0], reached[members[place]], waiting = members[place], group, 1
            while waiting:
                waiting -= 1
                start = int(first_half[queue[waiting]])
                while start != NONE:
                    half, size, beyond = start, 0, face[start ^ 1]
                    start = int(sibling[start])
                    if member[beyond] == group:
                        if reached[beyond] != group:
                            queue[waiting], reached[beyond] = beyond, group
                            waiting += 1
                        continue
                    while done[half] != group:
                        done[half], path[size], depth[head[half ^ 1]] = group, half, size
                        size += 1
                        bottom = int(depth[head[half]])
                        if bottom != NONE:  # The path has come back to one of its vertices.
                            first, least, lowest = bottom, half, int(head[half])
                            for step in range(bottom, size):
                                tail = int(head[path[step] ^ 1])
                                depth[tail], least = NONE, min(least, int(path[step]))
                                if tail < lowest:
                                    first, lowest = step, tail
                            rings[0, ring], rings[1, ring] = total, size - bottom
                            rings[2, ring] = part << 32 | least
                            for step in range(first, first + size - bottom):
                                found[total] = path[step if step < size else step - size + bottom]
                                total += 1
                            size, ring = bottom, ring + 1
                        half = int(following[half])
                        while member[face[half ^ 1]] == group:
                            half = int(following[half ^ 1])
            part += 1
            parts[part] = ring
        polygons[group + 1] = part
    return ring
