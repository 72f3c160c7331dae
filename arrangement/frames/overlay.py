"""The overlay of two GeoDataFrames."""

from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from arrangement.aliases import Number
from arrangement.errors import ArrangementWarning, GeometryError, GeometryTypeError
from arrangement.frames.editions import read_reconciling
from arrangement.frames.jobs import Job
from arrangement.frames.partitions import Work
from arrangement.frames.pieces import Entries, Wanted
from arrangement.frames.tables import Reader, Table, geometry_array, require_frames
from arrangement.frames.tiles import BOTH, LEFT, RIGHT
from arrangement.geometry.indices import NONE
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.runtime.warning import warn
from arrangement.runtime.workers import read_pace

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

How: TypeAlias = Literal["intersection", "union", "identity", "symmetric_difference", "difference"]

KINDS = {
    "intersection": (BOTH,),
    "union": (BOTH, LEFT, RIGHT),
    "identity": (BOTH, LEFT),
    "symmetric_difference": (LEFT, RIGHT),
    "difference": (LEFT,),
}


def overlay_frames(
    left: "GeoDataFrame",
    right: "GeoDataFrame",
    how: How = "intersection",
    *,
    keep_geom_type: bool | None = None,
    make_valid: bool = True,
    fill: Fill = "evenodd",
    tolerance: Number = 0,
    fixed: Literal["left", "right"] | None = None,
    sliver_width: Number = 0,
    workers: int | None = None,
    progress: bool = False,
) -> "GeoDataFrame":
    """Overlay two layers of points, lines or polygons, as `geopandas.overlay` does, but exactly.

    Only the result is rounded. Its polygons are valid, and fit together if neither layer overlaps
    itself. A line keeps its direction, and is cut only where it enters or leaves a row. A point or
    a line on a polygon's border is in that polygon. A piece too small for floats gives no row, and
    Z coordinates are dropped.

    Args:
        left: A GeoDataFrame, of GeoPandas or of dask-geopandas.
        right: Another, in the same coordinates.
        how: Which rows to give. "intersection": one for each pair that overlaps. "difference": one
            for what each left row has outside the right ones. "symmetric_difference": those,
            and the same for the right. "identity": the intersection and the difference. "union":
            the intersection and the symmetric difference.
        keep_geom_type: With True, give only geometry of the left layer's kind, so that polygons
            which only touch give no row. None does the same, and warns if the right layer's kind
            costs rows. False gives everything, in collections where it must.
        make_valid: Take invalid polygons as `fill` says. With False they are refused.
        fill: What a polygon covers, as for an `Overlay`.
        tolerance: First join the corners, sides and crossings that are within this distance of one
            another, so that borders which nearly coincide leave no slivers.
        fixed: The layer that is the authority, "left" or "right". The tolerance moves only the
            other, and no sliver passes over one of its borders.
        sliver_width: A connected piece that has no room for a circle this wide joins the neighbour
            with which it has the longest border, unless it is the largest piece of a polygon.
        workers: How many threads to use. By default, one for each core. No result depends on it.
        progress: Show a bar on standard error.

    Returns:
        A new frame with the CRS of `left`. A column name that both have gets "_1" and "_2", and
        a row has missing values for a layer that it is not in. If a layer is a dask frame, so is
        the result. It is lazy, and has the same rows in another order.

    Raises:
        GeometryError: If a coordinate is not finite, or an option cannot be used. A dask frame
            allows no `tolerance` and no `sliver_width`.
        GeometryTypeError: If an argument is not a GeoDataFrame.
        CapacityError: If the result would not fit in memory.

    Examples:
        >>> import geopandas, shapely
        >>> farms = geopandas.GeoDataFrame({"farm": ["A"]}, geometry=[shapely.box(0, 0, 2, 2)])
        >>> soils = geopandas.GeoDataFrame({"soil": ["clay"]}, geometry=[shapely.box(1, 0, 5, 5)])
        >>> overlay_frames(farms, soils, "identity").area.tolist()
        [2.0, 2.0]
    """
    if not isinstance(how, str) and hasattr(type(how), "columns"):
        raise GeometryTypeError(
            "overlay_frames takes two layers. For three, overlay its result with the third."
        )
    if not isinstance(how, str) or how not in KINDS:
        raise GeometryError(f"how must be one of {', '.join(map(repr, KINDS))}, not {how!r}")
    require_frames(left=left, right=right)
    fill_rule(fill)
    keeps_all = keep_geom_type is not None and not keep_geom_type
    work = Work(
        Job(Wanted(KINDS[how], fill, touches=keeps_all)),
        Reader(keeps_all=keeps_all, only_valid=not make_valid),
        partial(_frame, how=how, keep_geom_type=keep_geom_type),
        read_reconciling(tolerance, fixed, sliver_width),
    )
    return work.frame(left, right, read_pace(workers, progress))


def _frame(
    left: Table, right: Table, results: Entries, how: How, keep_geom_type: bool | None
) -> Any:
    import geopandas
    import pandas

    if keep_geom_type is None or keep_geom_type:
        results = _of_left_kind(left, right, results, BOTH in KINDS[how], keep_geom_type is None)
    geometry = geometry_array(results.values, left.frame)
    if how == "difference":
        rest = left.frame.take(results.left).reset_index(drop=True)
        rest[left.frame.active_geometry_name] = geometry
        return rest
    first, second = (
        pandas.DataFrame(frame.drop(columns=frame.active_geometry_name))
        .reset_index(drop=True)
        .reindex(rows)
        .reset_index(drop=True)
        .rename(columns={"geometry": f"geometry_{number}"})  # The result's own takes that name.
        for number, frame, rows in ((1, left.frame, results.left), (2, right.frame, results.right))
    )
    table = first.merge(second, left_index=True, right_index=True, suffixes=("_1", "_2"))
    return geopandas.GeoDataFrame(table, geometry=geometry)


def _of_left_kind(
    left: Table, right: Table, results: Entries, has_pairs: bool, warns: bool
) -> Entries:
    own = np.append(left.dimensions, NONE)[results.left]
    other = np.append(right.dimensions, 2)[results.right]
    is_known = np.isin(other, list(left.all_dimensions)) | (not left.all_dimensions)
    is_kept = np.where(results.left == NONE, is_known, other >= own)
    advice = "keep_geom_type=False keeps them, and True gives no warning."
    if warns and (count := np.count_nonzero(~is_kept)):
        warn(
            ArrangementWarning(
                f"{count:,} rows are left out, not being of the left layer's kind. {advice}"
            )
        )
    elif warns and has_pairs and 1 in left.all_dimensions & right.all_dimensions:
        warn(ArrangementWarning(f"The points where lines only cross are left out. {advice}"))
    return results if is_kept.all() else results.where(is_kept)
