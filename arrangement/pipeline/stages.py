"""The pipeline that every operation on polygons takes. Here is what it does to two squares:

      given           1. snap, 2. sweep      3. label       4. select, merge    5. round

    ┌─────┐             •─────•             ┌─────┐
    │ A ┌─┼───┐         │   •─×───•         │ A ┌─┬───┐           ┌─┐           floats that
    └───┼─┘ B │         •───×─•   │         └───┼AB  B │           └─┘           are valid
        └─────┘             •─────•             └─────┘          "A and B"

1. With a tolerance, *snap* joins what nearly meets. Nothing else ever moves a point.
2. The *sweep* cuts the sides where they meet, exactly, and finds the faces between them.
3. A walk over the faces *labels* each with the polygons that cover it.
4. The operation *selects* groups of faces by their labels, and each group is *merged* into one
   polygon. This choice is all that tells a union from an intersection, a dissolve or a repair.
5. The result is exact until it is asked for in floats. `Areas.layer` then *rounds* all its polygons
   together, so that they stay valid and still fit.

A line or a point is an input with no inside: it cuts edges, and covers no face.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.linework import SHELL, Linework
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Cover, Fill, cover_of
from arrangement.polygons.merging import Groups
from arrangement.polygons.outlines import Operand, Outline, given_outline, joined_outlines
from arrangement.snapping.moves import NO_MOVES, Moves
from arrangement.snapping.stage import EXACT, Snapping, snapped
from arrangement.sweep.build import Watch, build_mesh
from arrangement.sweep.mesh import SegmentMesh


class Graph(NamedTuple):
    """The labelled faces, from which an operation selects."""

    mesh: SegmentMesh
    cover: Cover
    linework: Any
    """The inputs, as snapping left them."""
    moves: Moves

    def merged(self, groups: Groups) -> Areas:
        return Areas(self.mesh, groups)


def labelled(
    inputs: Linework | Outline,
    fill: Fill = "evenodd",
    snapping: Snapping = EXACT,
    problems: NDArray[Any] | None = None,
    watch: Watch | None = None,
) -> Graph:
    """Take the first three stages. An exact result that is used again comes as an `Outline`.

    With a problem for each input, those of different problems do not meet, though one sweep takes
    them all. The `watch` can call that sweep off.
    """
    if isinstance(inputs, Outline):
        outline, mesh, moves = inputs, None, NO_MOVES
    else:
        inputs, mesh, moves = snapped(inputs, snapping)
        outline = given_outline(inputs, fill)
        problems = None if problems is None else problems[inputs.point_sources()]
    mesh = mesh or build_mesh(outline.points, outline.segments, problems, watch)
    return Graph(mesh, _label(mesh, outline, inputs), inputs, moves)


def overlaid(inputs: Linework | Outline, select: Callable[[Cover], Groups], *options: Any) -> Areas:
    """Take the first four stages. The options are those of `labelled`."""
    graph = labelled(inputs, *options)
    return graph.merged(select(graph.cover))


def combined(operands: Sequence[Operand], kept: NDArray[np.bool_]) -> Areas:
    """Return one area. Operand i counts 2^i where it covers, and the totals `kept` are selected."""

    def select(cover: Cover) -> Groups:
        faces = kept[cover.sums(1 << np.arange(len(operands)))].nonzero()[0]
        return Groups(faces, np.array([0, len(faces)]))

    return overlaid(joined_outlines(operands), select)


def _label(mesh: SegmentMesh, outline: Outline, inputs: Linework | Outline) -> Cover:
    spans = mesh.spans
    if len(outline.joints):
        spans = spans.trimmed(mesh.head, mesh.coordinates, outline.joints, outline.xs)
    if isinstance(inputs, Linework) and inputs.kinds.min(initial=SHELL) < SHELL:
        spans = spans.only(inputs.kinds[outline.rings] >= SHELL)
    return cover_of(mesh, spans, outline.rings, outline.table, outline.inputs)
