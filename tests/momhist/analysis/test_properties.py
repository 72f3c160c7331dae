"""Whole analyses against the oracle, and what must leave them unchanged."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import momhist
from tests.momhist.analysis.agreement import (
    assert_polygons_agree,
    assert_tables_agree,
    both,
    row,
    rows,
    summary,
)
from tests.momhist.oracle import sign, signed_root
from tests.momhist.strategies import KINDS, WEBER, all_meant, options, samples

letters = st.sets(st.sampled_from("ABCDE")).map("".join)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=25)
@given(st.data(), options())
def test_shapes_classes_ranks_and_best_are_the_oracles(kind, draws, options):
    assert_tables_agree(*both(draws.draw(KINDS[kind]), options))


@given(samples, options(), letters)
def test_keep_changes_only_which_shapes_are_stored(data, options, keep):
    assert_tables_agree(*both(data, options, keep=keep))


@settings(max_examples=25)
@given(samples, options(4), letters)
def test_a_shape_is_found_by_its_counts_whether_kept_or_not(data, options, keep):
    analysis, oracle = both(data, options, keep=keep)
    for expected in oracle.shapes[::3]:
        assert row(analysis.shape(expected.counts)) == row(expected)


@given(samples, options(4), st.data())
def test_counts_that_no_bins_give_are_refused(data, options, draws):
    analysis, oracle = both(data, options)
    cuts = sorted(draws.draw(st.lists(st.integers(0, oracle.n), max_size=4)))
    counts = tuple(np.diff([0, *cuts, oracle.n]).tolist())
    if counts in oracle.by_counts:
        assert analysis.shape(counts).counts == counts
    else:
        with pytest.raises(momhist.InputError, match="bins"):
            analysis.shape(counts)


@given(
    samples,
    options(5),
    letters,
    st.none() | st.integers(1, 5),
    st.sampled_from([None, 0, 0.05, 0.1, 0.3, 1]),
    st.booleans(),
)
def test_select_gives_the_shapes_that_pass_each_filter(data, options, classes, bins, band, signed):
    analysis, oracle = both(data, options)

    def passes(shape):
        square, reach = shape.skewness_squared, Fraction(str(band or 0)) * len(oracle.shapes)
        return (
            shape.consistency in classes
            and bins in (None, shape.bins)
            and (band is None or (square is not None and abs(shape.rank) <= math.ceil(reach)))
            and (not signed or (square is not None and sign(square) == sign(own)))
        )

    own = oracle.skewness_squared
    chosen = analysis.select(classes, bins=bins, band=band, same_sign=signed)
    assert rows(chosen.arrays()) == [row(shape) for shape in oracle.shapes if passes(shape)]


@settings(max_examples=30)
@given(samples, options(5), st.sampled_from(["ABCDE", "BE"]))
def test_polygons_have_the_corners_of_the_level_sets(data, options, keep):
    analysis, oracle = both(data, options, keep=keep)
    assert_polygons_agree(analysis.shapes, oracle)


@given(samples)
def test_the_samples_moments_are_the_oracles(data):
    analysis, oracle = both(data, {"max_bins": 1, "closed": "right"})
    mean, variance, std, skewness = analysis.moments
    assert (mean, variance) == (float(oracle.mean), float(oracle.variance))
    expected = math.sqrt(variance), signed_root(oracle.skewness_squared)
    assert (std, skewness) == pytest.approx(expected, rel=1e-14, abs=0)


@given(
    samples,
    options(),
    st.randoms(),
    st.fractions(-(10**30), 10**30, max_denominator=1000),
    st.sampled_from([Fraction(1, 10**400), Fraction(3, 7), 1, 10**400]),
)
def test_shuffling_shifting_and_scaling_change_nothing(data, options, random, shift, scale):
    moved = [scale * value + shift for value in all_meant(data)]
    random.shuffle(moved)
    scaled = {**options, "delta": options["delta"] and options["delta"] * scale}
    assert summary(momhist.analyze(moved, **scaled)) == summary(momhist.analyze(data, **options))


@given(samples, options(), st.data())
def test_weights_are_repetition(data, options, draws):
    weights = [draws.draw(st.integers(1, 4)) for _ in data]
    repeated = [value for value, times in zip(data, weights, strict=True) for _ in range(times)]
    weighted = momhist.analyze([*data, 99], weights=[*weights, 0], **options)
    assert summary(weighted) == summary(momhist.analyze(repeated, **options))


@given(samples, options())
def test_right_closed_bins_mirror_those_of_the_negated_sample(data, options):
    right = momhist.analyze(data, **{**options, "closed": "right"})
    left = momhist.analyze([-x for x in data], **{**options, "closed": "left"})
    mirrored = {(v[::-1], kind, rank and -rank) for v, kind, rank in rows(left.shapes.arrays())}
    assert set(rows(right.shapes.arrays())) == mirrored
    assert right.best.counts == left.best.counts[::-1]


ENDS = st.none() | st.integers(-130, 130)


@given(ENDS, ENDS, st.sampled_from([None, 2, 7, -1, -9]), st.integers(-123, 122))
def test_shapes_index_and_slice_like_a_list(start, stop, step, index):
    shapes = momhist.analyze(WEBER, 6).shapes
    one, some = shapes[index], shapes[start:stop:step]  # Before anything has sorted them all.
    listed = list(shapes)
    assert (one, list(some)) == (listed[index], listed[start:stop:step])
    assert list(some[1::2]) == listed[start:stop:step][1::2]


def test_an_index_past_the_last_shape_is_an_index_error():
    with pytest.raises(IndexError):
        momhist.analyze(WEBER, 6).shapes[123]
