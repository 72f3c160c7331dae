"""`mom` with a tolerance, and what `rounded` says of the moments."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import momhist
from momhist import InputError, InputTypeError, MomhistWarning
from tests.momhist.strategies import WEBER, medium

pytestmark = pytest.mark.filterwarnings("error")


def grouped(edges, counts):
    return np.repeat((edges[1:] + edges[:-1]) / 2, counts)


def errors(data, table):
    return np.array([table.mean() - np.mean(data), table.std() - np.std(data)]) / np.std(data)


@pytest.mark.parametrize("closed", ["left", "right"])
@pytest.mark.parametrize("kind", ["normal", "uniform", "rounded", "clustered"])
@pytest.mark.parametrize("tolerance", [0.05, 0.01, 0.002])
def test_the_table_as_printed_keeps_the_moments(kind, tolerance, closed):
    data = medium(kind, 400)
    found = momhist.optimize(data, tolerance=tolerance, closed=closed)
    printed = np.array([float(f"{edge:.5g}") for edge in found.edges])
    counts = pd.cut(data, printed, right=closed == "right").value_counts()
    assert tuple(counts) == found.counts
    assert found.moment_errors == pytest.approx(errors(data, grouped(printed, counts)), abs=1e-12)
    assert max(map(abs, found.moment_errors)) <= tolerance
    assert found.bins >= 5
    assert f"{abs(found.moment_errors[0]):.2%}" in found.notes[0]


def test_the_roundest_bins_win_and_skewness_decides_among_them():
    data = np.random.default_rng(0).gamma(9, 10, 300)
    gaps = {}
    for width, back in product(range(1, 100), range(10)):
        place = 1 if width < 10 else 10
        if width % place == 0 and back * place < width and 4 <= np.ptp(data) / width <= 19:
            edges = np.arange((data.min() // place - back) * place, data.max() + width, width)
            table = grouped(edges, np.histogram(data, edges)[0])
            if edges[0] >= 0 and edges[1] > data.min() and abs(errors(data, table)).max() <= 0.02:
                is_plain = width in (5, 10, 20, 50) and edges[0] % width == 0
                gaps[edges[0], width] = not is_plain, abs(stats.skew(table) - stats.skew(data))
    found = momhist.optimize(data, tolerance=0.02)
    assert len(gaps) > 1
    assert (found.origin, found.width) == min(gaps, key=gaps.get)
    assert found.score == pytest.approx(min(gaps.values())[1])


def test_ratings_get_a_bar_each_and_amounts_no_edge_below_zero():
    rng = np.random.default_rng(1)
    edges = momhist.histogram_bin_edges(rng.integers(1, 6, 500), tolerance=0.01)
    assert edges.tolist() == [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]
    assert momhist.optimize(rng.exponential(size=500), tolerance=0.01).origin >= 0


def test_it_says_when_nothing_meets_the_tolerance():
    data = np.exp(2.5 * medium("normal", 500))
    with pytest.warns(MomhistWarning, match="No round bins.*tolerance.*max_bins") as caught:
        found = momhist.optimize(data, max_bins=6, tolerance=0.001)
    assert found.notes == (str(caught[0].message),)
    assert abs(errors(data, grouped(found.edges, found.counts))).max() > 0.001


def test_weights_a_range_a_step_and_a_number_of_bins_are_kept_to():
    data, weights = medium("normal", 500), np.random.default_rng(2).integers(0, 5, 500)
    found = momhist.optimize(data, step=0.05, weights=weights, range=(-2, 2), tolerance=0.02)
    kept = np.repeat(data, weights * (abs(data) <= 2))
    assert abs(errors(kept, grouped(found.edges, found.counts))).max() <= 0.02
    assert all(abs(edge) <= 2 and edge * 20 % 1 == 0 for edge in found.exact_edges)
    shares = momhist.optimize(data, step=0.05, weights=weights / 7, range=(-2, 2), tolerance=0.02)
    assert shares.moment_errors == pytest.approx(found.moment_errors, abs=0.02)
    assert len(momhist.histogram(data, bins=9, range=(-9, 9), tolerance=0.05)[0]) == 9


def test_dates_get_whole_days():
    days = np.random.default_rng(3).gamma(5, 40, 800).astype(int)
    found = momhist.optimize(days.astype("M8[D]"), tolerance=0.01)
    assert found.width % np.timedelta64(1, "D") == np.timedelta64(0)
    edges = found.edges.astype("M8[s]").astype(int) / 86_400
    assert abs(errors(days, grouped(edges, np.histogram(days, edges)[0]))).max() <= 0.01


def test_rounded_warns_only_if_it_moves_the_moments_much():
    with pytest.warns(MomhistWarning, match="moved the moments.*tolerance=0.01"):
        short = momhist.optimize([1.3, 2.2, 2.4, 3.1, 5.7]).rounded()
    assert abs(errors([1.3, 2.2, 2.4, 3.1, 5.7], grouped(short.edges, short.counts))).max() > 0.01
    data = medium("normal", 200)
    short = momhist.optimize(data).rounded()
    assert abs(errors(data, grouped(short.edges, short.counts))).max() <= 0.01


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"tolerance": 0}, InputError, "above 0"),
        ({"tolerance": np.nan}, InputError, "above 0"),
        ({"tolerance": "1%"}, InputTypeError, "a number"),
        ({"tolerance": 0.01, "rule": "auto"}, InputError, "for the rule mom"),
        ({"tolerance": 0.01, "top": 2}, InputError, "top"),
    ],
)
def test_a_bad_tolerance_gets_one_clear_error(options, error, message):
    with pytest.raises(error, match=message):
        momhist.optimize(WEBER, **options)


@pytest.mark.parametrize("seed", range(4))
def test_whole_numbers_get_whole_widths_and_edges_on_or_between_them(seed):
    rng = np.random.default_rng(seed)
    ages = rng.gamma(6, 7, 30_000).round().clip(18, 90)
    for data in (rng.negative_binomial(1, 0.15, 4000), ages[:900], ages):
        found = momhist.optimize(data, tolerance=0.01)
        assert (found.width % 1, found.origin % 0.5) == (0, 0)


def test_a_width_that_is_not_whole_brings_a_note():
    visits = np.random.default_rng(0).binomial(60, 0.3, 4000)
    bins = np.ptp(visits) * 2 // 3
    found = momhist.optimize(visits, tolerance=0.02, min_bins=bins, max_bins=bins)
    assert found.width % 1
    assert "No whole width" in found.notes[1]
