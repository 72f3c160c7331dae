"""The public rays and sight of an arrangement of segments."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.aliases import Geometries, Geometry, PointLike
from arrangement.errors import GeometryError, GeometryTypeError
from arrangement.geometry.half_edges import EDGE, FACE, OUTSIDE
from arrangement.geometry.linework import LINE
from arrangement.geometry.numbers import Point, exact_point
from arrangement.geometry.points import Points, from_exact
from arrangement.geometry.region import RegionLike, read_region
from arrangement.interop.geo import import_shapely, shapely_polygons
from arrangement.interop.reading import read_linework, read_queries
from arrangement.polygon_set import PolygonSet
from arrangement.polygons.layer import Layer, Nesting
from arrangement.polygons.rounding import made_valid
from arrangement.runtime.workers import read_pace
from arrangement.sight.queries import Sight
from arrangement.subdivision import Subdivision
from arrangement.views.arrays import Hits
from arrangement.views.elements import Edge, Face, Vertex
from arrangement.views.queries import Hit
from arrangement.views.segment_topology import SegmentTopology

VIEWS_PER_TASK = 64


class Walls(Subdivision):
    """Rays and sight, for which every edge is a wall. `SegmentArrangement` has these methods."""

    @property
    def _topology(self) -> SegmentTopology:
        raise NotImplementedError

    def shoot(self, origin: PointLike, direction: PointLike) -> Hit | None:
        """Find where a ray first meets an edge or a vertex.

        A ray that grazes a corner stops there, as it does at a lone point. One that runs along an
        edge stops at that edge's end.

        Args:
            origin: Where it starts. An edge or a vertex at this point does not count.
            direction: A vector along it.

        Returns:
            The exact place and what is there, or None if it meets nothing.

        Raises:
            GeometryError: If the direction is (0, 0).

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> SegmentArrangement([[(2, -9), (2, 9)]]).shoot((0, 0), (3, 1)).point
            (mpq(2,1), mpq(2,3))
        """
        topology, (x, y), (dx, dy) = self._topology, exact_point(origin), exact_point(direction)
        hits, _ = topology.sight().shoot(from_exact([(x, y)]), from_exact([(dx, dy)]))
        dimension, index = hits[0].tolist()
        if dimension == OUTSIDE:
            return None
        if dimension == EDGE:
            point = topology.sight().hit(index, (x, y), (x + dx, y + dy))
            return Hit(point, Edge(topology, topology.handle(EDGE, index)))
        return Hit(topology.point(index), Vertex(topology, index))

    def shoot_rays(self, origins: ArrayLike | Geometries, directions: ArrayLike) -> Hits:
        """Find where each of many rays stops, as `shoot` does.

        Args:
            origins: An (n, 2) array, or points of shapely, GeoPandas or GeoJSON.
            directions: A vector for each. If either argument has just one row, all rays share it.

        Returns:
            For each ray, where it stops and on what.

        Raises:
            GeometryError: If a direction is (0, 0), a point is missing, or the counts differ.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> wall = SegmentArrangement([[(2, -9), (2, 9)]])
            >>> wall.shoot_rays([(0, 0)], [(2, 1), (-1, 0)]).points.tolist()
            [[2.0, 1.0], [nan, nan]]
        """
        hits, places = self._topology.sight().shoot(
            *_paired(origins=origins, directions=directions)
        )
        return Hits(places, hits[:, 0].astype(np.int8), hits[:, 1].copy())

    def sees(
        self, starts: ArrayLike | Geometries, ends: ArrayLike | Geometries
    ) -> NDArray[np.bool_]:
        """Say, for each pair of points, whether no edge is in the way.

        An edge is in the way if it has a point strictly between the two. So they may be on walls,
        but a line that grazes a corner or runs along a wall is blocked. Lone points block none.

        Args:
            starts: An (n, 2) array, or points of shapely, GeoPandas or GeoJSON.
            ends: As many again. If either argument has just one point, all pairs share it.

        Returns:
            A truth value for each pair. It is the same with the two swapped.

        Raises:
            GeometryError: If a point is missing or not finite, or the counts differ.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> wall = SegmentArrangement([[(2, 0), (2, 9)]])
            >>> wall.sees([(0, 0)], [(4, -1), (4, 0), (4, 1)]).tolist()
            [True, False, False]
        """
        return self._topology.sight().sees(*_paired(starts=starts, ends=ends))

    def zone(self, segment: Geometry) -> list[Face]:
        """Find the faces that one more segment would pass through.

        Args:
            segment: Its two ends, or a longer list of points, or a line from shapely or GeoJSON.

        Returns:
            Each face once, in the order in which the segment first enters them. It enters none
            where it only touches a face or runs along an edge.

        Raises:
            GeometryTypeError: If it is no line.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> room = SegmentArrangement([[(0, 0), (4, 0), (0, 4), (0, 0)]])
            >>> [face.index for face in room.zone([(1, 1), (9, 9)])]
            [1, 0]
        """
        path = read_linework([segment], "the segment")
        if not len(path.kinds) or (path.kinds != LINE).any():
            raise GeometryTypeError("expected a segment, such as [(0, 0), (1, 1)]")
        stretches = (
            stretch
            for rows in path.segments().tolist()
            for stretch in pairwise(self._stops(*map(path.points.point, rows)))
        )
        middles = from_exact([((x + u) / 2, (y + v) / 2) for (x, y), (u, v) in stretches])
        dimensions, indices = self._topology.locate_points(middles)
        return [self.faces[index] for index in dict.fromkeys(indices[dimensions == FACE].tolist())]

    def _stops(self, start: Point, end: Point) -> list[Point]:
        stops, direction = [start], (end[0] - start[0], end[1] - start[1])
        while stops[-1] != end:
            hit = self.shoot(stops[-1], direction)
            stops.append(hit.point if hit and (hit.point < end) == (start < end) else end)
        return stops

    def visibility_polygon(self, point: PointLike, within: RegionLike | None = None) -> PolygonSet:
        """Find what can be seen from a point, exactly.

        A point on a wall or a corner looks to every side. But without `within`, it does not look
        into the unbounded face if it touches another, so a camera on an outer wall looks inwards.

        Args:
            point: The viewpoint.
            within: A bounded region, such as a `box`, to which the view is cut. The walls are
                swept again with its sides whenever it differs from the last one.

        Returns:
            The area that the point `sees`, with its border. It has no needles of zero width.

        Raises:
            GeometryError: If the view is unbounded, or the point is outside `within`.

        Examples:
            >>> from arrangement import SegmentArrangement, box
            >>> wall = SegmentArrangement([[(1, 0), (1, 1)]])
            >>> wall.visibility_polygon((0, 0), within=box(0, 0, 3, 3)).area
            mpq(5,1)
        """
        return PolygonSet([self._sight(within).exact_view(exact_point(point))])

    def visibility_polygons(
        self,
        points: ArrayLike | Geometries,
        within: RegionLike | None = None,
        *,
        workers: int | None = None,
        progress: bool = False,
    ) -> NDArray[Any]:
        """Find what each of many points sees, as `visibility_polygon` does, in floats.

        Args:
            points: An (n, 2) array, or points of shapely, GeoPandas or GeoJSON.
            within: A bounded region, such as a `box`, to which the views are cut.
            workers: How many threads to use. By default, one for each core.
            progress: Show a bar on standard error.

        Returns:
            An array with a valid shapely polygon for each point, and None for a missing point. It
            is a MultiPolygon where parts of a view meet only at a point.

        Raises:
            GeometryError: If a view is unbounded, or a point is outside `within`.
            ImportError: If shapely is not installed.

        Examples:
            >>> from arrangement import SegmentArrangement
            >>> room = SegmentArrangement([[(0, 0), (4, 0), (0, 4), (0, 0)]])
            >>> room.visibility_polygons([(1, 1)])[0].area
            8.0
        """
        shapely, pace, (given, is_present) = (
            import_shapely(),
            read_pace(workers, progress),
            read_queries(points),
        )
        sight, places = self._sight(within), np.flatnonzero(is_present)

        def task(rows: NDArray[np.intp]) -> NDArray[Any]:
            corners, offsets = sight.rounded_views(given.take(rows), places[rows])
            each = np.arange(len(offsets))
            layer = Layer(corners, Nesting(np.arange(len(corners)), offsets, each, each))
            polygons = shapely_polygons(layer)
            for row in np.flatnonzero(~shapely.is_valid(polygons)):
                polygons[row] = shapely_polygons(made_valid(layer.take(each[:-1] == row), True))[0]
            return polygons

        found = np.full(len(is_present), None)
        tasks = [
            np.arange(i, min(i + VIEWS_PER_TASK, len(places)))
            for i in range(0, len(places), VIEWS_PER_TASK)
        ]
        for rows, polygons in zip(tasks, pace.map(task, tasks, list(map(len, tasks))), strict=True):
            found[places[rows]] = polygons
        return found

    def _sight(self, within: RegionLike | None) -> Sight:
        region = None if within is None else read_region(within)
        if region is not None and not region.bounded:
            raise GeometryError("within= is unbounded. Give a box().")
        return self._topology.sight(None if region is None else tuple(region.vertices))


def _paired(**columns: Any) -> list[Points]:
    """Read two arrays of points, and repeat one that has a single row."""
    found = []
    for name, column in columns.items():
        points, is_present = read_queries(column)
        for row in np.flatnonzero(~is_present)[:1]:
            raise GeometryError(f"row {row} of {name} is missing or empty")
        found.append(points)
    counts = [len(points.rounded) for points in found]
    if counts[0] != counts[1] and 1 not in counts:
        raise GeometryError(
            " and ".join(f"{count:,} {name}" for count, name in zip(counts, columns, strict=True))
            + " do not pair up"
        )
    count = counts[counts[0] == 1]
    return [
        each if len(each.rounded) == count else each.take(np.zeros(count, np.intp))
        for each in found
    ]
