"""What every face of an arrangement of lines has from those lines: sides, signs and sums."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.geometry.half_edges import FACE
from arrangement.geometry.indices import NONE, Indices
from arrangement.lines.walk import Signs, carry, carry_compiled, list_sides
from arrangement.views.arrays import Sides
from arrangement.views.line_topology import LineTopology
from arrangement.views.weights import read_weights


def row_names(topology: LineTopology, halfplanes: tuple[Any, ...]) -> tuple[Indices, Signs]:
    """Return, for each row of the table, its line as in `Sides`, and −1 if it runs against that."""
    builder = topology.builder
    first, count = builder.mesh.first_line, topology.line_count
    names = np.full(first + count, NONE, dtype=np.int32)
    signs = np.ones(first + count, dtype=np.int8)
    places = {side: count + place for place, side in enumerate(halfplanes)}
    names[1:first] = [places.get(side, NONE) for side in builder.sides]
    # Backwards, so that of the copies of one line the first is written last.
    lines = np.flatnonzero(builder.mesh.carrier[first : first + count] != NONE)[::-1]
    carriers = builder.mesh.carrier[first + lines]
    names[carriers >> 1], signs[carriers >> 1] = lines, 1 - 2 * (carriers & 1)
    return names, signs


def first_face_signs(topology: LineTopology) -> Signs:
    return topology.signs_at(topology.shape(int(topology.rim[0])).interior_point)


def face_sides(topology: LineTopology, halfplanes: tuple[Any, ...]) -> Sides:
    builder, walk, (names, signs) = topology.builder, topology.walk, row_names(topology, halfplanes)
    sides = Sides(
        np.empty_like(walk.cycles), np.empty(len(walk.cycles), np.int8), walk.offsets.copy()
    )
    list_sides(builder.mesh, walk, names, signs, sides.lines, sides.signs)
    return sides


def face_sums(topology: LineTopology, weights: ArrayLike, initial: ArrayLike = 0) -> NDArray[Any]:
    columns, start, shape = read_weights(weights, initial, topology.line_count, "lines")
    return _carried(topology, columns, start).reshape(topology.count(FACE), *shape)


def face_signs(topology: LineTopology) -> NDArray[np.int8]:
    return _carried(topology, 2 * np.eye(topology.line_count, dtype=np.int8), -1)


def _carried(topology: LineTopology, weights: NDArray[Any], initial: Any) -> NDArray[Any]:
    builder, walk = topology.builder, topology.walk
    first = builder.mesh.first_line
    carriers = builder.mesh.carrier[first : first + topology.line_count]
    crossing = carriers != NONE
    jumps = np.zeros((first + len(weights), weights.shape[1]), dtype=weights.dtype)
    against = (carriers[crossing, None] & 1).astype(np.bool_)
    np.add.at(
        jumps, carriers[crossing] >> 1, np.where(against, -weights[crossing], weights[crossing])
    )
    sums = np.empty((len(walk.offsets) - 1, weights.shape[1]), dtype=weights.dtype)
    sums[0] = weights[first_face_signs(topology) > 0].sum(axis=0)
    sums[0] += initial
    (carry if weights.dtype == object else carry_compiled)(builder.mesh, walk, jumps, sums)
    return sums
