"""The faces into which polygons cut one another."""

from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import repeat
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import Geometries, Geometry, Number
from arrangement.errors import GeometryError
from arrangement.geometry.indices import NONE
from arrangement.geometry.linework import Linework
from arrangement.geometry.points import rationals
from arrangement.interop.kinds import is_list
from arrangement.interop.reading import read_polygons
from arrangement.operations.pieces import Cut, OverlayPiece
from arrangement.polygon_set import PolygonSet, polygon_sets
from arrangement.polygons.areas import Areas
from arrangement.polygons.covering import Fill, fill_rule
from arrangement.polygons.merging import by_owner
from arrangement.runtime.formats import stored
from arrangement.segments import SegmentArrangement
from arrangement.snapping.stage import read_tolerance
from arrangement.views.arrays import Sources
from arrangement.views.segment_topology import OverlayTopology
from arrangement.views.weights import read_weights


class Overlay(SegmentArrangement):
    """The arrangement of some polygons' rings, whose faces know which polygons cover them.

    Args:
        polygons: A list, an array or a GeoDataFrame of polygons. Each is a ring of points, a list
            of rings, a face, a piece, a `PolygonSet`, a matplotlib path, or from shapely or
            GeoJSON. They need not be valid. A MultiPolygon covers the union of its parts, and an
            empty polygon or None keeps its index and covers nothing.
        fill: What a polygon covers. "evenodd": what is inside an odd number of its rings.
            "nonzero" or "positive": where their winding numbers add up to that, counting
            anticlockwise. "structure": what its shell winds around and no hole does.
        tolerance: First join the corners, sides and crossings that are within this distance of one
            another. Nothing moves by more than three times as much, and the rest is exact.

    Raises:
        GeometryError: If a coordinate is not finite, or `fill` or `tolerance` cannot be used.
        GeometryTypeError: If an input is not a polygon.
        CapacityError: If the crossings would not fit in memory.

    Examples:
        >>> layer = Overlay([[(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 1), (3, 1), (3, 3), (1, 3)]])
        >>> layer.locate((1.5, 1.5)).sources
        (0, 1)
        >>> layer.face_depths().tolist(), layer.face_areas().tolist()
        ([0, 1, 2, 1], [inf, 3.0, 1.0, 3.0])
    """

    def __init__(
        self, polygons: Geometries = (), *, fill: Fill = "evenodd", tolerance: Number = 0
    ) -> None:
        fill_rule(fill)
        self._fill = fill
        self._start(read_polygons(polygons), read_tolerance(tolerance))
        self._built = self._build()

    def _build(self) -> OverlayTopology:
        return OverlayTopology(self._linework, self._tolerance, self._fill)

    def _read(self, geometry: Geometry) -> Linework:
        return read_polygons([geometry], first=self._inputs)

    @property
    def _topology(self) -> OverlayTopology:
        return cast(OverlayTopology, super()._topology)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "rings": super().__getstate__(), "fill": self._fill}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._fill = stored(state)["fill"]
        super().__setstate__(state["rings"])

    def face_depths(self) -> NDArray[np.intp]:
        """Count the polygons that cover each face.

        Returns:
            A count for each face, in the order of `faces`.

        Examples:
            >>> Overlay([[(0, 0), (1, 0), (0, 1)]] * 3).face_depths().tolist()
            [0, 3]
        """
        return self._topology.face_depths()

    def face_sources(self) -> Sources:
        """List the polygons that cover each face.

        Returns:
            Two arrays, with an entry for each pair of a face and a polygon that covers it. Their
            length is the sum of `face_depths`.

        Examples:
            >>> Overlay([None, [(0, 0), (1, 0), (0, 1)]]).face_sources().polygons.tolist()
            [1]
        """
        return Sources(*self._topology.cover.all_pairs())

    def face_sums(self, weights: ArrayLike, *, initial: ArrayLike = 0) -> NDArray[Any]:
        """Add each polygon's weight to every face that it covers.

        Args:
            weights: A number or a vector for each polygon.
            initial: The value at which every face's sum starts.

        Returns:
            A sum for each face. Integers and rationals are exact, and floats correctly rounded.

        Raises:
            GeometryError: If the shapes do not fit, or a weight is not finite.

        Examples:
            >>> Overlay([[(0, 0), (1, 0), (0, 1)]] * 2).face_sums([1, 10]).tolist()
            [0, 11]
        """
        columns, start, shape = read_weights(weights, initial, self._inputs, "polygons")
        cover = self._topology.cover
        if columns.dtype == np.float64:  # Or the weights of far polygons would leave their errors.
            sums = (cover.sums(rationals(columns)) + rationals(start)).astype(np.float64)
        else:
            sums = cover.sums(columns) + start
        return np.asarray(sums).reshape(len(self.faces), *shape)

    def dissolve(self, labels: Iterable[Hashable]) -> dict[Any, PolygonSet]:
        """Merge the faces that have the same label.

        Args:
            labels: A label for each face, such as a number, a truth value or a name. Faces with
                None or NaN are left out, and so is face 0, which is unbounded.

        Returns:
            The exact area of each label, in order of the labels if they have one. The areas are
            rounded together, so their shapely polygons fit.

        Raises:
            GeometryError: If there is not one label for each face.

        Examples:
            >>> layer = Overlay([[(0, 0), (4, 0), (0, 4)], [(0, 0), (2, 0), (0, 2)]])
            >>> {depth: int(s.area) for depth, s in layer.dissolve(layer.face_depths()).items()}
            {1: 6, 2: 2}
        """
        names, owners = _numbered(labels, len(self.faces))
        areas = Areas(self._topology.mesh, by_owner(owners, len(names)))
        return dict(zip(names, polygon_sets(areas), strict=True))


def _numbered(labels: Any, faces: int) -> tuple[list[Any], NDArray[np.intp]]:
    """Return the labels in use, and the place of each face's among them, or NONE."""
    listed = labels.tolist() if hasattr(type(labels), "tolist") else labels
    if not is_list(listed) or len(listed := list(listed)) != faces:
        raise GeometryError(
            f"labels must have one entry for each of the {faces:,} faces, face 0 included. "
            "To merge whole polygons by a column, make a PolygonSet of each group."
        )
    try:
        names = list(filter(_is_present, dict.fromkeys(listed[1:])))
    except TypeError as error:
        raise GeometryError(f"a label must be usable as a key of a dict: {error}") from None
    with suppress(TypeError):
        names = sorted(names)
    places = {name: place for place, name in enumerate(names)}
    return names, np.array([NONE, *map(places.get, listed[1:], repeat(NONE))], dtype=np.intp)


def _is_present(label: Any) -> bool:
    is_itself = label == label  # NaN is not, and pandas's missing value does not say.
    return label is not None and isinstance(is_itself, bool | np.bool_) and bool(is_itself)


def overlay(polygons: Geometries) -> list[OverlayPiece]:
    """Cut polygons along one another's boundaries, exactly, and say which cover each piece.

    These are the bounded faces of an `Overlay`, which also gives them as arrays, far more quickly.

    Args:
        polygons: Any number of polygons, in any form that `split` takes. They need not be valid:
            each covers what lies inside an odd number of its rings, and a MultiPolygon the union of
            its parts. Z coordinates are dropped, and an empty polygon covers nothing.

    Returns:
        The pieces, sorted by `vertices[0]`. A gap that the polygons enclose, such as a
        hole, is a piece too, with no `sources`.

    Raises:
        GeometryError: If a coordinate is not finite.
        GeometryTypeError: If an input is not a polygon.

    Examples:
        >>> squares = [[(0, 0), (2, 0), (2, 2), (0, 2)], [(1, 1), (3, 1), (3, 3), (1, 3)]]
        >>> [(piece.sources, int(piece.area)) for piece in overlay(squares)]
        [((0,), 3), ((0, 1), 1), ((1,), 3)]
    """
    topology = OverlayTopology(read_polygons(polygons), 0.0, "evenodd")
    return Cut(topology.mesh, np.arange(1, len(topology.mesh.lowest))).pieces(
        OverlayPiece, signs=lambda _: (), sources=lambda place: topology.face_sources(place + 1)
    )
