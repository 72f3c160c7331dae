"""A mesh as it stands between two insertions, with what is derived from it on first use."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import StaleViewError
from arrangement.geometry.half_edges import edge_of, star, twin
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.numbers import Point
from arrangement.geometry.points import from_exact
from arrangement.geometry.rows import Row, cross
from arrangement.lines.builder import Builder
from arrangement.lines.locate import Probe
from arrangement.lines.mesh import INFINITY
from arrangement.lines.walk import UNSEEN, Walk, number_heads, walk_faces


class Snapshot:
    """Refuses to answer once a line has been added, so nothing read through it is stale."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.line_count = builder.size("lines")

    @property
    def current(self) -> bool:
        return self._builder.size("lines") == self.line_count

    def require_current(self) -> None:
        if not self.current:
            raise StaleViewError(
                "a line was added after this element was taken from its arrangement. "
                "Look it up again, or add lines to a copy()."
            )

    @property
    def builder(self) -> Builder:
        self.require_current()
        return self._builder

    # Single half-edges. None of these numbers the mesh.

    def after(self, edge: int) -> int:
        return int(self.builder.mesh.next[edge])

    def row_of(self, edge: int) -> int:
        return int(self.builder.mesh.line[edge_of(edge)])

    def at_infinity(self, edge: int) -> bool:
        return self.row_of(edge) == INFINITY

    def on_rim(self, edge: int) -> bool:
        return self.row_of(edge) < self.builder.mesh.first_line

    def outside(self, edge: int) -> bool:
        return edge & 1 == 1 and self.on_rim(edge)

    def side(self, edge: int) -> Row:
        """Return the line of a half-edge, positive on its left."""
        a, b, c = self.builder.rows[self.row_of(edge)]
        return (-a, -b, -c) if edge & 1 else (a, b, c)

    def is_listed(self, edge: int) -> bool:
        """Of two twins, list the inner one, or else the one that runs left to right or upwards."""
        a, b, _ = self.side(edge)
        return edge & 1 == 0 if self.on_rim(edge) else (b, -a) > (0, 0)

    def head(self, edge: int) -> Row:
        """Return the point (x, y, w) at which a half-edge ends."""
        if self.outside(edge):  # Only inner faces turn at every vertex.
            edge = twin(self.after(edge))
        return cross(self.side(edge), self.side(self.after(edge)))

    def cycle(self, edge: int) -> list[int]:
        """Return the half-edges around a face, from `edge` on."""
        successors, edges = self.builder.mesh.next, [edge]
        while (following := int(successors[edges[-1]])) != edge:
            edges.append(following)
        return edges

    def star(self, edge: int) -> list[int]:
        return star(self.builder.mesh.next, edge)

    def signs_at(self, point: Point) -> NDArray[np.int8]:
        return Probe(self.builder, from_exact([point])).signs()

    # The whole mesh.

    @cached_property
    def walk(self) -> Walk:
        return walk_faces(self.builder.mesh)

    @property
    def rim(self) -> Indices:
        return self.builder.mesh.rim[: self.builder.size("rim")]

    @property
    def edge_count(self) -> int:
        infinite = np.count_nonzero(self.builder.mesh.line[edge_of(self.rim)] == INFINITY)
        return self.builder.size("edges") - int(infinite)

    @cached_property
    def edges(self) -> Indices:
        """The listed half-edge of each finite edge."""
        mesh, cycles = self.builder.mesh, self.walk.cycles
        backward = np.array([(b, -a) < (0, 0) for a, b, _ in self.builder.rows], dtype=np.int8)
        backward[: mesh.first_line] = 0
        rows = mesh.line[edge_of(cycles)]
        return np.compress((rows != INFINITY) & (cycles & 1 == backward[rows]), cycles)

    @cached_property
    def edge_numbers(self) -> Indices:
        """For each pair of twins, its place in `edges`."""
        numbers = np.full(self.builder.size("edges"), NONE, dtype=np.int32)
        numbers[edge_of(self.edges)] = np.arange(len(self.edges))
        return numbers

    @cached_property
    def _vertices(self) -> tuple[Indices, Indices]:
        mesh = self.builder.mesh
        heads = np.full(2 * self.builder.size("edges"), UNSEEN, dtype=np.int32)
        if len(infinite := self._arrivals_at_infinity()):
            number_heads(mesh, infinite, heads, np.empty_like(infinite))
            np.minimum(heads, NONE, out=heads)
        arrivals = np.empty(self.builder.size("vertices"), dtype=np.int32)
        number_heads(mesh, self.walk.cycles, heads, arrivals)
        return heads, arrivals

    def _arrivals_at_infinity(self) -> Indices:
        """The half-edges of the rim that end on the line at infinity, or between parallel sides."""
        rim, rows = self.rim, self.builder.mesh.line[edge_of(self.rim)]
        infinite = rows == INFINITY
        for corner in np.flatnonzero(rows != np.roll(rows, -1)).tolist():
            infinite[corner] = not self.head(int(rim[corner]))[2]
        return np.compress(infinite, rim)

    @property
    def heads(self) -> Indices:
        """For each half-edge, the number of the vertex at which it ends; NONE at infinity."""
        return self._vertices[0]

    @property
    def arrivals(self) -> Indices:
        """For each finite vertex, an inner half-edge that ends at it."""
        return self._vertices[1]
