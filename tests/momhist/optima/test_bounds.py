"""The compiled bounds never exceed the cost of any bins in their box."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from momhist.optima.exact.boxes import axis_of, cuts_of_box, room_for_cuts
from momhist.optima.exact.objectives import BestShape, ByRule
from momhist.optima.exact.score_bound import band
from momhist.optima.rules import RULES
from momhist.problem import make_problem
from momhist.samples.intake import take_sample
from momhist.shapes.lattice import read_lattice
from tests.momhist import oracle
from tests.momhist.optima.brute_force import SCORED
from tests.momhist.strategies import all_meant, samples, tied

MAX_BINS = 6
SIXTHS = [Fraction(k, 6) for k in range(7)]


@st.composite
def boxes(draw):
    """A box in shares of the range, with u measured from the mean. Large ones overlap edges."""
    sizes = st.sampled_from([0, 2**-12, 2**-6, 2**-3, 2**-2, 1])
    narrow = draw(st.integers(11, 64)) / 64
    wide = min(narrow + draw(sizes), 1.0)
    high = -draw(st.integers(0, 16)) / 16 * narrow
    return max(high - draw(sizes), -wide), high, narrow, wide


def score_of(rule):
    return RULES[rule].score


def normalized(data):
    values = all_meant(data)
    return [(x - min(values)) / (max(values) - min(values)) for x in values]


def bound_of(objective, axis, box, limit=np.inf):
    bounds, _ = objective.bound_boxes(axis, np.array([box], dtype=float), limit)
    return bounds[0]


def placed(data, box):
    problem = make_problem(take_sample(data), MAX_BINS)
    axis = axis_of(problem, None)
    return problem, axis, (box[0] + axis.mean, box[1] + axis.mean, *box[2:])


def bins_in(values, box):
    """Yield the counts and width at a mesh of points that includes the corners."""
    u_low, u_high, narrow, wide = map(Fraction, box)
    widths = {narrow + share * (wide - narrow) for share in SIXTHS}
    for u, h in product({u_low + share * (u_high - u_low) for share in SIXTHS}, widths):
        if len(counts := oracle.count(values, u, h)) <= MAX_BINS:
            yield counts, h


@pytest.mark.parametrize("rule", SCORED)
@settings(max_examples=20)
@given(samples, boxes())
def test_no_bins_in_a_box_score_below_its_bound(rule, data, box):
    problem, axis, box = placed(data, box)
    bound = bound_of(ByRule(problem, None, score_of(rule)), axis, box)
    for counts, width in bins_in(normalized(data), box):
        assert bound <= oracle.score(rule, counts, width)


@pytest.mark.parametrize("rule", SCORED)
@settings(max_examples=20)
@given(st.lists(st.integers(1, 40), min_size=3, max_size=5), st.sampled_from([0.2, 0.3, 0.45]))
def test_the_bound_holds_where_neighbouring_edges_pass_the_same_values(rule, weights, narrow):
    problem = make_problem(take_sample(range(len(weights)), weights), MAX_BINS)
    axis = axis_of(problem, None)
    box, cuts = (axis.mean - 0.9, axis.mean, narrow, narrow), room_for_cuts(axis)
    edges = cuts_of_box(axis, np.array([box]), 0, cuts)
    assert (cuts.most[: edges - 1] > cuts.fewest[1:edges]).any()
    values = normalized(np.repeat(range(len(weights)), weights).tolist())
    shapes = {
        oracle.count(values, Fraction(u), Fraction(narrow)) for u in np.linspace(*box[:2], 40)
    }
    least = min(oracle.score(rule, counts, narrow) for counts in shapes)
    assert bound_of(ByRule(problem, None, score_of(rule)), axis, box) <= least


@pytest.mark.parametrize("rule", SCORED)
def test_the_bound_of_one_point_is_its_score(rule):
    data = [0, 1, 1, 2, 5, 5, 5, 9, 16]
    problem, axis, box = placed(data, (-0.1, -0.1, 0.22, 0.22))
    ((counts, width),) = bins_in(normalized(data), box)
    bound = bound_of(ByRule(problem, None, score_of(rule)), axis, box)
    assert bound == pytest.approx(oracle.score(rule, counts, width), abs=1e-7)


@given(tied, st.sampled_from(SCORED), st.integers(1, 9), st.integers(0, 4), st.data())
def test_no_bins_on_a_step_score_below_their_boxs_bound(data, rule, narrow, more, draws):
    problem, span = make_problem(take_sample(data), MAX_BINS), max(data) - min(data)
    lattice = read_lattice(problem.sample, 1)
    axis = axis_of(problem, lattice)
    narrow = max(narrow, span // MAX_BINS + 1)
    low, high = sorted(int(axis.mean) - draws.draw(st.integers(0, narrow - 1)) for _ in range(2))
    box = low, high, narrow, narrow + more
    bound = bound_of(ByRule(problem, lattice, score_of(rule)), axis, box)
    for u, width in product(range(low, high + 1), range(narrow, narrow + more + 1)):
        if len(counts := oracle.count(data, min(data) + u, width)) <= MAX_BINS:
            assert bound <= oracle.score(rule, counts, width / span)


@settings(max_examples=100)
@given(samples, boxes(), st.sampled_from([np.inf, 0.1]))
def test_no_shape_that_a_box_meets_matches_the_moments_better_than_its_bound(data, box, limit):
    problem, axis, box = placed(data, box)
    bound = bound_of(BestShape(problem, None), axis, box, limit)
    plain = oracle.Oracle(all_meant(data), 6)
    own = oracle.signed_root(plain.skewness_squared)
    for counts in {counts for counts, _ in bins_in(normalized(data), box) if len(counts) > 1}:
        shape = plain.by_counts[counts]
        distance = abs(oracle.signed_root(shape.skewness_squared) - own)
        assert bound <= "EDBCA".index(shape.consistency) + distance / (2 + 2 * distance)


def dense(seed, size):
    """Skewed integers, so many that each edge of a small box passes several."""
    return np.random.default_rng(seed).gamma(3, 150, size).astype(int).tolist()


def small_boxes(seed, sizes):
    rng = np.random.default_rng(seed)
    for size in sizes:
        narrow = rng.uniform(0.2, 0.5)
        high = -rng.uniform(0, 1) * narrow
        yield high - size * rng.random(), high, narrow, narrow + size * rng.random()


@pytest.mark.parametrize("rule", SCORED)
def test_no_bins_score_below_the_bound_where_edges_pass_many_values(rule):
    data = dense(0, 200)
    for small in small_boxes(1, [0.01, 0.03, 0.1]):
        problem, axis, box = placed(data, small)
        bound = bound_of(ByRule(problem, None, score_of(rule)), axis, box)
        for counts, width in bins_in(normalized(data), box):
            assert bound <= oracle.score(rule, counts, width)


@pytest.mark.parametrize("share", [0.01, 0.1, 0.4])
def test_an_edges_count_stays_in_a_band_much_narrower_than_the_values_that_it_passes(share):
    axis = axis_of(make_problem(take_sample(np.random.default_rng(0).random(5000)), MAX_BINS), None)
    values, left, right = axis.places[:5000], 0.3, 0.3 + share
    fewest, most = np.searchsorted(values, [left, right]).tolist()
    low, high, slope = band(axis, fewest, most, left, right)
    edges = np.concatenate([[left, right], values[fewest:most], values[fewest:most] + 1e-15])
    excess = np.searchsorted(values, edges) - slope * (edges - left)
    assert low <= excess.min() <= excess.max() <= high < low + 3 * (most - fewest) ** 0.5


def test_on_evenly_spread_values_the_bound_is_tight_in_a_large_box():
    data = list(range(2000))
    problem, axis, box = placed(data, (-0.11, -0.09, 0.3, 0.31))
    least = min(oracle.score("ucv", *bins) for bins in bins_in(normalized(data), box))
    assert least - 0.02 < bound_of(ByRule(problem, None, score_of("ucv")), axis, box) <= least


def distances(values, box):
    """Yield how far from the sample's skewness the bins at a mesh of points are, by scipy."""
    own = scipy.stats.skew(np.array(values, dtype=float))
    for counts, _ in bins_in(values, box):
        yield abs(scipy.stats.skew(np.repeat(range(len(counts)), counts)) - own)


def test_no_bins_are_nearer_in_skewness_than_the_bound_where_edges_pass_many_values():
    data, useful = dense(2, 200), 0
    for small in small_boxes(3, [0.001, 0.003, 0.01, 0.03] * 2):
        problem, axis, box = placed(data, small)
        bound = bound_of(BestShape(problem, None), axis, box, limit=-1)
        nearest = min(distances(normalized(data), box))
        assert bound <= nearest / (2 + 2 * nearest)
        useful += bound > 0
    assert useful >= 4


@pytest.mark.parametrize("seed", range(4))
def test_around_a_point_where_many_lines_meet_the_bound_is_that_of_the_best_shape(seed):
    # Each edge of width 5 from 2 is on a value. The mesh has a point between each two lines.
    weights = np.random.default_rng(seed).integers(1, 9, 26)
    problem = make_problem(take_sample(range(26), weights), MAX_BINS + 1)
    axis, reach = axis_of(problem, None), 1e-4
    box = np.array([12 - reach, 12 + reach, 5 - reach, 5 + reach]) / 25
    values = np.repeat(range(26), weights)
    around = [(way * (k + 0.5), way) for way in (-1, 1) for k in range(-3, 3)]
    bins = [(values - 12 - du * reach) // (5 + dh * reach) for du, dh in around]
    nearest = min(abs(scipy.stats.skew(b) - scipy.stats.skew(values)) for b in bins)
    # A limit just below the best shape's cost, so that no class is added to it.
    cost = nearest / (2 + 2 * nearest)
    bound = bound_of(BestShape(problem, None), axis, box, cost - 1e-7)
    assert bound == pytest.approx(cost, abs=1e-8)
