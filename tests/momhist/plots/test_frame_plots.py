"""`overview` and `groups`."""

import datetime
from decimal import Decimal

import dask.dataframe
import matplotlib
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from matplotlib import pyplot

import momhist
from momhist import plots
from tests.momhist.plots.legibility import flaws

pytestmark = pytest.mark.filterwarnings("error::momhist.MomhistWarning")


@pytest.fixture(autouse=True)
def _closed_figures():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def frame():
    rng, n = np.random.default_rng(0), 2000
    seconds = pd.to_timedelta(rng.integers(0, 365 * 86_400, n), "s")
    columns = {
        "rating": rng.integers(1, 6, n),
        "name": rng.choice(["a", "b"], n),
        "votes": rng.lognormal(4, 2.5, n).round(),
        "price in $ or $": np.append(rng.lognormal(13, 0.8, n - 3), [np.nan, np.nan, np.inf]),
        "is_new": rng.random(n) < 0.5,
        "income": rng.gamma(3, 10_000, n) * (rng.random(n) < 0.5),
        "sold": pd.Timestamp("2013-01-01", tz="America/New_York") + seconds,
        "wait": pd.to_timedelta(rng.exponential(900, n).round(), "s"),
        "constant": np.full(n, 2013),
        "empty": np.full(n, np.nan),
    }
    return pd.DataFrame(columns).assign(grade=lambda f: f["rating"].astype("category"))


def panels(figure):
    return {ax.get_title(): ax for ax in figure.axes}


def heights(bars):
    return [bar.get_height() for bar in bars]


def test_every_column_of_numbers_or_times_gets_a_legible_panel(frame):
    figure = plots.overview(frame)
    drawn = panels(figure)
    assert list(drawn) == [
        *("rating", "votes", "price in $ or $", "income"),
        *("sold (America/New_York)", "wait (minutes)", "constant", "empty"),
    ]
    words = {name: [text.get_text() for text in ax.texts] for name, ax in drawn.items()}
    assert words["price in $ or $"] == ["1,997 values, 2 missing, 1 infinite"]
    assert words["empty"] == ["0 values, 2,000 missing"]
    assert f"0: {(frame['income'] == 0).mean():.0%}" in words["income"]
    assert [name for name, ax in drawn.items() if ax.get_xscale() == "log"] == ["votes"]
    assert heights(drawn["rating"].patches) == np.bincount(frame["rating"])[1:].tolist()
    assert sum(heights(drawn["price in $ or $"].patches)) == 1997
    assert flaws(figure) == []


@pytest.mark.parametrize(
    "convert",
    [pl.from_pandas, pa.Table.from_pandas, dict, lambda f: dask.dataframe.from_pandas(f, 2)],
)
def test_other_libraries_frames_give_the_same_bars(frame, convert):
    frame = frame[["rating", "name", "is_new", "sold", "wait"]]
    ours, theirs = (
        {name: heights(ax.patches) for name, ax in panels(plots.overview(each)).items()}
        for each in (frame, convert(frame))
    )
    assert (len(theirs), theirs) == (3, ours)


def test_columns_of_objects_are_drawn_if_they_hold_numbers_or_dates():
    columns = {"a": [None, Decimal("1.5")], "b": [datetime.date(2024, 1, 1)] * 2, "c": ["1", "2"]}
    assert list(panels(plots.overview(pd.DataFrame(columns)))) == ["a", "b"]


def test_an_error_or_a_warning_names_its_column(monkeypatch):
    with pytest.raises(momhist.InputError, match="In the column mixed: "):
        plots.overview({"fine": [1, 2], "mixed": [1, "two"]})
    rng = np.random.default_rng(0)
    clumps = np.repeat(np.arange(-2, 3) * 1000 + 1, 200) + rng.random(1000)
    monkeypatch.setattr("momhist.optima.first_look.MOST_BINS", 2)
    with pytest.warns(momhist.MomhistWarning, match="In the column clumps, the bars misplace"):
        plots.overview({"clumps": clumps[:600] ** 2 - 10**6})


def test_a_frame_that_is_too_wide_is_cut_with_a_warning(monkeypatch):
    monkeypatch.setattr("momhist.optima.first_look.MOST_PANELS", 2)
    with pytest.warns(momhist.MomhistWarning, match="without the last 1 column"):
        assert len(plots.overview(dict.fromkeys("abc", (1, 2))).axes) == 2


def test_few_groups_are_overlaid_as_shares_of_shared_bins(frame):
    (ax,) = plots.groups(frame, "rating", by="name").axes
    expected = pd.crosstab(frame["name"], frame["rating"], normalize="index")
    assert np.array([heights(bars) for bars in ax.containers]) == pytest.approx(expected.to_numpy())
    assert len({line.get_color() for line in ax.lines}) == 2
    sizes = [f"{name} ({size:,})" for name, size in frame.groupby("name").size().items()]
    assert [text.get_text() for text in ax.get_legend().get_texts()] == sizes
    assert flaws(ax.figure) == []


@pytest.mark.parametrize("column", ["price in $ or $", "votes", "income", "sold"])
def test_more_groups_get_panels_on_the_same_scales(frame, column):
    figure = plots.groups(frame, column, by="grade")
    assert list(panels(figure)) == list("12345")
    assert len({(ax.get_xlim(), ax.get_ylim()) for ax in figure.axes}) == 1
    assert flaws(figure) == []
    assert len(plots.groups(frame, column, by="grade", panels=False).axes) == 1


def test_rows_without_a_group_and_the_smallest_groups_are_kept():
    labels = [*np.repeat(range(20), range(30, 10, -1)), None, None]
    figure = plots.groups({"x": np.arange(len(labels)) % 7, "g": labels}, "x", "g")
    assert list(panels(figure)) == [*map(str, range(11)), "9 others", "missing"]
    assert [ax.texts[0].get_text() for ax in figure.axes[-2:]] == ["135 values", "2 values"]


def test_what_is_no_frame_or_no_column_is_refused(frame):
    with pytest.raises(momhist.InputTypeError, match="data frame"):
        plots.overview([1, 2, 3])
    with pytest.raises(momhist.InputError, match="no column of numbers"):
        plots.overview(frame[["name"]])
    with pytest.raises(momhist.InputError, match="Did you mean 'grade'"):
        plots.groups(frame, "votes", by="grades")
    with pytest.raises(momhist.InputError, match="holds no numbers"):
        plots.groups(frame, "name", by="grade")
    with pytest.raises(momhist.InputError, match="2,000 missing"):
        plots.groups(frame, "empty", by="grade")


def test_a_value_that_would_tower_inside_a_round_bin_is_marked_instead():
    rng = np.random.default_rng(0)
    changes = np.append(rng.normal(0, 1, 1400), [0.1] * 600)
    (ax,) = plots.overview({"change": changes}).axes
    assert "0.1: 30%" in [text.get_text() for text in ax.texts]


def test_a_few_values_keep_their_bars_and_a_rare_one_is_counted_in_words():
    deciles = np.repeat([0, 4.5, 14.5, 24.5, 34.5], [25_000, 24_000, 8000, 1200, 30])
    spaced, rare = plots.overview({"a": deciles, "b": np.repeat([0, 1], [9999, 1])}).axes
    assert sum(heights(spaced.patches)) == len(deciles)
    assert [text.get_text() for text in rare.texts[:2]] == ["9,999", "1"]
