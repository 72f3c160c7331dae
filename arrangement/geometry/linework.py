"""Points, polylines and polygons as flat arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices, offsets_of, ranges
from arrangement.geometry.points import Floats, Points, joined_points

POINT, LINE, SHELL, HOLE = range(4)


class Linework(NamedTuple):
    """Paths of one or more points. A polygon's rings are closed, and its holes follow its shell."""

    points: Points
    offsets: NDArray[np.intp]
    """Path p has the points offsets[p]:offsets[p + 1]."""
    kinds: NDArray[np.int8]
    sources: NDArray[np.intp]
    """For each path, the input that it is part of."""
    inputs: int

    def segments(self, paths: NDArray[np.intp] | None = None) -> Indices:
        """Return the two rows of each segment. Their `paths` spare some work."""
        paths = self.paths() if paths is None else paths
        rows = np.empty((len(paths), 2), dtype=np.int32)
        rows[:, 0] = starts = paths + np.arange(len(paths))  # A path's last point starts none.
        rows[:, 1] = starts + 1
        return rows

    def paths(self) -> NDArray[np.intp]:
        """Return the path of each segment."""
        return np.arange(len(self.kinds)).repeat(self.offsets[1:] - self.offsets[:-1] - 1)

    def point_sources(self) -> NDArray[np.intp]:
        """Return the input of each point."""
        return self.sources.repeat(self.offsets[1:] - self.offsets[:-1])

    def only(self, inputs: NDArray[np.bool_]) -> "Linework":
        """Return the inputs that are marked. They keep their indices."""
        kept = inputs[self.sources]
        return self if kept.all() else self.take(np.flatnonzero(kept))

    def areas(self) -> tuple[Floats, Floats]:
        """Return each closed path's signed area in floats, and the sum of its terms' sizes."""
        starts, sizes = self.offsets[:-1], self.offsets[1:] - self.offsets[:-1]
        with np.errstate(all="ignore"):
            x, y = (axis - axis[starts].repeat(sizes) for axis in self.points.rounded.T)
            wedges = np.append(x[:-1] * y[1:] - x[1:] * y[:-1], 0) / 2
            return np.add.reduceat(wedges, starts), np.add.reduceat(np.abs(wedges), starts)

    def parts(self) -> tuple[NDArray[np.intp], Floats]:
        """Return the offsets of each polygon's rings, and its box (xmin, ymin, xmax, ymax)."""
        shells = np.flatnonzero(self.kinds != HOLE)
        points, starts = self.points.rounded, self.offsets[shells]
        boxes = np.hstack([end.reduceat(points, starts) for end in (np.minimum, np.maximum)])
        return np.append(shells, len(self.kinds)), boxes

    def near(self, other: "Linework") -> "Linework":
        """Leave out the polygons whose boxes miss the box around others. Rounding keeps order."""
        if len(self.kinds) < 2:
            return self
        parts, boxes = self.parts()
        x, y = other.points.rounded.T
        low = x.min(initial=np.inf), y.min(initial=np.inf)
        high = x.max(initial=-np.inf), y.max(initial=-np.inf)
        meets = ((boxes[:, :2] <= high) & (boxes[:, 2:] >= low)).all(axis=1)
        return self if meets.all() else self.take(np.flatnonzero(meets.repeat(np.diff(parts))))

    def take(self, paths: NDArray[Any]) -> "Linework":
        """Return some of the paths. The inputs keep their indices."""
        sizes = self.offsets[paths + 1] - self.offsets[paths]
        points = self.points.take(ranges(self.offsets[paths], sizes))
        return linework_of(points, sizes, self.kinds[paths], self.sources[paths], self.inputs)

    def without(self, source: int) -> "Linework":
        return self.take(np.flatnonzero(self.sources != source))


def joined(groups: Sequence[Linework]) -> Linework:
    """Return the inputs of several, numbered on from one to the next."""
    firsts = np.cumsum([0, *(group.inputs for group in groups)])
    return linework_of(
        joined_points([group.points for group in groups]),
        np.concatenate([np.diff(group.offsets) for group in groups]),
        np.concatenate([group.kinds for group in groups]),
        np.concatenate([group.sources + firsts[i] for i, group in enumerate(groups)]),
        int(firsts[-1]),
    )


def linework_of(points: Points, sizes: Any, kinds: Any, sources: Any, inputs: int) -> Linework:
    """Return paths of the given sizes, without the empty ones."""
    sizes, kinds = np.asarray(sizes, np.intp), np.asarray(kinds, np.int8)
    sources = np.asarray(sources, np.intp)
    if np.count_nonzero(sizes) < len(sizes):
        sizes, kinds, sources = (column[sizes > 0] for column in (sizes, kinds, sources))
    return Linework(points, offsets_of(sizes), kinds, sources, inputs)
