"""Surds and exact comparisons of roots, against long decimals and the oracle."""

import math
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from momhist.shapes.moments import compare_nearness
from momhist.shapes.surd import square_root
from tests.momhist.oracle import sign, sign_of_roots, signed_square

rationals = st.fractions(-1000, 1000, max_denominator=50)
radicands = st.sampled_from([2, 3, Fraction(5, 7), 10**40 + 1, Fraction(1, 10**41)])


def surd_and_value(a, b, radicand):
    """Return a + b·√radicand, and the same to 300 digits as a Fraction."""
    with localcontext(prec=300):
        root = (Decimal(radicand.numerator) / radicand.denominator).sqrt()
    return square_root(mpq(radicand)) * b + a, Fraction(root) * b + a


numbers = st.builds(surd_and_value, rationals, rationals.filter(bool), radicands)


@given(numbers)
def test_a_surd_rounds_as_its_value_does(number):
    surd, value = number
    for rounding in (float, round, math.floor, math.ceil):
        assert rounding(surd) == rounding(value)
    assert round(surd, 3) == round(Fraction(value), 3)


@given(numbers, rationals.filter(bool))
def test_arithmetic_with_rationals_is_exact(number, other):
    def results(x):
        return [x + other, other + x, x - other, other - x, x * other, other * x, x / other, -x]

    surd, value = number
    assert list(map(float, results(surd))) == list(map(float, results(value)))
    assert float(surd * (surd + other)) == float(value * (value + other))
    assert (surd + other) - surd == other


@given(numbers)
def test_a_surd_is_ordered_among_numbers_a_hair_away(number):
    surd, value = number
    below, above = value - Fraction(1, 10**200), value + Fraction(1, 10**200)
    assert -math.inf < below < surd < above < math.inf
    assert -math.inf < surd <= surd < math.inf
    assert (surd >= above, surd <= below, surd == value) == (False, False, False)
    assert (surd < float(value)) == (value < float(value))


def test_the_float_of_a_surd_survives_cancellation():
    surd, value = surd_and_value(-(10**20), 1, 10**40 + 1)
    assert float(surd) == float(value) == 5e-21


def test_a_rational_root_is_a_rational():
    assert square_root(mpq(9, 4)) == mpq(3, 2)
    assert square_root(mpq(2)) * square_root(mpq(8)) == 4


def test_one_number_written_two_ways_is_equal_and_hashes_alike():
    first, second = square_root(mpq(8)) + 1, square_root(mpq(2)) * 2 + 1
    assert len({first, second, pickle.loads(pickle.dumps(first))}) == 1
    assert first != 2 - second


def test_a_surd_prints_its_exact_value():
    assert str(mpq(1, 2) - square_root(mpq(2)) * 3) == "1/2 - sqrt(18)"


def test_surds_of_unrelated_roots_refuse_to_be_added():
    with pytest.raises(TypeError, match="float"):
        square_root(mpq(2)) + square_root(mpq(3))


# Small multiples of a few roots, so that exact ties across the two sides are common.
squares = st.builds(
    lambda k, radicand, off: signed_square(Fraction(k)) * radicand + Fraction(off, 10**50),
    st.integers(-3, 3),
    st.sampled_from([2, 2, 2, 2, 3]),
    st.sampled_from([0, 0, 0, 0, 1, -1]),
)


@settings(max_examples=300)
@given(squares, squares, squares)
def test_nearness_of_roots_is_decided_exactly(a, b, target):
    side_a, side_b = sign(a - target), sign(b - target)
    expected = sign_of_roots([side_a * a, -side_a * target, -side_b * b, side_b * target])
    assert compare_nearness(mpq(a), mpq(b), mpq(target)) == expected
