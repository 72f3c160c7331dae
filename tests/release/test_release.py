"""What users stored with each release, and wrote against it, still works."""

import json
import os
import pickle
import subprocess
import sys

import pytest

from tests.momhist.strategies import DATA
from tests.release.record import COMMANDS, INEXACT, answers, output_of, public_names


def table(name):
    return {
        (release, key): value
        for release in COMMANDS
        for key, value in json.loads((DATA / release / name).read_text("utf-8")).items()
    }


ANSWERS, NAMES = table("answers.json"), table("names.json")
OUTPUTS = [(release, name) for release, commands in COMMANDS.items() for name in commands]

# Each pickle is opened in a fork of a process that has imported only numpy, to save time.
OPEN_EACH_AFRESH = """
import os, pickle, sys, gmpy2, numpy
for path in sys.argv[1:]:
    if not os.fork():
        pickle.loads(open(path, "rb").read())
        sys.exit()
    print(os.wait()[1])
"""


def part_like(new, old):
    """Drop the keys that a later release added."""
    if isinstance(new, dict) and isinstance(old, dict):
        return {key: part_like(new[key], old[key]) for key in old if key in new}
    if isinstance(new, list) and isinstance(old, list) and len(new) == len(old):
        return list(map(part_like, new, old))
    return new


def form_of(value):
    if isinstance(value, dict):
        return {key: form_of(item) for key, item in value.items()}
    return list(map(form_of, value[:1])) if isinstance(value, list) else type(value)


@pytest.mark.parametrize(("release", "name"), ANSWERS)
def test_a_stored_object_gives_the_same_answers_and_can_be_stored_again(release, name):
    opened, old = (
        pickle.loads((DATA / release / f"{name}.pickle").read_bytes()),
        ANSWERS[release, name],
    )
    for thing in (opened, pickle.loads(pickle.dumps(opened))):
        assert part_like(answers(thing), old) == old


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it forks")
def test_every_pickle_opens_before_either_package_is_imported():
    paths = sorted(DATA.rglob("*.pickle"))
    command = [sys.executable, "-c", OPEN_EACH_AFRESH, *paths]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.split() == ["0"] * len(paths), done.stderr


@pytest.mark.parametrize(("release", "name"), OUTPUTS)
def test_a_command_writes_what_it_wrote(release, name):
    new, old = output_of(COMMANDS[release][name]), (DATA / release / name).read_text("utf-8")
    if name.endswith(".json"):
        new, old = part_like(json.loads(new), json.loads(old)), json.loads(old)
    if name.startswith(INEXACT) and name.endswith(".json"):
        new, old = form_of(new), form_of(old)
    elif name.startswith(INEXACT):
        new, old = new.partition("\n")[0], old.partition("\n")[0]
    assert new == old


def test_every_public_name_takes_the_arguments_that_it_took():
    now = public_names()
    assert {name for _, name in NAMES} <= set(now)
    for (_, name), old in NAMES.items():
        if old is None:
            continue
        positional = [p for p in old if p[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[name][: len(positional)] == positional, name
        assert all(p in now[name] for p in old if p[1] == "KEYWORD_ONLY"), name
        added = [p for p in now[name] if p not in old and not p[1].startswith("VAR")]
        assert all(default is not None for _, _, default in added), name


@pytest.mark.parametrize("name", ["momhist.histogram", "momhist.histogram_bin_edges"])
def test_the_numpy_style_functions_take_every_option_that_optimize_had(name):
    now = public_names()[name]
    options = [p for p in NAMES["v1", "momhist.optimize"] if p[1] == "KEYWORD_ONLY"]
    assert all(p in now for p in options) or now[-1][1] == "VAR_KEYWORD"
