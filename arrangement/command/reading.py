"""Reads a layer into memory, through GDAL or from GeoParquet."""

import mmap
import re
import struct
from typing import Any

import geopandas
import numpy as np
import pyarrow
import pyogrio
import pyogrio.raw
import shapely
from numpy.typing import NDArray
from pyogrio.errors import DataLayerError, DataSourceError

from arrangement.command.inputs import InputFile, InputLayer
from arrangement.command.messages import CommandError, choices, counted
from arrangement.command.parquet import pandas_type, parquet_frame
from arrangement.errors import named
from arrangement.runtime.terminal import tell

POLYGON, COLLECTION = 3, 7  # WKB's codes. Those between have members, and those above are curves.


def read_layer(file: InputFile) -> InputLayer:
    try:
        frame = parquet_frame(file) if file.is_parquet else _through_gdal(file)
    except (DataSourceError, DataLayerError, pyarrow.ArrowException, UnicodeError) as error:
        cause = str(error).partition("; It might help")[0].rstrip(".")
        raise CommandError(f"Cannot read {file.name}: {cause}.") from None
    shapes = np.asarray(frame.geometry)
    if blank := np.flatnonzero(shapely.is_missing(shapes) | shapely.is_empty(shapes)).tolist():
        tell(f"{file.name} has no geometry in {named('row {}'.format, blank)}.")
    if shapely.has_z(shapes).any():
        tell(f"The Z coordinates of {file.name} are not used.")
    return InputLayer(file.name, frame, len(frame))


def _through_gdal(file: InputFile) -> Any:
    layer = _chosen_layer(file)
    meta, table = pyogrio.read_arrow(file.path, layer=layer)
    name = meta["geometry_name"] or "wkb_geometry"
    place = len(table.column_names) - 1 - table.column_names[::-1].index(name)
    shapes = _shapes(table.column(place).to_numpy(zero_copy_only=False), file, layer)
    table = table.remove_column(place)
    names = list(table.column_names)
    if (suffix := file.path.suffix.lower()) == ".csv":  # It has the geometry again, as text.
        table = table.drop_columns([each for each in names if each.upper() == "WKT"])
    elif suffix in (".geojson", ".json") and "geometry" not in names:
        _tell_of_skipped_features(file, len(shapes))
    for i, field in enumerate(table.schema):
        if pyarrow.types.is_string(field.type):
            table = table.set_column(i, field.name, _text(table.column(i), field.name, file))
    if repeated := [each for i, each in enumerate(names) if each in names[:i]]:
        raise CommandError(f"{file.name} has two columns {repeated[0]!r}. Rename one.")
    data = table.to_pandas(types_mapper=pandas_type).reindex(range(len(shapes)))
    if "geometry" in data:
        tell(f"The column 'geometry' of {file.name} is called 'geometry_' here.")
        data = data.rename(columns={"geometry": "geometry_"})
    return geopandas.GeoDataFrame(data, geometry=shapes, crs=meta["crs"])


def _chosen_layer(file: InputFile) -> str:
    names = [str(name) for name, kind in pyogrio.list_layers(file.path) if kind is not None]
    if not names:
        advice = " A CSV file needs a column WKT." * (file.path.suffix.lower() == ".csv")
        raise CommandError(f"{file.name} has no layer with geometry.{advice}")
    if file.layer is None and len(names) > 1:
        raise CommandError(
            f"{file.name} has the layers {choices(names)}. Name one, as {file.name}:{names[0]}."
        )
    if file.layer not in (None, *names):
        raise CommandError(
            f"{file.path.name} has no layer {file.layer!r}. It has {choices(names)}."
        )
    return file.layer or names[0]


def _tell_of_skipped_features(file: InputFile, rows: int) -> None:
    """GDAL passes in silence over a feature whose type is misspelt."""
    with (
        file.path.open("rb") as stream,
        mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as text,
    ):
        count = len(re.findall(rb'"geometry"\s*:', text))
    if count > rows:
        tell(
            f"{file.name} seems to have {counted(count, 'feature')}, and GDAL reads {rows:,}. "
            'Each must have "type": "Feature".'
        )


def _text(column: Any, name: str, file: InputFile) -> Any:
    """GDAL passes on the bytes of a file that does not give its encoding, as old shapefiles."""
    try:
        column.validate(full=True)
    except pyarrow.ArrowInvalid:
        advice = " If that is wrong, name the encoding in a .cpg file beside it." * (
            file.path.suffix.lower() == ".shp"
        )
        tell(
            f"The column {name!r} of {file.name} is not UTF-8, so is read as Windows-1252.{advice}"
        )
        cells = column.cast(pyarrow.binary()).to_pylist()
        return pyarrow.array([c if c is None else c.decode("cp1252", "replace") for c in cells])
    return column


def _shapes(blobs: NDArray[Any], file: InputFile, layer: str) -> NDArray[Any]:
    if any(blob and _header(blob, 0)[1] > COLLECTION for blob in blobs):
        tell(f"The curves of {file.name} are read as short straight sides.")
        blobs = pyogrio.raw.read(file.path, layer=layer, columns=[])[2]
    shapes: NDArray[Any] = shapely.from_wkb(blobs, on_invalid="ignore")
    if rows := [row for row in np.flatnonzero(shapely.is_missing(shapes)).tolist() if blobs[row]]:
        for row in rows:
            try:
                shapes[row] = shapely.from_wkb(_with_whole_rings(blobs[row], 0)[0])
            except (shapely.errors.GEOSException, struct.error) as error:
                cause = str(error).strip()
                raise CommandError(f"Cannot read row {row} of {file.name}: {cause}.") from None
        tell(
            f"Closed the rings that were open or too short in {counted(len(rows))} of {file.name}."
        )
    return shapes


def _header(blob: bytes, start: int) -> tuple[str, int, int]:
    """Return a geometry's byte order, its code, and the bytes of each of its points."""
    order = "<I" if blob[start] else ">I"
    (word,) = struct.unpack_from(order, blob, start + 1)
    extras, code = divmod(word & 0xFFFF, 1000)  # Z and M are thousands in ISO's WKB, or high bits.
    return order, code, 8 * (2 + extras.bit_count() + (word >> 30).bit_count())


def _with_whole_rings(blob: bytes, start: int) -> tuple[bytes, int]:
    """Repeat each ring's first point until shapely takes it. Also return where the geometry ends.

    shapely's own `on_invalid="fix"` gives up on a whole row for one ring of two points.
    """
    order, code, size = _header(blob, start)
    (count,) = struct.unpack_from(order, blob, start + 5)
    if code < POLYGON:
        end = start + (5 + size if code == 1 else 9 + count * size)
        return blob[start:end], end
    parts, end = [blob[start : start + 9]], start + 9
    for _ in range(count):
        if code == POLYGON:
            (points,) = struct.unpack_from(order, blob, end)
            ring, end = blob[end + 4 : end + 4 + points * size], end + 4 + points * size
            ring += ring[:size] * max(ring[:size] != ring[-size:], 4 - points)
            part = struct.pack(order, len(ring) // size) + ring
        else:
            part, end = _with_whole_rings(blob, end)
        parts.append(part)
    return b"".join(parts), end
