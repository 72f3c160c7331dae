"""`tabulate`, against numpy and pandas."""

import pickle

import dask.array
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import momhist
from tests.momhist.strategies import DATA

pytestmark = pytest.mark.filterwarnings("error")
tenths = st.integers(-30, 30).map(lambda k: k / 10)
AGES = [3, 17, 18, 24, 25, 40, 64, 65, 65]


@given(st.lists(tenths, min_size=1), st.sets(tenths, min_size=2).map(sorted), st.booleans())
def test_own_edges_give_the_counts_of_numpy_and_pandas(data, edges, is_right):
    closed = "right" if is_right else "left"
    expected = np.histogram(data, edges)[0]
    if is_right:
        expected = pd.cut(data, edges, include_lowest=True).value_counts()
    if expected.sum():
        table = momhist.tabulate(data, edges, closed=closed)
        assert (table.counts, table.outside) == (tuple(expected), len(data) - expected.sum())
        assert table.edges.tolist() == edges
    pooled = momhist.tabulate(data, edges, closed=closed, overflow=True)
    first, *inner, last = pd.cut(data, [-np.inf, *edges, np.inf], right=is_right).value_counts()
    assert pooled.counts == (*[first] * bool(first), *inner, *[last] * bool(last))


def test_the_last_edge_begins_the_open_class_even_if_no_value_is_past_it():
    table = momhist.tabulate(AGES, [18, 25, 35, 50, 65], overflow=True)
    assert table.labels == ("under 18", "18–24", "25–34", "35–49", "50–64", "65 or more")
    assert table.counts == tuple(np.histogram(AGES, table.edges)[0]) == (2, 2, 1, 1, 1, 2)


def test_an_infinite_edge_opens_that_end_alone():
    table = momhist.tabulate(AGES, [18, 25, np.inf])
    assert (table.labels, table.counts, table.outside) == (("18–24", "25 or more"), (2, 5), 2)


@pytest.mark.parametrize(
    ("closed", "edges", "counts"),
    [("left", [0, 25, 50, 75], (2, 1, 1)), ("right", [-25, 0, 25, 50], (1, 2, 1))],
)
def test_a_width_gives_half_open_bins_at_its_multiples(closed, edges, counts):
    table = momhist.tabulate([0, 3, 25, 50], width=25, closed=closed)
    assert (table.edges.tolist(), table.counts, table.width) == (edges, counts, 25)


def test_a_width_with_overflow_pools_a_far_value():
    data = [*range(100), 10**9]
    with pytest.raises(momhist.LimitError, match="overflow=True"):
        momhist.tabulate(data, width=10)
    assert momhist.tabulate(data, width=10, overflow=True).counts == (*[10] * 10, 1)


def test_chunks_and_weights_are_counted_exactly():
    data, edges = np.random.default_rng(0).normal(size=150_000), [-1, 0, 0.5, 2]
    table = momhist.tabulate(dask.array.from_array(data, 50_000), edges)
    assert table.counts == tuple(np.histogram(data, edges)[0])
    assert momhist.tabulate([1, 2, 9], [0, 5, 10], weights=[0.5, 2, 4]).counts == (2.5, 4)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({}, momhist.InputTypeError, "either edges or width"),
        ({"edges": [0, 9], "width": 2}, momhist.InputTypeError, "either edges or width"),
        ({"edges": 5}, momhist.InputTypeError, "give width"),
        ({"edges": [0]}, momhist.InputError, "two finite edges"),
        ({"edges": [0, 5, 5, 9]}, momhist.InputError, "must rise"),
        ({"edges": [9, 0]}, momhist.InputError, "edges runs from 9 down to 0"),
        ({"edges": [100, 200]}, momhist.InputError, "no value lies within edges"),
        ({"width": 0}, momhist.InputError, "greater than 0"),
        ({"width": "month"}, momhist.InputError, "width"),
    ],
)
def test_bad_bins_are_refused(options, error, words):
    with pytest.raises(error, match=words):
        momhist.tabulate([1, 2, 3], **options)


@pytest.mark.parametrize("bins", [{"edges": [0, 5]}, {"width": 5}])
def test_a_missing_value_is_refused_unless_it_is_to_be_omitted(bins):
    with pytest.raises(momhist.InputError, match="nan_policy"):
        momhist.tabulate([1, None], **bins)
    assert momhist.tabulate([1, None], **bins, nan_policy="omit").missing == 1


def test_pickles_of_format_4_keep_their_open_classes_and_their_zone():
    stored = pickle.loads((DATA / "classes-v4.pickle").read_bytes())
    for ages, months, tail, column in (stored, pickle.loads(pickle.dumps(stored))):
        assert (ages.labels, ages.counts) == (("under 18", "18–64", "65 or more"), (1, 2, 1))
        assert (months.labels, months.counts) == (("January 2024", "February 2024"), (1, 1))
        assert str(months.edges[0]).startswith("2023-12-31T18:30")
        assert (tail.rule, tail.labels[-1], tail.counts[-1]) == ("pretty", "100 or more", 1)
        assert str(column.zone) == "Asia/Kolkata"
