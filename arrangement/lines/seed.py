"""The meshes that insertion starts from."""

from collections.abc import Sequence

import numpy as np

from arrangement.geometry.indices import NONE
from arrangement.geometry.region import offset
from arrangement.geometry.rows import LINE_AT_INFINITY, Row, Rows, cross
from arrangement.lines.mesh import INFINITY, SIZES, Mesh


def polygon_mesh(sides: Sequence[Row]) -> Mesh:
    """Return the one face of a region that has a corner. Side i is on row i + 1."""
    count = len(sides)
    inner = 2 * np.arange(count, dtype=np.int32)
    successors = np.empty(2 * count, dtype=np.int32)
    successors[0::2] = (inner + 2) % (2 * count)
    successors[1::2] = (inner - 1) % (2 * count)
    finite = sum(cross(sides[i - 1], sides[i])[2] != 0 for i in range(count))
    return Mesh(
        next=successors,
        line=np.array(_rim_rows(sides), dtype=np.int32),
        rim=inner,
        corners=np.arange(max(count, 4), dtype=np.int32),
        carrier=np.full(count + 1, NONE, dtype=np.int32),
        sizes=np.array([(0, count, 1, finite, count, count)], dtype=SIZES),
        first_line=count + 1,
    )


def pencil_mesh(sides: Sequence[Row], lines: Rows) -> Mesh:
    """Return the strips that parallel lines cut from the plane, a half-plane or a strip.

    Such a face has two edges, which meet at opposite points at infinity. A further parallel passes
    through both, so the vertices cannot tell which face it splits. Sorting can.
    """
    first_line = len(sides) + 1
    carrier = np.full(first_line + len(lines), NONE, dtype=np.int32)
    near, far = sides
    up = lines[0] if near == LINE_AT_INFINITY and len(lines) else near
    floor = -np.inf if near == LINE_AT_INFINITY else -offset(near)
    ceiling = np.inf if far == LINE_AT_INFINITY else offset(far)

    at_height: dict[object, int] = {}
    for row, line in enumerate(lines.tolist(), first_line):
        faces_down = int(line[0] * up[0] + line[1] * up[1] < 0)
        height = offset(line) if faces_down else -offset(line)
        if floor < height < ceiling:
            carrier[row] = at_height.setdefault(height, 2 * row + faces_down) ^ faces_down
    stack = np.array([at_height[height] for height in sorted(at_height)], dtype=np.int32)  # type: ignore[type-var]

    # From the bottom up, the half-edge of each line that has its face above.
    count = len(stack) + 2
    upper = 2 * np.arange(count, dtype=np.int32) + np.concatenate([[0], stack & 1, [1]])
    lower = np.roll(upper, -1) ^ 1
    successors = np.empty(2 * count, dtype=np.int32)
    successors[upper], successors[lower] = lower, upper
    bottom, top = _rim_rows(sides)
    return Mesh(
        next=successors,
        line=np.concatenate([[bottom], stack >> 1, [top]]).astype(np.int32),
        rim=np.array([0, 2 * count - 2], dtype=np.int32),
        corners=np.arange(4, dtype=np.int32),
        carrier=carrier,
        sizes=np.array([(len(lines), count, count - 1, 0, 2, 2)], dtype=SIZES),
        first_line=first_line,
    )


def _rim_rows(sides: Sequence[Row]) -> list[int]:
    return [INFINITY if side == LINE_AT_INFINITY else row for row, side in enumerate(sides, 1)]
