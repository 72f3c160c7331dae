"""The bounded part of an arrangement of lines that stands for it where nothing can be infinite."""

from gmpy2 import mpq

from arrangement.errors import EmptyRegionError, GeometryError
from arrangement.geometry.numbers import Point
from arrangement.geometry.region import Region, RegionLike, box, read_region
from arrangement.geometry.rows import foot
from arrangement.views.line_topology import LineTopology


def window(topology: LineTopology, own: Region, within: RegionLike | None) -> Region:
    """Return the part of a mesh's region `within` another, or one with some of every face."""
    wanted = _frame(topology) if within is None else read_region(within)
    try:
        region = Region([*own.halfplanes, *wanted.halfplanes])
    except EmptyRegionError:
        raise EmptyRegionError("within= misses the arrangement's own region") from None
    if not region.bounded:
        raise GeometryError("within= leaves the arrangement unbounded. Give a box().")
    return region


def _frame(topology: LineTopology) -> Region:
    xs, ys = zip(*_landmarks(topology), strict=True)
    margin = max(max(xs) - min(xs), max(ys) - min(ys)) / 4 or 1
    return box(min(xs) - margin, min(ys) - margin, max(xs) + margin, max(ys) + margin)


def _landmarks(topology: LineTopology) -> list[Point]:
    """Return points such that a box around them meets every edge."""
    if not len(topology.arrivals):
        return [foot(topology.side(edge)) for edge in topology.edges.tolist()] or [(mpq(0), mpq(0))]
    # Rounding keeps order, so the outermost vertices are among those that round outermost.
    rounded = topology.vertex_coordinates(False)
    outermost = (rounded == rounded.min(axis=0)) | (rounded == rounded.max(axis=0))
    return list(map(topology.point, topology.arrivals[outermost.any(axis=1)].tolist()))
