"""Dates and durations give the shapes of their ticks, and edges of their own kind."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import momhist
from tests.momhist.analysis.agreement import summary

TICKS = [1, 2, 2, 3, 5, 9]
DAYS = np.datetime64("2024-02-25") + np.array(TICKS)
UTC = pd.Series(DAYS.astype("datetime64[s]")).dt.tz_localize("UTC")


@pytest.mark.parametrize("kind", ["datetime64", "timedelta64"])
@pytest.mark.parametrize("unit", ["Y", "M", "W", "D", "h", "10s", "ms", "ns", "as"])
@pytest.mark.parametrize("closed", ["left", "right"])
def test_edges_are_times_that_give_the_counts(kind, unit, closed):
    data = np.array(TICKS).astype(f"{kind}[{unit}]")
    analysis = momhist.analyze(data, 4, closed=closed)
    assert summary(analysis) == summary(momhist.analyze(TICKS, 4, closed=closed))
    for shape in analysis.shapes:
        edges = shape.edges
        assert (edges.dtype.kind, shape.width.dtype.kind) == (data.dtype.kind, "m")
        assert tuple(np.diff(data.searchsorted(edges, side=closed))) == shape.counts


def test_nanoseconds_of_today_are_told_apart():
    data = np.datetime64("2024-02-25", "ns") + np.array(TICKS)
    for shape in momhist.analyze(data, 5).shapes:
        assert tuple(np.histogram(data, shape.edges)[0]) == shape.counts


@pytest.mark.parametrize(
    "data",
    [
        DAYS.tolist(),
        list(DAYS),
        UTC.dt.tz_localize(None),
        UTC.dt.tz_convert("Asia/Tokyo"),
        pd.DatetimeIndex(UTC).tz_convert("America/Lima"),
        UTC.dt.tz_convert("Asia/Tokyo").tolist(),
        [moment.to_pydatetime() for moment in UTC.dt.tz_convert("Asia/Tokyo")],
        pl.Series(DAYS),
        pl.from_pandas(UTC.dt.tz_convert("Asia/Tokyo")),
    ],
    ids=[
        "dates",
        "scalars",
        "naive",
        "zoned",
        "index",
        "stamps",
        "aware",
        "polars",
        "polars zoned",
    ],
)
def test_the_same_instants_in_any_form_give_the_same_bins(data):
    best, expected = momhist.analyze(data, 5).best, momhist.analyze(TICKS, 5).best
    assert best.counts == expected.counts
    days = (best.edges - np.datetime64("2024-02-25")) / np.timedelta64(1, "D")
    assert days == pytest.approx(expected.edges, abs=1e-5)


@pytest.mark.parametrize(
    "delta", [np.timedelta64(12, "h"), datetime.timedelta(hours=12), pd.Timedelta("12h")]
)
def test_delta_may_be_a_duration(delta):
    expected = summary(momhist.analyze(TICKS, 3, delta=0.5))
    assert summary(momhist.analyze(DAYS, 3, delta=delta)) == expected
    assert summary(momhist.analyze(TICKS, 3)) != expected


def test_months_cannot_measure_days():
    with pytest.raises(momhist.InputTypeError, match="delta"):
        momhist.analyze(DAYS, delta=np.timedelta64(1, "M"))


def test_an_edge_past_the_range_of_the_type_is_not_wrapped_round():
    data = np.array(["1700-01-01", "2250-01-01"], dtype="datetime64[ns]")
    with pytest.raises(momhist.PrecisionError, match="exact_edges"):
        _ = momhist.analyze(data, 2).best.edges


@pytest.mark.parametrize(
    "data",
    [
        [np.datetime64("1500-01-01"), np.datetime64("2020-01-01T00:00:00.000000001")],
        [datetime.timedelta(1), datetime.timedelta.max],
        [np.timedelta64(1, "Y"), np.timedelta64(1, "D")],
        [datetime.date(2020, 1, 1), 5],
    ],
    ids=["centuries in nanoseconds", "the longest timedelta", "years and days", "a number"],
)
def test_times_that_no_one_unit_holds_are_refused(data):
    with pytest.raises(momhist.MomhistError):
        momhist.analyze(data)


@pytest.mark.parametrize(
    "ask",
    [
        lambda days: momhist.optimize(days, "ucv", step=7),
        lambda days: momhist.analyze(days, delta="7d"),
        lambda days: momhist.grouped_moments(days, days[0], 30),
        lambda days: momhist.check(days, "2024-01-01", np.timedelta64(7, "D")),
    ],
)
def test_a_plain_number_is_not_taken_for_a_count_of_hidden_ticks(ask):
    with pytest.raises(momhist.InputTypeError, match=r"are times, so \w+ takes a d\w+ such as"):
        ask(DAYS.astype("datetime64[us]"))
