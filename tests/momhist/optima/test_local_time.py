"""Zoned times are binned by their own clock. pandas gives the expected counts."""

import datetime
from zoneinfo import ZoneInfo

import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import momhist

pytestmark = pytest.mark.filterwarnings("error")

# Daylight saving; half an hour's offset; both; a change of half an hour; a change at midnight.
ZONES = [
    *("America/New_York", "Asia/Kolkata", "America/St_Johns"),
    *("Australia/Lord_Howe", "America/Sao_Paulo", "America/Havana"),
]
PERIODS = {"day": "D", "week": "W-SUN", "month": "M", "quarter": "Q", "year": "Y"}


def moments(zone, start="2016-01-01", days=366, n=6000):
    seconds = np.random.default_rng(0).integers(0, days * 86_400, n)
    return pd.Series(pd.Timestamp(start, tz=zone) + pd.to_timedelta(seconds, "s"))


def by_period(times, period):
    periods = times.dt.tz_localize(None).dt.to_period(period)
    every = pd.period_range(periods.min(), periods.max())
    return tuple(periods.value_counts().reindex(every, fill_value=0))


def local(edges, zone):
    return pd.to_datetime(edges, utc=True).tz_convert(zone)


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("width", PERIODS)
def test_tabulate_counts_the_local_periods(zone, width):
    times = moments(zone)
    table = momhist.tabulate(times, width=width)
    assert table.counts == by_period(times, PERIODS[width])
    assert table.counts == tuple(np.histogram(times.dt.tz_convert(None), table.edges)[0])
    assert not any(":" in label for label in table.labels)


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("rule", ["auto", "adaptive", "pretty"])
@pytest.mark.parametrize(("step", "bins"), [("month", 12), ("day", 61)])
def test_the_pilots_rules_count_the_local_periods(zone, rule, step, bins):
    times = moments(zone) if step == "month" else moments(zone, "2016-09-30", 61).iloc[:3000]
    expected = by_period(times, PERIODS[step])
    found = momhist.optimize(times, rule, len(expected), step, min_bins=len(expected))
    assert (found.counts, len(expected) - bins < 2) == (expected, True)


@pytest.mark.parametrize("start", ["2016-03-12", "2016-11-05"])
@pytest.mark.parametrize("zone", ZONES[:3])
def test_hours_keep_their_length_when_the_clocks_change_and_longer_bins_keep_to_the_clock(
    zone, start
):
    times = moments(zone, start, 3)
    hourly = tuple(pd.Series(1, pd.DatetimeIndex(times)).resample("h").size())
    assert momhist.tabulate(times, width="hour").counts == hourly
    found = momhist.optimize(times, "pretty", step="hour", min_bins=60)
    assert (found.counts, len(set(found.labels))) == (hourly, len(hourly))
    quarters = times.dt.tz_localize(None).dt.floor("6h").value_counts().sort_index()
    assert momhist.tabulate(times, width="6h").counts == tuple(quarters)
    assert momhist.optimize(times, "auto").width is not None


def test_a_local_year_is_twelve_months_and_an_exact_rule_says_that_it_keeps_to_utc():
    times = moments("America/New_York", "2013-01-01", 365, 50_000)
    found = momhist.optimize(times, "pretty", step="month")
    assert momhist.optimize(times, "adaptive", step="month").counts == by_period(times, "M")
    assert (found.bins, found.labels[-1], found.notes) == (12, "December 2013", ())
    assert local(found.edges, "America/New_York").is_month_start.all()
    few = times[:20]
    exact, in_utc = (
        momhist.optimize(x, "aic", step="week") for x in (few, few.dt.tz_convert(None))
    )
    assert (exact.edges == in_utc.edges).all()
    assert exact.notes[:-1] == in_utc.notes
    assert "America/New_York, and this rule bins them in UTC" in exact.notes[-1]


@pytest.mark.parametrize(
    "convert",
    [
        pd.DatetimeIndex,
        pd.Series.to_frame,
        pa.array,
        lambda times: pa.chunked_array([pa.array(times)]),
        pl.from_pandas,
        lambda times: [time.to_pydatetime() for time in times],
        lambda times: dask.dataframe.from_pandas(times, 3),
        lambda times: times.astype(pd.ArrowDtype(pa.timestamp("s", "Asia/Kolkata"))),
        lambda times: times.dt.tz_convert("+05:30"),
    ],
)
def test_every_container_brings_its_zone(convert):
    times = moments("Asia/Kolkata", days=5, n=300)
    assert momhist.tabulate(convert(times), width="day").counts == by_period(times, "D")


@pytest.mark.parametrize(
    "edges",
    [
        pd.date_range("2016-01-01", "2017-01-01", freq="YS"),
        [datetime.date(2016, 1, 1), datetime.date(2017, 1, 1)],
        [datetime.datetime(2016, 1, 1), datetime.datetime(2017, 1, 1)],
        np.array(["2016-01-01", "2017-01-01"], "M8[D]"),
        np.array(["2016-01-01T05:00:00", "2017-01-01T05:00:00"], "M8[s]"),
    ],
)
def test_naive_edges_are_local_and_numpys_instants_are_in_utc(edges):
    zone = ZoneInfo("America/New_York")
    ends = [(2016, 1, 1, 0, 30), (2016, 7, 1), (2016, 12, 31, 23, 30), (2015, 12, 31, 23, 30)]
    times = pd.Series([datetime.datetime(*parts, tzinfo=zone) for parts in ends[:3]])
    assert momhist.histogram(times, edges)[0].tolist() == [3]
    assert momhist.histogram(times, 2, edges)[0].sum() == 3
    assert momhist.tabulate(times, edges).labels == ("2016",)
    assert momhist.check(times, edges=edges).counts == (3,)
    more = pd.Series([datetime.datetime(*parts, tzinfo=zone) for parts in ends])
    found = momhist.optimize(more, "pretty", range=edges)
    assert (sum(found.counts), found.edges[0] >= np.datetime64("2016-01-01T05")) == (3, True)


def test_our_own_edges_can_be_passed_back():
    times = moments("America/New_York")
    found = momhist.optimize(times, "pretty")
    assert tuple(momhist.histogram(times, found.edges)[0]) == found.counts


def weekly_cycle(days, mean):
    dates = np.datetime64("1978-01-01") + np.arange(days)
    season = 1 + 0.05 * np.sin(np.arange(days) / 58)
    rates = mean * season * np.where(np.is_busday(dates), 1, 0.8)
    return dates, np.random.default_rng(0).poisson(rates)


@pytest.mark.parametrize("rule", ["auto", "adaptive", "pretty"])
@pytest.mark.parametrize(("days", "mean"), [(365, 9000), (365, 900), (120, 60), (1500, 30)])
def test_bins_do_not_beat_against_the_week(rule, days, mean):
    dates, births = weekly_cycle(days, mean)
    edges = momhist.histogram_bin_edges(dates, rule, weights=births)
    widths = np.diff(edges) / np.timedelta64(1, "D")
    assert (widths == 1).all() or not (widths % 7).any() or widths.min() >= 28
    assert len(widths) > 3


def test_hourly_departures_get_whole_days_or_weeks():
    dates, flights = weekly_cycle(365, 900)
    hours = np.random.default_rng(1).integers(5, 23, flights.sum()).astype("m8[h]")
    walls = pd.Series(np.repeat(dates, flights) + hours)
    for rule in ("auto", "adaptive"):
        edges = momhist.histogram_bin_edges(walls.dt.tz_localize("America/New_York"), rule)
        assert (local(edges, "America/New_York").hour == 0).all()
        assert len(edges) > 12
    assert momhist.optimize(walls, "pretty").bins >= 12


def test_times_without_a_cycle_are_not_held_to_one():
    days = np.random.default_rng(0).normal(0, 9, 3000).round().astype("m8[D]")
    width = momhist.optimize(np.datetime64("2020-01-01") + days, "auto").width
    assert 1 < width / np.timedelta64(1, "D") < 7


def test_a_sharp_start_and_end_are_not_taken_for_a_cycle():
    seconds = np.random.default_rng(0).integers(0, 86_400 * 24.5, 100_000).astype("m8[s]")
    assert momhist.optimize(np.datetime64("2020-01-01") + seconds, "adaptive").bins < 5


def test_monthly_dates_are_not_taken_for_a_weekly_cycle():
    months = np.arange("2019-01", "2020-09", dtype="M8[M]").astype("M8[D]")
    assert momhist.optimize(np.repeat(months, 900), "adaptive").step != np.timedelta64(7, "D")


def test_a_few_events_on_weekdays_get_no_bar_for_each_noisy_week():
    days = np.arange("2020-01-01", "2021-01-01", dtype="M8[D]")
    events = np.random.default_rng(0).choice(days[np.is_busday(days)], 400)
    assert momhist.optimize(events, "adaptive").bins < 12


@pytest.mark.parametrize("seed", range(4))
def test_a_short_run_of_weekdays_gets_no_bins_of_two_days(seed):
    rng, days = np.random.default_rng(seed), np.arange("2020-01-01", "2020-02-20", dtype="M8[D]")
    events = rng.choice(days[np.is_busday(days)], 300)
    assert momhist.optimize(events, "pretty", max_bins=30).width != np.timedelta64(2, "D")
