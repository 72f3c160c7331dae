"""How much the rows of two layers share, and the values that follow from that."""

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Number
from arrangement.errors import ArrangementWarning, GeometryError, GeometryTypeError, named
from arrangement.frames.editions import Reconciling, read_reconciling
from arrangement.frames.jobs import Job
from arrangement.frames.partitions import Work, lazy_frame, partitions_of
from arrangement.frames.pieces import Entries, Wanted, chained
from arrangement.frames.tables import (
    Reader,
    Table,
    is_lazy,
    require_columns,
    require_frames,
    schema_of,
    warn_of_degrees,
)
from arrangement.frames.tiles import BOTH, LEFT, RIGHT
from arrangement.geometry.indices import NONE, offsets_of
from arrangement.geometry.points import Floats
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.runtime.warning import warn
from arrangement.runtime.workers import Pace, read_pace

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from scipy.sparse import csr_array

NUMBERS = {"boolean", "decimal", "empty", "floating", "integer", "mixed-integer-float"}


def overlap_matrix(
    left: "GeoDataFrame",
    right: "GeoDataFrame",
    *,
    fill: Fill = "evenodd",
    tolerance: Number = 0,
    fixed: Literal["left", "right"] | None = None,
    sliver_width: Number = 0,
    workers: int | None = None,
    progress: bool = False,
) -> "csr_array":
    """Measure what each row of one layer shares with each row of another, and make no geometry.

    That is an area for two polygons, a length for a line with a polygon or a line, and a count for
    points. What is shared is found exactly, and measured in floats. A line or a point on a border
    counts for the polygons on both sides.

    Args:
        left: A GeoDataFrame, of GeoPandas or of dask-geopandas. Polygons need not be valid.
        right: Another, in the same coordinates.
        fill: What a polygon covers, as for an `Overlay`.
        tolerance: As for `overlay_frames`.
        fixed: As for `overlay_frames`.
        sliver_width: As for `overlay_frames`.
        workers: How many threads to use. By default, one for each core.
        progress: Show a bar on standard error.

    Returns:
        A sparse array with a row for each left row and a column for each right one, by position.
        For dask frames it is computed at once.

    Raises:
        GeometryError: If a coordinate is not finite, or an option cannot be used.
        GeometryTypeError: If an argument is not a GeoDataFrame.
        CapacityError: If the result would not fit in memory.

    Examples:
        >>> import geopandas, shapely
        >>> roads = geopandas.GeoDataFrame(geometry=[shapely.LineString([(0, 1), (5, 1)])])
        >>> zones = geopandas.GeoDataFrame(geometry=shapely.box([0, 2], 0, [2, 9], 2))
        >>> overlap_matrix(roads, zones).toarray().tolist()
        [[2.0, 3.0]]
    """
    require_frames(left=left, right=right)
    fill_rule(fill)
    reconciling = read_reconciling(tolerance, fixed, sliver_width)
    job = Job(Wanted((BOTH,), fill, measures=True))
    found, has_extent = _measured(job, left, right, reconciling, read_pace(workers, progress))
    if has_extent:
        warn_of_degrees(left)
    return _matrix(found, (len(left), len(right)))


def interpolate_areas(
    source: "GeoDataFrame",
    target: "GeoDataFrame",
    extensive: Sequence[Hashable] = (),
    intensive: Sequence[Hashable] = (),
    categorical: Sequence[Hashable] = (),
    *,
    allocate_total: bool = True,
    fill: Fill = "evenodd",
    tolerance: Number = 0,
    fixed: Literal["source", "target", "left", "right"] | None = None,
    sliver_width: Number = 0,
    workers: int | None = None,
    progress: bool = False,
) -> "GeoDataFrame":
    """Carry values from one set of polygons to another by their shared areas, as tobler does.

    A missing value is left out, with a warning. So it adds nothing to a total, and has no part in a
    mean. A warning also names the sources whose counts reach no target.

    Args:
        source: A GeoDataFrame of polygons, of GeoPandas or of dask-geopandas, valid or not.
        target: Another, in the same coordinates.
        extensive: Columns of counts, such as people. Each is shared out among the targets.
        intensive: Columns of rates. A target gets their mean by area, over the part of it that
            has values, and NaN if none has.
        categorical: Columns of classes. Each class gives a column such as "soil_clay", with the
            share of each target's area that is in it.
        allocate_total: Share all of a source's count among the targets that it meets, so that the
            total is kept. With False, the part of a source outside every target keeps its share.
        fill: What a polygon covers, as for an `Overlay`.
        tolerance: As for `overlay_frames`.
        fixed: The layer that is the authority, as for `overlay_frames`: "source" or "left", or
            "target" or "right".
        sliver_width: As for `overlay_frames`.
        workers: How many threads to use. By default, one for each core.
        progress: Show a bar on standard error.

    Returns:
        The new columns, with the index and the geometry of `target`. If that is a dask frame, so is
        the result, but its values are computed at once.

    Raises:
        GeometryError: If a column is missing or infinite, or an option cannot be used.
        GeometryTypeError: If an argument is not a GeoDataFrame of polygons, or a column of counts
            or rates has no numbers.

    Examples:
        >>> import geopandas, shapely
        >>> tracts = geopandas.GeoDataFrame({"people": [100]}, geometry=[shapely.box(0, 0, 4, 1)])
        >>> wards = geopandas.GeoDataFrame(geometry=shapely.box([0, 1], 0, [1, 4], 1))
        >>> interpolate_areas(tracts, wards, extensive=["people"]).people.tolist()
        [25.0, 75.0]
    """
    require_frames(source=source, target=target)
    fill_rule(fill)
    counts, rates, classes = (
        [c] if isinstance(c, str) else list(c) for c in (extensive, intensive, categorical)
    )
    data = _read_columns(source, counts, rates, classes)
    side = {"source": "left", "target": "right"}.get(fixed or "", fixed)
    reconciling, pace = (
        read_reconciling(tolerance, side, sliver_width),
        read_pace(workers, progress),
    )
    warn_of_degrees(source)
    # A row's area is what it shares and what it does not, unless the other layer overlaps itself.
    is_changed = bool(reconciling.tolerance or reconciling.sliver_width)
    kinds = (BOTH, LEFT, RIGHT) if is_changed else (BOTH,)
    job = Job(Wanted(kinds, fill, measures=True), sides=("source", "target"))
    found, _ = _measured(job, source, target, reconciling, pace, polygons_only=True)
    shared = _matrix(found, (len(data), len(target)))

    def areas(frame: Any, rows: NDArray[Any], count: int) -> Floats:
        values = found.values
        if not is_changed:
            alone = Job(Wanted((LEFT,), fill, measures=True), sides=("", ""))
            rows, _, values = _measured(alone, frame, schema_of(frame).iloc[:0], reconciling, pace)[
                0
            ]
        return np.bincount(rows + 1, values, count + 1)[1:].astype(np.float64)

    wholes = shared.sum(axis=1) if allocate_total else areas(source, found.left, len(data))
    columns = _shared_out(data[counts], shared, wholes) | _averaged(data[rates], shared)
    if classes:
        for name, shares in _shares(data[classes], shared, areas(target, found.right, len(target))):
            if columns.setdefault(name, shares) is not shares:
                raise GeometryError(f"two results would be called {name!r}. Rename one first.")
    return _beside(target, columns)


def _measured(
    job: Job,
    left: Any,
    right: Any,
    reconciling: Reconciling,
    pace: Pace,
    polygons_only: bool = False,
) -> tuple[Entries, bool]:
    """Return the measures, by the rows' positions, and whether any is more than a count."""
    work = Work(job, Reader(polygons_only), _by_position, reconciling)
    if not (is_lazy(left) or is_lazy(right)):
        return work.in_memory(left, right, pace)  # type: ignore[no-any-return]
    import dask

    found, have_extent = zip(*dask.compute(*work.blocks(left, right)), strict=True)
    return chained(list(found)), any(have_extent)


def _by_position(left: Table, right: Table, results: Entries) -> tuple[Entries, bool]:
    rows = np.append(left.rows, NONE)[results.left], np.append(right.rows, NONE)[results.right]
    has_extent = bool(left.all_dimensions - {0} and right.all_dimensions - {0})
    return Entries(*rows, results.values), has_extent


def _matrix(found: Entries, shape: tuple[int, int]) -> Any:
    from scipy.sparse import csr_array

    if not np.isfinite(found.values).all():
        raise GeometryError("an area or a length is too large for floats. Scale the layers down.")
    left, right, values = found.where(
        (found.left != NONE) & (found.right != NONE) & (found.values > 0)
    )
    return csr_array((values, (left, right)), shape=shape)


def _read_columns(source: Any, counts: list[Any], rates: list[Any], classes: list[Any]) -> Any:
    import pandas

    if not (names := list(dict.fromkeys(counts + rates + classes))):
        raise GeometryError("name at least one extensive, intensive or categorical column")
    require_columns(source, names, "the source")
    for name in set(counts) & set(rates):
        raise GeometryError(f"{name!r} is both extensive and intensive. Copy it to another name.")
    data = pandas.DataFrame(source[names].compute() if is_lazy(source) else source[names])
    for name in counts + rates:
        if (kind := pandas.api.types.infer_dtype(data[name])) not in NUMBERS:
            raise GeometryTypeError(
                f"the column {name!r} has {kind} values, not numbers. Is it categorical?"
            )
        if rows := np.flatnonzero(np.isinf(_floats(data[name]))).tolist():
            raise GeometryError(
                f"the column {name!r} is infinite in {named('row {}'.format, rows)}"
            )
    if gaps := [f"{count:,} of {name!r}" for name, count in data.isna().sum().items() if count]:
        warn(ArrangementWarning(f"Missing values are left out: {', '.join(gaps)}."))
    return data


def _floats(column: Any) -> Floats:
    return np.asarray(column.to_numpy(np.float64, na_value=np.nan))


def _shared_out(data: Any, shared: Any, wholes: Floats) -> dict[Any, Floats]:
    values = {name: np.nan_to_num(_floats(data[name])) for name in data}
    is_lost = (shared.sum(axis=1) == 0) & np.any([*values.values(), 0 * wholes], axis=0)
    if lost := np.flatnonzero(is_lost).tolist():
        amounts = ", ".join(
            f"{each[lost].sum():,.10g} of {name!r}" for name, each in values.items()
        )
        message = (
            f"No target meets {named('source row {}'.format, lost)}. That leaves out {amounts}."
        )
        warn(ArrangementWarning(message, (("left", row) for row in lost)))
    shares = shared.copy()
    shares.data /= wholes.repeat(np.diff(shared.indptr))
    return {name: each @ shares for name, each in values.items()}


def _averaged(data: Any, shared: Any) -> dict[Any, Floats]:
    columns = {name: _floats(data[name]) for name in data}
    with np.errstate(invalid="ignore"):
        return {
            name: np.nan_to_num(each) @ shared / (~np.isnan(each) @ shared)
            for name, each in columns.items()
        }


def _shares(data: Any, shared: Any, areas: Floats) -> Iterator[tuple[str, Floats]]:
    areas = np.where(areas > 0, areas, np.nan)
    for name in data:
        codes, classes = data[name].factorize()
        for code, value in enumerate(classes):
            yield f"{name}_{value}", shared[codes == code].sum(axis=0) / areas


def _beside(target: Any, columns: dict[Any, Floats]) -> Any:
    import geopandas
    import pandas

    def attached(part: Any, table: Any) -> Any:
        return geopandas.GeoDataFrame(table.set_axis(part.index), geometry=part.geometry.values)

    table = pandas.DataFrame(columns, index=pandas.RangeIndex(len(target)))
    if not is_lazy(target):
        return attached(target, table)
    import dask

    offsets, parts = (
        offsets_of(np.array(target.map_partitions(len).compute())),
        partitions_of(target),
    )
    tasks = [
        dask.delayed(attached)(part, table.iloc[offsets[i] : offsets[i + 1]])
        for i, part in enumerate(parts)
    ]
    return lazy_frame(tasks, attached(schema_of(target), table.iloc[:0]))
