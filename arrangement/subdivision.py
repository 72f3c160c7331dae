"""What an arrangement of lines and one of segments have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import Geometries, PointLike
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.indices import spread
from arrangement.geometry.numbers import exact_point
from arrangement.interop.geo import shapely_polygons
from arrangement.interop.paths import Paths, own_paths
from arrangement.interop.reading import read_queries
from arrangement.views import measures
from arrangement.views.arrays import Incidence, Locations, Polygons
from arrangement.views.elements import Edge, Elements, Face, Vertex, element
from arrangement.views.topology import Topology

if TYPE_CHECKING:
    import networkx


class Subdivision(ABC):
    """Vertices, edges and faces: as views, as arrays, and for other libraries."""

    @property
    @abstractmethod
    def _topology(self) -> Topology: ...

    def _sizes(self) -> str:
        return (
            f"{len(self.vertices):,} vertices, {len(self.edges):,} edges, {len(self.faces):,} faces"
        )

    @property
    def vertices(self) -> Sequence[Vertex]:
        """The vertices, each made when it is asked for."""
        return Elements(self._topology, Vertex)

    @property
    def edges(self) -> Sequence[Edge]:
        """Each edge once: anticlockwise on a region's sides, else left to right or upwards."""
        return Elements(self._topology, Edge)

    @property
    def faces(self) -> Sequence[Face]:
        """The faces, each made when it is asked for. Face 0 of segments is the unbounded one."""
        return Elements(self._topology, Face)

    def vertex_coordinates(self, *, exact: bool = False) -> NDArray[Any]:
        """Return the vertices as an array, in the order of `vertices`.

        Args:
            exact: Give rationals instead of correctly rounded floats.

        Returns:
            A row (x, y) for each vertex. A coordinate past the range of floats is infinite.

        Examples:
            >>> from arrangement import Arrangement
            >>> Arrangement([(4, 0, -1), (0, 1, -2)]).vertex_coordinates().tolist()
            [[0.25, 2.0]]
        """
        return self._topology.vertex_coordinates(exact)

    def edge_incidence(self) -> Incidence:
        """Return what every edge touches, in the order of `edges`.

        Returns:
            The indices of each edge's two vertices and of its two faces.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> SegmentArrangement([[(0, 0), (1, 0), (2, 1)]]).edge_incidence().vertices.tolist()
            [[0, 1], [1, 2]]
        """
        return self._topology.edge_incidence()

    def face_polygons(self, *, exact: bool = False) -> Polygons:
        """Return the corners of every face's outer boundary, in the order of `faces`.

        Args:
            exact: Give rationals instead of correctly rounded floats.

        Returns:
            All corners in one array, and where each face's begin. Rounded rings can cross
            themselves: `to_shapely` gives ones that do not.

        Examples:
            >>> from arrangement import Arrangement, box
            >>> Arrangement([(1, -1, 0)], box(0, 0, 1, 1)).face_polygons().offsets.tolist()
            [0, 3, 6]
        """
        return self._topology.face_polygons(exact)

    def face_areas(self, *, exact: bool = False) -> NDArray[Any]:
        """Return every face's area, without that of its holes, in the order of `faces`.

        Args:
            exact: Give rationals instead of floats.

        Returns:
            An area for each face, and infinity for an unbounded one. A float is measured between
            the rounded corners. For k corners, of which the largest coordinate is M, and a
            perimeter P, it is off by at most (k + 8)·e·(P + k·e), where e = 2⁻⁵²·M.

        Examples:
            >>> from arrangement import Arrangement, box
            >>> Arrangement([(4, 0, -1)], box(0, 0, 1, 1)).face_areas().max().item()
            0.75
        """
        return measures.face_areas(self._topology, exact)

    def edge_lengths(self, *, squared: bool = False, exact: bool = False) -> NDArray[Any]:
        """Return every edge's length, in the order of `edges`.

        Args:
            squared: Give the squares of the lengths.
            exact: Give rationals instead of floats. Only the squares are rational.

        Returns:
            A length for each edge, and infinity for an unbounded one. A float is measured between
            the rounded ends, and is off by at most 2⁻⁴⁹ times their largest coordinate.

        Raises:
            GeometryError: If `exact` is given without `squared`.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> SegmentArrangement([[(0, 0), (3, 4)]]).edge_lengths().tolist()
            [5.0]
        """
        if exact and not squared:
            raise GeometryError("a length is seldom rational. For exact squares, add squared=True.")
        return measures.edge_lengths(self._topology, squared, exact)

    def locate(self, point: PointLike) -> Face | Edge | Vertex | None:
        """Find what holds a point, exactly.

        Args:
            point: A pair (x, y), or a point of shapely or GeoJSON.

        Returns:
            The face, edge or vertex, or None if the point is outside the region.

        Raises:
            GeometryError: If a coordinate is not finite.

        Examples:
            >>> from arrangement import Arrangement
            >>> Arrangement([(1, 0, 0), (0, 1, 0)]).locate((2, 0))
            <Edge from Vertex(0, 0) to infinity>
        """
        return element(self._topology, *self._topology.locate(exact_point(point)))

    def locate_points(self, points: ArrayLike | Geometries) -> Locations:
        """Find what holds each of many points, exactly.

        Args:
            points: An (n, 2) array, or points of shapely, GeoPandas or GeoJSON.

        Returns:
            For each point, whether a face, an edge or a vertex holds it, and which. Both are −1
            for a point that is None or empty.

        Raises:
            GeometryError: If a coordinate is not finite.

        Examples:
            >>> from arrangement import Arrangement
            >>> Arrangement([(1, 0, 0)]).locate_points([(1, 1), (0, 1)]).dimensions.tolist()
            [2, 1]
        """
        present, is_present = read_queries(points)
        return Locations._make(
            spread(each, is_present) for each in self._topology.locate_points(present)
        )

    def to_networkx(self, *, dual: bool = False) -> "networkx.Graph[int]":
        """Return the vertices and the bounded edges as a graph.

        Args:
            dual: Give the faces instead, joined where they share an edge.

        Returns:
            A graph whose nodes are indices. It holds plain values and no views, so it pickles.

        Examples:
            >>> from arrangement import Arrangement
            >>> Arrangement([(1, 0, 0), (0, 1, 0)]).to_networkx(dual=True).number_of_edges()
            4
        """
        from arrangement.interop.graphs import dual_graph, primal_graph

        vertices, faces = self.edge_incidence()
        if dual:
            return dual_graph(self.faces, self.edges, faces)
        return primal_graph(self.vertices, self.edges, vertices)

    def to_shapely(self) -> NDArray[Any]:
        """Return the faces as shapely polygons that are valid and do not overlap.

        Returns:
            An array with a polygon for each face, and None for an unbounded one. It is empty if
            too small, thin or large for floats, and a MultiPolygon if rounding closes a neck.

        Raises:
            ImportError: If shapely is not installed.

        Examples:
            >>> from arrangement import Arrangement, box
            >>> [face.area for face in Arrangement([(1, -1, 0)], box(0, 0, 1, 1)).to_shapely()]
            [0.5, 0.5]
        """
        bounded = self._topology.bounded_faces()
        polygons = np.full(len(bounded), None, dtype=object)
        polygons[bounded] = shapely_polygons(self._topology.float_faces())
        return polygons

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        # The faces touch along edges, which a MultiPolygon's parts may not.
        layer = self._topology.float_faces()
        polygons = list(map(layer.geojson, range(layer.corners.size)))
        return {"type": "GeometryCollection", "geometries": polygons}


@own_paths.register
def _(item: Subdivision) -> Paths:
    raise GeometryTypeError(
        "expected a polygon or a line, not a whole arrangement. Give its edges or bounded faces."
    )
