"""The area of every face and the length of every edge."""

import math
from typing import Any

import numpy as np
from gmpy2 import mpfr, mpq, sqrt
from numpy.typing import NDArray

from arrangement.geometry.half_edges import FACE, VERTEX
from arrangement.geometry.indices import NONE
from arrangement.views.topology import Topology


def face_areas(topology: Topology, exact: bool) -> NDArray[Any]:
    """Sum the trapezoids between a face's edges and a vertical line through one of its corners."""
    (ends, faces), bounded = topology.edge_incidence(), topology.bounded_faces()
    x, y = topology.vertex_coordinates(exact).T
    areas = np.full(len(bounded), mpq(0) if exact else 0.0)
    counted = bounded[faces] & (faces != NONE) & (faces != faces[:, ::-1])
    owners, starts, stops = faces[counted], ends[counted], ends[:, ::-1][counted]
    corners = np.zeros(len(bounded), dtype=np.intp)
    corners[owners] = starts
    with np.errstate(all="ignore"):
        origins = x[corners[owners]]
        middles = (x[starts] - origins) / 2 + (x[stops] - origins) / 2
        np.add.at(areas, owners, middles * (y[stops] - y[starts]))
    if not exact:  # Rounding can turn a sliver over, and a term can overflow.
        for face in np.flatnonzero(~np.isfinite(areas)).tolist():
            areas[face] = float(mpfr(topology.shape(topology.handle(FACE, face)).area))
        areas = np.maximum(areas, 0)
    areas[~bounded] = math.inf
    return areas


def edge_lengths(topology: Topology, squared: bool, exact: bool) -> NDArray[Any]:
    ends, points = topology.edge_incidence().vertices, topology.vertex_coordinates(exact)
    lengths = np.full(len(ends), math.inf, dtype=points.dtype)
    bounded = (ends[:, 0] != NONE) & (ends[:, 1] != NONE)
    with np.errstate(all="ignore"):
        dx, dy = (points[ends[bounded, 1]] - points[ends[bounded, 0]]).T
        lengths[bounded] = dx * dx + dy * dy if squared else np.hypot(dx, dy)
    for edge in () if exact else np.flatnonzero(bounded & ~np.isfinite(lengths)).tolist():
        (a, b), (c, d) = (topology.point(topology.handle(VERTEX, end)) for end in ends[edge])
        square = (c - a) ** 2 + (d - b) ** 2
        lengths[edge] = float(mpfr(square) if squared else sqrt(square))
    return lengths
