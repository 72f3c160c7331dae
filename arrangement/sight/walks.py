"""The two walks through the trapezoids: of a ray, and of a cone of sight.

A cone is all that lies strictly between the rays from the viewpoint through two vertices, so no
view has a needle. It splits at each vertex that it meets, as in the triangular expansion of Bungiu
and others (2014).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.half_edges import EDGE, OUTSIDE, VERTEX
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import by_reference, inline, kernel, subroutine
from arrangement.sight.trapezoids import (
    LEFT,
    RIGHT,
    STEPS_BETWEEN_CHECKS,
    Trapezoids,
    bound,
    copy_row,
    copy_vertex,
    door,
    far_end,
    has_met,
    place_hit,
    sector,
    sectors,
)
from arrangement.sweep.locate import Tree, against_vertex
from arrangement.sweep.predicates import PointTable, plain, plain_side, side

DONE, FULL, UNBOUNDED, SHUT_OUT = range(4)


@by_reference
class Scene(NamedTuple):
    """A mesh, and the points of some queries."""

    mesh: Trapezoids
    tree: Tree
    vertices: PointTable
    queries: PointTable
    rounded: Floats
    is_float: NDArray[np.bool_]
    starts: Indices
    """From `Decomposition.starts`. A ray goes through the point that many rows after its start."""
    scratch: PointTable
    plain: Floats
    """Each vertex's `plain` coordinates, which settle nearly every step."""
    sides: Floats
    """For a cone's RIGHT and LEFT side, the `plain` viewpoint and vertex."""


@by_reference
class Views(NamedTuple):
    """The corners of some visibility polygons. The arrays have room to spare."""

    corners: Indices
    """For each, an edge and the vertex whose shadow falls on it there. Without the edge it is the
    vertex, and without both the viewpoint."""
    places: Floats
    """Where a shadow falls, scaled as the tables are, or NaN."""
    offsets: NDArray[np.intp]
    stack: Indices


@subroutine
def _of_ray(scene: Scene, row: int, vertex: int) -> int:
    """Return +1 if a vertex is on a ray's left."""
    return side(scene.queries, row, row + len(scene.starts), scene.vertices, vertex)


@subroutine
def _of_point(scene: Scene, start: int, end: int, row: int) -> int:
    """Return +1 if a query's point is on the left going from one vertex to another."""
    return 0 if start == end else side(scene.vertices, start, end, scene.queries, row)


@inline
def _of_side(scene: Scene, hand: int, through: int, vertex: int, row: int) -> int:
    """Return +1 if a vertex is on the left of a cone's side, which runs through another."""
    scene.sides[hand, 2], scene.sides[hand, 3] = scene.plain[through, 0], scene.plain[through, 1]
    turn = plain_side(scene.sides, hand, scene.plain[vertex, 0], scene.plain[vertex, 1])
    return turn if turn != 0 else _of_point(scene, through, vertex, row)


@kernel
def cast(
    scene: Scene,
    rows: NDArray[np.intp],
    ways: NDArray[np.int8],
    ends: bool,
    hits: Indices,
    places: Floats,
) -> None:
    """Write the dimension and the number of what stops each ray. With `ends`, it is a segment."""
    for turn in range(len(rows)):
        row = rows[turn]
        copy_row(scene.queries.values, row, scene.scratch.values, 0)
        copy_row(scene.queries.values, row + len(scene.starts), scene.scratch.values, 1)
        dimension, element = _follow(scene, row, int(ways[row]), ends)
        hits[row, 0], hits[row, 1] = dimension, element
        if dimension == EDGE and not ends:
            place_hit(scene.mesh, scene.vertices.values, element, scene.scratch, places, row)


@inline
def _follow(scene: Scene, row: int, way: int, ends: bool) -> tuple[int, int]:
    mesh, last, piece, steps = scene.mesh, row + len(scene.starts), 0, 0
    count = sectors(mesh, scene.starts, row, way)
    for place in range(count):
        piece = sector(mesh, scene.starts, row, way, place)
        if place < count - 1:
            vertex = far_end(mesh, bound(mesh, piece, way, LEFT), way)
            turn = _of_ray(scene, row, vertex)
            if turn == 0:  # It runs along an edge.
                return VERTEX, vertex
            if turn > 0:
                break
    while True:
        vertex, steps = int(mesh.ahead[piece, way]), steps + 1
        if vertex == NONE:
            return OUTSIDE, NONE
        if ends:
            order = against_vertex(
                scene.tree, scene.queries, scene.rounded, scene.is_float, last, vertex
            )
            if (-order if way else order) <= 0:
                return _last_stretch(scene, piece, last)
        turn = _of_ray(scene, row, vertex)
        hand = RIGHT if turn > 0 else LEFT
        if turn == 0 and not (ends and scene.tree.arrival[vertex] < 0):
            return VERTEX, vertex
        edge = bound(mesh, piece, way, hand)
        if far_end(mesh, edge, way) == vertex or (
            steps % STEPS_BETWEEN_CHECKS == 0
            and has_met(mesh, scene.vertices.values, vertex, edge, hand, scene.scratch.values)
        ):
            return EDGE, edge
        piece = door(mesh, vertex, way, hand)


@inline
def _last_stretch(scene: Scene, piece: int, row: int) -> tuple[int, int]:
    """A segment ends before the next door. Return the edge of the trapezoid that it is past."""
    mesh = scene.mesh
    for above in range(2):
        edge = int(mesh.bounds[piece, above])
        if (
            edge != NONE
            and _of_point(scene, mesh.carriers[edge, 0], mesh.carriers[edge, 1], row)
            == 2 * above - 1
        ):
            return EDGE, edge
    return OUTSIDE, NONE


@kernel
def expand(
    scene: Scene, ranks: NDArray[np.int8], start: int, stop: int, out: Views
) -> tuple[int, int]:
    """List the corners of some views, anticlockwise. Return the row at which it stopped, and why.

    A viewpoint looks only into those of its trapezoids whose rank is highest, and not 0.
    """
    mesh, starts = scene.mesh, scene.starts
    for row in range(start, stop):
        best, count = 0, int(out.offsets[row - start])
        for way in range(2):
            for place in range(sectors(mesh, starts, row, way)):
                best = max(best, int(ranks[sector(mesh, starts, row, way, place)]))
        if not best:
            return row, SHUT_OUT
        copy_row(scene.queries.values, row, scene.scratch.values, 0)
        for hand in range(2):
            scene.sides[hand, 0], scene.sides[hand, 1] = plain(scene.queries, row)
        first = count
        for way in range(2):
            total = sectors(mesh, starts, row, way)
            for place in range(total):
                piece = sector(mesh, starts, row, way, place)
                if count + 1 > len(out.corners):
                    return row, FULL
                if ranks[piece] < best:
                    count = _add_corner(scene, out, first, count, NONE, NONE)
                    continue
                right = far_end(mesh, bound(mesh, piece, way, RIGHT), way) if place else NONE
                left = (
                    far_end(mesh, bound(mesh, piece, way, LEFT), way) if place < total - 1 else NONE
                )
                count = _look(scene, row, way, piece, right, left, out, first, count)
                if count < 0:
                    return row, -count
        out.offsets[row - start + 1] = count
    return stop, DONE


@inline
def _look(
    scene: Scene,
    row: int,
    way: int,
    piece: int,
    right: int,
    left: int,
    out: Views,
    first: int,
    count: int,
) -> int:
    """Add the corners within a cone. Return their new count, or minus the reason to stop.

    A side of NONE is open, up to the vertical.
    """
    mesh, stack, depth, steps, last_edge = scene.mesh, out.stack, 0, 0, NONE
    while True:
        vertex, steps = int(mesh.ahead[piece, way]), steps + 1
        if vertex == NONE:
            return -UNBOUNDED
        if count + 2 > len(out.corners) or depth == len(stack):
            return -FULL
        hand = RIGHT
        if right != NONE and _of_side(scene, RIGHT, right, vertex, row) <= 0:
            hand = LEFT
        elif left == NONE or _of_side(scene, LEFT, left, vertex, row) < 0:
            # The left part waits. It comes back to this vertex, and then passes on the left.
            stack[depth, 0], stack[depth, 1], stack[depth, 2] = piece, vertex, left
            depth, left = depth + 1, vertex
        edge, outer = bound(mesh, piece, way, hand), right if hand == LEFT else left
        is_stopped = far_end(mesh, edge, way) == vertex
        if steps % STEPS_BETWEEN_CHECKS == 0 and not is_stopped:
            copy_row(scene.vertices.values, outer, scene.scratch.values, 1)
            is_stopped = has_met(
                mesh, scene.vertices.values, vertex, edge, hand, scene.scratch.values
            )
        if not is_stopped:
            piece = door(mesh, vertex, way, hand)
            continue
        if edge == last_edge:  # Only a lone point, or a wall seen end on, parted the two cones.
            count -= 1
        elif right != NONE:
            count = _add_corner(scene, out, first, count, edge, right)
        if left != NONE:
            count = _add_corner(scene, out, first, count, edge, left)
        if not depth:
            return count
        depth, last_edge = depth - 1, edge
        piece, right, left = int(stack[depth, 0]), int(stack[depth, 1]), int(stack[depth, 2])


@subroutine
def _add_corner(scene: Scene, out: Views, first: int, count: int, edge: int, vertex: int) -> int:
    head = scene.mesh.head
    if edge != NONE and (head[2 * edge] == vertex or head[2 * edge + 1] == vertex):
        edge = NONE
    if count > first and out.corners[count - 1, 0] == edge and out.corners[count - 1, 1] == vertex:
        return count
    out.corners[count, 0], out.corners[count, 1] = edge, vertex
    if edge != NONE:
        copy_vertex(scene.vertices.values, vertex, scene.scratch.values, 1)
        place_hit(scene.mesh, scene.vertices.values, edge, scene.scratch, out.places, count)
    return count + 1
