"""The guide's worked problems, run as printed, get the answers that other methods give."""

import json
from fractions import Fraction
from itertools import combinations, pairwise, product

import networkx as nx
import numpy as np
import pytest
import shapely
import shapely.ops

from docs.pictures.arrangement_pictures import run_guide
from tests.arrangement import oracle
from tests.arrangement.segment_cases import assert_valid_and_apart


@pytest.fixture(scope="module")
def guide():
    return run_guide()


@pytest.fixture(scope="module")
def polygons():
    return run_guide("polygons.md")


def test_no_line_separates_the_points_better(guide):
    points, labels = np.array(guide.pluses + guide.minuses), np.array(guide.labels)
    fewest = len(points)
    # The order of the points along a normal changes only when it is square to a pair of them.
    for (first, second), tilt in product(combinations(points, 2), (1, -1)):
        dx, dy = second - first
        heights = points @ (1000 * np.array([-dy, dx]) + tilt * np.array([dx, dy]))
        for threshold in heights:
            wrong = np.sum((heights > threshold) != (labels > 0))
            fewest = min(fewest, wrong, len(points) - wrong)
    below = np.array([y < guide.slope * x + guide.intercept for x, y in points.tolist()])
    assert guide.mistakes.min() == fewest == np.sum(below != (labels > 0))


def test_the_relu_regions_and_their_maps_are_the_networks(guide):
    units, outputs = guide.units.tolist(), guide.outputs.tolist()

    def network(point):
        return sum(v * max(0, oracle.height(u, point)) for v, u in zip(outputs, units, strict=True))

    cells = oracle.Cells(units, [(1, 0, 3), (-1, 0, 3), (0, 1, 3), (0, -1, 3)])
    assert sorted(map(tuple, np.where(guide.active, 1, -1).tolist())) == sorted(cells.faces)
    assert guide.lowest == min(map(network, cells.vertices))
    step, gradients = Fraction(1, 10**9), []
    for face, affine in zip(guide.regions.faces, guide.maps.tolist(), strict=True):
        x, y = point = oracle.rationals(face.interior_point)
        assert oracle.height(affine, point) == network(point)
        gradients.append(
            [(network(p) - network(point)) / step for p in ((x + step, y), (x, y + step))]
        )
    assert guide.maps[:, :2].tolist() == gradients
    assert guide.lipschitz**2 == pytest.approx(max(u * u + v * v for u, v in gradients))


def test_the_lots_are_those_that_shapely_cuts(guide):
    parts = [shapely.Polygon(guide.boundary, [guide.pond])]
    assert sum(lot.area for lot in guide.lots) == parts[0].area
    for a, b, c in (guide.road, guide.fence):
        knife = shapely.LineString([(x, -(a * x + c) / b) for x in (-200, 200)])
        parts = [piece for part in parts for piece in shapely.ops.split(part, knife).geoms]
    areas = sorted(float(lot.area) for lot in guide.lots)
    assert areas == pytest.approx(sorted(part.area for part in parts))


def test_the_mended_counties_are_those_that_shapely_repairs_one_by_one(polygons):
    given = shapely.from_geojson(list(map(json.dumps, polygons.features)), on_invalid="ignore")
    for county, mended in zip(shapely.make_valid(given), polygons.mended.geometry, strict=True):
        if county is not None:
            assert mended.area == pytest.approx(county.area, abs=1e-12)
            assert mended.is_empty or (mended & county).area == pytest.approx(county.area)
    assert_valid_and_apart(list(polygons.mended.geometry))


def people_in(area, counties):
    return (counties.intersection(area).area * counties.density).sum()


def test_each_cell_has_the_people_that_shapely_finds_in_it():
    guide = run_guide("layers.md")
    counties = guide.counties.assign(density=guide.counties.population / guide.counties.area)
    expected = [people_in(cell, counties) for cell in guide.grid.geometry]
    assert guide.cells.population.tolist() == pytest.approx(expected)


def test_the_zones_and_their_people_are_those_of_shapelys_intersections(polygons):
    counties, discs = polygons.counties, list(polygons.discs)
    state = shapely.union_all(counties.geometry)
    at_least = [state] + [
        state & shapely.union_all([shapely.intersection_all(c) for c in combinations(discs, count)])
        for count in range(1, 5)
    ]
    assert at_least[-1].is_empty
    assert list(polygons.zones) == [0, 1, 2, 3]
    for count, (wider, narrower) in enumerate(pairwise(at_least)):
        assert float(polygons.zones[count].area) == pytest.approx(wider.area - narrower.area)
        expected = people_in(wider, counties) - people_in(narrower, counties)
        assert polygons.people[count] == pytest.approx(expected)


def test_the_cleaned_counties_tile_without_a_gap():
    guide = run_guide("tolerance.md")
    assert shapely.get_num_interior_rings(shapely.get_parts(shapely.union_all(guide.rough))).any()
    state = shapely.union_all(guide.clean)
    assert not shapely.get_num_interior_rings(shapely.get_parts(state)).any()
    assert_valid_and_apart(guide.clean)


def test_the_graphml_reads_back_as_the_network(tmp_path):
    guide = run_guide("segments.md")
    nx.write_graphml(guide.plain, tmp_path / "streets.graphml")
    read = nx.read_graphml(tmp_path / "streets.graphml")
    places = sorted((node["x"], node["y"]) for node in read.nodes.values())
    assert places == [(0, 0), (4, 3), (4, 6), (6, 9), (8, 0)]
    lengths = sorted(length for *_, length in read.edges(data="length"))
    assert lengths == pytest.approx([3, 2 + 5**0.5, 5, 5, 8, 8, 8])
