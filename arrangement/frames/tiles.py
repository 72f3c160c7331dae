"""Cuts a job on two layers into tiles, by the rows' boxes alone.

The rows of both layers are numbered together, the left ones first. A tile *owns* some that lie
close together, and it alone makes their results, whole. It also sweeps a *halo* of their
neighbours, since rounding moves a border only for both its sides at once.

A few *large* rows, such as a coast or the streets among blocks, would draw the whole map into any
tile. So a pair belongs to its smaller row, and a large row is cropped to each tile's window.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.box_tree import BoxTree, Scales, box_tree, meeting, regrown
from arrangement.geometry.cropping import EVERYWHERE, padded
from arrangement.geometry.points import Floats

BOTH, LEFT, RIGHT = range(3)
"""The kinds of result: of a pair of rows, and of one row apart from the other layer."""

POINTS_PER_TILE = 250_000  # Larger ones leave the cache, and smaller ones are more halo.
MOST_GROWTH = 1.3  # Of the points swept, by one cut. Rows in scattered parts make it nearly 2.
LARGE_SIZE = 8000  # The most points that a row may have, and not be large.
LARGE_LOAD = 30_000  # The same for the points of all rows whose centres are in its box.


class LayerTile(NamedTuple):
    rows: NDArray[np.intp]
    """Those that it sweeps, ascending."""
    is_own: NDArray[np.bool_]
    ranks: NDArray[Any]
    """A pair belongs to the row of lower rank, or else to its left row."""
    window: Floats
    """What it owns is inside."""


def whole(count: int) -> LayerTile:
    return LayerTile(
        np.arange(count), np.ones(count, np.bool_), np.zeros(count, np.int32), EVERYWHERE
    )


def tiles_of(
    boxes: Floats, sizes: NDArray[Any], lefts: int, kinds: tuple[int, ...]
) -> list[LayerTile]:
    """Return the tiles for some kinds of result, given each row's box and number of points."""
    if sizes.sum() <= POINTS_PER_TILE:
        return [whole(len(sizes))]
    present = np.flatnonzero(sizes)
    tree = box_tree(boxes if len(present) == len(sizes) else boxes[present])
    plan = _Plan(tree._replace(rows=np.arange(len(present))), sizes[rows := present[tree.rows]])
    is_right = rows >= lefts
    is_needed = np.where(is_right, RIGHT in kinds, LEFT in kinds)
    is_active = is_needed.copy()
    if BOTH in kinds and is_right.any() and not is_right.all():
        most_left, most_right = (plan.ranks[side].max() for side in (~is_right, is_right))
        is_active |= np.where(is_right, plan.ranks < most_left, plan.ranks <= most_right)
    tiles, owners = [], np.full(len(rows), -1, dtype=np.int32)
    for number, (own, _, window, _) in enumerate(plan.territories(is_active)):
        owners[own], swept = number, meeting(plan.tree, window[None])[1]
        if is_needed[own].any() or 0 < np.count_nonzero(is_right[swept]) < len(swept):
            swept = swept[np.argsort(rows[swept])]
            tiles.append(LayerTile(rows[swept], owners[swept] == number, plan.ranks[swept], window))
    return tiles


class _Territory(NamedTuple):
    own: NDArray[Any]
    box: Floats
    """Around those."""
    window: Floats
    load: int
    """The window's."""


class _Plan:
    """Here a row is its place in the tree.

    A box's *load* is the points of the rows whose centres it has. Those that only reach into it are
    few, or else large and so cropped.
    """

    def __init__(self, tree: BoxTree, sizes: NDArray[Any]) -> None:
        self.tree, boxes, self._sides = tree, tree.items, tree.items.T.copy()
        centres = np.tile(boxes[:, :2] / 2 + boxes[:, 2:] / 2, 2)
        self._scales = Scales(regrown(tree, centres), sizes)
        self._loads, spread = sizes.astype(np.intp), np.flatnonzero(sizes > 1)
        self._loads[spread] = self._scales(boxes[spread])
        self._is_large = (sizes > LARGE_SIZE) | (self._loads > LARGE_LOAD)
        self.ranks = (np.minimum(self._loads, 2**31 - 1) * self._is_large).astype(np.int32)

    def territories(self, is_active: NDArray[np.bool_]) -> Iterator[_Territory]:
        is_free, boxes = is_active & ~self._is_large, self.tree.items
        for territory in self._halved(np.flatnonzero(is_active & self._is_large)):
            # It must sweep the small rows among them anyway, so no other tile need do that again.
            near, box = meeting(self.tree, territory.box[None])[1], territory.box
            is_within = (boxes[near, :2] >= box[:2]) & (boxes[near, 2:] <= box[2:])
            adopted = near[is_free[near] & is_within.all(axis=1)]
            is_free[adopted] = False
            yield territory._replace(own=np.append(territory.own, adopted))
        yield from self._halved(np.flatnonzero(is_free))

    def _halved(self, rows: NDArray[Any]) -> Iterator[_Territory]:
        """Part rows as the tree does, while that lightens their load and adds little work."""
        pending = [self._territory(rows)] if len(rows) else []
        while pending:
            own, _, _, load = parent = pending.pop()
            first, last = self.tree.codes[own[[0, -1]]].tolist()
            if first != last and load > max(POINTS_PER_TILE, 2 * self._loads[own].max()):
                bit = (first ^ last).bit_length() - 1
                middle = own.searchsorted(self.tree.codes.searchsorted(last >> bit << bit))
                halves = [self._territory(own[middle:]), self._territory(own[:middle])]
                if halves[0].load + halves[1].load <= MOST_GROWTH * load:
                    pending += halves
                    continue
            yield parent

    def _territory(self, own: NDArray[Any]) -> _Territory:
        """The window is so wide that the small rows beside these are swept with all they meet."""
        box = _around(self._sides, own)
        near = meeting(self.tree, padded(box)[None])[1]
        reach = _around(self._sides, near[~self._is_large[near]])
        window = padded(np.append(np.minimum(box, reach)[:2], np.maximum(box, reach)[2:]))
        return _Territory(own, box, window, int(self._scales(window[None])[0]))


def _around(sides: Floats, rows: NDArray[Any]) -> Floats:
    """Return the box around some, given an array for each of the four sides of all."""
    lows = [side.take(rows).min(initial=np.inf) for side in sides[:2]]
    return np.array(lows + [side.take(rows).max(initial=-np.inf) for side in sides[2:]])
