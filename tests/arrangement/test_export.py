"""Other libraries get the same faces, edges and vertices."""

import json
import pickle
import sys
from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from shapely.geometry import shape

from arrangement import Arrangement, GeometryError, SegmentArrangement, box
from tests.arrangement import oracle
from tests.arrangement.cases import (
    SQUARE_WITH_DIAGONALS,
    TRIANGLE,
    degenerate_kinds,
    every_kind,
    every_region,
    samples,
)
from tests.arrangement.segment_cases import closed, square

YARD = [closed(square(0, 0, 6)), closed(square(1, 1, 2)), [(4, 1), (5, 2)], (5, 5)]
GRID = [(1, 0, -x) for x in range(3)] + [(0, 1, -y) for y in range(4)]


def drawn(arr, **options):
    (collection,) = arr.plot(Figure().subplots(), **options).collections
    return collection, [shapely.Polygon(path.vertices) for path in collection.get_paths()]


def test_the_graphs_of_a_grid_are_grids():
    arr = Arrangement(GRID)
    assert nx.is_isomorphic(arr.to_networkx(), nx.grid_2d_graph(3, 4))
    assert nx.is_isomorphic(arr.to_networkx(dual=True), nx.grid_2d_graph(4, 5))


@every_region
def test_the_primal_graph_carries_points_and_lines(region):
    for lines, _, arr in samples("rational", region, 1):
        graph = pickle.loads(pickle.dumps(arr.to_networkx()))
        assert graph.number_of_edges() == sum(edge.bounded for edge in arr.edges)
        for node, data in graph.nodes.items():
            assert data["point"] == arr.vertices[node]
            assert data["pos"] == tuple(map(float, oracle.rationals(data["point"])))
        for nodes, data in graph.edges.items():
            assert set(data["ends"]) == {graph.nodes[node]["point"] for node in nodes}
            assert data["ends"] == arr.edges[data["index"]].vertices
            first, second = (oracle.signs_at(lines, end) for end in data["ends"])
            assert data["lines"] == tuple(i for i in range(7) if first[i] == second[i] == 0)


@degenerate_kinds
@every_region
def test_the_dual_graph_joins_faces_across_the_lines_that_part_them(kind, region):
    for lines, _, arr in samples(kind, region, 1):
        graph = pickle.loads(pickle.dumps(arr.to_networkx(dual=True)))
        for face in arr.faces:
            assert set(graph[face.index]) == {other.index for other in face.neighbors}
            assert graph.nodes[face.index]["region"].area == face.area
        for nodes, data in graph.edges.items():
            first, second = (oracle.signs_at(lines, graph.nodes[node]["point"]) for node in nodes)
            assert data["lines"] == tuple(i for i in range(7) if first[i] != second[i])


@degenerate_kinds
@every_region
def test_shapely_and_geojson_get_the_bounded_faces(kind, region):
    for _, _, arr in samples(kind, region, 1):
        polygons = arr.to_shapely()
        for face, polygon in zip(arr.faces, polygons, strict=True):
            if face.bounded:
                assert polygon.equals(shape(face))
                assert polygon.area == pytest.approx(float(face.area))
            else:
                assert polygon is None
        collection = shape(json.loads(json.dumps(arr.__geo_interface__)))
        assert list(collection.geoms) == [polygon for polygon in polygons if polygon is not None]


def test_a_face_too_small_for_floats_keeps_its_place_among_the_polygons():
    arr = Arrangement([(1, 0, -1), (0, 1, -1), (1, 1, -2 - Fraction(1, 10**30))])
    (polygon,) = arr.to_shapely()[arr.face_polygons().bounded]
    assert polygon == shapely.Polygon()


def test_single_elements_are_geojson_unless_unbounded():
    arr = Arrangement(TRIANGLE)
    assert shape(arr.locate((1, 0))) == shapely.Point(1, 0)
    assert shape(arr.locate((0.5, 0))) == shapely.LineString([(0, 0), (1, 0)])
    for point in ((5, 0), (5, 5)):
        with pytest.raises(GeometryError, match="within a box"):
            shape(arr.locate(point))


@pytest.mark.parametrize(
    ("module", "advice"), [("shapely", "pip install shapely"), ("skgeom", "from its source")]
)
def test_a_missing_library_comes_with_the_way_to_get_it(monkeypatch, module, advice):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=advice):
        getattr(Arrangement(TRIANGLE), f"to_{module}")()


@every_region
@pytest.mark.parametrize("count", [0, 1, 7])
def test_a_plot_shows_every_face_with_its_own_value(region, count):
    for _, _, arr in samples("small", region, 1, count):
        collection, polygons = drawn(arr, values=np.arange(len(arr.faces)))
        faces = [arr.locate(polygon.centroid).index for polygon in polygons]
        assert collection.get_array().tolist() == faces
        assert sorted(faces) == list(range(len(arr.faces)))


def test_a_plot_within_a_box_fills_just_that_box():
    arr = Arrangement(SQUARE_WITH_DIAGONALS)
    collection, polygons = drawn(arr, values=[f.area for f in arr.faces], within=box(0, 0, 1, 0.5))
    assert sorted(polygon.area for polygon in polygons) == [0.125, 0.125, 0.25]
    assert collection.get_array().tolist() == [0.25] * 3
    assert (collection.axes.get_xlim(), collection.axes.get_ylim()) == ((0, 1), (0, 0.5))


@pytest.mark.parametrize(
    ("arr", "options", "message"),
    [
        (Arrangement(TRIANGLE), {"values": [1, 2]}, "each of the 7 faces"),
        (Arrangement(TRIANGLE), {"within": [(1, 0, 0)]}, "unbounded"),
        (Arrangement([], [(1, 0, -5)]), {"within": box(0, 0, 1, 1)}, "misses"),
        (Arrangement([*TRIANGLE, (1, 0, 10**400)]), {}, "range of floats"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(arr, options, message):
    with pytest.raises(GeometryError, match=message):
        drawn(arr, **options)


@every_kind
@pytest.mark.parametrize("region", ["plane", "strip", "box"])
def test_the_svg_has_every_face_in_view_at_any_magnitude(kind, region):
    for _, _, arr in samples(kind, region, 1):
        root = ElementTree.fromstring(arr._repr_svg_())
        rings = [polygon.get("points").split() for polygon in root.iterfind(".//{*}polygon")]
        points = np.array([point.split(",") for ring in rings for point in ring], dtype=float)
        assert len(rings) == len(arr.faces)
        assert (points.min(), points.max()) == (0, 300)


def test_the_svg_has_y_upwards():
    root = ElementTree.fromstring(Arrangement([], [(1, 0, 0), (0, 1, 0), (-1, -1, 1)])._repr_svg_())
    corners = root.find(".//{*}polygon").get("points").split()
    assert set(corners) == {"0.00,0.00", "0.00,300.00", "300.00,300.00"}


def test_a_large_arrangement_has_no_svg():
    assert Arrangement([(2 * t, -1, -t * t) for t in range(70)])._repr_svg_() is None


def test_the_graphs_of_a_grid_of_segments_are_grids_with_one_face_outside():
    arr = SegmentArrangement([closed(square(x, y, 1)) for x, y in np.ndindex(3, 4)])
    primal, dual = (pickle.loads(pickle.dumps(arr.to_networkx(dual=d))) for d in (False, True))
    assert nx.is_isomorphic(primal, nx.grid_2d_graph(4, 5))
    assert nx.is_isomorphic(dual.subgraph(range(1, 13)), nx.grid_2d_graph(3, 4))
    assert (dual.degree[0], dual.edges[1, 2]["sources"]) == (10, (0, 1))
    assert [arr.locate(point).index for _, point in dual.nodes("point")] == list(range(13))


def test_a_loose_edge_does_not_make_a_face_its_own_neighbour():
    assert sorted(SegmentArrangement(YARD).to_networkx(dual=True).edges) == [(0, 1), (1, 2)]


def test_a_plot_of_segments_shows_holes_and_loose_parts():
    ax = SegmentArrangement(YARD).plot(
        Figure().subplots(), values=[7, 8, 9], within=box(0, 0, 4, 5)
    )
    loose, lone, faces = ax.collections
    rings = [list(map(oracle.ring_area, path.to_polygons())) for path in faces.get_paths()]
    assert (rings, faces.get_array().tolist()) == ([[36, -4], [4]], [8, 9])
    assert (sorted(loose.get_segments()[0].tolist()), lone.get_offsets().tolist()) == (
        [[4, 1], [5, 2]],
        [[5, 5]],
    )
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 4), (0, 5))


def test_the_svg_of_segments_shows_loose_parts_with_y_upwards():
    root = ElementTree.fromstring(SegmentArrangement(YARD)._repr_svg_())
    lines, dangles, dots = (path.get("d") for path in root.iterfind(".//{*}path"))
    assert (lines.count("Z"), dots) == (3, "M250.00,50.00h0")
    assert set(dangles.removeprefix("M").split()) == {"200.00,250.00", "250.00,200.00"}
