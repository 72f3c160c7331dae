"""`clean_coverage` gives polygons that tile."""

import numpy as np
import pytest
import shapely
from shapely import box

from arrangement import ArrangementWarning, GeometryError, GeometryTypeError, clean_coverage
from tests.arrangement.segment_cases import square


def areas(polygons, **options):
    return shapely.area(clean_coverage(polygons, **options)).tolist()


@pytest.mark.parametrize(
    "options", [{"gap_width": 0.02}, {"tolerance": 0.004, "gap_width": 0.02}, {}]
)
def test_cells_that_were_shaken_one_by_one_tile_again(options):
    for seed in range(10):
        random, frame = np.random.default_rng(seed), box(0, 0, 3, 3)
        sites = shapely.multipoints(random.uniform(0, 3, (40, 2)))
        cells = shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=frame)) & frame
        rings = [shapely.get_coordinates(cell)[:-1] for cell in cells]
        shaken = [ring + random.uniform(-0.002, 0.002, ring.shape) for ring in rings]
        cleaned = clean_coverage(shaken, **options)
        assert shapely.is_valid(cleaned).all()
        assert shapely.coverage_is_valid(cleaned)
        assert (shapely.area(cleaned ^ cells) < 0.006 * shapely.length(cells)).all()
        holes = shapely.get_num_interior_rings(shapely.get_parts(shapely.union_all(cleaned))).sum()
        assert (holes == 0) == bool(options)


def test_an_overlap_goes_to_the_polygon_with_the_longest_border():
    assert areas([box(0, 0, 4, 4), box(3, 1, 9, 2)]) == [16, 5]
    assert areas([box(3, 1, 9, 2), box(0, 0, 4, 4)]) == [5, 16]


def test_a_narrow_gap_goes_to_the_longest_border_and_a_wide_one_stays():
    notched = box(0, 0, 10, 10) - box(2, 9, 8, 10) - box(1, 1, 4, 4)
    lid = box(0, 10, 10, 12)
    assert areas([lid, notched], gap_width=0.99) == [20, 85]
    assert areas([lid, notched], gap_width=1.1) == [20, 91]
    assert areas([lid, notched], gap_width=3.1) == [20, 100]


def test_a_gap_that_winds_is_as_narrow_as_its_widest_place():
    moat = [box(0, 0, 10, 10) - box(1, 1, 9, 9), box(1.5, 1.5, 8.5, 8.5)]
    assert areas(moat, gap_width=0.55) == [36, 49]  # A corner has room for a circle of 0.586.
    assert areas(moat, gap_width=0.6) == [51, 49]


def test_every_input_has_its_row():
    with pytest.warns(ArrangementWarning, match="Nothing is left of polygon 3"):
        first, none, empty, repeat = clean_coverage([box(0, 0, 1, 1), None, [], box(0, 0, 1, 1)])
    assert (first.area, none, empty.is_empty, repeat.is_empty) == (1, None, True, True)
    assert len(clean_coverage([], gap_width=1)) == 0
    with pytest.raises(GeometryError, match="gap_width"):
        clean_coverage([], gap_width=-1)


def test_a_fill_rule_repairs_each_polygon():
    holed = [shapely.Polygon(box(0, 0, 6, 6).exterior, [box(4, 2, 8, 4).exterior])]
    assert (areas(holed), areas(holed, fill="structure")) == ([36], [32])


LAKE = [(26, 59), (-4, 51), (-66, 7), (-90, -28), (14, -25), (76, -58)]


def is_filled(hole, width, scale=1.0):
    land = [np.multiply(ring, scale) for ring in (square(-200, -200, 400), hole)]
    return not shapely.get_num_interior_rings(clean_coverage([land], gap_width=width * scale)[0])


@pytest.mark.parametrize("scale", [1, 1e-150, 1e150])
def test_a_lake_that_holds_the_circle_stays_at_any_scale(scale):
    assert [is_filled(LAKE, width, scale) for width in (65, 73, 75)] == [False, False, True]


@pytest.mark.skipif(not hasattr(shapely, "maximum_inscribed_circle"), reason="needs shapely 2.1")
def test_a_hole_is_filled_just_when_its_largest_circle_is_too_small(both_ways):
    random = np.random.default_rng(0)
    for _ in range(40):
        angles = (np.arange(9) + random.random(9)) * 2 * np.pi / 9
        hole = np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(10, 99, (9, 1))
        width = 2 * shapely.maximum_inscribed_circle(shapely.Polygon(hole), 1e-5).length
        assert [is_filled(hole, width * share) for share in (0.99999, 1.00001)] == [False, True]


SURVEY = shapely.Polygon([(0, 0), (10, 0), (10.4, 3), (9.6, 7), (10, 10), (0, 10)])


@pytest.mark.parametrize("options", [{"gap_width": 1}, {"tolerance": 0.5}])
@pytest.mark.parametrize("winner", [0, 1])
def test_the_higher_priority_keeps_its_outline(options, winner):
    given = [SURVEY, shapely.box(10, 0, 20, 10)]
    cleaned = clean_coverage(given, priority=[0.5 - winner, 0.25], **options)
    assert cleaned[winner].symmetric_difference(given[winner]).area < 1e-12
    assert shapely.union_all(cleaned).symmetric_difference(shapely.box(0, 0, 20, 10)).area < 1e-12
    assert shapely.area(cleaned).sum() == pytest.approx(200)


@pytest.mark.filterwarnings("ignore::arrangement.ArrangementWarning")
@pytest.mark.parametrize("seed", range(5))
def test_each_polygon_keeps_what_no_higher_one_covers(seed):
    random = np.random.default_rng(seed)
    discs = shapely.buffer(shapely.points(random.random((12, 2))), 0.3, quad_segs=2)
    ranks = random.permutation(12)
    for disc, rank, cleaned in zip(
        discs, ranks, clean_coverage(discs, priority=ranks), strict=True
    ):
        assert (
            cleaned.symmetric_difference(
                disc - shapely.union_all([shapely.Polygon(), *discs[ranks > rank]])
            ).area
            < 1e-12
        )


@pytest.mark.parametrize("tolerance", [0, 0.3])
def test_the_result_tiles_the_outline(tolerance):
    district = shapely.Polygon([(0, 0), (9, 0.1), (9, 9), (0, 9)])
    plots = [shapely.box(0.2, -1, 4, 8.8), shapely.box(4.1, 0.2, 10, 7)]
    cleaned = clean_coverage(plots, outline=district, tolerance=tolerance)
    assert shapely.union_all(cleaned).symmetric_difference(district).area < 1e-12
    assert shapely.area(cleaned).sum() == pytest.approx(district.area)
    with pytest.warns(ArrangementWarning, match="no polygon in it"):
        clean_coverage(plots, outline=[district, shapely.box(20, 0, 21, 1)])


def test_a_polygon_that_loses_most_of_its_area_is_listed_after_the_lost():
    given = [
        shapely.box(4, -0.01, 6, 2),
        shapely.box(0, 0, 10, 10),
        *[shapely.box(7, 7, 8, 8)] * 30,
    ]
    with pytest.warns(
        ArrangementWarning, match="^Nothing is left of polygon 2,.*polygon 0"
    ) as caught:
        clean_coverage(given)
    assert (caught[0].message.lost, caught[0].message.changed) == (tuple(range(2, 32)), (0,))


@pytest.mark.parametrize("priority", [[1], [1, np.nan], [1, None]])
def test_a_priority_needs_a_number_for_each_polygon(priority):
    with pytest.raises((GeometryError, GeometryTypeError), match="priority"):
        clean_coverage([SURVEY, SURVEY], priority=priority)


def test_a_feature_with_no_geometry_gives_none():
    assert clean_coverage([{"type": "Feature", "geometry": None}]).tolist() == [None]


def test_a_polygon_that_never_had_an_area_is_lost_too():
    with pytest.warns(ArrangementWarning) as caught:
        clean_coverage([[(0, 0), (1, 1), (2, 2)], None, SURVEY])
    assert caught[0].message.lost == (0,)
