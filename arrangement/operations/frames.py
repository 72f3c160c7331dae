"""The overlay of two GeoDataFrames."""

from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

from numpy.typing import NDArray

from arrangement.aliases import Number
from arrangement.errors import ArrangementWarning, GeometryError, GeometryTypeError
from arrangement.interop.reading import read_polygons
from arrangement.operations.frame_rows import BOTH, LEFT, RIGHT, overlaid_rows
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.runtime.optional_types import is_a
from arrangement.runtime.warning import warn
from arrangement.snapping.stage import read_tolerance

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

How: TypeAlias = Literal["intersection", "union", "identity", "symmetric_difference", "difference"]

KEPT = {
    "intersection": [BOTH],
    "union": [BOTH, LEFT, RIGHT],
    "identity": [BOTH, LEFT],
    "symmetric_difference": [LEFT, RIGHT],
    "difference": [LEFT],
}


def overlay_frames(
    left: "GeoDataFrame",
    right: "GeoDataFrame",
    how: How = "intersection",
    *,
    fill: Fill = "evenodd",
    tolerance: Number = 0,
) -> "GeoDataFrame":
    """Overlay two layers of polygons, as `geopandas.overlay` does, but exactly.

    Only the result is rounded. Its polygons are valid, and fit together if neither layer overlaps
    itself. Polygons that only touch give no row, and neither does a piece too small for floats.
    Z coordinates are dropped.

    Args:
        left: A GeoDataFrame of polygons. They need not be valid.
        right: Another, in the same coordinates.
        how: Which rows to give. "intersection": one for each pair that overlaps. "difference": one
            for what each left polygon has outside the right ones. "symmetric_difference": those,
            and the same for the right. "identity": the intersection and the difference. "union":
            the intersection and the symmetric difference.
        fill: What a polygon covers, as for an `Overlay`.
        tolerance: First join the corners, sides and crossings that are within this distance of one
            another, so that borders which nearly coincide leave no slivers.

    Returns:
        A new frame with the CRS of `left`. A column name that both have gets "_1" and "_2", and
        a row has missing values for a layer that it is not in.

    Raises:
        GeometryError: If a coordinate is not finite, or an option cannot be used.
        GeometryTypeError: If an argument is not a GeoDataFrame, or has points or lines.

    Examples:
        >>> import geopandas, shapely
        >>> farms = geopandas.GeoDataFrame({"farm": ["A"]}, geometry=[shapely.box(0, 0, 2, 2)])
        >>> soils = geopandas.GeoDataFrame({"soil": ["clay"]}, geometry=[shapely.box(1, 0, 5, 5)])
        >>> overlay_frames(farms, soils, "identity").area.tolist()
        [2.0, 2.0]
    """
    if how not in get_args(How):
        raise GeometryError(f"how must be one of {', '.join(map(repr, KEPT))}, not {how!r}")
    for side, frame in (("left", left), ("right", right)):
        if not is_a(frame, "geopandas", "GeoDataFrame"):
            raise GeometryTypeError(f"{side} must be a GeoDataFrame, not a {type(frame).__name__}")
        if frame.active_geometry_name not in frame.columns:
            raise GeometryTypeError(f"{side} has no active geometry. Choose one with set_geometry.")
    fill_rule(fill)
    distance = read_tolerance(tolerance)
    if left.crs != right.crs:
        remedy = "to_crs" if left.crs and right.crs else "set_crs"
        mismatch = f"The left CRS is {left.crs} and the right is {right.crs}."
        warn(ArrangementWarning(f"{mismatch} Use {remedy}() first."))
    first, second = read_polygons(left, "left row {}"), read_polygons(right, "right row {}")
    pairs, polygons = overlaid_rows(first, second, KEPT[how], fill, distance)
    return _frame(left, right, how, pairs, polygons)


def _frame(left: Any, right: Any, how: How, pairs: NDArray[Any], polygons: NDArray[Any]) -> Any:
    import geopandas
    import pandas

    geometry = geopandas.array.from_shapely(polygons, left.crs)
    if how == "difference":
        rest = left.take(pairs[0]).reset_index(drop=True)
        rest[left.active_geometry_name] = geometry
        return rest
    first, second = (
        pandas.DataFrame(
            frame.drop(columns=[frame.active_geometry_name, "geometry"], errors="ignore")
        )
        .reset_index(drop=True)
        .reindex(rows)
        .reset_index(drop=True)
        for frame, rows in zip((left, right), pairs, strict=True)
    )
    table = first.merge(second, left_index=True, right_index=True, suffixes=("_1", "_2"))
    return geopandas.GeoDataFrame(table, geometry=geometry)
