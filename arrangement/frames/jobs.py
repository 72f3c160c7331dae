"""Runs a job on two layers of linework: snaps them once, and sweeps their tiles on threads."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.errors import ArrangementWarning, named
from arrangement.frames.batches import (
    RowBatch,
    ThickError,
    batch_of,
    require_rows,
    thin_batches,
    watch_of,
)
from arrangement.frames.editions import Reconciling
from arrangement.frames.pieces import Entries, Selection, Wanted, chained
from arrangement.frames.tiles import LayerTile, tiles_of, whole
from arrangement.geometry.cropping import Cropper
from arrangement.geometry.indices import NONE
from arrangement.geometry.linework import SHELL, Linework
from arrangement.pipeline.losses import blame, losses, measured
from arrangement.pipeline.stages import Graph, labelled
from arrangement.polygons.covering import Fill
from arrangement.runtime.warning import warn
from arrangement.runtime.workers import Pace

FREE_ENTRIES = 1 << 16  # Besides a few for each edge. Small problems would cost more than these.


class Outcome(NamedTuple):
    results: Entries
    """With the numbers of rows for its inputs."""
    idle: NDArray[Any]
    """The rows of polygons that covered no face."""


NO_ROWS = np.empty(0, dtype=np.intp)
NOTHING = Outcome(Entries(NO_ROWS, NO_ROWS, np.empty(0)), NO_ROWS)
Sweep = Callable[[RowBatch, Wanted], Outcome]


def overlaid_tile(tile: RowBatch, wanted: Wanted) -> Outcome:
    """Sweep a tile whole, or in small problems once a layer has turned out to be thick."""
    thick: set[int] = set()
    while True:
        try:
            if not thick:
                return _swept(tile, wanted, thick)
            found = [NOTHING]
            for kind in wanted.kinds:
                for batch in thin_batches(tile, kind, thick, wanted.fill):
                    found.append(_swept(batch, wanted._replace(kinds=(kind,)), thick))
                    require_rows(sum(len(each.results.left) for each in found))
            return _gathered(found)
        except ThickError as error:
            thick.add(error.side)


def _swept(batch: RowBatch, wanted: Wanted, thick: set[int]) -> Outcome:
    graph = labelled(
        batch.linework, wanted.fill, problems=batch.problems, watch=watch_of(batch, thick)
    )
    selection = Selection(graph, batch, wanted)
    # Rows can lie deep on one another and yet not cross, as nested polygons and bus routes do.
    for side, entries in selection.crowding().items():
        if side not in thick and entries and entries > 16 * len(graph.mesh.under) + FREE_ENTRIES:
            raise ThickError(side)
    return found_in(graph, batch, selection.results())


def found_in(graph: Graph, batch: RowBatch, results: Entries) -> Outcome:
    rows = np.append(batch.rows, NONE)
    numbered = Entries(rows[results.left], rows[results.right], results.values)
    return Outcome(numbered, batch.rows[is_idle(graph)])


def is_idle(graph: Graph) -> NDArray[np.bool_]:
    """Mark the polygons that cover no face."""
    marks = np.zeros(graph.linework.inputs, dtype=np.bool_)
    marks[graph.linework.sources[graph.linework.kinds == SHELL]] = True
    marks[graph.cover.sources] = False
    return marks


def _gathered(found: list[Outcome]) -> Outcome:
    results, idle = zip(*found, strict=True)
    return Outcome(chained(list(results)), np.concatenate(idle))


class Job(NamedTuple):
    wanted: Wanted
    sweep: Sweep = overlaid_tile
    sides: tuple[str, str] = ("left", "right")
    """What messages call the layers. A job on one layer has no name for the second."""

    def run(self, given: Linework, lefts: int, reconciling: Reconciling, pace: Pace) -> Entries:
        """Return the results in the order of their rows: pairs, then left rows, then right ones."""
        (tolerance, _, width), fill = reconciling, self.wanted.fill
        name, key = self.namer(lefts), self.keyer(lefts)
        both = reconciling.snapped(given, lefts, fill)
        if width:  # A sliver's fate can depend on pieces far away, so there are no tiles.
            graph, cost = reconciling.without_slivers(given, both, lefts, fill)
            cause = f"The sliver width of {width:g}" + " or the tolerance" * bool(tolerance)
            cost.report(f"{cause} did that.", name, key)
            rows, is_own, ranks, _ = whole(given.inputs)
            batch = RowBatch(both, rows, rows >= lefts, is_own, ranks)
            selection = Selection(graph, batch, self.wanted._replace(together=True))
            found = found_in(graph, batch, selection.results())
        else:
            if tolerance:
                losses(given, both, fill, tolerance).report(blame(tolerance), name, key)
            layers = Cropper(both)
            tiles = tiles_of(layers.boxes, layers.sizes, lefts, self.wanted.kinds)
            found = self.swept(layers, tiles, lefts, pace)
        report_blanks(given, found, fill, name, key)
        return in_order(found.results, lefts)

    def swept(self, layers: Cropper, tiles: list[LayerTile], lefts: int, pace: Pace) -> Outcome:
        def task(tile: LayerTile) -> Outcome:
            return self.sweep(batch_of(layers, tile, lefts), self.wanted)

        found = [NOTHING]
        for each in pace.map(task, tiles, [len(tile.rows) for tile in tiles]):
            found.append(each)
            require_rows(sum(len(each.results.left) for each in found))
        return _gathered(found)

    def noun(self, side: int) -> str:
        return f"{self.sides[side]} row {{}}".strip()

    def namer(self, lefts: int) -> Callable[[int], str]:
        return lambda row: self.noun(int(row >= lefts)).format(row - lefts * (row >= lefts))

    def keyer(self, lefts: int) -> Callable[[int], Any]:
        """Return what lists a row in a warning."""
        if not self.sides[1]:
            return int
        return lambda row: ("left", int(row)) if row < lefts else ("right", int(row - lefts))


def in_order(results: Entries, lefts: int) -> Entries:
    """Sort the results, and count the right rows from 0."""
    left, right, values = results
    right = np.where(right >= lefts, right - lefts, right)
    keys = np.where(left == NONE, 2 * lefts, left + lefts * (right == NONE))
    return Entries(left, right, values).where(np.argsort(keys << 32 | right + 1, kind="stable"))


def report_blanks(
    given: Linework,
    found: Outcome,
    fill: Fill,
    name: Callable[[int], str],
    key: Callable[[int], Any],
) -> None:
    """Warn of polygons that cover nothing. Others are idle too, where a tile has cropped them."""
    is_suspect = np.zeros(given.inputs + 1, dtype=np.bool_)
    is_suspect[found.idle] = True
    is_suspect[found.results.left] = is_suspect[found.results.right] = False
    if (is_suspect := is_suspect[:-1]).any():
        parts = measured(given.only(is_suspect), fill, is_suspect).parts
        if blank := np.flatnonzero(is_suspect & (parts == 0)).tolist():
            advice = ' If a ring is traced twice, fill="structure" keeps it.' * (
                fill != "structure"
            )
            message = f"Nothing is left of {named(name, blank)}: the rings enclose no area.{advice}"
            warn(ArrangementWarning(message, map(key, blank)))
