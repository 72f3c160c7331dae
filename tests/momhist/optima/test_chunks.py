"""A dask array or Series is binned chunk by chunk, with the counts of the whole."""

import io
import pickle
import re
import tracemalloc
from decimal import Decimal
from pathlib import Path

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client
from rich.console import Console
from scipy.stats import norm

import momhist
from momhist.optima.pilot import distance
from momhist.reports.optimum_report import OptimumReport
from momhist.reports.terminal import TextReport
from momhist.samples import chunked_sample

pytestmark = pytest.mark.filterwarnings("ignore::momhist.MomhistWarning")

RULES = ["auto", "adaptive", "pretty"]
N = 6000
RNG = np.random.default_rng(0)
NORMAL, UNIFORM = RNG.normal(size=N), RNG.random(N)
DAY = np.datetime64("2020-01-01")
SECONDS = DAY + (UNIFORM * 10**8).astype("m8[s]")
WITH_GAPS = np.where(UNIFORM < 0.1, np.nan, np.where(UNIFORM > 0.99, np.inf, NORMAL))
# Whole in the first chunk only.
FRACTIONS = np.where(np.arange(N) < 1000, 2.0, UNIFORM)

CASES = {
    "floats": (NORMAL, {}),
    "sorted": (np.sort(NORMAL), {"closed": "right"}),
    "float32 on the edges": (NORMAL.round(3).astype("f4"), {"step": 0.1, "range": (-1.1, 1.1)}),
    "right-closed on the edges": (NORMAL.round(3), {"step": 0.1, "closed": "right"}),
    "huge integers": (2**62 + (NORMAL * 1e9).astype(np.int64), {}),
    "zeros among amounts": (np.exp(NORMAL) * (UNIFORM < 0.7), {}),
    "log scale": (np.exp(3 * NORMAL), {"scale": "log"}),
    "missing": (np.where(UNIFORM < 0.1, np.nan, NORMAL), {"nan_policy": "omit"}),
    "range": (WITH_GAPS, {"range": (None, 1.5)}),
    "whole weights": (WITH_GAPS, {"weights": RNG.integers(0, 4, N), "range": (-1, 2)}),
    "fractional weights": (WITH_GAPS, {"weights": FRACTIONS, "range": (-1, 2)}),
    "dates": (SECONDS, {"range": (DAY + 100, DAY + 900)}),
    "months": (SECONDS, {"step": "month", "closed": "right"}),
    "durations": (SECONDS - DAY, {}),
    "decimals": (np.array([Decimal(f"{x:.4f}") for x in NORMAL[:1500]]), {}),
}


@pytest.fixture
def few_runs(monkeypatch):
    """Summarise even a small sample."""
    monkeypatch.setattr(chunked_sample, "MOST_RUNS", 600)
    monkeypatch.setattr(chunked_sample, "KEPT_RUNS", 20)


def in_chunks(values, length=700):
    return da.from_array(values, chunks=length)


def counts_between(values, edges, weights=None, closed=None):
    inside = (edges[0] <= values) & (values <= edges[-1])
    bins = np.searchsorted(edges[1:-1], values[inside], "left" if closed == "right" else "right")
    return np.bincount(bins, None if weights is None else weights[inside], len(edges) - 1)


@pytest.mark.parametrize("case", CASES)
def test_a_sample_with_few_distinct_values_gets_the_bins_that_it_does_in_memory(case):
    values, options = CASES[case]
    ours, whole = (momhist.optimize(x, "auto", **options) for x in (in_chunks(values), values))
    assert ours.exact_edges == whole.exact_edges
    assert ours.counts == pytest.approx(whole.counts, rel=1e-12)
    assert (ours.missing, ours.outside, ours.method) == (whole.missing, whole.outside, whole.method)
    assert ours.moment_errors == pytest.approx(whole.moment_errors)


@pytest.mark.usefixtures("few_runs")
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("case", CASES)
def test_the_counts_of_a_summarised_sample_are_exact(case, rule):
    values, options = CASES[case]
    found = momhist.optimize(in_chunks(values), rule, **options)
    whole = momhist.optimize(values, rule, **options)
    assert "summary of the chunks" in found.method
    expected = counts_between(values, found.edges, options.get("weights"), options.get("closed"))
    assert found.counts == pytest.approx(tuple(expected), rel=1e-12)
    assert sum(found.counts) == pytest.approx(sum(whole.counts), rel=1e-12)
    assert type(found.counts[0]) is type(whole.counts[0])
    assert (found.missing, found.outside) == (whole.missing, whole.outside)


@pytest.mark.parametrize("rule", ["mom", "aic"])
def test_an_exact_rule_takes_the_tally_of_all_the_values(rule, monkeypatch):
    monkeypatch.setattr(chunked_sample, "MOST_RUNS", 5)
    values, weights = NORMAL[:60].round(1), np.arange(60) % 3
    ours, whole = (
        momhist.optimize(x, rule, 5, weights=weights) for x in (in_chunks(values, 7), values)
    )
    assert (ours.exact_edges, ours.counts) == (whole.exact_edges, whole.counts)
    assert ours.consistency == whole.consistency


@pytest.mark.usefixtures("few_runs")
def test_the_bins_do_not_depend_on_the_chunks():
    padded = in_chunks(np.append(NORMAL, [99] * 2000))
    forms = [
        in_chunks(NORMAL, N),
        in_chunks(np.sort(NORMAL), 250),
        in_chunks(NORMAL.reshape(60, 100), (25, 30)),
        padded[padded < 99],
        dd.from_pandas(pd.Series(NORMAL), npartitions=5),
        dd.from_pandas(pd.DataFrame({"x": NORMAL}), npartitions=3),
    ]
    assert len({momhist.optimize(form, "auto").exact_edges for form in forms}) == 1


def l2_error(found):
    """The distance from the standard normal density."""
    shares, widths = np.divide(found.counts, sum(found.counts)), np.diff(found.edges)
    fit = shares / widths @ (shares - 2 * np.diff(norm.cdf(found.edges)))
    return np.sqrt(fit + 0.5 / np.sqrt(np.pi))


def test_a_summary_costs_a_large_sample_no_detail(monkeypatch):
    # Runs then hold about as many values as they would of twenty million.
    monkeypatch.setattr(chunked_sample, "MOST_RUNS", 12_000)
    monkeypatch.setattr(distance, "TABLE_FROM", 1000)
    values = da.random.default_rng(0).standard_normal(1_500_000, chunks=500_000)
    ours, whole = (momhist.optimize(x, "auto") for x in (values, values.compute()))
    assert l2_error(ours) < 1.1 * l2_error(whole)


@pytest.mark.parametrize("bins", ["auto", [-1, 0, 2], 4])
@pytest.mark.usefixtures("few_runs")
def test_the_data_is_never_in_memory_as_a_whole(bins):
    values = da.random.default_rng(0).standard_normal(4_000_000, chunks=100_000)
    with dask.config.set(scheduler="synchronous"):
        tracemalloc.start()
        try:
            momhist.histogram(values, bins, (-9, 9))
            peak = tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()
    assert peak < values.nbytes / 2


@pytest.mark.parametrize("bins", [7, [-2, -0.5, 0, 3], "fd"])
def test_bins_that_the_call_fixes_are_numpys(bins):
    values, weights = WITH_GAPS.astype("f4"), None if bins == "fd" else NORMAL
    ours = momhist.histogram(in_chunks(values), bins, (-2, 3), weights=weights, density=True)
    theirs = np.histogram(values, bins, (-2, 3), weights=weights, density=True)
    np.testing.assert_allclose(ours[0], theirs[0], rtol=1e-6)
    np.testing.assert_array_equal(ours[1], theirs[1])


def test_whole_weights_do_not_overflow_across_chunks():
    weights = in_chunks(np.full(8, 2**61), 1)
    assert momhist.histogram(in_chunks(np.zeros(8), 1), [0, 1], weights=weights)[0] == [2.0**64]


@pytest.mark.parametrize("as_series", [False, True])
@pytest.mark.parametrize(
    "form",
    [
        list,
        np.asarray,
        pd.Series,
        lambda weights: in_chunks(weights, 33),
        lambda weights: in_chunks(weights.reshape(10, 10), 4),
        lambda weights: dd.from_pandas(pd.Series(weights, dtype="Int64"), npartitions=3),
        lambda weights: dd.from_pandas(pd.Series(weights), npartitions=4),
    ],
)
def test_weights_go_with_their_values_however_they_are_cut(form, as_series):
    values, weights = NORMAL[:100], np.arange(100)
    data = dd.from_pandas(pd.Series(values), npartitions=4) if as_series else in_chunks(values, 30)
    counts, edges = momhist.histogram(data, "pretty", weights=form(weights))
    assert counts.tolist() == np.histogram(values, edges, weights=weights)[0].tolist()


@pytest.mark.usefixtures("few_runs")
@pytest.mark.parametrize("weighted", [False, True])
def test_a_series_keeps_its_time_zone_and_its_missing_values(weighted):
    times = pd.Series(SECONDS).dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")
    frame = dd.from_pandas(pd.DataFrame({"t": times.mask(UNIFORM < 0.1), "k": range(N)}), 6)
    kept = (UNIFORM >= 0.1) & (np.arange(N) >= 2500)
    weights = np.ones(N - 2500) if weighted else None
    found = momhist.optimize(frame[frame.k >= 2500].t, "pretty", weights=weights, nan_policy="omit")
    assert found.counts == tuple(counts_between(SECONDS[kept], found.edges))
    assert found.missing == N - 2500 - kept.sum()


@pytest.mark.usefixtures("few_runs")
def test_chunks_of_integers_and_of_floats_are_one_sample():
    parts = [pd.Series(np.arange(1000)), pd.Series(UNIFORM * 900), pd.Series([None], dtype=object)]
    series = dd.from_delayed(list(map(dask.delayed, parts)), parts[0][:0], verify_meta=False)
    counts, edges = momhist.histogram(series, "pretty", nan_policy="omit")
    assert counts.tolist() == np.histogram(np.concatenate(parts[:2]), edges)[0].tolist()


@pytest.mark.usefixtures("few_runs")
def test_a_summarised_result_pickles_and_says_what_it_does_not_know():
    found = momhist.optimize(in_chunks(NORMAL), "auto")
    again = pickle.loads(pickle.dumps(found))
    assert (again.counts, again.edges.tolist()) == (found.counts, found.edges.tolist())
    assert (again.consistency, again.moment_errors) == (None, None)
    assert tuple(np.histogram(NORMAL, again.rounded().edges)[0]) == found.counts
    middles = (found.edges[1:] + found.edges[:-1]) / 2
    assert again.moments.mean == pytest.approx(np.average(middles, weights=found.counts))
    assert again.to_pandas()["count"].sum() == N
    assert len(momhist.plots.histogram(again).patches) == found.bins
    text = io.StringIO()
    OptimumReport(again, again.notes, "density", rounded=False).show(
        TextReport(Console(file=text)), "x"
    )
    assert re.search("6,000 values.*summary of the chunks", " ".join(text.getvalue().split()))


def test_a_stored_result_from_a_summary_opens():
    found = pickle.loads((Path(__file__).parents[2] / "data/chunks-v3.pickle").read_bytes())
    values = np.arange(150_000) ** 0.5
    assert found.counts == tuple(counts_between(values, found.edges, closed="right"))
    assert (found.rule, found.bins, found.consistency) == ("pretty", 4, None)


def test_a_cluster_does_the_work_and_gives_the_same_result():
    values = da.random.default_rng(0).standard_normal(150_000, chunks=30_000)
    weights = abs(values)
    here = momhist.optimize(values, "adaptive", weights=weights)
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        there = momhist.optimize(values, "adaptive", weights=weights)
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) >= 10
        with pytest.raises(momhist.InputError, match="is missing"):
            momhist.histogram(in_chunks(np.array([1, np.nan])), "auto")
    assert (there.exact_edges, there.counts) == (here.exact_edges, here.counts)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, 2, 3, np.nan], {}, "In chunk 1 of the data: The value at position 1 is missing"),
        ([1, 2, np.inf], {}, "In chunk 1 of the data: The value at position 0 is infinite"),
        ([1, 2, 3], {"weights": [1, 1, -1]}, "In chunk 1 of the data: The weight at position 0"),
        ([1, 2, 3], {"weights": [1, 1]}, "2 weights for 3 values"),
        ([1, 2, 3], {"weights": 2}, "weights must be a list or array"),
        ([1, 2, 3], {"range": (5, 6)}, "no value lies within range"),
        ([np.nan], {"nan_policy": "omit"}, "has no values"),
    ],
)
def test_bad_input_is_refused_with_its_place(values, options, message):
    with pytest.raises(momhist.MomhistError, match=message):
        momhist.optimize(in_chunks(np.array(values), 2), "auto", **options)


@pytest.mark.usefixtures("few_runs")
def test_data_that_changes_between_the_passes_is_refused():
    rng = np.random.default_rng(0)
    values = da.from_delayed(dask.delayed(lambda: rng.random(N))(), (N,), float)
    with pytest.raises(momhist.InputError, match="changed between two passes"):
        momhist.optimize(values, "auto")


@pytest.mark.parametrize("bins", [7, "fd", "pretty"])
@pytest.mark.parametrize("form", [in_chunks, lambda x: dd.from_pandas(pd.Series(x), 3)])
def test_a_range_may_be_the_datas_own_lazy_ends(form, bins):
    values = form(NORMAL)
    counts, edges = momhist.histogram(values, bins, range=(values.min(), values.max()))
    assert counts.tolist() == np.histogram(NORMAL, edges)[0].tolist()
    assert counts.sum() == N
    if bins != "pretty":
        assert edges.tolist() == np.histogram_bin_edges(NORMAL, bins).tolist()


def test_lazy_ends_cost_one_pass():
    reads = []

    def read(chunk):
        reads.append(len(chunk))
        return chunk

    values = in_chunks(NORMAL).map_blocks(read, meta=NORMAL[:0], name="counted")
    momhist.histogram(values, 7, (values.min(), values.max()))
    assert sum(reads) == 2 * N


def test_a_range_may_be_a_lazy_pair():
    ends = dd.from_pandas(pd.Series([-1.0, 2.0]), 1)
    for pair in ends, in_chunks(np.array([-1.0, 2.0])):
        ours = momhist.histogram(in_chunks(NORMAL), 6, pair)
        assert ours[0].tolist() == np.histogram(NORMAL, 6, (-1, 2))[0].tolist()


@pytest.mark.parametrize("box", [np.array, da.asarray])
def test_an_array_with_no_axes_is_the_number_that_it_holds(box):
    values = NORMAL.astype("f4")
    ends = np.float32(-1.1), np.float32(0.7)
    ours = momhist.histogram(values, box(5), tuple(map(box, ends)))
    assert all(map(np.array_equal, ours, np.histogram(values, 5, ends)))
    found = momhist.optimize(SECONDS, "auto", range=(box(DAY + 100), box(DAY + 900)))
    assert sum(found.counts) == np.count_nonzero((SECONDS >= DAY + 100) & (SECONDS <= DAY + 900))
    assert not np.any(momhist.optimize(NORMAL, "auto", step=box(0.25)).edges % 0.25)
    assert momhist.check([1, 2, 2, 3, 5, 8], origin=box(0.5), width=box(3)).counts == (4, 1, 1)
    edges = [box(0.0), box(1.0), box(2.0)]
    assert momhist.histogram([0.5, 1.5, 1.6], edges)[0].tolist() == [1, 2]
