"""The union of each group of a layer's rows. Many small groups share one sweep."""

from collections.abc import Hashable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import GeometryError
from arrangement.frames import tiles
from arrangement.frames.batches import RowBatch, ThickError, runs, union_of, watch_of
from arrangement.frames.jobs import NOTHING, Outcome, is_idle, report_blanks
from arrangement.frames.partitions import warnings_forwarded, without_attrs
from arrangement.frames.pieces import Entries, assembled, lines_of
from arrangement.frames.tables import (
    Reader,
    geometry_array,
    is_lazy,
    require_columns,
    require_frames,
    schema_of,
)
from arrangement.geometry.box_tree import box_tree
from arrangement.geometry.cropping import Cropper
from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import NONE, offsets_of, ranges
from arrangement.geometry.linework import LINE, POINT, SHELL, Linework, joined
from arrangement.interop.geo import (
    import_shapely,
    separately_rounded,
    shapely_points,
    shapely_polygons,
)
from arrangement.pipeline.cascade import ANY, cascaded, union
from arrangement.pipeline.stages import Graph, combined, labelled
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.polygons.merging import by_owner
from arrangement.polygons.outlines import Outline, outline_of
from arrangement.runtime.workers import Pace, read_pace

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

HELPER = "__arrangement__"  # A column of our own among the caller's.


def dissolve_frame(
    frame: "GeoDataFrame",
    by: object = None,
    aggfunc: object = "first",
    as_index: bool = True,
    level: object = None,
    sort: bool = True,
    observed: bool = False,
    dropna: bool = True,
    method: Literal["unary", "coverage", "disjoint_subset"] = "unary",
    *,
    numeric_only: bool = False,
    fill: Fill = "evenodd",
    workers: int | None = None,
    progress: bool = False,
) -> "GeoDataFrame":
    """Unite the rows of each group, as `GeoDataFrame.dissolve` does, but exactly.

    The groups fit together if their rows did. Lines are not cut where they cross, and a line or a
    point that something else in its group covers is left out.

    Args:
        frame: A GeoDataFrame, of GeoPandas or of dask-geopandas. Polygons need not be valid.
        by: A column, a list of columns, or anything else that `groupby` takes. By default all rows
            are one group. A dask frame needs columns, and each group must fit on one worker.
        aggfunc: How to sum up the other columns, as for `agg` in pandas.
        as_index: Make the groups the index, and not columns.
        level: Group by these levels of the index.
        sort: Sort the groups. A dask frame is sorted only within each partition.
        observed: Leave out the categories that no row has. A dask frame always does.
        dropna: Leave out the rows whose group is missing.
        method: Taken for GeoPandas' sake. Each gives the exact union.
        numeric_only: Sum up only the columns of numbers.
        fill: What a polygon covers, as for an `Overlay`.
        workers: How many threads to use. By default, one for each core.
        progress: Show a bar on standard error.

    Returns:
        A row for each group, with its geometry first. A dask frame gives a lazy one.

    Raises:
        GeometryError: If a coordinate is not finite, or a column or an option cannot be used.
        GeometryTypeError: If `frame` is not a GeoDataFrame.

    Examples:
        >>> import geopandas, shapely
        >>> plots = shapely.box([0, 1, 2], 0, [1, 2, 3], 1)
        >>> farms = geopandas.GeoDataFrame({"farm": ["A", "A", "B"]}, geometry=plots)
        >>> dissolve_frame(farms, "farm").area.to_dict()
        {'A': 2.0, 'B': 1.0}
    """
    require_frames(frame=frame)
    fill_rule(fill)
    keys, schema = by if isinstance(by, list) else [by], schema_of(frame)
    if is_lazy(frame) or len(keys) != len(schema) or isinstance(by, str):  # Or they may be labels.
        names = [key for key in keys if isinstance(key, str) and key not in schema.index.names]
        require_columns(frame, names, "the frame")
    grouping = {"by": by, "level": level, "sort": sort, "observed": observed, "dropna": dropna}
    if is_lazy(frame):
        grouping["observed"] = True
    summary = {"func": aggfunc} | ({"numeric_only": True} if numeric_only else {})
    whole = partial(_dissolved, grouping=grouping, summary=summary, fill=fill)
    pace = read_pace(workers, progress)
    result = _lazily(frame, grouping, whole) if is_lazy(frame) else whole(frame, pace)
    return result if as_index else result.reset_index()


def _dissolved(
    frame: Any, pace: Pace, grouping: dict[str, Any], summary: dict[str, Any], fill: Fill
) -> Any:
    import geopandas
    import pandas

    if grouping["by"] is None and grouping["level"] is None:
        grouping = grouping | {"by": np.zeros(len(frame), dtype=np.int64)}
    data = pandas.DataFrame(frame.drop(columns=frame.active_geometry_name))
    groups = data.groupby(**grouping)
    table, codes = groups.agg(**summary), groups.ngroup().fillna(NONE).to_numpy(np.intp)
    table.columns = table.columns.to_flat_index()
    # A category that no row has is in the table, and has no code.
    order = data.assign(**{HELPER: codes}).groupby(**grouping)[HELPER].first()
    unions = _unions(Reader(keeps_all=True)(frame, "row {}"), codes, fill, pace)
    geometry = geometry_array(
        np.append(unions, import_shapely().GeometryCollection())[
            order.fillna(NONE).to_numpy(np.intp)
        ],
        frame,
    )
    name = frame.active_geometry_name
    table.insert(0, name, geometry)
    return geopandas.GeoDataFrame(table, geometry=name)


def _lazily(frame: Any, grouping: dict[str, Any], whole: Any) -> Any:
    """Bring each group's rows together, and into their old order, which "first" depends on."""
    from dask.dataframe.utils import meta_nonempty

    columns = grouping["by"] if isinstance(grouping["by"], list) else [grouping["by"]]
    if grouping["level"] is not None or not all(isinstance(each, Hashable) for each in columns):
        raise GeometryError("a dask frame is dissolved by columns. Put the groups in one first.")

    def numbered(part: Any, partition_info: Any = None) -> Any:
        number = partition_info["number"] if partition_info else 0
        return without_attrs(part).assign(**{HELPER: np.arange(len(part)) + (number << 32)})

    def dissolved(part: Any) -> Any:
        with warnings_forwarded():
            return whole(part.sort_values(HELPER).drop(columns=HELPER), Pace())

    schema = whole(without_attrs(meta_nonempty(schema_of(frame))), Pace()).iloc[:0]
    frame = frame.map_partitions(numbered, meta=numbered(schema_of(frame)))
    if columns == [None]:
        return (
            frame.repartition(npartitions=1)
            .map_partitions(dissolved, meta=schema)
            .clear_divisions()
        )
    return frame.shuffle(columns, shuffle_method="tasks").map_partitions(dissolved, meta=schema)


def _unions(given: Linework, codes: NDArray[Any], fill: Fill, pace: Pace) -> NDArray[Any]:
    """Return the geometry of each group, given each row's group, or NONE."""
    layer, count = Cropper(given), codes.max(initial=NONE) + 1
    rows = np.flatnonzero((codes != NONE) & (layer.sizes > 0))
    rows = rows[np.argsort(codes[rows], kind="stable")]
    counts = np.bincount(codes[rows], minlength=count)
    starts, sizes = offsets_of(counts), np.bincount(codes[rows], layer.sizes[rows], count)
    is_large = sizes > tiles.POINTS_PER_TILE
    mixed = codes[given.sources[given.kinds < SHELL]]
    is_large[mixed[mixed != NONE]] = False

    def members(groups: Any) -> NDArray[Any]:
        return rows[ranges(starts[groups], counts[groups])]

    def several(groups: NDArray[Any]) -> Outcome:
        some, problems = members(groups), np.arange(len(groups)).repeat(counts[groups])
        return _side_by_side(_batch(layer, some, problems), groups, fill)

    small = np.flatnonzero(~is_large & (counts > 0))
    batches = runs(small, sizes[small])
    unions = np.full(count, import_shapely().GeometryCollection(), dtype=object)
    idle = [NOTHING.idle]
    for (groups, _, values), blank in pace.map(
        several, batches, [len(members(b)) for b in batches]
    ):
        unions[groups] = values
        idle.append(blank)
    for group in np.flatnonzero(is_large):
        unions[group], blank = _in_parts(layer, members([group]), fill, pace)
        idle.append(blank)
    report_blanks(given, NOTHING._replace(idle=np.concatenate(idle)), fill, "row {}".format, int)
    return unions


def _batch(layer: Cropper, rows: NDArray[Any], problems: NDArray[Any]) -> RowBatch:
    """A dissolve has no right layer and no halo, so it needs neither sides nor owners."""
    none = np.zeros(len(rows), dtype=np.bool_)
    return RowBatch(layer.whole(rows), rows, none, none, none, problems)


def _side_by_side(batch: RowBatch, groups: NDArray[Any], fill: Fill) -> Outcome:
    """Unite each problem of a batch. The results have their groups for left rows."""
    linework, problems = batch.linework, np.asarray(batch.problems)
    try:
        graph = labelled(linework, fill, problems=problems, watch=watch_of(batch, set()))
        idle = batch.rows[is_idle(graph)]
    except ThickError:  # Then a cascade unites each group's polygons first.
        polygons, rest = (
            linework.take(np.flatnonzero(kept))
            for kept in (linework.kinds >= SHELL, linework.kinds < SHELL)
        )
        deep = np.unique(problems[polygons.sources])
        linework = joined([rest, *(union_of(polygons.only(problems == i), fill) for i in deep)])
        problems, idle = np.append(problems, deep), batch.rows[polygons.sources]
        graph = labelled(linework, fill, problems=problems)
    owners, everyone = graph.cover.maxima(problems), np.ones(len(groups), dtype=np.bool_)
    areas = separately_rounded(graph.merged(by_owner(owners, len(groups))), everyone)
    found = [Entries(np.arange(len(groups)), np.arange(len(groups)), areas)]
    if (linework.kinds < SHELL).any():
        found += _uncovered(graph, problems[linework.sources], owners != NONE)
    left, _, values = assembled(found)
    return Outcome(Entries(groups[left], groups[left], values), idle)


def _uncovered(graph: Graph, groups: NDArray[Any], is_covered: NDArray[np.bool_]) -> list[Entries]:
    """Return each group's lines and points, with nothing twice, given each path's group."""
    mesh, linework = graph.mesh, graph.linework
    segments, halves = mesh.spans.traces(np.flatnonzero(linework.kinds[linework.paths()] == LINE))
    steps, paths = (
        np.sort(np.unique(edge_of(halves), return_index=True)[1]),
        linework.paths()[segments],
    )
    steps = steps[
        ~is_covered[mesh.face[halves[steps]]] & ~is_covered[mesh.face[twin(halves[steps])]]
    ]
    walks = Entries(groups[paths[steps]], groups[paths[steps]], steps)
    lines = lines_of(mesh, walks, halves, paths, np.diff(segments, append=NONE) != 0)
    lone = np.flatnonzero(linework.kinds == POINT)
    vertices, firsts = np.unique(mesh.row_vertices[linework.offsets[lone]], return_index=True)
    points = Entries(groups[lone[firsts]], groups[lone[firsts]], vertices).where(
        mesh.arrival[vertices] < 0
    )
    points, offsets = points.where(~is_covered[-1 - mesh.arrival[points.values]]).grouped()
    return [
        lines,
        points.results(offsets, shapely_points(mesh.coordinates[points.values], offsets)),
    ]


def _in_parts(
    layer: Cropper, rows: NDArray[Any], fill: Fill, pace: Pace
) -> tuple[Any, NDArray[Any]]:
    """Unite runs of nearby rows, and then their exact outlines. Return the idle rows too."""

    def united(some: NDArray[Any]) -> tuple[Outline, NDArray[Any]]:
        problems = np.zeros(len(some), dtype=np.intp)
        batch = _batch(layer, some, problems)
        try:
            graph = labelled(batch.linework, fill, watch=watch_of(batch, set()))
        except ThickError:
            return union(cascaded(batch.linework, fill)), some
        areas = graph.merged(by_owner(graph.cover.maxima(problems), 1))
        return outline_of(areas, 0), batch.rows[is_idle(graph)]

    rows = rows[box_tree(layer.boxes[rows]).rows]
    parts = runs(rows, layer.sizes[rows])
    outlines, idle = zip(*pace.map(united, parts, list(map(len, parts))), strict=True)
    return shapely_polygons(combined([(fill, outlines)], ANY).layer)[0], np.concatenate(idle)
