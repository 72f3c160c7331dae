"""What a job will cost, and refusing it before it starts if that is too much."""

import numbers
from typing import Any, NamedTuple

import numpy as np

from arrangement.runtime import capacity
from momhist.errors import InputError, LimitError
from momhist.messages import Message, Option, Phrase
from momhist.problem import Problem
from momhist.samples.decimals import decimal_values, nearest_float
from momhist.tiles.tile_tasks import sums_type
from momhist.time_units import NAMES, SECONDS

MAX_SHAPES = 2_000_000_000
MAX_MEMORY = 4_000_000_000

SHAPES_PER_SECOND = 4e6  # On one core.
BASE_BYTES = 200e6
BYTES_PER_KEPT_SHAPE = 140  # At the peak, while they are ranked.
# Holding the sums of the shapes that are not kept saves building every tile again to rank the rest.
HOLD_BYTES = 240e6
PROBES = 2000

WAY_OUT = Message(
    "Lower ", Option("max_bins"), ", round the data, or raise ", Option("max_shapes"), "."
)


class Estimate(NamedTuple):
    """A forecast of what `analyze` would take. `str()` gives it in words.

    Attributes:
        shapes: About how many shapes there are. Rounded data may have only half as many.
        seconds: About how long the analysis takes, on a typical machine.
        bytes: About how much memory it needs at its peak.

    Examples:
        >>> print(Estimate(shapes=1_234_567_890, seconds=400.0, bytes=2_500_000_000))
        about 1,200,000,000 shapes, 7 minutes and 2.5 GB
    """

    shapes: int
    seconds: float
    bytes: int

    def __str__(self) -> str:
        return (
            f"about {float(f'{self.shapes:.2g}'):,.0f} shapes, {_duration(self.seconds)} "
            f"and {self.bytes / 1e9:,.1f} GB"
        )


def expected_shapes(problem: Problem) -> int:
    """Two values a gap d apart meet ⌊(K − ½)·d/range⌋ times, and each time adds a cell."""
    distinct = problem.sample.distinct
    picks = np.unique(np.linspace(0, len(distinct) - 1, PROBES).round().astype(np.int64))
    probes = decimal_values(distinct[picks])
    places = np.array([float((probe - probes[0]) / (probes[-1] - probes[0])) for probe in probes])
    # The ends may be outliers, so they stand for themselves alone.
    weights = np.ones(len(places))
    weights[1:-1] = (len(distinct) - 2) / max(len(places) - 2, 1)
    beyond = np.append(np.cumsum(weights[::-1])[::-1], 0)

    def up_to(bins: int) -> float:
        gaps = np.arange(1, bins) / (bins - 0.5)
        return 1 + sum(float(weights @ beyond[np.searchsorted(places, places + g)]) for g in gaps)

    fewer = up_to(problem.min_bins - 1) if problem.min_bins > 1 else 0
    return max(round(up_to(problem.max_bins) - fewer), 1)


def holds_dropped(problem: Problem, shapes: int) -> bool:
    return shapes * 3 * sums_type(problem).itemsize <= HOLD_BYTES


def forecast(problem: Problem, keep: str, workers: int, ranked: bool = True) -> Estimate:
    shapes = expected_shapes(problem)
    # A cell must be lucky to match a moment, and the luck needed grows with their number.
    luck = min(1.0, 6 * (problem.max_bins / shapes) ** 0.45)
    share = {"A": 1.0, "B": luck, "C": luck, "D": luck**2, "E": luck**2}
    kept = shapes * min(1.0, sum(share[letter] for letter in keep)) * ranked
    partial = ranked and len(keep) < len(share)
    held = partial and holds_dropped(problem, shapes)
    memory = (
        BASE_BYTES + kept * BYTES_PER_KEPT_SHAPE + held * shapes * 3 * sums_type(problem).itemsize
    )
    passes = 2 if partial and not held else 1
    return Estimate(shapes, passes * shapes / (SHAPES_PER_SECOND * workers), round(memory))


def enforce(estimate: Estimate, max_shapes: Any, max_memory: Any = None) -> None:
    source = ""
    if max_memory is MAX_MEMORY and capacity.memory_limit() < MAX_MEMORY:  # Only the default.
        max_memory, source = capacity.memory_limit(), " that this machine or container has"
    too_many = exceeds(estimate.shapes, "max_shapes", max_shapes)
    too_large = exceeds(estimate.bytes, "max_memory", max_memory)
    if too_many:
        raise LimitError(
            f"This would take {estimate}, past the limit of {max_shapes:,.0f} shapes. Lower ",
            Option("max_bins"),
            ", round the data, find one histogram with ",
            Phrase.OPTIMIZE,
            ", or raise ",
            Option("max_shapes"),
            ".",
        )
    if too_large:
        raise LimitError(
            f"This would take {estimate}, past the limit of {max_memory / 1e9:,.3g} GB{source}. "
            "Keep only class E with ",
            Option("keep", "E"),
            ", lower ",
            Option("max_bins"),
            ", ",
            Phrase.STREAM,
            ", or raise ",
            Option("max_memory"),
            ".",
        )


def enforce_search(work: int, workers: int, max_shapes: Any) -> None:
    """Refuse a search that takes as long as listing `work` shapes, if that is too many."""
    if exceeds(work, "max_shapes", max_shapes):
        raise LimitError(
            f"This would take about {listing_time(work, workers)}, as long as "
            f"listing {work:.1e} shapes, past the limit of {max_shapes:,.0f}. ",
            WAY_OUT,
        )


def listing_time(shapes: float, workers: int) -> str:
    return _duration(shapes / (SHAPES_PER_SECOND * workers))


def exceeds(amount: int, name: str, limit: Any) -> bool:
    if limit is not None and not (isinstance(limit, numbers.Real) and nearest_float(limit) > 0):
        raise InputError(Option(name), f" must be a number above 0, not {limit!r:.60}.")
    return limit is not None and amount > limit


def _duration(seconds: float) -> str:
    for unit in ("D", "h", "m"):
        if seconds >= 2 * SECONDS[unit]:
            return f"{seconds / SECONDS[unit]:,.0f} {NAMES[unit]}"
    return f"{seconds:.0f} seconds" if seconds >= 1.5 else "a second"
