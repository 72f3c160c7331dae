"""What `split` and `overlay` return."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices
from arrangement.geometry.linework import HOLE, LINE, SHELL
from arrangement.geometry.numbers import Point, Rational, nearest_floats
from arrangement.geometry.rings import area_and_centroid, signed_area
from arrangement.interop.paths import Paths, own_paths
from arrangement.polygons.areas import Areas
from arrangement.polygons.layer import Layer
from arrangement.polygons.merging import each_alone
from arrangement.polygons.rounding import float_polygon
from arrangement.runtime.formats import stored
from arrangement.sweep.mesh import SegmentMesh

Ring = tuple[Point, ...]


class _Stored:
    def __getstate__(self) -> dict[str, Any]:
        names = (field.name for field in fields(self))  # type: ignore[arg-type]
        return {"version": 1, "fields": {name: getattr(self, name) for name in names}}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(stored(state)["fields"])


@dataclass(frozen=True)
class Piece(_Stored):
    """One of the connected parts into which `split` cuts a polygon.

    Attributes:
        vertices: The outer ring: exact, anticlockwise and not closed.
        holes: The inner rings, clockwise.
        signs: For each cutter, the piece's side (+1 or −1) of an infinite line, and otherwise 0.

    Examples:
        >>> from arrangement import split
        >>> split([(0, 0), (2, 0), (0, 2)], [(1, 0, -1)])[1].area
        mpq(1,2)
    """

    vertices: Ring
    holes: tuple[Ring, ...]
    signs: tuple[int, ...]

    @property
    def area(self) -> Rational:
        """The exact area, without that of its holes."""
        return sum(map(signed_area, self.holes), signed_area(self.vertices))

    @property
    def centroid(self) -> Point:
        """The exact centre of mass."""
        return area_and_centroid([self.vertices, *self.holes])[1]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        if "_cut" not in vars(self):
            return float_polygon([self.vertices, *self.holes])
        cut, place = vars(self)["_cut"]
        return dict(cut.layer.geojson(cut.order[place]))

    if not TYPE_CHECKING:  # Or a type checker would accept any misspelt name.

        def __getattr__(self, name: str) -> Any:
            # Rationals cost more than the cutting did, so a field is filled in when first read.
            cut, place = vars(self).get("_cut", (None, None))
            if cut is None or name not in self.__dataclass_fields__:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            vars(self).update(cut.fields(place, name))
            return vars(self)[name]


@dataclass(frozen=True)
class OverlayPiece(Piece):
    """A connected area that no polygon's boundary crosses, as returned by `overlay`.

    Attributes:
        vertices: The outer ring: exact, anticlockwise and not closed.
        holes: The inner rings, clockwise.
        signs: Empty, since there are no cutters.
        sources: The indices of the polygons that cover it, ascending. A gap has none.

    Examples:
        >>> from arrangement import overlay
        >>> overlay([[(0, 0), (1, 0), (0, 1)]] * 2)[0].sources
        (0, 1)
    """

    sources: tuple[int, ...]


@dataclass(frozen=True)
class LinePiece(_Stored):
    """A stretch of a polyline between two places where cutters meet it.

    Attributes:
        vertices: Its exact points, in the direction in which the polyline was given.
        signs: For each cutter, the piece's side (+1 or −1) of an infinite line. It is 0
            if the piece runs along that line, and for any other cutter.

    Examples:
        >>> from arrangement import split
        >>> road = {"type": "LineString", "coordinates": [(0, 0), (4, 0)]}
        >>> [piece.signs for piece in split(road, [(1, 0, -1)])]
        [(-1,), (1,)]
    """

    vertices: Ring
    signs: tuple[int, ...]

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        points = tuple(map(nearest_floats, self.vertices))
        return {"type": "LineString", "coordinates": points if len(set(points)) > 1 else ()}


@own_paths.register
def _(item: Piece | LinePiece) -> Paths:
    yield item.vertices, SHELL if isinstance(item, Piece) else LINE
    yield from ((hole, HOLE) for hole in (item.holes if isinstance(item, Piece) else ()))


AnyPiece = TypeVar("AnyPiece", bound=Piece)


class Cut:
    """Some faces of a mesh, from which their pieces take what they are asked for."""

    def __init__(self, mesh: SegmentMesh, faces: NDArray[Any]) -> None:
        self.mesh, self.areas = mesh, Areas(mesh, each_alone(faces))
        self.order = np.arange(len(faces))
        """For each piece, which of the faces it is."""
        self._point = cache(mesh.point)
        self._labels: Mapping[str, Callable[[int], Any]] = {}

    def pieces(self, kind: type[AnyPiece], **labels: Callable[[int], Any]) -> list[AnyPiece]:
        """Return a piece for each face. `labels` give its other fields from its place."""
        self._labels = labels
        pieces = [kind.__new__(kind) for _ in range(len(self.order))]
        for place, piece in enumerate(pieces):
            vars(piece)["_cut"] = self, place
        return pieces

    @cached_property
    def layer(self) -> Layer:
        return self.areas.rounded(straighten=False)

    def fields(self, place: int, name: str) -> dict[str, Any]:
        if name in self._labels:
            return {name: self._labels[name](place)}
        outer, *holes = map(self._ring, self.areas.halves.rings_of(self.order[place]))
        holes.sort(key=lambda ring: (signed_area(ring), ring))
        return {"vertices": outer, "holes": tuple(holes)}

    def corners(self, ring: Indices) -> Indices:
        """Return the half-edges of a ring at whose starts it has a vertex."""
        return ring

    def _ring(self, halves: Indices) -> Ring:
        return tuple(map(self._point, self.mesh.tail(self.corners(halves)).tolist()))
