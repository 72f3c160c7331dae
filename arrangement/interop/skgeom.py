"""Edges as a scikit-geometry arrangement."""

from typing import Any

from numpy.typing import NDArray

from arrangement.geometry.field_numbers import field_number, import_skgeom
from arrangement.geometry.indices import Indices


def to_skgeom(vertices: NDArray[Any], ends: Indices) -> Any:
    """Return the arrangement of edges that do not cross, given by their exact vertices."""
    skgeom = import_skgeom()
    points = [skgeom.Point2(*map(field_number, vertex)) for vertex in vertices]
    edges = [skgeom.Segment2(points[start], points[end]) for start, end in ends.tolist()]
    result = skgeom.arrangement.Arrangement()
    result.insert_non_intersecting_curves(edges)  # CGAL's search fails past the range of floats.
    return result
