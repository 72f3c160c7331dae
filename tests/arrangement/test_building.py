"""The structure is the arrangement of its lines, however they come."""

import random

import numpy as np
import pytest

from arrangement import Arrangement, box
from tests.arrangement import oracle
from tests.arrangement.cases import (
    REGIONS,
    SQUARE_WITH_DIAGONALS,
    counts,
    draw_lines,
    every_kind,
    every_region,
    reference_sets,
    samples,
    sign_vectors,
)


def one_at_a_time(lines, within=None):
    arr = Arrangement(within=within)
    for line in lines:
        arr.add(line)
    return arr


def assert_same_indices(first, second):
    assert first.lines == second.lines
    np.testing.assert_array_equal(first.vertex_coordinates(), second.vertex_coordinates())
    for method in (Arrangement.edge_incidence, Arrangement.face_sides, Arrangement.face_polygons):
        for ours, theirs in zip(method(first), method(second), strict=True):
            np.testing.assert_array_equal(ours, theirs)


@reference_sets
def test_reference_sets_have_their_counts_in_any_order(case):
    lines = list(case["lines"])
    for seed in range(4):
        for arr in (Arrangement(lines), one_at_a_time(lines)):
            arr.validate()
            assert counts(arr) == (case["vertices"], case["edges"], case["faces"])
            assert np.sum(~arr.face_polygons().bounded) == case["unbounded_faces"]
        random.Random(seed).shuffle(lines)


def test_no_lines_leave_one_face():
    arr = Arrangement()
    arr.validate()
    assert counts(arr) == (0, 0, 1)
    assert arr.locate((3, 4)) == arr.faces[0]
    assert (arr.faces[0].signs, arr.faces[0].edges, arr.faces[0].bounded) == ((), (), False)


def test_a_square_with_diagonals_has_16_faces():
    assert counts(Arrangement(SQUARE_WITH_DIAGONALS)) == (5, 20, 16)


def test_each_copy_of_a_line_keeps_its_index_and_sign():
    arr = Arrangement([(1, 1, -1), (2, 2, -2)])
    assert arr.add((-3, -3, 3)) == 2
    assert counts(arr) == (0, 1, 2)
    assert arr.edges[0].lines == (0, 1, 2)
    assert {face.signs for face in arr.faces} == {(1, 1, -1), (-1, -1, 1)}


@every_kind
@every_region
def test_the_structure_is_valid_after_every_insertion(kind, region):
    lines = draw_lines(kind, 12, region)
    arr = Arrangement(within=REGIONS[region])
    for index, line in enumerate(lines):
        assert arr.add(line) == index
        arr.validate()
    assert_same_indices(arr, Arrangement(lines, within=REGIONS[region]))


@every_kind
@every_region
def test_cells_match_brute_force(kind, region):
    for lines, sides, arr in samples(kind, region):
        cells = oracle.Cells(lines, sides)
        assert counts(arr) == cells.counts
        assert set(sign_vectors(arr)) == cells.faces
        assert set(map(oracle.rationals, arr.vertices)) == cells.vertices


@every_kind
@every_region
def test_any_order_gives_the_same_sign_vectors(kind, region):
    lines = draw_lines(kind, 20, region)
    expected = sorted(sign_vectors(Arrangement(lines, within=REGIONS[region])))
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(len(lines))
        signs = Arrangement([lines[i] for i in order], within=REGIONS[region]).face_signs()
        assert sorted(map(tuple, signs[:, np.argsort(order)].tolist())) == expected


@every_kind
def test_counts_match_eulers_formula(kind):
    lines = draw_lines(kind, 25, "Euler")
    assert counts(Arrangement(lines)) == oracle.euler_counts(lines)


@every_kind
@pytest.mark.parametrize("size", [1e-300, 3, 1e300])
def test_areas_in_a_box_sum_to_its_area(kind, size):
    arr = Arrangement(draw_lines(kind, 10, size), within=box(-size, -size, size, size))
    areas = [oracle.rational(face.area) for face in arr.faces]
    assert min(areas) > 0
    assert sum(areas) == 4 * oracle.rational(size) ** 2


@every_region
def test_many_lines_at_once_get_the_indices_of_one_at_a_time(region):
    """Past 500 lines the engine picks its own order. Repeats and parallels must not notice."""
    rows = np.random.default_rng(1).integers(-4, 5, (640, 3))
    lines = [(0, 1, 0), (0, -2, 1), *rows[rows[:, :2].any(axis=1)].tolist()]
    at_once, singly = Arrangement(lines, REGIONS[region]), one_at_a_time(lines, REGIONS[region])
    at_once.validate()
    assert_same_indices(at_once, singly)
    weights = np.arange(len(lines)) ** 2
    np.testing.assert_array_equal(at_once.face_sums(weights), singly.face_sums(weights))
    wanted = at_once.faces[-1].signs
    assert at_once.face_with_signs(wanted).index == len(at_once.faces) - 1


def test_tangents_of_a_parabola_are_in_general_position():
    n = 700
    arr = Arrangement([(2 * t, -1, -t * t) for t in range(n)])
    assert counts(arr) == (n * (n - 1) // 2, n * n, n * (n + 1) // 2 + 1)


def test_the_callers_array_is_not_shared():
    rows = np.array(SQUARE_WITH_DIAGONALS, dtype=object)
    arr = Arrangement(rows)
    rows[:] = 7
    assert arr.lines == tuple(SQUARE_WITH_DIAGONALS)
