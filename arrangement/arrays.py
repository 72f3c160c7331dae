"""The whole arrangement as arrays, with no Python object for any element."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.dcel.locate import EDGE, FACE, VERTEX, Probe
from arrangement.dcel.mesh import NONE, Indices
from arrangement.dcel.rounding import round_crossings
from arrangement.dcel.snapshot import Snapshot
from arrangement.dcel.walk import carry, carry_compiled, list_sides
from arrangement.elements import Face, Vertex
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.numbers import Point, exact, exact_point


class Polygons(NamedTuple):
    """Face f has the corners coordinates[offsets[f]:offsets[f + 1]], anticlockwise.

    Rings are not closed. An unbounded face has its finite corners, from its incoming ray on.
    """

    coordinates: NDArray[Any]
    offsets: Indices
    bounded: NDArray[np.bool_]


class Sides(NamedTuple):
    """Face f is bounded by lines[offsets[f]:offsets[f + 1]], anticlockwise, on those `signs`.

    A repeated line goes by its first index. With n lines, n + j is `region.halfplanes[j]`, and −1
    is the line at infinity.
    """

    lines: Indices
    signs: NDArray[np.int8]
    offsets: Indices


class Incidence(NamedTuple):
    """For each edge, its (start, end) vertices and its (left, right) faces; −1 for none."""

    vertices: Indices
    faces: Indices


class Locations(NamedTuple):
    """For each point, what holds it (2 a face, 1 an edge, 0 a vertex) and the index of that.

    Both are −1 for a point outside the region.
    """

    dimensions: NDArray[np.int8]
    indices: Indices


def vertex_coordinates(mesh: Snapshot, exactly: bool) -> NDArray[Any]:
    if exactly:
        points = [Vertex(mesh, edge).point for edge in mesh.arrivals.tolist()]
        return np.array(points, dtype=object).reshape(-1, 2)
    successors, line = mesh.builder.mesh.next, mesh.builder.mesh.line
    first, second = line[mesh.arrivals >> 1], line[successors[mesh.arrivals] >> 1]
    return round_crossings(mesh.builder, first, second)


def face_polygons(mesh: Snapshot, exactly: bool) -> Polygons:
    face, cycles, offsets = mesh.walk
    corners = mesh.heads[cycles]
    infinite = np.flatnonzero(corners == NONE)
    unbounded, first = np.unique(face[cycles[infinite]], return_index=True)
    for number, place in zip(unbounded, infinite[first], strict=True):
        ring = corners[offsets[number] : offsets[number + 1]]
        ring[:] = np.roll(ring, offsets[number] - place)
    bounded = np.ones(len(offsets) - 1, dtype=np.bool_)
    bounded[unbounded] = False
    return Polygons(
        np.take(vertex_coordinates(mesh, exactly), corners[corners != NONE], axis=0),
        offsets - np.searchsorted(infinite, offsets).astype(np.int32),
        bounded,
    )


def face_sides(mesh: Snapshot, halfplanes: tuple[Any, ...]) -> Sides:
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


def edge_incidence(mesh: Snapshot) -> Incidence:
    edges = mesh.edges
    return Incidence(
        np.column_stack([mesh.heads[edges ^ 1], mesh.heads[edges]]),
        np.column_stack([mesh.walk.face[edges], mesh.walk.face[edges ^ 1]]),
    )


def face_sums(mesh: Snapshot, weights: ArrayLike, initial: ArrayLike = 0) -> NDArray[Any]:
    given = _unrounded(weights, "weights")
    if given.ndim not in (1, 2) or len(given) != mesh.line_count:
        raise GeometryError(
            f"weights must have one row for each of the {mesh.line_count} lines, "
            f"not the shape {given.shape}"
        )
    columns = _summable(given[:, None] if given.ndim == 1 else given)
    start = _unrounded(initial, "initial values")
    if start.shape not in ((), given.shape[1:]):
        raise GeometryError(
            f"initial must be a number or one row of weights, not of the shape {start.shape}"
        )
    start = _summable(np.broadcast_to(start, (1, columns.shape[1])))
    both = _summable(np.concatenate([columns, start]))
    sums = _carried(mesh, both[:-1], both[-1])
    return sums[:, 0] if given.ndim == 1 else sums


def face_signs(mesh: Snapshot) -> NDArray[np.int8]:
    return _carried(mesh, 2 * np.eye(mesh.line_count, dtype=np.int8), -1)


def _unrounded(values: ArrayLike, name: str) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise GeometryError(f"some {name} are masked. Fill or drop them first.")
    return np.asarray(values, dtype=None if hasattr(values, "dtype") else object)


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


def _carried(mesh: Snapshot, weights: NDArray[Any], initial: Any) -> NDArray[Any]:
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
    sums[0] = weights[mesh.signs_at(Face(mesh, int(walk.cycles[0])).interior_point) > 0].sum(axis=0)
    sums[0] += initial
    (carry if weights.dtype == object else carry_compiled)(builder.mesh, walk, jumps, sums)
    return sums


def locate_points(mesh: Snapshot, points: ArrayLike) -> Locations:
    dimensions, edges = Probe(mesh.builder, _read_points(points)).locate()
    indices = np.where(dimensions == FACE, mesh.walk.face[edges], np.int32(NONE))
    if (on_edge := dimensions == EDGE).any():
        indices[on_edge] = mesh.edge_numbers[edges[on_edge] >> 1]
    if (on_vertex := dimensions == VERTEX).any():
        indices[on_vertex] = mesh.heads[edges[on_vertex]]
    return Locations(dimensions, indices)


def _read_points(points: ArrayLike) -> NDArray[np.float64] | list[Point]:
    """Return the points as floats if that loses nothing, and otherwise as rationals."""
    array = _unrounded(points, "points")
    if array.shape in ((0,), (0, 2)):
        return []
    if array.ndim != 2 or array.shape[1] != 2:
        raise GeometryTypeError(f"points must have the shape (n, 2), not {array.shape}")
    kind = array.dtype.kind
    if not (
        (kind == "f" and array.itemsize <= 8)
        or (kind in "iu" and max(int(array.max()), -int(array.min())) <= 2**53)
        or (kind == "O" and set(map(type, array.flat)) <= {float, np.float64})
    ):
        return [exact_point(point) for point in array]
    floats = array.astype(np.float64)
    if not np.isfinite(floats).all():
        place = int(np.argmin(np.isfinite(floats).all(axis=1)))
        raise GeometryError(f"point {place} is not finite: {tuple(floats[place].tolist())}")
    return floats
