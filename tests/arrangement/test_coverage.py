"""`clean_coverage` gives polygons that tile."""

import numpy as np
import pytest
import shapely
from shapely import box

from arrangement import ArrangementWarning, GeometryError, clean_coverage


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
