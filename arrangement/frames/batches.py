"""What goes into one sweep: a tile, or many small problems if its layers overlap themselves.

Where the rows of one layer cross one another matters to no result, and there can be far more such
crossings than results. So the sweep of a tile is watched, and called off if they take over. Each
row of that *thick* layer then becomes a problem of its own, with the rows that it meets in the
other. If both are thick, each pair does. A layer that does not overlap itself is never thick.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.frames import tiles
from arrangement.frames.tiles import BOTH, LEFT, RIGHT, LayerTile
from arrangement.geometry.box_tree import Scales, box_tree, meeting
from arrangement.geometry.cropping import Cropper, padded
from arrangement.geometry.indices import NONE, Indices
from arrangement.geometry.linework import SHELL, Linework, joined
from arrangement.interop.reading import read_polygons
from arrangement.pipeline.cascade import ANY, cascaded
from arrangement.pipeline.stages import combined
from arrangement.polygon_set import polygon_sets
from arrangement.polygons.covering import Fill
from arrangement.runtime import capacity
from arrangement.sweep.build import Watch

FREE_CROSSINGS = 4096  # Besides one for each point. Small problems would cost more than these.
BYTES_PER_ROW = 600


class RowBatch(NamedTuple):
    """Copies of rows, as the inputs of some linework. The arrays have an entry for each."""

    linework: Linework
    rows: NDArray[np.intp]
    is_right: NDArray[np.bool_]
    is_own: NDArray[np.bool_]
    ranks: NDArray[Any]
    problems: NDArray[Any] | None = None

    def owns(self, left: NDArray[Any], right: NDArray[Any]) -> NDArray[np.bool_]:
        """Say whether the result of each pair of inputs is this tile's. One may be NONE."""
        by_left = (right == NONE) | (left != NONE) & (self.ranks[left] <= self.ranks[right])
        return np.asarray(self.is_own[np.where(by_left, left, right)])

    def side(self, side: int) -> NDArray[np.bool_]:
        return self.is_right if side == RIGHT else ~self.is_right

    def copies(self, linework: Linework, inputs: NDArray[Any], problems: Any = None) -> "RowBatch":
        rows, is_right, is_own, ranks = (column[inputs] for column in self[1:5])
        return RowBatch(linework, rows, is_right, is_own, ranks, problems)


class ThickError(Exception):
    """Calls a sweep off."""

    def __init__(self, side: int) -> None:
        self.side = side


def batch_of(layers: Cropper, tile: LayerTile, lefts: int) -> RowBatch:
    linework = layers.cropped(tile.rows, np.tile(tile.window, (len(tile.rows), 1)))
    return RowBatch(linework, tile.rows, tile.rows >= lefts, tile.is_own, tile.ranks)


def watch_of(batch: RowBatch, thick: set[int]) -> Watch:
    """Return a watch on the layers that are not yet known to be thick."""
    is_right = batch.is_right[batch.linework.sources[batch.linework.paths()]].view(np.int8)
    totals = np.zeros(3, dtype=np.intp)

    def watch(crossings: Indices, points: int) -> None:
        totals[:] += np.bincount(is_right[crossings[:, 0]] + is_right[crossings[:, 1]], minlength=3)
        for side, count in ((LEFT, totals[0]), (RIGHT, totals[2])):
            if side not in thick and count > points + FREE_CROSSINGS:
                raise ThickError(side)

    return watch


def thin_batches(tile: RowBatch, kind: int, thick: set[int], fill: Fill) -> Iterator[RowBatch]:
    """Yield batches that together have one kind of a tile's results."""
    if kind == BOTH:
        yield from _problems(tile, min(thick), kind, in_pairs=len(thick) == 2)
        return
    if (other := LEFT + RIGHT - kind) in thick:
        tile = united(tile, other, fill)
    given = tile.linework  # What has fewer dimensions than any of a layer takes nothing from it.
    least = given.kinds[tile.side(kind)[given.sources]].min(initial=SHELL)
    tile = tile._replace(linework=given.take(np.flatnonzero(given.kinds >= least)))
    yield from _problems(tile, kind, kind, in_pairs=False) if kind in thick else [tile]


def union_of(polygons: Linework, fill: Fill) -> Linework:
    """Return one exact input, which every fill rule reads alike."""
    return read_polygons(polygon_sets(combined([cascaded(polygons, fill)], ANY)))


def united(tile: RowBatch, side: int, fill: Fill) -> RowBatch:
    """Put the union of one layer's polygons in their place, as one more input."""
    given, member = tile.linework, np.argmax(tile.side(side))
    goes = tile.side(side)[given.sources] & (given.kinds >= SHELL)
    union = union_of(given.take(np.flatnonzero(goes)), fill)
    linework = joined([given.take(np.flatnonzero(~goes)), union])
    return tile.copies(linework, np.append(np.arange(given.inputs), member))


def _problems(tile: RowBatch, side: int, kind: int, in_pairs: bool) -> Iterator[RowBatch]:
    """Make a problem of each row of one layer, or else of each pair whose boxes meet."""
    cropper = Cropper(tile.linework)
    boxes, weights = cropper.boxes, np.minimum(cropper.sizes, tiles.LARGE_SIZE)
    leaders = np.flatnonzero(tile.side(side) & (weights > 0) & (tile.is_own | (kind == BOTH)))
    others = np.flatnonzero(~tile.side(side) & (weights > 0))
    tree = box_tree(boxes[others] if len(others) else np.full((1, 4), np.inf))
    loads = Scales(tree, np.append(weights[others], 0))(boxes[leaders])
    if in_pairs:
        require_rows(int(Scales(tree, np.ones(len(tree.rows), np.intp))(boxes[leaders]).sum()))
    for some in runs(leaders, weights[leaders] + loads):
        places, partners = meeting(tree, boxes[some])
        partners = others[partners]
        if kind == BOTH:
            pairs = some[places], partners
            is_owned = tile.owns(*(pairs if side == LEFT else pairs[::-1]))
            places, partners = places[is_owned], partners[is_owned]
            needed, places = np.unique(places, return_inverse=True)
            some = some[needed]
        if not in_pairs:
            yield _side_by_side(tile, cropper, some, places, partners)
            continue
        for run in runs(np.arange(len(places)), weights[some[places]] + weights[partners]):
            yield _side_by_side(tile, cropper, some[places[run]], run - run[0], partners[run])


def _side_by_side(
    tile: RowBatch, cropper: Cropper, leaders: NDArray[Any], places: NDArray[Any], partners: Any
) -> RowBatch:
    """Each partner joins the problem of the leader at its place."""
    inputs, problems = np.append(leaders, partners), np.append(np.arange(len(leaders)), places)
    linework = cropper.cropped(inputs, padded(cropper.boxes[leaders])[problems])
    return tile.copies(linework, inputs, problems)


def runs(items: NDArray[Any], weights: NDArray[Any]) -> list[NDArray[Any]]:
    """Part some items into runs that each weigh about as much as a tile."""
    cuts = np.flatnonzero(np.diff(weights.cumsum() // tiles.POINTS_PER_TILE)) + 1
    return np.split(items, cuts) if len(items) else []


def require_rows(count: int) -> None:
    advice = "Dissolve a layer whose rows overlap one another, or take a part of it at a time."
    capacity.require(count, "rows", "these layers", advice, BYTES_PER_ROW)
