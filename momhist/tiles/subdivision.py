"""The domain, cut along its own lines into tiles, so that no level set straddles two.

The line (k, i) is where edge k meets distinct value i. Its *number* is k·n* + i.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arrangement import Region
from arrangement.runtime import capacity
from momhist.problem import Problem
from momhist.shapes.levelset import Halfplane, edge_past, edge_short_of, halfplanes_of_cuts

# Enough cells to dwarf the Python around a tile, and few enough to stay in a core's cache.
TILE_SIZE = 500_000
LINE_COST = 16

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Tile:
    """A convex union of level sets, where edge k has fewest[k] to most[k] values on its left."""

    region: Region
    fewest: Integers
    most: Integers

    @property
    def size(self) -> int:
        """A measure of the work: the pairs of its lines that are not parallel, and the lines."""
        lines = (self.most - self.fewest).astype(np.float64)
        return int((lines.sum() ** 2 - lines @ lines) / 2 + LINE_COST * lines.sum())

    def lines(self) -> tuple[Integers, Integers]:
        """Return the k and the i of each line that crosses it."""
        counts = self.most - self.fewest
        edges = np.repeat(np.arange(len(counts)), counts)
        return edges, np.arange(len(edges)) + (self.most - np.cumsum(counts))[edges]


def domain(problem: Problem, max_bins: int | None = None) -> Tile:
    """Return the tile of all shapes, or of those with at most `max_bins` bins."""
    return tile_within(problem, _domain_sides(problem, max_bins or problem.max_bins))


def tile_of_cuts(problem: Problem, fewest: Integers, most: Integers) -> Tile:
    """Return the tile of the shapes with such cuts. Raises `EmptyRegionError` if there is none."""
    sides = halfplanes_of_cuts(problem.sample.values, fewest.tolist(), most.tolist())
    return tile_within(problem, [*sides, *_domain_sides(problem, problem.max_bins)])


def _domain_sides(problem: Problem, max_bins: int) -> list[Halfplane]:
    span = problem.sample.span
    first_bin = [edge_short_of(0, 0), edge_past(1, 0)]
    return [*first_bin, edge_short_of(problem.min_bins - 1, span), edge_past(max_bins, span)]


def tile_within(problem: Problem, halfplanes: Sequence[Halfplane]) -> Tile:
    region, values = Region(halfplanes), problem.sample.values
    edges = np.arange(problem.max_bins + 1)
    floors, ceilings = [], []
    for t, h in region.vertices:
        denominator = int(t.denominator * h.denominator)
        places = int(t * denominator) + edges.astype(object) * int(h * denominator)
        floors.append(places // denominator)
        ceilings.append(-(-places // denominator))
    fewest = np.searchsorted(values, np.min(floors, axis=0), side="right")
    most = np.searchsorted(values, np.max(ceilings, axis=0), side="left")
    for _, (dt, dh) in region.rays:
        drift: NDArray[Any] = int(dt) + edges * int(dh)
        fewest[drift < 0], most[drift > 0] = 0, len(values)
    return Tile(region, fewest, most)


def subdivide(problem: Problem, tile: Tile, size: int | None = None) -> Iterator[Tile]:
    """Yield pieces of at most `size`. Their order does not depend on how often this is called."""
    capacity.keep_freed_memory()
    pending = [tile]
    while pending:
        tile = pending.pop()
        if tile.size <= (size or TILE_SIZE):
            yield tile
            continue
        # Halving the fullest family of parallels keeps tiles fat.
        edge = int(np.argmax(tile.most - tile.fewest))
        value = problem.sample.values[(tile.fewest[edge] + tile.most[edge]) // 2]
        for side in (edge_past, edge_short_of):
            pending.append(tile_within(problem, [*tile.region.halfplanes, side(edge, value)]))
