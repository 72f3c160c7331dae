"""What every face of an arrangement of lines has from those lines: sides, signs and sums."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.errors import GeometryError
from arrangement.geometry.indices import NONE
from arrangement.geometry.numbers import exact
from arrangement.geometry.points import unrounded
from arrangement.lines.walk import carry, carry_compiled, list_sides
from arrangement.views.arrays import Sides
from arrangement.views.line_topology import LineTopology


def face_sides(mesh: LineTopology, halfplanes: tuple[Any, ...]) -> Sides:
    builder, walk = mesh.builder, mesh.walk
    first, count = builder.mesh.first_line, mesh.line_count
    names = np.full(first + count, NONE, dtype=np.int32)
    signs = np.ones(first + count, dtype=np.int8)
    places = {side: count + place for place, side in enumerate(halfplanes)}
    names[1:first] = [places.get(side, NONE) for side in builder.sides]
    # Backwards, so that of the copies of one line the first is written last.
    lines = np.flatnonzero(builder.mesh.carrier[first : first + count] != NONE)[::-1]
    carriers = builder.mesh.carrier[first + lines]
    names[carriers >> 1], signs[carriers >> 1] = lines, 1 - 2 * (carriers & 1)
    sides = Sides(
        np.empty_like(walk.cycles), np.empty(len(walk.cycles), np.int8), walk.offsets.copy()
    )
    list_sides(builder.mesh, walk, names, signs, sides.lines, sides.signs)
    return sides


def face_sums(mesh: LineTopology, weights: ArrayLike, initial: ArrayLike = 0) -> NDArray[Any]:
    given = unrounded(weights, "weights")
    if given.ndim not in (1, 2) or len(given) != mesh.line_count:
        raise GeometryError(
            f"weights must have one row for each of the {mesh.line_count} lines, "
            f"not the shape {given.shape}"
        )
    columns = _summable(given[:, None] if given.ndim == 1 else given)
    start = unrounded(initial, "initial values")
    if start.shape not in ((), given.shape[1:]):
        raise GeometryError(
            f"initial must be a number or one row of weights, not of the shape {start.shape}"
        )
    start = _summable(np.broadcast_to(start, (1, columns.shape[1])))
    both = _summable(np.concatenate([columns, start]))
    sums = _carried(mesh, both[:-1], both[-1])
    return sums[:, 0] if given.ndim == 1 else sums


def face_signs(mesh: LineTopology) -> NDArray[np.int8]:
    return _carried(mesh, 2 * np.eye(mesh.line_count, dtype=np.int8), -1)


def _summable(weights: NDArray[Any]) -> NDArray[Any]:
    """Return weights as float64, as int64 if no sum can overflow, or else as exact objects."""
    plain = int | float | np.integer | np.floating
    if weights.dtype.kind not in "biuf" and not all(isinstance(w, plain) for w in weights.flat):
        return np.array([exact(w) for w in weights.flat], dtype=object).reshape(weights.shape)
    if weights.dtype.kind == "f" or (
        weights.dtype == object and any(isinstance(w, float | np.floating) for w in weights.flat)
    ):
        with suppress(OverflowError), np.errstate(over="ignore"):
            floats = weights.astype(np.float64)
            if np.isfinite(np.abs(floats).sum(axis=0)).all():
                return floats
        raise GeometryError(
            "weights and their sums must be finite: infinity would spread everywhere"
        )
    largest = max(int(weights.max(initial=0)), -int(weights.min(initial=0)))
    if largest * len(weights) < 2**63:
        return weights.astype(np.int64)
    return np.array([int(w) for w in weights.flat], dtype=object).reshape(weights.shape)


def _carried(mesh: LineTopology, weights: NDArray[Any], initial: Any) -> NDArray[Any]:
    builder, walk = mesh.builder, mesh.walk
    first = builder.mesh.first_line
    carriers = builder.mesh.carrier[first : first + mesh.line_count]
    crossing = carriers != NONE
    jumps = np.zeros((first + len(weights), weights.shape[1]), dtype=weights.dtype)
    against = (carriers[crossing, None] & 1).astype(np.bool_)
    np.add.at(
        jumps, carriers[crossing] >> 1, np.where(against, -weights[crossing], weights[crossing])
    )
    sums = np.empty((len(walk.offsets) - 1, weights.shape[1]), dtype=weights.dtype)
    sums[0] = weights[mesh.signs_at(mesh.shape(int(walk.cycles[0])).interior_point) > 0].sum(axis=0)
    sums[0] += initial
    (carry if weights.dtype == object else carry_compiled)(builder.mesh, walk, jumps, sums)
    return sums
