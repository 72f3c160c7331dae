"""The tasks that run on threads or on other machines. Each takes a tile of any size."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.kernels import kernel
from momhist.classes import CLASSES, PREFERENCE
from momhist.problem import Problem
from momhist.shapes.moments import sample_gamma
from momhist.tiles.cells import Cells
from momhist.tiles.ranking import RankCounts, SkewnessLevels
from momhist.tiles.rows import Rows
from momhist.tiles.skewness import NEAR
from momhist.tiles.subdivision import Integers, Tile, subdivide

TIERS = np.array([PREFERENCE.index(letter) for letter in CLASSES])


class TileSummary(NamedTuple):
    tally: Integers
    """How many shapes there are of each number of bins (the row) and class."""
    kept: Rows
    candidates: Rows
    """The shapes that may be the best for their number of bins."""
    dropped: NDArray[Any] | None
    """The centred sums of the shapes not kept, if they were asked for."""


def sums_type(problem: Problem) -> np.dtype[Any]:
    """Return the narrowest type that holds any centred sum."""
    return np.dtype(np.int32 if problem.sample.n * problem.max_bins**3 < 2**31 else np.int64)


def summarize(problem: Problem, keep: str, hold_dropped: bool, tile: Tile) -> list[TileSummary]:
    return [_summarize(problem, keep, hold_dropped, piece) for piece in subdivide(problem, tile)]


def recount(levels: SkewnessLevels, skip: str, tile: Tile) -> list[RankCounts]:
    """Build a tile again, and count its shapes outside the classes `skip` into slots."""
    counted = []
    for piece in subdivide(levels.problem, tile):
        rows = Cells(levels.problem, piece).classified()
        counted.append(levels.count(np.compress(~_among(rows.classes, skip), rows.sums, axis=0)))
    return counted


def find_candidates(problem: Problem, shapes: Rows) -> tuple[Integers, Integers]:
    """Return the tally of some shapes, and those of them that may be best for their bins."""
    _, bins, classes, skewness, _ = shapes
    tally = np.zeros((problem.max_bins + 1, len(CLASSES)), dtype=np.int64)
    nearest, rows = np.full(tally.shape, np.inf), np.empty(len(bins), dtype=np.int64)
    target = sample_gamma(problem.sample)
    return tally, rows[: _find_candidates(bins, classes, skewness, target, tally, nearest, rows)]


def _summarize(problem: Problem, keep: str, hold_dropped: bool, tile: Tile) -> TileSummary:
    rows = Cells(problem, tile).classified()
    tally, candidates = find_candidates(problem, rows)
    if keep == CLASSES:
        return TileSummary(tally, rows, rows.take(candidates), None)
    kept, narrow = _among(rows.classes, keep), sums_type(problem)
    dropped = np.compress(~kept, rows.sums, axis=0).astype(narrow) if hold_dropped else None
    return TileSummary(tally, rows.take(np.flatnonzero(kept)), rows.take(candidates), dropped)


def _among(classes: NDArray[np.uint8], letters: str) -> NDArray[np.bool_]:
    return np.array([letter in letters for letter in CLASSES]).take(classes)


@kernel
def _find_candidates(
    bins: NDArray[np.uint16],
    classes: NDArray[np.uint8],
    skewness: NDArray[np.float64],
    target: float,
    tally: Integers,
    nearest: NDArray[np.float64],
    rows: Integers,
) -> int:
    for row in range(len(bins)):
        tally[bins[row], classes[row]] += 1
        distance = abs(skewness[row] - target)
        if distance < nearest[bins[row], classes[row]]:
            nearest[bins[row], classes[row]] = distance
    for size in range(len(tally)):
        for kind in range(len(TIERS)):
            for other in range(len(TIERS)):
                if tally[size, other] and TIERS[other] < TIERS[kind]:
                    nearest[size, kind] = -np.inf
    found = 0
    for row in range(len(bins)):
        distance = abs(skewness[row] - target)
        if not distance - nearest[bins[row], classes[row]] > 2 * NEAR * (
            1 + abs(target) + distance
        ):
            rows[found] = row
            found += 1
    return found
