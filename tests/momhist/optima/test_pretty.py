"""The rule `pretty`, and the calendar's steps."""

import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import momhist
from tests.momhist.strategies import MEDIUM_KINDS, all_meant, medium

pytestmark = pytest.mark.filterwarnings("error")


def pretty(data, **options):
    found = momhist.optimize(data, "pretty", **options)
    if options.get("closed") != "right":
        assert tuple(np.histogram(data, found.edges)[0]) == found.counts
    return found


def moments_over(days, unit="s", n=2000):
    seconds = np.random.default_rng(0).beta(2, 3, n) * days * 86_400
    return (np.datetime64("2019-03-07T06:00:41") + seconds.astype("m8[s]")).astype(f"M8[{unit}]")


@pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")
@pytest.mark.parametrize("kind", MEDIUM_KINDS)
@pytest.mark.parametrize("scale", [1, 1e-7, 1e9])
def test_the_width_is_round_and_the_edges_are_its_multiples(kind, scale):
    found = pretty(np.array([float(f"{x * scale:.12g}") for x in medium(kind, 700)]))
    edges = all_meant(found.exact_edges)
    assert Decimal(repr(found.width)).normalize().as_tuple().digits in [(1,), (2,), (2, 5), (5,)]
    assert all(edge % (edges[1] - edges[0]) == 0 for edge in edges)
    assert 4 <= found.bins <= 100


def test_rounded_data_gets_no_comb():
    rng = np.random.default_rng(1)
    for spread in (4, 8, 12, 16):
        assert pretty(rng.normal(100, spread, 3000).round()).width % 1 == 0
    assert pretty(12 * rng.normal(30, 4, 3000).round()).width % 12 == 0
    for seed in range(5):  # A width of 2.5 would be nearer to two of these.
        for spread, n in [(4, 60), (5, 100)]:
            assert pretty(np.random.default_rng(seed).normal(100, spread, n).round()).width % 1 == 0
    assert pretty(rng.integers(1, 6, 200)).edges.tolist() == [1, 2, 3, 4, 5, 6]


def test_single_precision_that_was_stored_as_double_stays_with_its_grid_point():
    tenths = np.random.default_rng(2).normal(50, 6, 5000).round()
    found = pretty((tenths / 10).astype("f4").astype("f8"))
    assert found.counts == tuple(np.histogram(tenths, (found.edges * 10).round(6))[0])


def test_percentages_stop_at_100_and_counts_closed_on_the_right_keep_zero_apart():
    rng = np.random.default_rng(3)
    assert pretty(rng.normal(70, 22, 500).clip(0, 100)).edges[-1] == 100
    visits = rng.poisson(2, 300)
    assert pretty(visits, closed="right").counts == tuple(np.bincount(visits))


def test_a_range_is_kept_to_by_a_width_that_fits_it_or_else_by_short_end_bins():
    data = np.random.default_rng(4).uniform(0, 100, 2000)
    assert pretty(data, range=(20, 70)).width in (2, 2.5, 5, 10)
    edges = pretty(data, range=(17.77, 71.13)).edges
    assert (edges[0], edges[-1], (edges[1:-1] % 0.5).any()) == (17.77, 71.13, False)


@pytest.mark.parametrize(
    ("days", "frequencies"),
    [
        (0.25, ["10min", "15min", "30min"]),
        (1, ["30min", "h", "2h"]),
        (22, ["12h", "D", "2D"]),
        (150, ["W-MON", "2W-MON"]),
        (700, ["MS", "2MS"]),
        (2200, ["QS", "2QS"]),
        (9000, ["YS", "2YS"]),
    ],
)
def test_times_get_the_units_of_a_clock_or_a_calendar(days, frequencies):
    edges = pd.DatetimeIndex(pretty(moments_over(days)).edges)
    ranges = (pd.date_range(edges[0].normalize(), edges[-1], freq=f) for f in frequencies)
    assert any(list(marks[marks >= edges[0]]) == list(edges) for marks in ranges)


@pytest.mark.parametrize("rule", ["auto", "adaptive", "pretty"])
@pytest.mark.parametrize(
    ("step", "months"),
    [("month", 1), ("quarter", 3), ("2 years", 24), (np.timedelta64(1, "Y"), 12)],
)
@pytest.mark.parametrize(("unit", "closed"), [("D", "left"), ("ns", "right")])
def test_a_step_may_be_months_or_years(rule, step, months, unit, closed):
    dates = moments_over(5000, unit)
    found = momhist.optimize(dates, rule, step=step, closed=closed)
    edges = pd.DatetimeIndex(found.edges)
    assert (edges.is_month_start & edges.is_normalized).all()
    assert not ((edges.year * 12 + edges.month - 1) % months).any()
    table = pd.cut(dates.astype(found.edges.dtype), edges, right=closed == "right").value_counts()
    assert (found.counts, found.step) == (tuple(table), np.timedelta64(months, "M"))


def test_a_step_may_be_in_words_and_weeks_start_on_monday():
    assert set(pd.DatetimeIndex(pretty(moments_over(400, "D"), step="week").edges).day_of_week) == {
        0
    }
    assert momhist.optimize(moments_over(1, n=30), "aic", step="90 min").step.item().seconds == 5400
    with pytest.raises(momhist.InputError, match="15min"):
        pretty(moments_over(1), step="fortnight")
    with pytest.raises(momhist.InputError, match=r'differ in length.*rule="pretty"'):
        momhist.optimize(moments_over(400, n=30), "aic", step="month")


def test_on_a_log_scale_each_decade_has_the_same_round_marks():
    edges = pretty(np.random.default_rng(5).lognormal(5, 3, 300), scale="log").edges
    assert {f"{edge:.3e}"[:5] for edge in edges} in [
        {"1.000", "2.000", "5.000"},
        {"1.000", "3.000"},
    ]


def test_pandas_names_for_the_starts_of_periods_are_steps():
    for name, months in [("MS", 1), ("2MS", 2), ("QS", 3), ("YS", 12)]:
        assert pretty(moments_over(900), step=name).step == np.timedelta64(months, "M")
    assert pretty(moments_over(1, "ms"), step="ms").step == np.timedelta64(1, "ms")
    with pytest.raises(momhist.InputTypeError, match='"month"'):
        pretty(moments_over(900), step=pd.offsets.MonthBegin())


def test_notes_blame_the_step_or_a_tail_only_if_that_is_the_cause():
    assert pretty(moments_over(60), step="year").notes == (
        "The values lie within one step, so there is one bin.",
    )
    rng = np.random.default_rng(0)
    (spike,) = pretty(np.append(rng.random(8000), rng.beta(0.3, 20, 2000))).notes
    (tail,) = pretty(rng.lognormal(size=5000)).notes
    assert ["long tail" in spike, "adaptive" in spike, "long tail" in tail] == [False, True, True]


def test_round_bins_that_fit_the_range_are_preferred():
    for seed in range(1, 8):
        assert pretty(np.random.default_rng(seed).normal(45, 25, 500), range=(15, 75)).width


def test_flat_data_gets_several_bars_and_a_small_skewed_sample_no_more_than_it_has_values():
    for seed in range(4):
        assert pretty(np.random.default_rng(seed).uniform(0, 100, 200)).bins >= 4
        with warnings.catch_warnings(action="ignore", category=momhist.MomhistWarning):
            assert pretty(np.random.default_rng(seed).lognormal(0, 2.5, 50)).bins < 50


def test_a_far_outlier_brings_a_warning():
    with pytest.warns(momhist.MomhistWarning, match="hide most of the detail"):
        pretty(np.append(np.random.default_rng(0).random(500), 1e4))


@pytest.mark.parametrize("closed", ["left", "right"])
@pytest.mark.parametrize("options", [{"step": 1}, {"range": (1, 5)}, {"step": 1, "range": (1, 5)}])
def test_each_rating_has_a_bar_of_its_own(options, closed):
    found = pretty(np.repeat([1, 2, 3, 4, 5], [10, 20, 50, 80, 40]), closed=closed, **options)
    assert (found.counts, found.labels) == ((10, 20, 50, 80, 40), tuple("12345"))
    if "range" in options:
        assert (found.edges[0], found.edges[-1]) == (1, 5)


def test_the_age_on_the_end_of_a_range_does_not_swell_the_last_class():
    ages = np.random.default_rng(0).normal(45, 14, 5000).round()
    for bins in (10, 40):
        found = pretty(ages, range=(18, 65), min_bins=bins)
        assert (found.labels[-1], found.counts[-1]) == ("65", (ages == 65).sum())


def test_a_week_has_seven_days_and_the_digits_are_ten():
    week = np.repeat(np.arange("2024-03-04", "2024-03-11", dtype="M8[D]"), [9, 8, 7, 9, 8, 3, 2])
    assert pretty(week, step="1d").counts == (9, 8, 7, 9, 8, 3, 2)
    for repeats in (1, 30):
        assert pretty(np.repeat(range(10), repeats), step=1, min_bins=10).counts == (repeats,) * 10


@pytest.mark.parametrize("count", [58, 117, 700, 1394, 6945])
def test_evenly_spread_values_get_about_ten_bins(count):
    for data in (np.arange(1, count + 1), np.linspace(3.3, 71.9, count)):
        assert 4 <= pretty(data).bins <= 15


def test_subnormal_floats_get_bins():
    assert sum(pretty(np.array([1, 2, 3, 5, 9, 20, 20, 40]) * 5e-324).counts) == 8
