"""What each recipe of docs/recipes.md would draw has momhist's edges and the data's own heights.

The page's code is run on other histograms than its own, and the libraries' objects are read back.
"""

import re

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.container import ErrorbarContainer
from scipy import stats

import momhist
from tests.test_docs import FENCE, ROOT

_, *PARTS = re.split(r"(?m)^## (.+)$", (ROOT / "docs/recipes.md").read_text("utf-8"))
SECTIONS = dict(zip(PARTS[::2], PARTS[1::2], strict=True))

SKEWED = np.random.default_rng(1).lognormal(0, 1, 500)
PERCENTAGES = np.append(np.random.default_rng(1).beta(2, 2, 300).round(2) * 100, [0, 100]).round()
CASES = {
    "unequal": (SKEWED, "adaptive", {}),
    "irrational": (SKEWED[:30], "mom", {}),
    "on the edges": (PERCENTAGES, "pretty", {}),
    "closed on the right": (PERCENTAGES, "pretty", {"closed": "right"}),
    "weighted": (SKEWED, "adaptive", {"weights": np.linspace(0.5, 2, 500)}),
}


@pytest.fixture(autouse=True)
def _no_windows():
    matplotlib.use("agg")
    yield
    pyplot.close("all")


def follow(section, values=SKEWED, rule="adaptive", options=None):
    """Run a section on these values, and return the names that it leaves."""
    found = momhist.optimize(values, rule, **options or {})
    names = {"np": np, "pd": pd, "pyplot": pyplot, "momhist": momhist}
    names |= {"values": values, "found": found, "table": found.to_pandas()}
    names["rng"] = np.random.default_rng(0)
    for block in FENCE.finditer(SECTIONS[section]):
        exec(block["code"], names)
    return names


def densities(values, edges, closed="left", weights=None):
    if closed == "right":
        return densities(-values, -edges[::-1], weights=weights)[::-1]
    return np.histogram(values, edges, weights=weights, density=True)[0]


# Each reader returns the bars' left edges, right edges and heights.


def read_stairs(names):
    (stairs,) = names["ax"].patches
    heights, edges, _ = stairs.get_data()
    return edges[:-1], edges[1:], heights


def read_rectangles(names):
    return np.array([bar.get_bbox().extents[[0, 2, 3]] for bar in names["ax"].patches]).T


def read_plotly(names):
    (bar,) = names["bars"].data
    left = bar.x + (-bar.width / 2 if bar.offset is None else bar.offset)
    return left, left + bar.width, bar.y


def read_altair(names):
    spec = names["chart"].to_dict()
    x, x2, y = (spec["encoding"][channel] for channel in ("x", "x2", "y"))
    assert (x["bin"], y.get("aggregate"), spec.get("transform")) == ("binned", None, None)
    assert spec["mark"] == {"type": "bar", "binSpacing": 0}
    rows = spec["datasets"][spec["data"]["name"]]
    return [[row[channel["field"]] for row in rows] for channel in (x, x2, y)]


READERS = {
    "matplotlib": read_stairs,
    "seaborn": read_rectangles,
    "plotly": read_plotly,
    "Altair": read_altair,
}


def assert_bars(bars, edges, heights):
    np.testing.assert_allclose(bars, [edges[:-1], edges[1:], heights], rtol=1e-9, atol=1e-12)


def test_the_cases_have_unequal_bins_and_values_on_both_end_edges():
    assert momhist.optimize(SKEWED, "adaptive").width is None
    assert momhist.optimize(PERCENTAGES, "pretty").edges[[0, -1]].tolist() == [0, 100]


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("library", READERS)
def test_a_library_draws_our_edges_and_the_densities_between_them(library, case):
    values, _, options = CASES[case]
    names = follow(library, *CASES[case])
    edges = names["found"].edges
    assert_bars(READERS[library](names), edges, densities(values, edges, **options))


@pytest.mark.parametrize(
    ("values", "rule"),
    [(np.append(SKEWED, 0), "adaptive"), (PERCENTAGES, "pretty")],
    ids=["on the first edge", "on the last edge"],
)
def test_cut_and_digitize_put_every_value_in_the_bin_that_counted_it(values, rule):
    names = follow("`pandas.cut`", values, rule)
    right = momhist.optimize(values, "adaptive", closed="right")
    assert tuple(names["intervals"].value_counts()) == right.counts
    assert tuple(np.bincount(names["numbers"])) == names["found"].counts


def test_groups_share_the_edges_and_each_has_its_own_density():
    names = follow("Groups")
    frame, edges = names["frame"], names["found"].edges
    for name, stairs in zip("ab", names["ax"].patches, strict=True):
        heights, drawn, _ = stairs.get_data()
        assert (stairs.get_label(), drawn.tolist()) == (name, edges.tolist())
        assert heights == pytest.approx(densities(SKEWED[frame["group"] == name], edges))


def test_a_survey_table_has_the_people_in_each_bin():
    names = follow("Survey weights")
    survey, weights = names["survey"], names["weights"]
    edges = [*survey["left"], survey["right"].iloc[-1]]
    people = np.histogram(SKEWED, edges, weights=weights)[0]
    assert survey["people"].tolist() == pytest.approx(people)


def test_error_bars_are_a_binomial_deviation_each_way():
    names, edges = follow("Error bars"), momhist.histogram_bin_edges(SKEWED, "pretty")
    heights, n = densities(SKEWED, edges), len(SKEWED)
    assert_bars(read_rectangles(names), edges, heights)
    errors = stats.binom.std(n, np.histogram(SKEWED, edges)[0] / n) / n / np.diff(edges)
    (bars,) = (c for c in names["ax"].containers if isinstance(c, ErrorbarContainer))
    ends = np.array(bars.lines[2][0].get_segments())[:, :, 1]
    np.testing.assert_allclose(ends.T, [heights - errors, heights + errors], atol=1e-12)


def test_a_log_axis_has_the_density_of_the_logarithms():
    names = follow("A log axis")
    edges = names["logs"].edges
    assert names["ax"].get_xscale() == "log"
    assert_bars(read_stairs(names), edges, densities(np.log10(SKEWED), np.log10(edges)))


def test_months_have_their_counts_per_day():
    names = follow("Dates")
    assert names["periods"].width is None
    days, edges = (x.astype("M8[D]").astype(int) for x in (names["dates"], names["periods"].edges))
    assert_bars(read_stairs(names), edges, densities(days, edges) * len(days))
