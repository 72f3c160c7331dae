"""What `auto`, `adaptive` and `pretty` share: options, bounds, the log scale and hard samples."""

import pickle
import subprocess
import sys
import tracemalloc
from fractions import Fraction
from itertools import pairwise
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import momhist
from momhist import InputError, MomhistWarning
from momhist.aliases import RuleName
from momhist.optima.rules import RULES
from tests.momhist.strategies import DATA, WEBER, all_meant, closures, medium, samples

pytestmark = [
    pytest.mark.filterwarnings("ignore::momhist.MomhistWarning"),
    pytest.mark.filterwarnings("error::RuntimeWarning"),
]
PILOT_RULES = ["auto", "adaptive", "pretty"]
every_rule = pytest.mark.parametrize("rule", PILOT_RULES)


def rng(seed=0):
    return np.random.default_rng(seed)


def exact_counts(values, edges, closed):
    """Count in Fractions. The bin at the open end holds a value on its outer edge too."""
    inner = edges[1:-1]
    bins = [sum(e <= x if closed == "left" else e < x for e in inner) for x in values]
    assert edges[0] <= min(values) <= max(values) <= edges[-1]
    return tuple(bins.count(k) for k in range(len(edges) - 1))


def test_the_type_of_a_rules_name_lists_the_table():
    assert set(get_args(RuleName)) == set(RULES)


@settings(max_examples=90)
@given(samples, closures, st.sampled_from(PILOT_RULES), st.sampled_from(["auto", None, 2, "log"]))
def test_exact_edges_give_the_counts_and_keep_to_the_options(data, closed, rule, option):
    values = all_meant(data)
    options = {"step": option} if option != "log" else {"scale": "log"} if min(values) > 0 else {}
    found = momhist.optimize(data, rule, 8, closed=closed, **options)
    edges = all_meant(found.exact_edges)
    assert exact_counts(values, edges, closed) == found.counts
    assert all(left < right for left, right in pairwise(edges))
    assert found.bins <= 8
    assert option != 2 or all(edge % 2 == 0 for edge in edges)
    assert min(values) <= 0 or edges[0] >= 0


@every_rule
@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("closed", ["left", "right"])
def test_weights_a_range_and_missing_values_go_together(rule, scale, closed):
    data, weights = np.append(rng().lognormal(size=800), np.nan), rng(1).uniform(0.5, 2, 801)
    options = {"weights": weights, "range": (0.1, 7), "closed": closed, "scale": scale}
    found = momhist.optimize(data, rule, **options)
    inside = (data >= 0.1) & (data <= 7)
    cells = pd.cut(data[inside], found.edges, right=closed == "right").codes
    assert found.counts == pytest.approx(np.bincount(cells, weights[inside]))
    assert 0.1 <= found.edges[0] < found.edges[-1] <= 7
    assert (found.missing, found.outside, found.scale) == (1, 800 - inside.sum(), scale)
    heights, edges = momhist.histogram(data, rule, density=True, **options)
    assert heights @ np.diff(edges) == pytest.approx(1)


@every_rule
@pytest.mark.parametrize("bins", [1, 7, 30, 61])
@pytest.mark.parametrize("scale", ["linear", "log"])
def test_a_number_gives_exactly_that_many_bins(rule, bins, scale):
    data = rng().gamma(3, size=500)
    counts, edges = momhist.histogram(data, rule, bins=bins, scale=scale)
    assert counts.tolist() == np.histogram(data, edges)[0].tolist()
    assert len(counts) == bins


@every_rule
@pytest.mark.parametrize("closed", ["left", "right"])
def test_no_edge_is_below_zero_if_no_value_is(rule, closed):
    for seed in range(4):
        amounts = np.append(rng(seed).gamma(2, size=60), [0] * seed)
        found = momhist.optimize(amounts, rule, closed=closed)
        assert found.edges[0] >= 0
        table = pd.cut(amounts, found.edges, right=closed == "right", include_lowest=True)
        assert tuple(table.value_counts()) == found.counts
        visits = rng(seed).geometric(0.03, 200) - 1
        assert momhist.optimize(visits, rule, closed=closed).origin >= -0.5
        assert momhist.optimize(-amounts, rule, closed=closed).exact_edges[-1] <= 0
    assert momhist.optimize([0.2, 0.2], rule).origin == 0


@every_rule
def test_skewed_prices_in_few_bins_get_no_false_low_bar(rule):
    prices = (326 + rng().exponential(3600, 20_000)).round()  # Like those of diamonds.
    assert momhist.optimize(prices, rule, max_bins=30).origin >= 0


@every_rule
def test_a_log_scale_keeps_every_count_and_shows_a_long_tail(rule):
    incomes = np.append(rng().lognormal(10, 2, 3000), 10.0 ** np.arange(2, 8))
    counts, edges = momhist.histogram(incomes, rule, scale="log")
    assert counts.tolist() == np.histogram(incomes, edges)[0].tolist()
    assert (counts.sum(), counts.max() < 800, edges[0] > 0) == (3006, True, True)
    if rule == "auto":
        assert np.diff(np.log(edges)) == pytest.approx(np.log(edges[1] / edges[0]))


@every_rule
@pytest.mark.parametrize("closed", ["left", "right"])
def test_a_log_scale_leaves_no_false_gap_among_whole_numbers(rule, closed):
    words = rng().zipf(1.7, 20_000)
    found = momhist.optimize(words, rule, scale="log", closed=closed)
    low = found.edges[1:] <= 100
    assert low.sum() >= 4
    assert np.array(found.counts)[low].all()


@every_rule
def test_a_log_scale_reaches_across_all_floats_and_takes_durations(rule):
    p_values = 10 ** -rng().uniform(0, 320, 300)
    counts, edges = momhist.histogram(p_values, rule, scale="log")
    assert counts.tolist() == np.histogram(p_values, edges)[0].tolist()
    waits = (1 + rng().lognormal(5, 2, 300)).astype("m8[s]")
    counts, edges = momhist.histogram(waits, rule, scale="log")
    assert counts.tolist() == np.histogram(waits, edges)[0].tolist()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([0, 1, 5], {"rule": "auto"}, "above 0.*range"),
        (np.arange(1, 9).astype("M8[D]"), {"rule": "pretty"}, "numbers or durations"),
        ([1, 2, 5], {}, 'not mom. Add rule="auto"'),
        ([1, 2, 5], {"rule": "auto", "step": 1}, "Leave out step"),
        ([1, 2, 5], {"rule": "auto", "scale": "ln"}, "one of linear, log"),
    ],
)
def test_a_log_scale_says_what_it_cannot_take(data, options, message):
    with pytest.raises(InputError, match=message):
        momhist.optimize(data, **{"scale": "log", **options})


def test_auto_names_adaptive_when_it_is_ragged_or_mostly_empty():
    p_values = np.append(rng().random(8000), rng().beta(0.3, 20, 2000))
    with pytest.warns(MomhistWarning, match='ragged.*rule="adaptive"'):
        momhist.histogram(p_values, "auto")
    with pytest.warns(MomhistWarning, match='mostly empty.*rule="adaptive"'):
        momhist.histogram(medium("clustered", 500), "auto")
    assert momhist.optimize(p_values, "adaptive").notes == ()
    assert momhist.optimize(medium("normal", 200_000), "auto").notes == ()
    assert momhist.optimize(p_values, "auto", 200, min_bins=200).notes == ()


@every_rule
def test_months_get_increasing_edges(rule):
    months = np.array(["2024-01", "2024-02", "2024-02", "2024-04"], "M8[M]")
    counts, edges = momhist.histogram(months, rule)
    assert counts.tolist() == [1, 2, 0, 1]
    assert edges.tolist() == np.arange("2024-01", "2024-06", dtype="M8[M]").tolist()


def test_a_high_limit_on_a_long_tail_takes_little_memory():
    data = rng().standard_cauchy(100_000)
    tracemalloc.start()
    try:
        found, peak = momhist.optimize(data, "auto", 20_000), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert (found.bins > 5000, peak < 200e6) == (True, True)


@every_rule
@pytest.mark.parametrize("weights", [[2e30, 2.5e30, 1e29, 3e30], np.geomspace(1e-300, 1e300, 40)])
def test_extreme_weights_get_bins(rule, weights):
    data = medium("normal", len(weights))
    counts, edges = momhist.histogram(data, rule, weights=weights)
    cells = np.searchsorted(edges[1:-1], data, "right")
    assert counts == pytest.approx(np.bincount(cells, weights))


@pytest.mark.parametrize("rule", ["auto", "adaptive"])
@pytest.mark.parametrize("unit", [0.1, 0.7, 1 / 3])
def test_ages_with_a_few_unrounded_get_the_same_counts_in_any_unit(rule, unit):
    ages = np.append(rng().gamma(4, 8, 5000).round(), [0, 0.1667, 0.3333, 0.9167])
    years, others = (momhist.optimize(ages * k, rule, range=(0, None)) for k in (1, unit))
    assert others.counts == years.counts


@every_rule
def test_a_sample_that_is_mostly_on_fives_gets_widths_that_are_multiples_of_five(rule):
    ratings = rng().normal(55, 15, 30_000).clip(0, 97).round()  # Like a feeling thermometer.
    ratings[:15_750] = (ratings[:15_750] / 5).round() * 5
    assert np.mean(ratings % 5 == 0) == pytest.approx(0.62, abs=0.01)
    assert (np.diff(momhist.histogram_bin_edges(ratings, rule)) % 5 == 0).all()


@every_rule
@pytest.mark.parametrize(
    ("data", "most"), [([1, 2.3, 2.3001, 4.7, 7.1], 4), ([0, *[1] * 5, *[1 + 1e-12] * 6, 2], 9)]
)
def test_a_near_tie_among_a_few_values_is_no_spike(rule, data, most):
    assert momhist.optimize(data, rule).bins <= most


def test_mom_warns_when_two_far_values_leave_all_the_rest_in_one_bin():
    # Heckman and Willis's counts of women by their years of work, as in R's vcdExtra.
    counts = [0, 2, 3, 3, 5, 5, 6, 7, 7, 8, 9, 9, 11, 11, 12, 16, 16, 17, 21, 24, 24, 28, 28]
    with pytest.warns(MomhistWarning, match="hide most of the detail"):
        found = momhist.optimize([*counts, 35, 36, 38, 43, 47, 54, 73, 426, 559])
    assert (found.counts, round(found.origin)) == ((30, 2), -222)


@pytest.mark.parametrize("closed", ["left", "right"])
def test_unequal_bins_have_moments_and_a_table_but_no_width(closed):
    data = rng().gamma(2, size=300)
    found = momhist.optimize(data, "adaptive", closed=closed)
    table, edges = found.to_pandas(), found.edges
    assert (found.width, found.consistency, found.rounded()) == (None, None, found)
    assert [*table.left, table.right.iloc[-1]] == edges.tolist()
    assert table["count"].tolist() == (table.relative * 300).round().tolist() == list(found.counts)
    assert table.density.to_numpy() == pytest.approx(np.histogram(data, edges, density=True)[0])
    grouped = pd.Series(np.repeat((edges[1:] + edges[:-1]) / 2, found.counts))
    skewness = ((grouped - grouped.mean()) ** 3).mean() / grouped.std(ddof=0) ** 3
    assert found.moments == pytest.approx((grouped.mean(), grouped.var(), grouped.std(), skewness))
    errors = np.array([grouped.mean() - data.mean(), grouped.std(ddof=0) - data.std()])
    assert found.moment_errors == pytest.approx(errors / data.std())


@pytest.mark.parametrize("dtype", ["M8[M]", "M8[D]", "m8[M]", "m8[s]"])
def test_a_table_of_times_has_times_for_edges(dtype):
    found = momhist.optimize(rng().integers(0, 90, 200).astype(dtype), "pretty")
    assert list(found.to_pandas().left) == list(found.edges[:-1])


def test_nothing_is_compiled():
    script = (
        "import sys, momhist, numpy as np\n"
        "data = np.random.default_rng(0).normal(size=200_000)\n"
        f"[momhist.histogram(data, rule) for rule in {PILOT_RULES}]\n"
        "momhist.histogram(data, tolerance=0.01)\n"
        "print('numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "False", done.stderr


def test_stored_optima_of_format_3_open():
    unequal, logs, months, table = pickle.loads((DATA / "optima-v3.pickle").read_bytes())
    for found in (unequal, logs, table):
        assert tuple(np.histogram(WEBER, found.edges)[0]) == found.counts
    assert (unequal.rule, unequal.width, logs.scale) == ("adaptive", None, "log")
    assert (months.step, str(months.origin)[:10]) == (np.timedelta64(3, "M"), "1970-01-01")
    assert (table.tolerance, Fraction(str(table.width)) * 100 % 1) == (0.01, 0)


def test_more_bins_than_grid_points_can_be_had_and_a_log_scale_is_never_rounded_to_zero():
    assert momhist.optimize([1, 2, 2, 3], "adaptive", min_bins=12).bins >= 12
    assert len(momhist.histogram([6, 2, 3, 1, 2], "auto", bins=12, scale="log")[0]) == 12
    assert momhist.optimize([0.11, 0.2, 0.37], "auto", 1, scale="log").rounded().origin > 0


def test_bars_of_months_begin_with_their_month():
    months = np.datetime64("2020-01") + rng().integers(0, 8, 300)
    assert momhist.optimize(months, "auto").exact_edges == tuple(range(600, 609))


def test_a_step_may_be_finer_than_any_float():
    assert momhist.optimize(rng().normal(size=500), "auto", step="1e-400").bins > 8


def test_a_number_of_bins_on_a_log_scale_leaves_none_between_whole_numbers():
    counts, edges = momhist.histogram(rng().zipf(1.7, 2000), bins=20, scale="log")
    assert (edges[:4].tolist(), counts[:8].all()) == ([0.5, 1.5, 2.5, 3.5], True)
