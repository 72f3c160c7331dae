"""The arrangement of whole lines."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import LineLike, PointLike
from arrangement.geometry.region import Region, RegionLike, read_region, sides_of
from arrangement.geometry.rows import Row, read_row, read_rows
from arrangement.interop.skgeom import to_skgeom
from arrangement.interop.svg import MAX_FACES, svg
from arrangement.interop.window import window
from arrangement.lines.builder import Builder
from arrangement.lines.size_estimate import require_room
from arrangement.lines.validate import validate
from arrangement.runtime.formats import stored
from arrangement.subdivision import Subdivision
from arrangement.views import face_arrays, queries
from arrangement.views.arrays import Sides
from arrangement.views.elements import Edge, Face
from arrangement.views.line_topology import LineTopology

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Arrangement(Subdivision):
    """The vertices, edges and faces that lines cut from the plane, or from a convex part of it.

    Args:
        lines: Rows (a, b, c) for a·x + b·y + c = 0, or scikit-geometry's lines.
        within: A `Region`, a convex shapely polygon, or rows for a·x + b·y + c ≥ 0. Its sides and
            corners count as edges and vertices. Nothing at infinity does.

    Raises:
        GeometryError: If a line has a = b = 0 or a number that is not finite.
        CapacityError: If the arrangement would not fit in memory.

    Examples:
        >>> arr = Arrangement([(1, 0, 0), (0, 1, 0), (1, 1, -1)])
        >>> arr
        <Arrangement of 3 lines: 3 vertices, 9 edges, 7 faces>
        >>> face = arr.locate((0.25, 0.25))
        >>> face.signs, face.area
        ((1, 1, -1), mpq(1,2))
    """

    def __init__(self, lines: Iterable[LineLike] = (), within: RegionLike | None = None) -> None:
        self._region = read_region(within)
        # Converting millions of lines takes a while, so see first whether they can fit.
        listed: Any = lines if isinstance(lines, list | tuple | np.ndarray) else read_rows(lines)
        require_room(sides_of(self._region), listed)
        self._builder = Builder(sides_of(self._region), read_rows(listed))
        self._built = LineTopology(self._builder)

    @property
    def _topology(self) -> LineTopology:
        if not self._built.current:
            self._built = LineTopology(self._builder)
        return self._built

    def add(self, line: LineLike) -> int:
        """Add a line, in time linear in the number of lines. Earlier views and indices expire.

        An error or Ctrl-C never leaves the line half added.

        Args:
            line: A row (a, b, c).

        Returns:
            The line's index.

        Raises:
            GeometryError: If a = b = 0, or a number is not finite.

        Examples:
            >>> Arrangement([(1, 0, 0)]).add((0, 1, 0))
            1
        """
        index = self._builder.size("lines")
        self._builder.add(read_row(line, f"line {index}"))
        return index

    def validate(self) -> None:
        """Check that the structure is the arrangement of its lines.

        Raises:
            InvariantError: If it is not.

        Examples:
            >>> Arrangement([(1, 0, 0)]).validate()
        """
        validate(self._builder)

    def copy(self) -> "Arrangement":
        """Build the same arrangement again.

        Returns:
            An independent arrangement whose elements have the same indices.

        Examples:
            >>> Arrangement([(1, 0, 0)]).copy().lines
            ((1, 0, 0),)
        """
        return Arrangement(self._builder.lines, self._region)

    __copy__ = copy

    # A pickle holds the input and not the mesh: it is small, and outlives changes to the mesh.
    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "lines": self.lines, "region": self._region}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Arrangement.__init__(self, stored(state)["lines"], state["region"])

    def __repr__(self) -> str:
        return f"<Arrangement of {self._topology.line_count:,} lines: {self._sizes()}>"

    @property
    def lines(self) -> tuple[Row, ...]:
        """The lines in input order, each multiplied by a positive number to make it integers."""
        return tuple(map(tuple, self._builder.lines.tolist()))

    @property
    def region(self) -> Region:
        """The part of the plane that was given as `within`, or else all of it."""
        return self._region

    def face_sides(self) -> Sides:
        """Return the lines that bound every face, in the order of `faces`.

        Returns:
            All faces' lines in one array, with the side of each, and where each face's begin.

        Examples:
            >>> Arrangement([(1, 0, 0)]).face_sides().offsets.tolist()
            [0, 2, 4]
        """
        return face_arrays.face_sides(self._topology, self._region.halfplanes)

    def face_signs(self) -> NDArray[np.int8]:
        """Return every face's side of every line.

        Returns:
            A (faces, lines) matrix of +1 and −1. It takes a byte for each entry.

        Examples:
            >>> sorted(Arrangement([(1, 0, 0), (1, 0, -1)]).face_signs().tolist())
            [[-1, -1], [1, -1], [1, 1]]
        """
        return face_arrays.face_signs(self._topology)

    def face_sums(self, weights: ArrayLike, *, initial: ArrayLike = 0) -> NDArray[Any]:
        """Add each line's weight to every face on its positive side.

        Args:
            weights: A number or a vector for each line.
            initial: The value at which every face's sum starts.

        Returns:
            A sum for each face. Integers and rationals are exact at any size, and floats
            accumulate rounding error.

        Raises:
            GeometryError: If the shapes do not fit, or a float sum could overflow.

        Examples:
            >>> sorted(Arrangement([(1, 0, 0), (0, 1, 0)]).face_sums([1, 10]).tolist())
            [0, 1, 10, 11]
        """
        return face_arrays.face_sums(self._topology, weights, initial)

    def zone(self, line: LineLike) -> list[Face]:
        """Find the faces that one more line would split.

        Args:
            line: A row (a, b, c).

        Returns:
            The faces, in order along its direction (b, −a). There are none if it repeats a line.

        Examples:
            >>> [face.signs for face in Arrangement([(1, 0, 0)]).zone((0, 1, 0))]
            [(-1,), (1,)]
        """
        return queries.zone(self._topology, read_row(line, "the line"))

    def shoot(self, origin: PointLike, direction: PointLike) -> queries.Hit | None:
        """Find where a ray first crosses a line, or a side of the region.

        Args:
            origin: Where it starts. Lines through this point do not count.
            direction: A vector along it.

        Returns:
            The place and what is there, or None if it meets nothing.

        Raises:
            GeometryError: If the direction is (0, 0), or the origin is outside the region.

        Examples:
            >>> Arrangement([(1, 0, -2)]).shoot((0, 0), (2, 1)).point
            (mpq(2,1), mpq(1,1))
        """
        return queries.shoot(self._topology, origin, direction)

    def face_with_signs(self, signs: Sequence[int]) -> Face | None:
        """Find a face by its side of each line.

        Args:
            signs: +1 or −1 for each line.

        Returns:
            The face, or None if no point has those signs.

        Raises:
            GeometryError: If there is not one sign for each line.

        Examples:
            >>> Arrangement([(1, 0, 0), (1, 0, -1)]).face_with_signs((-1, 1)) is None
            True
        """
        return queries.face_with_signs(self._topology, signs)

    def level(self, k: int) -> list[Edge]:
        """Find the edges that have k lines below them.

        Args:
            k: The number of lines below. A negative k counts from the top. Vertical lines do not
                count, and each copy of a repeated line does.

        Returns:
            The edges, from left to right. Parts outside the region are left out.

        Raises:
            GeometryError: If there is no such level.

        Examples:
            >>> [edge.lines for edge in Arrangement([(1, -1, 0), (1, 1, 0)]).level(1)]
            [(1,), (0,)]
        """
        return queries.level(self._topology, k)

    def lower_envelope(self) -> list[Edge]:
        """Find the edges that have no line below them.

        Returns:
            The same as `level(0)`.

        Examples:
            >>> len(Arrangement([(1, -1, 0), (1, 1, 0)]).lower_envelope())
            2
        """
        return self.level(0)

    def upper_envelope(self) -> list[Edge]:
        """Find the edges that have no line above them.

        Returns:
            The same as `level(-1)`.

        Examples:
            >>> len(Arrangement([(1, -1, 0), (1, 1, 0)]).upper_envelope())
            2
        """
        return self.level(-1)

    def to_skgeom(self, within: RegionLike | None = None) -> object:
        """Return a bounded part as an exact scikit-geometry arrangement, which holds segments.

        Args:
            within: The part. By default it is the region, or a box that meets every face.

        Returns:
            A `skgeom.arrangement.Arrangement` of the edges and of the part's outline.

        Raises:
            ImportError: If scikit-geometry is not installed.

        Examples:
            >>> Arrangement([(1, 0, 0)]).to_skgeom()  # doctest: +SKIP
        """
        part = self._clipped(within)
        return to_skgeom(part.vertex_coordinates(exact=True), part.edge_incidence().vertices)

    def plot(
        self,
        ax: "Axes | None" = None,
        *,
        values: ArrayLike | None = None,
        within: RegionLike | None = None,
    ) -> "Axes":
        """Draw the faces.

        Args:
            ax: Where to draw. By default, in a new figure.
            values: A number for each face, to colour it by.
            within: The part to draw. By default it is the region, or a box that meets every face.

        Returns:
            The axes. The faces are `ax.collections[-1]`, for a colour bar or a style.

        Raises:
            GeometryError: If `values` does not fit the faces, or `within` is unbounded.

        Examples:
            >>> ax = Arrangement([(1, 0, 0), (0, 1, 0)]).plot(values=[1, 2, 3, 4])
        """
        from arrangement.interop.plot import face_values, plot_faces

        colours, part = face_values(values, len(self.faces)), self._clipped(within)
        if colours is not None and part is not self:  # Each face is part of the one with its signs.
            bits = [1 << line for line in range(len(self.lines))]
            by_signs = {signs: face for face, signs in enumerate(self.face_sums(bits).tolist())}
            colours = colours[[by_signs[signs] for signs in part.face_sums(bits).tolist()]]
        return plot_faces(ax, part.face_polygons(), colours, _chequer(part))

    def _repr_svg_(self) -> str | None:
        if len(self.faces) > MAX_FACES:
            return None
        part = self._clipped(None)
        return svg(part.face_polygons(exact=True), _chequer(part))

    def _clipped(self, within: RegionLike | None) -> "Arrangement":
        if within is None and self._region.bounded:
            return self
        return Arrangement(self.lines, window(self._topology, self._region, within))


def topology_of(arr: Arrangement) -> LineTopology:
    return arr._topology  # noqa: SLF001


def _chequer(arr: Arrangement) -> list[int]:
    """Return 0 or 1 for each face, changing across every line."""
    return list(arr.face_sums(np.ones(len(arr.lines), dtype=np.int64)) % 2)
