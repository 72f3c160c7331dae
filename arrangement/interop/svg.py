"""A small picture for notebooks."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.indices import offsets_of
from arrangement.polygons.layer import Layer
from arrangement.views.arrays import Drawing, Polygons

MAX_FACES = 2000  # More would be a blur, and would bloat the notebook.
SIZE = 300
FILLS = ("#eef3f8", "#c3d5e8")
INK = "#27415c"
DANGLE = "#d55e00"


def svg(polygons: Polygons, shades: list[int]) -> str:
    """Return a picture of convex faces, given exactly."""
    points, frame = _framed(polygons.coordinates)
    return frame.format(
        "".join(
            f'<polygon points="{" ".join(points[start:stop])}" fill="{FILLS[shade]}"/>'
            for (start, stop), shade in zip(
                pairwise(polygons.offsets.tolist()), shades, strict=True
            )
        )
    )


def linework_svg(drawing: Drawing) -> str:
    """Return a picture of faces with holes and loose parts, given exactly."""
    points, frame = _framed(drawing.coordinates)
    corners = [points[vertex] for vertex in drawing.faces.items]
    rings = "".join(
        f"M{' '.join(corners[a:b])}Z" for a, b in pairwise(drawing.faces.rings.tolist())
    )
    edges, dangles = (
        "".join(f"M{points[start]} {points[end]}" for start, end in ends)
        for ends in (drawing.loose, drawing.dangles)
    )
    dots = "".join(f"M{points[vertex]}h0" for vertex in drawing.alone)
    return frame.format(
        f'<path d="{rings}{edges}" fill="{FILLS[1]}"/>'
        f'<path d="{dangles}" stroke="{DANGLE}" stroke-width="1.4"/>'
        f'<path d="{dots}" stroke-width="2" stroke-linecap="round"/>'
    )


def area_svg(layer: Layer) -> str | None:
    """Return a picture of some rings, or None if there are none. It has a point for each pixel."""
    if not len(layer.corners.items):
        return None
    closed, rings = layer.closed_rings()
    closed = closed / 2 - closed.min(axis=0) / 2  # Halves, so that no difference overflows.
    pixels = np.rint(closed / closed.max() * 2 * SIZE)
    is_new = np.append(True, (pixels[1:] != pixels[:-1]).any(axis=1))
    is_new[rings[:-1]] = True
    (points, frame), rings = _framed(pixels[is_new]), offsets_of(is_new)[rings].tolist()
    path = "".join(f"M{' '.join(points[start:stop])}" for start, stop in pairwise(rings))
    return frame.format(f'<path d="{path}" fill="{FILLS[1]}"/>')


def _framed(exact: NDArray[Any]) -> tuple[list[str], str]:
    """Return the points as text, and a picture with {} for its contents."""
    # Scale before rounding, so that the picture is right at any magnitude.
    (left, bottom), (right, top) = exact.min(axis=0), exact.max(axis=0)
    scale = SIZE / (max(right - left, top - bottom) or 1)
    points = [f"{float((x - left) * scale):.2f},{float((top - y) * scale):.2f}" for x, y in exact]
    width, height = (round(float(side * scale)) + 2 for side in (right - left, top - bottom))
    return points, (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="-1 -1 {width} {height}">'
        f'<g stroke="{INK}" stroke-width="0.7" stroke-linejoin="round">{{}}</g></svg>'
    )
