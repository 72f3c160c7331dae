"""Decisions and roundings stay exact at the sizes where each shortcut gives out."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from arrangement import Arrangement
from tests.arrangement import oracle
from tests.arrangement.cases import counts, draw_lines, every_kind, sign_vectors

# Around the limits of a float's 53 bits, of residues modulo 2^64, and of a float's range.
BITS = [*range(14, 70, 2), 99, 100, 101, 150, 299, 300, 301, 340, 600, 1023, 1024, 1100, 3400]


def rows_with_determinant(determinant, bits, rng):
    """Mix the rows of a diagonal matrix, which keeps its determinant, until they are large."""
    rows = [[1, 0, 0], [0, 1, 0], [0, 0, determinant]]
    while min(max(map(abs, row)) for row in rows).bit_length() < bits:
        rows.sort(key=lambda row: max(map(abs, row)))
        p, q = rng.choice([-1, 1]), rng.choice([-1, 0, 1])
        rows[0] = [u + p * v + q * w for u, v, w in zip(*rows, strict=True)]
    return rows


def nearest(value):
    try:
        return float(value)  # A Fraction rounds correctly.
    except OverflowError:
        return math.inf * oracle.sign(value)


def assert_correctly_rounded(arr):
    expected = [[nearest(value) for value in oracle.rationals(v)] for v in arr.vertices]
    assert arr.vertex_coordinates().tolist() == expected


@pytest.mark.parametrize("bits", BITS)
def test_nearly_concurrent_lines_keep_their_triangle(bits):
    rng = random.Random(bits)
    # The large determinants have residues that are zero, or that have the wrong sign.
    for determinant in (0, 1, -1, 2**62, 2**63, -(2**63) - 1, 2**64, 3 * 2**62):
        lines = rows_with_determinant(determinant, bits, rng)
        if all(any(line[:2]) for line in lines):
            arr = Arrangement(lines)
            assert set(sign_vectors(arr)) == oracle.Cells(lines).faces
            assert_correctly_rounded(arr)


@pytest.mark.parametrize("bits", BITS)
def test_a_point_one_unit_from_a_line_is_on_the_right_side(bits):
    rng = random.Random(bits)
    a, b = rng.getrandbits(bits) + 1, -rng.getrandbits(bits)
    for point_bits in (5, 30, 52):
        x, y = rng.getrandbits(point_bits), -rng.getrandbits(point_bits)
        for miss in (0, 1, -1, 2**63, -(2**64)):
            arr = Arrangement([(a, b, miss - a * x - b * y)])
            assert arr.locate((x, y)).signs == (oracle.sign(miss),)
            (dimension,), (index,) = arr.locate_points(np.array([[x, y]], dtype=float))
            assert [arr.edges, arr.faces][dimension - 1][index].signs == (oracle.sign(miss),)


def test_products_that_underflow_are_not_taken_for_zero():
    tiny = 5e-324
    arr = Arrangement([(1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (1e308, 1e308, -tiny)])
    assert counts(arr) == (3, 9, 7)
    (dimension,), (index,) = arr.locate_points(np.array([[tiny, -tiny]]))
    assert (dimension, arr.faces[index].signs) == (2, (1, -1, -1))


@pytest.mark.parametrize("bits", range(250, 2500, 100))
def test_lines_cross_though_only_their_least_coefficients_say_so(bits):
    assert counts(Arrangement([(1, 2**bits, 0), (0, 1, 2**bits)])) == (1, 4, 4)


@every_kind
def test_vertex_coordinates_are_correctly_rounded(kind):
    assert_correctly_rounded(Arrangement(draw_lines(kind, 25, "rounding")))


@pytest.mark.parametrize("bits", [8, 26, 30, 53, 62, 64, 106, 110, 299])
def test_crossings_of_random_integer_lines_are_correctly_rounded(bits):
    rng = random.Random(bits)
    lines = [[rng.randrange(-(2**bits), 2**bits) for _ in "abc"] for _ in range(25)]
    assert_correctly_rounded(Arrangement(lines))


@pytest.mark.parametrize(
    "hair", [0, *(Fraction(s, 2**e) for s in (1, -1) for e in (9, 45, 54, 99))]
)
def test_a_crossing_near_the_middle_of_two_floats_rounds_to_the_nearer(hair):
    middles = [2**53 + 1, 2**53 + 3, 2**53 - Fraction(1, 2), -(2**53) - 1]
    lines = [(3, 0, -3 * (middle + hair)) for middle in middles]
    assert_correctly_rounded(Arrangement([*lines, (0, 1, 0), (7, -7, 0), (1, 3, 0)]))
