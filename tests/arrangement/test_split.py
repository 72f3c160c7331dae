"""Pieces of polygons are exact, connected and on the side that they say."""

import random
from collections import Counter
from fractions import Fraction
from itertools import pairwise, product

import geopandas
import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from arrangement import (
    Arrangement,
    GeometryError,
    GeometryTypeError,
    Region,
    box,
    line_through,
    split,
)
from tests.arrangement import oracle
from tests.arrangement.cases import TRIANGLE, draw_lines, every_kind

SQUARE = [(0, 0), (6, 0), (6, 6), (0, 6)]
NOTCHED = [(0, 0), (4, 0), (4, 4), (2, 1), (0, 4)]
COURTYARD = [(2, 2), (4, 2), (4, 4), (2, 4)]


def random_tiles(rng):
    """Return some of the quarters of a grid's squares. Their union has holes and pinches."""
    tiles = []
    for x, y in product(range(0, 8, 2), repeat=2):
        corners = [(x, y), (x + 2, y), (x + 2, y + 2), (x, y + 2), (x, y)]
        tiles += [[*side, (x + 1, y + 1)] for side in pairwise(corners) if rng.random() < 0.8]
    return tiles


def rings_of(polygon):
    return [ring.coords[:-1] for ring in (polygon.exterior, *polygon.interiors)]


def areas_by_signs(pieces):
    areas = Counter()
    for piece in pieces:
        assert piece.area > 0
        areas[piece.signs] += oracle.rational(piece.area)
    return areas


@pytest.mark.parametrize("seed", range(25))
def test_pieces_are_those_of_shapely_where_floats_are_exact(seed):
    """The lines run along edges and through vertices, and cross only at multiples of one half."""
    rng = random.Random(seed)
    land = shapely.union_all(shapely.polygons(random_tiles(rng)))
    land = land.simplify(0) if seed % 2 else land  # Rings then also touch in the middle of edges.
    lines = [(*rng.choice([(1, 0), (0, -1), (1, 1), (-1, -1)]), 0) for _ in range(seed % 4)]
    lines = [(a, b, -a * rng.randint(0, 8) - b * rng.randint(0, 8)) for a, b, _ in lines]
    expected = []
    for signs in product((-1, 1), repeat=len(lines)):
        cell = [(-16, -16), (16, -16), (16, 16), (-16, 16)]
        for line, way in zip(lines, signs, strict=True):
            cell = oracle.clip_ring(cell, [way * value for value in line])
        if cell and oracle.ring_area(cell):
            parts = shapely.get_parts(land & shapely.Polygon(cell))
            expected += [(signs, part) for part in parts if part.area]
    pieces = split(land, lines)
    assert sorted((p.signs, p.area, len(p.holes)) for p in pieces) == sorted(
        (signs, part.area, len(part.interiors)) for signs, part in expected
    )
    for piece in pieces:
        assert shape(piece).is_valid
        assert any(shape(piece).equals(part) for signs, part in expected if signs == piece.signs)


@pytest.mark.parametrize("seed", range(15))
def test_lines_through_vertices_leave_the_exact_area_on_each_side(seed):
    rng = random.Random(seed)
    parts = shapely.get_parts(shapely.union_all(shapely.polygons(random_tiles(rng))))
    rings = rings_of(max(parts, key=shapely.area))
    corners = sorted({point for ring in rings for point in ring})
    lines = [line_through(*rng.sample(corners, 2)) for _ in range(3)]
    pieces = split(rings, lines)
    areas = areas_by_signs(pieces)
    assert areas.total() == oracle.area_with_signs(rings, [], [])
    for signs, area in areas.items():
        assert area == oracle.area_with_signs(rings, lines, signs)
    for piece in pieces:  # A piece is itself a valid, connected polygon.
        assert split(piece, lines) == [piece]


@every_kind
def test_areas_are_exact_for_every_kind_of_number(kind):
    rings = [[(-2, -2), (2, -2), (2, 2), (0, 0.1), (-2, 2)], [(-1, -1), (1, -1), (0, 0)]]
    lines = draw_lines(kind, 5, "split")
    areas = areas_by_signs(split(rings, lines))
    assert areas.total() == oracle.area_with_signs(rings, [], [])
    assert areas == {signs: oracle.area_with_signs(rings, lines, signs) for signs in areas}


@pytest.mark.parametrize("seed", range(6))
def test_random_rings_are_accepted_just_when_shapely_calls_them_valid(seed):
    rng = random.Random(seed)
    grid = list(product(range(7), repeat=2))
    for _ in range(60):
        outer = rng.choice([SQUARE, SQUARE, rng.choices(grid, k=rng.randint(3, 6))])
        holes = [rng.choices(grid, k=3) for _ in range(rng.randint(outer is SQUARE, 2))]
        polygon = shapely.Polygon(outer, holes)
        reason = shapely.is_valid_reason(polygon)
        try:
            pieces = split([outer, *holes], [])
        except GeometryError:
            assert not polygon.is_valid, polygon
        else:  # Holes that cut the interior apart do no harm: the parts are pieces.
            assert polygon.is_valid or (reason.startswith("Interior is disc") and len(pieces) > 1)
            assert sum(piece.area for piece in pieces) == polygon.area


def test_a_cut_a_hair_from_an_edge_loses_no_area():
    sliver, rest = split(NOTCHED, [(0, 1, -1e-13)])
    assert (sliver.area, sliver.area + rest.area) == (4 * Fraction(1e-13), 10)
    (a, b, c) = line_through((4, 4), (2, 1))
    assert areas_by_signs(split(NOTCHED, [(a, b, c - Fraction(1e-13))])).total() == 10


def test_parts_that_touch_at_a_point_are_separate_pieces():
    pieces = split(NOTCHED, [(0, 1, -1)])
    assert [(piece.signs, piece.area) for piece in pieces] == [((-1,), 4), ((1,), 3), ((1,), 3)]


def test_a_hole_stays_with_the_piece_around_it():
    left, right = split([SQUARE, COURTYARD], [(1, 0, -5)])
    assert (oracle.ring_area(left.vertices), oracle.ring_area(*left.holes)) == (30, -4)
    assert (left.centroid, right.holes) == ((Fraction(30 * 5 - 4 * 6, 2 * 26), 3), ())


def test_an_island_in_a_hole_keeps_its_own_hole():
    def frame(outer, inner):
        return shapely.box(-outer, -outer, outer, outer) - shapely.box(-inner, -inner, inner, inner)

    pieces = split(shapely.MultiPolygon([frame(4, 3), frame(2, 1)]), [])
    assert sorted(piece.area for piece in pieces) == [12, 28]


def test_every_way_to_give_a_polygon_gives_the_same_pieces():
    ring, cut = [(0, 0), (1, 0), (0, 1)], [(3, 0, -1)]
    face, polygon = Arrangement(TRIANGLE).locate((0.1, 0.1)), shapely.Polygon(ring)
    forms = [ring[::-1], [*ring, ring[0]], [ring], iter(ring), face, face.region, polygon]
    forms += [np.array(ring), np.array([ring], np.float32), map(iter, ring), shapely.points(ring)]
    for form in [*forms, polygon.__geo_interface__, shapely.get_coordinates(polygon)]:
        assert split(form, cut) == split(ring, cut)
    assert [piece.area for piece in split(ring, cut)] == [Fraction(5, 18), Fraction(2, 9)]


@pytest.mark.parametrize(
    ("polygon", "message"),
    [
        ([(0, 0), (2, 2), (2, 0), (0, 2)], "crosses itself"),
        ([(0, 0), (1, 1), (2, 2), (2, 0), (1, 1), (0, 2)], "touches itself"),
        ([(0, 0), (1, 1), (2, 2)], "touches itself"),
        ([(0, 0), (1, 1)], "three different points"),
        ([(0, 0), (1, float("nan")), (1, 0)], "not a finite number"),
        ([COURTYARD, SQUARE], "hole is not inside"),
        ([SQUARE, [(0, 1), (0, 2), (1, 1)]], "share the edge"),
        ([SQUARE, [(5, 5), (7, 5), (7, 7)]], "crosses itself"),
        (shapely.MultiPolygon(shapely.polygons([SQUARE, COURTYARD]).tolist()), "overlap"),
        (Arrangement(TRIANGLE).locate((5, 5)), "unbounded"),
        (Region([(1, 0, 0)]), "unbounded"),
    ],
)
def test_an_invalid_polygon_is_refused(polygon, message):
    with pytest.raises(GeometryError, match=message):
        split(polygon, TRIANGLE)


@pytest.mark.parametrize(
    "polygon", [5, None, shapely.Point(0, 0), Arrangement([], box(0, 0, 1, 1))]
)
def test_what_is_no_polygon_is_refused(polygon):
    with pytest.raises(GeometryTypeError, match="expected a polygon"):
        split(polygon, TRIANGLE)


def test_pieces_with_the_same_signs_and_first_vertex_go_by_area_as_in_the_first_release():
    fan = shapely.MultiPolygon(
        shapely.polygons([[(0, 0), (4, 0), (4, 2)], [(0, 0), (1, 1), (0, 1)]])
    )
    assert [piece.area for piece in split(fan, [(1, 0, 9)])] == [0.5, 4]


def test_a_side_along_a_line_is_straightened_only_if_it_cuts_as_in_the_first_release():
    step = [(0, 0), (4, 0), (4, 1), (3, 1), (2, 1), (2, 2), (1, 2), (0, 2)]
    assert split(step, [(0, 1, -2)])[0].vertices == tuple(step)
    assert split(step, [(0, 1, -1)])[0].vertices == ((0, 0), (4, 0), (4, 1), (0, 1))


def test_a_frame_of_neighbours_gets_advice_that_keeps_them_apart():
    counties = geopandas.GeoDataFrame(geometry=shapely.box([0, 1], 0, [1, 2], 1))
    with pytest.raises(GeometryError, match=r"split\(row, lines\) for row in frame.geometry"):
        split(counties, [(0, 2, -1)])
