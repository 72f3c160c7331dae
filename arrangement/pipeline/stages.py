"""The pipeline that every operation on polygons takes. Here is what it does to two squares:

      given           1. snap, 2. sweep      3. label       4. select, merge    5. round

    ┌─────┐             •─────•             ┌─────┐
    │ A ┌─┼───┐         │   •─×───•         │ A ┌─┬───┐           ┌─┐           floats that
    └───┼─┘ B │         •───×─•   │         └───┼AB  B │           └─┘           are valid
        └─────┘             •─────•             └─────┘          "A and B"

1. With a tolerance, *snap* joins what nearly meets. Stages 2 to 4 move no point.
2. The *sweep* cuts the sides where they meet, exactly, and finds the faces between them.
3. A walk over the faces *labels* each with the polygons that cover it.
4. The operation *selects* groups of faces by their labels, and each group is *merged* into one
   polygon. This choice is all that tells a union from an intersection, a dissolve or a repair.
5. The result is exact until it is asked for in floats. `Areas.layer` then *rounds* all its polygons
   together, so that they stay valid and still fit.

A line or a point is an input with no inside: it cuts edges, and covers no face.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.linework import Linework
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Cover, Fill, cover_of
from arrangement.polygons.merging import Groups
from arrangement.polygons.outlines import Operand, Outline, given_outline, joined_outlines
from arrangement.snapping.moves import Moves
from arrangement.snapping.stage import EXACT, Snapping, snapped
from arrangement.sweep.build import Watch, build_mesh
from arrangement.sweep.mesh import SegmentMesh


class Graph(NamedTuple):
    """The labelled faces, from which an operation selects."""

    mesh: SegmentMesh
    cover: Cover
    linework: Linework
    """The inputs, as snapping left them."""
    moves: Moves

    def merged(self, groups: Groups) -> Areas:
        return Areas(self.mesh, groups)


def labelled(
    given: Linework,
    fill: Fill = "evenodd",
    snapping: Snapping = EXACT,
    problems: NDArray[Any] | None = None,
    watch: Watch | None = None,
) -> Graph:
    """Take stages 1 to 3, for an operation that then selects faces in its own way.

    One sweep can take many separate jobs. Then `problems` says which job each input is in, and
    inputs of different jobs do not meet. The `watch` can call the sweep off.
    """
    inputs, mesh, moves = snapped(given, snapping)  # It may have swept them, to find crossings.
    problems = None if problems is None else problems[inputs.point_sources()]
    mesh, cover = _sweep_and_label(given_outline(inputs, fill), mesh, problems, watch)
    return Graph(mesh, cover, inputs, moves)


def combined(operands: Sequence[Operand], kept: NDArray[np.bool_]) -> Areas:
    """Take stages 2 to 4 for a set operation, whose operands may be exact results themselves.

    Operand i counts 2^i on the faces that it covers, and those whose total is `kept` are selected.
    """
    mesh, cover = _sweep_and_label(joined_outlines(operands))
    faces = kept[cover.sums(1 << np.arange(len(operands)))].nonzero()[0]
    return Areas(mesh, Groups(faces, np.array([0, len(faces)])))


def _sweep_and_label(
    sides: Outline,
    mesh: SegmentMesh | None = None,
    problems: Any = None,
    watch: Watch | None = None,
) -> tuple[SegmentMesh, Cover]:
    mesh = mesh or build_mesh(sides.points, sides.segments, problems, watch)
    spans = mesh.spans  # The edges into which the sweep cut each side.
    if len(sides.joints):  # The sides of an exact result reach past its corners.
        spans = spans.trimmed(mesh.head, mesh.coordinates, sides.joints, sides.xs)
    return mesh, cover_of(mesh, spans, sides.rings, sides.table, sides.inputs)
