"""numpy's calls, with numpy as the oracle."""

import datetime
import io
from decimal import Decimal
from fractions import Fraction

import dask.dataframe
import numpy as np
import pandas as pd
import polars as pl
import pytest

import momhist
from momhist import InputError, InputTypeError, MomhistWarning, PrecisionError

X = np.random.default_rng(0).random(60)
SINGLE = np.float32([0.1, 0.25, 0.3, 0.45, 0.7])
MONTHS = np.array(["2024-01", "2024-02", "2024-02", "2024-04"], "datetime64[M]")
DAYS = np.datetime64("2024-01-01") + np.array([0, 1, 1, 4, 9, 10])


def lists(result):
    return [part.tolist() for part in result]


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ((X, 10, (0, 1)), {}),
        ((X, np.int8(10), np.array([0.2, 0.5]), True), {}),
        ((X, [0, 0.1, 0.1, 0.5, np.inf]), {}),
        ((X, range(3), (5, 6)), {}),
        ((X, pd.Series([0.0, 0.3, 2])), {"density": True}),
        ((X, "fd"), {}),
        ((X,), {"bins": "sturges", "range": (0, 2)}),
        ((), {"a": X, "bins": 4, "range": (0, 1), "weights": np.arange(60) - 30}),
        ((X.reshape(6, 10), 3, (-5, 5)), {}),
        (([1, 2, 2.2, 3, 4], 3, (2, 2)), {}),
        (([1, np.nan, np.inf], 3, (0, 3)), {}),
        (([], 3, (0, 3)), {}),
        (([], [1, 2]), {}),
        ((SINGLE, 3, (0.1, 0.7)), {}),
        ((np.float16([-10464] * 3), 40, (-10464, 100)), {}),
        ((DAYS, DAYS[[0, 1, 5]]), {}),
        ((DAYS, DAYS[[0, 1, 5]].astype("M8[h]") + 1), {}),
        ((MONTHS, DAYS[[0, 5]]), {}),
        (([10**20, 10**20 + 1], [10**20, 10**20 + 1, 10**20 + 2]), {}),
    ],
)
def test_bins_that_leave_no_choice_give_numpys_result(arguments, options):
    expected = np.histogram(*arguments, **options)
    assert lists(momhist.histogram(*arguments, **options)) == lists(expected)
    options = {name: value for name, value in options.items() if name != "density"}
    edges = momhist.histogram_bin_edges(*arguments[:3], **options)
    assert (edges.tolist(), edges.dtype) == (expected[1].tolist(), expected[1].dtype)


@pytest.mark.parametrize("function", [momhist.histogram, momhist.histogram_bin_edges])
def test_numpys_order_and_names_mean_what_the_keywords_do(function):
    assert lists(function(X, 10)) == lists(function(X, bins=10))
    assert lists(function(a=X)) == lists(function(data=X))
    assert lists(function(X, "auto", (0.2, 1))) == lists(function(X, "auto", range=(0.2, 1)))
    assert lists(function(X, "aic", 5, 0.1)) == lists(function(X, "aic", max_bins=5, step=0.1))


@pytest.mark.parametrize(
    "options",
    [{"rule": "auto"}, {"rule": "aic"}, {"step": 0.05}, {"range": (0, None)}],
    ids=str,
)
def test_a_rule_a_step_or_an_open_end_still_has_the_bins_placed(options):
    counts, edges = momhist.histogram(X, **{"bins": 4, "range": (0, 9), **options})
    assert (len(counts), counts.all(), edges[-1] < 2) == (4, True, True)


@pytest.mark.parametrize(
    ("data", "limits"),
    [
        ([Decimal("0.1"), Fraction(2, 5), "0.7", None], (Decimal("0.1"), "7/10")),
        (np.ma.masked_equal([0.1, 0.4, 0.5, 0.7], 0.5), (0.1, 0.7)),
        (pl.Series([0.1, None, 0.4, 0.7]), (0.1, 0.7)),
        (momhist.read(io.StringIO("x\n0.1\n0.4\n0.7\n")), (0.1, 0.7)),
    ],
)
def test_numpys_grid_takes_every_kind_of_data(data, limits):
    expected = np.histogram([0.1, 0.4, 0.7], 3, (0.1, 0.7))
    assert lists(momhist.histogram(data, 3, limits)) == lists(expected)


def test_given_edges_take_a_columns_weights_the_closed_side_and_shares():
    column = momhist.read(io.StringIO("x,n\n0,1\n0.5,2\n1,5\n"), "x", weights="n")
    for edges in ([0, 0.5, 1], [0, Fraction(1, 2), 1]):
        assert momhist.histogram(column, edges)[0].tolist() == [1, 7]
        shares, _ = momhist.histogram(column, edges, closed="right", relative=True)
        assert shares.tolist() == [3 / 8, 5 / 8]


def test_sums_of_weights_neither_overflow_nor_lose_a_light_bin():
    assert momhist.histogram([1, 1], [0, 2], weights=np.int8([100, 100]))[0].tolist() == [200]
    assert momhist.histogram([0, 1], [0, 1, 2], weights=[1e30, 1])[0].tolist() == [1e30, 1]


@pytest.mark.parametrize(
    ("data", "count", "limits"),
    [
        (np.float16([0.1, 0.2, 0.3]), 5000, (0.1, 0.3)),
        (np.float16([1, 2, 3]), 4, (0, 1e6)),
        ([-1e308, 0, 1e308], 4, (-1e308, 1e308)),
        ([1e300] * 3, 2, (1e300, 1e300)),
        ([0.2, 0.5, 0.7], 2, (np.float32(0), 0.7)),
    ],
)
def test_a_grid_that_the_datas_type_cannot_hold_is_made_in_float64(data, count, limits):
    counts, edges = momhist.histogram(data, count, limits)
    assert (len(counts), counts.sum(), edges.dtype) == (count, 3, np.float64)
    assert (edges[1:] > edges[:-1]).all()


def test_a_range_of_times_is_cut_equally_in_a_unit_that_can_do_it():
    limits = datetime.date(2024, 1, 1), pd.Timestamp("2024-01-11")
    far = np.append(DAYS, np.datetime64("9999-12-31"))
    for count, counts in [(2, [4, 2]), (4, [3, 1, 0, 2])]:
        expected = pd.date_range(*limits, periods=count + 1).to_numpy()
        for data in (far, DAYS.astype("M8[ns]")):
            found, edges = momhist.histogram(data, count, limits)
            assert (found.tolist(), (edges == expected).all()) == (counts, True)
        assert (momhist.histogram([], count, limits)[1] == expected).all()
    assert momhist.histogram(DAYS, 2, limits, density=True)[0] == pytest.approx([4 / 30, 2 / 30])
    assert momhist.histogram(MONTHS, 3, MONTHS[[0, -1]])[1].dtype == MONTHS.dtype
    assert momhist.histogram(MONTHS, 7, MONTHS[[0, -1]])[1][1] == np.datetime64("2024-01-14")


@pytest.mark.parametrize(
    ("arguments", "options", "error", "message"),
    [
        ((), {}, InputTypeError, "data once"),
        ((X,), {"a": X}, InputTypeError, "data once"),
        ((X, 3), {"bins": 4}, InputTypeError, "bins is given twice"),
        ((X, 3, (0, 1)), {"range": (0, 1)}, InputTypeError, "range is given twice"),
        ((X, 2.4), {}, InputTypeError, "whole number"),
        ((X, True, (0, 1)), {}, InputTypeError, "whole number"),
        ((X, 3, (1, 0)), {}, InputError, "lower end first"),
        ((X, 3, (np.nan, 1)), {}, InputError, "range"),
        ((X, 3), {"range": (0, 1), "max_bins": 9}, InputError, "exactly that many"),
        ((X, 10, (0.3, 0.1 + 0.2)), {}, PrecisionError, "fewer bins"),
        ((X, [0, 2, 1]), {}, InputError, "position 2 is below"),
        ((X, [0, np.nan]), {}, InputError, "missing"),
        ((X, [0]), {}, InputError, "two edges"),
        ((X, np.eye(2)), {}, InputError, "list of edges"),
        ((X, "mom"), {"bins": [0, 1]}, InputError, "settles the edges"),
        ((X, [0, 1]), {"closed": "both"}, InputError, "closed"),
        (([1, 2], [0, 3]), {"weights": [1, None]}, InputError, "position 1"),
        (([1, 2], [0, 3]), {"weights": [1]}, InputError, "1 weights for 2"),
        (([1, None], "fd"), {}, InputError, "position 1 is missing"),
        ((X, "fd"), {"weights": X}, InputTypeError, 'bins="auto"'),
        ((X, DAYS), {}, InputTypeError, "are numbers"),
        ((DAYS, [0, 1]), {}, InputTypeError, "are dates"),
        ((DAYS, 2, (0, 1)), {}, InputTypeError, "a date"),
    ],
)
def test_a_bad_call_gets_one_clear_error(arguments, options, error, message):
    with pytest.raises(error, match=message):
        momhist.histogram(*arguments, **options)


@pytest.mark.parametrize("rule", ["auto", "mom", "aic"])
@pytest.mark.parametrize("closed", ["left", "right"])
@pytest.mark.parametrize(
    ("data", "limits"),
    [
        (SINGLE, (float(SINGLE.min()), float(SINGLE.max()))),
        (SINGLE.astype(float), (SINGLE.min(), SINGLE.max())),
        ([1.0, 2.0**62], (0, 2**62)),
        ([2**62, 2**62 + 2**40], (2.0**62, None)),
        ([Fraction(1, 10), Fraction(1, 3)], (0.1, 1 / 3)),
    ],
)
def test_a_value_on_an_end_of_the_range_is_kept_whatever_their_types(data, limits, closed, rule):
    found = momhist.optimize(data, rule, range=limits, closed=closed)
    assert (sum(found.counts), found.outside) == (len(data), 0)
    assert np.histogram(data, found.edges)[0].sum() == len(data)


def test_a_value_just_outside_the_range_is_left_out():
    limits = np.nextafter(np.float64(SINGLE[1]), 1), 1
    assert momhist.optimize(SINGLE, "auto", range=limits).outside == 2


@pytest.mark.parametrize("rule", ["auto", "aic"])
def test_equal_ends_reach_half_a_unit_each_way_under_any_rule(rule):
    data = [1, 2, 2.2, 3, 4]
    counts, edges = momhist.histogram(data, rule, bins=3, range=(2, 2))
    assert (counts.sum(), counts.tolist()) == (2, np.histogram(data, edges)[0].tolist())


@pytest.mark.parametrize(("closed", "first"), [("left", "2024-01"), ("right", "2023-12")])
def test_each_month_gets_its_own_edge(closed, first):
    counts, edges = momhist.histogram(MONTHS, "auto", closed=closed)
    assert (momhist.optimize(MONTHS, "auto", closed=closed).edges == edges).all()
    assert lists([counts, edges]) == [[1, 2, 0, 1], (np.datetime64(first) + np.arange(5)).tolist()]


@pytest.mark.parametrize(
    ("data", "options"),
    [
        ([0.3, 0.1 + 0.2, 0.3, 0.3], {"bins": 10}),
        (np.array([0, 1, 1, 3], "m8[ns]"), {"bins": 10}),
    ],
)
def test_edges_that_would_repeat_or_decrease_are_refused(data, options):
    with pytest.raises(PrecisionError, match="too narrow"):
        momhist.histogram(data, **options)


@pytest.mark.parametrize(
    ("data", "limits"),
    [
        (MONTHS, None),
        (np.float16([-10464] * 3), (-10464, 100)),
        (np.float16([-10464] * 3), (-10464, -10464)),
        (np.array([2**62] * 3), None),
        (np.array([5, 5], "m8[ns]"), (None, np.timedelta64(5, "ns"))),
    ],
)
def test_bins_finer_than_the_datas_type_still_get_increasing_edges(data, limits):
    counts, edges = momhist.histogram(data, "auto", limits, bins=40)
    assert (len(counts), counts.sum(), (edges[1:] > edges[:-1]).all()) == (40, len(data), True)
    assert np.histogram(data, edges)[0].tolist() == counts.tolist()


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
@pytest.mark.parametrize("arguments", [(5,), (5, (0, 1)), ("auto",)])
def test_the_columns_of_a_data_frame_are_pooled_with_a_warning(frame, arguments):
    with pytest.warns(MomhistWarning, match="2 columns") as caught:
        pooled = momhist.histogram(frame({"a": X[:30], "b": X[30:]}), *arguments)
    assert lists(pooled) == lists(momhist.histogram(X, *arguments))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("function", [momhist.histogram, momhist.optimize, momhist.analyze])
def test_groups_are_refused_with_what_to_do(function):
    table = {"g": [0, 1] * 30, "x": X}
    groups = pd.DataFrame(table).groupby("g")
    for data in (groups, groups["x"], pl.DataFrame(table).group_by("g")):
        with pytest.raises(InputTypeError, match="before it is grouped"):
            function(data)


@pytest.mark.parametrize(
    "data",
    [
        dask.dataframe.from_pandas(pd.Series(X), npartitions=3),
        dask.dataframe.from_pandas(pd.DataFrame({"x": X}), npartitions=3),
        [pd.Series(X[:30]), pd.Series(X[30:])],
        [pd.Series(X[:10]), pl.Series([*X[10:], None])],
        [X[:30], pd.Series(X[30:], dtype="Float64")],
    ],
    ids=["dask series", "dask frame", "two series", "two lengths", "array and series"],
)
@pytest.mark.parametrize("bins", ["auto", [0, 0.4, 1]])
def test_a_dask_series_or_a_list_of_series_is_one_sample(data, bins):
    assert lists(momhist.histogram(data, bins, (0, 1))) == lists(momhist.histogram(X, bins, (0, 1)))


def test_series_of_times_in_two_units_stay_times():
    series = [pd.Series(DAYS[:3].astype("M8[ns]")), pd.Series(DAYS[3:].astype("M8[s]"))]
    assert momhist.histogram(series, DAYS[[0, 3, 5]])[0].tolist() == [3, 3]
