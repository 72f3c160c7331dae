"""Polygons that should tile, made into ones that do."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import Geometries, Number
from arrangement.errors import ArrangementWarning, GeometryError, GeometryTypeError
from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import NONE, components, offsets_of, ranges
from arrangement.geometry.linework import joined
from arrangement.geometry.numbers import exact
from arrangement.geometry.points import Floats
from arrangement.interop.geo import import_shapely, shapely_polygons
from arrangement.interop.kinds import settled
from arrangement.interop.reading import listed, missing, read_polygons
from arrangement.pipeline.losses import Sizes, losses
from arrangement.pipeline.slivers import longest_borders
from arrangement.pipeline.stages import Graph, labelled
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.polygons.merging import by_owner
from arrangement.polygons.widths import has_room
from arrangement.runtime.warning import warn
from arrangement.snapping.nearby import FIXED
from arrangement.snapping.stage import Snapping, read_tolerance
from arrangement.sweep.mesh import SegmentMesh


def clean_coverage(
    polygons: Geometries,
    *,
    tolerance: Number = 0,
    gap_width: Number = 0,
    fill: Fill = "evenodd",
    priority: ArrayLike | None = None,
    outline: Geometries | None = None,
) -> NDArray[Any]:
    """Mend polygons that should tile, so that none overlap and neighbours share their vertices.

    Each overlap goes to the one of its polygons that has the longest border with it, and each
    narrow gap to the neighbour that has. Lengths and widths are compared in floats.

    Args:
        polygons: Any number of polygons, in any form that `Overlay` takes. They need not be valid.
        tolerance: First join the corners, sides and crossings that are within this distance of one
            another.
        gap_width: Fill each enclosed gap or hole that has no room for a circle this wide.
        fill: What a polygon covers, as for an `Overlay`.
        priority: A number for each polygon. The higher keeps its outline against the lower: it
            wins their overlap, leaves a gap to the other, and is the one that the other snaps to.
        outline: Polygons whose union the result must tile. What lies outside it is cut off, and
            every gap inside it is filled, however wide. The tolerance does not move it.

    Returns:
        An array with a valid shapely Polygon or MultiPolygon for each input. It is empty if nothing
        is left of the input, and None for None. An `ArrangementWarning` lists the inputs that were
        lost or much changed.

    Raises:
        GeometryError: If a number is not finite, or an option cannot be used.
        GeometryTypeError: If an input is not a polygon.
        ImportError: If shapely is not installed.

    Examples:
        >>> import shapely
        >>> plots = [shapely.box(0, 0, 1, 1), shapely.box(1.001, 0, 2, 1)]
        >>> shapely.area(clean_coverage(plots, tolerance=0.01)).tolist()
        [1.0, 1.0]
    """
    import_shapely()
    fill_rule(fill)
    distance, width = read_tolerance(tolerance), read_tolerance(gap_width, "gap_width")
    given = read_polygons(polygons := settled(polygons))
    count = given.inputs
    ranks = _read_priority(priority, count)
    # The outline is one more input, after the polygons. It is empty if there is none.
    frame = read_polygons([] if outline is None else outline, "the outline's polygon {}")
    given = joined([given, frame._replace(sources=frame.sources * 0, inputs=1)])
    is_ranked = outline is not None or ranks.any()
    graph = labelled(
        given, fill, Snapping(distance, 0, np.append(ranks, FIXED) if is_ranked else None)
    )
    mesh, lengths, ranks = graph.mesh, graph.mesh.edge_lengths(), np.append(ranks + 1, 0)
    owners = _owners(graph, ranks, lengths)
    if outline is not None:
        is_inside = graph.cover.sums((ranks == 0).astype(np.intp)) > 0
        owners[~is_inside] = NONE
        owners = _filled(mesh, _gaps(mesh, is_inside & (owners == NONE)), owners, ranks, lengths)
        if (owners[is_inside] == NONE).any():
            warn(ArrangementWarning("A part of the outline has no polygon in it, and stays empty."))
    elif width:
        gaps = _gaps(mesh, owners == NONE)
        is_wide = has_room(graph.merged(by_owner(gaps, len(gaps))).roughly_rounded(), width)
        owners = _filled(mesh, np.where(is_wide[gaps], NONE, gaps), owners, ranks, lengths)
    groups = by_owner(owners, count + 1)
    areas = graph.merged(groups)
    result = Sizes(np.diff(areas.halves.polygons), groups.sums(mesh.face_areas()))
    found = losses(given, graph.linework, fill, distance, result)
    found.lost[given.sources] = result.parts[given.sources] == 0  # Even if it never had an area.
    found.changed[found.lost] = False
    found.lost[count] = found.changed[count] = False
    causes = "Other polygons" + ", the outline" * (outline is not None)
    causes += " or the tolerance" * bool(distance)
    found.report(f"{causes} took the area, unless the rings had none.", "polygon {}".format)
    cleaned = shapely_polygons(areas.layer)[:count]
    cleaned[missing(listed(polygons))] = None
    return cleaned


def _read_priority(priority: ArrayLike | None, count: int) -> NDArray[np.intp]:
    """Return each polygon's rank, from 0."""
    if priority is None:
        return np.zeros(count, dtype=np.intp)
    values = np.asarray(priority)
    if values.shape != (count,):
        raise GeometryError(f"priority must have one number for each of the {count:,} polygons")
    try:
        values = values if values.dtype.kind in "biu" else np.array(list(map(exact, values)))
    except (GeometryError, GeometryTypeError) as error:
        raise type(error)(f"priority: {error}") from None
    return np.unique(values, return_inverse=True)[1]


def _owners(graph: Graph, ranks: NDArray[np.intp], lengths: Floats) -> NDArray[Any]:
    """Give each face to one of the highest polygons on it, or to NONE. Rank 0 is no polygon."""
    mesh, cover, count = graph.mesh, graph.cover, len(ranks)
    top, last = np.divmod(cover.maxima(ranks * count + np.arange(count)), count)
    first = count - 1 - cover.maxima(ranks * count + np.arange(count)[::-1]) % count
    is_disputed = (top > 0) & (first != last)
    owners = np.where((top > 0) & ~is_disputed, first, NONE)
    beside = np.argsort(mesh.face, kind="stable")
    offsets = offsets_of(np.bincount(mesh.face, minlength=len(owners)))

    def around(faces: NDArray[Any]) -> NDArray[Any]:
        return beside[ranges(offsets[faces], offsets[faces + 1] - offsets[faces])]

    pending = np.flatnonzero(is_disputed)
    while len(pending):  # Work inwards from the faces that have an owner.
        halves = around(pending)
        faces, claimants = mesh.face[halves], owners[mesh.face[twin(halves)]]
        may = (
            (claimants != NONE) & (ranks[claimants] == top[faces]) & cover.covers(claimants, faces)
        )
        faces, winners = longest_borders(faces[may], claimants[may], lengths[edge_of(halves[may])])
        owners[faces] = winners
        pending = np.unique(mesh.face[twin(around(faces))])
        pending = pending[is_disputed[pending] & (owners[pending] == NONE)]
    # What borders on none of its polygons, such as one given twice, goes to the first of them.
    return np.where(is_disputed & (owners == NONE), first, owners)


def _gaps(mesh: SegmentMesh, is_empty: NDArray[np.bool_]) -> NDArray[Any]:
    """Return the first face of each empty face's gap. It is NONE for others, and the outside."""
    left, right = mesh.face[::2], mesh.face[1::2]
    inner = is_empty[left] & is_empty[right]  # Such as a spike that has no area.
    gaps = components(len(is_empty), left[inner], right[inner])
    return np.where(is_empty & (gaps != 0), gaps, NONE)


def _filled(
    mesh: SegmentMesh,
    gaps: NDArray[Any],
    owners: NDArray[Any],
    ranks: NDArray[Any],
    lengths: Floats,
) -> NDArray[Any]:
    """Give each gap to one of the lowest polygons beside it, so that others keep their shape."""
    halves = np.flatnonzero(gaps[mesh.face] != NONE)
    halves = halves[owners[mesh.face[twin(halves)]] != NONE]
    places, neighbours = gaps[mesh.face[halves]], owners[mesh.face[twin(halves)]]
    lowest, takers = np.full(len(gaps), len(ranks)), np.full(len(gaps), NONE)
    np.minimum.at(lowest, places, ranks[neighbours])
    may = ranks[neighbours] == lowest[places]
    places, winners = longest_borders(places[may], neighbours[may], lengths[edge_of(halves[may])])
    takers[places] = winners
    return np.where(gaps == NONE, owners, takers[gaps])
