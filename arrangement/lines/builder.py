"""Owns a mesh and its table: makes room, chooses the order and drives the compiled insertion."""

from collections.abc import Callable

import numpy as np
from gmpy2 import mpz, sign
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices
from arrangement.geometry.rows import LINE_AT_INFINITY, Row, Rows, cross, dot, parallel
from arrangement.lines.mesh import Mesh
from arrangement.lines.row_table import RowTable, row_table
from arrangement.lines.seed import pencil_mesh, polygon_mesh
from arrangement.lines.zone import empty_zone, insert_lines, trace_zone
from arrangement.runtime import capacity
from arrangement.runtime.capacity import grown
from arrangement.runtime.kernels import is_compiled

EDGES_PER_CALL = 1 << 21  # Then Python gets a turn, and with it Ctrl-C.
SMALL_RESERVE = 400_000  # The allocator reuses this much from one arrangement to the next.
LARGE_RESERVE = 1 << 24  # Pages that are never touched cost nothing.
SORT_FROM = 500
FANS = 8


class Builder:
    """The mesh of a region, given by its sides anticlockwise, and of the lines so far."""

    def __init__(self, sides: list[Row], lines: Rows) -> None:
        self.sides = sides
        self.mesh = pencil_mesh(sides, lines[:0]) if len(sides) == 2 else polygon_mesh(sides)
        self._load(np.concatenate([np.array([LINE_AT_INFINITY, *sides], dtype=object), lines]))
        first = self.mesh.first_line
        pending = np.arange(first, first + len(lines), dtype=np.int32)
        if self.is_pencil and len(lines):
            leading = self._count_parallels(lines)
            self.mesh = pencil_mesh(sides, lines[:leading])
            pending = pending[leading:]
        if len(pending) > SORT_FROM:
            # The first stays first: it is the one known to cross a pencil.
            pending[1:] = pending[1:][_cache_friendly_order(self.table.floats[pending[1:]])]
        self._insert(pending)

    def size(self, name: str) -> int:
        return int(self.mesh.sizes[0][name])

    @property
    def is_pencil(self) -> bool:
        """Whether all lines so far are parallel, the region's sides included."""
        return self.size("rim") == 2

    @property
    def lines(self) -> Rows:
        first = self.mesh.first_line
        return self.rows[first : first + self.size("lines")]

    def add(self, line: Row) -> None:
        """Insert one line. Until the last step, which is atomic, the mesh does not know of it."""
        row = self.mesh.first_line + self.size("lines")
        self._stage(row, line)
        lines = self.rows[self.mesh.first_line : row + 1]
        if self.is_pencil and self._count_parallels(lines) == len(lines):
            self.mesh = pencil_mesh(self.sides, lines)
        else:
            self._insert(np.array([row], dtype=np.int32))

    def zone(self, line: Row) -> Indices | None:
        """Return a half-edge of each face that a line crosses; None if it belongs to the pencil."""
        staged = np.array([line], dtype=object)
        lines = np.concatenate([self.lines, staged])
        if self.is_pencil and self._count_parallels(lines) == len(lines):
            return None
        # On a copy of the table, so that queries may run side by side.
        rows = np.concatenate([self.rows[: self.mesh.first_line], lines])
        fallback = determinants(rows.__getitem__)
        zone = empty_zone(len(rows))
        return zone.entry[: trace_zone(self.mesh, row_table(rows, fallback), len(rows) - 1, zone)]

    def _load(self, rows: Rows) -> None:
        fallback = determinants(rows.__getitem__)
        # One assignment, so that the table never outlives the function whose address it holds.
        self._loaded = rows, row_table(rows, fallback), fallback

    @property
    def rows(self) -> Rows:
        return self._loaded[0]

    @property
    def table(self) -> RowTable:
        return self._loaded[1]

    def _stage(self, row: int, line: Row) -> None:
        if row == len(self.rows):
            self._load(np.concatenate([self.rows, self.rows]))
        self.rows[row] = line
        staged = row_table(self.rows[row : row + 1], self._loaded[2])
        self.table.floats[row] = staged.floats[0]
        self.table.residues[row] = staged.residues[0]
        self.table.whole[row] = staged.whole[0]

    def _count_parallels(self, lines: Rows) -> int:
        """Return how many lines belong to the pencil before one crosses it."""
        model = lines[0] if self.sides[0] == LINE_AT_INFINITY else self.sides[0]
        return next((i for i, line in enumerate(lines) if not parallel(model, line)), len(lines))

    def _insert(self, pending: Indices) -> None:
        if not len(pending):
            return
        rows = len(self.rows)
        zone = empty_zone(rows)
        per_line = 2 * rows + 2  # One edge across each face, and one more for each edge split.
        self.mesh = self.mesh._replace(
            rim=grown(self.mesh.rim, 2 * rows + 2), carrier=grown(self.mesh.carrier, rows)
        )
        while len(pending):
            edges = self.size("edges")
            if edges + per_line > len(self.mesh.line):
                capacity.require_room(edges + per_line, self.size("lines") + len(pending))
                reserve = SMALL_RESERVE if 2 * edges < SMALL_RESERVE else LARGE_RESERVE
                wanted = max(2 * edges, min(len(pending) * per_line, reserve)) + per_line
                self.mesh = _with_room(self.mesh, min(wanted, capacity.edge_limit()))
            budget = min(len(self.mesh.line) - per_line, edges + EDGES_PER_CALL)
            # Python, unlike compiled code, can be interrupted with a line half cut.
            mesh = self.mesh if is_compiled(insert_lines) else _copied(self.mesh)
            pending = pending[insert_lines(mesh, self.table, pending, zone, budget) :]
            self.mesh = mesh


def determinants(row: Callable[[int], Rows]) -> Callable[[int, int, int], int]:
    """Return the exact form of `orientation`, given what looks up a row."""

    def fallback(first: int, second: int, third: int) -> int:
        a, b, c = row(second).tolist()
        vertex = cross(row(first).tolist(), (mpz(a), mpz(b), mpz(c)))
        return int(sign(dot(row(third).tolist(), vertex)))

    return fallback


def _cache_friendly_order(floats: NDArray[np.float64]) -> NDArray[np.intp]:
    """Order lines so that each runs near the last: by fans of directions, then across each fan.

    Any order gives the same arrangement; this one finds most of each zone still in the cache.
    """
    a, b, c = (floats * np.where(floats[:, 1:2] < 0, -1, 1)).T
    angle = np.arctan2(a, b)
    fan = np.searchsorted(np.sort(angle), angle) * FANS // len(angle)
    return np.lexsort((c / np.hypot(a, b), fan))


def _with_room(mesh: Mesh, edges: int) -> Mesh:
    return mesh._replace(next=grown(mesh.next, 2 * edges), line=grown(mesh.line, edges))


def _copied(mesh: Mesh) -> Mesh:
    """Copy a mesh, without touching the pages that it only holds in reserve."""
    edges = int(mesh.sizes[0]["edges"])
    used = mesh._replace(next=mesh.next[: 2 * edges].copy(), line=mesh.line[:edges].copy())
    small = {name: getattr(mesh, name).copy() for name in ("rim", "corners", "carrier", "sizes")}
    return _with_room(used, len(mesh.line))._replace(**small)
