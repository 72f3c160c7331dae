"""The cutters of `split`, and the sides of those that are whole lines."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import sign
from numpy.typing import NDArray

from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.linework import Linework
from arrangement.geometry.numbers import Point, Rational, exact, exact_point
from arrangement.geometry.points import Floats, Points
from arrangement.geometry.region import Ray
from arrangement.geometry.rows import Row, dot, line_along, read_row, read_rows
from arrangement.interop.geojson import is_geometry
from arrangement.interop.kinds import geometry_column, settled
from arrangement.interop.paths import is_point_or_more
from arrangement.interop.reading import listed, read_linework
from arrangement.interop.skgeom import is_skgeom
from arrangement.lines.row_table import row_table
from arrangement.runtime.optional_types import is_a
from arrangement.sweep.mesh import SegmentMesh

CELLS_PER_PASS = 1 << 18


class Cutters(NamedTuple):
    linework: Linework
    """Whole lines and rays are here as the segments of them that can meet the subject."""
    lines: dict[int, Row]
    """The whole lines, by their indices."""
    tolerance: float

    def sides(
        self, mesh: SegmentMesh, vertices: NDArray[Any], offsets: NDArray[Any]
    ) -> NDArray[np.int8]:
        """Return each piece's side of each whole line, given its range of `vertices`.

        No line parts a piece, so any mean of its vertices is on its side, or on the line.
        """
        rows = list(self.lines.values())
        sides = np.zeros((len(offsets) - 1, len(rows)), dtype=np.int8)
        if not sides.size:
            return sides
        floats = row_table(np.array(rows, dtype=object), max).floats.T
        if self.tolerance:
            return self._sides_of_bent_lines(mesh.coordinates[vertices], offsets, floats)
        three = offsets[:-1, None] + np.diff(offsets)[:, None] * np.arange(1, 4) // 3 - 1
        points = mesh.coordinates[vertices[np.maximum(three, offsets[:-1, None])]]
        batch = CELLS_PER_PASS // len(rows) + 1
        with np.errstate(all="ignore"):
            means = np.column_stack([points.mean(axis=1), np.ones(len(points))])
            error = (
                2.0**-49 * (np.append(np.abs(points).max(axis=(0, 1)), 1) + 1e-290) @ np.abs(floats)
            )
            for start in range(0, len(sides), batch):
                heights = means[start : start + batch] @ floats
                sides[start : start + batch] = (heights > error).view(np.int8) - (heights < -error)
        for piece, line in zip(*np.nonzero(sides == 0), strict=True):
            corners = map(mesh.point, vertices[offsets[piece] : offsets[piece + 1]].tolist())
            exact_heights = (dot(rows[line], (*corner, 1)) for corner in corners)
            sides[piece, line] = next((sign(height) for height in exact_heights if height), 0)
        return sides

    def _sides_of_bent_lines(
        self, points: Floats, offsets: NDArray[Any], lines: Floats
    ) -> NDArray[np.int8]:
        """A piece can reach a little past a line that was bent, so its farthest vertex decides."""
        sides = np.empty((len(offsets) - 1, lines.shape[1]), dtype=np.int8)
        for line, (a, b, c) in enumerate(lines.T):
            heights = points @ (a, b) + c
            low, high = (end.reduceat(heights, offsets[:-1]) for end in (np.minimum, np.maximum))
            is_along = np.maximum(high, -low) <= self.tolerance * np.hypot(a, b)
            sides[:, line] = np.where(is_along, 0, np.sign(low + high))
        return sides

    def signs(self, sides: NDArray[np.int8]) -> Callable[[int], tuple[int, ...]]:
        """Return what gives a piece's `signs` from its row of `sides`."""
        places = np.array(list(self.lines), dtype=np.intp)

        def of(piece: int) -> tuple[int, ...]:
            signs = np.zeros(self.linework.inputs, dtype=np.int8)
            signs[places] = sides[piece]
            return tuple(signs.tolist())

        return of


def read_cutters(cutters: Any, subject: Points, tolerance: float) -> Cutters:
    is_table = hasattr(type(cutters), "columns") and geometry_column(cutters) is None
    if is_table or (isinstance(cutters, np.ndarray) and cutters.ndim == 2):
        cutters = read_rows(cutters).tolist()
    items, lines = listed(cutters), {}
    if not isinstance(items, np.ndarray) or items.ndim == 1:
        items, corners = list(map(settled, items)), _box_around(subject, exact(tolerance))
        for index, item in enumerate(items):
            if isinstance(item, Ray):
                items[index] = _clipped(_ray_line(item, index), exact_point(item.origin), corners)
            elif _is_line(item):
                lines[index] = _read_line(item, index)
                items[index] = _clipped(lines[index], None, corners)
    return Cutters(read_linework(items, "cutter {}"), lines, tolerance)


def _is_line(item: Any) -> bool:
    """Say whether something is meant as three numbers. If it is not three, that is the error."""
    if item is None or is_geometry(item) or is_a(item, "matplotlib.path", "Path"):
        return False
    if is_skgeom(item):
        return type(item).__name__ == "Line2"
    if not isinstance(item, Iterable):
        return True
    first = next(iter(item), ())
    return not (is_point_or_more(first) or is_skgeom(first))


def _read_line(item: Any, index: int) -> Row:
    try:
        return read_row(item, f"line {index}")
    except GeometryTypeError as error:
        if index:
            raise
        raise GeometryTypeError(f"{error}. A single line or path goes in a list too.") from None


def _ray_line(ray: Ray, index: int) -> Row:
    try:
        return line_along(*ray)
    except GeometryError as error:
        raise GeometryError(f"cutter {index}: {error}") from None


def _box_around(points: Points, tolerance: Rational) -> tuple[Point, Point]:
    """Return the lower left and upper right corners of a box that has the points well inside."""
    finite = points.rounded[np.isfinite(points.rounded).all(axis=1)]
    extremes = [finite.min(axis=0), finite.max(axis=0)] if len(finite) else [(0, 0)]
    xs, ys = zip(*map(exact_point, extremes), *points.inexact.values(), strict=True)
    margin = (max(max(xs) - min(xs), max(ys) - min(ys)) / 16 or 1) + 8 * tolerance
    return (min(xs) - margin, min(ys) - margin), (max(xs) + margin, max(ys) + margin)


def _clipped(line: Row, origin: Point | None, corners: tuple[Point, Point]) -> list[Point]:
    """Return the stretch of a line, or of the ray along it from `origin`, that spans a box."""
    (a, b, c), ((left, bottom), (right, top)) = line, corners
    heights = [a * x + b * y + c for x in (left, right) for y in (bottom, top)]
    if min(heights) > 0 or max(heights) < 0:
        return []
    if abs(b) >= abs(a):
        ends = [(x, -(a * x + c) / b) for x in (left, right)]
    else:
        ends = [(-(b * y + c) / a, y) for y in (bottom, top)]
    if origin is None:
        return ends

    def along(point: Point) -> Any:
        return b * point[0] - a * point[1]

    start, end = sorted(ends, key=along)
    return [max(start, origin, key=along), end] if along(origin) < along(end) else []
