"""The input options, as a command declares and uses them."""

import io
import subprocess
import sys
from dataclasses import fields
from decimal import Decimal
from inspect import signature

import pytest
from cyclopts import App

from momhist.cli.source import NO_SOURCE, Source
from momhist.errors import InputError
from momhist.reading import read
from momhist.reading.read_options import Options
from tests.momhist.cli.running import run

app = App(result_action="return_value", exit_on_error=False)


@app.default
def command(source: Source = NO_SOURCE, *, max_bins: int = 6):
    """The source comes first, with no / after it: that would hide its options."""
    return source


@pytest.mark.parametrize(
    "words",
    [
        ["-1.5", "2", "-3e1"],
        ["--max-bins", "3", "-1,5", "2", "−30"],
        ["-1.5,", "2,", "-30"],
        ["-1.5,2,-30"],
        ["[-1.5, 2, -30]"],
    ],
)
def test_numbers_may_be_typed_negative_ones_too(words):
    source = app(words)
    assert list(source.load()) == [Decimal("-1.5"), 2, -30]
    assert (source.path, source.title()) == (None, "typed values")


def test_a_dash_reads_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("x\n1\n2\n".encode("utf-16"))))
    source = app(["-"])
    column = source.load()
    assert (list(column), source.title(column)) == ([1, 2], "standard input: x")


def test_a_file_redirected_to_standard_input_is_not_overwritten(monkeypatch, tmp_path):
    path = tmp_path / "data.csv"
    path.write_text("1\n2\n")
    with path.open() as stream:
        monkeypatch.setattr(sys, "stdin", stream)
        assert "is the input file" in run("bins", "-", "-o", path).err
        assert run("bins", "-", "-o", tmp_path / "other.csv").status == 0
    assert path.read_text() == "1\n2\n"


@pytest.mark.parametrize(
    ("words", "size", "first"),
    [("weber", 12, "0.37"), ("faithful", 272, "3.6"), ("faithful --column waiting", 272, "79")],
)
def test_the_examples_load(words, size, first):
    column = app(["--example", *words.split()]).load()
    assert (len(column), column[0]) == (size, Decimal(first))


def test_options_reach_the_reader_and_skips_reach_stderr(tmp_path, capsys):
    path = tmp_path / "data.csv"
    path.write_text("x;n\n1.500;2\n-;1\n-999;1\n2.500;3\nTotal;7\n")
    options = "--weights n --missing - --missing -999 --decimal comma --skip-row -1"
    source = app([str(path), *options.split()])
    column = source.load()
    assert (list(column), column.weights.tolist()) == ([1500, 2500], [2, 3])
    assert (source.path, source.title(column)) == (path, "data.csv: x")
    assert capsys.readouterr() == ("", "Skipped 2 missing values.\n")


@pytest.mark.parametrize(
    ("rows", "expected"), [("3:4", [20, 30]), ("4:", [30, 40]), (":-3", [10, 20]), ("-2:-2", [30])]
)
def test_rows_and_flags_reach_the_reader(tmp_path, rows, expected):
    path = tmp_path / "data.csv"
    path.write_text("site,x\na,10\nb,20 e\nc,30*\nd,40\n")
    assert list(app([str(path), "--rows", rows, "--flag", "e", "--flag", "*"]).load()) == expected


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("Rain\n\nd,mm\na,NA\nb,10\n\nc,0.125\nd,\n", "", "mm, rows 5 to 7 (first 10, last 0.125)"),
        ("1;7\n2;8\n4;9", "--column 2 --missing 9", "column 2, rows 1 to 2 (first 7, last 8)"),
        ("x,n\n1,\n2,5\n3,1\n4,", "--weights n", "x, rows 3 to 4 (first 2, last 3)"),
        ("1e-300 2 30", "", "column 1, row 1 (first about 1.000000e-300, last 30)"),
        ("d\n2020-01-31\n2019-05-01", "", "d, rows 2 to 3 (first 2020-01-31, last 2019-05-01)"),
        ("x\n" + "1.5\n" * 99_999 + "\n2", "", "x, rows 2 to 100002 (first 1.5, last 2)"),
    ],
    ids=range(6),
)
def test_the_caption_says_what_was_read(tmp_path, text, options, expected):
    path = tmp_path / "f"
    path.write_text(text)
    source = app([str(path), *options.split()])
    assert source.caption(source.load()) == f"f: {expected}"


def test_a_file_named_like_a_number_is_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "2020").write_text("1\n2\n")
    assert list(app(["2020"]).load()) == [1, 2]


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        ([], "no data"),
        (["absent.csv"], "Cannot read absent.csv"),
        (["1", "--example", "weber"], "not both"),
        ([__file__, __file__], "One file"),
        (["1", "2", "--rows", "5-40"], "--rows takes FIRST:LAST"),
        (["1", "2", "x"], '"x" is not a number'),
        (["1", "2", "--colum", "x"], "--colum is not an option. Did you mean --column"),
    ],
)
def test_a_wrong_input_gets_one_message(words, problem):
    with pytest.raises(InputError, match=problem):
        app(words).load()


def test_the_function_and_the_command_offer_every_option_of_the_reader():
    options = {field.name for field in fields(Options)}
    assert set(signature(read).parameters) - {"source"} == options
    assert {field.name for field in fields(Source)} - {"file", "example"} == options


def test_help_does_not_wait_for_numpy():
    code = "import sys, momhist.cli.source; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
