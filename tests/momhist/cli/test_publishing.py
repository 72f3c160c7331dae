"""Unequal, round and logarithmic bins, and a tolerance, through the command."""

import io

import numpy as np
import pytest
from rich.console import Console

import momhist
from momhist.optima.rules import RULES
from momhist.reports.optimum_report import OptimumReport
from momhist.reports.terminal import TextReport
from tests.momhist.cli.running import WEBER, run

FAITHFUL = ("--example", "faithful")
DATA = np.random.default_rng(0).lognormal(0, 1.5, 400)


@pytest.fixture
def skewed(tmp_path):
    np.savetxt(tmp_path / "x.txt", DATA)
    return tmp_path / "x.txt"


def printed(result):
    """Return the edges, the counts and the lengths of the bars."""
    words = {"to", "under"}
    rows = [[cell for cell in row if cell not in words] for row in result.section("Best by")]
    edges = np.array([rows[0][0], *(row[1] for row in rows)], float)
    return edges, [int(row[2]) for row in rows], np.array([len("".join(row[3:])) for row in rows])


@pytest.mark.parametrize("command", ["bins", "plot"])
def test_the_help_names_every_rule(command):
    words = run(command, "--help").words.replace(",", " ").replace(".", " ").split()
    assert set(RULES) <= set(words)


@pytest.mark.parametrize(
    "command", ["analyze --max-bins 3", "bins", "check --origin 0 --width 9", "modes --max-bins 3"]
)
def test_a_report_starts_with_what_was_read(command):
    first = run(*command.split(), *FAITHFUL).out.splitlines()[0]
    assert first == "faithful: eruptions, rows 2 to 273 (first 3.6, last 4.467)"


@pytest.mark.parametrize(
    ("rule", "scale"),
    [("adaptive", "linear"), ("adaptive", "log"), ("auto", "log"), ("pretty", "log")],
)
def test_printed_edges_give_the_counts_and_bars_show_densities(skewed, rule, scale):
    edges, counts, bars = printed(run("bins", skewed, "--rule", rule, "--scale", scale))
    assert counts == np.histogram(DATA, edges)[0].tolist()
    heights = counts / np.diff(np.log(edges) if scale == "log" else edges)
    assert bars == pytest.approx(bars.max() * heights / heights.max(), abs=1.1)


def test_json_and_csv_have_each_bins_own_density_and_no_width(skewed):
    found = run("bins", skewed, "--rule", "adaptive", "--density", "--format", "json").json
    assert (found["width"], found["scale"], found["tolerance"]) == (None, "linear", None)
    assert found["density"] == pytest.approx(np.histogram(DATA, found["edges"], density=True)[0])
    rows = run("bins", skewed, "--rule", "adaptive", "--density", "--format", "csv").rows
    assert [float(row["density"]) for row in rows] == found["density"]


def test_the_printed_table_keeps_the_moments(skewed):
    result = run("bins", skewed, "--tolerance", "0.02")
    edges, counts, _ = printed(result)
    table = np.repeat((edges[1:] + edges[:-1]) / 2, counts)
    error = abs(table.mean() - DATA.mean()) / DATA.std()
    assert max(error, abs(table.std() / DATA.std() - 1)) <= 0.02
    assert f"the mean is off by {error:.2%}" in result.words


def test_round_says_once_that_it_has_moved_the_moments():
    assert run("bins", 1.3, 2.2, 2.4, 3.1, 5.7, "--round").err.count("--tolerance 0.01") == 1


def test_smooth_bins_send_those_who_test_to_pretty():
    assert "--rule pretty" in run("bins", *FAITHFUL, "--rule", "auto").words
    assert "--rule pretty" not in run("bins", *FAITHFUL, "--rule", "pretty").words


def test_a_step_may_be_a_quarter(tmp_path):
    days = np.datetime64("2020-02-10") + np.random.default_rng(0).integers(0, 700, 300)
    (tmp_path / "d.csv").write_text("\n".join(["day", *map(str, days)]))
    rows = run("bins", tmp_path / "d.csv", "--rule", "pretty", "--step", "quarter").section("Best")
    assert {row[0].split("–")[0] for row in rows} == {"January", "April", "July", "October"}
    assert sum(int(row[2]) for row in rows) == 300


def test_weights_that_are_not_whole_are_reported_as_sums():
    found = momhist.optimize(DATA, "auto", 8, weights=np.full(400, 0.1), scale="log")
    heights = OptimumReport(found, [], "relative", False)._heights(found)["relative"]
    assert list(map(float, heights)) == pytest.approx(np.histogram(DATA, found.edges)[0] / 400)


def test_sums_of_weights_are_not_called_counts_and_their_points_line_up():
    found, text = momhist.optimize([1, 2, 3], "auto", weights=[100.5, 2.25, 30.125]), io.StringIO()
    OptimumReport(found, [], None, False).show(TextReport(Console(file=text, width=80)), "x")
    lines = text.getvalue().splitlines()
    (head,) = (k for k, line in enumerate(lines) if line.split() == ["Values", "Weight"])
    rows = lines[head + 1 : head + 4]
    assert [row.split()[1] for row in rows] == ["100.5", "2.25", "30.125"]
    assert len({row.rindex(".") for row in rows}) == 1


@pytest.mark.parametrize(
    "flags", ["--rule adaptive", "--rule pretty --scale log", "--tolerance .01"]
)
def test_plot_draws_them(flags, tmp_path):
    assert run("plot", *WEBER, *flags.split(), "-o", tmp_path / "h.svg").status == 0
    assert "Chosen by the rule" in (tmp_path / "h.svg").read_text()


def test_the_map_refuses_bins_that_are_not_on_it(tmp_path):
    result = run("plot", *WEBER, "--kind", "map", "--rule", "adaptive", "-o", tmp_path / "h.png")
    assert (result.status, "--kind histogram" in result.err) == (2, True)


@pytest.mark.parametrize("scale", ["linear", "log"])
def test_densities_beside_bars_for_a_log_axis_say_that_they_differ(skewed, scale):
    result = run("bins", skewed, "--rule", "pretty", "--scale", scale, "--density")
    assert ("per unit of the data" in result.words) == (scale == "log")


@pytest.mark.filterwarnings("ignore:These bins are")
def test_a_file_may_have_weights_that_are_not_whole(tmp_path):
    weights, path = np.random.default_rng(1).uniform(0.5, 2, 400).round(3), tmp_path / "w.csv"
    np.savetxt(path, np.column_stack([DATA, weights]), "%.17g", ",", header="x,w", comments="")
    flags = ("bins", path, "--column", "x", "--weights", "w")
    found = run(*flags, "--rule", "auto", "--density", "--format", "json").json
    assert found["counts"] == pytest.approx(momhist.optimize(DATA, "auto", weights=weights).counts)
    total = f"400 rows with a total weight of {weights.sum():.7g}."
    assert total in run(*flags, "--rule", "pretty").words
    assert "whole number" in run(*flags).err
