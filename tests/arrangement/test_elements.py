"""Faces, edges and vertices agree with the lines and with one another."""

import gc
import math
from fractions import Fraction
from itertools import pairwise

import pytest

from arrangement import Arrangement, Edge, Face, StaleViewError, Vertex
from tests.arrangement import oracle
from tests.arrangement.cases import TRIANGLE, degenerate_kinds, every_region, samples


def zeros(signs):
    return tuple(index for index, sign in enumerate(signs) if not sign)


def properties(kind):
    return [name for name in dir(kind) if isinstance(getattr(kind, name), property)]


def test_a_triangle_has_exact_measures():
    face = Arrangement(TRIANGLE).locate(("1/4", "1/4"))
    assert set(face.vertices) == {(0, 0), (1, 0), (0, 1)}
    assert (face.area, face.centroid) == (Fraction(1, 2), (Fraction(1, 3), Fraction(1, 3)))
    assert set(face.halfplanes) == {(1, 0, 0), (0, 1, 0), (-1, -1, 1)}
    assert (face.bounded, face.rays) == (True, ())


def test_an_unbounded_face_has_rays_and_no_centroid():
    face = Arrangement(TRIANGLE).locate((5, 5))
    assert face.vertices == ((0, 1), (1, 0))
    assert face.rays == (((0, 1), (0, 1)), ((1, 0), (1, 0)))
    assert (face.bounded, face.area, face.centroid) == (False, math.inf, None)


@degenerate_kinds
@every_region
@pytest.mark.parametrize("count", [0, 1, 3, 7])
def test_faces_know_their_place(kind, region, count):
    for lines, sides, arr in samples(kind, region, 1, count):
        for index, face in enumerate(arr.faces):
            point = face.interior_point
            assert face.index == index
            assert face.signs == oracle.signs_at(lines, point)
            assert set(oracle.signs_at([*sides, *face.halfplanes], point)) <= {1}
            assert [edge.halfplane for edge in face.edges] == list(face.halfplanes)
            for edge, following in pairwise(face.edges + face.edges[:1]):
                assert (edge.face, edge.next, edge.end) == (face, following, following.start)
            if face.bounded:
                assert face.area == oracle.ring_area(face.vertices) > 0
            for (x, y), (dx, dy) in face.rays:
                assert min(oracle.signs_at(face.halfplanes, (x + 99 * dx, y + 99 * dy))) == 0


@degenerate_kinds
@every_region
def test_neighbours_are_the_faces_one_line_away(kind, region):
    for lines, _, arr in samples(kind, region, 1):
        forms = [oracle.normal_form(line) for line in lines]
        signs = {face: face.signs for face in arr.faces}
        for face, own in signs.items():
            assert set(face.neighbors) == {
                other
                for other, theirs in signs.items()
                if len({form for form, s, t in zip(forms, own, theirs, strict=True) if s != t}) == 1
            }


@degenerate_kinds
@every_region
@pytest.mark.parametrize("count", [0, 1, 6])
def test_edges_are_linked_both_ways(kind, region, count):
    for lines, _, arr in samples(kind, region, 1, count):
        for index, listed in enumerate(arr.edges):
            assert listed.lines == zeros(oracle.signs_at(lines, listed.interior_point))
            assert listed.faces[1] is None or listed.direction > (0, 0)
            for edge in (listed, listed.twin):
                assert (edge.index, edge.twin.twin) == (index, edge)
                assert edge.next.previous == edge == edge.previous.next
                assert edge.end == edge.next.start
                assert all(oracle.height(edge.halfplane, end) == 0 for end in edge.vertices)
                if edge.face:
                    assert oracle.height(edge.halfplane, edge.face.interior_point) > 0
                if edge.bounded:
                    assert (edge.start < edge.end) == (edge.direction > (0, 0))


@degenerate_kinds
@every_region
def test_vertices_list_their_lines_and_their_edges_anticlockwise(kind, region):
    for lines, _, arr in samples(kind, region, 1):
        for index, vertex in enumerate(arr.vertices):
            assert vertex.index == index
            assert vertex.lines == zeros(oracle.signs_at(lines, vertex))
            assert {(edge.start, edge.start.index) for edge in vertex.edges} == {(vertex, index)}
            angles = [math.atan2(*edge.direction[::-1]) for edge in vertex.edges]
            assert sum(a > b for a, b in pairwise(angles + angles[:1])) == 1
            assert set(vertex.faces) == {face for face in arr.faces if vertex in face.vertices}


def test_views_of_one_element_are_equal_and_those_of_two_arrangements_are_not():
    arr, other = Arrangement(TRIANGLE), Arrangement(TRIANGLE)
    assert len({arr.locate((5, 5)), arr.locate((9, 1)), other.locate((5, 5))}) == 2
    assert arr.faces[0] in arr.faces
    assert arr.faces[0] not in other.faces
    assert arr.edges[0] not in arr.faces


def test_elements_index_like_a_list():
    faces = Arrangement(TRIANGLE).faces
    assert [face.index for face in (faces[-1], *faces[1:6:2])] == [6, 1, 3, 5]
    with pytest.raises(IndexError):
        faces[7]


def test_a_face_outlives_its_arrangement():
    face = Arrangement([*TRIANGLE, (10**400, 1, 10**400)]).locate((0.25, 0.25))
    gc.collect()
    assert (face.area, face.signs, len(face.neighbors)) == (Fraction(1, 2), (1, 1, -1, 1), 3)


@pytest.mark.parametrize("added", [(1, -1, 0), TRIANGLE[0]], ids=["new", "repeated"])
@pytest.mark.parametrize(
    ("kind", "point"), [(Face, (0.1, 0.1)), (Edge, (0.5, 0)), (Vertex, (0, 0))]
)
def test_a_view_held_across_add_refuses_to_answer(kind, point, added):
    arr = Arrangement(TRIANGLE)
    view = arr.locate(point)
    names = set(properties(kind)) - ({"point", "__geo_interface__"} if kind is Vertex else set())
    for name in names - {"sources"} if kind is Face else names:  # Fill whatever it remembers.
        getattr(view, name)
    arr.add(added)
    for name in names:
        with pytest.raises(StaleViewError, match="Look it up again"):
            getattr(view, name)


def test_a_sequence_held_across_add_refuses_to_answer():
    arr = Arrangement([(0, 1, 0)])
    faces = arr.faces
    arr.add((0, 1, 1))
    with pytest.raises(StaleViewError):
        list(faces)


def test_points_and_regions_outlive_add():
    arr = Arrangement(TRIANGLE)
    face, vertex = arr.locate((0.25, 0.25)), arr.locate((1, 0))
    region = face.region
    arr.add((1, -1, 0))
    assert (vertex.point, region.area, repr(face)) == ((1, 0), Fraction(1, 2), "<Face (stale)>")
