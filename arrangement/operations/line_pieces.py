"""The pieces of a polyline, read off the mesh that it makes with its cutters."""

from itertools import pairwise
from typing import Any

import numpy as np

from arrangement.geometry.half_edges import edge_of
from arrangement.geometry.linework import Linework
from arrangement.operations.cutters import Cutters
from arrangement.operations.pieces import LinePiece
from arrangement.sweep.mesh import SegmentMesh


def line_pieces(mesh: SegmentMesh, both: Linework, cutters: Cutters) -> list[Any]:
    """Cut input 0 of a mesh's linework by the others.

    The line is a row of half-edges, and each piece ends at the head of one of them.

                        │
        • ────► • ────► × ────► • ════► • ════► • ────► •      ══ is along a cutter
                        │
              kept     cut     cut    kept     cut     cut
    """
    spans, all_paths = mesh.spans, both.paths()
    own = both.sources[all_paths] == 0
    others = spans._replace(starts=spans.starts[~own], stops=spans.stops[~own])
    cutting = spans.edges[others.multiplicities() > 0]
    meeting = np.bincount(mesh.head.reshape(-1, 2)[cutting].ravel(), minlength=len(mesh.pairs))
    is_point = both.sources > 0
    is_point[all_paths[spans.starts < spans.stops]] = False
    meeting[mesh.row_vertices[both.offsets[:-1][is_point]]] = 1  # A point cuts too.
    segments, halves = spans.traces(np.flatnonzero(own))
    if not len(halves):
        return []
    heads, is_along = mesh.head[halves], np.isin(edge_of(halves), cutting)
    # A cutter that runs along the line parts it only where they join and where they leave.
    in_overlap = np.append(is_along[:-1] & is_along[1:], False) & (meeting[heads] == 2)
    ends_path = np.diff(all_paths[segments], append=-1) != 0
    is_cut = (meeting[heads] > 0) & ~in_overlap | ends_path
    is_kept = is_cut | (np.diff(segments, append=-1) != 0)
    starts = np.append(0, np.flatnonzero(is_cut)[:-1] + 1)
    vertices = np.insert(heads, starts, mesh.tail(halves[starts]))[np.insert(is_kept, starts, True)]
    offsets = np.append(0, np.cumsum(is_kept)[is_cut] + np.arange(1, len(starts) + 1))
    signs = cutters.signs(cutters.sides(mesh, vertices, offsets))
    points = list(map(tuple, mesh.exact_points(vertices).tolist()))
    return [
        LinePiece(tuple(points[start:stop]), signs(piece))
        for piece, (start, stop) in enumerate(pairwise(offsets.tolist()))
    ]
