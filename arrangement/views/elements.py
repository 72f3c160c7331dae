"""Faces, edges and vertices: light views of an arrangement of lines or of segments."""

import operator
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self, TypeVar, overload

from gmpy2 import mpq

from arrangement.errors import GeometryError
from arrangement.geometry.half_edges import EDGE, FACE, VERTEX, twin
from arrangement.geometry.numbers import Point, Rational, nearest_floats
from arrangement.geometry.region import Ray, Region
from arrangement.geometry.rows import Row, foot
from arrangement.views.topology import FaceGeometry, Topology


class Vertex(tuple[Rational, Rational]):
    """A point where edges meet or end, or a lone point. It is also its exact pair (x, y).

    Examples:
        >>> from arrangement import Arrangement
        >>> x, y = Arrangement([(2, 0, -1), (0, 1, 0)]).vertices[0]
        >>> x
        mpq(1,2)
    """

    _topology: Topology
    _handle: int

    def __new__(cls, topology: Topology, handle: int) -> Self:
        vertex = super().__new__(cls, topology.point(handle))
        vars(vertex).update(_topology=topology, _handle=handle)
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
        """Its place in the arrangement's `vertices`."""
        return self._topology.index(VERTEX, self._handle)

    @property
    def edges(self) -> tuple["Edge", ...]:
        """The edges that start here, anticlockwise."""
        return tuple(Edge(self._topology, edge) for edge in self._topology.leaving(self._handle))

    @property
    def faces(self) -> tuple["Face", ...]:
        """The faces around it, anticlockwise, each once."""
        return tuple(Face(self._topology, face) for face in self._topology.faces_at(self._handle))

    @property
    def signs(self) -> tuple[int, ...]:
        """Its side of each line: +1, −1 or 0. Only an arrangement of lines has this."""
        return tuple(self._topology.signs_at(self.point).tolist())

    @property
    def sources(self) -> tuple[int, ...]:
        """The indices of the inputs that pass through it or end there, ascending."""
        return self._topology.vertex_sources(self._handle)

    @property
    def lines(self) -> tuple[int, ...]:
        """Another name for `sources`."""
        return self.sources

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return {"type": "Point", "coordinates": nearest_floats(self)}


class _View:
    def __init__(self, topology: Topology, handle: int) -> None:
        self._topology, self._handle = topology, handle

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self._topology is other._topology and self._handle == other._handle

    def __hash__(self) -> int:
        return hash((id(self._topology), self._handle))

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("a view cannot be pickled or copied: store its arrangement and its index")

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} {self._describe() if self._topology.current else '(stale)'}>"
        )

    def _describe(self) -> str:
        raise NotImplementedError

    @property
    def interior_point(self) -> Point:
        """An exact point in it."""
        raise NotImplementedError

    @property
    def signs(self) -> tuple[int, ...]:
        """The sign of a·x + b·y + c on it, for each line. Only an arrangement of lines has this."""
        return tuple(self._topology.signs_at(self.interior_point).tolist())


class Edge(_View):
    """A segment, ray or whole line, taken in one direction. Its face is on its left.

    Examples:
        >>> from arrangement import SegmentArrangement
        >>> edge = SegmentArrangement([[(0, 0), (2, 0)], [(1, 0), (3, 0)]]).edges[1]
        >>> edge, edge.sources
        (<Edge from Vertex(1, 0) to Vertex(2, 0)>, (0, 1))
    """

    def _describe(self) -> str:
        return f"from {self.start or 'infinity'} to {self.end or 'infinity'}"

    @property
    def index(self) -> int:
        """Its place in the arrangement's `edges`, which lists either it or its twin."""
        return self._topology.index(EDGE, self._handle)

    @property
    def twin(self) -> "Edge":
        """The same edge in the other direction."""
        self._topology.require_current()
        return Edge(self._topology, twin(self._handle))

    @property
    def next(self) -> "Edge":
        """The edge after it around its face, by way of infinity if need be."""
        return Edge(self._topology, self._topology.following(self._handle))

    @property
    def previous(self) -> "Edge":
        """The edge whose `next` it is."""
        return Edge(self._topology, self._topology.preceding(self._handle))

    @property
    def start(self) -> Vertex | None:
        """Where it starts, or None at infinity."""
        return self.twin.end

    @property
    def end(self) -> Vertex | None:
        """Where it ends, or None at infinity."""
        vertex = self._topology.end(self._handle)
        return None if vertex is None else Vertex(self._topology, vertex)

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """Its finite ends."""
        return tuple(end for end in (self.start, self.end) if end is not None)

    @property
    def bounded(self) -> bool:
        """Whether both of its ends are finite."""
        return len(self.vertices) == 2

    @property
    def face(self) -> "Face | None":
        """The face on its left, or None outside the region."""
        face = self._topology.left(self._handle)
        return None if face is None else Face(self._topology, face)

    @property
    def faces(self) -> tuple["Face | None", "Face | None"]:
        """The faces on its left and on its right."""
        return self.face, self.twin.face

    @property
    def halfplane(self) -> Row:
        """Its line (a, b, c), positive on its left."""
        return self._topology.side(self._handle)

    @property
    def direction(self) -> Point:
        """A vector that points along it, of no particular length."""
        a, b, _ = self.halfplane
        return mpq(b), mpq(-a)

    @property
    def sources(self) -> tuple[int, ...]:
        """The indices of the inputs that run along it. A side of the region may have none."""
        return self._topology.edge_sources(self._handle)

    @property
    def lines(self) -> tuple[int, ...]:
        """Another name for `sources`."""
        return self.sources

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
    """An open, connected part of the plane that no edge crosses.

    A face of lines is convex. A face of segments may be concave, and have holes and loose parts.

    Examples:
        >>> from arrangement import SegmentArrangement
        >>> face = SegmentArrangement([[(0, 0), (4, 0), (0, 3), (0, 0)], (1, 1)]).faces[1]
        >>> face.area, face.isolated_vertices
        (mpq(6,1), (Vertex(1, 1),))
    """

    def _describe(self) -> str:
        return f"with {len(self.edges)} edges" + ("" if self.bounded else ", unbounded")

    @cached_property
    def _known_shape(self) -> FaceGeometry:
        return self._topology.shape(self._handle)

    @property
    def _shape(self) -> FaceGeometry:
        self._topology.require_current()
        return self._known_shape

    def _corners(self, ring: Sequence[int]) -> tuple[Vertex, ...]:
        return tuple(start for edge in ring if (start := Edge(self._topology, edge).start))

    @property
    def index(self) -> int:
        """Its place in the arrangement's `faces`, and its row in the per-face arrays."""
        return self._topology.index(FACE, self._handle)

    @property
    def edges(self) -> tuple[Edge, ...]:
        """The edges between it and other faces: anticlockwise around it, then around its holes.

        In an unbounded face of lines, the first comes in from infinity.
        """
        rings = self._topology.rings(self._handle)
        return tuple(Edge(self._topology, edge) for ring in rings for edge in ring)

    @property
    def vertices(self) -> tuple[Vertex, ...]:
        """The finite corners of its outer boundary, anticlockwise."""
        return self._corners(self._topology.rings(self._handle)[0])

    @property
    def holes(self) -> tuple[tuple[Vertex, ...], ...]:
        """The corners of each hole, clockwise. A hole may touch the boundary at a point."""
        self._topology.require_current()
        face, holes = self._topology.last_holes
        if face != self._handle:
            holes = tuple(map(self._corners, self._topology.rings(self._handle)[1:]))
            self._topology.last_holes = self._handle, holes
        return tuple(holes)

    @property
    def sources(self) -> tuple[int, ...]:
        """The indices of the polygons that cover it, ascending. Only an `Overlay` has these."""
        return self._topology.face_sources(self._handle)

    @property
    def loose_edges(self) -> tuple[Edge, ...]:
        """The edges that have this face on both sides, such as dangling ends, each once."""
        return tuple(
            Edge(self._topology, edge) for edge in self._topology.loose_parts(self._handle)[0]
        )

    @property
    def isolated_vertices(self) -> tuple[Vertex, ...]:
        """The lone points inside it."""
        return tuple(Vertex(self._topology, v) for v in self._topology.loose_parts(self._handle)[1])

    @property
    def neighbors(self) -> tuple["Face", ...]:
        """The other faces that share an edge with it, each once."""
        return tuple(dict.fromkeys(face for edge in self.edges if (face := edge.twin.face)))

    @property
    def bounded(self) -> bool:
        """Whether its area is finite."""
        return self._shape.bounded

    @property
    def area(self) -> Rational | float:
        """The exact area, without that of its holes, or `math.inf`."""
        return self._shape.area

    @property
    def centroid(self) -> Point | None:
        """The exact centre of mass, or None if unbounded."""
        return self._shape.centroid

    @property
    def interior_point(self) -> Point:
        """An exact point strictly inside."""
        return self._shape.interior_point

    @property
    def region(self) -> Region:
        """The face with its boundary, for `within=`. Only a face of lines has this."""
        if not isinstance(shape := self._shape, Region):
            raise AttributeError("a face of segments is no convex region. See vertices and holes.")
        return shape

    @property
    def halfplanes(self) -> tuple[Row, ...]:
        """One row (a, b, c) for each edge, positive inside. Only a face of lines has these."""
        return self.region.halfplanes

    @property
    def rays(self) -> tuple[Ray, ...]:
        """Its unbounded edges, pointing outwards. Only a face of lines has these."""
        return self.region.rays

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        _require_bounded(self)
        return self._topology.geojson(self._handle)


def _require_bounded(view: Edge | Face) -> None:
    if not view.bounded:
        raise GeometryError("GeoJSON has nothing unbounded. Skip it, or build lines within a box.")


KINDS = Vertex, Edge, Face
Element = TypeVar("Element", Vertex, Edge, Face)


def element(topology: Topology, dimension: int, handle: int) -> Face | Edge | Vertex | None:
    return None if dimension < 0 else KINDS[dimension](topology, handle)


class Elements(Sequence[Element]):
    """The vertices, edges or faces of an arrangement, each made when it is asked for."""

    def __init__(self, topology: Topology, kind: type[Element]) -> None:
        self._topology, self._dimension = topology, KINDS.index(kind)
        self._kind: type[Element] = kind
        self._count = topology.count(self._dimension)

    def __len__(self) -> int:
        self._topology.require_current()
        return self._count

    @overload
    def __getitem__(self, index: int) -> Element: ...
    @overload
    def __getitem__(self, index: slice) -> list[Element]: ...
    def __getitem__(self, index: int | slice) -> Element | list[Element]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        place = range(len(self))[operator.index(index)]
        return self._kind(self._topology, self._topology.handle(self._dimension, place))

    def __contains__(self, view: object) -> bool:
        self._topology.require_current()
        if isinstance(view, self._kind) and view._topology is self._topology:  # noqa: SLF001
            return True
        return self._kind is Vertex and super().__contains__(view)

    def __repr__(self) -> str:
        return f"<{self._count:,} of {self._kind.__name__}>"
