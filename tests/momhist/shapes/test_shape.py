"""Each shape's exact geometry, against the oracle."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import momhist
from tests.momhist.analysis.agreement import (
    assert_edges_give_counts,
    assert_level_sets_agree,
    assert_own_bins_are_a_solution,
    assert_solutions_agree,
    both,
)
from tests.momhist.strategies import KINDS, WEBER, options


def assert_shapes_agree(data, options):
    analysis, oracle = both(data, options)
    for shape, expected in zip(analysis.shapes, oracle.shapes, strict=True):
        assert_level_sets_agree(shape, expected)
        assert_solutions_agree(shape, expected)
        assert_own_bins_are_a_solution(shape, expected)
        assert_edges_give_counts(shape, data, options["closed"])


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15)
@given(st.data(), options(5))
def test_level_sets_solutions_and_edges_are_the_oracles(kind, draws, options):
    assert_shapes_agree(draws.draw(KINDS[kind]), options)


@pytest.mark.parametrize("closed", ["left", "right"])
def test_the_papers_shapes_have_the_oracles_level_sets_and_solutions(closed):
    assert_shapes_agree(WEBER, {"max_bins": 6, "closed": closed})


def test_a_mean_line_along_a_side_counts_only_for_the_shape_that_owns_it():
    # For these counts the mean is at edge 2, and so is the value 0, which is in the third bin.
    data, counts = [-3, -1, -1, 0, 2, 3], (1, 2, 2, 1)
    left, right = (momhist.analyze(data, 4, closed=side) for side in ("left", "right"))
    assert left.shape(counts).mean_solution is not None
    assert right.shape(counts).mean_solution is None
