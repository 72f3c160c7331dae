"""A small picture for notebooks."""

from itertools import pairwise

import numpy as np

from arrangement.arrangement import Arrangement
from arrangement.export.window import clipped

MAX_FACES = 2000  # More would be a blur, and would bloat the notebook.
SIZE = 300
FILLS = ("#eef3f8", "#c3d5e8")
INK = "#27415c"


def svg(arr: Arrangement) -> str | None:
    """Return a picture that shows every face, or None if there are too many."""
    if len(arr.faces) > MAX_FACES:
        return None
    part = clipped(arr)
    # Scale before rounding, so that the picture is right at any magnitude.
    corners, offsets, _ = part.face_polygons(exact=True)
    (left, bottom), (right, top) = corners.min(axis=0), corners.max(axis=0)
    scale = SIZE / max(right - left, top - bottom)
    points = [f"{float((x - left) * scale):.2f},{float((top - y) * scale):.2f}" for x, y in corners]
    polygons = "".join(
        f'<polygon points="{" ".join(points[start:stop])}" fill="{FILLS[shade]}"/>'
        for (start, stop), shade in zip(pairwise(offsets.tolist()), chequer(part), strict=True)
    )
    width, height = (round(float(side * scale)) + 2 for side in (right - left, top - bottom))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="-1 -1 {width} {height}">'
        f'<g stroke="{INK}" stroke-width="0.7" stroke-linejoin="round">{polygons}</g></svg>'
    )


def chequer(arr: Arrangement) -> list[int]:
    """Return 0 or 1 for each face, changing across every line."""
    return list(arr.face_sums(np.ones(len(arr.lines), dtype=np.int64)) % 2)
