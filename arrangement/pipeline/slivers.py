"""Gives each sliver of an overlay the labels of a neighbour.

A *piece* is a connected group of faces with the same labels. As in Borůvka's method, each sliver
joins the group with which it has the longest border, and groups that are still all slivers go on
doing so. No group ever holds two pieces that are not slivers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import NONE, best_of_each, components
from arrangement.geometry.points import Floats
from arrangement.pipeline.stages import Graph
from arrangement.polygons.merging import by_owner
from arrangement.polygons.widths import has_room


def without_slivers(graph: Graph, width: float, is_fixed: NDArray[np.bool_]) -> Graph:
    """Relabel the faces, but never across a border of the inputs that are marked as fixed."""
    mesh, cover = graph.mesh, graph.cover
    edges, sources = _borders(graph)
    is_border, is_barrier = np.zeros((2, len(mesh.under)), dtype=np.bool_)
    is_border[edges], is_barrier[edges[is_fixed[sources]]] = True, True
    left, right = mesh.face[::2], mesh.face[1::2]
    pieces = components(len(mesh.lowest), left[~is_border], right[~is_border])
    areas = np.bincount(pieces, mesh.face_areas(), len(pieces))

    faces, sources = cover.pairs(np.flatnonzero(pieces == np.arange(len(pieces))))
    is_covered = np.bincount(faces, minlength=len(pieces)) > 0
    is_sliver = is_covered.copy()
    is_sliver[faces[best_of_each(sources, areas[faces])]] = False
    is_doubtful = is_sliver & ~(areas < 0.75 * width * width)  # The circle itself has more.
    doubtful = by_owner(np.where(is_doubtful[pieces], pieces, NONE), len(pieces))
    is_sliver &= ~has_room(graph.merged(doubtful).roughly_rounded(), width)

    halves = np.flatnonzero(is_sliver[pieces[mesh.face]] & is_border.repeat(2))
    own, other = pieces[mesh.face[halves]], pieces[mesh.face[twin(halves)]]
    is_open, lengths = ~is_barrier[edge_of(halves)], mesh.edge_lengths()[edge_of(halves)]
    joins = is_open & is_covered[other]
    groups = _grown(own[joins], other[joins], lengths[joins], is_sliver)
    # A group takes the labels of its piece that is no sliver, or else of its largest.
    models, leaders = (
        np.arange(len(pieces)),
        best_of_each(groups, np.where(is_sliver, areas, np.inf)),
    )
    models[groups[leaders]] = leaders
    # Slivers between the fixed layer and nothing at all become part of that nothing.
    is_stray = is_sliver[models] & (cover.sums(is_fixed.astype(np.intp))[models] == 0)
    stray = groups[own[~is_open]]
    models[stray[is_stray[stray]]] = 0
    return graph._replace(cover=cover.copied(models[groups[pieces]]))


def longest_borders(places: NDArray[Any], others: NDArray[Any], lengths: Floats) -> tuple[Any, Any]:
    """Return each place once, and the other whose lengths there add up to the most."""
    keys, which = np.unique(places.astype(np.int64) << 32 | others, return_inverse=True)
    keys = keys[best_of_each(keys >> 32, np.bincount(which, lengths, len(keys)))]
    return keys >> 32, keys & 0xFFFFFFFF


def _borders(graph: Graph) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the pairs of an edge and an input that covers just one of its sides."""
    (segments, halves), face = graph.mesh.traces, graph.mesh.face
    sources = graph.linework.sources[graph.linework.paths()[segments]]
    left, right = (graph.cover.covers(sources, face[each]) for each in (halves, twin(halves)))
    return edge_of(halves[left != right]), sources[left != right]


def _grown(
    own: NDArray[Any], other: NDArray[Any], lengths: Floats, is_sliver: NDArray[np.bool_]
) -> NDArray[Any]:
    """Return the group of each piece, given the edges across which a sliver may join another."""
    groups = np.arange(len(is_sliver), dtype=np.int32)
    while True:
        is_settled = np.bincount(groups[~is_sliver], minlength=len(groups)) > 0
        live = ~is_settled[groups[own]] & (groups[own] != groups[other])
        if not live.any():
            return groups
        own, other, lengths = own[live], other[live], lengths[live]
        links = longest_borders(groups[own], groups[other], lengths)
        groups = components(len(groups), *links)[groups]
