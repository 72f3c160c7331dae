"""`histogram` as a stand-in for numpy's, and what an optimum says about itself."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import momhist
from momhist import InputError, InputTypeError, LimitError
from tests.momhist.analysis.agreement import assert_edges_give_counts
from tests.momhist.optima.brute_force import ALL_RULES
from tests.momhist.samples.test_numbers import HARD
from tests.momhist.strategies import REAL_DATA, WEBER, column_of, medium

ERUPTIONS = np.array(column_of(REAL_DATA[0]))


@pytest.mark.parametrize("rule", ALL_RULES)
@pytest.mark.parametrize("copies", [5, 1000])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_evenly_repeated_digits_give_no_comb(rule, copies, unit):
    data = [k * unit for k in range(10)] * copies
    counts, edges = momhist.histogram(data, rule)
    assert set(counts[1:-1]) <= {counts.max()}
    assert np.histogram(data, edges)[0].tolist() == counts.tolist()


def test_a_free_choice_does_give_a_comb():
    counts, _ = momhist.histogram([*range(10)] * 100, "ucv", 10, step=None)
    assert counts.tolist() == [200, 100, 100, 200, 100, 100, 200]


def test_on_rounded_data_either_closure_gives_the_same_counts_in_the_same_edges():
    data = medium("rounded", 400)
    found = momhist.optimize(data, "bic")
    assert (found.step, set(found.edges % 1)) == (1, {0.5})
    assert tuple(pd.cut(data, found.edges, right=True).value_counts()) == found.counts


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("closed", ["left", "right"])
def test_edges_give_the_counts_of_hard_numbers(name, closed):
    for rule, step in [("mom", "auto"), ("ml", "auto"), ("ucv", None)]:
        found = momhist.optimize(HARD[name], rule, step=step, closed=closed)
        assert_edges_give_counts(found, HARD[name], closed)


@pytest.mark.parametrize("rule", ["mom", "ucv"])
@pytest.mark.parametrize("step", ["auto", None])
def test_the_edges_work_as_bins_in_numpy_matplotlib_pandas_and_seaborn(rule, step):
    import seaborn

    counts, edges = momhist.histogram(ERUPTIONS, rule, step=step)
    assert momhist.histogram_bin_edges(ERUPTIONS, rule, step=step).tolist() == edges.tolist()
    assert np.histogram(ERUPTIONS, bins=edges)[0].tolist() == counts.tolist()
    assert pd.cut(ERUPTIONS, edges, right=False).value_counts().tolist() == counts.tolist()
    panels = Figure().subplots(3)
    panels[0].hist(ERUPTIONS, bins=edges)
    pd.Series(ERUPTIONS).plot.hist(bins=edges, ax=panels[1])
    seaborn.histplot(x=ERUPTIONS, bins=edges, ax=panels[2])
    for axes in panels:
        assert [bar.get_height() for bar in axes.patches] == counts.tolist()


def test_density_is_numpys_and_relative_frequencies_are_shares():
    counts, edges = momhist.histogram(ERUPTIONS, "br")
    assert (counts.dtype.kind, edges.dtype) == ("i", np.float64)
    density, _ = momhist.histogram(ERUPTIONS, "br", density=True)
    assert density == pytest.approx(np.histogram(ERUPTIONS, edges, density=True)[0], rel=1e-14)
    relative, _ = momhist.histogram(ERUPTIONS, "br", relative=True)
    assert relative.tolist() == (counts / 272).tolist()


def test_histogram_passes_on_weights_and_the_policy_for_missing_values():
    data, weights = [1, 2, None, 4, 9], [3, 1, 5, 2, 1]
    counts, edges = momhist.histogram(data, "ml", weights=weights, nan_policy="omit")
    assert counts.tolist() == np.histogram([1, 2, 4, 9], edges, weights=[3, 1, 2, 1])[0].tolist()


@pytest.mark.parametrize("rule", ["mom", "knuth", lambda counts, width: width])
@pytest.mark.parametrize("data", [[7], [7, 7, 7]])
def test_constant_data_gets_one_bin_around_it_and_no_score(rule, data):
    found = momhist.optimize(data, rule)
    assert (found.counts, found.edges.tolist(), found.score) == ((len(data),), [6.5, 7.5], None)


@pytest.mark.parametrize(("closed", "edges"), [("left", [8, 10]), ("right", [6, 8])])
def test_constant_data_keeps_to_the_step(closed, edges):
    assert momhist.histogram_bin_edges([8, 8], step=2, closed=closed).tolist() == edges


def test_a_constant_too_large_for_a_unit_bin_is_still_counted():
    counts, edges = momhist.histogram([1e300] * 2)
    assert edges[0] < edges[1]
    assert np.histogram([1e300] * 2, edges)[0].tolist() == counts.tolist() == [2]


def test_dates_take_a_duration_as_their_step():
    days = medium("rounded", 200).astype(int)
    week, dates = np.timedelta64(7, "D"), days.astype("datetime64[D]")
    counts, edges = momhist.histogram(dates, "ucv", step=week)
    expected_counts, expected_edges = momhist.histogram(days, "ucv", step=7)
    assert counts.tolist() == expected_counts.tolist()
    assert (edges == expected_edges.astype(int).astype("datetime64[D]")).all()


@pytest.mark.parametrize("rule", ["mom", "knuth"])
@pytest.mark.filterwarnings("ignore:These bins hide")
def test_one_far_outlier_gets_a_bin_of_its_own(rule):
    counts, _ = momhist.histogram(np.append(medium("uniform", 6545), 1e15), rule, 6)
    assert (counts[0], counts[-1]) == (6545, 1)


def test_an_optimum_says_when_it_sits_at_max_bins():
    capped, free = (momhist.optimize(ERUPTIONS, "bic", bins, None) for bins in (5, 13))
    assert (capped.at_max_bins, capped.max_bins, capped.rule) == (True, 5, "bic")
    assert ["max_bins" in note for note in capped.notes] == [True]
    assert (free.at_max_bins, free.notes, free.step) == (False, (), None)


def test_the_default_is_the_best_shape_with_its_own_solution():
    found = momhist.optimize(WEBER)
    assert (found.rule, found.counts) == ("mom", (1, 2, 3, 1, 2, 3))
    assert (found.origin, found.width) == pytest.approx((-0.293137, 1.048941), abs=5e-7)


def test_top_gives_all_shapes_if_there_are_fewer_than_asked_for():
    found = momhist.optimize(WEBER, "ml", top=1000)
    assert found.top[0] is found
    assert len(found.top) == 123


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"rule": "sturgeon"}, InputError, "rule must be one of mom, ucv"),
        ({"rule": lambda counts, width: float("nan")}, InputError, "must give a number"),
        ({"rule": lambda counts, width: None}, InputError, "must give a number"),
        ({"rule": lambda counts, width: -width, "max_bins": 2}, InputError, "no optimum"),
        ({"step": 0}, InputError, "step"),
        ({"step": "fine"}, InputError, "step"),
        ({"step": [1]}, InputTypeError, "step"),
        ({"top": 0}, InputError, "top"),
        ({"max_bins": 0}, InputError, "max_bins"),
        ({"max_shapes": 10}, LimitError, "max_shapes"),
        ({"density": True, "relative": True}, InputError, "not both"),
    ],
)
def test_a_bad_option_gets_one_clear_error(options, error, message):
    with pytest.raises(error, match=message):
        momhist.histogram(WEBER, **options)


def test_optimize_says_where_a_number_of_bins_belongs():
    with pytest.raises(InputError, match="Did you mean max_bins=10"):
        momhist.optimize(WEBER, 10)


def test_an_error_in_a_users_function_reaches_the_user():
    with pytest.raises(ZeroDivisionError):
        momhist.optimize(WEBER, lambda counts, width: width / (len(counts) - 3))


def test_a_users_function_on_too_many_shapes_is_refused_before_it_is_called():
    with pytest.raises(LimitError, match="max_bins"):
        momhist.optimize(medium("normal", 5000), lambda counts, width: 1 / 0)


def test_mom_warns_when_a_long_tail_crowds_the_values_into_one_bin():
    logarithms = np.random.default_rng(0).normal(size=200)
    with pytest.warns(momhist.MomhistWarning):
        crowded = momhist.optimize(np.exp(2 * logarithms))
    spread = momhist.optimize(logarithms)
    assert max(crowded.counts) > 100 > max(spread.counts)
    assert "hide most of the detail" in " ".join(crowded.notes)
    assert "hide" not in " ".join(spread.notes)


def test_a_number_of_bins_is_placed_by_mom_only_if_that_is_named():
    data = np.random.default_rng(0).normal(size=60)
    edges = {r: momhist.optimize(data, r, 6, min_bins=6).edges.tolist() for r in ("mom", "auto")}
    assert edges["mom"] != edges["auto"]
    assert momhist.histogram(data, bins=6)[1].tolist() == edges["auto"]
    assert momhist.histogram_bin_edges(data, "mom", bins=6).tolist() == edges["mom"]
    with pytest.raises(InputError, match="name two rules"):
        momhist.histogram(data, "mom", bins="auto")
