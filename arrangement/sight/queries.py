"""Sets up the walks for arrays of queries, and answers in rationals what floats leave open."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from gmpy2 import sign
from numpy.typing import NDArray

from arrangement.errors import GeometryError
from arrangement.geometry.double_double import two_sum
from arrangement.geometry.half_edges import EDGE, OUTSIDE, VERTEX, forward
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.numbers import Point, nearest_floats
from arrangement.geometry.points import Floats, Points, from_exact, joined_points
from arrangement.geometry.rings import left_turn
from arrangement.runtime import capacity
from arrangement.sight.trapezoids import ABOVE, Decomposition, scratch_table
from arrangement.sight.walks import FULL, SHUT_OUT, UNBOUNDED, Scene, Views, cast, expand
from arrangement.sweep.locate import Locator
from arrangement.sweep.mesh import SegmentMesh, crossing
from arrangement.sweep.predicates import (
    ERROR,
    HIGH,
    LOW,
    TINY,
    point_table,
    scale_of,
    times_power_of_two,
)

RAYS_PER_CALL = 1 << 12  # Then Python gets a turn, and with it Ctrl-C.
HEADROOM = 4  # In bits, for queries that are farther out than the mesh. Others are slow.


class Sight:
    """`is_open` marks the faces that may be looked into, if not all bounded ones come first."""

    def __init__(
        self, mesh: SegmentMesh, locator: Locator, is_open: NDArray[Any] | None = None
    ) -> None:
        self.mesh, self._locator, self.scale = mesh, locator, scale_of(mesh.points) + HEADROOM
        self._decomposition, is_float = Decomposition(mesh, locator), mesh.float_vertices()
        table = point_table(Points(mesh.coordinates, {}), self.scale, max)
        # `side` takes 2⁵³ times an error for the part of a coordinate that a float leaves out.
        table.values[~is_float, :, ERROR] += (
            np.abs(table.values[~is_float, :, HIGH]) * 2.0**-105 + TINY
        )
        self._vertices = table if is_float.all() else table._replace(quantum=0.0)
        self._plain = np.where(table.values[..., ERROR] == 0, table.values[..., HIGH], np.nan)
        self.vertex: Callable[[int], Point] = lru_cache(1 << 16)(mesh.point)
        floors = self._decomposition.trapezoids.bounds[:, 0]
        faces = np.append(mesh.face[forward(np.arange(len(mesh.under)))], 0)[floors]
        self._ranks = (1 + (faces > 0) if is_open is None else is_open[faces]).astype(np.int8)

    def sees(self, starts: Points, ends: Points) -> NDArray[np.bool_]:
        ways = _order(ends, starts)
        hits, _ = self._cast(_Rays(self, starts, ends), ways, True)
        return np.asarray(hits[:, 0] == OUTSIDE)

    def shoot(self, origins: Points, directions: Points) -> tuple[Indices, Floats]:
        """Return the dimension and the number of what stops each ray, and where that is."""
        ways = _order(directions, Points(np.zeros_like(directions.rounded), {}))
        for row in np.flatnonzero(ways == 0)[:1]:
            raise GeometryError(f"ray {row} has the direction (0, 0)")
        rays = _Rays(self, origins, *_targets(origins, directions, self.scale - HEADROOM))
        hits, places = self._cast(rays, ways, False)
        rows = np.flatnonzero(hits[:, 0] == EDGE)
        places[rows] = self._unscaled(
            places[rows],
            lambda i: self.hit(
                hits[rows[i], 1], rays.point(rows[i]), rays.point(rows[i] + len(hits))
            ),
        )
        places[hits[:, 0] == VERTEX] = self.mesh.coordinates[hits[hits[:, 0] == VERTEX, 1]]
        return hits, places

    def hit(self, edge: int, start: Point, onward: Point) -> Point:
        """Return where the line through two points meets an edge."""
        ends = self._decomposition.trapezoids.carriers[edge].tolist()
        return crossing(self.vertex(ends[0]), self.vertex(ends[1]), start, onward)

    def exact_view(self, point: Point) -> list[Point]:
        corners, _, _ = self._views(from_exact([point]), [0])
        return [self._corner(point, *corner) for corner in corners.tolist()]

    def rounded_views(self, points: Points, names: Any) -> tuple[Floats, NDArray[np.intp]]:
        """Return the corners of some views, and their offsets. Errors give a point's name."""
        corners, places, offsets = self._views(points, names)
        owners = np.arange(len(offsets) - 1).repeat(np.diff(offsets))
        (edges, vertices), found = corners.T, points.rounded[owners]
        found[vertices != NONE] = self.mesh.coordinates[vertices[vertices != NONE]]
        rows = np.flatnonzero(edges != NONE)
        found[rows] = self._unscaled(
            places[rows],
            lambda i: self._corner(points.point(owners[rows[i]]), *corners[rows[i]].tolist()),
        )
        return found, offsets

    def scene(self, rays: "_Rays") -> Scene:
        return Scene(
            self._decomposition.trapezoids,
            self._locator.tree,
            self._vertices._replace(fallback=id(rays.of_ray)),
            rays.table,
            rays.points.rounded,
            rays.points.floats(),
            self._decomposition.starts(rays.starts),
            scratch_table(),
            self._plain,
            np.empty((2, 4)),
        )

    def _cast(self, rays: "_Rays", ways: NDArray[Any], ends: bool) -> tuple[Indices, Floats]:
        hits, places = np.full((len(ways), 2), NONE, np.int32), np.full((len(ways), 2), np.nan)
        scene, is_back = self.scene(rays), (ways < 0).astype(np.int8)
        rows = np.flatnonzero(ways)
        rows = rows[scene.starts[rows, ABOVE].argsort()]  # Neighbours pass the same trapezoids.
        for start in range(0, len(rows), RAYS_PER_CALL):
            cast(scene, rows[start : start + RAYS_PER_CALL], is_back, ends, hits, places)
        return hits, places

    def _views(self, points: Points, names: Any) -> tuple[Indices, Floats, NDArray[np.intp]]:
        rays, count = _Rays(self, points, points.take(np.empty(0, np.intp))), len(points.rounded)
        scene, offsets = self.scene(rays), np.zeros(count + 1, dtype=np.intp)
        corners, places, done, reason = np.empty((0, 2), np.int32), np.empty((0, 2)), 0, FULL
        while reason == FULL:
            room = 4 * len(corners) + 1024
            corners, places = capacity.grown(corners, room), capacity.grown(places, room)
            out = Views(corners, places, offsets[done:], np.empty((room, 3), np.int32))
            done, reason = expand(scene, self._ranks, done, count, out)
        if reason == UNBOUNDED:
            advice = "Give within=, such as a box() around the walls."
            raise GeometryError(f"the view from point {names[done]} is unbounded. {advice}")
        if reason == SHUT_OUT:
            raise GeometryError(f"point {names[done]} is outside the region given as within=")
        return corners[: offsets[-1]], places, offsets

    def _corner(self, point: Point, edge: int, vertex: int) -> Point:
        if vertex == NONE:
            return point
        return self.vertex(vertex) if edge == NONE else self.hit(edge, point, self.vertex(vertex))

    def _unscaled(self, places: Floats, exact: Callable[[int], Point]) -> Floats:
        found = times_power_of_two(places, self.scale)
        is_sure = (np.abs(found) >= 2.0**-1021) | (places == 0)  # Not NaN, nor rounded twice.
        for row in np.flatnonzero(~(is_sure[:, 0] & is_sure[:, 1])).tolist():
            found[row] = nearest_floats(exact(row))
        return found + 0.0


class _Rays:
    """The points of some queries: the starts, and then the ends, which may have low parts too."""

    def __init__(
        self, sight: Sight, starts: Points, ends: Points, lows: Floats | None = None
    ) -> None:
        self.starts, self.points, vertex = starts, joined_points([starts, ends]), sight.vertex
        self._lows = Points(np.zeros_like(self.points.rounded), {})

        # Compiled code has only the addresses of these two.
        def of_point(start: int, end: int, row: int) -> int:
            point, corner = self.point(row), vertex(start)
            if end == NONE:
                return (point > corner) - (point < corner)
            return int(sign(left_turn(corner, vertex(end), point)))

        def of_ray(start: int, end: int, corner: int) -> int:
            return int(sign(left_turn(self.point(start), self.point(end), vertex(corner))))

        self.of_point, self.of_ray = of_point, of_ray
        self.table = point_table(self.points, sight.scale, of_point)
        if lows is not None and lows.any():
            self._lows.rounded[len(lows) :] = lows
            values, lows = self.table.values[len(lows) :], times_power_of_two(lows, -sight.scale)
            values[..., LOW] = np.where(np.abs(lows) > TINY, lows, 0)
            values[..., ERROR] += (np.abs(values[..., HIGH]) * 2.0**-104 + TINY) * (
                self._lows.rounded[len(lows) :] != 0
            )
            self.table = self.table._replace(quantum=0.0)

    def point(self, row: int) -> Point:
        (x, y), (u, v) = self.points.point(row), self._lows.point(row)
        return x + u, y + v


def _order(first: Points, second: Points) -> NDArray[np.int8]:
    """Return +1 where the first point comes after the second, by x and then y, or −1, or 0."""
    x, y = ((first.rounded > second.rounded).astype(np.int8) - (first.rounded < second.rounded)).T
    order = np.where(x, x, y)
    for row in {*first.inexact, *second.inexact}:
        order[row] = (first.point(row) > second.point(row)) - (first.point(row) < second.point(row))
    return np.asarray(order)


def _targets(origins: Points, directions: Points, scale: int) -> tuple[Points, Floats | None]:
    """Return a second point on each ray, about 2^scale away, as the sum of two floats if it can."""
    with np.errstate(all="ignore"):
        powers = (
            scale - np.frexp(np.abs(directions.rounded).max(axis=1, keepdims=True, initial=0))[1]
        )
        steps = np.ldexp(directions.rounded, powers)
        highs, lows = two_sum(origins.rounded, steps)  # type: ignore[arg-type]
        is_kept = np.array_equal(np.ldexp(steps, -powers), directions.rounded)
    if is_kept and np.isfinite(lows).all() and not origins.inexact and not directions.inexact:
        return Points(highs, {}), lows  # type: ignore[arg-type,return-value]
    pairs = ((origins.point(row), directions.point(row)) for row in range(len(steps)))
    return from_exact([(x + u, y + v) for (x, y), (u, v) in pairs]), None
