"""networkx graphs. They hold plain values and no views, so they pickle and outlive `add`."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from arrangement.arrangement import Arrangement
from arrangement.dcel.mesh import NONE, Indices
from arrangement.lines import Row
from arrangement.numbers import nearest_floats


def primal_graph(arr: Arrangement) -> Any:
    """Return the vertices, by index, joined by the bounded edges."""
    graph = nx.Graph()
    for index, vertex in enumerate(arr.vertices):
        graph.add_node(index, point=vertex.point, pos=nearest_floats(vertex))
    graph.add_edges_from(_links(arr, arr.edge_incidence().vertices))
    return graph


def dual_graph(arr: Arrangement) -> Any:
    """Return the faces, by index, joined across edges. Convex faces share one edge at most."""
    graph = nx.Graph()
    for index, face in enumerate(arr.faces):
        region = face.region
        point = region.interior_point
        graph.add_node(index, point=point, pos=nearest_floats(point), region=region)
    graph.add_edges_from(_links(arr, arr.edge_incidence().faces))
    return graph


def _links(arr: Arrangement, pairs: Indices) -> Iterator[tuple[int, int, dict[str, Any]]]:
    """Yield each edge that has both nodes of its pair, with its attributes."""
    lines_along: dict[Row, tuple[int, ...]] = {}  # Asking an edge takes a pass over all lines.
    for index, (edge, (first, second)) in enumerate(zip(arr.edges, pairs.tolist(), strict=True)):
        if NONE in (first, second):
            continue
        if edge.halfplane not in lines_along:
            lines_along[edge.halfplane] = edge.lines
        ends = tuple(end and end.point for end in (edge.start, edge.end))
        yield first, second, {"index": index, "lines": lines_along[edge.halfplane], "ends": ends}
