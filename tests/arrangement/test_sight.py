"""Rays and sight against brute force in Fractions, on grids where everything is collinear."""

import math
import pickle
import random
from fractions import Fraction
from functools import cache, cmp_to_key
from itertools import pairwise, product

import numpy as np
import pytest
import shapely

from arrangement import (
    Edge,
    GeometryError,
    GeometryTypeError,
    PolygonSet,
    SegmentArrangement,
    StaleViewError,
    box,
)
from arrangement.sight import walks
from tests.arrangement.oracle import rationals
from tests.arrangement.segment_cases import (
    GRIDS,
    closed,
    draw_paths,
    draw_points,
    every_grid,
    ordinary_grids,
    square,
)
from tests.arrangement.segment_oracle import Plane, on_segment, proper_crossing, turn

SEEDS = range(4)


@cache
def drawn(grid, seed):
    paths = draw_paths(grid, seed)
    points = draw_points(grid, 14, random.Random(seed))
    return SegmentArrangement(paths), Plane(paths), points


def first_hit(plane, origin, direction):
    onward = origin[0] + direction[0], origin[1] + direction[1]
    points = [vertex for vertex in plane.vertices if turn(origin, onward, vertex) == 0]
    for start, end in plane.edges:
        before, after = turn(origin, onward, start), turn(origin, onward, end)
        if before * after < 0:
            points.append(
                tuple(
                    a + (b - a) * before / (before - after) for a, b in zip(start, end, strict=True)
                )
            )

    def along(point):
        return (point[0] - origin[0]) * direction[0] + (point[1] - origin[1]) * direction[1]

    return min((point for point in points if along(point) > 0), key=along, default=None)


def is_clear(plane, start, end):
    middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    return start == end or not any(
        proper_crossing(edge, (start, end))
        or on_segment(edge, middle)
        or any(on_segment((start, end), tip) and tip not in (start, end) for tip in edge)
        for edge in plane.edges
    )


def brute_view(plane, eye):
    """Return the triangles between each two directions in which there is a vertex."""
    ways = [(x - eye[0], y - eye[1]) for x, y in plane.vertices if (x, y) != eye]
    ways += [(1, 0), (0, 1), (-1, 0), (0, -1)]
    order = cmp_to_key(lambda a, b: ((a > (0, 0)) - (b > (0, 0))) or -turn((0, 0), a, b))
    ways, triangles = sorted(ways, key=order), []
    for first, second in pairwise([*ways, ways[0]]):
        if turn((0, 0), first, second) == 0:
            continue
        hit = first_hit(plane, eye, (first[0] + second[0], first[1] + second[1]))
        if hit is not None:
            edge = next(edge for edge in plane.edges if on_segment(edge, hit))
            shares = (
                turn(*edge, eye) / (turn(*edge, eye) - turn(*edge, (eye[0] + u, eye[1] + v)))
                for u, v in (first, second)
            )
            tips = [
                (eye[0] + k * u, eye[1] + k * v)
                for k, (u, v) in zip(shares, (first, second), strict=True)
            ]
            triangles.append([eye, *tips])
    return triangles


@pytest.fixture
def checks(request, monkeypatch, both_ways):
    """As Python, ask at every step whether a walk has met its edge. Compiled code cannot."""
    if request.node.callspec.params["both_ways"] == "python":
        monkeypatch.setattr(walks, "STEPS_BETWEEN_CHECKS", 1)


@every_grid
def test_sight_is_that_of_brute_force_and_symmetric(grid, checks):
    for seed in SEEDS:
        arr, plane, points = drawn(grid, seed)
        pairs = list(product(points[:9], repeat=2))
        found = arr.sees(*zip(*pairs, strict=True))
        assert found.tolist() == [is_clear(plane, *map(rationals, pair)) for pair in pairs]
        assert (found.reshape(9, 9) == found.reshape(9, 9).T).all()


@every_grid
def test_a_ray_stops_where_brute_force_does(grid, checks):
    for seed in SEEDS:
        arr, plane, points = drawn(grid, seed)
        exact = list(map(rationals, points))
        rays = [
            (a, (b[0] - a[0], b[1] - a[1])) for a, b in product(exact[:3], exact[3:8]) if a != b
        ]
        rays += product(exact[:4], [(0, 1), (0, -1), (-1, 0), (0.3, 0.1)])
        for origin, direction in rays:
            hit, expected = (
                arr.shoot(origin, direction),
                first_hit(plane, origin, rationals(direction)),
            )
            assert (hit and hit.point) == expected
            assert hit is None or hit.element == arr.locate(expected)


@ordinary_grids
def test_many_rays_stop_at_correctly_rounded_points(grid):
    for seed in SEEDS:
        arr, plane, points = drawn(grid, seed)
        directions = np.random.default_rng(seed).normal(size=(len(points), 2))
        for origin, direction, *found in zip(
            points, directions, *arr.shoot_rays(points, directions), strict=True
        ):
            if (expected := first_hit(plane, rationals(origin), rationals(direction))) is None:
                assert (np.isnan(found[0]).all(), *found[1:]) == (True, -1, -1)
            else:
                there = arr.locate(expected)
                assert (tuple(found[0]), *found[1:]) == (
                    tuple(map(float, expected)),
                    isinstance(there, Edge),
                    there.index,
                )


@every_grid
def test_a_view_is_the_union_of_the_triangles_of_brute_force(grid, checks):
    for seed in SEEDS[:2]:
        arr = drawn(grid, seed)[0]
        frame = box(*GRIDS[grid](0, 0), *GRIDS[grid](6, 6))
        for eye, expected in brute_views(grid, seed).items():
            assert arr.visibility_polygon(eye, frame) == expected


@cache
def brute_views(grid, seed):
    frame = box(*GRIDS[grid](0, 0), *GRIDS[grid](6, 6))
    plane = Plane([*draw_paths(grid, seed), closed(list(frame.vertices))])
    eyes = drawn(grid, seed)[2][:4]
    return {eye: PolygonSet(brute_view(plane, rationals(eye))) for eye in eyes}


@ordinary_grids
def test_rounded_views_are_valid_and_as_large_as_the_exact_ones(grid):
    frame = box(*GRIDS[grid](0, 0), *GRIDS[grid](6, 6))
    for seed in SEEDS:
        arr, _, points = drawn(grid, seed)
        found = arr.visibility_polygons(points, frame)
        assert shapely.is_valid(found).all()
        areas = [float(arr.visibility_polygon(point, frame).area) for point in points]
        assert shapely.area(found).tolist() == pytest.approx(areas, rel=1e-6, abs=1e-20)


@ordinary_grids
def test_a_zone_has_the_faces_of_brute_force_in_order(grid):
    for seed in SEEDS:
        arr, plane, points = drawn(grid, seed)
        for start, end in pairwise(map(rationals, points[:6])):
            stops = [vertex for vertex in plane.vertices if on_segment((start, end), vertex)]
            stops += filter(None, (proper_crossing(edge, (start, end)) for edge in plane.edges))
            stops = sorted({start, end, *stops}, reverse=end < start)
            middles = [((x + u) / 2, (y + v) / 2) for (x, y), (u, v) in pairwise(stops)]
            faces = [arr.locate(point) for point in middles if plane.locate(point)[0] == 2]
            assert arr.zone([start, end]) == list(dict.fromkeys(faces))


def test_views_among_many_walls_agree_with_lines_of_sight_on_any_threads():
    random = np.random.default_rng(0)
    starts = random.random((300, 1, 2))
    arr = SegmentArrangement(starts + random.normal(0, 0.03, (300, 2, 2)))
    eyes, others = random.random((150, 2)), random.random((2000, 2))
    views = arr.visibility_polygons(eyes, box(0, 0, 1, 1), workers=1)
    assert views.tolist() == arr.visibility_polygons(eyes, box(0, 0, 1, 1), workers=3).tolist()
    walls = shapely.multilinestrings(arr.edges_to_shapely())
    for eye, view in zip(eyes[:5], views, strict=False):
        lines = shapely.linestrings(np.stack(np.broadcast_arrays(eye, others), axis=1))
        expected = (~shapely.intersects(walls, lines)).tolist()
        assert (
            arr.sees([eye], others).tolist()
            == shapely.contains_xy(view, *others.T).tolist()
            == expected
        )


def test_a_camera_on_an_outer_wall_looks_inwards_and_on_an_inner_one_both_ways():
    rooms = SegmentArrangement([closed(square(0, 0, 4)), [(2, 0), (2, 4)]])
    assert [rooms.visibility_polygon(eye).area for eye in [(0, 1), (0, 0), (2, 1), (2, 0)]] == [
        8,
        8,
        16,
        16,
    ]
    assert rooms.visibility_polygon((0, 0), box(-1, 0, 4, 4)).area == 12


def test_a_ray_through_two_corners_leaves_no_needle():
    walls = [closed(square(0, 0, 8)), [(2, 4), (2, 8)], [(4, 4), (4, 0)]]
    (view,) = SegmentArrangement(walls).visibility_polygons([(1, 4)])
    assert (view.bounds, view.area) == ((0, 0, 4, 8), 24)


def test_a_change_drops_the_structure_and_a_pickle_does_not_hold_it():
    arr = SegmentArrangement([[(2, -9), (2, 9)]])
    before, hit = pickle.dumps(arr), arr.shoot((0, 0), (1, 0))
    assert pickle.dumps(arr) == before
    arr.add([(Fraction(1, 3), -9), (Fraction(1, 3), 9)])
    assert arr.shoot((0, 0), (1, 0)).point == (Fraction(1, 3), 0)
    with pytest.raises(StaleViewError):
        _ = hit.element.sources


def test_no_walls_and_no_queries():
    empty = SegmentArrangement()
    assert (empty.shoot((0, 0), (1, 1)), empty.sees([(0, 0)], [(1, 1)]).tolist()) == (None, [True])
    assert len(empty.sees([], [])) == len(empty.shoot_rays([], []).points) == 0
    assert empty.visibility_polygons([None, shapely.Point(1, 1)], box(0, 0, 2, 2))[0] is None
    assert len(empty.visibility_polygons([])) == 0


def test_what_cannot_be_answered_says_why():
    wall = SegmentArrangement([[(2, -9), (2, 9)]])
    for ask, message in [
        (lambda: wall.visibility_polygon((0, 0)), "unbounded. Give within="),
        (lambda: wall.visibility_polygons([(0, 0), (5, 5)], box(0, 0, 1, 1)), "point 1 is outside"),
        (lambda: wall.shoot((0, 0), (0, 0)), r"direction \(0, 0\)"),
        (lambda: wall.sees([(0, 0)] * 2, [(0, 0)] * 3), "2 starts and 3 ends"),
        (lambda: wall.sees([(0, math.nan)], [(0, 0)]), "not finite"),
        (lambda: wall.sees([None, shapely.Point(0, 0)], [(0, 0)]), "row 0 of starts is missing"),
    ]:
        with pytest.raises(GeometryError, match=message):
            ask()
    with pytest.raises(GeometryTypeError, match="expected a segment"):
        wall.zone((1, 1))
