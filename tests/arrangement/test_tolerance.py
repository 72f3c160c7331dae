"""What a tolerance joins, and what it guarantees on any input."""

import math
import pickle
import random
import warnings
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
import shapely
from shapely.geometry import shape

from arrangement import (
    ArrangementWarning,
    GeometryError,
    GeometryTypeError,
    Overlay,
    PolygonSet,
    SegmentArrangement,
    split,
)
from tests.arrangement.cases import counts
from tests.arrangement.segment_cases import closed, diagonals, draw_paths, square


def turned(points, degrees, origin=(0, 0)):
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.asarray(points, dtype=float) @ [[cos, sin], [-sin, cos]] + origin


def floor_plan(rng, rooms):
    """Halve rooms at random, on a grid so that walls often line up. Return walls and areas."""
    boxes, walls = [(0, 0, 16, 16)], list(pairwise(closed(square(0, 0, 16))))
    while len(boxes) < rooms and (large := [b for b in boxes if min(b[2] - b[0], b[3] - b[1]) > 1]):
        x0, y0, x1, y1 = room = rng.choice(large)
        x, y, way = rng.randrange(x0 + 1, x1), rng.randrange(y0 + 1, y1), rng.randrange(3)
        xs, ys = [x0, x, x1] if way != 1 else [x0, x1], [y0, y, y1] if way else [y0, y1]
        walls += [[(x, y0), (x, y1)]] * (way != 1) + [[(x0, y), (x1, y)]] * (way != 0)
        boxes.remove(room)
        boxes += [(a, c, b, d) for a, b in pairwise(xs) for c, d in pairwise(ys)]
    for x0, y0, x1, y1 in rng.sample(
        boxes, len(boxes) // 2
    ):  # Walls that are drawn twice, or in part.
        walls += [[(x0, y0), (x1, y0)], [(x1, y1), (x1, y0)]]
    return walls + rng.sample(walls, 3), sorted((c - a) * (d - b) for a, b, c, d in boxes)


@pytest.mark.parametrize("error", [0, 1e-9, 1e-6, 1e-3])
@pytest.mark.parametrize("origin", [(0, 0), (500_000, 4_000_000)])
def test_a_plan_drawn_roughly_has_exactly_its_rooms(error, origin):
    for seed in range(50):
        rng = random.Random(f"{seed} {error} {origin}")
        walls, areas = floor_plan(rng, 25)
        ends = turned(walls, rng.choice([0, 45, rng.uniform(0, 360), rng.uniform(0, 360)]), origin)
        ends += np.random.default_rng(seed).uniform(-error, error, ends.shape)
        off = max(error, 2 * np.spacing(np.abs(ends).max()))  # Floats put an error of their own.
        plan = SegmentArrangement(ends, tolerance=5 * off)
        assert sorted(plan.face_areas()[1:]) == pytest.approx(areas, abs=200 * off)
        assert not plan.dangles().any()


def test_a_turned_row_of_rooms_closes(both_ways):
    outline = closed([(0, 0), (30, 0), (30, 4), (0, 4)])
    walls = [turned(w, 5) for w in [outline, *([(x, 0), (x, 4)] for x in range(3, 30, 3))]]
    assert len(SegmentArrangement(walls).faces) - 1 < 10
    assert len(SegmentArrangement(walls, tolerance=1e-9).faces) - 1 == 10


@pytest.mark.parametrize(
    ("corners", "faces"), [(6, 24), (8, 80), (12, 444), (18, 2466), (30, 21480)]
)
def test_diagonals_that_nearly_meet_leave_no_speck(corners, faces):
    """The counts are Poonen and Rubinstein's (1998), for the true regular polygon."""
    assert len(SegmentArrangement(diagonals(corners), tolerance=1e-9).faces) - 1 == faces


@pytest.mark.parametrize("walls", [3, 4, 7, 30])
def test_walls_that_nearly_pass_through_one_point_meet_in_one(walls):
    for seed in range(40):
        random = np.random.default_rng(seed)
        angles = 3 * random.choice(60, walls, replace=False)
        ends = np.array([turned([(-4, 0), (4, 0)], angle) for angle in angles])
        star = SegmentArrangement(ends + random.uniform(-1e-3, 1e-3, ends.shape), tolerance=5e-3)
        assert counts(star) == (2 * walls + 1, 2 * walls, 1)


def scribble(seed):
    random = np.random.default_rng(seed)
    paths = [random.random((random.integers(1, 5), 2)) for _ in range(25)]
    return [path.round(1) if seed % 2 else path for path in paths]


def layout(arr, names):
    edges = [sorted(names[source] for source in edge.sources) for edge in arr.edges]
    return arr.vertex_coordinates().tolist(), arr.edge_incidence().vertices.tolist(), edges


@pytest.mark.filterwarnings("ignore::arrangement.ArrangementWarning")
@pytest.mark.parametrize("tolerance", [0.003, 0.03, 0.1, 0.3, 1e300])
def test_order_and_direction_do_not_matter_and_nothing_moves_far(tolerance):
    for seed in range(8):
        paths, order = scribble(seed), np.random.default_rng(seed).permutation(25).tolist()
        arr = SegmentArrangement(paths, tolerance=tolerance)
        other = SegmentArrangement([paths[i][:: (-1) ** i] for i in order], tolerance=tolerance)
        assert layout(arr, range(25)) == layout(other, order)
        lines, sources = arr.edges_to_shapely(), [edge.sources for edge in arr.edges]
        for source, path in enumerate(paths):
            if own := [
                line for line, s in zip(lines, sources, strict=True) if source in s and line
            ]:
                both = shapely.MultiLineString(own), shapely.LineString(path)
                assert shapely.hausdorff_distance(*both, densify=0.25) <= 3 * tolerance
        assert (arr.moves().distances <= tolerance * (1 + 1e-12)).all()
        assert {source for vertex in arr.vertices for source in vertex.sources} == set(range(25))


def test_nothing_creeps_along_a_row_of_close_points():
    posts = [[(0.9 * i, 0), (0.9 * i, 0)] for i in range(1000)]
    arr = SegmentArrangement(posts, tolerance=1)
    assert all(abs(v[0] - 0.9 * source) <= 1 for v in arr.vertices for source in v.sources)
    assert np.diff(arr.vertex_coordinates()[:, 0]).min() > 1


@pytest.mark.parametrize("grid", ["integers", "thirds"])
def test_linework_with_nothing_that_near_is_unchanged_to_the_bit(grid):
    for seed in range(10):
        paths = draw_paths(grid, seed)
        arr, exact = SegmentArrangement(paths, tolerance=1e-7), SegmentArrangement(paths)
        assert list(arr.vertices) == list(exact.vertices)
        assert layout(arr, range(9)) == layout(exact, range(9))
        assert len(arr.moves().sources) == 0 or grid == "thirds"  # Floats blur a third.


def test_an_overshoot_goes_and_the_moves_say_how():
    walls = [[(0, 0), (8, 0)], [(3, 5), (3, -0.25)], [(8.25, 0), (9, 5)]]
    arr = SegmentArrangement(walls, tolerance=0.5)
    assert counts(arr) == (5, 4, 1)
    assert [column.tolist() for column in arr.moves()] == [
        [2, 1],
        [[8.25, 0], [3, -0.25]],
        [[8, 0], [3, 0]],
        [0.25, 0.25],
    ]
    arr.add([(3, 5.25), (9, 5.25)])
    assert len(arr.faces) == len(pickle.loads(pickle.dumps(arr)).faces) == 2


def test_a_cutter_that_stops_a_hair_short_still_cuts():
    cutters = [[(0, 0), (9, 3)], [(5, 5 / 3), (5, 11)]]
    assert len(split(shapely.box(0, 0, 10, 10), cutters)) == 1
    assert len(split(shapely.box(0, 0, 10, 10), cutters, tolerance=1e-9)) == 2
    field = shapely.Polygon([(0.1, 0.2), (9.3, 1.1), (7.7, 8.9), (1.3, 7.1)])
    for share in np.linspace(0.01, 0.49, 25):
        ends = [field.exterior.interpolate(s, normalized=True) for s in (share, share + 0.5)]
        pieces = split(field, [shapely.LineString(ends)], tolerance=1e-9)
        assert len(pieces) == 2
        assert float(sum(piece.area for piece in pieces)) == pytest.approx(field.area, rel=1e-14)
        assert len(split(field.exterior, ends, tolerance=1e-9)) == 3


def test_a_cutter_that_stops_well_short_leaves_no_dent():
    pieces = split(square(0, 0, 4), [[(1, 0.0625), (1, 4.0625)]], tolerance=0.1)
    assert [piece.area for piece in pieces] == [4, 12]


def test_a_polygons_corner_stays_and_the_cutter_comes_to_it():
    cutters = [[(-0.01, 0), (4.01, 4)], [(-0.01, 0), (-3, 1)]]
    pieces = split(square(0, 0, 4), cutters, tolerance=0.1)
    assert [piece.area for piece in pieces] == [8, 8]
    by_line = split(square(0, 0, 4), [(100, -100, 1)], tolerance=0.1)
    assert [(piece.signs, piece.vertices[1]) for piece in by_line] == [
        ((-1,), (4, 4)),
        ((1,), (4, 0)),
    ]


def test_pieces_saved_as_floats_fit_their_polygon_again():
    triangle = [(0, 0), (10, 1), (3, 7)]
    saved = list(
        map(shape, split(triangle, [(1, 0, Fraction(-k * 99, 100)) for k in range(1, 10)]))
    )
    assert len(Overlay([triangle, *saved]).faces) - 1 > 10
    assert Overlay([triangle, *saved], tolerance=1e-9).face_depths().tolist() == [0] + [2] * 10


def test_a_set_closes_the_cracks_between_its_polygons():
    boxes = [shapely.box(0, 0, 1, 1), shapely.box(1.001, 0, 2, 1)]
    assert PolygonSet(boxes, tolerance=0.01).to_shapely().equals(shapely.box(0, 0, 2, 1))


def test_inputs_that_collapse_are_named():
    sliver, bow_tie = [(0, 5), (9, 5), (4, 5.01)], [(20, 0), (22, 2), (22, 0), (20, 2)]
    with pytest.warns(ArrangementWarning, match="left of input 1\\. .*: input 3\\. "):
        SegmentArrangement(
            [[(0, 0), (9, 0)], [(3, 3), (3, 3.01)], (7, 7), closed(sliver)], tolerance=0.1
        )
    with pytest.warns(ArrangementWarning, match="left of polygon 1\\. The"):
        Overlay([bow_tie, sliver, [(0, 9), (1, 9), (2, 9)]], tolerance=0.1)
    with pytest.warns(ArrangementWarning, match="the geometry to cut"):
        assert split(square(0, 0, 1), [], tolerance=5) == []
    with warnings.catch_warnings(action="error"):
        Overlay([bow_tie, square(22.01, 0, 2)], tolerance=0.1)


@pytest.mark.parametrize("tolerance", [-1e-9, math.nan, math.inf, 10**400, None, "wide"])
@pytest.mark.parametrize("kind", [SegmentArrangement, Overlay, PolygonSet])
def test_a_tolerance_that_is_no_distance_is_refused(kind, tolerance):
    with pytest.raises((GeometryError, GeometryTypeError), match="tolerance"):
        kind([square(0, 0, 1)], tolerance=tolerance)


def test_a_tolerance_that_a_far_coordinate_would_swamp_is_refused():
    with pytest.raises(GeometryError, match="too small beside the coordinate 1e\\+170"):
        SegmentArrangement([shapely.box(0, 0, 10, 10), (-1e170, -1e170)], tolerance=1e-6)


@pytest.mark.parametrize("kind", [Overlay, PolygonSet])
def test_losses_are_judged_by_the_result_and_not_ring_by_ring(kind):
    frame = shapely.box(0, 0, 10, 10) - shapely.box(0.01, 0.01, 9.99, 9.99)
    ends = [shapely.box(20, 0, 24, 4), shapely.box(26, 0, 30, 4)]
    necked = shapely.union_all([*ends, shapely.box(24, 1.9, 26, 2.1)])
    with pytest.warns(ArrangementWarning) as caught:
        kind([shapely.box(40, 0, 44, 4), frame, necked], tolerance=0.5)
    assert [(each.message.lost, each.message.changed) for each in caught] == [((1,), (2,))]


def test_the_point_at_which_more_segments_end_is_the_anchor():
    spokes = [[(0.01, 0), end] for end in [(5, 0), (0, 5), (0, -5)]]
    moves = SegmentArrangement([[(-5, 0), (0, 0)], *spokes], tolerance=0.1).moves()
    assert (moves.sources.tolist(), moves.ends.tolist()) == ([0], [[0.01, 0]])


def test_the_squarest_of_three_close_crossings_is_the_anchor():
    axes, slanted = [[(-9, 0), (9, 0)], [(0, -9), (0, 9)]], [(-9, -2.99), (9, 3.01)]
    for flip in (1, -1):
        arr = SegmentArrangement(np.multiply([*axes, slanted], (flip, 1)), tolerance=0.1)
        assert [vertex.point for vertex in arr.vertices if len(vertex.edges) > 1] == [(0, 0)]
