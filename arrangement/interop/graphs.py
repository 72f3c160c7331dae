"""networkx graphs. They hold plain values and no views, so they pickle and outlive `add`."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import edge_of
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.numbers import nearest_floats
from arrangement.geometry.points import Floats
from arrangement.sweep.mesh import SegmentMesh
from arrangement.sweep.networks import chains
from arrangement.views.elements import Edge, Face, Vertex


def primal_graph(vertices: Sequence[Vertex], edges: Sequence[Edge], ends: Indices) -> Any:
    """Return the vertices, by index, joined by the bounded edges."""
    graph = nx.Graph()
    for index, vertex in enumerate(vertices):
        graph.add_node(index, point=vertex.point, pos=nearest_floats(vertex))
    return _linked(graph, edges, ends)


def dual_graph(faces: Sequence[Face], edges: Sequence[Edge], sides: Indices) -> Any:
    """Return the faces, by index, joined across the first edge that they share."""
    graph = nx.Graph()
    for index, face in enumerate(faces):
        point, convex = (
            face.interior_point,
            {"region": face.region} if hasattr(face, "region") else {},
        )
        graph.add_node(index, point=point, pos=nearest_floats(point), **convex)
    return _linked(graph, edges, sides)


def _linked(graph: Any, edges: Sequence[Edge], pairs: Indices) -> Any:
    for index, (first, second) in enumerate(pairs.tolist()):
        if NONE not in (first, second) and first != second and not graph.has_edge(first, second):
            edge = edges[index]
            ends, sources = tuple(end and end.point for end in (edge.start, edge.end)), edge.sources
            graph.add_edge(first, second, index=index, lines=sources, sources=sources, ends=ends)
    return graph


def chain_graph(mesh: SegmentMesh, lengths: Floats, stops: NDArray[Any]) -> Any:
    """Return the junctions, ends and stops, by index, joined by the chains between them."""
    graph, (halves, offsets) = nx.MultiGraph(), chains(mesh, stops)
    tails, heads, edges = mesh.tail(halves), mesh.head[halves].tolist(), edge_of(halves)
    firsts, lasts = tails[offsets[:-1]], mesh.head[halves[offsets[1:] - 1]]
    nodes = np.unique(np.concatenate([firsts, lasts, np.flatnonzero(mesh.arrival < 0)]))
    places = map(tuple, mesh.coordinates[nodes].tolist())
    graph.add_nodes_from(
        (node, {"pos": pos}) for node, pos in zip(nodes.tolist(), places, strict=True)
    )
    totals, numbers = np.add.reduceat(lengths[edges], offsets[:-1]).tolist(), edges.tolist()
    for first, total, (start, stop) in zip(
        firsts.tolist(), totals, pairwise(offsets.tolist()), strict=True
    ):
        vertices, along = (first, *heads[start:stop]), tuple(numbers[start:stop])
        graph.add_edge(first, vertices[-1], length=total, vertices=vertices, edges=along)
    return graph
