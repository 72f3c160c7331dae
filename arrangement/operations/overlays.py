"""The pieces into which polygons cut one another."""

from collections import defaultdict

import numpy as np

from arrangement.aliases import Geometries
from arrangement.errors import GeometryTypeError
from arrangement.geometry.linework import SHELL
from arrangement.interop.reading import listed, read_linework
from arrangement.operations.pieces import Cut, OverlayPiece
from arrangement.sweep.build import build_mesh


def overlay(polygons: Geometries) -> list[OverlayPiece]:
    """Cut polygons along one another's boundaries, exactly, and say which cover each piece.

    Args:
        polygons: Any number of polygons, in any form that `split` takes. They need not be valid:
            each covers what lies inside an odd number of its rings, and a MultiPolygon the union of
            its parts. Z coordinates are dropped, and an empty polygon covers nothing.

    Returns:
        The pieces, sorted by `vertices[0]`. A gap that the polygons enclose, such as a
        hole, is a piece too, with no `sources`.

    Raises:
        GeometryError: If a coordinate is not finite.
        GeometryTypeError: If an input is not a polygon.

    Examples:
        >>> squares = [[(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 1), (3, 1), (3, 3), (1, 3)]]
        >>> [(piece.sources, int(piece.area)) for piece in overlay(squares)]
        [((0,), 3), ((0, 1), 1), ((1,), 3)]
    """
    linework = read_linework(listed(polygons), "polygon {}", rings=True)
    for source in linework.sources[linework.kinds < SHELL][:1]:
        raise GeometryTypeError(f"polygon {source}: expected a polygon, not a point or a line")
    mesh, is_shell = build_mesh(linework.points, linework.segments()), linework.kinds == SHELL
    segments, halves = mesh.traces
    faces = mesh.face[halves & ~1]
    entering = mesh.lowest[faces] == halves >> 1
    parts = (np.cumsum(is_shell) - 1)[linework.paths()[segments[entering]]]
    # Going up across a face's lowest edge enters or leaves each part whose ring runs along it.
    changes: dict[int, set[int]] = defaultdict(set)
    for face, part in zip(faces[entering].tolist(), parts.tolist(), strict=True):
        changes[face] ^= {part}
    covers: list[tuple[int, ...]] = [()]
    for face, parent in enumerate(mesh.parents[1:].tolist(), 1):
        covers.append(tuple(changes[face].symmetric_difference(covers[parent])))
    owners = linework.sources[is_shell].tolist()

    def sources(place: int) -> tuple[int, ...]:
        return tuple(sorted({owners[part] for part in covers[place + 1]}))

    return Cut(mesh, np.arange(1, len(covers))).pieces(
        OverlayPiece, signs=lambda _: (), sources=sources
    )
