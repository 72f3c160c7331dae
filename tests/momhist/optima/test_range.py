"""`range` and `min_bins`: the exact rules against brute force, and what every rule leaves out."""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import momhist
from momhist import InputError, InputTypeError
from momhist.optima.exact.objectives import BestShape, Scored
from tests.momhist import oracle as plain
from tests.momhist.optima.brute_force import ALL_RULES, SCORED, only
from tests.momhist.strategies import WEBER, all_meant, closures, decimals, medium, symmetric, tied

EVERY_RULE = ["auto", *ALL_RULES]
margins = st.sampled_from([0, 0, Fraction(1, 100), Fraction(1, 2), 2, 30, None])
bin_limits = st.lists(st.integers(1, 6), min_size=2, max_size=2).map(sorted)
methods = st.sampled_from(["list", "search"])


def around(values, below, above):
    low, high = min(values), max(values)
    return None if below is None else low - below, None if above is None else high + above


def counted(values, edges, closed):
    """Count as numpy does, where the last bin holds both its ends; or the first, from the right."""
    inner = [(bisect_left if closed == "left" else bisect_right)(values, e) for e in edges[1:-1]]
    cuts = [bisect_left(values, edges[0]), *inner, bisect_right(values, edges[-1])]
    return tuple(b - a for a, b in pairwise(cuts))


def shapes_in_range(oracle, low, high):
    """Yield the oracle's shapes, each cut down to the part of its level set within the range."""
    left, mean = oracle.left, oracle.mean
    for shape in oracle.shapes:
        # (k, x, whether edge k may not touch x). The end of the range may touch a value on it.
        floors = [(k, x, left and (k, x) != (shape.bins, high)) for k, x in shape.floors]
        ceilings = [(k, x, not left and (k, x) != (0, low)) for k, x in shape.ceilings]
        floors += [] if low is None else [(0, low, False)]
        ceilings += [] if high is None else [(shape.bins, high, False)]
        pairs = [(k - j, y - x, p or q) for (k, x, p), (j, y, q) in product(floors, ceilings)]
        shape.widths = plain.solve(pairs, plain.Interval())
        centre = shape.moments[0] - Fraction(1, 2)
        sides = [(k - centre, mean - x, p) for k, x, p in floors]
        sides += [(centre - k, x - mean, p) for k, x, p in ceilings]
        shape.mean_widths = plain.solve(sides, plain.Interval())
        if shape.widths:
            yield shape


def assert_stays_within(optimum, values, low, high, closed):
    for found in optimum.top:
        edges = found.exact_edges
        assert low is None or low <= edges[0]
        assert high is None or edges[-1] <= high
        assert counted(values, edges, closed) == found.counts


@pytest.mark.parametrize("rule", ALL_RULES)
@settings(max_examples=25)
@given(tied | symmetric | decimals, margins, margins, bin_limits, closures, methods)
def test_a_free_optimum_is_the_best_of_the_oracles_shapes_in_range(
    rule, data, below, above, limits, closed, method
):
    values, (fewest, most) = sorted(all_meant(data)), limits
    low, high = around(values, below, above)
    oracle = plain.Oracle(values, most, fewest, closed=closed)
    oracle.shapes = list(shapes_in_range(oracle, low, high))
    scores = rule == "mom" or plain.free_scores(oracle, lambda *bins: plain.score(rule, *bins))
    assume(scores)
    with only(method):
        found = momhist.optimize(
            data, rule, most, None, min_bins=fewest, range=(low, high), closed=closed, top=3
        )
    assert_stays_within(found, values, low, high, closed)
    if rule == "mom":
        expected = [(shape.counts, shape.consistency) for shape in oracle.best_first()[:3]]
        assert [(other.counts, other.consistency) for other in found.top] == expected
        assert found.consistency not in "BDE" or found.moments.mean == float(oracle.mean)
    else:
        reported = pytest.approx([other.score for other in found.top], rel=1e-11, abs=1e-11)
        assert sorted(scores.values())[:3] == reported
        assert [scores[other.counts] for other in found.top] == reported


@settings(max_examples=120)
@given(tied, st.sampled_from(SCORED), st.data(), bin_limits, closures, methods)
def test_a_step_gives_the_best_of_all_its_bins_in_range(data, rule, draws, limits, closed, method):
    step = draws.draw(st.sampled_from([Fraction(1, 2), 1, 2]))
    below, above = (draws.draw(st.sampled_from([0, 0, Fraction(1, 2), 3])) for _ in range(2))
    values, (fewest, most), scores = sorted(data), limits, {}
    low, high = around(values, below, above)
    places = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    for first, last, bins in product(places, places, range(fewest, most + 1)):
        if first < last and (last - first) % (bins * step) == 0:
            width = Fraction(last - first) / bins
            counts = counted(values, [first + k * width for k in range(bins + 1)], closed)
            open_end = last == values[-1] != high if closed == "left" else first == values[0] != low
            if sum(counts) == len(values) and counts[0] and counts[-1] and not open_end:
                scores[counts] = min(plain.score(rule, counts, width), scores.get(counts, math.inf))
    options = {"min_bins": fewest, "range": (low, high), "closed": closed, "top": 3}
    if not scores:
        with only(method), pytest.raises(InputError, match="no bins are allowed"):
            momhist.optimize(data, rule, most, step, **options)
        return
    with only(method):
        found = momhist.optimize(data, rule, most, step, **options)
    assert_stays_within(found, values, low, high, closed)
    assert [other.score for other in found.top] == pytest.approx(sorted(scores.values())[:3])
    assert all(edge % step == 0 for edge in all_meant(found.exact_edges))


@pytest.mark.parametrize("rule", ["ucv", "aic", "knuth"])
def test_a_range_on_the_datas_ends_gives_the_best_of_numpys_bins(rule):
    data = medium("normal", 400)
    scores = {
        bins: plain.score(rule, np.histogram(data, bins)[0].tolist(), np.ptp(data) / bins)
        for bins in range(1, 16)
    }
    counts, edges = momhist.histogram(data, rule, 15, range=(data.min(), data.max()))
    expected_counts, expected_edges = np.histogram(data, min(scores, key=scores.get))
    assert counts.tolist() == expected_counts.tolist()
    assert (edges[0], edges[-1]) == (expected_edges[0], expected_edges[-1])


@pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")
@pytest.mark.parametrize("rule", ["mom", "aic"])
@pytest.mark.parametrize(("below", "above"), [(0, 0), (0, None), (1e-3, 1e-3)])
def test_a_range_that_hugs_the_data_tries_few_of_the_shapes(rule, below, above, monkeypatch):
    data, tried, kind = medium("normal", 300), [], BestShape if rule == "mom" else Scored
    evaluate = kind.evaluate
    monkeypatch.setattr(kind, "evaluate", lambda *args: tried.append(1) or evaluate(*args))
    momhist.optimize(data, rule, range=around(data, below, above))
    assert 0 < len(tried) < momhist.estimate(data).shapes / 100


@pytest.mark.parametrize("rule", EVERY_RULE)
def test_values_outside_the_range_are_left_out_and_one_on_its_end_is_kept(rule):
    data = np.array([*WEBER, np.nan, np.inf, -np.inf])
    found = momhist.optimize(data, rule, range=(1.13, 5.37), min_bins=2)
    assert (sum(found.counts), found.outside, found.missing) == (9, 5, 1)
    assert (found.edges[0], found.edges[-1]) == (1.13, 5.37)
    assert tuple(np.histogram(data, found.edges)[0]) == found.counts


def test_values_left_out_are_counted_by_their_weights():
    found = momhist.optimize([1, 2, 3, 9], "ml", weights=[1, 2, 3, 40], range=(None, 5))
    assert (sum(found.counts), found.outside, found.missing) == (6, 40, 0)


@pytest.mark.parametrize("rule", ["auto", "mom", "aic"])
@pytest.mark.parametrize("closed", ["left", "right"])
def test_a_range_of_dates_keeps_both_its_ends(rule, closed):
    dates = medium("rounded", 200).astype(int).astype("datetime64[D]")
    low, high = np.sort(dates)[[20, -20]]
    found = momhist.optimize(dates, rule, range=(low, high), closed=closed)
    assert (found.edges[0], found.edges[-1]) == (low, high)
    assert sum(found.counts) == ((low <= dates) & (dates <= high)).sum()


@pytest.mark.parametrize("rule", ["auto", "ucv"])
def test_counts_in_a_range_from_zero_get_no_comb(rule):
    counts, edges = momhist.histogram([*range(10)] * 100, rule, 10, range=(0, 20), min_bins=4)
    assert set(counts[:-1]) == {counts.max()}
    assert edges[0] == 0


@pytest.mark.parametrize("rule", ["auto", "aic"])
def test_rounded_bins_stay_within_the_range(rule):
    hugged = momhist.optimize(WEBER, rule, range=(0.37, 5.61), min_bins=3).rounded()
    assert (hugged.edges[0], hugged.edges[-1]) == (0.37, 5.61)
    roomy = momhist.optimize(WEBER, rule, range=(-9, 19), min_bins=3).rounded()
    assert roomy.edges.tolist() == roomy.edges.round(2).tolist()
    assert tuple(np.histogram(WEBER, roomy.edges)[0]) == roomy.counts


@pytest.mark.parametrize(
    ("options", "counts", "edges"),
    [
        ({"range": (7, 9)}, [2], [7, 7.5]),
        ({"range": (0, 7)}, [2], [6.5, 7]),
        ({"range": (7, 7)}, [2], [6.5, 7.5]),
        ({"range": (0, 7), "step": 1}, [2], [6, 7]),
        ({"bins": 3}, [0, 2, 0], [5.5, 6.5, 7.5, 8.5]),
        ({"rule": "auto", "bins": 2, "range": (7, 9)}, [2, 0], [7, 7.25, 7.5]),
    ],
)
def test_constant_data_keeps_to_the_range_and_the_number_of_bins(options, counts, edges):
    assert [part.tolist() for part in momhist.histogram([7, 7], **options)] == [counts, edges]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"range": (5, 1)}, InputError, "lower end first"),
        ({"range": (10, 20)}, InputError, "no value lies within range"),
        ({"range": (0, float("nan"))}, InputError, "range"),
        ({"range": 5}, InputTypeError, "pair"),
        ({"range": "05"}, InputTypeError, "pair"),
        ({"min_bins": 7, "max_bins": 6}, InputError, "cannot be more"),
        ({"range": (0.37, 5.61), "step": 1}, InputError, "range"),
    ],
)
@pytest.mark.parametrize("rule", ["auto", "mom"])
def test_a_bad_range_gets_one_clear_error(rule, options, error, message):
    with pytest.raises(error, match=message):
        momhist.optimize(WEBER, rule, **options)


def test_an_infinite_value_on_an_open_side_is_refused():
    with pytest.raises(InputError, match="position 2 is infinite"):
        momhist.optimize([1, 2, np.inf], range=(0, np.inf))


@pytest.mark.parametrize("method", ["list", "search"])
def test_a_moment_that_matches_only_with_an_edge_on_the_ranges_end_counts(method):
    with only(method):
        found = momhist.optimize([1, 7, -1, -7, 0, 0], "mom", 5, None, range=(-9, 7), top=3).top[2]
    # The midpoints −6.5, −0.5, 2.5 and 5.5 have the mean 0 with these counts.
    assert (found.counts, found.exact_edges) == ((1, 0, 3, 1, 1), (-8, -5, -2, 1, 4, 7))
