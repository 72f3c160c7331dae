"""The rule `adaptive`."""

from itertools import combinations, pairwise

import numpy as np
import pytest

import momhist
from benchmarks.rules.densities import count_peaks
from momhist.optima.pilot import adaptive

pytestmark = pytest.mark.filterwarnings("error")


def bars(data, **options):
    heights, edges = momhist.histogram(data, "adaptive", density=True, **options)
    return heights, np.diff(edges) / np.ptp(edges), edges


@pytest.mark.parametrize("seed", range(5))
def test_the_paths_are_the_cheapest_of_all(seed):
    costs = np.random.default_rng(seed).normal(size=(8, 8))
    costs[np.triu_indices(8)] = 1e30
    paths = [[0, *inner, 7] for k in range(7) for inner in combinations(range(1, 7), k)]
    paths.sort(key=lambda path: sum(costs[b, a] for a, b in pairwise(path)))
    assert adaptive._cheapest(costs) == paths[0]
    for fewest, most in [(1, 2), (3, 3), (6, 7)]:
        allowed = [path for path in paths if fewest < len(path) <= most + 1]
        assert adaptive._cheapest_of_length(costs, fewest, most) == allowed[0]


def test_p_values_get_one_spike_and_a_flat_tail():
    rng = np.random.default_rng(0)
    heights, _, edges = bars(np.append(rng.random(8000), rng.beta(0.3, 20, 2000)))
    assert (count_peaks(heights), len(heights) < 40, edges[0]) == (1, True, 0)
    assert heights[-1] == pytest.approx(0.8, rel=0.1)


def test_every_bin_can_be_seen_and_there_are_at_most_100():
    rng = np.random.default_rng(1)
    for data in (rng.chisquare(1, 5000), rng.normal(size=10**6), rng.standard_t(3, 5000)):
        _, widths, edges = bars(data)
        assert (len(widths) <= 100, widths.min() > 0.0009) == (True, True)
        assert np.ptp(edges) < 1.07 * np.ptp(data)


@pytest.mark.parametrize("repeats", [60, 2000])
def test_a_repeated_value_gets_no_hair_of_a_bar(repeats):
    data = np.append(np.random.default_rng(2).normal(size=2000), [0.777] * repeats)
    heights, widths, edges = bars(data)
    pile = edges.searchsorted(0.777, "right") - 1
    assert 0.01 < widths[pile] < 0.05
    assert heights[pile] > 1.2 * heights[pile + 1]


def test_many_heaps_get_no_hairs():
    rng = np.random.default_rng(3)
    prices = np.repeat(rng.lognormal(size=3000), np.minimum(rng.zipf(2, 3000), 150))
    assert bars(prices, scale="log")[2].size < 40
    assert bars(prices)[1].min() > 0.009


def test_edges_lie_between_grid_points_and_ratings_get_a_bar_each():
    rng = np.random.default_rng(4)
    assert (bars(rng.gamma(4, 20, 5000).round())[2] % 1 == 0.5).all()
    assert bars(rng.integers(1, 6, 300))[2].tolist() == [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]


def test_a_gap_is_one_empty_bin_and_flat_data_is_one_bar():
    rng = np.random.default_rng(5)
    counts = momhist.optimize(np.append(rng.random(500), 9 + rng.random(500)), "adaptive").counts
    assert (counts.count(0), len(counts) < 9) == (1, True)
    flat = momhist.optimize(np.arange(500), "adaptive")
    assert (flat.counts, "flat" in flat.notes[0]) == ((500,), True)


def test_a_far_outlier_brings_a_warning():
    with pytest.warns(momhist.MomhistWarning, match='range, or scale="log"'):
        bars(np.append(np.random.default_rng(6).random(500), 1e9))


def test_too_many_bins_are_refused():
    with pytest.raises(momhist.LimitError, match="min_bins"):
        bars(np.arange(5000), bins=1000)


def test_times_get_edges_on_the_clock():
    seconds = np.random.default_rng(7).beta(2, 3, 3000) * 60 * 86_400
    edges = momhist.histogram_bin_edges(seconds.astype("m8[s]") + np.datetime64("2024"), "adaptive")
    assert (edges == edges.astype("M8[m]")).all()


def test_a_wide_gap_stays_empty_beside_a_thin_tail():
    for rng in map(np.random.default_rng, range(8)):
        for left, right in [(rng.normal(size=100), 12), (rng.random(2000), 2)]:
            assert 0 in bars(np.append(left, right + rng.random(len(left))))[0]


def test_the_commonest_value_does_not_flatten_the_other_bars():
    rng = np.random.default_rng(0)
    amounts = np.append(rng.gamma(0.7, size=2000), [0] * 300)
    skewed = rng.negative_binomial(0.3, 0.01, 2000)
    for data, tallest in [(amounts, 30), (skewed, 70), ([0, *[1] * 5, *[1 + 1e-12] * 6, 2], 30)]:
        heights, _, edges = bars(data)
        assert heights.max() * np.ptp(edges) < tallest


def test_a_few_far_values_of_a_large_sample_keep_their_own_bin():
    rng = np.random.default_rng(0)
    found = momhist.optimize(np.append(rng.normal(size=50_000), rng.normal(30, 0.3, 8)), "adaptive")
    assert sum(np.compress(found.edges[1:] > 20, found.counts)) == 8


def test_flat_samples_get_few_bars():
    assert sum(len(bars(np.random.default_rng(s).random(100))[0]) for s in range(20)) < 80


def test_a_spike_among_rounded_values_costs_the_rest_no_detail():
    ages = np.random.default_rng(1).normal(40, 15, 20_000).round()
    assert len(bars(np.append(ages, [65] * 3000))[0]) > 0.7 * len(bars(ages)[0])
