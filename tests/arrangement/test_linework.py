"""Segments and polygons are read alike from every form, and bad ones are refused."""

import math
from decimal import Decimal
from fractions import Fraction

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.path import Path

from arrangement import (
    Arrangement,
    GeometryError,
    GeometryTypeError,
    Ray,
    SegmentArrangement,
    box,
    convex_polygon,
    overlay,
    split,
)
from tests.arrangement.cases import counts
from tests.arrangement.segment_cases import closed, square

CROSS = [[(0, 0), (2, 2)], [(0, 2), (2, 0)]]
LINES = shapely.linestrings(CROSS)
FEATURES = [{"type": "Feature", "geometry": line.__geo_interface__} for line in LINES]
EMPTIES = [
    *shapely.from_wkt([f"{kind} EMPTY" for kind in ("POINT", "LINESTRING", "POLYGON")]),
    *shapely.from_wkt(["MULTIPOLYGON EMPTY", "GEOMETRYCOLLECTION (MULTIPOINT (EMPTY))"]),
    None,
]
SLOPED = shapely.from_wkt("POLYGON Z ((0 0 1, 4 0 1, 0 4 2, 0 0 1))")

CROSSES = {
    "lists": lambda: CROSS,
    "iterators": lambda: (map(iter, path) for path in CROSS),
    "text and decimals": lambda: [[("0", "0.0"), ("4/2", Decimal(2))], CROSS[1]],
    "floats": lambda: np.array(CROSS, dtype=np.float32),
    "integers": lambda: np.array(CROSS, dtype=np.uint8),
    "objects": lambda: np.array(CROSS, dtype=object) * Fraction(1),
    "a list of integer arrays": lambda: list(np.array(CROSS)),
    "a list of float arrays": lambda: list(np.array(CROSS, dtype=float)),
    "shapely": lambda: LINES,
    "shapely with Z": lambda: shapely.force_3d(LINES, 7),
    "shapely points": lambda: shapely.force_3d(shapely.points(CROSS)).tolist(),
    "shapely and lists": lambda: [shapely.MultiLineString(CROSS[:1]), CROSS[1]],
    "a multi-part geometry": lambda: shapely.MultiLineString(CROSS),
    "a data frame": lambda: pd.DataFrame({"name": ["a", "b"], "geometry": LINES}),
    "GeoJSON with Z": lambda: shapely.force_3d(shapely.MultiLineString(CROSS)).__geo_interface__,
    "features": lambda: {"type": "FeatureCollection", "features": FEATURES},
}


@pytest.mark.parametrize("form", CROSSES)
def test_every_form_gives_the_same_edges_and_sources(form):
    assert [(*e.vertices, *e.sources) for e in SegmentArrangement(CROSSES[form]()).edges] == [
        ((0, 0), (1, 1), 0),
        ((0, 2), (1, 1), 1),
        ((1, 1), (2, 0), 1),
        ((1, 1), (2, 2), 0),
    ]


@pytest.mark.parametrize("others", [[], [(9, 9)]], ids=["in bulk", "one by one"])
def test_a_nested_collection_is_one_input(others):
    nested = shapely.from_wkt(
        "GEOMETRYCOLLECTION (POINT (7 7), GEOMETRYCOLLECTION (LINESTRING (5 0, 6 0), "
        "MULTIPOLYGON (EMPTY, ((0 0, 4 0, 0 4, 0 0), (1 1, 2 1, 1 2, 1 1)))))"
    )
    arr = SegmentArrangement([shapely.Point(9, 9), nested, *others])
    assert counts(arr) == (10, 7, 3)
    assert {element.sources for element in (*arr.edges, *arr.vertices[:-1])} == {(1,)}


@pytest.mark.parametrize("wrap", [np.array, lambda path: [np.array(path[0])], list])
def test_an_integer_past_53_bits_is_not_rounded(wrap):
    assert SegmentArrangement(wrap([[(0, 0), (1, 2**60 + 1)]])).vertices[1] == (1, 2**60 + 1)


def test_our_own_edges_faces_and_pieces_stay_exact():
    third, lines = Fraction(1, 3), Arrangement([(3, 0, -1)], box(0, 0, 1, 1))
    pieces, cut = split(square(0, 0, 1), lines.lines), lines.locate((third, 0.5))
    for given in (lines.edges, lines.faces, lines.faces[0], lines.faces[0].region, cut, pieces):
        assert (third, 1) in SegmentArrangement(given).vertices
    assert split(cut, [(0, 2, -1)])[0].vertices == ((third, 0), (third, 0.5))


@pytest.mark.parametrize("others", [[], [[], {"type": "Feature", "geometry": None}]])
def test_an_empty_geometry_keeps_its_index_and_adds_nothing(others):
    empties = [*EMPTIES, *others]
    arr = SegmentArrangement([*empties, LINES[0]])
    assert (counts(arr), arr.edges[0].sources) == ((2, 1, 1), (len(empties),))
    assert [piece.sources for piece in overlay([*empties, SLOPED])] == [(len(empties),)]
    assert [piece.signs[-2:] for piece in split(SLOPED, [*empties, (0, 1, 1)])] == [(0, 1)]
    assert all(split(empty, CROSS) == [] for empty in empties if empty is not None)


def test_an_empty_part_or_hole_adds_nothing():
    holed = shapely.from_wkt("MULTIPOLYGON (EMPTY, ((0 0, 2 0, 0 2, 0 0), EMPTY))")
    for polygon in (holed, holed.__geo_interface__, [[(0, 0), (2, 0), (0, 2)], []]):
        for pieces in (split(polygon, []), overlay([polygon])):
            assert [(piece.area, piece.holes) for piece in pieces] == [(2, ())]


def test_z_coordinates_are_dropped():
    for polygon in (SLOPED, SLOPED.__geo_interface__):
        left, right = split(polygon, [(1, 0, -2)])
        assert (left.area, right.vertices) == (6, ((2, 0), (4, 0), (2, 2)))
    assert convex_polygon(SLOPED).area == 8
    assert Arrangement([(1, 0, -2)], SLOPED).locate(shapely.Point(1, 1, 5)).area == 6


@pytest.mark.parametrize("value", [math.nan, math.inf])
@pytest.mark.parametrize("form", [np.array, list, shapely.linestrings])
@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_coordinate_that_is_not_finite_is_refused_with_its_input(form, value):
    given = form([*CROSS, [(0, 0), (1, value)]])
    with pytest.raises(GeometryError, match=f"input 2: {value} is not a finite number"):
        SegmentArrangement(given)
    with pytest.raises(GeometryError, match=f"cutter 2: {value}"):
        split(square(0, 0, 1), given)


@pytest.mark.parametrize("shape", [(), (3,), (3, 2), (3, 4), (3, 2, 3), (3, 2, 2, 2)])
def test_an_array_of_another_shape_is_refused(shape):
    with pytest.raises(GeometryTypeError, match=r"\(n, 2, 2\)"):
        SegmentArrangement(np.zeros(shape))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (None, "expected geometries"),
        ("LINESTRING (0 0, 1 1)", "expected geometries"),
        ([(0, 0), 5], "input 1: expected a geometry"),
        ([[0, 0, 1, 1]], "input 0: a point is a pair"),
        ([[(0, 0, 0), (1, 1, 1)]], "a point is a pair"),
        ([[SLOPED, SLOPED]], "a point is a pair"),
        (np.zeros((1, 2, 2), dtype=complex), "not a real number"),
        ({"type": "Circle"}, "no type of GeoJSON"),
        ({"type": "MultiPoint", "coordinates": None}, "must be a list"),
        ([{"type": "LineString", "coordinates": [1, 2]}], "input 0 is malformed"),
        ([{"type": "Feature", "geometry": 3}], "input 0: expected a geometry"),
        (SegmentArrangement(CROSS), "Give its edges"),
    ],
)
def test_what_is_no_geometry_is_refused(given, message):
    with pytest.raises(GeometryTypeError, match=message):
        SegmentArrangement(given)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([Ray((0, 0), (1, 1))], "unbounded"),
        (SegmentArrangement([closed(square(0, 0, 1))]).faces, "input 0: it is unbounded"),
        (np.ma.masked_equal(CROSS, 2), "masked"),
    ],
)
def test_what_has_no_ends_is_refused(given, message):
    with pytest.raises(GeometryError, match=message):
        SegmentArrangement(given)


def test_geopandas_points_are_lone_points_and_its_arrays_are_lists():
    points = geopandas.points_from_xy([0, 4, 0, 4], [0, 4, 4, 0])
    assert (counts(SegmentArrangement(points)), counts(SegmentArrangement([points]))) == (
        (4, 0, 1),
        (5, 5, 2),
    )
    frame = geopandas.GeoDataFrame(geometry=[shapely.box(0, 0, 2, 2), shapely.box(1, 1, 3, 3)])
    assert overlay(frame.geometry.values) == overlay(frame.geometry) == overlay(frame)


@pytest.mark.parametrize("column", ["direction", "vertices", "geoms", "halfedges", "to_shapely"])
def test_the_name_of_a_column_does_not_change_what_a_frame_is(column):
    frame = geopandas.GeoDataFrame({column: [1, 2], "shape": LINES}, geometry="shape")
    assert counts(SegmentArrangement([frame])) == counts(SegmentArrangement(frame)) == (5, 4, 1)
    assert len(split(square(0, 0, 2), [frame])) == len(split(square(0, 0, 2), frame)) == 4


def test_a_matplotlib_path_is_read_with_its_codes():
    rings = [Path([*ring, (99, 99)], closed=True) for ring in (square(0, 0, 4), square(1, 1, 1))]
    path = Path.make_compound_path(*rings, Path([(5, 5), (6, 6)]))
    assert counts(SegmentArrangement(path)) == (10, 9, 3)
    assert [piece.area for piece in split(Path.make_compound_path(*rings), [])] == [15]
    assert len(split(square(0, 0, 2), [Path(CROSS[0])])) == 2
    assert len(split(Path(square(0, 0, 2)), [(1, 0, -1)])) == 3  # It is open, and so a line.
    dotted = Path.make_compound_path(Path([*square(0, 9, 1), (0, 0)], closed=True), *rings[::-1])
    assert sorted(piece.area for piece in split(dotted, [])) == [1, 15]
    with pytest.raises(GeometryError, match="to_polygons"):
        SegmentArrangement([Path.circle()])


@pytest.mark.parametrize(
    ("given", "member"),
    [
        ({"type": "LineString", "coords": CROSS[0]}, "coordinates"),
        ({"type": "MultiPolygon"}, "coordinates"),
        ({"type": "Feature", "properties": {}}, "geometry"),
        ({"type": "FeatureCollection"}, "features"),
    ],
)
def test_a_missing_member_of_geojson_is_named(given, member):
    with pytest.raises(GeometryTypeError, match=f"needs the member '{member}'"):
        SegmentArrangement(given)


def test_a_hole_without_a_shell_is_refused():
    with pytest.raises(GeometryError, match="polygon 1: it has a hole, but its outer ring"):
        overlay([square(0, 0, 9), {"type": "Polygon", "coordinates": [[], square(1, 1, 1)]}])


def test_points_of_any_library_are_located():
    arr, pairs = SegmentArrangement([closed(square(0, 0, 2))]), [(1, 1), (0, 0), (5, 5)]
    points = shapely.points(pairs)
    frame = geopandas.GeoDataFrame({"x": 9, "y": 9}, index=range(3), geometry=points)
    many = shapely.MultiPoint(pairs)
    for given in (
        frame,
        frame.geometry.values,
        many,
        many.__geo_interface__,
        frame.__geo_interface__["features"],
        pd.Series(points),
    ):
        assert [column.tolist() for column in arr.locate_points(given)] == [[2, 0, 2], [1, 0, 0]]
    for point in (points[0].__geo_interface__, frame.__geo_interface__["features"][0]):
        assert arr.locate(point) == arr.faces[1]
    for absent in (None, shapely.Point()):
        found = arr.locate_points([absent, points[0]])
        assert [column.tolist() for column in found] == [[-1, 2], [-1, 1]]
    with pytest.raises(GeometryTypeError, match="point 1 is not a single"):
        arr.locate_points([points[0], LINES[0]])


def test_a_region_is_a_polygon_for_shapely():
    assert shapely.geometry.shape(box(0, 0, 2, "1/2")).equals(shapely.box(0, 0, 2, 0.5))
    assert shapely.geometry.shape(box(1, 0, 1 + Fraction(1, 10**30), 1)).is_empty


def test_a_faces_holes_are_made_once():
    arr = SegmentArrangement([closed(square(0, 0, 9)), closed(square(1, 1, 1))])
    assert arr.faces[1].holes is arr.faces[1].holes
    assert arr.faces[2].holes == ()
