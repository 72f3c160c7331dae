"""Dangles, chains and edges as lines, against networkx on the oracle's graph."""

import math
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

from arrangement import SegmentArrangement
from tests.arrangement.segment_cases import closed, draw_paths, square
from tests.arrangement.segment_oracle import Plane

some_grids = pytest.mark.parametrize("grid", ["integers", "tenths", "thirds"])


def lengths_by_source(edges):
    """Measure along the axes, which is exact and adds up along a line."""
    totals = Counter()
    for ((a, b), (c, d)), sources in edges:
        totals.update(dict.fromkeys(sources, abs(a - c) + abs(b - d)))
    return totals


@some_grids
def test_the_dangles_are_the_edges_outside_the_two_core(grid, both_ways):
    for seed in range(4):
        paths = draw_paths(grid, seed)
        arr, plane = SegmentArrangement(paths), Plane(paths)
        core = nx.k_core(nx.Graph(list(plane.edges)), 2)
        assert arr.dangles().tolist() == [not core.has_edge(*e.vertices) for e in arr.edges]
        rest = arr.without_dangles()
        kept = [(edge, s) for edge, s in plane.edges.items() if core.has_edge(*edge)]
        assert lengths_by_source((e.vertices, e.sources) for e in rest.edges) == lengths_by_source(
            kept
        )
        assert rest.face_areas(exact=True).tolist() == arr.face_areas(exact=True).tolist()
        assert {path[0] for path in paths if len(set(path)) == 1} <= set(rest.vertices)


@some_grids
def test_chains_run_from_junction_to_junction_and_have_every_edge_once(grid, both_ways):
    for seed in range(4):
        arr = SegmentArrangement([*draw_paths(grid, seed), closed(square(20, 20, 1))])
        network, degrees = arr.to_network(), [len(vertex.edges) for vertex in arr.vertices]
        assert {v for v, degree in enumerate(degrees) if degree != 2} <= set(network)
        assert all(network.degree(v) == degrees[v] for v in network)
        assert all(network.has_edge(v, v) for v in network if degrees[v] == 2)
        chains = [chain for *_, chain in network.edges(data=True)]
        assert sorted(e for chain in chains for e in chain["edges"]) == list(range(len(arr.edges)))
        for chain in chains:
            line = shapely.LineString([network_point(arr, v) for v in chain["vertices"]])
            assert chain["length"] == pytest.approx(line.length)
            assert all(degrees[v] == 2 for v in chain["vertices"][1:-1])


def network_point(arr, vertex):
    return tuple(map(float, arr.vertices[vertex]))


def test_an_arrangement_without_edges_has_a_network_without_any():
    arr = SegmentArrangement([(1, 2)])
    assert dict(arr.to_network().nodes(data="pos")) == {0: (1, 2)}
    assert (len(arr.dangles()), len(arr.edges_to_shapely())) == (0, 0)
    assert len(SegmentArrangement().without_dangles().to_network()) == 0


def test_an_edge_too_short_for_floats_is_an_empty_line():
    arr = SegmentArrangement([[(1, 0), (1 + Fraction(1, 10**30), 0), (2, 1)]])
    assert shapely.length(arr.edges_to_shapely()).tolist() == [0, math.sqrt(2)]
    assert shapely.is_valid(arr.edges_to_shapely()).all()


def test_a_dangle_is_drawn_in_another_colour_than_a_bridge():
    rings = [closed(square(0, 0, 1)), closed(square(2, 0, 1))]
    arr = SegmentArrangement([*rings, [(1, 0), (2, 0)], [(3, 1), (4, 2)]])
    lines = arr.plot(Figure().subplots()).collections[0]
    assert np.array(lines.get_segments()).max(axis=(1, 2)).tolist() == [2, 4]
    assert len(np.unique(lines.get_colors(), axis=0)) == 2


def test_a_stop_on_a_street_can_be_a_node_and_each_edge_lists_its_inputs():
    arr = SegmentArrangement([[(0, 0), (4, 0), (9, 0)], (1, 0), [(4, 0), (9, 0)]])
    assert list(arr.to_network().edges(data="length")) == [(0, 3, 9)]
    assert list(arr.to_network(keep_points=True).edges(data="length")) == [(0, 1, 1), (1, 3, 8)]
    assert [each.tolist() for each in arr.edge_sources()] == [[0, 1, 2, 2], [0, 0, 0, 2]]
