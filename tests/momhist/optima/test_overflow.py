"""Open classes: nobody is left out, and numpy still gives the counts."""

import dask.array
import numpy as np
import pandas as pd
import pytest

import momhist

pytestmark = pytest.mark.filterwarnings("error", "ignore:These bins are ragged")
every_rule = pytest.mark.parametrize("rule", ["auto", "adaptive", "pretty"])
INCOMES = np.random.default_rng(0).lognormal(10.7, 0.9, 5000).round()


@every_rule
@pytest.mark.parametrize("limits", [None, (20_000, None), (10_000, 250_000)])
def test_every_value_is_counted_as_numpy_and_pandas_count_it(rule, limits):
    left = momhist.optimize(INCOMES, rule, overflow=True, range=limits)
    assert left.counts == tuple(np.histogram(INCOMES, left.edges)[0])
    assert (sum(left.counts), left.outside, left.overflow) == (5000, 0, (bool(limits), True))
    assert left.edges[-1] == INCOMES.max()
    right = momhist.optimize(INCOMES, rule, overflow=True, range=limits, closed="right")
    assert right.counts == tuple(pd.cut(INCOMES, right.edges, include_lowest=True).value_counts())
    assert sum(right.counts) == 5000


def test_incomes_make_a_short_table_without_empty_rows():
    found = momhist.optimize(INCOMES, "pretty", overflow=True)
    assert (found.bins <= 31, 0 in found.counts) == (True, False)
    assert found.counts[-1] < 0.05 * len(INCOMES)
    assert found.labels[-1] == f"{found.edges[-2]:,.0f} or more"
    assert momhist.optimize(INCOMES, "pretty", 60, overflow=True, min_bins=35).bins > 35


@pytest.mark.parametrize("rule", ["adaptive", "pretty"])
def test_an_open_class_begins_at_the_end_of_the_range_even_after_a_gap(rule):
    data = [*INCOMES[INCOMES < 120_000], 250_000, 900_000]
    found = momhist.optimize(data, rule, overflow=True, range=(0, 250_000))
    assert found.labels[-1] == "250,000 or more"
    assert found.counts[-1] == 2


@every_rule
def test_data_without_a_tail_and_ratings_get_no_open_class(rule):
    rng = np.random.default_rng(1)
    ratings = np.repeat([1, 2, 3, 4, 5], [2, 2, 100, 300, 200])
    for data in (rng.random(500), rng.normal(size=300), ratings, [7, 7]):
        assert momhist.optimize(data, rule, overflow=True).overflow == (False, False)


def test_many_zeros_do_not_turn_all_the_other_values_into_a_tail():
    data = np.append(np.zeros(50_000), np.random.default_rng(0).exponential(100, 500))
    found = momhist.optimize(data, "pretty", overflow=True)
    assert found.counts[-1] < 50


@every_rule
def test_on_a_log_scale_the_first_class_takes_zeros_and_negative_values(rule):
    found = momhist.optimize([*INCOMES, *[0] * 70], rule, scale="log", overflow=True)
    assert (found.overflow[0], found.counts[0] >= 70, sum(found.counts)) == (True, True, 5070)
    powers = 10 ** np.random.default_rng(0).uniform(1, 5, 500)
    zeros = momhist.optimize([*powers, 0, 0], rule, scale="log", overflow=True, range=(0, None))
    assert (zeros.labels[0], zeros.counts[0]) == ("0", 2)
    debts = momhist.optimize([*powers, 0, -5], rule, scale="log", overflow=True)
    assert (debts.labels[0][:5], debts.counts[0]) == ("under", 2)


def test_the_advice_for_zeros_on_a_log_scale_works():
    data = [0, *INCOMES]
    with pytest.raises(momhist.InputError, match=r"overflow=True.*range that starts above 0"):
        momhist.optimize(data, "pretty", scale="log", range=(0, None))
    assert momhist.optimize(data, "pretty", scale="log", range=(1, None)).outside == 1


@every_rule
def test_weights_and_chunks_are_pooled_exactly(rule):
    rng = np.random.default_rng(2)
    data, weights = rng.lognormal(size=150_000), rng.random(150_000)
    chunked = momhist.optimize(dask.array.from_array(data, 50_000), rule, overflow=True)
    assert (chunked.overflow[1], "summary" in chunked.method) == (True, True)
    assert chunked.counts == tuple(np.histogram(data, chunked.edges)[0])
    weighted = momhist.optimize(data[:999], rule, overflow=True, weights=weights[:999])
    expected = np.histogram(data[:999], weighted.edges, weights=weights[:999])[0]
    assert weighted.counts == pytest.approx(expected)


def test_a_range_leaves_out_only_missing_values():
    found = momhist.optimize([1, 2, 2, 3, None, 50], "pretty", overflow=True, range=(1, 4))
    assert (sum(found.counts), found.missing) == (5, 1)


def test_what_cannot_be_pooled_is_refused():
    with pytest.raises(momhist.InputError, match=r'not mom. Add rule="pretty"'):
        momhist.optimize([1, 2, 4], overflow=True)
    with pytest.raises(momhist.InputTypeError, match="True or False"):
        momhist.optimize([1, 2, 4], "pretty", overflow=250_000)
    with pytest.raises(momhist.InputError, match="infinite"):
        momhist.optimize([1, 2, np.inf], "pretty", overflow=True, range=(0, 5))


def test_small_skewed_samples_seldom_leave_a_quarter_of_the_rows_empty():
    samples = np.random.default_rng(0).lognormal(0, 1.6, (40, 50))
    tables = [momhist.optimize(data, "pretty", overflow=True).counts for data in samples]
    assert sum(4 * counts.count(0) >= len(counts) for counts in tables) <= 1
