import re
from fractions import Fraction

import numpy as np
import pytest

from momhist.optima.exact import optimum as exact
from momhist.samples.sample import Sample
from tests.momhist.cli.running import WEBER, WEBER_VALUES, cell, run
from tests.momhist.strategies import REAL_DATA, column_of, medium

VALUES = list(map(float, WEBER_VALUES))
ERUPTIONS = column_of(REAL_DATA[0])
FAITHFUL = "--example", "faithful"


def document(*options):
    return run("bins", *options, "--format", "json").json


def test_the_default_is_the_papers_best_shape():
    found = document(*WEBER)
    assert (found["format_version"], found["rule"], found["class"]) == (1, "mom", "E")
    assert found["counts"] == np.histogram(VALUES, found["edges"])[0].tolist() == [1, 2, 3, 1, 2, 3]


@pytest.mark.parametrize(
    ("options", "counts", "score"),
    [
        ((*WEBER, "--rule", "ucv"), [12], -0.190840),
        ((*WEBER, "--rule", "ml"), [3, 0, 3, 1, 2, 3], 16.919819),
        (
            (*FAITHFUL, "--rule", "bic", "--step", "none"),
            [2, 64, 26, 5, 1, 16, 40, 67, 47, 4],
            286.733166,
        ),
    ],
)
def test_rules_give_the_known_optima(options, counts, score):
    found = document(*options)
    assert (found["counts"], found["score"]) == (counts, pytest.approx(score, abs=1e-6))


def test_text_says_how_it_was_found_and_when_it_sits_at_the_limit():
    words = run("bins", *WEBER, "--rule", "ml").words
    assert "The exact optimum over at most 6 bins" in words
    assert "Best by ml: 6 bins, score 16.91982" in words
    assert "--max-bins" in words
    assert "--max-bins" not in run("bins", *WEBER, "--rule", "ucv").words
    assert "--max-bins" in run("bins", *WEBER, "--rule", "ml", "--format", "csv").err
    assert document(*WEBER, "--rule", "ml")["at_max_bins"]


def test_a_step_holds_the_edges_to_its_multiples():
    found = document(*WEBER, "--rule", "ml", "--step", "0.3", "--max-bins", 4)
    assert found["step"] == 0.3
    assert len(found["counts"]) <= 4
    assert all(Fraction(edge) % Fraction("0.3") == 0 for edge in found["exact_edges"])


def test_the_automatic_step_draws_no_comb():
    options = *[*range(10)] * 100, "--rule", "ucv", "--max-bins", 10
    assert document(*options, "--step", "NONE")["counts"] == [200, 100, 100, 200, 100, 100, 200]
    assert len(set(document(*options)["counts"][1:-1])) <= 1


def test_a_step_for_times_is_a_duration():
    times = "2024-05-01T08:10", "2024-05-01T08:20", "2024-05-01T09:45", "2024-05-01T13:05"
    found = document(*times, "--rule", "ml", "--step", "1.5h")
    assert found["step"] == "PT5400S"
    assert (found["counts"], found["edges"][0][:16]) == ([2, 1, 0, 1], "2024-05-01T07:30")
    text = run("bins", *times, "--rule", "ml", "--step", "90min").words
    assert "Origin 2024-05-01 07:30 Width 1:30:00" in text


def test_a_value_on_an_edge_goes_to_the_closed_side():
    options = 1, 2, 2, 2, 4, "--rule", "ml", "--step", 1
    assert document(*options)["edges"] == [1, 2, 3, 4, 5]
    assert document(*options, "--closed", "right")["edges"] == [0, 1, 2, 3, 4]


def test_heights_are_those_of_numpy():
    found = document(*WEBER, "--density")
    assert found["density"] == pytest.approx(np.histogram(VALUES, found["edges"], density=True)[0])
    rows = run("bins", *WEBER, "--relative", "--format", "csv").rows
    assert [float(row["relative"]) for row in rows] == [v / 12 for v in (1, 2, 3, 1, 2, 3)]
    assert run("bins", *WEBER, "--relative").section("Best by")[2][3] == "0.250000"


def test_round_edges_are_short_and_keep_the_counts():
    found = document(*WEBER, "--round")
    assert np.histogram(VALUES, found["edges"])[0].tolist() == [1, 2, 3, 1, 2, 3]
    assert all(re.fullmatch(r"-?\d\.\d\d?", str(edge)) for edge in found["edges"])


def test_the_top_few_come_in_order_in_every_format():
    options = *WEBER, "--rule", "ml", "--top", 3
    top = document(*options)["top"]
    assert top[0]["score"] < top[1]["score"] <= top[2]["score"]
    rows = run("bins", *options, "--format", "csv").rows
    for place, optimum in enumerate(top, 1):
        own = [row for row in rows if row["place"] == str(place)]
        assert [int(row["count"]) for row in own] == optimum["counts"]
        assert [float(row["left"]) for row in own] == optimum["edges"][:-1]
    assert len(run("bins", *options).section("The best 3")) == 3


@pytest.mark.parametrize("values", [[7], [7, 7, 7]])
def test_constant_data_gets_one_bin(values):
    found = document(*values)
    assert (found["counts"], found["edges"], found["score"]) == ([len(values)], [6.5, 7.5], None)
    assert "Origin 6.5 Width 1.0" in run("bins", *values).words


def test_edges_past_floats_are_exact_in_csv():
    values = [10**400 + k for k in (1, 2, 2, 2, 4)]
    result = run("bins", *values, "--rule", "ml", "--step", 1, "--format", "csv", "--density")
    assert [cell(row["exact_edges"])[0] - 10**400 for row in result.rows] == [1, 2, 3, 4]
    assert [(row["left"], row["density"]) for row in result.rows][:2] == [("", "0.2"), ("", "0.6")]
    assert result.err.count("exact_edges") == 1


@pytest.mark.parametrize(
    "command", [["analyze"], ["bins"], ["modes"], ["check", "--edges", "0,3,6"]]
)
def test_the_name_of_the_output_sets_the_default_format(command, tmp_path):
    path = tmp_path / "out.JSON"
    run(*command, *WEBER, "-o", path)
    assert path.read_text() == run(*command, *WEBER, "--format", "json").out != ""
    run(*command, *WEBER, "-o", path, "--format", "text")
    assert path.read_text().startswith("weber")


def test_a_name_that_implies_a_format_not_on_offer_is_refused(tmp_path):
    result = run("modes", *WEBER, "-o", tmp_path / "out.csv")
    assert (result.status, list(tmp_path.iterdir())) == (2, [])
    assert "writes no CSV" in result.err


def test_numpys_option_points_to_ours():
    assert "--max-bins" in run("bins", *WEBER, "--bins", 5).err


def test_auto_gives_bins_that_numpy_agrees_with_and_compares_no_moments():
    found = document(*FAITHFUL, "--rule", "auto")
    assert found["counts"] == np.histogram(ERUPTIONS, found["edges"])[0].tolist()
    assert (found["rule"], found["class"], found["max_bins"]) == ("auto", None, 500)
    words = run("bins", *FAITHFUL, "--rule", "auto").words
    assert "not an exact optimum" in words
    assert "Skewness" not in words


@pytest.mark.parametrize("rule", ["auto", "mom", "aic"])
def test_a_range_leaves_values_out_and_keeps_those_on_its_ends(rule):
    options = (*WEBER, "--rule", rule, "--range", "1.13", "5.37", "--min-bins", "4")
    found = document(*options)
    assert (found["n"], found["outside"], found["min_bins"]) == (9, 3, 4)
    assert found["counts"] == np.histogram(VALUES, found["edges"])[0].tolist()
    words = run("bins", *options).words
    assert "9 values, without 3 outside the range" in words
    assert "The last bin also holds" in words


def test_a_range_takes_negative_numbers_dates_and_an_open_end():
    assert document("-5", "-2", "-1", "3", "--range", "-3", "none")["outside"] == 1
    dates = "2024-01-01", "2024-02-01", "2024-02-11", "2024-06-01"
    assert document(*dates, "--rule", "auto", "--range", "none", "2024-03-01T12:00")["n"] == 3


def test_warnings_are_told_once_with_the_commands_flags(monkeypatch):
    monkeypatch.setattr(exact, "LONG_SEARCH", 1)
    result = run("bins", *np.exp(2 * medium("normal", 200)).round(6))
    assert result.err.count("--rule auto answers at once") == 1
    assert (result.words + result.err).count("hide most of the detail") == 1


@pytest.mark.parametrize("command", ["bins", "plot"])
@pytest.mark.parametrize("kind", ["float64", "datetime64[us]"])
def test_auto_shows_a_large_sample_without_its_exact_decimals(command, kind, tmp_path, monkeypatch):
    np.save(tmp_path / "data.npy", (medium("normal", 20_000) * 1e12).astype(kind))
    monkeypatch.setattr(Sample, "frame", None)
    result = run(command, tmp_path / "data.npy", "--rule", "auto", "-o", tmp_path / "out")
    assert (result.status, result.err) == (0, "")
