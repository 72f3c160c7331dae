"""A whole arrangement as arrays, with no Python object for any element."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import Indices
from arrangement.polygons.layer import Nesting


class Polygons(NamedTuple):
    """The corners of every face.

    Attributes:
        coordinates: Rows (x, y). A face's corners run anticlockwise, and the first is not repeated.
            An unbounded face of lines starts where its boundary comes in from infinity.
        offsets: Face f has `coordinates[offsets[f]:offsets[f + 1]]`.
        bounded: For each face, whether it is bounded.

    Examples:
        >>> from arrangement import Arrangement
        >>> Arrangement([(1, 0, 0), (0, 1, 0), (1, 1, -1)]).face_polygons().bounded.sum().item()
        1
    """

    coordinates: NDArray[Any]
    offsets: Indices
    bounded: NDArray[np.bool_]


class Holes(NamedTuple):
    """The holes in every face.

    Attributes:
        coordinates: Rows (x, y). A hole's corners run clockwise, and the first is not repeated.
        offsets: Hole h has `coordinates[offsets[h]:offsets[h + 1]]`.
        faces: For each hole, the face that has it, in ascending order.

    Examples:
        >>> from arrangement import SegmentArrangement
        >>> SegmentArrangement([[(0, 0), (1, 0), (0, 1), (0, 0)]]).face_holes().offsets.tolist()
        [0, 3]
    """

    coordinates: NDArray[Any]
    offsets: Indices
    faces: Indices


class Sides(NamedTuple):
    """The lines around every face.

    Attributes:
        lines: Each face's lines, anticlockwise. A repeated line goes by its first index. With n
            lines, n + j is `region.halfplanes[j]`, and −1 is the line at infinity.
        signs: The side of each of those lines, +1 or −1, on which the face lies.
        offsets: Face f has the entries `offsets[f]:offsets[f + 1]` of both.

    Examples:
        >>> from arrangement import Arrangement
        >>> sorted(Arrangement([(1, 0, 0)]).face_sides().lines.tolist())
        [-1, -1, 0, 0]
    """

    lines: Indices
    signs: NDArray[np.int8]
    offsets: Indices


class Incidence(NamedTuple):
    """What every edge touches.

    Attributes:
        vertices: For each edge, its (start, end) vertices; −1 at infinity.
        faces: For each edge, its (left, right) faces; −1 outside the region.

    Examples:
        >>> from arrangement import Arrangement
        >>> Arrangement([(1, 0, 0)]).edge_incidence().vertices.tolist()
        [[-1, -1]]
    """

    vertices: Indices
    faces: Indices


class Locations(NamedTuple):
    """What holds each of some points.

    Attributes:
        dimensions: 2 for a face, 1 for an edge, 0 for a vertex, and −1 outside the region.
        indices: The index of that face, edge or vertex, and −1 outside the region.

    Examples:
        >>> from arrangement import Arrangement
        >>> Arrangement([(1, 0, 0)]).locate_points([(0, 5)]).dimensions.tolist()
        [1]
    """

    dimensions: NDArray[np.int8]
    indices: Indices


class Hits(NamedTuple):
    """Where each of some rays stops.

    Attributes:
        points: Rows (x, y), correctly rounded. They are NaN for a ray that meets nothing.
        dimensions: 1 for an edge, 0 for a vertex, and −1 for nothing.
        indices: The index of that edge or vertex, or −1.

    Examples:
        >>> from arrangement import SegmentArrangement
        >>> SegmentArrangement([(2, 2)]).shoot_rays([(0, 0)], [(1, 1)]).dimensions.tolist()
        [0]
    """

    points: NDArray[np.float64]
    dimensions: NDArray[np.int8]
    indices: Indices


class Sources(NamedTuple):
    """Each pair of a face and a polygon that covers it, sorted by face and then by polygon.

    Attributes:
        faces: The face of each pair.
        polygons: Its polygon.

    Examples:
        >>> from arrangement import Overlay
        >>> faces, polygons = Overlay([[(0, 0), (1, 0), (0, 1)]] * 2).face_sources()
        >>> faces.tolist(), polygons.tolist()
        ([1, 1], [0, 1])
    """

    faces: Indices
    polygons: Indices


class EdgeSources(NamedTuple):
    """Each pair of an edge and an input that runs along it, sorted by edge and then by input.

    Attributes:
        edges: The edge of each pair.
        inputs: Its input.

    Examples:
        >>> from arrangement import SegmentArrangement
        >>> SegmentArrangement([[(0, 0), (2, 0)], [(1, 0), (2, 0)]]).edge_sources().edges.tolist()
        [0, 1, 1]
    """

    edges: Indices
    inputs: Indices


class Drawing(NamedTuple):
    """What a picture of segments needs. All but `coordinates` are indices of vertices."""

    coordinates: NDArray[Any]
    faces: Nesting
    """A part for each area to fill."""
    loose: Indices
    """The two ends of each edge that bounds no face, and is no dangle."""
    dangles: Indices
    alone: NDArray[Any]
