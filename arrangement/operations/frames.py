"""The overlay of two GeoDataFrames."""

from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Number
from arrangement.errors import GeometryError, GeometryTypeError, warn
from arrangement.geometry.indices import NONE, Indices, offsets_of, ranges
from arrangement.geometry.linework import joined
from arrangement.interop.geo import import_shapely, shapely_polygons
from arrangement.interop.kinds import is_a
from arrangement.interop.reading import read_polygons
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Cover, Fill, cover_of, fill_rule, ring_table
from arrangement.polygons.merging import Groups
from arrangement.snapping.stage import read_tolerance, snapped

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

How: TypeAlias = Literal["intersection", "union", "identity", "symmetric_difference", "difference"]

BOTH, LEFT, RIGHT = range(3)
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
    distance, kept, count = read_tolerance(tolerance), KEPT[how], len(left)
    if left.crs != right.crs:
        remedy = "to_crs" if left.crs and right.crs else "set_crs"
        warn(f"The left CRS is {left.crs} and the right is {right.crs}. Use {remedy}() first.")
    first, second = read_polygons(left, "left row {}"), read_polygons(right, "right row {}")
    if not distance:
        first = first if LEFT in kept else first.near(second)
        second = second if RIGHT in kept else second.near(first)

    def name(source: int) -> str:
        return f"left row {source}" if source < count else f"right row {source - count}"

    both, mesh, _ = snapped(joined([first, second]), distance, name)
    cover = cover_of(mesh, mesh.spans, both.paths(), ring_table(both, fill), both.inputs)
    groups, pairs = _rows(cover, count, len(right), kept)
    polygons = _polygons(Areas(mesh, groups))
    present = ~import_shapely().is_empty(polygons)
    return _frame(left, right, how, pairs[:, present], polygons[present])


def _polygons(areas: Areas) -> NDArray[Any]:
    if not areas.overlap:
        return shapely_polygons(areas.layer)
    # Rounded together, a row would get a corner wherever one that overlaps it crosses its border.
    polygons = shapely_polygons(areas.roughly_rounded())
    if (invalid := ~import_shapely().is_valid(polygons)).any():
        polygons[invalid] = shapely_polygons(areas.layer)[invalid]
    return polygons


def _rows(cover: Cover, lefts: int, rights: int, kept: list[int]) -> tuple[Groups, NDArray[Any]]:
    """Return the faces of each row, and its left and its right polygon, or NONE."""
    count = len(cover.ranks)
    in_left, in_right = cover.sums(np.eye(2, dtype=np.intp).repeat([lefts, rights], axis=0)).T > 0
    kinds = np.where(in_left, np.where(in_right, BOTH, LEFT), RIGHT)
    faces, sources = cover.pairs(np.flatnonzero(np.isin(kinds, kept)))
    is_left = sources < lefts
    left_faces, right_faces = faces[is_left], faces[~is_left]
    left, right = sources[is_left].astype(np.int64), sources[~is_left].astype(np.int64) - lefts
    left_depths, right_depths = (np.bincount(f, minlength=count) for f in (left_faces, right_faces))
    # One polygon past the last stands for none, so that the keys sort as the rows do.
    found: list[tuple[Indices, NDArray[Any]]] = []
    width, block = rights + 1, (lefts + 1) * (rights + 1)
    if BOTH in kept:
        depths = right_depths[left_faces]
        partners = right[ranges(offsets_of(right_depths)[left_faces], depths)]
        found.append((left_faces.repeat(depths), left.repeat(depths) * width + partners))
    if LEFT in kept:
        alone = right_depths[left_faces] == 0
        found.append((left_faces[alone], block + left[alone] * width + rights))
    if RIGHT in kept:
        alone = left_depths[right_faces] == 0
        found.append((right_faces[alone], block + lefts * width + right[alone]))
    faces, keys = map(np.concatenate, zip(*found, strict=True))
    order = np.argsort(keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    pairs = np.array(np.divmod(keys[order[starts]] % block, width))
    pairs[pairs == [[lefts], [rights]]] = NONE
    return Groups(faces[order], np.append(starts, len(keys))), pairs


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
