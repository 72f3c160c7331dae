"""Reconciles two editions of the same borders. This needs both layers whole."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Number
from arrangement.errors import GeometryError
from arrangement.geometry.half_edges import FACE
from arrangement.geometry.indices import best_of_each
from arrangement.geometry.linework import Linework
from arrangement.geometry.points import Points
from arrangement.interop.geo import import_shapely, shapely_polygons
from arrangement.pipeline.losses import Losses, losses, ring_sums, sizes_of, vanished
from arrangement.pipeline.slivers import without_slivers
from arrangement.pipeline.stages import Graph, labelled
from arrangement.polygons.covering import Cover, Fill
from arrangement.polygons.merging import each_alone, grouped
from arrangement.snapping.nearby import FIXED
from arrangement.snapping.stage import Snapping, read_tolerance, snapped
from arrangement.sweep.locate import Locator


class Reconciling(NamedTuple):
    tolerance: float = 0.0
    fixed: str | None = None
    sliver_width: float = 0.0

    def snapped(self, given: Linework, lefts: int, fill: Fill) -> Linework:
        """With a fixed layer or a sliver width, no row is swallowed.

        A polygon stays as it is if it has less area than the tolerance reaches around one point,
        or if it would vanish.
        """
        if not self.tolerance or not (self.fixed or self.sliver_width):
            return snapped(given, Snapping(self.tolerance)).linework
        parts, areas = ring_sums(given)
        is_small = (parts > 0) & (areas < np.pi * self.tolerance * self.tolerance)
        stays = self._is_fixed(given, lefts) | is_small
        while True:
            ranks = stays * FIXED if stays.any() else None
            both = snapped(given, Snapping(self.tolerance, 0, ranks)).linework
            if not (lost := vanished(given, both, fill, self.tolerance) & ~stays).any():
                return both
            stays = stays | lost

    def without_slivers(
        self, given: Linework, both: Linework, lefts: int, fill: Fill
    ) -> tuple[Graph, Losses]:
        """Return the relabelled faces of the snapped layers, and what all that has cost."""
        graph = labelled(both, fill)
        if both is not given:
            graph = graph._replace(cover=_without_new_overlaps(graph, given, lefts, fill))
        graph = without_slivers(graph, self.sliver_width, self._is_fixed(given, lefts))
        groups = grouped(*graph.cover.all_pairs(), given.inputs)
        return graph, losses(given, both, fill, self.tolerance, sizes_of(graph.mesh, groups))

    def _is_fixed(self, given: Linework, lefts: int) -> NDArray[np.bool_]:
        return np.repeat(
            [self.fixed == "left", self.fixed == "right"], [lefts, given.inputs - lefts]
        )


def read_reconciling(tolerance: Number, fixed: str | None, sliver_width: Number) -> Reconciling:
    if fixed not in (None, "left", "right"):
        raise GeometryError(f"fixed must be 'left', 'right' or None, not {fixed!r}")
    return Reconciling(
        read_tolerance(tolerance), fixed, read_tolerance(sliver_width, "sliver_width")
    )


def _without_new_overlaps(graph: Graph, given: Linework, lefts: int, fill: Fill) -> Cover:
    """Where snapping has pushed rows of one layer over one another, keep those that were there.

    One point of each such face decides. If none of them was there, the smallest stays. A row
    that would have nothing left takes its largest face for itself.
    """
    faces, sources = graph.cover.all_pairs()
    places = 2 * faces.astype(np.int64) + (sources >= lefts)
    shared = np.flatnonzero(np.bincount(places)[places] > 1)
    if not len(shared):
        return graph.cover
    shapely, (doubtful, which) = import_shapely(), np.unique(faces[shared], return_inverse=True)
    outlines = shapely_polygons(graph.merged(each_alone(doubtful)).roughly_rounded())
    samples = Points(shapely.get_coordinates(shapely.point_on_surface(outlines)), {})
    before = labelled(given.only(np.bincount(sources[shared], minlength=given.inputs) > 0), fill)
    dimensions, located = Locator(before.mesh).locate(samples)
    is_kept = np.ones(len(faces), dtype=np.bool_)
    is_kept[shared] = before.cover.covers(sources[shared], (located * (dimensions == FACE))[which])
    areas = graph.mesh.face_areas()[faces]
    is_last = np.zeros(len(faces), dtype=np.bool_)
    is_last[best_of_each(sources, areas)] = True
    is_last &= np.bincount(sources, is_kept)[sources] == 0
    is_kept = is_kept & (np.bincount(places, is_last)[places] == 0) | is_last
    is_kept[
        best_of_each(places, is_kept.astype(np.int8), -np.bincount(sources, areas)[sources])
    ] = True
    ranks = np.arange(len(graph.mesh.lowest), dtype=np.int32)
    return Cover(ranks, sources[is_kept], faces[is_kept], faces[is_kept] + 1)
