"""The rule `adaptive`."""

from itertools import combinations, pairwise

import numpy as np
import pytest

import momhist
from benchmarks.rules.densities import count_peaks
from benchmarks.rules.real_data import gap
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
    for data in (rng.chisquare(2, 5000), rng.normal(size=10**6), rng.standard_t(3, 5000)):
        _, widths, edges = bars(data)
        assert (len(widths) <= 100, widths.min() > 0.0005) == (True, True)
        assert np.ptp(edges) < 1.07 * np.ptp(data)


@pytest.mark.parametrize("repeats", [60, 2000])
@pytest.mark.parametrize("closed", ["left", "right"])
def test_a_much_repeated_value_has_a_class_of_its_own(repeats, closed):
    data = np.append(np.random.default_rng(2).normal(size=2000), [0.777] * repeats)
    found = momhist.optimize(data, "adaptive", closed=closed)
    assert dict(zip(found.labels, found.counts, strict=True))["0.777"] == repeats
    assert "The value 0.777" in found.notes[0]


def test_many_heaps_get_no_thin_bars():
    rng = np.random.default_rng(3)
    prices = np.repeat(rng.lognormal(size=3000), np.minimum(rng.zipf(2, 3000), 150))
    assert bars(prices, scale="log")[2].size < 40
    assert np.diff(bars(prices)[2]).min() > 0.02 * np.quantile(prices, 0.99)


def hard_samples():
    rng = np.random.default_rng(0)
    ages = np.repeat(13 + rng.gamma(1.5, 10, 300).round(), 10)
    halves = np.append((rng.normal(9, 3, 300).clip(1, 19).round() / 20), [0.5] * 200)
    return {
        "counts with a long tail": np.floor(5 * rng.pareto(0.6, 20_000).clip(max=1e5) + 5),
        "many powers of ten": 10 ** rng.uniform(0, 8, 5000),
        "more values than are searched": rng.lognormal(0, 3.5, 80_000),
        "zeros among incomes": np.append(rng.lognormal(10, 1, 900).round(-1), [0] * 700),
        "a spike between two tails": np.append(rng.standard_t(1, 9000), [0] * 600),
        "repeated records and a typo": np.append(ages, 5555),
        "a fill value": np.append(rng.gamma(2, size=5000), [9.97e36, -9.97e36]),
        "values off the grid": np.append(halves, [0.02, *[0.52, 0.53, 0.48, 0.57] * 9]),
    }


@pytest.mark.parametrize("name", hard_samples())
@pytest.mark.parametrize("sign", [1, -1])
def test_the_bars_stay_near_the_sample_whatever_its_tail(name, sign):
    data = sign * hard_samples()[name]
    found = momhist.optimize(data, "adaptive")
    assert found.counts == tuple(np.histogram(data, found.edges)[0])
    assert gap(data, found) < max(0.03, 1.63 / len(data) ** 0.5)


def test_zeros_with_float_noise_are_one_class():
    rng = np.random.default_rng(0)
    data = np.append(rng.normal(0, 5000, 2000), rng.normal(0, 1e-13, 900))
    found = momhist.optimize(data, "adaptive")
    assert (max(found.counts), found.notes) == (900, ())


def test_a_few_far_values_do_not_erase_a_small_peak():
    rng = np.random.default_rng(1)
    lengths = np.append(rng.normal(95, 20, 20_000), rng.normal(30, 1, 300))
    heights, _, edges = bars(np.append(lengths, [2880, 5220, 90_000]))
    assert heights[edges.searchsorted(30) - 1] > 5 * heights[edges.searchsorted(40) - 1]


@pytest.mark.parametrize("rule", ["adaptive", "auto", "pretty", "knuth"])
def test_a_rule_that_has_too_few_bins_for_the_sample_says_so(rule):
    data = 10 ** np.random.default_rng(0).uniform(0, 8, 400)
    found = momhist.optimize(data, rule, max_bins=2, min_bins=2)
    assert f"misplace {gap(data, found):.0%}" in found.notes[-1]


@pytest.mark.parametrize("trillions", [(34, 25, 20), (20, 24, 38), (22, 37, 11)])
def test_huge_weights_and_many_bins_give_rising_edges(trillions):
    weights = np.multiply(trillions, 10**12)
    found = momhist.optimize([-0.2, 0.5, 1.4], "adaptive", min_bins=30, weights=weights)
    assert (np.diff(found.edges) > 0).all()
    assert [count for count in found.counts if count] == weights.tolist()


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


def test_a_far_outlier_brings_advice_to_pool_it():
    found = momhist.optimize(np.append(np.random.default_rng(6).random(500), 1e9), "adaptive")
    assert (found.counts[-1], "overflow=True" in found.notes[0]) == (1, True)


def test_the_commonest_whole_value_does_not_flatten_the_other_bars():
    heights, _, edges = bars([0, *[1] * 5, *[1 + 1e-12] * 6, 2])
    assert heights.max() * np.ptp(edges) < 30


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


def test_a_few_far_values_of_a_large_sample_keep_their_own_bin():
    rng = np.random.default_rng(0)
    found = momhist.optimize(np.append(rng.normal(size=50_000), rng.normal(30, 0.3, 8)), "adaptive")
    assert sum(np.compress(found.edges[1:] > 20, found.counts)) == 8


def test_flat_samples_get_few_bars():
    assert sum(len(bars(np.random.default_rng(s).random(100))[0]) for s in range(20)) < 80


def test_a_spike_among_rounded_values_costs_the_rest_no_detail():
    ages = np.random.default_rng(1).normal(40, 15, 20_000).round()
    assert len(bars(np.append(ages, [65] * 3000))[0]) > 0.7 * len(bars(ages)[0])


def test_counts_with_a_long_tail_get_edges_between_whole_numbers():
    assert (bars(hard_samples()["counts with a long tail"])[2] % 1 == 0.5).all()


@pytest.mark.parametrize("seed", [0, 2, 6, 18, 31])
def test_dozens_of_much_repeated_values_are_all_followed(seed):
    rng = np.random.default_rng(seed)
    data = np.repeat(rng.lognormal(0, 2, 60), rng.zipf(1.5, 60).clip(max=2000) * 10)
    assert gap(data, momhist.optimize(data, "adaptive")) < 0.03


def test_a_value_that_is_too_rare_for_a_class_of_its_own_does_not_dwarf_the_other_bars():
    rng = np.random.default_rng(0)
    heights, _, edges = bars(np.append(rng.random(3000), [0.777] * 55))
    assert heights.max() * np.ptp(edges) < 12
