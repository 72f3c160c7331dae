"""Points, lines and polygons against one another, on grids where everything coincides."""

from functools import cache
from itertools import product

import geopandas
import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box

from arrangement import (
    ArrangementWarning,
    GeometryError,
    GeometryTypeError,
    clip_frame,
    dissolve_frame,
    overlap_matrix,
    overlay_frames,
)
from tests.arrangement.frames.cases import (
    brute_overlay,
    draw_rows,
    every_how,
    every_way,
    frame_of,
    keys_of,
    layer_of,
    measures,
)

every_pair = pytest.mark.parametrize("dimensions", list(product(range(3), repeat=2)), ids=str)
pytestmark = pytest.mark.filterwarnings("ignore:.*enclose no area")
SEEDS = range(3)


@cache
def drawn(dimensions, seed):
    rows = [draw_rows(dimension, 2 * seed + side) for side, dimension in enumerate(dimensions)]
    return *map(layer_of, rows, dimensions, ("left", "right")), brute_overlay(rows, dimensions)


@every_way
@every_pair
def test_every_row_has_the_points_length_and_area_of_brute_force(dimensions, way, shrink):
    shrink(way)
    for seed in SEEDS:
        left, right, expected = drawn(dimensions, seed)
        found = overlay_frames(left, right, "union", keep_geom_type=False)
        assert sorted(keys_of(found), key=str) == sorted(expected, key=str)
        for key, geometry in zip(keys_of(found), found.geometry, strict=True):
            assert measures(geometry) == pytest.approx(list(map(float, expected[key]))), key
        assert found.is_valid.all()


@every_way
@every_pair
def test_the_matrix_has_the_measures_of_brute_force(dimensions, way, shrink):
    shrink(way)
    for seed in SEEDS:
        (left, right, results), expected = drawn(dimensions, seed), np.zeros((5, 5))
        for key in set(results) & set(product(range(5), repeat=2)):
            expected[key] = results[key][min(dimensions)]
        assert overlap_matrix(left, right).toarray() == pytest.approx(expected)


@every_way
@pytest.mark.parametrize("dimension", range(3))
def test_a_clip_is_the_overlay_with_the_masks_union(dimension, way, shrink):
    shrink(way)
    for seed in SEEDS:
        rows, mask = draw_rows(dimension, seed), draw_rows(2, seed + 50, 3)
        expected = brute_overlay(
            [rows, [[path for paths in mask for path in paths]]], (dimension, 2)
        )
        layer = layer_of(rows, dimension, "left").set_axis(list("vwxyz"))
        found = clip_frame(layer, layer_of(mask, 2, "right"))
        assert list(found.index) == ["vwxyz"[i] for i in range(5) if (i, 0) in expected]
        for row, geometry in zip(found.left, found.geometry, strict=True):
            assert measures(geometry) == pytest.approx(list(map(float, expected[row, 0])))


@every_way
@pytest.mark.parametrize("dimension", range(3))
def test_a_dissolved_group_has_the_measure_of_its_union(dimension, way, shrink):
    shrink(way)
    for seed in SEEDS:
        rows = draw_rows(dimension, seed, 9)
        found = dissolve_frame(layer_of(rows, dimension, "row"), np.arange(9) % 3)
        for group, geometry in enumerate(found.geometry):
            union = [path for paths in rows[group::3] for path in paths]
            expected = brute_overlay([[union], []], (dimension, 2))[0, None]
            assert measures(geometry) == pytest.approx(list(map(float, expected)))
        assert found.is_valid.all()


def test_a_line_keeps_its_direction_and_is_cut_only_where_it_leaves():
    loop = LineString([(9, 1), (1, 1), (2, 3), (2, 0.5), (3, 0.5)])
    roads = frame_of([loop, LineString([(3, 3), (3, 0)])])
    found = overlay_frames(roads, frame_of([box(0, 0, 4, 4)]), "identity")
    assert found.geometry.to_wkt().tolist() == [
        "LINESTRING (4 1, 1 1, 2 3, 2 0.5, 3 0.5)",
        "LINESTRING (3 3, 3 0)",
        "LINESTRING (9 1, 4 1)",
    ]


@every_how
@pytest.mark.parametrize("keep", [True, False])
@every_pair
def test_the_rows_are_those_of_geopandas_in_general_position(dimensions, keep, how):
    random = np.random.default_rng(0)
    makers = [
        lambda: shapely.points(random.random((9, 2))),
        lambda: shapely.linestrings(random.random((9, 3, 2))),
        lambda: shapely.buffer(shapely.points(random.random((9, 2))), 0.2, quad_segs=2),
    ]
    left, right = (
        frame_of(makers[d](), name) for d, name in zip(dimensions, ("left", "right"), strict=True)
    )
    ours = overlay_frames(left, right, how, keep_geom_type=keep)
    theirs = geopandas.overlay(left, right, how, keep_geom_type=keep)
    assert keys_of(ours) == keys_of(theirs)
    for one, other in zip(ours.geometry, theirs.geometry, strict=True):
        assert measures(one) == pytest.approx(measures(other))


def test_rows_that_the_left_layers_kind_costs_are_not_dropped_in_silence():
    zones, stops = frame_of([box(0, 0, 2, 2)]), frame_of([Point(1, 1), Point(0, 0)])
    with pytest.warns(ArrangementWarning, match="2 rows are left out"):
        assert overlay_frames(zones, stops).empty
    roads = frame_of([LineString([(0, 0), (2, 2)])])
    with pytest.warns(ArrangementWarning, match="lines only cross"):
        assert overlay_frames(roads, frame_of([LineString([(0, 2), (2, 0)])])).empty


def test_invalid_polygons_are_refused_on_request():
    layer = frame_of([None, shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 2)])])
    with pytest.raises(GeometryError, match=r"not valid: left row 1\."):
        overlay_frames(layer, layer[:1], make_valid=False)


def test_a_mask_may_be_a_box_a_polygon_or_many_that_overlap_deeply():
    stops = frame_of([Point(0, 0), Point(0.5, 0.5), Point(3, 3)]).geometry.rename("stop")
    discs = shapely.buffer(
        shapely.points(np.random.default_rng(0).random((200, 2)) / 9), 1, quad_segs=2
    )
    for mask in [
        (0, 0, 1, 1),
        box(0, 0, 1, 1),
        box(0, 0, 1, 1).__geo_interface__,
        frame_of(discs),
        discs,
    ]:
        clipped = clip_frame(stops, mask)
        assert (clipped.name, clipped.tolist()) == ("stop", stops[:2].tolist())
    assert clip_frame(stops, frame_of([])).empty
    for mask in [(0, 0, 1), "box", stops]:
        with pytest.raises(GeometryTypeError):
            clip_frame(stops, mask)


def test_a_point_is_given_back_as_it_came_unless_it_has_a_z():
    zones, stop = frame_of([box(0, 0, 2, 2), box(1, 1, 3, 3)]), Point(1, 1)
    assert [each is stop for each in overlay_frames(frame_of([None, stop]), zones).geometry] == [
        True
    ] * 2
    assert overlay_frames(frame_of([Point(1, 1, 9)]), zones).geometry.tolist() == [stop] * 2
