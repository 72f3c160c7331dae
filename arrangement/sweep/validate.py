"""Checks a mesh of segments against its input, in rationals."""

from itertools import pairwise

import numpy as np

from arrangement.errors import InvariantError
from arrangement.geometry.half_edges import star, twin
from arrangement.geometry.indices import NONE, components
from arrangement.geometry.numbers import Point, nearest_floats
from arrangement.geometry.points import from_exact
from arrangement.geometry.rings import left_turn
from arrangement.sweep.build import build_mesh
from arrangement.sweep.mesh import SegmentMesh


def validate(mesh: SegmentMesh) -> None:
    _check_links(mesh)
    points = list(map(mesh.point, range(len(mesh.pairs))))
    _require(all(a < b for a, b in pairwise(points)), "the vertices are not distinct and in order")
    rounded = np.array(list(map(nearest_floats, points))).reshape(-1, 2)
    _require(np.array_equal(rounded, mesh.coordinates), "a vertex is wrongly rounded")
    _check_segments(mesh, points)
    _check_stars(mesh, points)
    # The edges alone are a different input, in which nothing should cross or overlap.
    again = build_mesh(from_exact(points), mesh.head.reshape(-1, 2))
    _require(np.array_equal(again.head, mesh.head), "two edges cross, or one passes a vertex")
    same = np.array_equal(again.face, mesh.face) and np.array_equal(again.arrival, mesh.arrival)
    _require(same, "a part lies in the wrong face")


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise InvariantError(fault)


def _check_links(mesh: SegmentMesh) -> None:
    halves, vertices = np.arange(len(mesh.next)), len(mesh.pairs)
    _require(np.array_equal(np.sort(mesh.next), halves), "next is not a permutation")
    _require(np.array_equal(mesh.tail(mesh.next), mesh.head), "an edge starts away from the last")
    _require(np.array_equal(mesh.face[mesh.next], mesh.face), "a cycle borders on two faces")
    parts = len(np.unique(components(vertices, mesh.head[::2], mesh.head[1::2])))
    _require(vertices - len(halves) // 2 + len(mesh.lowest) == 1 + parts, "Euler's formula fails")


def _check_segments(mesh: SegmentMesh, points: list[Point]) -> None:
    """Each segment's edges must lead along it from one end to the other, and leave none over."""
    heads, onward, covered = mesh.head.tolist(), mesh.onward.tolist(), set()
    for (start, end), edge in zip(
        mesh.point_vertices[mesh.ends].tolist(), mesh.first_edge.tolist(), strict=True
    ):
        vertex = start
        while vertex != end:
            _require(edge != NONE and heads[2 * edge + 1] == vertex < end, "a segment is broken")
            covered.add(edge)
            vertex, edge = heads[2 * edge], onward[edge]
            _require(not left_turn(points[start], points[end], points[vertex]), "a segment is bent")
    _require(len(covered) == len(onward), "an edge is on no segment")


def _check_stars(mesh: SegmentMesh, points: list[Point]) -> None:
    """The edges must go around each vertex once, clockwise."""
    degrees = np.bincount(mesh.head, minlength=len(points))
    for centre, first, degree in zip(points, mesh.arrival.tolist(), degrees, strict=True):
        ends = [
            points[mesh.head[twin(edge)]] for edge in (star(mesh.next, first) if first >= 0 else ())
        ]
        _require(len(ends) == degree, "a vertex misses some of its edges")
        wraps = sum(
            a < centre < b or ((a < centre) == (b < centre) and left_turn(centre, a, b) >= 0)
            for a, b in zip(ends, ends[1:] + ends[:1], strict=True)
        )
        _require(wraps == bool(ends), "the edges around a vertex are out of order")
