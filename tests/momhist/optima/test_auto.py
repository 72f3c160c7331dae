"""The rule `auto` as users meet it, and `bins=` in place of numpy's."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import momhist
from momhist import InputError, MomhistWarning
from momhist.optima.pilot.dispersion import dispersion
from momhist.problem import problem_of
from tests.momhist import oracle
from tests.momhist.analysis.agreement import assert_edges_give_counts
from tests.momhist.samples.test_numbers import HARD
from tests.momhist.strategies import DATA, MEDIUM_KINDS, WEBER, all_meant, closures, medium, samples

pytestmark = pytest.mark.filterwarnings("error", "ignore:These bins are")
NORMAL = medium("normal", 1000)


def auto(data, **options):
    return momhist.optimize(data, "auto", **options)


def counts_of(data, **options):
    """Return auto's counts, once numpy has found the same between its edges."""
    counts, edges = momhist.histogram(data, bins="auto", **options)
    assert np.histogram(data, edges)[0].tolist() == counts.tolist()
    return counts.tolist()


@settings(max_examples=80)
@given(samples, closures, st.sampled_from(["auto", None, 0.3, 2]), st.sampled_from([1, 1, 3]))
def test_the_exact_bins_give_the_counts_and_keep_to_the_options(data, closed, step, fewest):
    values = all_meant(data)
    if not isinstance(step, str | None) and max(values) - min(values) < 3 * step:
        fewest = 1
    found = auto(data, closed=closed, step=step, min_bins=fewest, max_bins=8)
    origin, second = all_meant(found.exact_edges[:2])
    far_end = all_meant(found.exact_edges)[-1 if closed == "left" else 0]
    if far_end != 0 or 0 not in values:  # A bin that stops at zero holds both its ends.
        assert oracle.count(values, origin, second - origin, closed) == found.counts
    assert fewest <= found.bins <= 8
    if not isinstance(step, str | None):
        assert origin % Fraction(str(step)) == second % Fraction(str(step)) == 0
    assert_edges_give_counts(found, data, closed)


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("closed", ["left", "right"])
def test_edges_give_the_counts_of_hard_numbers(name, closed):
    assert_edges_give_counts(auto(HARD[name], closed=closed, min_bins=3), HARD[name], closed)


@pytest.mark.parametrize("kind", MEDIUM_KINDS)
def test_order_shift_and_scale_change_nothing(kind):
    data = medium(kind, 500)
    counts, edges = momhist.histogram(data, "auto")
    for shift, scale in [(0, 1), (1000, 1), (-3, 2.54), (0, 1e-200), (0, 1e200)]:
        moved = np.random.default_rng(1).permutation(data) * scale + shift
        moved_counts, moved_edges = momhist.histogram(moved, "auto")
        assert moved_counts.tolist() == counts.tolist()
        assert (moved_edges - shift) / scale == pytest.approx(edges, abs=1e-6)


@pytest.mark.parametrize("kind", ["normal", "rounded"])
def test_right_closed_bins_mirror_those_of_the_negated_sample(kind):
    right, left = auto(medium(kind, 300), closed="right"), auto(-medium(kind, 300))
    assert right.counts == left.counts[::-1]
    assert right.exact_edges == tuple(-edge for edge in reversed(left.exact_edges))


@pytest.mark.parametrize(
    "data",
    [
        np.arange(30),
        np.arange(30) * 0.1,
        np.arange(1000),
        np.repeat(np.arange(2010, 2022), 40),
        np.repeat(np.arange("2010", "2022", dtype="datetime64[Y]"), 40),
        np.tile(np.arange(1, 7), 100),
    ],
)
def test_even_data_looks_even(data):
    assert len(set(counts_of(data))) == 1


def test_dice_and_ratings_get_a_bar_each():
    rolls = np.random.default_rng(0).integers(1, 7, 300)
    assert counts_of(rolls) == counts_of(rolls, range=(1, 6)) == np.bincount(rolls)[1:].tolist()
    assert auto([1, 2, 2, 4, 4, 4, 5]).edges.tolist() == [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]
    assert counts_of([1, 2, 3, 14] * 30) == [30, 30, 30, *[0] * 10, 30]


def test_rounded_data_gets_edges_halfway_between_its_grid_points():
    found = auto(medium("normal", 5000).round(1))
    assert found.step == 0.1
    assert {edge * 10 % 1 for edge in all_meant(found.exact_edges)} == {Fraction(1, 2)}


def test_a_hard_bound_gets_an_edge():
    found = auto(np.random.default_rng(0).exponential(size=2000))
    assert abs(found.origin) < found.width / 20


def test_a_sharp_peak_gets_more_bins_than_twice_the_cube_root():
    assert auto(np.append(NORMAL, medium("normal", 1000, 1) / 20)).bins > 2 * 2 * 2000 ** (1 / 3)


def test_zeros_do_not_choose_the_width_for_the_amounts_beside_them():
    counts = counts_of(np.append(np.zeros(9000), np.random.default_rng(0).gamma(3, size=1000)))
    assert counts[0] >= 9000
    assert 8 < len(counts) < 60


def test_two_values_get_a_bar_each_and_a_constant_gets_one():
    assert (counts_of([0.5] * 30 + [7.25] * 10), counts_of([3, 3])) == ([30, 10], [2])


@pytest.mark.parametrize(
    "data", [np.append(NORMAL, 1e15), np.random.default_rng(0).standard_cauchy(100_000)]
)
def test_far_values_bring_a_warning_whose_advice_works(data):
    with pytest.warns(MomhistWarning, match="hide most of the detail.*range.*adaptive"):
        found = auto(data)
    assert tuple(np.histogram(data, found.edges)[0]) == found.counts
    assert max(counts_of(data, range=(-5, 5))) < len(data) / 4


def test_notes_say_when_the_limit_binds_and_when_there_is_one_bin():
    (note,) = auto(NORMAL, max_bins=6).notes
    assert "max_bins" in note
    flat = auto([0.1, 0.37, np.pi / 4, 1])
    assert (flat.bins, ["min_bins" in note for note in flat.notes]) == (1, [True])
    assert auto(NORMAL).notes == auto(NORMAL, min_bins=5, max_bins=5).notes == ()
    assert "not an exact optimum" in flat.method


@pytest.mark.parametrize(
    "data", [medium("uniform", 5000), np.arange(1009), np.linspace(0, 1, 1234)], ids=len
)
def test_flat_data_gets_enough_bars_to_look_flat_and_no_more(data):
    found = auto(data)
    assert (4 <= found.bins <= 120, found.notes) == (True, ())
    assert min(found.counts) > 0.8 * max(found.counts)


def test_of_many_bins_that_fit_even_data_perfectly_a_usual_number_wins():
    assert all(4 <= auto(np.arange(n)).bins <= 12 for n in (24, 64, 100, 360, 1000))


def test_a_note_says_that_the_limit_rules_out_a_bar_for_each_grid_point():
    (note,) = auto((10 * medium("normal", 200_000)).round(), max_bins=60).notes
    assert "max_bins" in note


def test_flat_days_get_no_sliver_of_a_bar_to_make_up_the_number():
    for seed in range(12):
        counts = counts_of(np.random.default_rng(seed).integers(0, 1000, 500))
        assert min(counts) > 0.4 * max(counts)


@pytest.mark.parametrize("digits", [1, 12])
def test_bins_stop_at_an_end_where_values_pile_up(digits):
    for seed in range(10):
        percentages = np.random.default_rng(seed).normal(70, 22, 200).clip(max=100).round(digits)
        for sign in (1, -1):
            found = auto(sign * percentages)
            assert max(sign * found.edges) < 100.1 + found.width / 10


def test_a_small_sample_with_a_very_long_tail_gets_fewer_bins_unless_more_are_asked_for():
    areas = np.exp(3 * NORMAL[:60])
    with pytest.warns(MomhistWarning, match="adaptive"):
        usual, asked = auto(areas), auto(areas, max_bins=500)
    assert usual.bins <= usual.max_bins == 100 < 400 < asked.bins


def test_no_note_asks_for_narrower_bins_that_would_be_worse():
    minutes = (100 * medium("normal", 200_000)).round()
    free = auto(minutes, max_bins=2000)
    held = auto(minutes, max_bins=int(free.bins * 1.12))
    assert (held.width, held.notes) == (free.width, ())
    assert len(auto(minutes, max_bins=free.bins // 3).notes) == 1


def test_counts_in_a_range_from_zero_get_whole_edges():
    visits = np.random.default_rng(0).poisson(3, 2000)
    counts, edges = momhist.histogram(visits, bins="auto", range=(0, None))
    assert counts.tolist() == np.bincount(visits).tolist()
    assert edges.tolist() == list(range(visits.max() + 2))
    pixels = np.arange(1024) % 256
    assert momhist.histogram(pixels, bins=256, range=(0, 256))[1].tolist() == list(range(257))


def test_many_heaps_among_finer_values_count_as_clusters_do_in_a_survey():
    rng = np.random.default_rng(0)
    places, weights = np.sort(rng.random(15_000)), np.ones(15_000)
    weights[rng.choice(15_000, 60, replace=False)] = 200
    design_effect = weights @ weights / weights.sum()  # Kish's.
    assert dispersion(places, weights) == pytest.approx(design_effect, rel=0.05)


@pytest.mark.parametrize("closed", ["left", "right"])
@pytest.mark.parametrize(
    "strays",
    [[31.4159, 40.0271], [-30.123456, 111.654321], [39.6991] * 4000, [-30.5, 0.1667, 120.5]],
)
def test_a_few_unrounded_values_do_not_hide_the_rounding(strays, closed):
    ages = np.append(np.random.default_rng(0).normal(40, 12, 20_000).round(), strays)
    found = auto(ages, closed=closed)
    assert found.step == 1
    assert (found.edges % 1 == 0.5).all()
    assert found.counts == tuple(pd.cut(ages, found.edges, right=closed == "right").value_counts())
    assert auto(ages / 4 + 1000, closed=closed).counts == found.counts


def test_ages_in_years_with_infants_in_months_get_whole_edges_in_a_range_from_0():
    ages = np.append(np.random.default_rng(0).gamma(4, 8, 5000).round(), [0.1667, 0.3333, 0.9167])
    counts, edges = momhist.histogram(ages, bins="auto", range=(0, None))
    assert edges[0] == 0
    assert (edges % 1 == 0).all()
    assert (counts == np.histogram(ages, edges)[0]).all()


def test_a_few_rounded_values_make_no_grid():
    values = np.random.default_rng(0).normal(40, 12, 5000)
    values[:1000] = values[:1000].round()
    assert auto(values).step is None


def test_whole_weights_are_repetition():
    weights = np.random.default_rng(0).integers(0, 4, 1000)
    assert auto(NORMAL, weights=weights).counts == auto(np.repeat(NORMAL, weights)).counts


@pytest.mark.parametrize("closed", ["left", "right"])
def test_float_weights_are_added_up_and_their_unit_changes_no_edge(closed):
    weights = np.random.default_rng(0).uniform(0.5, 2, 1000)
    found = auto(NORMAL, weights=weights, closed=closed, range=(-2, 2))
    assert found.counts == pytest.approx(np.histogram(NORMAL, found.edges, weights=weights)[0])
    assert (found.outside, found.consistency) == ((abs(NORMAL) > 2).sum(), None)
    middles = (found.edges[1:] + found.edges[:-1]) / 2
    assert found.moments.mean == pytest.approx(np.average(middles, weights=found.counts))
    for unit in (1e-200, 1e9):
        again = auto(NORMAL, weights=weights * unit, closed=closed, range=(-2, 2))
        assert again.edges == pytest.approx(found.edges)


def test_float_weights_on_constant_data_are_added_up():
    counts, edges = momhist.histogram([7, 7], bins="auto", weights=[0.5, 0.25])
    assert (counts.tolist(), edges.tolist()) == ([0.75], [6.5, 7.5])


def test_missing_values_are_refused_or_counted():
    with pytest.raises(InputError, match="nan_policy"):
        auto([*WEBER, None])
    found = auto([*WEBER, None], nan_policy="omit")
    assert (found.counts, found.missing) == (auto(WEBER).counts, 1)


def test_dates_get_the_bins_of_their_days():
    days = medium("rounded", 400).astype(int)
    assert counts_of(days.astype("datetime64[D]")) == counts_of(days)
    week = np.timedelta64(7, "D")
    found = auto(pd.Series(days.astype("datetime64[D]")), step=week)
    assert (found.counts, found.step) == (auto(days, step=7).counts, week)


def test_a_step_is_kept_to_in_a_range_that_leaves_it_no_room():
    counts, edges = momhist.histogram(NORMAL.round(1), "auto", step=0.1, range=(-1.5, 1.6))
    assert (len(counts) in (1, 31), edges[0], edges[-1]) == (True, -1.5, 1.6)


def test_moments_and_round_edges_are_there_when_asked_for():
    found = auto(NORMAL[:60], closed="right")
    middles = (found.edges[1:] + found.edges[:-1]) / 2
    assert found.moments.variance == pytest.approx(np.repeat(middles, found.counts).var(ddof=1))
    edges = found.rounded().edges
    assert edges.tolist() == edges.round(3).tolist()
    assert tuple(pd.cut(NORMAL[:60], edges).value_counts()) == found.counts


@pytest.mark.parametrize("digits", [4, 17])
def test_a_large_sample_is_never_turned_into_exact_decimals(digits):
    found = auto(medium("normal", 60_000).round(digits), range=(-3, 3))
    assert found.edges[0] == found.origin < found.width
    assert not found.notes
    assert "frame" not in vars(problem_of(pickle.loads(pickle.dumps(found))).sample)
    assert "frame" not in vars(problem_of(found).sample)


@pytest.mark.parametrize(
    "data",
    [
        NORMAL.reshape(10, 20, 5),
        NORMAL.reshape(-1, 2).tolist(),
        NORMAL.reshape(-1, 4).T,
    ],
    ids=["three dimensions", "nested lists", "transposed"],
)
def test_an_array_of_any_shape_is_one_sample(data):
    assert counts_of(data) == counts_of(NORMAL)
    weights = np.abs(data)
    sums, edges = momhist.histogram(data, bins="auto", weights=weights, density=True)
    assert sums == pytest.approx(np.histogram(data, edges, weights=weights, density=True)[0])


@pytest.mark.parametrize(("data", "limits"), [([], None), ([], (2, 5)), ([9], (2, 5)), (3, None)])
def test_no_values_or_a_lone_number_give_what_numpy_gives(data, limits):
    ours, numpys = (f(data, bins="auto", range=limits) for f in (momhist.histogram, np.histogram))
    assert [part.tolist() for part in ours] == [part.tolist() for part in numpys]


@pytest.mark.parametrize("bins", [1, 2, 7, 50, 1200])
@pytest.mark.parametrize("data", [NORMAL, medium("rounded", 300), [1, 2, 2, 3]])
def test_a_number_gives_exactly_that_many_bins(data, bins):
    counts, edges = momhist.histogram(data, bins=bins)
    assert len(counts) == bins
    assert np.histogram(data, edges)[0].tolist() == counts.tolist()
    assert np.diff(edges) == pytest.approx((edges[-1] - edges[0]) / bins)


def test_bins_takes_the_name_of_any_rule_and_a_number_goes_with_one():
    assert momhist.histogram(WEBER, bins="ml")[0].tolist() == [3, 0, 3, 1, 2, 3]
    assert momhist.histogram(WEBER, bins="mom")[0].tolist() == [1, 2, 3, 1, 2, 3]
    assert momhist.histogram(WEBER, "ml", bins=6)[0].tolist() == [3, 0, 3, 1, 2, 3]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"bins": "freedman"}, InputError, "bins must be one of"),
        ({"bins": 0}, InputError, "at least 1"),
        ({"bins": 4, "max_bins": 9}, InputError, "exactly that many"),
        ({"bins": "auto", "rule": "aic"}, InputError, "two rules"),
        ({"bins": "auto", "top": 2}, InputError, "top"),
        ({"bins": "auto", "weights": [-0.5] * 12}, InputError, "0 or more"),
        ({"bins": "auto", "weights": [np.inf] * 12}, InputError, "0 or more"),
        ({"bins": "aic", "weights": [0.5] * 12}, InputError, "whole number"),
    ],
)
def test_a_bad_option_gets_one_clear_error(options, error, message):
    with pytest.raises(error, match=message):
        momhist.histogram(WEBER, **options)


def test_weights_of_another_shape_are_refused():
    with pytest.raises(InputError, match=r"\(2, 3\), and the weights \(3, 2\)"):
        momhist.histogram(np.arange(6).reshape(2, 3), bins="auto", weights=np.ones((3, 2)))


def test_stored_optima_with_a_range_and_float_weights_open():
    weighted, exact = pickle.loads((DATA / "optima-v2.pickle").read_bytes())
    sums = np.histogram(WEBER, weighted.edges, weights=np.linspace(0.5, 2, 12))[0]
    assert (weighted.rule, weighted.outside, weighted.counts) == ("auto", 1, pytest.approx(sums))
    assert (exact.rule, exact.min_bins, exact.outside, exact.edges[-1]) == ("ml", 3, 2, 5.37)
    assert tuple(np.histogram(WEBER, exact.rounded().edges)[0]) == exact.counts


def test_a_list_of_arrays_keeps_their_type():
    times = np.arange(3).astype("timedelta64[ns]")
    counts, edges = momhist.histogram([times, times], bins="auto")
    assert (counts.sum(), edges.dtype) == (6, times.dtype)
