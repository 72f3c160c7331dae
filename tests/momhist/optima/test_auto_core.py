"""The parts of the rule `auto`, against densities whose values are known."""

import itertools
import math

import numpy as np
import pytest

import momhist
from momhist.optima.pilot import partitions
from momhist.optima.pilot.candidates import Allowed
from momhist.optima.pilot.dispersion import dispersion
from momhist.optima.pilot.equal_search import nearest_bins
from momhist.optima.pilot.estimate import pilot
from momhist.optima.pilot.summary import summarize
from momhist.samples.intake import take_sample

pytestmark = pytest.mark.filterwarnings("error")


def tallied(values):
    distinct, weights = np.unique(values, return_counts=True)
    return (distinct - distinct[0]) / np.ptp(distinct), weights


def edges_of(values):
    return momhist.histogram_bin_edges(values, "auto")


def searched(values, allowed):
    return nearest_bins(summarize(take_sample(values), seek_grid=False), allowed)


def test_the_passes_sum_over_every_choice_of_cuts():
    weights = np.random.default_rng(0).normal(size=(7, 7))
    paths = [(0, *inner, 6) for k in range(6) for inner in itertools.combinations(range(1, 6), k)]
    total = sum(math.exp(sum(weights[b, a] for a, b in itertools.pairwise(p))) for p in paths)
    assert partitions._path_sums(weights)[-1] == pytest.approx(math.log(total))


def test_the_pilot_keeps_a_jump_sharp_and_a_level_flat():
    rng = np.random.default_rng(1)
    values = np.sort([0, 1, *rng.uniform(0, 0.3, 6000), *rng.uniform(0.3, 1, 2000)])
    places = np.array([0.01, 0.15, 0.29, 0.297, 0.305, 0.32, 0.6, 0.99])
    densities = np.diff(pilot(values, np.arange(len(values) + 1.0)).at(places)) / np.diff(places)
    assert np.delete(densities, 3) == pytest.approx([2.5] * 3 + [0.25 / 0.7] * 3, rel=0.12)


def test_the_bins_are_nearer_to_a_normal_density_than_numpys():
    grid = np.linspace(-6, 6, 12001)
    density = np.exp(-(grid**2) / 2) / math.sqrt(2 * math.pi)

    def error(values, edges):
        heights = np.append(np.histogram(values, edges, density=True)[0], 0)
        return np.sum((heights[np.searchsorted(edges, grid) - 1] - density) ** 2)

    samples = np.random.default_rng(2).normal(size=(12, 500))
    ours = sum(error(values, edges_of(values)) for values in samples)
    assert ours < 0.8 * sum(error(v, np.histogram_bin_edges(v, "auto")) for v in samples)


def test_edges_fall_on_the_steps_of_a_staircase():
    rng = np.random.default_rng(3)
    values = rng.choice(5, 5000, p=[0.1, 0.4, 0.05, 0.3, 0.15]) + rng.random(5000)
    edges = edges_of(values)
    assert len(edges) <= 11
    assert np.abs(edges - np.arange(6)[:, None]).min(axis=1).max() < 0.02


@pytest.mark.parametrize(("copies", "digits", "expected"), [(1, 2, 1), (20, 12, 20), (20, 2, 20)])
def test_dispersion_counts_repeated_records_and_not_rounding(copies, digits, expected):
    values = np.repeat(np.random.default_rng(4).normal(size=20_000).round(digits), copies)
    places, weights = tallied(values)
    assert dispersion(places, weights.astype(float)) == pytest.approx(expected, rel=0.3)


def test_values_heaped_on_fives_get_widths_that_are_multiples_of_five():
    rng = np.random.default_rng(5)
    values = rng.normal(80, 15, 5000).round()
    values[:4000] = (values[:4000] / 5).round() * 5
    assert edges_of(values) % 5 == pytest.approx(2.5)


def test_a_tower_of_zeros_leaves_the_width_to_the_other_values():
    amounts = np.random.default_rng(6).gamma(3, size=1000)
    assert len(edges_of(np.append(amounts, np.zeros(9000)))) < 2 * len(edges_of(amounts))


@pytest.mark.parametrize("outlier", [1e3, 1e15, -1e15])
def test_a_far_outlier_makes_the_limit_bind(outlier):
    values = np.append(np.random.default_rng(7).random(1000), outlier)
    bins = searched(values, Allowed(1, 500))
    assert bins.limited
    assert bins.count > 450


def test_any_sample_gets_allowed_bins_with_a_value_in_both_end_bins():
    rng = np.random.default_rng(8)
    for _ in range(60):
        values = rng.standard_t(rng.choice([1, 3, 30]), rng.choice([3, 10, 300]))
        values = np.append(values.round(rng.choice([0, 1, 9])), [0, 1])
        step = float(rng.choice([1 / np.ptp(values), 0.1, 0.37]))
        least = int(rng.choice([1, 1, 4, 9]))
        allowed = Allowed(
            least,
            least + int(rng.choice([0, 3, 200])),
            [None, (-step / 2, step)][rng.integers(2)],
            *rng.choice([0, 0.01, np.inf], 2) * [-1, 1] + [0, 1],
        )
        first, last, count, *_ = searched(values, allowed)
        assert allowed.min_bins <= count <= allowed.max_bins
        assert allowed.low <= first <= 0 < first + (last - first) / count
        assert last - (last - first) / count <= 1 <= last <= allowed.high
