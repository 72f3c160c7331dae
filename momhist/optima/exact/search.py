"""Branch and bound over boxes of bins. Arrangements are built only in the boxes that survive."""

import heapq
import math
import sys
from bisect import insort
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement import EmptyRegionError
from momhist.analysis.running import Runner
from momhist.optima.exact.box_filter import box_filter
from momhist.optima.exact.boxes import (
    Floats,
    axis_of,
    cuts_of_box,
    halve,
    room_for_cuts,
    whole_domain,
)
from momhist.optima.exact.objectives import Candidate, Counts, Objective
from momhist.tiles.cells import Cells
from momhist.tiles.counts import counts_of_bottoms, trimmed
from momhist.tiles.subdivision import Integers, Tile, subdivide, tile_of_cuts

LIST_BELOW = 300_000
"""With fewer shapes than this, and no step, listing them is quicker than a search."""
MIN_BUDGET = 2_000_000
"""A search gives way to listing once it has taken as long as that would, or as this many shapes."""
SHAPES_PER_TILE = 10_000  # What building even a small tile costs.
SHAPES_PER_EDGE = 0.1
EDGES_PER_BATCH = 400_000
BATCHES_PER_DIVE = 100
FEW_STEPS = 64


class Incumbents:
    """The best few candidates so far."""

    def __init__(self, objective: Objective, places: int) -> None:
        self.objective, self._places = objective, places
        self.winners: list[Candidate] = []

    @property
    def full(self) -> bool:
        return len(self.winners) == self._places

    @property
    def threshold(self) -> float:
        """Nothing whose bound is above this can be among them."""
        return self.winners[-1].rough if self.full else math.inf

    def offer(self, counts: Counts) -> None:
        if len(counts) < self.objective.problem.min_bins:
            return
        if all(counts != winner.counts for winner in self.winners) and (
            candidate := self.objective.evaluate(counts)
        ):
            insort(self.winners, candidate, key=lambda winner: winner.key)
            del self.winners[self._places :]

    def offer_tile(self, tile: Tile, runner: Runner, advance: Callable[[float], None]) -> int:
        """Offer the shapes of a tile that might be among the best. Return how many it has."""
        problem, total = self.objective.problem, 0

        def bounded(piece: Tile) -> tuple[Floats, Integers]:
            cells = Cells(problem, piece)
            return self.objective.bound_cells(cells), cells.bottoms()

        for bounds, bottoms in runner.map(bounded, subdivide(problem, tile)):
            hopeful = np.flatnonzero(bounds <= self.threshold)
            for cell in hopeful[np.argsort(bounds[hopeful])].tolist():
                if bounds[cell] > self.threshold:
                    break
                bottom = bottoms[cell : cell + 1]
                self.offer(trimmed(counts_of_bottoms(problem.sample, bottom, problem.max_bins)[0]))
            total += len(bounds)
            advance(len(bounds))
        return total


class Frontier(NamedTuple):
    boxes: Floats
    bounds: Floats

    def where(self, chosen: NDArray[np.bool_]) -> "Frontier":
        return Frontier(np.compress(chosen, self.boxes, axis=0), self.bounds[chosen])


class Search:
    """Depth first, a batch of boxes at a time, and the more promising half of a batch first."""

    def __init__(
        self, incumbents: Incumbents, workers: int, budget: float, spent: Callable[[float], None]
    ) -> None:
        """`budget` is in the time that listing takes for one shape, and `spent` is told of that."""
        self._incumbents, self._objective, self._workers = incumbents, incumbents.objective, workers
        self._problem, self._budget = self._objective.problem, budget
        self._axis = axis_of(self._problem, self._objective.lattice)
        self._may_hold = box_filter(self._problem, self._objective.lattice, self._axis)
        self._report = spent
        self._edges = self._problem.max_bins + 20  # A box also has a fixed cost.
        self._opened: set[bytes] = set()
        self._spent = 0.0  # In the time that listing takes for one shape.

    def run(self) -> bool:
        """Fill the incumbents. Return False if the budget ran out first."""
        with ThreadPoolExecutor(self._workers, "momhist") as pool:
            for ceiling in self._objective.stages:
                if not self._below(ceiling, pool):
                    return False
                if self._incumbents.threshold < ceiling:
                    break
        return True

    def _below(self, ceiling: float, pool: ThreadPoolExecutor) -> bool:
        stack = [Frontier(whole_domain(self._axis), np.array([-np.inf]))]
        leaves: list[tuple[float, list[float]]] = []
        while (stack or leaves) and self._spent <= self._budget:
            limit = min(self._incumbents.threshold, ceiling, sys.float_info.max)
            batches = [stack.pop() for _ in range(min(self._workers, len(stack)))][::-1]
            spread = pool.map if len(batches) > 1 else map
            for bounded, inner, outer in spread(self._expand, batches, [limit] * len(batches)):
                self._spent += bounded * self._edges * SHAPES_PER_EDGE
                stack += inner
                for leaf in zip(outer.bounds.tolist(), outer.boxes.tolist(), strict=True):
                    heapq.heappush(leaves, leaf)
            # One leaf a round keeps the threshold fresh. The others may yet be ruled out by it.
            while leaves and leaves[0][0] <= limit and not self._open(heapq.heappop(leaves)[1]):
                pass
            if leaves and leaves[0][0] > limit:
                leaves.clear()
            self._report(self._spent)
        return not (stack or leaves)

    def _expand(self, batch: Frontier, limit: float) -> tuple[int, list[Frontier], Frontier]:
        """Halve a batch. Return the boxes bounded, the batches to go on with, and the leaves."""
        axis, parents = self._axis, batch.where(batch.bounds <= limit).boxes
        boxes = np.empty((2 * len(parents), 4))
        # A lattice may allow one box with a single point, which cannot be halved.
        boxes = parents if self._is_point(parents) else boxes[: halve(axis, parents, boxes)]
        if self._may_hold:
            boxes = boxes[self._may_hold(boxes)]
        bounds, lines = self._objective.bound_boxes(axis, boxes, limit)
        hopeful = bounds <= limit
        halves = Frontier(boxes, bounds).where(hopeful)
        is_leaf = self._is_leaf(halves.boxes, lines[hopeful])
        inner = halves.where(~is_leaf)
        batches = [inner] if len(inner.bounds) else []
        if len(inner.bounds) > self._batch_size():
            better = np.zeros(len(inner.bounds), dtype=np.bool_)
            better[np.argpartition(inner.bounds, len(better) // 2)[: len(better) // 2]] = True
            batches = [inner.where(~better), inner.where(better)]
        return len(boxes), batches, halves.where(is_leaf)

    def _batch_size(self) -> float:
        # Small batches dive to a first good shape cheaply, and large ones have less overhead.
        edges = min(EDGES_PER_BATCH, self._spent / SHAPES_PER_EDGE / BATCHES_PER_DIVE)
        return max(edges / self._edges, 32)

    @staticmethod
    def _is_point(boxes: Floats) -> bool:
        return len(boxes) == 1 and boxes[0, 0] == boxes[0, 1] and boxes[0, 2] == boxes[0, 3]

    def _is_leaf(self, boxes: Floats, lines: Integers) -> NDArray[np.bool_]:
        axis = self._axis
        travel = boxes[:, 1] - boxes[:, 0] + (boxes[:, 3] - boxes[:, 2]) * axis.length / boxes[:, 2]
        # Spread-out values put a fraction of a line in so small a box. If it has more, they meet
        # in a point or nearly coincide, and halving would never part them.
        tiny = travel < axis.length / (16 * len(axis.places) * axis.max_bins)
        ripe = tiny | (lines <= self._objective.leaf_lines)
        is_leaf: NDArray[np.bool_] = (lines == 0) | (ripe & (travel > FEW_STEPS * axis.whole))
        return is_leaf

    def _open(self, box: list[float]) -> bool:
        """Offer the shapes that a box meets. Return False if another box had the same ones."""
        problem, values = self._problem, len(self._problem.sample.distinct)
        cuts = room_for_cuts(self._axis)
        edges = cuts_of_box(self._axis, np.array([box]), 0, cuts)
        fewest, most = (np.append(side[:edges], [values] * problem.max_bins) for side in cuts)
        start = int(np.argmax(most > 0)) - 1
        stop = int(np.argmax(fewest == values)) + 1
        key = fewest[start:stop].tobytes() + most[start:stop].tobytes()
        if key in self._opened:
            return False
        self._opened.add(key)
        if np.array_equal(fewest, most):
            self._incumbents.offer(
                tuple(np.diff(problem.sample.cumulative[most[start:stop]]).tolist())
            )
            return True
        self._spent += SHAPES_PER_TILE
        for first in range(start, int(np.argmax(fewest > 0))):  # Each edge that may be the origin.
            own = slice(first, first + problem.max_bins + 1)
            try:
                tile = tile_of_cuts(problem, fewest[own], most[own])
            except EmptyRegionError:
                continue
            self._spent += self._incumbents.offer_tile(tile, Runner(1), lambda _: None)
        return True
