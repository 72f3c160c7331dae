"""Writes a frame, and says what the format could not hold."""

import json
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from arrangement.command.messages import CommandError, choices
from arrangement.command.outputs import OutputFile
from arrangement.command.projecting import spelled
from arrangement.frames.partitions import partitions_of
from arrangement.frames.tables import schema_of
from arrangement.runtime.terminal import tell
from arrangement.runtime.workers import progress_bar

ADVICE = "A .gpkg or .parquet file holds all."


def write_frame(frame: Any, output: OutputFile, draft: Path) -> None:
    try:
        if output.format == "parquet":
            frame.to_parquet(draft, index=False)
        else:
            _through_gdal(frame, output, draft)
    except (DataSourceError, DataLayerError, pyarrow.ArrowException, ValueError) as error:
        cause = str(error).replace(str(draft), output.name).rstrip(".")
        advice = ADVICE if output.format not in ("GPKG", "parquet") else ""
        raise CommandError(f"Cannot write {output.name}: {cause}. {advice}".rstrip()) from None


def write_parts(frame: Any, folder: Path, client: Any, progress: bool) -> int:
    """Have the workers write a file for each partition, and return the number of rows."""
    import dask
    from distributed import as_completed

    folder.mkdir()
    folder.chmod(folder.parents[1].stat().st_mode)
    parts = partitions_of(frame)
    paths = [folder / f"part.{i:0{len(str(len(parts)))}}.parquet" for i in range(len(parts))]
    tasks = [dask.delayed(_write_part)(*each) for each in zip(parts, paths, strict=True)]
    counts = []
    with progress_bar(progress, "Sweeping", len(tasks)) as advance:
        for future in as_completed(client.compute(tasks), loop=client.loop):
            counts.append(future.result())
            advance(1)
    if not any(counts):
        schema_of(frame).to_parquet(paths[0], index=False)
    return sum(counts)


def _write_part(part: Any, path: Path) -> int:
    if len(part):  # An empty one may not know its columns' types, and would mislead a reader.
        part.to_parquet(path, index=False)
    return len(part)


def _through_gdal(frame: Any, output: OutputFile, draft: Path) -> None:
    frame, options = _as_fields(frame, output), {}
    taken = {name.lower() for name in frame.columns}
    if output.format == "GPKG":  # These two are columns of its own, and its key must be unique.
        options = {"FID": _unused("fid", taken), "GEOMETRY_NAME": _unused("geom", taken)}
    elif output.format == "CSV":
        options = {"GEOMETRY": "AS_WKT"}
    elif output.format == "FlatGeobuf":  # Its index sorts the rows, and allows none that is empty.
        options = {"SPATIAL_INDEX": "NO"}
    elif output.format == "ESRI Shapefile":
        _require_one_kind(frame)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")
        pyogrio.write_dataframe(
            frame,
            draft,
            layer=output.path.stem,
            driver=output.format,
            layer_options=options,
            promote_to_multi=output.format in ("GPKG", "FlatGeobuf") and _is_partly_multi(frame),
            use_arrow=True,
        )
    _check(frame, output, draft)


def _as_fields(frame: Any, output: OutputFile) -> Any:
    """Return the frame with columns that GDAL takes: flat ones, whose names differ in any case."""
    frame, names = frame.reset_index(drop=True), {}
    taken: set[str] = set()
    for name in frame.columns.drop(frame.active_geometry_name):
        if frame[name].dtype == "geometry":
            frame[name] = frame[name].to_wkt(rounding_precision=-1)
        elif frame[name].dtype == "category":
            frame[name] = frame[name].astype(object)
        elif frame[name].dtype == object and "JSON" not in output.format:
            frame[name] = frame[name].map(_flat)
        names[name] = _unused(str(name), taken)
        taken.add(names[name].lower())
        if names[name] != str(name):
            tell(f"{output.name} ignores case in names, so {name!r} is written as {names[name]!r}.")
    return frame.rename(columns=names)


def _flat(value: Any) -> Any:
    if not isinstance(value, np.ndarray | list | dict):
        return value
    return json.dumps(value, default=lambda v: v.tolist() if hasattr(type(v), "tolist") else str(v))


def _unused(name: str, taken: set[str]) -> str:
    while name.lower() in taken:
        name += "_"
    return name


def _is_partly_multi(frame: Any) -> bool:
    kinds = set(frame.geom_type.dropna())
    return len(kinds) == 2 and len({kind.removeprefix("Multi") for kind in kinds}) == 1


def _require_one_kind(frame: Any) -> None:
    kinds = {kind.removeprefix("Multi") for kind in frame.geom_type.dropna()}
    if len(kinds) > 1 or "GeometryCollection" in kinds:
        raise ValueError(f"a shapefile has one kind of geometry, not {choices(sorted(kinds))}")


def _check(frame: Any, output: OutputFile, draft: Path) -> None:
    """Read the file back, since many drivers leave out in silence what they cannot hold."""
    try:
        found = pyogrio.read_info(draft, force_feature_count=True)
    except (DataSourceError, DataLayerError):
        tell(f"{output.name} cannot be read back, so it may lack something.")
        return
    lacks = []
    if found["features"] < len(frame):
        lacks.append(f"{len(frame) - found['features']:,} of the rows")
    if len(frame) and len(found["fields"]) < len(frame.columns) - 1:
        lacks.append("some columns")
    if found["geometry_type"] is None and not shapely.is_missing(frame.geometry.values).all():
        lacks.append("the geometry")
    elif output.format == "CSV":
        pass  # It never has a CRS, and the summary gives that.
    elif frame.crs is not None and not (found["crs"] and _is_alike(frame.crs, CRS(found["crs"]))):
        if found["crs"] and "JSON" in output.format and frame.crs.to_authority() is None:
            raise ValueError(f"it cannot name the CRS {spelled(frame.crs)}, so would be misread")
        lacks.append("the CRS")
    if lacks:
        tell(f"{output.name} does not keep {' or '.join(lacks)}. {ADVICE}")


def _is_alike(first: Any, second: Any) -> bool:
    """A format may reword a CRS, so this only tells degrees from a projection."""
    return bool(first.is_geographic == second.is_geographic)
