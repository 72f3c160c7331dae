"""The part of a layer that is inside a mask."""

from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from arrangement.aliases import Geometries
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.frames.batches import RowBatch, united
from arrangement.frames.jobs import Job, Outcome, overlaid_tile
from arrangement.frames.partitions import Work
from arrangement.frames.pieces import Entries, Wanted
from arrangement.frames.tables import (
    Reader,
    Table,
    geometry_array,
    is_lazy,
    require_frames,
    schema_of,
)
from arrangement.frames.tiles import BOTH, RIGHT
from arrangement.interop.geo import import_shapely
from arrangement.interop.kinds import are_shapely, is_list
from arrangement.pipeline.cascade import is_deep
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.runtime.optional_types import is_a
from arrangement.runtime.workers import read_pace

if TYPE_CHECKING:
    from geopandas import GeoDataFrame, GeoSeries


def clip_frame(
    frame: "GeoDataFrame | GeoSeries",
    mask: "GeoDataFrame | GeoSeries | Geometries | tuple[float, float, float, float]",
    keep_geom_type: bool = False,
    sort: bool = False,
    *,
    fill: Fill = "evenodd",
    workers: int | None = None,
    progress: bool = False,
) -> "GeoDataFrame | GeoSeries":
    """Cut a layer to the union of some polygons, as `geopandas.clip` does, but exactly.

    Args:
        frame: A GeoDataFrame, of GeoPandas or of dask-geopandas, or a GeoSeries. It may have
            points, lines and polygons, which need not be valid.
        mask: A frame or a series of polygons, one polygon, or a box (xmin, ymin, xmax, ymax). Its
            border is inside it. A dask frame is gathered, since it is one area.
        keep_geom_type: Leave out the lines and points in which a row only touches the mask.
        sort: Taken for GeoPandas' sake. The rows of a frame in memory always keep their order.
        fill: What a polygon covers, as for an `Overlay`.
        workers: How many threads to use. By default, one for each core.
        progress: Show a bar on standard error.

    Returns:
        The rows that meet the mask, with their index and columns, and without Z coordinates. A dask
        frame gives a lazy one.

    Raises:
        GeometryError: If a coordinate is not finite, or an option cannot be used.
        GeometryTypeError: If `frame` is no layer, or `mask` has no polygons.

    Examples:
        >>> import geopandas, shapely
        >>> roads = geopandas.GeoDataFrame(geometry=[shapely.LineString([(3, 1), (-3, 1)])])
        >>> clip_frame(roads, (0, 0, 2, 2)).geometry[0].wkt
        'LINESTRING (2 1, 0 1)'
    """
    if is_a(frame, "geopandas", "GeoSeries"):
        options: dict[str, Any] = {"fill": fill, "workers": workers, "progress": progress}
        clipped = clip_frame(frame.to_frame("geometry"), mask, keep_geom_type, **options)
        return clipped.geometry.rename(frame.name)
    require_frames(frame=frame)
    require_frames(frame=frame, mask=(mask := _mask_frame(mask, schema_of(frame).crs)))
    fill_rule(fill)
    job = Job(Wanted((BOTH,), fill, touches=not keep_geom_type), _clipped_tile, ("", "mask"))
    work = Work(job, Reader(keeps_all=not keep_geom_type), _clipped)
    return work.frame(frame, mask, read_pace(workers, progress))


def _mask_frame(mask: Any, crs: Any) -> Any:
    """Return a frame with one row, which is a collection of all the mask's polygons."""
    import geopandas

    parts: Any
    shapely, mask = import_shapely(), mask.compute() if is_lazy(mask) else mask
    if is_a(mask, "geopandas", "GeoDataFrame") or is_a(mask, "geopandas", "GeoSeries"):
        crs, parts = mask.crs, np.asarray(mask.geometry)
    elif is_a(mask, "shapely", "Geometry"):
        parts = [mask]
    elif hasattr(type(mask), "__geo_interface__") or isinstance(mask, dict):
        parts = [shapely.geometry.shape(mask)]
    elif isinstance(mask, list | tuple | np.ndarray) and all(isinstance(v, Real) for v in mask):
        if len(mask) != 4:
            raise GeometryTypeError(
                f"a box has four numbers (xmin, ymin, xmax, ymax), not {len(mask)}"
            )
        if np.isnan(np.array(mask, dtype=np.float64)).any():
            raise GeometryError("the box has NaN, as the bounds of an empty layer do")
        parts = [shapely.box(*mask)]
    elif not are_shapely(parts := list(mask) if is_list(mask) else [mask]):
        raise GeometryTypeError(f"mask must be polygons or a box, not a {type(mask).__name__}")
    if np.isin(shapely.get_dimensions(parts)[~shapely.is_empty(parts)], (0, 1)).any():
        raise GeometryTypeError("mask must be polygons, and it has lines or points. Buffer them.")
    whole = shapely.geometrycollections(parts) if len(parts) else None
    return geopandas.GeoDataFrame(geometry=[whole], crs=crs)


def _clipped_tile(tile: RowBatch, wanted: Wanted) -> Outcome:
    """The mask is one row, so if its parts overlap deeply, only their union can thin it."""
    return overlaid_tile(
        united(tile, RIGHT, wanted.fill) if is_deep(tile.linework.only(tile.is_right)) else tile,
        wanted,
    )


def _clipped(layer: Table, _: Table, results: Entries) -> Any:
    rows = layer.frame.take(results.left)
    rows[rows.active_geometry_name] = geometry_array(results.values, rows)
    return rows
