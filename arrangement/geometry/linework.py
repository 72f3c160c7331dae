"""Points, polylines and polygons as flat arrays."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices
from arrangement.geometry.points import Points, joined_points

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

    def segments(self) -> Indices:
        """Return the two rows of each segment."""
        starts = np.delete(np.arange(self.offsets[-1], dtype=np.int32), self.offsets[1:] - 1)
        return np.column_stack([starts, starts + 1])

    def paths(self) -> NDArray[np.intp]:
        """Return the path of each segment."""
        return np.repeat(np.arange(len(self.kinds)), np.diff(self.offsets) - 1)

    def without(self, sources: Sequence[int]) -> "Linework":
        kept, sizes = ~np.isin(self.sources, sources), np.diff(self.offsets)
        points = self.points.take(np.flatnonzero(np.repeat(kept, sizes)))
        return linework_of(points, sizes[kept], self.kinds[kept], self.sources[kept], self.inputs)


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
    sizes, kinds, sources = (
        np.array(sizes, np.intp),
        np.array(kinds, np.int8),
        np.array(sources, np.intp),
    )
    kept = sizes > 0
    return Linework(points, np.append(0, sizes[kept].cumsum()), kinds[kept], sources[kept], inputs)
