"""An output appears whole or not at all, and takes the place of nothing but an older result.

A format may make several files or a folder, so the draft is a folder beside the output.
"""

import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pyogrio
from pyogrio.errors import DataSourceError

from arrangement.command.inputs import PARQUET, InputFile, expanded
from arrangement.command.messages import CommandError, choices
from arrangement.runtime.drafts import is_same_file

PICTURES = (".png", ".svg", ".pdf")
SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj")
PART = re.compile(r"part\.\d+\.parquet")


class OutputFile(NamedTuple):
    name: str
    """As it was typed."""
    path: Path
    format: str
    """"picture", "parquet", or the name of a driver of GDAL."""


def output_file(typed: Path, inputs: Sequence[InputFile]) -> OutputFile:
    """Refuse a bad output at once, before the work."""
    path = Path(os.path.realpath(expanded(typed)))
    output = OutputFile(str(typed), path, _format(typed))
    _spare_inputs(output, _with_sidecars(path), inputs)
    if path.is_dir():
        if output.format != "parquet" or not all(PART.fullmatch(p.name) for p in path.iterdir()):
            raise CommandError(f"{typed} is a folder, and no earlier result. Give another name.")
    elif path.exists():
        if not path.is_file() or not os.access(path, os.W_OK):
            raise CommandError(f"Cannot write {typed}: it is read-only, or no plain file.")
        if output.format in ("GPKG", "SQLite"):
            _spare_layers(output)
    return output


@contextmanager
def drafted(output: OutputFile, inputs: Sequence[InputFile]) -> Iterator[Path]:
    """Yield a path to write. What is made there moves into place if the block succeeds."""
    try:
        folder = Path(tempfile.mkdtemp(".part", ".arrangement-", output.path.parent))
    except OSError as error:
        raise CommandError(f"Cannot write {output.name}: {error.strerror}.") from None
    try:
        # A cluster's workers may be other users, who must write here as they could beside it.
        folder.chmod(stat.S_IMODE(output.path.parent.stat().st_mode) | stat.S_IRWXU)
        (new := folder / "new").mkdir()
        yield new / output.path.name
        places = {made: output.path.with_name(made.name) for made in new.iterdir()}
        _spare_inputs(output, list(places.values()), inputs)
        _move(places, _with_sidecars(output.path), folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def _move(places: dict[Path, Path], stale: list[Path], aside: Path) -> None:
    """One file is replaced in one step. Several go back as they were if a step fails."""
    for made, place in places.items():
        if made.is_file() and place.is_file():
            shutil.copymode(place, made)
            if len(places) == 1:
                made.replace(place)
                return
    old = [path for path in {*stale, *places.values()} if path.exists()]
    steps = [*((path, aside / f"old-{path.name}") for path in old), *places.items()]
    done = []
    try:
        for start, end in steps:
            done.append((start, end))
            start.rename(end)
    except BaseException:
        for start, end in reversed(done):
            if not start.exists():
                end.rename(start)
        raise


def _format(typed: Path) -> str:
    if (suffix := typed.suffix.lower()) in PICTURES + PARQUET:
        return "picture" if suffix in PICTURES else "parquet"
    if suffix == ".kml":  # GDAL may have two drivers for it, and always has this one.
        return "KML"
    with suppress(ValueError):
        return str(pyogrio.detect_write_driver(typed.name))
    raise CommandError(
        f"The ending of {typed} names no format. Use .gpkg, .parquet, .shp, .geojson, .fgb, .csv "
        "or another that GDAL writes, or .png for a picture."
    )


def _with_sidecars(path: Path) -> list[Path]:
    if path.suffix.lower() not in (".shp", ".dbf", ".shx"):
        return [path]
    return [path.with_suffix(end) for suffix in SHAPEFILE for end in (suffix, suffix.upper())]


def _spare_inputs(output: OutputFile, places: list[Path], inputs: Sequence[InputFile]) -> None:
    for file in inputs:
        real = file.path.resolve()
        is_nested = real.is_relative_to(output.path) or output.path.is_relative_to(real)
        pairs = ((place, own) for place in places for own in _with_sidecars(file.path))
        if is_nested or any(is_same_file(*pair) for pair in pairs):
            raise CommandError(
                f"{output.name} would overwrite the input {file.name}. Give another name."
            )


def _spare_layers(output: OutputFile) -> None:
    with suppress(DataSourceError):
        names = [str(name) for name, _ in pyogrio.list_layers(output.path)]
        if others := [name for name in names if name != output.path.stem]:
            raise CommandError(
                f"{output.name} has other layers, which would be lost: {choices(others)}. "
                "Give another name, or delete the file."
            )
