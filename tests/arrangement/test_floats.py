"""Polygons in floats are valid or empty, and fit together as the exact faces do."""

import json
import pickle
from fractions import Fraction

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from arrangement import Arrangement, SegmentArrangement, box, line_through, overlay, split
from tests.arrangement.cases import draw_lines
from tests.arrangement.segment_cases import (
    assert_valid_and_apart,
    closed,
    diagonals,
    draw_paths,
    draw_rings,
    ordinary_grids,
    regular_polygon,
    square,
)


def assert_faithful(parts, polygons):
    """No corner may move by more than a few of the steps between floats, nor any area with it."""
    assert_valid_and_apart(polygons)
    for part, polygon in zip(parts, polygons, strict=True):
        corners = np.array([p for ring in (part.vertices, *part.holes) for p in ring], dtype=float)
        slack = 8 * np.spacing(np.abs(corners).max())
        girth = len(corners) * np.ptp(corners, axis=0).sum()
        assert abs(polygon.area - part.area) <= slack * (girth + slack)


def checked_polygons(arr):
    """Return the bounded faces' polygons, which must be the same by every route."""
    faces = [face for face in arr.faces if face.bounded]
    polygons = [polygon for polygon in arr.to_shapely() if polygon is not None]
    assert_faithful(faces, polygons)
    assert list(map(shape, faces)) == polygons
    assert list(map(shape, json.loads(json.dumps(arr.__geo_interface__))["geometries"])) == polygons
    return polygons


def assert_no_gap(polygons):
    """Inside their union, every side must be a side of a neighbour too."""
    union = shapely.coverage_union_all(shapely.get_parts([p for p in polygons if p]))
    assert (union.geom_type, len(union.interiors), union.is_valid) == ("Polygon", 0, True)


def test_three_lines_that_nearly_meet_leave_a_whole_square():
    arr = Arrangement([(2, -1, -0.4), (-1, 0, 0.4), (1, -4, 1.2)], within=box(0, 0, 1, 1))
    assert shapely.union_all(checked_polygons(arr)).equals(shapely.box(0, 0, 1, 1))


@pytest.mark.parametrize("corners", [8, 12])
def test_the_diagonals_of_a_regular_polygon_leave_it_whole(corners, both_ways):
    outline, lines = regular_polygon(corners), [line_through(*d) for d in diagonals(corners)]
    assert_no_gap(polygons := checked_polygons(SegmentArrangement(diagonals(corners))))
    assert shapely.union_all(polygons).equals(shapely.Polygon(outline))
    pieces = split(outline, lines)
    assert_faithful(pieces, polygons := list(map(shape, pieces)))
    assert shapely.union_all(polygons).equals(shapely.Polygon(outline))


def test_the_diagonals_of_a_regular_polygon_as_whole_lines_leave_a_box_whole():
    arr = Arrangement([line_through(*d) for d in diagonals(12)], box(-1, -1, 1, 1))
    assert shapely.union_all(checked_polygons(arr)).equals(shapely.box(-1, -1, 1, 1))


@pytest.mark.parametrize("kind", ["tenths", "huge", "rational"])
def test_the_faces_of_lines_tile_their_box(kind):
    for seed in range(4):
        polygons = checked_polygons(Arrangement(draw_lines(kind, 12, seed), box(-2, -2, 2, 2)))
        assert_no_gap(polygons)
        assert shapely.union_all(polygons).equals(shapely.box(-2, -2, 2, 2))


@ordinary_grids
def test_the_faces_of_segments_and_the_pieces_of_an_overlay(grid):
    for seed in range(6):
        checked_polygons(SegmentArrangement(draw_paths(grid, seed, 14)))
        pieces = overlay(draw_rings(grid, seed, 6))
        assert_faithful(pieces, list(map(shape, pieces)))
        for piece in pickle.loads(pickle.dumps(pieces)):  # It no longer knows its neighbours.
            assert_faithful([piece], [shape(piece)])


@pytest.mark.parametrize("centre", [(0, 0), (-70, 600), (500_000, 4_000_000)])
@pytest.mark.parametrize("steps", [1, 4, 30])
def test_copies_of_a_polygon_a_few_floats_apart_stay_where_they_are(centre, steps):
    """Their sides cross at tiny angles, so a rounded crossing makes new ones far from it."""
    corners = 10 * np.array(regular_polygon(5)) + centre
    shifts = np.random.default_rng(0).integers(-steps, steps + 1, (8, 5, 2))
    copies = corners + shifts * np.spacing(np.abs(corners).max(axis=0))
    checked_polygons(SegmentArrangement(shapely.polygons(copies)))


def test_a_speck_gets_no_long_sliver_from_faces_that_fold_over():
    corners = 10 * np.array(regular_polygon(3)) + (500_000, 4_000_000)
    for seed in (250, 601):  # Few seeds put a speck beside such a sliver.
        shifts = np.random.default_rng(seed).integers(-4, 5, (5, 3, 2)) * np.spacing(corners)
        checked_polygons(SegmentArrangement(shapely.polygons(corners + shifts)))


def test_a_piece_smaller_than_floats_stays_exact_and_converts_to_an_empty_polygon():
    pieces = split([(0.1, 0.1), (0.6, 0.5), (0.3, 0.4)], [line_through((0.5, 0.2), (0.7, 0.8))])
    speck, rest = sorted(pieces, key=lambda piece: piece.area)
    assert 0 < speck.area < 1e-30
    assert shape(speck) == shapely.Polygon()
    assert_faithful([rest], [shape(rest)])


def test_a_face_that_rounding_pinches_apart_is_a_multipolygon():
    hair = Fraction(1, 10**30)
    waisted = [(0, 0), (2, 0), (1 + hair, 1), (2, 2), (0, 2), (1 - hair, 1)]
    (polygon,) = checked_polygons(SegmentArrangement([closed(waisted)]))
    assert shapely.area(polygon.geoms).tolist() == [1, 1]


def test_a_hole_a_hair_from_the_boundary_opens_into_a_notch():
    (piece,) = split([square(0, 0, 4), square(4 - 1 - Fraction(1, 10**30), 1, 1)], [])
    assert shape(piece).equals(shapely.box(0, 0, 4, 4) - shapely.box(3, 1, 4, 2))


def test_a_face_past_the_range_of_floats_is_empty_and_spares_the_rest():
    arr = SegmentArrangement([closed(square(0, 0, 1)), [(1, 0), (10**400, 0), (1, 1)]])
    _, near, far = arr.to_shapely()
    assert (near.equals(shapely.box(0, 0, 1, 1)), far.is_empty) == (True, True)


def test_floats_that_need_no_rounding_come_back_unchanged():
    lake = shapely.Polygon(square(0.1, 0.1, 0.7), [square(0.2, 0.3, 0.1)])
    assert SegmentArrangement([lake]).to_shapely()[1].normalize() == lake.normalize()


def test_one_face_among_very_many_is_rounded_to_fit_its_neighbours():
    spokes = [line_through(*d) for d in diagonals(12)]
    rows = [(1, 0, -3 - Fraction(i, 320)) for i in range(320)]
    arr = Arrangement([*spokes, *rows, *((b, a, c) for a, b, c in rows)], box(-1, -1, 5, 5))
    middle = np.flatnonzero(arr.face_areas() < 1e-20)[:20]
    faces = [n for index in middle for n in arr.faces[index].neighbors]
    assert len(arr.faces) > 100_000 > len(faces) > 0
    assert list(map(shape, faces)) == arr.to_shapely()[[face.index for face in faces]].tolist()
