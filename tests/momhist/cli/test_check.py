import json

import pytest

from momhist.cli import main


def run(capsys, arguments):
    status = main(["check", *arguments])
    return status, *capsys.readouterr()


def test_text_gives_the_class_the_rank_the_room_and_the_caveat(capsys):
    status, out, _ = run(capsys, ["--example", "weber", "--origin", "0", "--width", "1"])
    text = " ".join(out.split())
    assert status == 0
    assert "Class E, rank -6" in text
    assert "Origin, to the left 0.39 39%" in text
    assert "Of the 123 shapes of at most 6 bins, 5 (4.1%) are nearer" in text
    assert "no test of significance" in text


@pytest.mark.parametrize("edges", ["-1,0,1,2,3,4,5,6", "[-1.  0.  1.  2.  3.  4.  5.  6.]"])
def test_json_from_typed_or_pasted_edges(capsys, edges):
    _, out, _ = run(capsys, ["--example", "weber", "--edges", edges, "--format", "json"])
    document = json.loads(out)
    assert document["format_version"] == 1
    assert document["counts"] == [0, 1, 2, 3, 1, 2, 3]
    assert (document["shape"], document["class"], document["rank"]) == ([1, 2, 3, 1, 2, 3], "E", -6)
    assert document["origin_slack"] == [0.39, 0.13]


def test_a_width_that_can_grow_for_ever_is_null_in_json_and_named_in_text(capsys):
    arguments = ["--example", "weber", "--origin", "0", "--width", "10"]
    assert json.loads(run(capsys, [*arguments, "--format", "json"])[1])["width_slack"][1] is None
    assert "no limit" in run(capsys, arguments)[1]


def test_a_missing_rank_names_the_flag_that_brings_it(capsys):
    arguments = ["--example", "weber", "--origin", "0", "--width", "1", "--max-shapes", "5"]
    status, out, _ = run(capsys, arguments)
    assert status == 0
    assert "Class E, rank none" in out
    assert "--max-shapes" in out


def test_dates_take_a_date_and_a_duration(capsys, tmp_path):
    file = tmp_path / "days.csv"
    file.write_text("day\n2024-01-03\n2024-01-05\n2024-01-11\n")
    arguments = [str(file), "--origin", "2024-01-01", "--width", "1w"]
    assert "Origin, to the left 3d" in " ".join(run(capsys, arguments)[1].split())
    assert json.loads(run(capsys, [*arguments, "--format", "json"])[1])["counts"] == [2, 1]
    status, _, err = run(capsys, [str(file), "--origin", "5", "--width", "1w"])
    assert status == 2
    assert "The data are dates" in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give --origin and --width"),
        (["--width", "1"], "give --origin and --width"),
        (["--origin", "0", "--width", "wide"], "--width"),
        (["--edges", "0,1,6"], "--edges must be evenly spaced"),
    ],
)
def test_bad_bins_exit_with_one_message(capsys, arguments, message):
    status, out, err = run(capsys, ["--example", "weber", *arguments])
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
