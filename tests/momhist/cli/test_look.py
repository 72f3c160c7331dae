"""`momhist look`, and the classes that `bins` prints."""

import io
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest

from tests.momhist.cli.running import run

LOANS = """Loans by grade
grade,stars,amount,note,term
B,5,100,x,10
A,4,,y,9
A,5,300,z,10
,3,200,x,9
B,NA,100,x,10
A,5,100,y,10
"""


@pytest.fixture
def loans(tmp_path):
    (path := tmp_path / "loans.csv").write_text(LOANS)
    return path


def cells(result, heading):
    return [[cell for cell in row if cell.isascii()] for row in result.section(heading)]


def test_every_column_of_numbers_is_printed_with_what_it_skipped(loans):
    result = run("look", loans)
    assert cells(result, "stars: 5 values, 1 missing") == [["3", "1"], ["4", "1"], ["5", "3"]]
    assert cells(result, "amount: 5 values, 1 missing") == [
        ["100", "3"],
        ["200", "1"],
        ["300", "1"],
    ]
    assert ("note" in result.out, result.err.count("Loans by grade")) == (False, 1)


@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx", "json", "pipe"])
def test_each_value_stays_with_its_group_in_any_format(loans, suffix, monkeypatch):
    frame, path = pd.read_csv(loans, skiprows=1), loans.with_suffix(f".{suffix}")
    if suffix == "pipe":
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LOANS.encode())))
    elif suffix != "csv":
        options = {"orient": "records"} if suffix == "json" else {"index": False}
        getattr(frame, f"to_{suffix.replace('xlsx', 'excel')}")(path, **options)
    result = run("look", "-" if suffix == "pipe" else path, "--column", "stars", "--by", "grade")
    assert "Values A B missing" in result.words
    assert cells(result, "stars") == [
        *(["3", "0", "0", "1"], ["4", "1", "0", "0"]),
        *(["5", "2", "1", "0"], ["All", "3", "1", "1"]),
    ]


def test_groups_that_are_numbers_sort_as_numbers_and_weights_count(loans):
    result = run("look", loans, "--column", "stars", "--by", "term", "--weights", "amount")
    assert "4 rows with a total weight of 700, 2 missing Values 9 10" in result.words
    assert cells(result, "stars")[-1] == ["All", "200", "500"]


def test_a_bad_column_is_named_and_does_not_hide_the_others(loans):
    loans.write_text(LOANS.replace("A,5,300", "A,5,3oo"))
    result = run("look", loans)
    assert ("stars" in result.words, "amount" in result.out) == (True, False)
    assert 'Left out a column. loans.csv, row 5, column "amount"' in result.err.replace(
        f"{loans.parent}/", ""
    )
    assert run("look", loans, "--column", "amount").status == 2


@pytest.mark.parametrize(
    ("more", "words"),
    [((), {"stars", "amount", "term"}), (("--column", "stars", "--by", "grade"), {"A (3)"})],
)
def test_a_name_that_ends_in_svg_gets_a_picture(loans, more, words):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        assert run("look", loans, *more, "-o", loans.with_suffix(".svg")).status == 0
    assert words <= set(ElementTree.parse(loans.with_suffix(".svg")).getroot().itertext())


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (("--by", "grades"), "Did you mean"),
        (("--by", "grade", "--format", "png"), "Name it with --column"),
        (("--column", "stars", "--zone", "Asia/Tokyo"), "--zone is for dates with a time of day"),
        (("--zone", "Mars/Olympus"), "--zone takes a name such as"),
    ],
)
def test_a_mistake_gets_one_message(loans, more, words):
    result = run("look", loans, *more)
    assert (result.status, words in result.err) == (2, True)


def test_ratings_are_printed_as_their_values():
    result = run("bins", *"1 2 2 3 3 3 4 4 5".split(), "--rule", "pretty")  # noqa: SIM905
    assert [row[0] for row in result.section("Best by pretty")] == list("12345")


def test_an_open_class_is_named_in_every_format():
    typed = "bins", *range(100), 5000, "--rule", "pretty", "--overflow", "--range", 0, 100
    assert "100 or more 1" in run(*typed).words
    assert run(*typed, "--format", "csv").rows[-1]["label"] == "100 or more"
    document = run(*typed, "--format", "json").json
    assert (document["labels"][-1], document["overflow"]) == ("100 or more", [False, True])


@pytest.mark.parametrize(("zone", "counts"), [("-05:00", [2, 1]), ("Asia/Kolkata", [1, 2])])
def test_a_zone_moves_the_ends_of_the_months(zone, counts):
    times = "2024-01-15T12:00Z", "2024-01-31T20:00Z", "2024-02-15T12:00Z"
    options = (
        "--rule",
        "pretty",
        "--step",
        "month",
        "--min-bins",
        2,
        "--zone",
        zone,
        "--format",
        "json",
    )
    document = run("bins", *times, *options).json
    assert (document["counts"], document["labels"]) == (counts, ["January 2024", "February 2024"])


def test_a_survey_reports_its_rows_and_their_total_weight(tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {"wage": rng.integers(100, 900, 3010), "w": rng.integers(10**5, 10**6, 3010)}
    )
    frame.to_csv(tmp_path / "survey.csv", index=False)
    result = run("bins", tmp_path / "survey.csv", "--weights", "w", "--rule", "pretty")
    assert f"3,010 rows with a total weight of {frame['w'].sum():,}." in result.words


def test_an_exact_rules_edges_on_whole_values_get_the_values_beside_them():
    result = run("bins", 1, 2, 2, 3, 3, 3, "--rule", "ml", "--step", 1, "--min-bins", 3)
    assert [row[2:4] for row in result.section("Best by ml")] == [
        ["1", "1"],
        ["2", "2"],
        ["3", "3"],
    ]
