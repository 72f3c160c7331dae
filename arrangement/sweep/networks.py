"""The mesh as a network: its dead ends, and the chains of edges between its junctions."""

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import backward, forward
from arrangement.geometry.indices import Indices, offsets_of
from arrangement.geometry.linework import LINE, POINT, Linework, linework_of
from arrangement.geometry.points import Points
from arrangement.runtime.kernels import kernel
from arrangement.sweep.mesh import SegmentMesh


def dangles(mesh: SegmentMesh) -> NDArray[np.bool_]:
    """Say of each edge whether it goes, if edges with a free end go until none is left."""
    degrees, leaving = (
        np.bincount(mesh.head, minlength=len(mesh.pairs)),
        np.zeros_like(mesh.arrival),
    )
    np.bitwise_xor.at(leaving, mesh.head, np.arange(len(mesh.head), dtype=np.int32) ^ 1)
    dangling = np.zeros(len(mesh.under), dtype=np.bool_)
    _peel(mesh.head, degrees, leaving, dangling)
    return dangling


@kernel
def _peel(
    head: Indices, degrees: NDArray[np.intp], leaving: Indices, dangling: NDArray[np.bool_]
) -> None:
    """`leaving` is the exclusive or of the half-edges from each vertex: at an end, that one."""
    for first in range(len(degrees)):
        vertex = first
        while degrees[vertex] == 1:
            half = int(leaving[vertex])
            degrees[vertex], dangling[half >> 1], vertex = 0, True, int(head[half])
            degrees[vertex] -= 1
            leaving[vertex] ^= half ^ 1


def pruned(mesh: SegmentMesh, linework: Linework) -> Linework:
    """Return what is left of each segment without the dangles, and the lone points."""
    edges, starts, stops, _ = mesh.spans
    # No dangle lies between two edges that stay, so a segment keeps one stretch or none.
    stays = ~dangles(mesh)[edges]
    kept, before, paths = edges[stays], offsets_of(stays), linework.paths()
    left = np.flatnonzero(before[starts] < before[stops])
    firsts, lasts = kept[before[starts[left]]], kept[before[stops[left]] - 1]
    ends = mesh.head[np.column_stack([backward(firsts), forward(lasts)])]
    points = np.setdiff1d(np.arange(len(linework.kinds)), paths[starts < stops])
    vertices = np.append(ends, mesh.row_vertices[linework.offsets[points]])
    rounded = np.flatnonzero(~mesh.float_vertices()[vertices])
    exact = map(tuple, mesh.exact_points(vertices[rounded]).tolist())
    sizes = np.repeat([2, 1], [len(left), len(points)])
    return linework_of(
        Points(mesh.coordinates[vertices], dict(zip(rounded.tolist(), exact, strict=True))),
        sizes,
        np.where(sizes == 2, LINE, POINT),
        linework.sources[np.append(paths[left], points)],
        linework.inputs,
    )


def chains(mesh: SegmentMesh, stops: NDArray[np.intp]) -> tuple[Indices, NDArray[np.intp]]:
    """Return the half-edges of each chain in turn, and the offset of each chain among them."""
    passes = np.bincount(mesh.head, minlength=len(mesh.pairs)) == 2
    passes[stops] = False
    halves, offsets = np.empty_like(mesh.under), np.zeros(len(mesh.under) + 1, dtype=np.intp)
    count = _follow(mesh.next, mesh.head, passes, np.zeros(len(halves), np.bool_), halves, offsets)
    return halves, offsets[: count + 1]


@kernel
def _follow(
    following: Indices,
    head: Indices,
    passes: NDArray[np.bool_],
    done: NDArray[np.bool_],
    halves: Indices,
    offsets: NDArray[np.intp],
) -> int:
    count = total = 0
    for rings_too in range(2):  # A ring with no junction has no start, so those come last.
        for start in range(len(head)):
            if done[start >> 1] or (passes[head[start ^ 1]] and not rings_too):
                continue
            half = start
            while not done[half >> 1]:
                done[half >> 1], halves[total] = True, half
                half, total = int(following[half]) if passes[head[half]] else half, total + 1
            count += 1
            offsets[count] = total
    return count
