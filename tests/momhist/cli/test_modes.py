import json

import numpy as np

from momhist.cli import main
from tests.momhist.strategies import WEBER


def test_json_has_every_shape_and_edges_that_give_the_examples(capsys):
    assert main(["modes", "--example", "weber", "--format", "json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["format_version"] == 1
    assert [sum(row["tally"].values()) for row in document["by_bins"]] == [1, 11, 29, 24, 25, 33]
    for row in document["by_bins"]:
        for example in (row["fewest"], row["most"]):
            assert np.histogram(WEBER, example["edges"])[0].tolist() == example["counts"]


def test_text_has_the_tally_and_the_caveat(capsys):
    # Two values give (2), (1, 1) and (1, 0, 1).
    assert main(["modes", "0", "1", "--max-bins", "3"]) == 0
    text = " ".join(capsys.readouterr().out.split())
    assert "1 mode 2 modes 1 1 1 - 2 1 1 - 3 1 - 1 All 3 2 1" in text
    assert "no test of significance" in text


def test_many_modes_share_the_last_column(capsys):
    assert main(["modes", *map(str, range(9)), "--max-bins", "17"]) == 0
    assert "6 or more" in capsys.readouterr().out


def test_too_many_shapes_exit_with_the_flags_to_change(capsys):
    assert main(["modes", "--example", "weber", "--max-shapes", "5"]) == 2
    assert "Lower --max-bins" in capsys.readouterr().err
