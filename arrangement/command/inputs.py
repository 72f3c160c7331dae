"""An input as it was typed, and the layer that is read from it."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import pandas

from arrangement.command.messages import CommandError, choices
from arrangement.frames.tables import schema_of

PARQUET = (".parquet", ".geoparquet", ".pq")


class InputFile(NamedTuple):
    name: str
    """As it was typed."""
    path: Path
    layer: str | None

    @property
    def is_parquet(self) -> bool:
        if self.path.is_dir():
            return any(each.suffix.lower() in PARQUET for each in self.path.rglob("*"))
        if not self.path.is_file():
            return False
        with self.path.open("rb") as stream:
            return stream.read(4) == b"PAR1"


def input_file(name: str) -> InputFile:
    """Find FILE or FILE:LAYER. A path may have colons too, so the longest that exists wins."""
    for end in [len(name), *(i for i in range(len(name) - 1, 0, -1) if name[i] == ":")]:
        if name and (path := expanded(name[:end])).exists():
            return InputFile(name, path, name[end + 1 :] or None)
    raise CommandError(f"There is no file {name}.")


def expanded(path: str | Path) -> Path:
    return Path(os.path.expanduser(path)).absolute()  # noqa: PTH111 (pathlib raises on ~draft.shp)


class InputLayer(NamedTuple):
    name: str
    frame: Any
    """In memory, or of dask-geopandas. Its index counts the rows from 0."""
    rows: int

    @property
    def columns(self) -> list[Any]:
        schema = schema_of(self.frame)
        return list(schema.columns.drop(schema.active_geometry_name))

    def choices(self) -> str:
        return f"The columns of {self.name} are: {choices(self.columns)}."

    def require_columns(self, *names: str) -> None:
        for name in names:
            if name not in self.columns:
                raise CommandError(f"There is no column {name!r}. {self.choices()}")

    def require_numbers(self, *names: str) -> None:
        self.require_columns(*names)
        types = self.frame.dtypes
        numeric = [n for n in self.columns if pandas.api.types.is_numeric_dtype(types[n])]
        for name in names:
            if name not in numeric:
                raise CommandError(
                    f"The column {name!r} of {self.name} has no numbers. "
                    f"Those that have are: {choices(numeric)}."
                )
