"""The pieces of an overlay are the oracle's faces, and each knows what covers it."""

import math
import tracemalloc
from fractions import Fraction
from functools import cache, reduce

import numpy as np
import pandas as pd
import pytest
import shapely
from shapely.geometry import shape

from arrangement import (
    GeometryError,
    GeometryTypeError,
    Overlay,
    SegmentArrangement,
    StaleViewError,
    overlay,
)
from tests.arrangement.oracle import rational
from tests.arrangement.segment_cases import (
    assert_valid_and_apart,
    closed,
    draw_rings,
    every_grid,
    square,
)
from tests.arrangement.segment_oracle import FILL_RULES, Plane, encloses, fills


def covers(polygons):
    return sorted((piece.sources, piece.area) for piece in overlay(polygons))


@cache
def case(grid, seed):
    """Return polygons, of which one has two rings, and what `covers` should make of them."""
    first, second, third = rings = draw_rings(grid, seed, 3)
    polygons, plane = [[first, second], [third], [first]], Plane(map(closed, rings))
    return polygons, sorted(
        (tuple(i for i, p in enumerate(polygons) if encloses(p, inside[0])), plane.areas[face])
        for face, inside in plane.samples.items()
    )


@every_grid
def test_each_piece_has_the_oracles_area_and_polygons(grid, both_ways):
    for seed in range(3):
        polygons, expected = case(grid, seed)
        assert covers(polygons) == expected


def test_two_squares_make_three_pieces():
    pieces = overlay([square(0, 0, 2), square(1, 1, 2)])
    assert [(p.sources, p.area) for p in pieces] == [((0,), 3), ((0, 1), 1), ((1,), 3)]
    assert pieces[1].vertices == tuple(square(1, 1, 1))


def test_an_enclosed_gap_is_a_piece_that_nothing_covers():
    frame = [square(x, y, 1) for x, y in np.ndindex(3, 3) if (x, y) != (1, 1)]
    assert covers(np.array(frame)) == [((), 1), *(((index,), 1) for index in range(8))]
    assert covers([[square(0, 0, 5), square(1, 1, 3)], square(2, 2, 1)]) == [
        ((), 8),
        ((0,), 16),
        ((1,), 1),
    ]


def test_parts_of_one_polygon_that_overlap_cover_it_once():
    both = shapely.MultiPolygon([shapely.box(0, 0, 2, 2), shapely.box(1, 1, 3, 3)])
    assert covers([both]) == [((0,), 1), ((0,), 3), ((0,), 3)]
    assert covers(both) == [((0,), 3), ((0, 1), 1), ((1,), 3)]


def test_set_operations_are_those_of_shapely():
    centres = np.random.default_rng(0).uniform(0, 4, (12, 2))
    discs = shapely.buffer(shapely.points(centres), 1, quad_segs=4)
    pieces = overlay(discs)
    for chosen, wanted in [
        (lambda sources: sources, shapely.union_all(discs)),
        (lambda sources: {0, 3} <= sources, discs[0] & discs[3]),
        (lambda sources: 0 in sources and 3 not in sources, discs[0] - discs[3]),
        (lambda sources: len(sources) % 2, reduce(shapely.symmetric_difference, discs)),
    ]:
        found = shapely.union_all([shape(p) for p in pieces if chosen(set(p.sources))])
        assert found.area > 0
        assert (found ^ wanted).area < 1e-12


def test_the_faces_of_an_arrangement_fit_together_exactly():
    faces = SegmentArrangement(map(closed, draw_rings("tenths", 0))).faces[1:]
    assert covers(faces) == [((i,), rational(face.area)) for i, face in enumerate(faces)]


@pytest.mark.parametrize("other", [(0, 0), shapely.LineString([(0, 0), (1, 1)]), 5])
def test_what_is_no_polygon_is_refused(other):
    with pytest.raises(GeometryTypeError, match="polygon 1: expected a polygon"):
        overlay([square(0, 0, 1), other])


@cache
def plane_of(grid, seed):
    rings = draw_rings(grid, seed, 4)
    return rings, Plane(map(closed, rings))


@pytest.mark.parametrize("fill", FILL_RULES)
@pytest.mark.parametrize("grid", ["integers", "tenths", "thirds", "past floats"])
def test_each_face_has_the_oracles_polygons_by_every_fill_rule(grid, fill):
    for seed in range(4):
        (a, b, c, d), plane = plane_of(grid, seed)
        polygons = [[a, b], [c + c], None, [d, a, a[::-1]], [b[::-1], c]]
        layer = Overlay(polygons, fill=fill)
        depths, sums = layer.face_depths(), layer.face_sums([1, 2, 4, 8, 16])
        areas, (faces, sources) = layer.face_areas(exact=True), layer.face_sources()
        assert len(layer.faces) == len(plane.areas)
        assert (layer.faces[0].sources, depths[0], areas[0]) == ((), 0, math.inf)
        for name, (point, *_) in plane.samples.items():
            face = layer.locate(point)
            expected = [i for i, p in enumerate(polygons) if p and fills(p, point, fill)]
            assert list(face.sources) == sources[faces == face.index].tolist() == expected
            assert depths[face.index] == len(expected)
            assert sums[face.index] == sum(2**i for i in expected)
            assert areas[face.index] == plane.areas[name]


def test_a_hole_that_leaves_its_shell_and_a_ring_traced_twice():
    def area(rings, fill):
        layer = Overlay([rings], fill=fill)
        return layer.face_areas()[layer.face_depths() > 0].sum()

    holed, twice = [square(0, 0, 6), [(4, 2), (8, 2), (8, 4), (4, 4)]], [square(0, 0, 2) * 2]
    assert (area(holed, "evenodd"), area(holed, "structure")) == (36, 32)
    assert (area(twice, "evenodd"), area(twice, "nonzero")) == (0, 4)
    with pytest.raises(GeometryError, match="fill must be one of 'evenodd'"):
        Overlay(fill="odd")


def test_a_float_sum_has_no_error_from_polygons_elsewhere():
    layer = Overlay([square(0, 0, 2), square(1, 1, 2), square(1, 1, 1)])
    assert layer.face_sums([1e30, 0.1, 0.2]).tolist() == [0, 1e30, 1e30, 0.1]
    assert layer.face_sums([[1, 2], [3, 4], [5, 6]], initial=[0, 1])[2].tolist() == [9, 13]
    assert layer.face_sums([Fraction(1, 3)] * 3)[2] == 1
    with pytest.raises(GeometryError, match="each of the 3 polygons"):
        layer.face_sums([1, 2])


def test_adding_and_removing_polygons_relabels_the_faces():
    layer = Overlay([square(0, 0, 2)], fill="nonzero")
    face = layer.faces[1]
    assert layer.add(square(1, 1, 2) * 2) == 1
    assert [f.sources for f in layer.copy().faces] == [(), (0,), (0, 1), (1,)]
    layer.remove(0)
    assert [f.sources for f in layer.faces] == [(), (1,)]
    with pytest.raises(StaleViewError):
        _ = face.sources
    with pytest.raises(GeometryTypeError, match="polygon 2: expected a polygon"):
        layer.add(shapely.LineString([(0, 0), (1, 1)]))
    assert not hasattr(SegmentArrangement().faces[0], "sources")


@pytest.mark.parametrize("shifted", [False, True])
def test_polygons_that_all_overlap_need_memory_in_proportion_to_their_number(shifted):
    count, steps = 6000, np.arange(6000)
    boxes = shapely.box(-steps - 1, -steps - 1, steps + 1, steps + 1)
    boxes = shapely.box(steps, 0, steps + count, 1) if shifted else boxes
    Overlay(boxes[:2]).faces[1].sources  # noqa: B018 (compile first)
    tracemalloc.start()
    try:
        layer = Overlay(boxes)
        assert layer.face_depths().max() == count
        assert layer.locate((count - 0.5 if shifted else 0.5, 0.5)).sources == tuple(range(count))
        assert len(layer.locate((count - 0.5, 0)).sources if shifted else steps) == count
        assert tracemalloc.get_traced_memory()[1] < 60e6  # All sources would take 150 MB or more.
    finally:
        tracemalloc.stop()


def test_dissolving_gives_back_the_polygons_that_others_had_cut():
    halves = [shapely.Polygon([(0, 0), (7, 1), (1, 9)]), shapely.Polygon([(7, 1), (8, 8), (1, 9)])]
    layer = Overlay([*halves, [(-1, 2), (9, 3.1), (9, 5)]])
    faces, polygons = layer.face_sources()
    labels = np.full(len(layer.faces), None)
    labels[faces[polygons < 2]] = np.array(["west", "east"])[polygons[polygons < 2]]
    merged = layer.dissolve(labels)
    assert list(merged) == ["east", "west"]
    assert [merged[k].to_shapely().normalize() for k in ("west", "east")] == [
        half.normalize() for half in halves
    ]


@pytest.mark.parametrize("grid", ["integers", "tenths", "map", "thirds", "adjacent floats"])
def test_dissolved_areas_add_up_exactly_and_fit_together_in_floats(grid):
    for seed in range(8):
        layer = Overlay(draw_rings(grid, seed, 6))
        labels = np.random.default_rng(seed).integers(3, size=len(layer.faces))
        merged = layer.dissolve(labels)
        for label, area in merged.items():
            assert area.area == sum(f.area for f in layer.faces[1:] if labels[f.index] == label)
        assert_valid_and_apart([area.to_shapely() for area in merged.values()])


def test_missing_labels_are_left_out_and_bad_ones_refused():
    layer = Overlay([square(0, 0, 2), square(1, 1, 2)])
    for labels in ([5, 1, None, 1], np.array([5, 1, np.nan, 1]), pd.array([5, 1, None, 1])):
        assert {k: v.area for k, v in layer.dissolve(labels).items()} == {1: 6}
    assert list(layer.dissolve([0, "a", (1, 2), 3])) == ["a", (1, 2), 3]
    for labels in ([1, 2, 3], 5, "abcd", [[0]] * 4):
        with pytest.raises(GeometryError, match="label"):
            layer.dissolve(labels)


def test_the_line_that_a_repair_leaves_beside_a_polygon_is_passed_over():
    spiked = shapely.make_valid(shapely.Polygon([(0, 0), (2, 0), (2, 2), (5, 5), (2, 2), (0, 2)]))
    assert spiked.geom_type == "GeometryCollection"
    for given in ([spiked], spiked, spiked.__geo_interface__):
        assert [piece.area for piece in overlay(given)] == [4]
