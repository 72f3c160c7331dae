"""Convex cells that are refined in bulk, each by lines of its own."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from gmpy2 import mpq
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import Geometries, LineLike
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.half_edges import direction, edge_of, forward
from arrangement.geometry.indices import NONE, spread, successors
from arrangement.geometry.points import unrounded
from arrangement.geometry.region import Region, RegionLike, read_region, region_of_sides
from arrangement.geometry.rows import Rows, cross, integer_rows
from arrangement.interop.geo import shapely_polygons
from arrangement.interop.kinds import is_list
from arrangement.interop.reading import read_queries
from arrangement.lines.builder import determinants
from arrangement.lines.coordinates import round_crossings
from arrangement.lines.locate import point_rows
from arrangement.lines.refinement import ROW, ConvexCells, descend, refined, whole_cell
from arrangement.lines.row_table import RowTable, float_row_table, row_table
from arrangement.polygons.layer import Layer, Nesting
from arrangement.polygons.rounding import made_valid
from arrangement.runtime.formats import stored
from arrangement.views.arrays import Polygons

if TYPE_CHECKING:
    from matplotlib.axes import Axes

POINTS_PER_CALL = 1 << 18


class ConvexPartition(Sequence[Region]):
    """A bounded convex region in convex cells, each of which can be cut by lines of its own.

    It is the sequence of its cells, each a `Region` that is made when it is asked for. Unlike an
    arrangement's lines, these end at the sides of their cells, as in a binary space partition or
    in the linear regions of a deep ReLU network.

    Args:
        within: The one cell to start from: a `Region`, a convex shapely polygon, or rows for
            a·x + b·y + c ≥ 0.

    Raises:
        GeometryError: If it is unbounded.

    Examples:
        >>> from arrangement import box
        >>> halves = ConvexPartition(box(0, 0, 4, 4)).refine([(1, 0, -1)])
        >>> cells = halves.refine([[(0, 1, -3)], []])
        >>> [int(cell.area) for cell in cells], cells.parents.tolist()
        ([3, 9, 4], [0, 0, 1])
    """

    def __init__(self, within: RegionLike) -> None:
        if not (region := read_region(within)).bounded:
            raise GeometryError("a partition must be bounded. Give a box().")
        self._rows: Rows = np.array(region.halfplanes, dtype=object)
        self._cells = whole_cell(len(self._rows))

    def __getstate__(self) -> dict[str, Any]:
        return {"version": 1, "rows": self._rows, "cells": self._cells._asdict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._rows, self._cells = stored(state)["rows"], ConvexCells(**state["cells"])

    def __repr__(self) -> str:
        return f"<ConvexPartition of {len(self):,} cells>"

    def __len__(self) -> int:
        return len(self._cells.leaves)

    @overload
    def __getitem__(self, index: int) -> Region: ...
    @overload
    def __getitem__(self, index: slice) -> list[Region]: ...
    def __getitem__(self, index: int | slice) -> Region | list[Region]:
        if isinstance(index, slice):
            return [self[cell] for cell in range(len(self))[index]]
        cell = range(len(self))[operator.index(index)]
        sides = self._cells.sides[slice(*self._cells.offsets[cell : cell + 2])]
        rows = self._rows[edge_of(sides)] * direction(sides)[:, None].astype(object)
        return region_of_sides(list(map(tuple, rows.tolist())))

    @property
    def parents(self) -> NDArray[np.intp]:
        """For each cell, the one that the last `refine` cut it from, ascending; −1 before any."""
        return self._cells.parents.copy()

    @property
    def signs(self) -> NDArray[np.int8]:
        """For each cell, its side of each of its parent's lines: +1 or −1, and 0 for (0, 0, 0)."""
        return self._cells.signs.copy()

    def refine(
        self, lines: ArrayLike | Iterable[LineLike] | Iterable[Iterable[LineLike]]
    ) -> "ConvexPartition":
        """Cut every cell by its own lines, exactly.

        Args:
            lines: Rows (a, b, c) for a·x + b·y + c = 0, as a (cells, k, 3) array or a list for each
                cell, or a (k, 3) array for all cells alike. Shorter lists are filled up with
                (0, 0, 0). A row with a = b = 0 cuts nothing, and has the sign of c. An array of
                floats is fastest.

        Returns:
            A new partition, whose `parents` and `signs` relate it to this one.

        Raises:
            GeometryError: If a number is not finite.
            GeometryTypeError: If the rows have another shape.
            CapacityError: If the cells would not fit in memory.

        Examples:
            >>> from arrangement import box
            >>> ConvexPartition(box(0, 0, 1, 1)).refine([(1, -1, 0), (0, 0, -5)]).signs.tolist()
            [[1, -1], [-1, -1]]
        """
        given, old = _read_lines(lines, len(self)), self._rows
        rows: Any = given.reshape(-1, 3)
        count = given.shape[1]
        is_float = rows.dtype == np.float64
        rows = rows if is_float else integer_rows(rows)

        def exact_row(row: int) -> Any:  # Most float rows cut nothing, and are never converted.
            return old[row] if row < len(old) else integer_rows(rows[row - len(old)][None])[0]

        fallback = determinants(exact_row)
        added = (float_row_table if is_float else row_table)(rows, fallback)
        table = _joined(self._table, added, fallback)
        cells = refined(self._cells, table, len(old), count, count * (len(given) > 1))
        is_used = np.arange(len(old) + len(rows)) < len(old)
        is_cut = cells.nodes[:, ROW] != NONE
        is_used[cells.nodes[is_cut, ROW]] = True
        numbers = np.cumsum(is_used, dtype=np.int32) - 1
        cells.nodes[is_cut, ROW] = numbers[cells.nodes[is_cut, ROW]]
        sides = forward(numbers[edge_of(cells.sides)]) + (cells.sides & 1)
        finer = ConvexPartition.__new__(ConvexPartition)
        cutting = integer_rows(rows[is_used[len(old) :]])
        vars(finer).update(_rows=np.concatenate([old, cutting]), _cells=cells._replace(sides=sides))
        return finer

    @cached_property
    def _table(self) -> RowTable:
        return row_table(self._rows, max)  # Each use brings its own fallback.

    def face_polygons(self, *, exact: bool = False) -> Polygons:
        """Return the corners of every cell.

        Args:
            exact: Give rationals instead of correctly rounded floats.

        Returns:
            All corners in one array, anticlockwise, and where each cell's begin.

        Examples:
            >>> from arrangement import box
            >>> halves = ConvexPartition(box(0, 0, 1, 1)).refine([(1, -1, 0)])
            >>> halves.face_polygons().offsets.tolist()
            [0, 3, 6]
        """
        offsets, lines = self._cells.offsets, edge_of(self._cells.sides)
        before = np.empty_like(lines)
        before[successors(offsets)] = lines
        if exact:
            x, y, w = cross(self._rows[before].T, self._rows[lines].T)
            corners = np.frompyfunc(mpq, 2, 1)(np.column_stack([x, y]), np.column_stack([w, w]))
        else:
            corners = round_crossings(self._rows, self._table, before, lines)
        return Polygons(corners, offsets.astype(np.int32), np.ones(len(self), dtype=np.bool_))

    def locate_cells(self, points: ArrayLike | Geometries) -> NDArray[np.intp]:
        """Find the cell that holds each of many points, exactly.

        Args:
            points: An (n, 2) array, or points of shapely, GeoPandas or GeoJSON.

        Returns:
            A cell's index for each point, or −1 outside the region. A point on a cut goes to the
            cut's positive side.

        Raises:
            GeometryError: If a coordinate is not finite.

        Examples:
            >>> from arrangement import box
            >>> halves = ConvexPartition(box(0, 0, 4, 4)).refine([(1, 0, -1)])
            >>> halves.locate_cells([(0, 2), (1, 2), (9, 9)]).tolist()
            [1, 0, -1]
        """
        present, is_present = read_queries(points)
        table, _fallback = point_rows(self._rows, present)
        found = np.empty(len(table.floats), dtype=np.intp)
        for start in range(0, len(found), POINTS_PER_CALL):
            part = found[start : start + POINTS_PER_CALL]
            descend(self._cells.nodes, self._table, table, start, part)
        return spread(found, is_present)

    def to_shapely(self) -> NDArray[Any]:
        """Return the cells as shapely polygons that are valid and do not overlap.

        Returns:
            An array with a polygon for each cell, which is empty if too small for floats. Where a
            cut ends on another cell's side, rounding can leave a gap as thin as a hair.

        Raises:
            ImportError: If shapely is not installed.

        Examples:
            >>> from arrangement import box
            >>> ConvexPartition(box(0, 0, 2, 3)).to_shapely()[0].area
            6.0
        """
        (corners, rings, _), each = self.face_polygons(), np.arange(len(self) + 1)
        cells = Nesting(np.arange(len(corners)), rings, each, each)
        return shapely_polygons(made_valid(Layer(corners, cells)))

    def plot(self, ax: "Axes | None" = None, *, values: ArrayLike | None = None) -> "Axes":
        """Draw the cells.

        Args:
            ax: Where to draw. By default, in a new figure.
            values: A number for each cell, to colour it by.

        Returns:
            The axes. The cells are `ax.collections[-1]`, for a colour bar or a style.

        Raises:
            GeometryError: If `values` does not fit the cells.

        Examples:
            >>> from arrangement import box
            >>> ax = ConvexPartition(box(0, 0, 1, 1)).refine([(1, -1, 0)]).plot(values=[1, 2])
        """
        from arrangement.interop.plot import face_values, plot_faces

        shades = ((self._cells.signs > 0).sum(axis=1) % 2).tolist()
        return plot_faces(ax, self.face_polygons(), face_values(values, len(self)), shades)


def _read_lines(lines: Any, cells: int) -> NDArray[Any]:
    """Return an array of the shape (cells, k, 3), or (1, k, 3) for lines that all cells share."""
    if not hasattr(lines, "dtype") and is_list(lines):
        lines = [list(each) if is_list(each) else each for each in lines]
        if all(isinstance(each, list) and all(map(is_list, each)) for each in lines):
            longest = max(map(len, lines), default=0)
            lines = [[*each, *[(0, 0, 0)] * (longest - len(each))] for each in lines]
    try:
        given = unrounded(lines, "lines")
    except ValueError as error:  # Arrays of several shapes, or masked ones.
        raise GeometryTypeError(f"lines must be rows (a, b, c): {error}") from None
    if given.shape in ((0,), (cells, 0)):
        given = given.reshape(0, 3)
    if given.shape[-1:] != (3,) or given.shape[:-2] not in ((), (cells,)) or given.ndim < 2:
        raise GeometryTypeError(
            f"lines must have the shape ({cells}, k, 3), with k rows for each cell, or (k, 3) for "
            f"all alike, not {given.shape}"
        )
    if given.dtype.kind == "f" and given.itemsize <= 8:
        given = given.astype(np.float64)
        for place in np.argwhere(~np.isfinite(given))[:1].tolist():
            raise GeometryError(f"lines{place[:-1]} has a number that is not finite")
    return given if given.ndim == 3 else given[None]


def _joined(first: RowTable, second: RowTable, fallback: Callable[..., int]) -> RowTable:
    return RowTable._make(
        [*map(np.concatenate, zip(first[:3], second[:3], strict=True)), id(fallback)]
    )
