"""What the views and the arrays ask of a mesh, whether of lines or of segments.

Elements are named by *handles*, integers whose meaning is the mesh's own. An edge's is a half-edge,
as in `half_edges`. Every question raises `StaleViewError` once the arrangement has changed.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import NONE
from arrangement.geometry.numbers import Point, Rational
from arrangement.geometry.points import Points
from arrangement.geometry.rows import Row
from arrangement.polygons.layer import Layer
from arrangement.views.arrays import Incidence, Locations, Polygons


class FaceGeometry(Protocol):
    """A face's geometry."""

    @property
    def bounded(self) -> bool: ...
    @property
    def area(self) -> Rational | float: ...
    @property
    def centroid(self) -> Point | None: ...
    @property
    def interior_point(self) -> Point: ...


class Topology(ABC):
    """Dimension 0 stands for the vertices, 1 for the edges and 2 for the faces."""

    last_holes: tuple[int, Any] = NONE, ()
    """A face and its `holes`, so that a loop over them does not make them all at every step."""

    @property
    @abstractmethod
    def current(self) -> bool: ...
    @abstractmethod
    def require_current(self) -> None: ...

    @abstractmethod
    def count(self, dimension: int) -> int: ...
    @abstractmethod
    def handle(self, dimension: int, index: int) -> int: ...
    @abstractmethod
    def index(self, dimension: int, handle: int) -> int: ...
    @abstractmethod
    def locate(self, point: Point) -> tuple[int, int]:
        """Return the dimension, or −1 for none, and the handle of what holds a point."""

    @abstractmethod
    def point(self, vertex: int) -> Point: ...
    @abstractmethod
    def leaving(self, vertex: int) -> list[int]:
        """Return the half-edges that start at a vertex, anticlockwise."""

    @abstractmethod
    def faces_at(self, vertex: int) -> list[int]: ...
    @abstractmethod
    def vertex_sources(self, vertex: int) -> tuple[int, ...]: ...

    @abstractmethod
    def following(self, edge: int) -> int: ...
    @abstractmethod
    def preceding(self, edge: int) -> int: ...
    @abstractmethod
    def end(self, edge: int) -> int | None: ...
    @abstractmethod
    def left(self, edge: int) -> int | None: ...
    @abstractmethod
    def side(self, edge: int) -> Row: ...
    @abstractmethod
    def edge_sources(self, edge: int) -> tuple[int, ...]: ...

    @abstractmethod
    def rings(self, face: int) -> Sequence[Sequence[int]]:
        """Return the half-edges around a face, and then those around each of its holes."""

    @abstractmethod
    def loose_parts(self, face: int) -> tuple[list[int], list[int]]:
        """Return the edges that have a face on both sides, and the vertices alone in it."""

    @abstractmethod
    def shape(self, face: int) -> FaceGeometry: ...
    @abstractmethod
    def geojson(self, face: int) -> dict[str, Any]: ...

    def face_sources(self, face: int) -> tuple[int, ...]:
        self.require_current()
        raise AttributeError("only a face of an Overlay has sources")

    @abstractmethod
    def signs_at(self, point: Point) -> NDArray[np.int8]: ...

    @abstractmethod
    def vertex_coordinates(self, exact: bool) -> NDArray[Any]: ...
    @abstractmethod
    def edge_incidence(self) -> Incidence: ...
    @abstractmethod
    def face_polygons(self, exact: bool) -> Polygons: ...
    @abstractmethod
    def locate_points(self, points: Points) -> Locations: ...
    @abstractmethod
    def bounded_faces(self) -> NDArray[np.bool_]: ...
    @abstractmethod
    def float_faces(self) -> Layer:
        """Return the bounded faces as valid polygons."""
