"""Reads GeoParquet, with types that lose nothing."""

from typing import Any

import geopandas
import pandas
import pyarrow
import pyarrow.dataset
import pyarrow.parquet
import shapely

from arrangement.command.inputs import InputFile
from arrangement.command.messages import CommandError


def pandas_type(kind: Any) -> Any:
    """Return a type that has missing values, or an overlay would turn long integers into floats."""
    if pyarrow.types.is_integer(kind):
        return pandas.api.types.pandas_dtype(str(kind).replace("int", "Int").replace("u", "U"))
    if pyarrow.types.is_boolean(kind):
        return pandas.BooleanDtype()
    if pyarrow.types.is_string(kind) or pyarrow.types.is_large_string(kind):
        return pandas.StringDtype("pyarrow")
    is_day_or_time = pyarrow.types.is_date(kind) or pyarrow.types.is_time(kind)
    return pandas.ArrowDtype(kind) if is_day_or_time else None


def parquet_frame(file: InputFile) -> Any:
    dataset_of(file)
    return read_geoparquet(file.path, file.name)


def dataset_of(file: InputFile) -> Any:
    if file.layer is not None:
        raise CommandError(f"GeoParquet has one layer. Leave out :{file.layer}.")
    try:
        dataset = pyarrow.dataset.dataset(file.path, format="parquet", partitioning="hive")
    except pyarrow.ArrowException as error:
        raise CommandError(f"Cannot read {file.name}: {error}") from None
    if b"geo" not in (dataset.schema.metadata or {}):
        raise CommandError(f"{file.name} is Parquet, but not GeoParquet: it names no geometry.")
    return dataset


def read_geoparquet(source: Any, name: str) -> Any:
    try:
        frame = geopandas.read_parquet(source, to_pandas_kwargs={"types_mapper": pandas_type})
    except (ValueError, shapely.errors.GEOSException) as error:
        raise CommandError(f"Cannot read {name}: {error}") from None
    # A stored index is data if it has a name, as the groups of a dissolve have.
    levels = [n for n in frame.index.names if n not in (None, "__null_dask_index__", *frame)]
    return (frame.reset_index(levels) if levels else frame).reset_index(drop=True)
