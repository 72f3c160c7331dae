"""Set operations agree with brute force in fractions, and give valid floats."""

import operator
import pickle
from fractions import Fraction
from functools import cache, reduce
from itertools import product
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from shapely.geometry import shape

from arrangement import (
    GeometryError,
    GeometryTypeError,
    Overlay,
    PolygonSet,
    SegmentArrangement,
    box,
    overlay,
    split,
)
from arrangement.runtime import capacity
from tests.arrangement.segment_cases import closed, draw_rings, every_grid, ordinary_grids, square
from tests.arrangement.segment_oracle import FILL_RULES, Plane, fills

OPERATIONS = {
    operator.or_: lambda a, b: a or b,
    operator.and_: lambda a, b: a and b,
    operator.sub: lambda a, b: a and not b,
    operator.xor: lambda a, b: a != b,
}


@cache
def case(grid, seed):
    rings = draw_rings(grid, seed, 4)
    return rings, Plane(map(closed, rings))


def assert_covers(found, plane, is_inside):
    expected = {face: is_inside(points[0]) for face, points in plane.samples.items()}
    assert found.area == sum(plane.areas[face] for face in expected if expected[face])
    layer = Overlay(found)
    for face, (point, *_) in plane.samples.items():
        assert layer.locate(point).sources == (0,) * expected[face]


@pytest.mark.parametrize("fill", FILL_RULES)
@every_grid
def test_each_operation_covers_what_the_oracle_says(grid, fill):
    (a, b, c, d), plane = case(grid, 0)
    first, second = [[a, b], [c]], [[d + d, c]]
    left, right = PolygonSet(first, fill=fill), PolygonSet(second, fill=fill)

    def inside(polygons, point):
        return any(fills(rings, point, fill) for rings in polygons)

    for operation, truth in OPERATIONS.items():
        found = operation(left, right)
        assert_covers(found, plane, lambda p, t=truth: t(inside(first, p), inside(second, p)))
    assert (left | right).area + (left & right).area == left.area + right.area


@pytest.mark.parametrize("grid", ["integers", "tenths", "thirds", "between floats"])
def test_results_are_exact_operands(grid, both_ways):
    for seed, (inner, outer) in enumerate(product(OPERATIONS, repeat=2)):
        rings, plane = case(grid, seed % 3)
        a, b, c, d = (PolygonSet([ring]) for ring in rings)

        def is_inside(point, rings=rings, inner=inner, outer=outer):
            a, b, c, d = (fills([ring], point, "evenodd") for ring in rings)
            return OPERATIONS[outer](OPERATIONS[inner](a, b), (c != d) or a)

        found = outer(inner(a, b), (c ^ d) | a)
        assert found.area == sum(
            plane.areas[f] for f, p in plane.samples.items() if is_inside(p[0])
        )


@ordinary_grids
def test_every_float_result_is_valid_and_near_the_exact_one(grid):
    for seed, operation in product(range(12), OPERATIONS):
        rings = draw_rings(grid, seed, 8)
        found = operation(PolygonSet(rings[:4]), PolygonSet(rings[4:]))
        geometry = found.to_shapely()
        assert shapely.is_valid_reason(geometry) == "Valid Geometry"
        assert shape(found) == geometry
        corners = np.array([point for ring in rings for point in ring], dtype=float)
        slack = 8 * np.spacing(np.abs(corners).max())
        assert abs(geometry.area - found.area) <= 32 * slack * (
            np.ptp(corners, axis=0).sum() + slack
        )


def discs(count, radius):
    centres = shapely.points(np.random.default_rng(0).random((count, 2)))
    return shapely.buffer(centres, radius, quad_segs=3)


def test_discs_are_combined_as_shapely_combines_them():
    first, second = discs(200, 0.04)[:100], discs(200, 0.04)[100:]
    first = np.append(first, shapely.box(5, 5, 6, 6))  # Its box misses the other side's.
    for operation in OPERATIONS:
        found = operation(PolygonSet(first), PolygonSet(second)).to_shapely()
        wanted = operation(shapely.union_all(first), shapely.union_all(second))
        assert len(found.geoms) == len(wanted.geoms)
        assert (found ^ wanted).area < 1e-14


def test_a_thick_heap_is_united_without_making_all_its_crossings(monkeypatch):
    heap = discs(2500, 0.5)  # They cross five million times.
    monkeypatch.setattr(capacity, "memory_limit", lambda: 3 * 10**6)
    assert (PolygonSet(heap).to_shapely() ^ shapely.union_all(heap)).area < 1e-14


def test_uniting_a_heap_in_groups_changes_nothing():
    heap = discs(90, 0.6)
    layer = Overlay(heap)
    assert PolygonSet(heap).area == layer.dissolve(layer.face_depths() > 0)[True].area


def test_polygons_that_only_touch_have_no_intersection_and_one_union():
    left, right = PolygonSet([square(0, 0, 1)]), PolygonSet([square(1, 0, 1)])
    assert not left & right
    assert (left & right).to_shapely() == shapely.Polygon()
    assert left | right == PolygonSet(shapely.box(0, 0, 2, 1)) != left
    assert repr(left | shapely.box(1, 1, 2, 2)) == "<PolygonSet: 2 parts, 0 holes, 8 corners>"
    assert (left | [square(1, 0, 2)]).area == 5
    assert (PolygonSet() | PolygonSet([None])).area == 0
    with pytest.raises(TypeError, match="unsupported operand"):
        left | 3


def test_a_set_is_an_input_to_everything_else_without_rounding():
    corner = PolygonSet([square(0, 0, 1)]) & PolygonSet([[(0, 0), (3, 0), (0, 1)]])
    assert (1, Fraction(2, 3)) in SegmentArrangement(corner).vertices
    assert [piece.area for piece in overlay([corner])] == [Fraction(5, 6)]
    assert sum(piece.area for piece in split(corner, [(3, 0, -1)])) == Fraction(5, 6)
    assert reduce(operator.or_, [PolygonSet([corner])] * 3) == corner


def test_a_set_repairs_what_split_refuses():
    bow_tie = [(0, 0), (2, 2), (2, 0), (0, 2)]
    with pytest.raises(GeometryError, match=r"crosses itself.*PolygonSet"):
        split(bow_tie, [])
    assert [piece.area for piece in split(PolygonSet([bow_tie]), [])] == [1, 1]
    with pytest.raises(GeometryTypeError, match="A single ring goes in a list"):
        PolygonSet(bow_tie)


@every_grid
def test_a_stored_set_is_the_same_set(grid):
    rings = draw_rings(grid, 1)
    found = PolygonSet(rings[:2], fill="nonzero") ^ PolygonSet(rings[2:])
    again = pickle.loads(pickle.dumps(found))
    assert (again.area, again) == (found.area, found)


def test_a_notebook_gets_a_picture_with_every_ring():
    frame = PolygonSet([[square(0, 0, 3), square(1, 1, 1)]])
    (path,) = ElementTree.fromstring(frame._repr_svg_()).iterfind(".//{*}path")
    assert path.get("d").count("M") == 2
    (drawn,) = frame.plot(Figure().subplots()).collections[-1].get_paths()
    assert len(drawn.to_polygons()) == 2
    assert PolygonSet()._repr_svg_() is None


def test_a_set_works_beside_shapely_as_another_polygon_would():
    first, second = shapely.box(0, 0, 2, 2), shapely.box(1, 1, 4, 4)
    area = PolygonSet(second)
    assert (area == second, second == area, area == first) == (True, True, False)
    for operate in (operator.or_, operator.and_, operator.sub, operator.xor):
        assert operate(first, area) == operate(box(0, 0, 2, 2), area) == operate(first, second)
    assert (np.array([area]) - area).tolist() == [PolygonSet()]
    assert area.bounds == second.bounds
    assert np.isnan(PolygonSet().bounds).all()
    points = [(2, 2), (1, 1), (1, "3/2"), shapely.Point(3, 3), (0, 0), (1 - Fraction(1, 10**30), 2)]
    assert [point in area for point in points] == [True] * 4 + [False] * 2


def test_a_geo_interface_may_be_set_on_an_instance():
    plot = SimpleNamespace(__geo_interface__=shapely.box(0, 0, 2, 2).__geo_interface__)
    assert (PolygonSet([plot]) & plot).area == 4


@pytest.mark.parametrize("seed", [217, 251])
def test_rounding_opens_no_hole_where_folded_slivers_cancel(seed):
    random = np.random.default_rng(seed)
    cells = shapely.voronoi_polygons(shapely.multipoints(random.random((10, 2)) * 10)).geoms
    layer = Overlay(
        [
            *cells,
            *(
                shapely.transform(cell, lambda p: p + p[:, ::-1] * (-4e-16, 4e-16))
                for cell in cells
            ),
        ]
    )
    areas = layer.dissolve(np.arange(len(layer.faces)) % 3).values()
    rounded = Overlay([area.to_shapely() for area in areas])
    assert set(rounded.face_depths()[1:]) == {1}
