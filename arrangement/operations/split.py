"""Cutting a polygon or a polyline: its segments and the cutters go into one sweep."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.aliases import Geometries, Geometry, Number
from arrangement.errors import GeometryTypeError
from arrangement.geometry.half_edges import twin
from arrangement.geometry.indices import Indices
from arrangement.geometry.linework import LINE, SHELL, Linework, joined
from arrangement.geometry.rings import signed_area
from arrangement.interop.kinds import geometry_column
from arrangement.interop.reading import read_linework
from arrangement.operations.cutters import Cutters, read_cutters
from arrangement.operations.line_pieces import line_pieces
from arrangement.operations.pieces import Cut, Piece
from arrangement.operations.validity import require_valid
from arrangement.pipeline.losses import blame, losses
from arrangement.pipeline.stages import labelled
from arrangement.snapping.stage import Snapping, read_tolerance
from arrangement.sweep.build import build_mesh
from arrangement.sweep.mesh import SegmentMesh

REPAIR = "PolygonSet([polygon], fill=...) repairs it."
ROW_BY_ROW = (
    "A frame counts as one polygon. Cut each row: [split(row, lines) for row in frame.geometry]."
)


def split(polygon: Geometry, lines: Geometries, *, tolerance: Number = 0) -> list[Piece | Any]:
    """Cut a polygon, or a polyline, exactly.

    Args:
        polygon: A ring of points, a list of rings with the outer one first, a piece, a face, a
            `PolygonSet`, or a polygon from another library. A LineString or MultiLineString is cut
            wherever a cutter meets it. Z coordinates are dropped, and an empty part adds nothing.
        lines: A list of cutters. Each is an infinite line (a, b, c), a `Ray`, a list of points, or
            a geometry from shapely or GeoJSON. A dead end inside a polygon cuts nothing.
        tolerance: First join the ends, edges and crossings that are within this distance of one
            another, so that a cutter which stops just short still cuts.

    Returns:
        For a polygon, a list of `Piece`, sorted by `signs` and then by `vertices[0]`. For a
        polyline, a list of `LinePiece`, in order along it.

    Raises:
        GeometryError: If the polygon is not valid, a number is not finite, or the tolerance is
            negative.
        GeometryTypeError: If an argument is of none of these kinds.

    Examples:
        >>> notched = [(0, 0), (4, 0), (4, 4), (2, 1), (0, 4)]
        >>> [(piece.signs, str(piece.area)) for piece in split(notched, [(0, 1, -2)])]
        [((-1,), '22/3'), ((1,), '4/3'), ((1,), '4/3')]
        >>> [str(piece.area) for piece in split(notched, [[(2, 2), (4, 2)]])]
        ['26/3', '4/3']
    """
    subject = read_linework([polygon], "the polygon", rings=True)
    is_line = subject.kinds == LINE
    if polygon is None or not (is_line.all() or (subject.kinds >= SHELL).all()):
        raise GeometryTypeError(f"expected a polygon or a line, not a {type(polygon).__name__}")
    cutters = read_cutters(lines, subject.points, read_tolerance(tolerance))
    if not len(subject.kinds):
        return []
    given, tolerance = joined([subject, cutters.linework]), cutters.tolerance
    mesh, cover, both, _ = labelled(given, "structure", Snapping(tolerance, len(subject.kinds)))
    if tolerance:
        losses(given, both, "structure", tolerance).report(blame(tolerance), _name)
    if is_line.all():
        return line_pieces(mesh, both, cutters)
    # It is the polygon as given that must be valid.
    checked = build_mesh(subject.points, subject.segments()) if tolerance else mesh
    require_valid(checked, subject, REPAIR if geometry_column(polygon) is None else ROW_BY_ROW)
    cut = _PolygonCut(
        mesh, cover.sums((np.arange(both.inputs) == 0).astype(np.intp)) > 0, both, cutters
    )
    return cut.pieces(Piece, signs=cutters.signs(cut.sides))


def _name(source: int) -> str:
    return f"cutter {source - 1}" if source else "the geometry to cut"


class _PolygonCut(Cut):
    """Where a whole line cuts, a piece's side along it is straight, whatever touches it outside."""

    def __init__(
        self, mesh: SegmentMesh, inside: NDArray[np.bool_], both: Linework, cutters: Cutters
    ) -> None:
        super().__init__(mesh, np.flatnonzero(inside))
        self._both, self._lines = both, np.array(list(cutters.lines), dtype=np.intp)
        outer, offsets = self.areas.halves.pick_rings(self.areas.halves.parts[:-1])
        vertices, only_lines = mesh.tail(outer), len(self._lines) == cutters.linework.inputs
        self.sides = cutters.sides(mesh, vertices, offsets)
        self.order = self._order(vertices[offsets[:-1]], only_lines)
        self.sides = self.sides[self.order]

    def _order(self, firsts: Indices, only_lines: bool) -> NDArray[np.intp]:
        """Sort by signs and first vertex, and then, if all cutters are lines, by outer ring."""
        # As bytes, the rows sort as their signs do. Faces come by their first vertices already.
        keys = np.packbits(np.insert(self.sides > 0, 0, False, axis=1), axis=1)
        keys = keys.view(f"V{keys.shape[1]}").ravel()
        order = np.argsort(keys, kind="stable")
        keys, firsts = keys[order], firsts[order]
        runs = np.flatnonzero(np.r_[True, (keys[1:] != keys[:-1]) | (np.diff(firsts) != 0), True])
        for run in np.flatnonzero(np.diff(runs) > 1) if only_lines else ():
            tied = order[runs[run] : runs[run + 1]]
            rings = {place: self.fields(place, "vertices")["vertices"] for place in tied.tolist()}
            tied[:] = sorted(rings, key=lambda place: (signed_area(rings[place]), rings[place]))
        return order

    @cached_property
    def _runs_on(self) -> NDArray[np.bool_]:
        """For each half-edge, whether it just continues the one before it along such a line.

            before      after
        • ────────► • ────────► •    `after` runs on: nothing else meets on this side
                    │
        """
        mesh, cutter = self.mesh, self._both.sources[self._both.paths()] - 1
        cuts = np.isin(cutter, self._lines[(self.sides != self.sides[0]).any(axis=0)])
        segments, halves = mesh.spans.traces(np.flatnonzero(cuts))
        joints = np.flatnonzero(segments[1:] == segments[:-1])
        before, after = halves[joints], halves[joints + 1]
        runs_on = np.zeros(len(mesh.next), dtype=np.bool_)
        runs_on[after[mesh.next[before] == after]] = True
        runs_on[twin(before[mesh.next[twin(after)] == twin(before)])] = True
        return runs_on

    def corners(self, ring: Indices) -> Indices:
        return ring[~self._runs_on[ring]]
