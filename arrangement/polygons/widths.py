"""Says which polygons have room for a circle.

A circle that fits can be pushed against the boundary. Then it rests on a side, or is wedged between
two corners. So it is enough to slide it along each side, and to try it between each pair of nearby
corners. All lengths are in radii and from a nearby corner, so the scale does not matter.

         ╲   ___                      ╲     ___     ╱
          ╲ ╱   ╲  ──►                 ╲   ╱   ╲   ╱
    ───────•╲___╱─────────•             ╲ •╲___╱• ╱

This is in floats. A circle fits if it has about a billionth of its width to spare.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.box_tree import BoxTree, box_tree, list_places
from arrangement.geometry.indices import successors
from arrangement.geometry.points import Floats
from arrangement.polygons.layer import Layer
from arrangement.runtime.kernels import by_reference, inline, kernel

SPARE = 1 + 2.0**-30
CLEAR = 1 - 2.0**-31  # The sides on which the circle rests must not count as in its way.
SIDES_PER_CALL = 1 << 12  # Then Python gets a turn, and with it Ctrl-C.


@by_reference
class Boundaries(NamedTuple):
    """Side i runs from corner i to the following one, with its polygon on the left."""

    corners: Floats
    following: NDArray[np.intp]
    owners: NDArray[np.intp]
    offsets: NDArray[np.intp]
    """Polygon p has the sides offsets[p]:offsets[p + 1]."""
    tree: BoxTree
    radius: float
    near: NDArray[np.intp]
    """Room for the sides that are near one."""
    blocked: Floats
    """Room for the stretch of that one which each of them blocks."""


def has_room(polygons: Layer, width: float) -> NDArray[np.bool_]:
    """Say of each polygon whether a circle of this width fits in it."""
    nesting, is_wide = polygons.corners, np.zeros(polygons.corners.size, dtype=np.bool_)
    if not (count := len(nesting.items)):
        return is_wide
    starts = np.nan_to_num(polygons.coordinates[nesting.items])
    following, owners = successors(nesting.rings), nesting.owners()
    offsets, ends = nesting.rings[nesting.parts[nesting.polygons]], starts[following]
    tree = box_tree(np.hstack([np.minimum(starts, ends), np.maximum(starts, ends)]))
    radius, scratch = width / 2 * SPARE, (np.empty(count, np.intp), np.empty((count, 2)))
    sides = Boundaries(starts, following, owners, offsets, tree, radius, *scratch)
    with np.errstate(all="ignore"):  # Most narrow polygons have less area than the circle.
        (x, y), (u, v) = (((each - starts[offsets[owners]]) / radius).T for each in (starts, ends))
        tried = np.flatnonzero(~(np.bincount(owners, x * v - y * u) < 6)[owners])
    for start in range(0, len(tried), SIDES_PER_CALL):
        _try_sides(sides, tried[start : start + SIDES_PER_CALL], is_wide)
    return is_wide


@kernel
def _try_sides(sides: Boundaries, tried: NDArray[np.intp], is_wide: NDArray[np.bool_]) -> None:
    for turn in range(len(tried)):
        side = tried[turn]
        if not is_wide[sides.owners[side]]:
            count = _list_near(sides, side)
            is_wide[sides.owners[side]] = _slides(sides, side, count) or _wedges(sides, side, count)


@inline
def _list_near(sides: Boundaries, side: int) -> int:
    x, y, end = sides.corners[side, 0], sides.corners[side, 1], sides.following[side]
    u, v, reach = sides.corners[end, 0], sides.corners[end, 1], 2 * sides.radius
    left, bottom, count = min(x, u) - reach, min(y, v) - reach, 0
    right, top = max(x, u) + reach, max(y, v) + reach
    for entry in range(list_places(sides.tree, left, bottom, right, top, sides.near, 0)):
        other = sides.tree.rows[sides.near[entry]]
        if sides.owners[other] == sides.owners[side] and other != side:
            sides.near[count] = other
            count += 1
    return count


@inline
def _from(sides: Boundaries, origin: int, corner: int) -> tuple[float, float]:
    x = sides.corners[corner, 0] - sides.corners[origin, 0]
    return x / sides.radius, (sides.corners[corner, 1] - sides.corners[origin, 1]) / sides.radius


@inline
def _slides(sides: Boundaries, side: int, count: int) -> bool:
    """Say whether the circle fits somewhere on a side."""
    dx, dy = _from(sides, side, sides.following[side])
    length = math.hypot(dx, dy)
    if not length > 0:
        return False
    dx, dy, blocked = dx / length, dy / length, sides.blocked
    for entry in range(count):  # Turn the plane, so that the centre's track is the x axis.
        x, y = _from(sides, side, sides.near[entry])
        u, v = _from(sides, side, sides.following[sides.near[entry]])
        low, high = _blocks(
            x * dx + y * dy, y * dx - x * dy - 1, u * dx + v * dy, v * dx - u * dy - 1
        )
        if low < 0 and high > length:
            return False
        blocked[entry, 0], blocked[entry, 1] = low, high
    place, before = 0.0, -1.0
    while before < place <= length:
        before = place
        for entry in range(count):
            if blocked[entry, 0] < place < blocked[entry, 1]:
                place = blocked[entry, 1]
    return place <= length and _is_inside(sides, side, place * dx - dy, place * dy + dx)


@inline
def _blocks(x: float, y: float, u: float, v: float) -> tuple[float, float]:
    """Return the open stretch of the x axis that is too near the segment from (x, y) to (u, v)."""
    low, high, length = np.inf, -np.inf, math.hypot(u - x, v - y)
    for way in (-1.0, 1.0):
        along, aside = (x, y) if way < 0 else (u, v)
        if abs(aside) < CLEAR:
            chord = math.sqrt(CLEAR * CLEAR - aside * aside)
            low, high = min(low, along - chord), max(high, along + chord)
        if y != v:  # Where the axis crosses the segment, moved to this side.
            shift_x, shift_y = way * CLEAR * (y - v) / length, way * CLEAR * (u - x) / length
            share = (y + shift_y) / (y - v)
            if 0 <= share <= 1:
                along = x + shift_x + share * (u - x)
                low, high = min(low, along), max(high, along)
    return low, high


@inline
def _wedges(sides: Boundaries, side: int, count: int) -> bool:
    """Say whether the circle fits between the corner at a side's end and another."""
    corner = sides.following[side]
    back_x, back_y = _from(sides, corner, side)
    on_x, on_y = _from(sides, corner, sides.following[corner])
    for entry in range(count):
        x, y = _from(sides, corner, sides.near[entry])
        gap = math.hypot(x, y)
        if 0 < gap < 2:
            rise = math.sqrt(1 - gap * gap / 4) / gap
            x, y = x / 2 - rise * y, y / 2 + rise * x
            if (
                max(x * back_x + y * back_y, x * on_x + y * on_y) <= 0
                and _is_clear(sides, corner, count, x, y)
                and _is_inside(sides, corner, x, y)
            ):
                return True
    return False


@inline
def _is_clear(sides: Boundaries, origin: int, count: int, centre_x: float, centre_y: float) -> bool:
    for entry in range(count):
        x, y = _from(sides, origin, sides.near[entry])
        u, v = _from(sides, origin, sides.following[sides.near[entry]])
        low, high = _blocks(x, y - centre_y, u, v - centre_y)
        if low < centre_x < high:
            return False
    return True


@inline
def _is_inside(sides: Boundaries, origin: int, centre_x: float, centre_y: float) -> bool:
    """A circle can also rest on the outside of a spike that is too thin for floats."""
    polygon, inside = sides.owners[origin], False
    for side in range(sides.offsets[polygon], sides.offsets[polygon + 1]):
        x, y = _from(sides, origin, side)
        u, v = _from(sides, origin, sides.following[side])
        if (y > centre_y) != (v > centre_y):
            inside ^= x + (centre_y - y) / (v - y) * (u - x) > centre_x
    return inside
