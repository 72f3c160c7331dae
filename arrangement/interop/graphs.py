"""networkx graphs. They hold plain values and no views, so they pickle and outlive `add`."""

from collections.abc import Sequence
from typing import Any

import networkx as nx

from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.numbers import nearest_floats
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
