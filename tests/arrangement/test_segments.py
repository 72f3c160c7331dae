"""The arrangement of segments is the one that brute force in Fractions finds."""

import dataclasses
import math
import random
from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from arrangement import (
    Edge,
    Face,
    GeometryError,
    InvariantError,
    SegmentArrangement,
    StaleViewError,
    Vertex,
)
from tests.arrangement.cases import counts
from tests.arrangement.oracle import rational, rationals, ring_area
from tests.arrangement.segment_cases import (
    GRIDS,
    closed,
    draw_paths,
    draw_points,
    every_grid,
    square,
)
from tests.arrangement.segment_oracle import Plane, encloses, turn

SEEDS = range(4)


@cache
def expected(grid, seed):
    return Plane(draw_paths(grid, seed))


def samples(grid):
    for seed in SEEDS:
        yield SegmentArrangement(draw_paths(grid, seed)), expected(grid, seed)


def ends(edge):
    return tuple(sorted(map(rationals, edge.vertices)))


def face_names(arr, plane):
    """Return the oracle's name for each face."""
    dimensions, names = zip(*(plane.locate(face.interior_point) for face in arr.faces), strict=True)
    assert set(dimensions) == {2}
    assert len(set(names)) == len(names)
    return names


def structure(arr):
    arrays = arr.vertex_coordinates(exact=True), *arr.edge_incidence(), *arr.face_polygons()
    return [array.tolist() for array in (*arrays, *arr.face_holes())]


@every_grid
def test_vertices_edges_and_their_sources_are_the_oracles(grid, both_ways):
    for arr, plane in samples(grid):
        assert counts(arr) == plane.counts
        for found, wanted in (
            ({rationals(vertex): vertex.sources for vertex in arr.vertices}, plane.vertices),
            ({ends(edge): edge.sources for edge in arr.edges}, plane.edges),
        ):
            assert found == {key: tuple(sorted(sources)) for key, sources in wanted.items()}
        arr.validate()


@every_grid
def test_faces_have_the_oracles_areas_and_their_rings_enclose_just_them(grid, both_ways):
    for arr, plane in samples(grid):
        outside, *bounded = arr.faces
        assert (outside.area, outside.vertices, outside.centroid) == (math.inf, (), None)
        for face, name in zip(bounded, face_names(arr, plane)[1:], strict=True):
            rings = [face.vertices, *face.holes]
            assert rational(face.area) == plane.areas[name] == sum(map(ring_area, rings))
            assert ring_area(face.vertices) > 0
            assert all(len(set(ring)) == len(ring) for ring in rings)
            assert all(encloses(rings, point) for point in plane.samples[name])
        assert sum(face.area for face in bounded) == -sum(map(ring_area, outside.holes))


@every_grid
def test_points_are_located_as_the_oracle_locates_them(grid, both_ways):
    for arr, plane in samples(grid):
        points = [*draw_points(grid, 25, random.Random(0)), *plane.vertices]
        points += [tuple((a + b) / 2 for a, b in zip(*edge, strict=True)) for edge in plane.edges]
        points += [inside[0] for inside in plane.samples.values()]
        # A rounded crossing is a hair from the true one, on any side.
        points += [p for p in arr.vertex_coordinates().tolist() if np.isfinite(p).all()]
        names = list(map(rationals, arr.vertices)), list(map(ends, arr.edges))
        names += (face_names(arr, plane),)
        found = list(zip(*(row.tolist() for row in arr.locate_points(points)), strict=True))
        assert [(kind, names[kind][index]) for kind, index in found] == [*map(plane.locate, points)]
        for point, (kind, index) in zip(points[::9], found[::9], strict=True):
            element = arr.locate(point)
            assert (type(element), element.index) == ((Vertex, Edge, Face)[kind], index)


@every_grid
def test_any_order_and_direction_of_the_input_gives_the_same_indices(grid):
    for seed in SEEDS:
        paths, rng = draw_paths(grid, seed), random.Random(seed)
        sides = [side[:: rng.choice([1, -1])] for p in paths for side in pairwise(p[:1] + p)]
        rng.shuffle(sides)
        assert structure(SegmentArrangement(sides)) == structure(SegmentArrangement(paths))


@pytest.mark.parametrize("grid", [grid for grid in GRIDS if grid != "past floats"])
def test_floats_are_correctly_rounded(grid):
    for arr, plane in samples(grid):
        assert arr.vertex_coordinates().tolist() == [list(map(float, p)) for p in plane.vertices]


def test_views_and_arrays_agree_with_the_oracle_on_what_touches_what():
    for arr, plane in samples("integers"):
        names, hair = face_names(arr, plane), Fraction(1, 10**9)
        for edge, pair, sides in zip(arr.edges, *arr.edge_incidence(), strict=True):
            assert pair.tolist() == [edge.start.index, edge.end.index]
            assert sides.tolist() == [face.index for face in edge.faces]
            assert edge.start < edge.end
            for half in (edge, edge.twin):
                (x, y), (u, v) = map(rationals, half.vertices)
                left = (x + u) / 2 - hair * (v - y), (y + v) / 2 + hair * (u - x)
                assert plane.locate(left) == (2, names[half.face.index])
                assert half.halfplane @ np.array([*left, 1]) > 0
                assert (half.next.start, half.next.face) == (half.end, half.face)
                assert half.next.previous == half
        for face in arr.faces:
            across = [edge for edge in arr.edges if face in edge.faces]
            assert set(face.loose_edges) == {edge for edge in across if edge.twin.face == edge.face}
            assert len(face.edges) + len(face.loose_edges) == len(across)
            assert {face, *face.neighbors} == {face, *(f for edge in across for f in edge.faces)}
        for vertex in arr.vertices:
            steps = [np.subtract(edge.end, vertex).astype(float) for edge in vertex.edges]
            angles = [math.atan2(dy, dx) for dx, dy in steps]
            assert sum(a >= b for a, b in pairwise(angles + angles[:1])) == bool(angles)
            assert len(angles) == sum(rationals(vertex) in edge for edge in plane.edges)
        corners, offsets, _ = arr.face_polygons(exact=True)
        assert [tuple(map(tuple, corners[a:b])) for a, b in pairwise(offsets)] == [
            face.vertices for face in arr.faces
        ]
        corners, offsets, owners = arr.face_holes(exact=True)
        holes = [tuple(map(tuple, corners[a:b])) for a, b in pairwise(offsets)]
        assert list(zip(owners, holes, strict=True)) == [
            (face.index, hole) for face in arr.faces for hole in face.holes
        ]


def test_many_crossings_are_all_found():
    """This is enough for the arrays to grow several times."""
    segments = np.random.default_rng(0).integers(0, 2**20, (300, 2, 2))
    sides = np.sign(
        turn(*segments.transpose(1, 2, 0)[..., None, None], segments.transpose(2, 0, 1))
    )
    straddles = sides[..., 0] * sides[..., 1] < 0
    crossings = np.count_nonzero(straddles & straddles.T) // 2
    assert counts(SegmentArrangement(segments))[:2] == (600 + crossings, 300 + 2 * crossings)


def test_the_diagonals_of_a_grid_meet_its_lines_in_common_points():
    size, span = 30, range(31)
    lines = [[(0, i), (size, i)] for i in span] + [[(i, 0), (i, size)] for i in span]
    lines += [[(0, i), (i, 0)] for i in span] + [[(size, i), (i, size)] for i in span]
    arr = SegmentArrangement(lines)
    assert counts(arr) == (31 * 31, 2 * 30 * 31 + 30 * 30, 2 * 30 * 30 + 1)


@pytest.mark.parametrize(
    ("paths", "areas"),
    [
        ([closed(square(0, 0, 4)), [(0, 2), (4, 2)], [(2, 2), (2, 4)]], [4, 4, 8]),
        ([closed(square(0, 0, 2)), closed(square(1, 1, 2))], [1, 3, 3]),
        ([[(0, 0), (2, 2), (2, 0), (0, 2), (0, 0)]], [1, 1]),
        ([closed(square(0, 0, 4)), closed([(0, 0), (2, 1), (1, 2)])], [1.5, 14.5]),
        ([closed(square(0, 0, 4)), closed(square(1, 1, 1)), [(0, 0), (1, 1)]], [1, 15]),
        ([], []),
    ],
    ids=["T-junctions", "two squares", "bow tie", "touching hole", "bridged hole", "nothing"],
)
def test_the_bounded_faces_of_small_figures(paths, areas):
    assert sorted(face.area for face in SegmentArrangement(paths).faces[1:]) == areas


def test_a_face_lists_its_hole_and_its_loose_parts():
    arr = SegmentArrangement([closed(square(0, 0, 9)), closed(square(1, 1, 2)), [(5, 1), (7, 2)]])
    arr.add((6, 6))
    _, yard, inner = arr.faces
    assert (yard.area, yard.holes) == (77, (((1, 1), (1, 3), (3, 3), (3, 1)),))
    assert yard.centroid == (Fraction(81 * 9 - 4 * 4, 2 * 77),) * 2
    assert [edge.vertices for edge in yard.loose_edges] == [((5, 1), (7, 2))]
    assert yard.isolated_vertices == ((6, 6),)
    assert arr.locate((6, 6)).faces == (yard,)
    assert (inner.area, inner.holes, inner.loose_edges, inner.neighbors) == (4, (), (), (yard,))


def test_what_only_lines_have_is_no_attribute_of_a_face_of_segments():
    face = SegmentArrangement([closed(square(0, 0, 1))]).faces[1]
    assert not any(hasattr(face, name) for name in ("signs", "region", "halfplanes", "rays"))


@pytest.mark.parametrize("grid", ["integers", "tenths", "thirds"])
def test_adding_and_removing_give_the_arrangement_of_what_is_left(grid):
    paths = draw_paths(grid, 0)
    arr = SegmentArrangement(paths[:3])
    assert [arr.add(path) for path in paths[3:]] == list(range(3, len(paths)))
    for index in (4, 0, 4, 8):
        arr.remove(index)
        paths[index] = []
        assert arr.add(paths[1]) == len(paths)
        paths.append(paths[1])
        plane = Plane(paths)
        assert counts(arr) == plane.counts
        assert {ends(edge): set(edge.sources) for edge in arr.edges} == plane.edges
    for index in range(len(paths)):
        arr.remove(index)
    assert counts(arr) == (0, 0, 1)


@pytest.mark.parametrize("change", [lambda arr: arr.add((5, 5)), lambda arr: arr.remove(0)])
def test_a_change_makes_views_stale_but_leaves_a_copy_alone(change):
    arr = SegmentArrangement([closed(square(0, 0, 1))])
    faces, face, edge, vertex, twin = (
        arr.faces,
        arr.faces[1],
        arr.edges[0],
        arr.vertices[0],
        arr.copy(),
    )
    assert (face.area, edge.sources) == (1, (0,))
    change(arr)
    uses = [(face, "area"), (face, "holes"), (face, "loose_edges"), (face, "__geo_interface__")]
    for view, name in [*uses, (edge, "sources"), (edge, "next"), (vertex, "sources")]:
        with pytest.raises(StaleViewError):
            getattr(view, name)
    with pytest.raises(StaleViewError):
        len(faces)
    assert (vertex, counts(twin)) == ((0, 0), (4, 4, 2))


def test_a_refused_change_changes_nothing():
    arr = SegmentArrangement([closed(square(0, 0, 1))])
    face = arr.faces[1]
    with pytest.raises(GeometryError, match="input 1: nan"):
        arr.add([(0, 0), (1, math.nan)])
    for index in (1, -1):
        with pytest.raises(GeometryError, match="no input"):
            arr.remove(index)
    assert (face.area, arr.add((0, 0))) == (1, 1)


@pytest.mark.parametrize("field", ["next", "head", "face", "coordinates", "first_edge", "arrival"])
def test_validate_finds_a_damaged_array(field):
    arr = SegmentArrangement(draw_paths("integers", 0))
    mesh = arr._topology.mesh
    arr._topology._mesh = dataclasses.replace(mesh, **{field: np.roll(getattr(mesh, field), 1, 0)})
    with pytest.raises(InvariantError):
        arr.validate()
