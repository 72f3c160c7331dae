"""Polygons as nested ranges: of half-edges while they are exact, and of floats once rounded."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import offsets_of, ranges
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import kernel


class Nesting(NamedTuple):
    """A polygon has any number of parts, and a bounded part has its outer ring first."""

    items: NDArray[Any]
    """Half-edges or vertices. Ring r is items[rings[r]:rings[r + 1]], and is not closed."""
    rings: NDArray[Any]
    parts: NDArray[Any]
    """Part p has the rings parts[p]:parts[p + 1]."""
    polygons: NDArray[Any]
    """Polygon i has the parts polygons[i]:polygons[i + 1]."""

    @property
    def size(self) -> int:
        """The number of polygons."""
        return len(self.polygons) - 1

    def rings_of(self, part: int) -> list[NDArray[Any]]:
        cuts = self.rings[self.parts[part] : self.parts[part + 1] + 1].tolist()
        return [self.items[start:stop] for start, stop in pairwise(cuts)]

    def pick_rings(self, rings: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
        """Return the items of some rings in turn, and the offset of each ring among them."""
        sizes = self.rings[rings + 1] - self.rings[rings]
        return self.items[ranges(self.rings[rings], sizes)], offsets_of(sizes)

    def only(self, polygon: int) -> "Nesting":
        if self.size == 1:
            return self
        polygons = self.polygons[polygon : polygon + 2]
        parts = self.parts[polygons[0] : polygons[1] + 1]
        rings = self.rings[parts[0] : parts[-1] + 1]
        items = self.items[rings[0] : rings[-1]]
        return Nesting(items, rings - rings[0], parts - parts[0], polygons - polygons[0])

    def where(self, kept: NDArray[np.bool_]) -> "Nesting":
        """Leave out some items, but no whole ring."""
        return self._replace(items=self.items[kept], rings=offsets_of(kept)[self.rings])

    def owners(self) -> NDArray[np.intp]:
        """Return the polygon of each item."""
        return np.arange(self.size).repeat(np.diff(self.rings[self.parts[self.polygons]]))


class Layer(NamedTuple):
    coordinates: Floats
    corners: Nesting
    """Rows of `coordinates`."""

    def take(self, is_kept: NDArray[np.bool_]) -> "Layer":
        """Return the polygons that are marked."""
        if is_kept.all():
            return self
        levels = []
        for offsets in self.corners[:0:-1]:
            levels.append(offsets_of((counts := np.diff(offsets))[is_kept]))
            is_kept = is_kept.repeat(counts)
        return Layer(self.coordinates, Nesting(self.corners.items[is_kept], *levels[::-1]))

    def closed_rings(self) -> tuple[Floats, NDArray[np.intp]]:
        """Return the rings' points, each ring's first once more at its end, and their offsets."""
        corners, rings, _, _ = self.corners
        points = np.empty((len(corners) + len(rings) - 1, 2))
        offsets = np.empty(len(rings), dtype=np.intp)
        _close(
            self.coordinates,
            corners.astype(np.intp),
            rings.astype(np.intp, copy=False),
            points,
            offsets,
        )
        return points, offsets

    def geojson(self, polygon: int) -> dict[str, Any]:
        """Return one polygon. With no part it is empty, and with several a MultiPolygon."""
        parts = tuple(
            tuple(map(self._closed, self.corners.rings_of(part)))
            for part in range(*self.corners.polygons[polygon : polygon + 2])
        )
        if len(parts) > 1:
            return {"type": "MultiPolygon", "coordinates": parts}
        return {"type": "Polygon", "coordinates": parts[0] if parts else ()}

    def _closed(self, ring: NDArray[Any]) -> tuple[tuple[float, ...], ...]:
        points = self.coordinates[ring].tolist()
        return tuple(map(tuple, [*points, points[0]]))


@kernel
def _close(
    given: Floats,
    corners: NDArray[np.intp],
    rings: NDArray[np.intp],
    points: Floats,
    offsets: NDArray[np.intp],
) -> None:
    offsets[0] = 0
    for ring in range(len(rings) - 1):
        for place in range(rings[ring], rings[ring + 1] + 1):
            corner = corners[place if place < rings[ring + 1] else rings[ring]]
            points[place + ring, 0], points[place + ring, 1] = given[corner, 0], given[corner, 1]
        offsets[ring + 1] = rings[ring + 1] + ring + 1
