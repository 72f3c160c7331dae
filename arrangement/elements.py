"""Faces, edges and vertices: light views of an arrangement, each one a half-edge underneath."""

import operator
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self, TypeVar, overload

from gmpy2 import mpq

from arrangement.dcel.snapshot import Snapshot
from arrangement.errors import GeometryError
from arrangement.lines import Row, foot
from arrangement.numbers import Point, Rational, nearest_floats
from arrangement.region import Ray, Region


class Vertex(tuple[Rational, Rational]):
    """A point where lines, or sides of the region, meet. It is also its exact pair (x, y)."""

    _mesh: Snapshot
    _arrival: int

    def __new__(cls, mesh: Snapshot, arrival: int) -> Self:
        x, y, w = mesh.head(arrival)
        vertex = super().__new__(cls, (mpq(x, w), mpq(y, w)))
        vertex._mesh, vertex._arrival = mesh, arrival
        return vertex

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (self.point,)

    def __repr__(self) -> str:
        return f"Vertex({self[0]}, {self[1]})"

    @property
    def point(self) -> Point:
        """The plain pair (x, y)."""
        return self[0], self[1]

    @property
    def index(self) -> int:  # type: ignore[override]
        """Its place in `Arrangement.vertices`."""
        self._mesh.require_current()
        return int(self._mesh.heads[self._arrival])

    @property
    def edges(self) -> tuple["Edge", ...]:
        """The edges that start here, anticlockwise."""
        return tuple(Edge(self._mesh, e ^ 1) for e in reversed(self._mesh.star(self._arrival)))

    @property
    def faces(self) -> tuple["Face", ...]:
        """The faces around it, anticlockwise."""
        return tuple(face for edge in self.edges if (face := edge.face))

    @property
    def signs(self) -> tuple[int, ...]:
        """Its side of each line: +1, −1 or 0."""
        return tuple(self._mesh.signs_at(self.point).tolist())

    @property
    def lines(self) -> tuple[int, ...]:
        """The indices of the lines through it."""
        return _zeros(self.signs)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {"type": "Point", "coordinates": nearest_floats(self)}


class _View:
    def __init__(self, mesh: Snapshot, edge: int) -> None:
        self._mesh, self._edge = mesh, edge

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._mesh is other._mesh and self._edge == other._edge

    def __hash__(self) -> int:
        return hash((id(self._mesh), self._edge))

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a view cannot be pickled or copied: store its arrangement and its index")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._describe() if self._mesh.current else '(stale)'}>"

    def _describe(self) -> str:
        raise NotImplementedError

    @property
    def interior_point(self) -> Point:
        raise NotImplementedError

    @property
    def signs(self) -> tuple[int, ...]:
        """The sign of a·x + b·y + c on it, for each line in input order."""
        return tuple(self._mesh.signs_at(self.interior_point).tolist())


class Edge(_View):
    """A segment, ray or whole line, taken in one direction. Its face is on its left."""

    def _describe(self) -> str:
        return f"from {self.start or 'infinity'} to {self.end or 'infinity'}"

    @property
    def index(self) -> int:
        """Its place in `Arrangement.edges`, which lists either it or its twin."""
        self._mesh.require_current()
        return int(self._mesh.edge_numbers[self._edge >> 1])

    @property
    def twin(self) -> "Edge":
        """The same edge in the other direction."""
        self._mesh.require_current()
        return Edge(self._mesh, self._edge ^ 1)

    @property
    def next(self) -> "Edge":
        """The edge after it around its face, by way of infinity if need be."""
        edge = self._mesh.after(self._edge)
        while self._mesh.at_infinity(edge):
            edge = self._mesh.after(edge)
        return Edge(self._mesh, edge)

    @property
    def previous(self) -> "Edge":
        """The edge whose `next` it is."""
        edge = self._mesh.star(self._edge ^ 1)[-1]
        while self._mesh.at_infinity(edge):
            edge = self._mesh.star(edge ^ 1)[-1]
        return Edge(self._mesh, edge)

    @property
    def start(self) -> Vertex | None:
        """Where it starts, or None at infinity."""
        return self.twin.end

    @property
    def end(self) -> Vertex | None:
        """Where it ends, or None at infinity."""
        return Vertex(self._mesh, self._edge) if self._mesh.head(self._edge)[2] else None

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """Its finite ends."""
        return tuple(end for end in (self.start, self.end) if end is not None)

    @property
    def bounded(self) -> bool:
        return len(self.vertices) == 2

    @property
    def face(self) -> "Face | None":
        """The face on its left, or None outside the region."""
        return None if self._mesh.outside(self._edge) else Face(self._mesh, self._edge)

    @property
    def faces(self) -> tuple["Face | None", "Face | None"]:
        """The faces on its left and on its right."""
        return self.face, self.twin.face

    @property
    def halfplane(self) -> Row:
        """Its line (a, b, c), positive on its left."""
        return self._mesh.side(self._edge)

    @property
    def direction(self) -> Point:
        a, b, _ = self.halfplane
        return mpq(b), mpq(-a)

    @property
    def lines(self) -> tuple[int, ...]:
        """The indices of the lines along it. A side of the region may have none."""
        return _zeros(self.signs)

    @property
    def interior_point(self) -> Point:
        """An exact point on it that is not an end."""
        start, end, (dx, dy) = self.start, self.end, self.direction
        if start and end:
            return (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        x, y = start or end or foot(self.halfplane)
        step = (-1 if end else 1) / max(abs(dx), abs(dy))
        return x + step * dx, y + step * dy

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        _require_bounded(self)
        return {"type": "LineString", "coordinates": tuple(map(nearest_floats, self.vertices))}


class Face(_View):
    """An open convex cell that no line crosses."""

    def __init__(self, mesh: Snapshot, edge: int) -> None:
        super().__init__(mesh, min(mesh.cycle(edge)))

    def _describe(self) -> str:
        return f"with {len(self.edges)} edges" + ("" if self.bounded else ", unbounded")

    @cached_property
    def _region(self) -> Region:
        return Region._from_sides([self._mesh.side(e) for e in self._mesh.cycle(self._edge)])

    @property
    def region(self) -> Region:
        """Its closure, which outlives the arrangement and can serve as `within=`."""
        self._mesh.require_current()
        return self._region

    @property
    def index(self) -> int:
        """Its place in `Arrangement.faces`, and its row in the per-face arrays."""
        self._mesh.require_current()
        return int(self._mesh.walk.face[self._edge])

    @property
    def edges(self) -> tuple[Edge, ...]:
        """Its edges, anticlockwise. If it is unbounded, the first comes in from infinity."""
        by_side = {self._mesh.side(edge): edge for edge in self._mesh.cycle(self._edge)}
        return tuple(Edge(self._mesh, by_side[side]) for side in self.halfplanes)

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """Its finite corners, anticlockwise."""
        return tuple(start for edge in self.edges if (start := edge.start))

    @property
    def neighbors(self) -> tuple["Face", ...]:
        """The faces that share an edge with it."""
        return tuple(face for edge in self.edges if (face := edge.twin.face))

    @property
    def halfplanes(self) -> tuple[Row, ...]:
        """One row (a, b, c) for each edge, positive inside."""
        return self.region.halfplanes

    @property
    def bounded(self) -> bool:
        return self.region.bounded

    @property
    def rays(self) -> tuple[Ray, ...]:
        """The unbounded parts of its boundary, pointing outwards."""
        return self.region.rays

    @property
    def area(self) -> Rational | float:
        """The exact area, or `math.inf`."""
        return self.region.area

    @property
    def centroid(self) -> Point | None:
        """The exact centre of mass, or None if unbounded."""
        return self.region.centroid

    @property
    def interior_point(self) -> Point:
        """An exact point strictly inside."""
        return self.region.interior_point

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        _require_bounded(self)
        ring = tuple(map(nearest_floats, self.region.vertices))
        return {"type": "Polygon", "coordinates": ((*ring, ring[0]),)}


Element = TypeVar("Element", Vertex, Edge, Face)


class Elements(Sequence[Element]):
    """The vertices, edges or faces of an arrangement, each made when it is asked for."""

    def __init__(
        self, mesh: Snapshot, kind: type[Element], count: int, half_edge: Callable[[int], int]
    ) -> None:
        self._mesh, self._count, self._half_edge = mesh, count, half_edge
        self._kind: type[Element] = kind

    def __len__(self) -> int:
        self._mesh.require_current()
        return self._count

    @overload
    def __getitem__(self, index: int) -> Element: ...
    @overload
    def __getitem__(self, index: slice) -> list[Element]: ...
    def __getitem__(self, index: int | slice) -> Element | list[Element]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return self._kind(self._mesh, int(self._half_edge(range(len(self))[operator.index(index)])))

    def __contains__(self, element: object) -> bool:
        self._mesh.require_current()
        if isinstance(element, self._kind) and element._mesh is self._mesh:
            return True
        return self._kind is Vertex and super().__contains__(element)

    def __repr__(self) -> str:
        return f"<{self._count:,} of {self._kind.__name__}>"


def _zeros(signs: Sequence[int]) -> tuple[int, ...]:
    return tuple(line for line, sign in enumerate(signs) if sign == 0)


def _require_bounded(element: Edge | Face) -> None:
    if not element.bounded:
        raise GeometryError("GeoJSON has nothing unbounded. Build the arrangement within a box.")
