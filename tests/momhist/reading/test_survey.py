"""Columns that are read together are just as each is alone."""

import io
import random
from dataclasses import fields, replace

import numpy as np
import pytest

from momhist.errors import InputError
from momhist.reading.formats.splitting import Splitter
from momhist.reading.pipeline import read_source
from momhist.reading.read_options import Options
from momhist.reading.survey import Survey


def rows(count, mark=","):
    lines = ([f"n{k % 7}", str(k), f"{k % 13}.5", str(k % 5 + 1)] for k in range(count))
    return "".join(mark.join(line) + "\n" for line in lines)


TOP, SHORT, LONG = "name,a,b,w\n", rows(12), rows(20_000)
SPACED = "name a b w\n" + rows(300, " ")
REMARK, GAP = "n1 4 1.5 2 checked by the lab\n", "\nPart two\nn1 NA 2.5 1\n"
FILES = {
    "plain": TOP + LONG,
    "titles": "Survey of loans\n\n" + TOP + SHORT,
    "footer": TOP + LONG + "\nSource: the office of statistics\n",
    "bad cell": TOP + LONG + "n1,5,oops,1\n" + SHORT,
    "long row": TOP + LONG + "n1,5,1.5,1,9\n" + SHORT,
    "total": TOP + LONG + "Total,5,1.5,1\n" + SHORT,
    "total among dates": "day,a\n" + "2020-01-02,1\n" * 300 + "Total,300\n",
    "mean": TOP + SHORT + "Mean,5,1.5,1\n",
    "second table": TOP + LONG + "\n" + TOP + SHORT,
    "gap": TOP + rows(300) + "\n\n,,7.5,\n\nn1,,2.5,1\n" + SHORT,
    "remark": SPACED + REMARK + rows(9, " "),
    "remark and gap": SPACED + GAP + rows(20_000, " ") + REMARK,
    "units": TOP + ",kg,1000,\n" + SHORT,
    "one value or two": "1,5\n2,25\n3,75\n",
    "one row": "1,2,3,4\n",
    "declared": "sep=;\nname;a;b;w\n" + rows(12, ";"),
    "offsets and marks": "t,a\n" + "2020-01-02T10:00+01:00,3\n2020-01-03T11:00Z,-9999\n" * 9,
    "wide": "".join(",".join(str(k * n) for k in range(35)) + "\n" for n in range(5)),
    "json": '[{"a": 1, "b": 2.5}, {"a": 3, "b": null}]',
    "code page": (TOP + "é,1,2.5,1\n" + SHORT).encode("cp1252"),
}


def facts(found):
    if isinstance(found, InputError):
        return type(found), str(found)
    parts = (getattr(found, field.name) for field in fields(found))
    return [(it.dtype, it.tobytes()) if isinstance(it, np.ndarray) else it for it in parts]


def alone(content, options):
    try:
        return read_source(io.BytesIO(content), options)
    except InputError as error:
        return error


def compare(text, options):
    """Return whether there was a table to compare."""
    content = text.encode() if isinstance(text, str) else text
    try:
        survey = Survey(content, options)
    except InputError:
        return False
    indices = range(len(survey.names))
    expected = [facts(alone(content, replace(options, column=k + 1))) for k in indices]
    assert list(map(facts, survey.read(indices))) == expected
    return True


@pytest.mark.parametrize("name", FILES)
def test_values_notes_and_errors_are_those_of_each_column_alone(name):
    text = FILES[name]
    assert compare(text, Options()) or compare(text, Options(decimal=","))


@pytest.mark.parametrize(
    "given",
    [{"weights": "w"}, {"weights": "b"}, {"rows": (3, -2)}, {"keep_totals": True}, {"sheet": 1}],
)
def test_so_they_are_with_options(given):
    assert compare(TOP + SHORT + "Total,5,1.5,1\n", Options(**given))
    assert compare(TOP + SHORT, Options(**given))


def test_so_they_are_in_damaged_files():
    rng, compared = random.Random(1), 0
    strays = ["", ",,,", "Total,1,2,3", "Notes on the data", ",2020,2021,", "n,1,,2", TOP.strip()]
    for _ in range(60):
        lines = (TOP + SHORT).splitlines()
        for stray in rng.choices(strays, k=rng.randint(1, 3)):
            lines.insert(rng.randint(0, len(lines)), stray)
        compared += compare("\n".join(lines), Options())
    assert compared > 30


def test_one_pass_serves_the_good_columns_and_a_bad_one_takes_its_own(monkeypatch):
    passes, batches = [], Splitter.batches
    monkeypatch.setattr(Splitter, "batches", lambda *args: passes.append(1) or batches(*args))
    a, b, w = Survey((TOP + LONG + "n1,5,oops,1\n").encode(), Options()).read([1, 2, 3])
    assert list(a) == [*range(20_000), 5]
    assert "row 20002" in str(b)
    assert list(w) == [1, 2, 3, 4, 5] * 4_000 + [1]
    assert len(passes) == 2
