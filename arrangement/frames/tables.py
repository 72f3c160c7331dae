"""Checks the caller's frames, and reads them as linework."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import ArrangementWarning, GeometryError, GeometryTypeError, named
from arrangement.frames.pieces import Entries
from arrangement.geometry.indices import NONE
from arrangement.geometry.linework import LINE, SHELL, Linework
from arrangement.interop.geo import import_shapely
from arrangement.interop.reading import listed, read_linework, read_polygons
from arrangement.runtime.optional_types import is_a
from arrangement.runtime.warning import warn


class Table(NamedTuple):
    """Some rows of a layer, for putting their columns beside results."""

    frame: Any
    rows: NDArray[Any]
    """Their positions in the whole layer."""
    dimensions: NDArray[Any]
    """For each, 0 for points, 1 for lines, 2 for polygons, and NONE if it is empty."""
    all_dimensions: frozenset[int]
    """Those of the whole layer."""


Finish: TypeAlias = Callable[[Table, Table, Entries], Any]


class Reader(NamedTuple):
    polygons_only: bool = False
    keeps_all: bool = False
    """Also keep a collection's members that are of a lower dimension than others."""
    only_valid: bool = False

    def __call__(self, frame: Any, noun: str) -> Linework:
        """`noun` names a row, with {} for its position."""
        if self.only_valid:
            invalid = ~import_shapely().is_valid(frame.geometry.values) & ~frame.geometry.isna()
            if rows := np.flatnonzero(invalid).tolist():
                names = named(noun.format, rows)
                raise GeometryError(f"not valid: {names}. Use make_valid=True, and see fill=.")
        if self.polygons_only:
            return read_polygons(frame, noun)
        linework = read_linework(listed(frame), noun)
        is_minor = np.minimum(linework.kinds, SHELL) < dimensions_of(linework)[linework.sources]
        is_minor &= not self.keeps_all
        is_void = _have_no_length(linework)
        for goes, what, advice in (
            (is_minor, "Members of a lower dimension than the rest", "Explode them to keep those."),
            (is_void, "Lines that have no length", "Make points of them to keep them."),
        ):
            if rows := np.unique(linework.sources[goes]).tolist():
                message = f"{what} are left out of {named(noun.format, rows)}. {advice}"
                warn(ArrangementWarning(message))
        goes = is_minor | is_void
        return linework.take(np.flatnonzero(~goes)) if goes.any() else linework


def _have_no_length(linework: Linework) -> NDArray[np.bool_]:
    is_void, points = linework.kinds == LINE, linework.points.rounded
    firsts, lasts = linework.offsets[:-1][is_void], linework.offsets[1:][is_void] - 1
    is_void[is_void.copy()] = (points[firsts] == points[lasts]).all(axis=1)
    if len(loops := np.flatnonzero(is_void)):
        boxes = linework.take(loops).parts()[1]
        is_void[loops] = (boxes[:, :2] == boxes[:, 2:]).all(axis=1)
    return np.asarray(is_void)


def dimensions_of(linework: Linework) -> NDArray[np.int8]:
    dimensions = np.full(linework.inputs, NONE, dtype=np.int8)
    np.maximum.at(dimensions, linework.sources, np.minimum(linework.kinds, SHELL))
    return dimensions


def table_of(frame: Any, linework: Linework) -> Table:
    dimensions = dimensions_of(linework)
    return Table(frame, np.arange(len(frame)), dimensions, distinct_dimensions(dimensions))


def distinct_dimensions(dimensions: NDArray[Any]) -> frozenset[int]:
    return frozenset(np.flatnonzero(np.bincount(dimensions + 1)[1:]).tolist())


def is_lazy(frame: Any) -> bool:
    return is_a(frame, "dask_geopandas", "GeoDataFrame")


def schema_of(frame: Any) -> Any:
    """Return a frame in memory that has the same columns and CRS."""
    return frame._meta if is_lazy(frame) else frame  # noqa: SLF001


def require_frames(**frames: Any) -> None:
    """Refuse what is no layer, and warn if two layers differ in their CRS."""
    for name, frame in frames.items():
        if not is_a(frame := schema_of(frame), "geopandas", "GeoDataFrame"):
            kind = f"{type(frame).__name__} of {type(frame).__module__.partition('.')[0]}"
            raise GeometryTypeError(f"{name} must be a GeoDataFrame, not a {kind}")
        if frame.active_geometry_name not in frame.columns:
            raise GeometryTypeError(f"{name} has no active geometry. Choose one with set_geometry.")
    (first, *others), (crs, *rest) = frames, (schema_of(frame).crs for frame in frames.values())
    if rest and crs != rest[0]:
        remedy = "to_crs" if crs and rest[0] else "set_crs"
        mismatch = f"The {first} CRS is {crs} and the {others[0]} is {rest[0]}."
        warn(ArrangementWarning(f"{mismatch} Use {remedy}() first."))


def require_columns(frame: Any, names: list[Any], role: str) -> None:
    for name in names:
        if name not in (columns := schema_of(frame).columns):
            choices = ", ".join(map(repr, columns.drop(schema_of(frame).active_geometry_name)))
            raise GeometryError(f"{role} has no column {name!r}. It has {choices or 'none'}.")
        if not isinstance(columns.get_loc(name), int):
            raise GeometryError(f"{role} has several columns called {name!r}. Rename them first.")


def warn_of_degrees(frame: Any) -> None:
    if (crs := schema_of(frame).crs) and crs.is_geographic:
        advice = "Use to_crs() first, with a projection that suits the region."
        warn(ArrangementWarning(f"Areas and lengths are in degrees, as {crs.name} is. {advice}"))


def geometry_array(values: NDArray[Any], like: Any) -> Any:
    import geopandas

    return geopandas.array.GeometryArray(values.astype(object, copy=False), like.crs)
