import statistics
from fractions import Fraction

import numpy as np
import pytest
from matplotlib import dates
from matplotlib.figure import Figure

import momhist
from momhist import plots
from tests.momhist.plots.expected import BEST, WEBER
from tests.momhist.plots.legibility import flaws


def heights(ax):
    return tuple(bar.get_height() for bar in ax.patches)


def edges(ax):
    last = ax.patches[-1]
    return np.array([*(bar.get_x() for bar in ax.patches), last.get_x() + last.get_width()])


def rug(ax):
    return [segment[0, 0] for segment in ax.collections[0].get_segments()]


def test_an_analysis_draws_the_papers_best_histogram(weber, ax):
    assert plots.histogram(weber, ax) is ax
    assert heights(ax) == BEST
    assert edges(ax) == pytest.approx(-0.293137 + 1.048941 * np.arange(7), abs=1e-5)
    assert [text.get_text() for text in ax.texts[:6]] == list("123123")
    assert rug(ax) == pytest.approx(WEBER)
    assert "Class E, rank −6" in ax.get_title()


def test_both_sets_of_moments_are_drawn_and_spelt_out(weber, ax):
    plots.histogram(weber.shape((1, 5, 6)), ax)
    middles = np.repeat((edges(ax)[1:] + edges(ax)[:-1]) / 2, (1, 5, 6))
    for line, values in zip(ax.lines, (WEBER, middles), strict=True):
        mean, spread = statistics.mean(values), statistics.stdev(values)
        assert line.get_xdata() == pytest.approx([mean - spread, mean, mean + spread])
        assert f"mean {mean:.4f}, variance {spread**2:.4g}" in line.get_label()
    assert ax.get_legend().get_texts()[0].get_text().endswith("skewness −0.0288")


def test_an_optimum_is_drawn_with_its_rule_and_score(ax):
    plots.histogram(momhist.optimize(WEBER, "ml", 6), ax)
    assert heights(ax) == (3, 0, 3, 1, 2, 3)
    assert "rule ml, with score 16.9198" in ax.get_title()


def test_weights_count_in_the_bars_and_lengthen_the_rug(ax):
    values, weights = [0, 1, 5, 9], [1, 16, 4, 1]
    plots.histogram(momhist.analyze(values, 4, weights=weights, closed="right"), ax)
    assert heights(ax) == tuple(np.histogram(values, edges(ax), weights=weights)[0])
    assert rug(ax) == pytest.approx(values)
    lengths = [np.ptp(segment[:, 1]) for segment in ax.collections[0].get_segments()]
    assert lengths[1] > lengths[2] > lengths[0] == lengths[3]
    assert "closed on the right" in ax.get_title()


def test_constant_data_is_one_bar_round_its_value(ax):
    plots.histogram(momhist.optimize([7, 7, 7]), ax)
    assert (heights(ax), list(edges(ax)), rug(ax)) == ((3,), [6.5, 7.5], [7])


def test_dates_lie_on_a_calendar_axis(ax):
    days = np.datetime64("2024-03-01") + np.array([0, 3, 4, 20, 41, 42, 90])
    plots.histogram(momhist.analyze(days, 4), ax)
    assert rug(ax) == pytest.approx(dates.date2num(days), abs=1e-6)
    assert heights(ax) == tuple(np.histogram(dates.date2num(days), edges(ax))[0])
    assert "Apr" in [label.get_text() for label in ax.get_xticklabels()]


STEPS = np.array([0, 30, 40, 200, 410, 420, 900])


@pytest.mark.parametrize(
    ("data", "label", "places"),
    [
        (STEPS.astype("m8[s]"), "value (minutes)", STEPS / 60),
        (np.datetime64("1900-01") + STEPS, "value (months from 1900-01)", STEPS),
        ([10**18 + int(step) for step in STEPS], f"value (from {10**18})", STEPS),
        ([Fraction(int(step), 10**400) for step in STEPS], "value (units of 1e-398)", STEPS / 100),
    ],
)
def test_what_floats_cannot_draw_is_rescaled_and_the_axis_says_how(ax, data, label, places):
    plots.histogram(momhist.analyze(data, 4), ax)
    assert ax.get_xlabel() == label
    assert rug(ax) == pytest.approx(places)
    assert heights(ax) == tuple(np.histogram(places, edges(ax))[0])


@pytest.mark.parametrize(
    ("rule", "scale", "label"),
    [("adaptive", "linear", "density"), ("pretty", "log", "density per decade")],
)
def test_bars_of_unequal_widths_have_their_counts_for_areas(rule, scale, label):
    data = np.random.default_rng(0).lognormal(0, 1.5, 400)
    found = momhist.optimize(data, rule, scale=scale)
    ax, along = plots.histogram(found), np.log10 if scale == "log" else np.asarray
    expected = np.histogram(along(data), along(found.edges), density=True)[0]
    assert [bar.get_height() for bar in ax.patches] == pytest.approx(expected)
    assert [bar.get_x() for bar in ax.patches] == pytest.approx(found.edges[:-1])
    assert (ax.get_xscale(), ax.get_ylabel()) == (scale, label)


@pytest.mark.parametrize(
    ("step", "bins", "layout"),
    [
        ("quarter", 40, "40 bins of 3 months from 2000-01-01"),
        ("5 years", 2, "2 bins of 5 years from 2000-01-01"),
    ],
)
def test_calendar_bins_are_named_by_their_period(step, bins, layout):
    days = np.arange("2000-01-01", "2010-01-01", dtype="M8[D]")
    ax = plots.histogram(momhist.optimize(days, "pretty", bins, step, min_bins=bins))
    assert (ax.get_title().splitlines()[0], ax.get_ylabel()) == (layout, "count")
    assert sum(heights(ax)) == len(days)


def test_months_that_a_range_cuts_short_are_not_called_months():
    days = np.arange("2000-01-01", "2001-01-01", dtype="M8[D]")
    found = momhist.optimize(days, "pretty", step="month", range=(days[10], None), min_bins=12)
    assert (
        plots.histogram(found).get_title().startswith("12 bins of unequal widths from 2000-01-11")
    )


def test_a_short_log_axis_is_labelled_between_the_powers_of_ten():
    ax = plots.histogram(momhist.optimize(np.geomspace(300, 19_000, 200), "auto", scale="log"))
    labels = {label.get_text() for label in ax.get_xticklabels()}
    assert {"500", "1,000", "2,000", "5,000", "10,000"} <= labels


def ticks(ax):
    return [label.get_text() for label in ax.get_xticklabels()]


@pytest.mark.parametrize("options", [{}, {"step": 1}, {"range": (1, 5)}])
def test_ratings_are_centred_on_their_values(ax, options):
    ratings = np.repeat([1, 2, 3, 4, 5], [10, 20, 50, 80, 40])
    plots.histogram(momhist.optimize(ratings, "pretty", **options), ax)
    assert edges(ax).tolist() == [0.5, 1.5, 2.5, 3.5, 4.5, 5.5]
    assert (heights(ax), ticks(ax)) == ((10, 20, 50, 80, 40), list("12345"))


@pytest.mark.parametrize(
    ("seconds", "width", "words"),
    [
        (20_000, "10min", "of 10 minutes"),
        (10**7, "month", "of 1 month "),
        (10**7, "7d", "of 1 week "),
    ],
)
def test_a_width_of_time_is_in_its_own_unit(ax, seconds, width, words):
    times = np.datetime64("2024-01-01T00:00:00") + np.arange(0, seconds, seconds // 50)
    assert words in plots.histogram(momhist.tabulate(times, width=width), ax).get_title()


def test_open_classes_stand_apart_under_their_labels():
    ax = plots.histogram(
        momhist.tabulate([1, *range(20, 60), 900, 10**9], [20, 40, 60], overflow=True)
    )
    first, left, right, last = ax.patches
    assert [bool(bar.get_hatch()) for bar in ax.patches] == [True, False, False, True]
    assert first.get_x() + first.get_width() < left.get_x()
    assert right.get_x() + right.get_width() < last.get_x() < ax.get_xlim()[1] < 100
    assert (heights(ax), ticks(ax)[0], ticks(ax)[-1]) == (
        (1, 20, 20, 2),
        "under\n20",
        "60\nor more",
    )
    assert flaws(ax.figure) == []


def test_a_much_repeated_value_is_marked_and_does_not_set_the_height(ax):
    incomes = np.append(np.random.default_rng(0).gamma(3, 10_000, 1100), [0] * 900)
    plots.histogram(momhist.optimize(incomes, "adaptive"), ax)
    assert [text.get_text() for text in ax.texts] == ["0: 45%"]
    assert max(heights(ax)) < ax.get_ylim()[1] < 1.3 * max(heights(ax)) < 1e-4


def test_histograms_on_one_axes_differ_in_colour_and_none_is_clipped(ax):
    rng = np.random.default_rng(0)
    for name, mean, size in [("many", 0, 900), ("few", 5, 60)]:
        plots.histogram(momhist.optimize(rng.normal(mean, 1, size), "pretty"), ax, name=name)
    assert len({bars[0].get_facecolor() for bars in ax.containers}) == 2
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["many", "few"]
    assert (max(ax.get_xticks()) >= 6, flaws(ax.figure)) == (True, [])


@pytest.mark.parametrize("shared", [False, True])
@pytest.mark.parametrize("rule", ["pretty", "auto", "mom"])
def test_panels_of_prices_have_no_colliding_labels(rule, shared):
    figure, rng = Figure((10, 3.5), layout="constrained"), np.random.default_rng(0)
    for ax, size in zip(figure.subplots(1, 3, sharey=shared), (90, 40, 20), strict=True):
        plots.histogram(momhist.optimize(rng.normal(450_000, 90_000, size), rule), ax)
    assert flaws(figure) == []


def test_among_densities_an_open_class_has_its_share_for_an_area_and_does_not_tower():
    table = momhist.tabulate(np.arange(80), [18, 25, 35, 50, 65], overflow=True)
    bars = plots.histogram(table).patches
    areas = [bar.get_width() * bar.get_height() for bar in bars]
    assert areas == pytest.approx(np.array([18, 7, 10, 15, 15, 15]) / 80)
    assert [bar.get_height() for bar in bars] == pytest.approx([1 / 80] * 6)


def test_durations_are_drawn_in_the_unit_of_their_labels(ax):
    plots.histogram(momhist.tabulate(np.arange(0, 30_000, 7).astype("m8[s]"), width="10min"), ax)
    assert (ax.get_xlabel(), edges(ax)[1]) == ("value (minutes)", 10)


def test_a_constant_whole_number_has_one_tick(ax):
    assert ticks(plots.histogram(momhist.optimize([2013] * 5, "pretty"), ax)) == ["2013"]


def test_zeros_with_float_noise_are_marked_as_one_value(ax):
    rng = np.random.default_rng(0)
    data = np.append(rng.normal(0, 5000, 2100), rng.normal(0, 1e-13, 900))
    plots.histogram(momhist.optimize(data, "adaptive"), ax)
    assert (ax.texts[0].get_text()[-3:], max(heights(ax)) < 1e-4) == ("30%", True)


def test_a_much_repeated_value_is_marked_beside_a_single_flat_bar(ax):
    plots.histogram(
        momhist.optimize(np.append(np.linspace(1, 9, 600) ** 1.01, [1] * 400), "adaptive"), ax
    )
    assert [text.get_text() for text in ax.texts] == ["1: 40%"]
