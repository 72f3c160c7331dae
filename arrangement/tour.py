"""The face walk, for a kernel that works on each face as it goes. It is for `momhist`, not public.

One pass around each face is far quicker than one to number it and more to read it, since the time
goes in guessing where each loop ends. The faces come in the order of `Arrangement.faces`:

    faces = end = 0
    for place in range(-1, len(tour.walk.cycles)):
        half = entry = entry_at(tour.mesh, tour.walk, place)
        if entry != NONE:
            ...  # It is reached from `face_beyond(entry)`, across `side_of(entry)`.
            while True:
                ...  # `side_of(half)` is its next side, anticlockwise.
                half, end = passed(tour.mesh, tour.walk, half, faces, end), end + 1
                if half == entry:
                    break
            faces += 1
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.arrangement import Arrangement, topology_of
from arrangement.geometry.indices import NONE, Indices
from arrangement.lines.mesh import Mesh, line_of
from arrangement.lines.walk import Walk, empty_walk, entry_at, passed
from arrangement.runtime.kernels import by_reference, inline
from arrangement.views.face_arrays import first_face_signs, row_names

__all__ = [
    "NONE",
    "Tour",
    "entry_at",
    "face_beyond",
    "passed",
    "side_of",
    "sides_around",
    "tour_of",
]


@by_reference
class Tour(NamedTuple):
    mesh: Mesh
    walk: Walk
    lines: Indices
    """For each value of `side_of`, its line as in `Sides.lines`."""
    signs: NDArray[np.int8]
    """For each value of `side_of`, the face's side of that line."""
    first_signs: NDArray[np.int8]
    """The first face's side of every line."""


def tour_of(arrangement: Arrangement) -> Tour:
    topology = topology_of(arrangement)
    mesh, (names, ways) = topology.builder.mesh, row_names(topology, arrangement.region.halfplanes)
    signs = np.column_stack([ways, -ways]).ravel()
    return Tour(mesh, empty_walk(mesh), names.repeat(2), signs, first_face_signs(topology))


@inline
def side_of(tour: Tour, half: int) -> int:
    return 2 * line_of(tour.mesh, half) + (half & 1)


@inline
def face_beyond(tour: Tour, half: int) -> int:
    return int(tour.walk.face[half ^ 1])


def sides_around(tour: Tour, face: int) -> list[tuple[int, int]]:
    """Return the lines around a face that the tour has passed, each with the face's side of it."""
    halves = tour.walk.cycles[slice(*tour.walk.offsets[face : face + 2])].tolist()
    sides = [side_of(tour, half) for half in halves]
    return list(zip(tour.lines[sides].tolist(), tour.signs[sides].tolist(), strict=True))
