"""Refuses a polygon that is not valid, and says where."""

from collections.abc import Iterable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import GeometryError
from arrangement.geometry.half_edges import backward, direction, edge_of, forward, twin
from arrangement.geometry.indices import Indices
from arrangement.geometry.linework import HOLE, SHELL, Linework
from arrangement.polygons.covering import cover_of
from arrangement.polygons.outlines import given_outline
from arrangement.sweep.mesh import SegmentMesh


def require_valid(mesh: SegmentMesh, polygon: Linework, advice: str) -> None:
    """The polygon's segments are the first of the mesh's."""
    try:
        _check(mesh, polygon)
    except GeometryError as error:
        raise GeometryError(f"{error}. {advice}") from None


def _check(mesh: SegmentMesh, polygon: Linework) -> None:
    paths = polygon.paths()
    segments, halves = mesh.spans.traces(np.arange(len(paths)))
    rings = paths[segments]
    if (
        np.bincount(
            paths[segments[np.diff(segments, prepend=-1) > 0]], minlength=len(polygon.kinds)
        )
        < 3
    ).any():
        raise GeometryError("a polygon's ring needs at least three different points")
    _require_simple(mesh, segments, halves, rings)
    # A simple ring runs anticlockwise just when it takes its lowest edge forward.
    lowest = np.minimum.reduceat(halves, np.flatnonzero(np.diff(rings, prepend=-1)))
    is_hole = polygon.kinds == HOLE
    signs = np.where(is_hole, -1, 1) * direction(lowest)
    halves = np.where(signs[rings] > 0, halves, twin(halves))
    alone = polygon._replace(
        kinds=np.full_like(polygon.kinds, SHELL), sources=np.arange(len(signs))
    )
    cover = cover_of(mesh, mesh.spans, paths, given_outline(alone, "nonzero").table, len(signs))
    on_left = cover.sums(np.where(is_hole, -1, 1))[mesh.face[halves]]
    for place in np.flatnonzero(on_left != 1)[:1]:
        stray = is_hole[rings[place]] or on_left[place] < 1
        fault = "a hole is not inside the polygon" if stray else "two parts overlap"
        _refuse(f"{fault} at", mesh, [mesh.head[halves[place]]])


def _require_simple(
    mesh: SegmentMesh, segments: NDArray[Any], halves: Indices, rings: NDArray[Any]
) -> None:
    heads = mesh.head[halves].astype(np.int64)
    # Two segments cross where both pass through a vertex, having come by different edges.
    inner = np.flatnonzero(segments[:-1] == segments[1:])
    lines = np.unique(heads[inner] << 32 | edge_of(np.minimum(halves[inner], halves[inner + 1])))
    for vertex in _repeated(lines >> 32):
        _refuse("the polygon crosses itself at", mesh, [vertex])
    for visit in _repeated(rings << 32 | heads):
        _refuse("the polygon crosses or touches itself at", mesh, [visit & 0xFFFFFFFF])
    for edge in _repeated(edge_of(halves)):
        _refuse(
            "two rings of the polygon share the edge",
            mesh,
            mesh.head[[backward(edge), forward(edge)]],
        )


def _repeated(values: NDArray[Any]) -> NDArray[Any]:
    """Return the least value that occurs twice, if there is one."""
    values = np.sort(values)
    return values[np.flatnonzero(values[1:] == values[:-1])[:1]]


def _refuse(fault: str, mesh: SegmentMesh, vertices: Iterable[int]) -> NoReturn:
    places = ("({:.15g}, {:.15g})".format(*mesh.coordinates[vertex]) for vertex in vertices)
    raise GeometryError(f"{fault} {' to '.join(places)}")
