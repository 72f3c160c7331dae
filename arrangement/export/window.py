"""The bounded part of an arrangement that stands for it where nothing can be infinite."""

from typing import Any

import numpy as np
from gmpy2 import mpq

from arrangement.arrangement import Arrangement
from arrangement.errors import EmptyRegionError, GeometryError
from arrangement.lines import foot
from arrangement.numbers import Point
from arrangement.region import Region, box, read_region


def clipped(arr: Arrangement, within: Any = None) -> Arrangement:
    """Return the part `within` a region, or else a part that has some of every face and edge."""
    if within is None and arr.region.bounded:
        return arr
    window = _frame(arr) if within is None else read_region(within)
    try:
        region = Region([*arr.region.halfplanes, *window.halfplanes])
    except EmptyRegionError:
        raise EmptyRegionError("within= misses the arrangement's own region") from None
    if not region.bounded:
        raise GeometryError("within= leaves the arrangement unbounded. Give a box().")
    return Arrangement(arr.lines, region)


def _frame(arr: Arrangement) -> Region:
    xs, ys = zip(*_landmarks(arr), strict=True)
    margin = max(max(xs) - min(xs), max(ys) - min(ys)) / 4 or 1
    return box(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)


def _landmarks(arr: Arrangement) -> list[Point]:
    """Return points such that a box around them meets every edge."""
    if not arr.vertices:
        return [foot(edge.halfplane) for edge in arr.edges] or [(mpq(0), mpq(0))]
    # Rounding keeps order, so the outermost vertices are among those that round outermost.
    rounded = arr.vertex_coordinates()
    outermost = (rounded == rounded.min(axis=0)) | (rounded == rounded.max(axis=0))
    return [arr.vertices[index].point for index in np.flatnonzero(outermost.any(axis=1)).tolist()]
