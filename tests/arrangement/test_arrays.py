"""The arrays say what the views and the lines say."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from arrangement import Arrangement, ArrangementError
from tests.arrangement import oracle
from tests.arrangement.cases import TRIANGLE, degenerate_kinds, every_region, samples

some_counts = pytest.mark.parametrize("count", [0, 2, 7])


@degenerate_kinds
@every_region
@some_counts
def test_polygons_hold_the_corners_of_each_face(kind, region, count):
    for _, _, arr in samples(kind, region, 1, count):
        corners, offsets, bounded = arr.face_polygons(exact=True)
        assert arr.face_polygons().coordinates.tolist() == corners.astype(float).tolist()
        assert bounded.tolist() == [face.bounded for face in arr.faces]
        for face, (start, stop) in zip(arr.faces, pairwise(offsets), strict=True):
            ring = tuple(map(tuple, corners[start:stop]))
            first = ring.index(face.vertices[0]) if face.bounded else 0
            assert ring[first:] + ring[:first] == face.vertices


@degenerate_kinds
@every_region
@some_counts
def test_sides_name_the_lines_around_each_face(kind, region, count):
    for lines, _, arr in samples(kind, region, 1, count):
        rows = [*lines, *arr.region.halfplanes]
        forms = [oracle.normal_form(row) for row in rows]
        names, signs, offsets = arr.face_sides()
        for face, (start, stop) in zip(arr.faces, pairwise(offsets), strict=True):
            own = dict(zip(names[start:stop].tolist(), signs[start:stop].tolist(), strict=True))
            own.pop(-1, None)
            assert {forms[name] for name in own} == set(map(oracle.normal_form, face.halfplanes))
            for name, sign in own.items():
                assert oracle.sign(oracle.height(rows[name], face.interior_point)) == sign
                assert name >= count or name == forms.index(forms[name])


@degenerate_kinds
@every_region
@some_counts
def test_incidence_gives_the_ends_and_faces_of_each_edge(kind, region, count):
    def indices(elements):
        return [-1 if element is None else element.index for element in elements]

    for _, _, arr in samples(kind, region, 1, count):
        vertices, faces = arr.edge_incidence()
        assert vertices.tolist() == [indices((edge.start, edge.end)) for edge in arr.edges]
        assert faces.tolist() == [indices(edge.faces) for edge in arr.edges]


@every_region
@pytest.mark.parametrize(
    "weights",
    [
        [3, -1, 4, 1, -5, 9, 2],
        np.arange(14).reshape(7, 2),
        np.full(7, 127, dtype=np.int8),
        np.full(7, 2**62),
        np.full(7, -(2**63)),
        np.full(7, 2**64 - 1, dtype=np.uint64),
        np.ones(7, dtype=bool),
        [10**30 + i for i in range(7)],
        [Fraction(1, i + 2) for i in range(7)],
        np.arange(7, dtype=np.float32) / 8,
    ],
)
def test_sums_add_the_weights_of_the_positive_lines(region, weights):
    exactly = np.array(weights, dtype=object)
    for lines, _, arr in samples("small", region, 1):
        positive = [np.array(oracle.signs_at(lines, face.interior_point)) > 0 for face in arr.faces]
        expected = np.array([exactly[chosen].sum(axis=0) for chosen in positive], dtype=object)
        assert arr.face_sums(weights).tolist() == expected.tolist()


def test_face_sums_start_from_the_initial_row():
    arr, weights = Arrangement(TRIANGLE), np.array([[1, 10], [2, 20], [4, 40]])
    expected = (arr.face_signs() > 0).astype(object) @ weights + [2**70, -1]
    assert arr.face_sums(weights, initial=[2**70, -1]).tolist() == expected.tolist()
    with pytest.raises(ValueError, match="one row of weights"):
        arr.face_sums(weights, initial=[1, 2, 3])


def test_no_lines_give_empty_signs_and_a_zero_sum():
    assert Arrangement().face_signs().shape == (1, 0)
    assert Arrangement().face_sums([]).tolist() == [0]


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 2], "each of the 3 lines"),
        (5, "each of the 3 lines"),
        ([1, np.nan, 2], "finite"),
        ([1e308] * 3, "finite"),
        (np.ma.masked_equal([1, 2, 3], 2), "asked"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(ArrangementError, match=message):
        Arrangement(TRIANGLE).face_sums(weights)


def test_writing_to_a_result_leaves_the_arrangement_alone():
    def results(arr):
        groups = arr.face_polygons(), arr.face_sides(), arr.edge_incidence()
        return [arr.vertex_coordinates(), arr.face_signs(), *(a for group in groups for a in group)]

    arr = Arrangement(TRIANGLE)
    for array in results(arr):
        array[:] = 0
    for ours, fresh in zip(results(arr), results(Arrangement(TRIANGLE)), strict=True):
        np.testing.assert_array_equal(ours, fresh)
