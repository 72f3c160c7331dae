"""The lines that neighbouring polygons share."""

from typing import TYPE_CHECKING, Any

import numpy as np

from arrangement.errors import ArrangementWarning, named
from arrangement.frames.batches import RowBatch
from arrangement.frames.contacts import Contacts
from arrangement.frames.jobs import Job, Outcome, found_in
from arrangement.frames.partitions import Work
from arrangement.frames.pieces import Entries, Wanted, chained, lines_of
from arrangement.frames.tables import (
    Reader,
    Table,
    geometry_array,
    require_frames,
    schema_of,
    warn_of_degrees,
)
from arrangement.frames.tiles import LEFT
from arrangement.geometry.half_edges import twin
from arrangement.geometry.indices import NONE
from arrangement.interop.geo import import_shapely
from arrangement.pipeline.stages import labelled
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.polygons.merging import grouped
from arrangement.runtime import capacity
from arrangement.runtime.warning import warn
from arrangement.runtime.workers import read_pace

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

BYTES_PER_PIECE = 1000


def shared_borders(
    frame: "GeoDataFrame",
    *,
    fill: Fill = "evenodd",
    workers: int | None = None,
    progress: bool = False,
) -> "GeoDataFrame":
    """Find which polygons border on one another, and along what lines.

    A border is a line with one polygon on each side, so polygons that meet at a point have none.
    Neither do those that overlap or miss by a hair: `clean_coverage` mends that first.

    Args:
        frame: A GeoDataFrame of polygons, of GeoPandas or of dask-geopandas, valid or not.
        fill: What a polygon covers, as for an `Overlay`.
        workers: How many threads to use. By default, one for each core.
        progress: Show a bar on standard error.

    Returns:
        A row for each pair of neighbours. `left` has the index label of the earlier one, which is
        on the left of the lines, and `right` that of the later. `length` is in floats, and
        `geometry` has the lines, merged. A dask frame gives a lazy one.

    Raises:
        GeometryError: If a coordinate is not finite, or an option cannot be used.
        GeometryTypeError: If `frame` is not a GeoDataFrame of polygons.

    Examples:
        >>> import geopandas, shapely
        >>> plots = geopandas.GeoDataFrame(geometry=shapely.box([0, 1], 0, [1, 2], [3, 2]))
        >>> shared_borders(plots).to_wkt().values.tolist()
        [[0, 1, 2.0, 'LINESTRING (1 0, 1 2)']]
    """
    require_frames(frame=frame)
    fill_rule(fill)
    warn_of_degrees(frame)
    work = Work(Job(Wanted((LEFT,), fill), _borders, ("", "")), Reader(polygons_only=True), _frame)
    return work.frame(frame, schema_of(frame).iloc[:0], read_pace(workers, progress))


def _borders(tile: RowBatch, wanted: Wanted) -> Outcome:
    """Walk around each own polygon. One that overlaps another is also paired with NONE."""
    graph = labelled(tile.linework, wanted.fill)
    mesh, cover, count = graph.mesh, graph.cover, tile.linework.inputs
    depths = cover.sums(np.ones(count, dtype=np.intp))
    advice = "They overlap too deeply to have borders. clean_coverage mends that."
    capacity.require(int(depths.sum()), "pieces", "these rows", advice, BYTES_PER_PIECE)
    faces, owners = cover.only(tile.is_own).all_pairs()
    rings = graph.merged(grouped(faces, owners, count)).halves
    halves, paths = rings.items, np.arange(len(rings.rings) - 1).repeat(np.diff(rings.rings))
    is_any = np.ones(count, dtype=np.bool_)
    places, others = Contacts(graph, is_any).on_faces(mesh.face[twin(halves)])
    steps = Entries(rings.owners()[places], others, places)
    steps = steps.where(steps.left < steps.right)
    steps = steps.where(~cover.covers(steps.right, mesh.face[halves[steps.values]]))
    found = lines_of(mesh, steps, halves, paths, ~mesh.is_crossing[mesh.head[halves]])
    shapely = import_shapely()  # A ring may begin in the middle of a border.
    is_parted = shapely.get_num_geometries(found.values) > 1
    found.values[is_parted] = shapely.line_merge(found.values[is_parted], directed=True)
    deep = np.unique(owners[depths[faces] > 1])
    overlaps = Entries(deep, np.full(len(deep), NONE), np.full(len(deep), None))
    return found_in(graph, tile, chained([found.where(~shapely.is_empty(found.values)), overlaps]))


def _frame(layer: Table, _: Table, results: Entries) -> Any:
    import geopandas

    if rows := layer.rows[results.left[results.right == NONE]].tolist():
        advice = "They share no border where they do. clean_coverage mends that."
        warn(ArrangementWarning(f"These overlap others: {named('row {}'.format, rows)}. {advice}"))
    left, right, lines = results.where(results.right != NONE)
    labels, geometry = layer.frame.index.to_flat_index(), geometry_array(lines, layer.frame)
    lengths = import_shapely().length(geometry)
    table = {"left": labels[left], "right": labels[right], "length": lengths}
    return geopandas.GeoDataFrame(table, geometry=geometry)
