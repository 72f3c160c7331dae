"""Runs the command as a user would, on layers that the tests write."""

import shlex
from pathlib import Path

import geopandas

from arrangement.command import main
from tests.momhist.cli import running

UTM = "EPSG:32617"


def run(line):
    return running.run(*shlex.split(line), main=main)


def layer(name, shapes, /, crs=UTM, **columns):
    frame = geopandas.GeoDataFrame(columns, geometry=list(shapes), crs=crs)
    frame.to_parquet(name) if name.endswith(".parquet") else frame.to_file(name)
    return frame


def read(name):
    return geopandas.read_parquet(name) if name.endswith(".parquet") else geopandas.read_file(name)


def made(line, name="out.parquet"):
    """Return the layer that a command writes, and what it says on standard error."""
    result = run(f"{line} -o {name}")
    assert result.status == 0, result.err
    return read(name), result.err


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def assert_refused(line, *phrases):
    """It must also leave the folder as it was."""
    before, result = snapshot(), run(line)
    assert (result.status, result.out) == (2, ""), result.err
    last = result.err.rpartition("arrangement: ")[2]
    assert [phrase for phrase in phrases if phrase not in last] == [], last
    assert snapshot() == before
