"""The arrangement of segments."""

import operator
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import Geometries, Geometry, Number
from arrangement.errors import GeometryError
from arrangement.geometry.linework import Linework, joined
from arrangement.geometry.points import Points
from arrangement.geometry.region import RegionLike, read_region
from arrangement.interop.geo import shapely_segments
from arrangement.interop.reading import listed, read_linework
from arrangement.interop.skgeom import to_skgeom
from arrangement.interop.svg import MAX_FACES, linework_svg
from arrangement.runtime.formats import stored
from arrangement.snapping.moves import Moves
from arrangement.snapping.stage import read_tolerance
from arrangement.sweep.networks import dangles, pruned
from arrangement.sweep.validate import validate
from arrangement.views.arrays import EdgeSources, Holes
from arrangement.views.segment_topology import SegmentTopology
from arrangement.visibility import Walls

if TYPE_CHECKING:
    import networkx
    from matplotlib.axes import Axes


class SegmentArrangement(Walls):
    """The vertices, edges and faces that segments, polylines, rings and lone points make.

    They may cross, touch, overlap and repeat in any way. Every listed point is a vertex. The
    numbering of vertices, edges and faces ignores the inputs' order.

    Args:
        segments: An (n, 2, 2) array, or a list of inputs. An input is a point, a list of points,
            which is a ring if it ends where it began, or a geometry from shapely, GeoJSON or
            scikit-geometry. A polygon gives its rings. Z coordinates are dropped, and an empty
            geometry or None keeps its index and adds nothing.
        tolerance: First join the ends, edges and crossings that are within this distance of one
            another. Nothing moves by more than three times as much, and the rest is exact.

    Raises:
        GeometryError: If a coordinate or the tolerance is not finite, or the tolerance is negative.
        GeometryTypeError: If an array has another shape, or an input is no geometry.
        CapacityError: If the crossings would not fit in memory.

    Examples:
        >>> bow_tie = SegmentArrangement([[(0, 0), (2, 2), (2, 0), (0, 2), (0, 0)]])
        >>> bow_tie
        <SegmentArrangement of 1 inputs: 5 vertices, 6 edges, 3 faces>
        >>> bow_tie.locate((0.5, 1)).area
        mpq(1,1)
    """

    def __init__(self, segments: Geometries = (), *, tolerance: Number = 0) -> None:
        self._start(read_linework(listed(segments), "input {}"), read_tolerance(tolerance))
        self._built: SegmentTopology | None = self._build()

    def _start(self, linework: Linework, tolerance: float) -> None:
        self._groups, self._inputs, self._built = [linework], linework.inputs, None
        self._tolerance = tolerance

    def _build(self) -> SegmentTopology:
        return SegmentTopology(self._linework, self._tolerance)

    def _read(self, geometry: Geometry) -> Linework:
        return read_linework([geometry], "input {}", self._inputs)

    @property
    def _linework(self) -> Linework:
        if len(self._groups) > 1:
            self._groups = [joined(self._groups)]
        return self._groups[0]

    @property
    def _topology(self) -> SegmentTopology:
        if self._built is None:
            self._built = self._build()
        return self._built

    def _expire(self) -> None:
        topology, self._built = self._built, None
        if topology is not None:
            topology.expire()

    def add(self, geometry: Geometry) -> int:
        """Add an input. Earlier faces, edges and vertices expire, and so do their indices.

        The next query rebuilds the arrangement, so group your changes.

        Args:
            geometry: A point, a list of points, or a geometry from another library.

        Returns:
            The input's index.

        Raises:
            GeometryError: If a coordinate is not finite. Nothing changes then.

        Examples:
            >>> SegmentArrangement([[(0, 0), (2, 2)]]).add([(0, 2), (2, 0)])
            1
        """
        linework = self._read(geometry)
        self._expire()
        self._inputs += 1  # First, since Ctrl-C takes effect after a call.
        self._groups.append(linework)
        return self._inputs - 1

    def remove(self, index: int) -> None:
        """Make an input empty. The others keep their indices, and earlier views expire.

        The next query rebuilds the arrangement, so group your changes.

        Args:
            index: The input's index.

        Raises:
            GeometryError: If no input has that index.

        Examples:
            >>> arr = SegmentArrangement([[(0, 0), (2, 2)], [(0, 2), (2, 0)]])
            >>> arr.remove(0)
            >>> [edge.sources for edge in arr.edges]
            [(1,)]
        """
        if not 0 <= operator.index(index) < self._inputs:
            raise GeometryError(f"there is no input {index} among {self._inputs:,}")
        linework = self._linework.without(index)
        self._expire()
        self._groups = [linework]

    def validate(self) -> None:
        """Check, in rationals, that the structure is the arrangement of its inputs.

        Raises:
            InvariantError: If it is not.

        Examples:
            >>> SegmentArrangement([[(0, 0), (2, 2)], [(0, 2), (2, 0)]]).validate()
        """
        validate(self._topology.mesh)

    def copy(self) -> Self:
        """Return the same arrangement, to be changed on its own.

        Returns:
            An independent arrangement whose elements have the same indices.

        Examples:
            >>> len(SegmentArrangement([(0, 0)]).copy().vertices)
            1
        """
        twin = object.__new__(type(self))
        twin.__setstate__(self.__getstate__())
        return twin

    __copy__ = copy

    # A pickle holds the input in plain arrays, and not the mesh. Format 2 adds a tolerance.
    def __getstate__(self) -> dict[str, Any]:
        points, *paths = self._linework
        state = {"version": 1, "points": tuple(points), "paths": tuple(paths)}
        return state | ({"version": 2, "tolerance": self._tolerance} if self._tolerance else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        linework = Linework(Points(*stored(state, 2)["points"]), *state["paths"])
        self._start(linework, state.get("tolerance", 0.0))

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self._inputs:,} inputs: {self._sizes()}>"

    def face_holes(self, *, exact: bool = False) -> Holes:
        """Return the holes of every face. Those of face 0 outline the bounded faces.

        Args:
            exact: Give rationals instead of correctly rounded floats.

        Returns:
            All corners in one array, where each hole's begin, and the face that has each hole.

        Examples:
            >>> SegmentArrangement([[(0, 0), (1, 0), (0, 1), (0, 0)]]).face_holes().faces.tolist()
            [0]
        """
        return self._topology.face_holes(exact)

    def edge_sources(self) -> EdgeSources:
        """List the inputs that run along each edge.

        Returns:
            Two arrays, with an entry for each pair of an edge and such an input.

        Raises:
            CapacityError: If so many inputs overlap that the list would not fit in memory.

        Examples:
            >>> SegmentArrangement([None, [(0, 0), (1, 0)]]).edge_sources().inputs.tolist()
            [1]
        """
        return self._topology.all_edge_sources()

    def moves(self) -> Moves:
        """Return what the tolerance moved, and how far.

        Returns:
            Each point of an input that moved, and each place where a segment was bent.

        Examples:
            >>> arr = SegmentArrangement([[(0, 0), (1, 0)], [(1.25, 0), (2, 1)]], tolerance=0.3)
            >>> arr.moves().sources.tolist(), arr.moves().distances.tolist()
            ([1], [0.25])
        """
        return Moves._make(map(np.copy, self._topology.moves))

    def dangles(self) -> NDArray[np.bool_]:
        """Find the edges that lead only to dead ends.

        Returns:
            For each edge, whether it goes if edges with a free end are taken away until none is
            left. A bridge between two loops stays.

        Examples:
            >>> lasso = SegmentArrangement([[(0, 0), (1, 0), (2, 1), (2, 0), (1, 0)]])
            >>> lasso.dangles().tolist()
            [True, False, False, False]
        """
        return dangles(self._topology.mesh)

    def without_dangles(self) -> "SegmentArrangement":
        """Return the arrangement of what is left of the inputs when the dangles are cut off.

        Returns:
            A new arrangement, with the same faces and lone points. Its inputs keep their indices,
            and are cut exactly. It has no tolerance, and is no `Overlay`.

        Examples:
            >>> SegmentArrangement([[(0, 0), (1, 0), (2, 1), (2, 0), (1, 0)]]).without_dangles()
            <SegmentArrangement of 1 inputs: 3 vertices, 3 edges, 2 faces>
        """
        rest = SegmentArrangement.__new__(SegmentArrangement)
        rest._start(pruned(self._topology.mesh, self._topology.linework), 0.0)  # noqa: SLF001
        return rest

    def edges_to_shapely(self) -> NDArray[Any]:
        """Return the edges as shapely lines, in the order of `edges`.

        Returns:
            An array with a LineString between the rounded ends of each edge. It is empty if floats
            cannot tell them apart, or cannot hold them.

        Raises:
            ImportError: If shapely is not installed.

        Examples:
            >>> SegmentArrangement([[(0, 0), (3, 4)]]).edges_to_shapely()[0].wkt
            'LINESTRING (0 0, 3 4)'
        """
        return shapely_segments(self.vertex_coordinates()[self.edge_incidence().vertices])

    def to_network(self, *, keep_points: bool = False) -> "networkx.MultiGraph[int]":
        """Return a graph whose edges are whole chains, from junction to junction.

        Args:
            keep_points: Also make a node of each input that is a point, such as a stop on a street.

        Returns:
            A multigraph on the indices of the vertices that do not have just two edges, and of one
            vertex of each lone ring. Nodes have `pos`. Edges have `length`, a float, and the
            indices of their `vertices` and `edges` in order.

        Examples:
            >>> bend = SegmentArrangement([[(0, 0), (3, 0), (3, 4)]]).to_network()
            >>> list(bend.edges(data="length"))
            [(0, 2, 7.0)]
        """
        from arrangement.interop.graphs import chain_graph

        stops = self._topology.lone_points() if keep_points else np.empty(0, dtype=np.intp)
        return chain_graph(self._topology.mesh, self.edge_lengths(), stops)

    def to_skgeom(self) -> object:
        """Return the edges as an exact scikit-geometry arrangement. Lone points are left out.

        Returns:
            A `skgeom.arrangement.Arrangement`.

        Raises:
            ImportError: If scikit-geometry is not installed.

        Examples:
            >>> SegmentArrangement([[(0, 0), (1, 1)]]).to_skgeom()  # doctest: +SKIP
        """
        return to_skgeom(self.vertex_coordinates(exact=True), self.edge_incidence().vertices)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        values: ArrayLike | None = None,
        within: RegionLike | None = None,
    ) -> "Axes":
        """Draw the bounded faces, the loose edges and the lone points. Dangles are orange.

        Args:
            ax: Where to draw. By default, in a new figure.
            values: A number for each face, to colour it by. That of face 0 is not shown.
            within: A bounded region. The axes show its bounding box.

        Returns:
            The axes. The faces are `ax.collections[-1]`, for a colour bar or a style.

        Raises:
            GeometryError: If `values` does not fit the faces, or `within` is unbounded.

        Examples:
            >>> ax = SegmentArrangement([[(0, 0), (1, 0), (0, 1), (0, 0)]]).plot()
        """
        from arrangement.interop.plot import face_values, plot_linework

        view = None if within is None else read_region(within)
        if view is not None and not view.bounded:
            raise GeometryError("within= is unbounded. Give a box().")
        corners = None if view is None else np.array(view.vertices, dtype=np.float64)
        colours = face_values(values, len(self.faces))
        return plot_linework(ax, self._topology.drawing(exact=False), colours, corners)

    def _repr_svg_(self) -> str | None:
        if not 0 < len(self.vertices) + len(self.edges) <= 5 * MAX_FACES:
            return None
        return linework_svg(self._topology.drawing(exact=True))
