"""Polygons that should tile, made into ones that do."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Geometries, Number
from arrangement.errors import ArrangementWarning, named
from arrangement.geometry.half_edges import edge_of, twin
from arrangement.geometry.indices import NONE, components, offsets_of, ranges
from arrangement.geometry.points import Floats
from arrangement.interop.geo import import_shapely, shapely_polygons
from arrangement.interop.kinds import settled
from arrangement.interop.reading import listed, read_polygons
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Cover, Fill, fill_rule
from arrangement.polygons.merging import by_owner
from arrangement.runtime.warning import warn
from arrangement.snapping.stage import read_tolerance
from arrangement.sweep.mesh import SegmentMesh
from arrangement.views.measures import edge_lengths, face_areas
from arrangement.views.segment_topology import OverlayTopology


def clean_coverage(
    polygons: Geometries, *, tolerance: Number = 0, gap_width: Number = 0, fill: Fill = "evenodd"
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

    Returns:
        An array with a valid shapely Polygon or MultiPolygon for each input. It is empty if nothing
        is left of the input, and None for None.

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
    topology = OverlayTopology(read_polygons(polygons := settled(polygons)), distance, fill)
    mesh, cover, count = topology.mesh, topology.cover, topology.linework.inputs
    depths, lengths = topology.face_depths(), edge_lengths(topology, False, False)
    owners = np.where(depths == 1, cover.sums(np.arange(count)), NONE)
    _settle_overlaps(mesh, cover, depths, lengths, owners)
    if width:
        gaps = _narrow_gaps(mesh, depths, lengths, face_areas(topology, False), width)
        halves = np.flatnonzero(gaps[mesh.face] != NONE)
        halves = halves[depths[mesh.face[twin(halves)]] > 0]
        takers = np.full(len(gaps), NONE)
        filled, winners = _longest(
            gaps[mesh.face[halves]], owners[mesh.face[twin(halves)]], lengths[edge_of(halves)]
        )
        takers[filled] = winners
        owners = np.where(gaps == NONE, owners, takers[gaps])
    cleaned = shapely_polygons(Areas(mesh, by_owner(owners, count)).layer)
    if len(lost := np.setdiff1d(cover.sources, owners)):
        names = named("polygon {}".format, lost.tolist())
        warn(ArrangementWarning(f"Nothing is left of {names}: others have taken the area."))
    cleaned[[each is None for each in listed(polygons)]] = None
    return cleaned


def _settle_overlaps(
    mesh: SegmentMesh, cover: Cover, depths: NDArray[Any], lengths: Floats, owners: NDArray[Any]
) -> None:
    """Give each overlap an owner, working inwards from the faces that have one."""
    beside = np.argsort(mesh.face, kind="stable")
    offsets = offsets_of(np.bincount(mesh.face, minlength=len(owners)))

    def around(faces: NDArray[Any]) -> NDArray[Any]:
        return beside[ranges(offsets[faces], offsets[faces + 1] - offsets[faces])]

    pending = np.flatnonzero(depths > 1)
    while len(pending):
        halves = around(pending)
        halves = halves[owners[mesh.face[twin(halves)]] != NONE]
        halves = halves[cover.covers(owners[mesh.face[twin(halves)]], mesh.face[halves])]
        faces, winners = _longest(
            mesh.face[halves], owners[mesh.face[twin(halves)]], lengths[edge_of(halves)]
        )
        owners[faces] = winners
        pending = np.unique(mesh.face[twin(around(faces))])
        pending = pending[(depths[pending] > 1) & (owners[pending] == NONE)]
    # What borders on none of its polygons, such as one given twice, goes to the first of them.
    faces, sources = cover.pairs(np.flatnonzero((depths > 1) & (owners == NONE)))
    firsts = np.diff(faces, prepend=NONE) > 0
    owners[faces[firsts]] = sources[firsts]


def _longest(places: NDArray[Any], owners: NDArray[Any], lengths: Floats) -> tuple[Any, Any]:
    """Return each place once, and the owner whose lengths there add up to the most."""
    keys, which = np.unique(places.astype(np.int64) << 32 | owners, return_inverse=True)
    keys = keys[np.lexsort((-np.bincount(which, lengths, len(keys)), keys >> 32))]
    keys = keys[np.diff(keys >> 32, prepend=NONE) > 0]
    return keys >> 32, keys & 0xFFFFFFFF


def _narrow_gaps(
    mesh: SegmentMesh, depths: NDArray[Any], lengths: Floats, areas: Floats, width: float
) -> NDArray[Any]:
    """Return, for each face that is part of a narrow gap, that gap's first face, and else NONE."""
    left, right = mesh.face[::2], mesh.face[1::2]
    inner = (depths[left] == 0) & (depths[right] == 0)  # Such as a spike that has no area.
    gaps = components(len(depths), left[inner], right[inner])
    gaps[(depths > 0) | (gaps == 0)] = NONE
    halves = np.flatnonzero(gaps[mesh.face] != NONE)
    halves = halves[np.lexsort((-lengths[edge_of(halves)], gaps[mesh.face[halves]]))]
    names, starts, sizes = np.unique(gaps[mesh.face[halves]], return_index=True, return_counts=True)
    # Most gaps are too small for the circle, or lie in too thin a strip along their longest side.
    base, points = halves[starts].repeat(sizes), mesh.coordinates
    with np.errstate(all="ignore"):
        dx, dy = (points[mesh.head[base]] - points[mesh.tail(base)]).T / lengths[edge_of(base)]
        x, y = (points[mesh.head[halves]] - points[mesh.tail(base)]).T
        heights = dx * y - dy * x
        strips = np.maximum.reduceat(heights, starts) - np.minimum.reduceat(heights, starts)
    area = np.bincount(gaps[gaps != NONE], areas[gaps != NONE], len(gaps))[names]
    doubtful = names[~(strips < width) & (area >= np.pi / 4 * width * width)]
    places = np.full(len(gaps) + 1, NONE)
    places[doubtful] = np.arange(len(doubtful))
    shapely, outlines = import_shapely(), Areas(mesh, by_owner(places[gaps], len(doubtful))).layer
    is_wide = ~shapely.is_empty(shapely.buffer(shapely_polygons(outlines), -width / 2))
    gaps[np.isin(gaps, doubtful[is_wide])] = NONE
    return gaps
