"""What an arrangement of lines and one of segments have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import PointLike
from arrangement.geometry.numbers import exact_point
from arrangement.geometry.points import read_points
from arrangement.interop.geo import shapely_polygons
from arrangement.views.arrays import Incidence, Locations, Polygons
from arrangement.views.elements import Edge, Elements, Face, Vertex, element
from arrangement.views.topology import Topology

if TYPE_CHECKING:
    import networkx


class Subdivision(ABC):
    """Vertices, edges and faces: as views, as arrays, and for other libraries."""

    @property
    @abstractmethod
    def _mesh(self) -> Topology: ...

    def _sizes(self) -> str:
        return (
            f"{len(self.vertices):,} vertices, {len(self.edges):,} edges, {len(self.faces):,} faces"
        )

    @property
    def vertices(self) -> Sequence[Vertex]:
        """The vertices, each made when it is asked for."""
        return Elements(self._mesh, Vertex)

    @property
    def edges(self) -> Sequence[Edge]:
        """Each edge once: anticlockwise on a region's sides, else left to right or upwards."""
        return Elements(self._mesh, Edge)

    @property
    def faces(self) -> Sequence[Face]:
        """The faces, each made when it is asked for. Face 0 of segments is the unbounded one."""
        return Elements(self._mesh, Face)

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
        return self._mesh.vertex_coordinates(exact)

    def edge_incidence(self) -> Incidence:
        """Return what every edge touches, in the order of `edges`.

        Returns:
            The indices of each edge's two vertices and of its two faces.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> SegmentArrangement([[(0, 0), (1, 0), (2, 1)]]).edge_incidence().vertices.tolist()
            [[0, 1], [1, 2]]
        """
        return self._mesh.edge_incidence()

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
        return self._mesh.face_polygons(exact)

    def locate(self, point: PointLike) -> Face | Edge | Vertex | None:
        """Find what holds a point, exactly.

        Args:
            point: A pair (x, y), or a shapely point.

        Returns:
            The face, edge or vertex, or None if the point is outside the region.

        Raises:
            GeometryError: If a coordinate is not finite.

        Examples:
            >>> from arrangement import Arrangement
            >>> Arrangement([(1, 0, 0), (0, 1, 0)]).locate((2, 0))
            <Edge from Vertex(0, 0) to infinity>
        """
        return element(self._mesh, *self._mesh.locate(exact_point(point)))

    def locate_points(self, points: ArrayLike) -> Locations:
        """Find what holds each of many points, exactly.

        Args:
            points: An (n, 2) array, or shapely points. An array of floats is fastest.

        Returns:
            For each point, whether a face, an edge or a vertex holds it, and which.

        Raises:
            GeometryError: If a coordinate is not finite.

        Examples:
            >>> from arrangement import Arrangement
            >>> Arrangement([(1, 0, 0)]).locate_points([(1, 1), (0, 1)]).dimensions.tolist()
            [2, 1]
        """
        return self._mesh.locate_points(read_points(points))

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
        return shapely_polygons(*self._mesh.float_faces())

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        # The faces touch along edges, which a MultiPolygon's parts may not.
        layer, bounded = self._mesh.float_faces()
        polygons = list(map(layer.geojson, range(bounded.sum())))
        return {"type": "GeometryCollection", "geometries": polygons}
