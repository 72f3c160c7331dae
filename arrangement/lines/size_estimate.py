"""Refuses at once a set of lines whose arrangement would not fit.

The worst case alone would refuse any large set, even of lines that hardly cross. So small samples
are built first, and their sizes extrapolated as α·n + β·n² for n distinct lines.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from arrangement.geometry.rows import Row, read_row, read_rows
from arrangement.lines.builder import Builder
from arrangement.runtime import capacity

TRIAL_LINES = 1000
TRIALS = 3
SAMPLED_LINES = 20_000


def require_room(sides: list[Row], lines: Sequence[Any]) -> None:
    if len(lines) ** 2 <= capacity.edge_limit():
        return
    random = np.random.default_rng(0)
    picks = random.choice(len(lines), min(len(lines), SAMPLED_LINES), replace=False).tolist()
    distinct = list({_reduced(*read_row(lines[i], f"line {i}")): None for i in picks})
    count = len(distinct)
    if len(picks) < len(lines):
        # Among n distinct lines, m picks have about m²/2n repeats. This errs on the low side.
        repeats = len(picks) - len(distinct)
        count = min(len(lines), max(count, len(distinct) ** 2 // (2 * repeats + 1)))
    size = min(len(distinct), TRIAL_LINES, math.isqrt(capacity.edge_limit()) // 2)
    # One line across a million parallels would mislead a trial that happened to hold it.
    edges = []
    for start in range(0, min(len(distinct) - size + 1, TRIALS * size), size):
        edges.append(_projected_edges(sides, distinct[start : start + size], count))
        if edges[-1] <= capacity.edge_limit():
            return
    capacity.require_room(min(edges), len(lines))


def _projected_edges(sides: list[Row], trial: list[Row], count: int) -> int:
    half = max(len(trial) // 2, 1)
    few, more = (
        Builder(sides, read_rows(lines)).size("edges") / len(lines)
        for lines in (trial[:half], trial)
    )
    growth = max(more - few, 0) / max(len(trial) - half, 1)
    return round(count * (more + growth * (count - len(trial))))


def _reduced(a: int, b: int, c: int) -> Row:
    divisor = math.gcd(a, b, c) * (1 if (a, b) > (0, 0) else -1)
    return a // divisor, b // divisor, c // divisor
