"""The simple rings around faces, as polygons have them.

A face's own cycles also run along loose edges and bridges, and through a vertex more than once
where a hole touches the outside. Here those edges are left out, and a cycle is parted at such a
vertex.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE, Indices, ranges
from arrangement.runtime.kernels import kernel
from arrangement.sweep.mesh import SegmentMesh


class Boundaries(NamedTuple):
    """Ring r is halves[offsets[r]:offsets[r + 1]], from its first vertex on.

    Region f has the rings firsts[f]:firsts[f + 1]. If it is bounded, the outer one comes first.
    """

    halves: Indices
    offsets: NDArray[np.intp]
    firsts: NDArray[np.intp]

    def rings(self, region: int) -> list[Indices]:
        cuts = self.offsets[self.firsts[region] : self.firsts[region + 1] + 1].tolist()
        return [self.halves[cuts[i] : cuts[i + 1]] for i in range(len(cuts) - 1)]

    def corners(self, mesh: SegmentMesh, rings: NDArray[Any]) -> tuple[Indices, NDArray[np.intp]]:
        """Return the vertices of some rings in turn, and the offset of each ring among them."""
        sizes = self.offsets[rings + 1] - self.offsets[rings]
        halves = self.halves[ranges(self.offsets[rings], sizes)]
        return mesh.head[halves ^ 1], np.append(0, sizes.cumsum())


def boundaries(mesh: SegmentMesh, regions: Indices, count: int) -> Boundaries:
    """Return the rings of connected regions, given the one on each half-edge's left or NONE."""
    halves, stack = np.empty((2, len(regions)), dtype=np.int32)
    stops, least = np.empty((2, len(regions) // 3 + 1), dtype=np.int32)
    depth, done = np.full(len(mesh.pairs), NONE, np.int32), np.zeros(len(regions), np.bool_)
    found = _trace(mesh.next, mesh.head, regions, done, depth, stack, halves, stops, least)
    stops, least = stops[:found], least[:found].astype(np.int64)
    # A region's lowest half-edge is on its outer ring.
    order = np.argsort(regions[least].astype(np.int64) * len(regions) + least, kind="stable")
    sizes = np.diff(stops, prepend=0)[order]
    return Boundaries(
        halves[ranges(stops[order] - sizes, sizes)],
        np.append(0, sizes.cumsum()),
        np.append(0, np.bincount(regions[least], minlength=count).cumsum()),
    )


@kernel
def _trace(
    following: Indices,
    head: Indices,
    regions: Indices,
    done: NDArray[np.bool_],
    depth: Indices,
    stack: Indices,
    halves: Indices,
    stops: Indices,
    least: Indices,
) -> int:
    """List each ring's half-edges, where it stops in that list, and its lowest. Return how many."""
    rings = total = 0
    for start in range(len(regions)):
        if regions[start] == NONE or regions[start] == regions[start ^ 1]:
            continue
        edge, size = start, 0
        while not done[edge]:
            done[edge], stack[size], depth[head[edge ^ 1]] = True, edge, size
            size += 1
            bottom = int(depth[head[edge]])
            if bottom != NONE:  # The path has come back to one of its vertices.
                first, least[rings] = bottom, edge
                for place in range(bottom, size):
                    depth[head[stack[place] ^ 1]] = NONE
                    least[rings] = min(least[rings], stack[place])
                    if head[stack[place] ^ 1] < head[stack[first] ^ 1]:
                        first = place
                for place in range(first, first + size - bottom):
                    halves[total] = stack[place if place < size else place - size + bottom]
                    total += 1
                stops[rings], size = total, bottom
                rings += 1
            edge = int(following[edge])
            while regions[edge] == regions[edge ^ 1]:
                edge = int(following[edge ^ 1])
    return rings
