"""The arrangement of segments."""

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from arrangement.aliases import Geometries, Geometry
from arrangement.errors import GeometryError
from arrangement.geometry.linework import Linework, joined
from arrangement.geometry.points import Points
from arrangement.geometry.region import RegionLike, read_region, stored
from arrangement.interop.reading import listed, read_linework
from arrangement.interop.skgeom import to_skgeom
from arrangement.interop.svg import MAX_FACES, linework_svg
from arrangement.subdivision import Subdivision
from arrangement.sweep.validate import validate
from arrangement.views.arrays import Holes
from arrangement.views.segment_topology import SegmentTopology

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SegmentArrangement(Subdivision):
    """The vertices, edges and faces that segments, polylines, rings and lone points make.

    They may cross, touch, overlap and repeat in any way, and no tolerance decides anything. Every
    listed point is a vertex. The numbering of vertices, edges and faces ignores the inputs' order.

    Args:
        segments: An (n, 2, 2) array, or a list of inputs. An input is a point, a list of points,
            which is a ring if it ends where it began, or a geometry from shapely, GeoJSON or
            scikit-geometry. A polygon gives its rings. Z coordinates are dropped, and an empty
            geometry or None keeps its index and adds nothing.

    Raises:
        GeometryError: If a coordinate is not finite.
        GeometryTypeError: If an array has another shape, or an input is no geometry.
        CapacityError: If the crossings would not fit in memory.

    Examples:
        >>> bow_tie = SegmentArrangement([[(0, 0), (2, 2), (2, 0), (0, 2), (0, 0)]])
        >>> bow_tie
        <SegmentArrangement of 1 inputs: 5 vertices, 6 edges, 3 faces>
        >>> bow_tie.locate((0.5, 1)).area
        mpq(1,1)
    """

    def __init__(self, segments: Geometries = ()) -> None:
        self._start(read_linework(listed(segments), "input {}"))
        self._topology: SegmentTopology | None = SegmentTopology(self._linework)

    def _start(self, linework: Linework) -> None:
        self._groups, self._inputs, self._topology = [linework], linework.inputs, None

    @property
    def _linework(self) -> Linework:
        if len(self._groups) > 1:
            self._groups = [joined(self._groups)]
        return self._groups[0]

    @property
    def _mesh(self) -> SegmentTopology:
        if self._topology is None:
            self._topology = SegmentTopology(self._linework)
        return self._topology

    def _expire(self) -> None:
        topology, self._topology = self._topology, None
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
        linework = read_linework([geometry], "input {}", self._inputs)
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
        linework = self._linework.without([index])
        self._expire()
        self._groups = [linework]

    def validate(self) -> None:
        """Check, in rationals, that the structure is the arrangement of its inputs.

        Raises:
            InvariantError: If it is not.

        Examples:
            >>> SegmentArrangement([[(0, 0), (2, 2)], [(0, 2), (2, 0)]]).validate()
        """
        validate(self._mesh.mesh)

    def copy(self) -> "SegmentArrangement":
        """Return the same arrangement, to be changed on its own.

        Returns:
            An independent arrangement whose elements have the same indices.

        Examples:
            >>> len(SegmentArrangement([(0, 0)]).copy().vertices)
            1
        """
        twin = SegmentArrangement.__new__(SegmentArrangement)
        twin.__setstate__(self.__getstate__())
        return twin

    __copy__ = copy

    # A pickle holds the input in plain arrays, and not the mesh.
    def __getstate__(self) -> dict[str, Any]:
        points, *paths = self._linework
        return {"version": 1, "points": tuple(points), "paths": tuple(paths)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._start(Linework(Points(*stored(state)["points"]), *state["paths"]))

    def __repr__(self) -> str:
        return f"<SegmentArrangement of {self._inputs:,} inputs: {self._sizes()}>"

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
        return self._mesh.face_holes(exact)

    def to_skgeom(self) -> object:
        """Return the edges as an exact scikit-geometry arrangement. Lone points are left out.

        Returns:
            A `skgeom.arrangement.Arrangement`.

        Raises:
            ImportError: If scikit-geometry, which is on conda-forge, is not installed.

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
        """Draw the bounded faces, the loose edges and the lone points.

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
        return plot_linework(ax, self._mesh.drawing(exact=False), colours, corners)

    def _repr_svg_(self) -> str | None:
        if not 0 < len(self.vertices) + len(self.edges) <= 5 * MAX_FACES:
            return None
        return linework_svg(self._mesh.drawing(exact=True))
