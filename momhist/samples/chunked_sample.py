"""A `Sample` of data in chunks, which are never all in memory.

One pass tallies the distinct values. If they are too many, it keeps only runs of them, and the
sample is *condensed*. Edges are chosen from that, and a second pass counts exactly between them.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.samples.chunks import Chunks
from momhist.samples.decimals import Rational
from momhist.samples.float_brackets import brackets_of_floats, brackets_of_objects
from momhist.samples.intake import (
    exact_objects,
    no_values,
    read_conventions,
    tally,
    usable_entries,
)
from momhist.samples.runs import DISTINCT, Runs, coarsened, merged
from momhist.samples.sample import Sample
from momhist.samples.value_range import read_range, values_within
from momhist.samples.vectors import as_vector
from momhist.samples.weights import read_weights

MOST_RUNS = 2**17  # More than the values on any grid that we would recognise.
KEPT_RUNS = 1000  # A result keeps about so many besides its bins, for a picture's rug.


class Totals(NamedTuple):
    """What adds up over chunks."""

    missing: int
    outside: int
    outside_mass: float
    fractional: int
    """How many chunks have weights that are not whole."""


class Part(NamedTuple):
    """What is kept of some chunks."""

    runs: Runs | None
    dropped: int
    totals: Totals
    norm: float
    """√Σw², which unlike the sum cannot overflow."""


Grouping = Callable[[Runs, int], tuple[Runs, int]]
"""Joins runs. It takes and gives the number of bits that their values have dropped."""


class ChunkedSample:
    """The arguments are those of `take_sample`."""

    def __init__(
        self, chunks: Chunks, closed: str, nan_policy: str, limits: Any, real_weights: bool
    ) -> None:
        self._chunks, self._real_weights = chunks, real_weights
        self._mirrored, omit = read_conventions(closed, nan_policy)
        self._tally = partial(_tally_chunk, omit, limits, real_weights)

    def whole(self) -> Sample:
        """Return the sample with every distinct value."""
        runs, part = self._pass(_ungrouped)
        return self._sample(runs, part, is_condensed=False)

    def condensed(self) -> Sample:
        """Likewise, unless there are too many. The middle of each run then stands for it."""
        runs, part = self._summary
        if part.dropped == DISTINCT:
            return self._sample(runs, part, is_condensed=False)
        if len(runs.least) == 1:
            return self._sample(runs, part, is_condensed=True)
        lengths = runs.greatest - runs.least
        middles = runs.least + (lengths / 2 if lengths.dtype.kind in "fO" else lengths // 2)
        middles[0], middles[-1] = runs.least[0], runs.greatest[-1]
        return self._sample(runs._replace(least=middles, greatest=middles), part, is_condensed=True)

    def exact_at(self, edges: list[Rational]) -> Sample:
        """Return a condensed sample with the true counts between edges, and values beside them."""
        before = self._summary[0]
        marks = before.least[:: 1 + len(before.least) // KEPT_RUNS].copy()
        runs, part = self._pass(partial(_parted, edges, marks, self._mirrored))
        first, second = ((x.least[0], x.greatest[-1], x.entries.sum()) for x in (before, runs))
        if first != second:
            raise InputError("The data changed between two passes over it. Call its persist().")
        return self._sample(runs, part, is_condensed=True)

    @cached_property
    def _summary(self) -> tuple[Runs, Part]:
        return self._pass(partial(coarsened, most=MOST_RUNS))

    def _pass(self, group: Grouping) -> tuple[Runs, Part]:
        part = self._chunks.reduce(partial(self._tally, group), partial(_merge, group))
        if part.runs is None:
            raise no_values(within_range=part.totals.outside > 0)
        return part.runs, part

    def _sample(self, runs: Runs, part: Part, is_condensed: bool) -> Sample:
        """The two ends of a run share its weight."""
        is_pair = runs.least != runs.greatest
        kept = np.column_stack([np.ones_like(is_pair), is_pair])
        values = np.column_stack([runs.least, runs.greatest])[kept]
        counts, outside, masses, size = runs.entries, part.totals.outside, None, None
        if runs.masses is not None:
            weights = read_weights(runs.masses, len(counts), self._real_weights)
            if part.totals.fractional or weights.dtype.kind == "f":
                masses = np.repeat(runs.masses / (1 + is_pair), 1 + is_pair)
                size = float((masses.sum() / part.norm) ** 2)
            else:
                counts, outside = weights, int(part.totals.outside_mass)
        halves = counts // 2 * is_pair
        repeats = np.column_stack([counts - halves, halves])[kept]
        brackets = None
        if values.dtype == object:
            brackets = brackets_of_objects(values.tolist(), np.arange(len(values)), exactly=True)
        elif values.dtype.kind not in "mM":
            brackets = brackets_of_floats(values)
        left_out = part.totals.missing, outside
        return Sample(
            values, 0, repeats, brackets, self._mirrored, *left_out, masses, size, is_condensed
        )


def _tally_chunk(
    omit: bool, limits: Any, real_weights: bool, group: Grouping, data: Any, weights: Any
) -> Part:
    values, missing = as_vector(data)
    counts = None if weights is None else read_weights(weights, len(values), real_weights)
    used, infinite = usable_entries(values, missing, counts, omit, limits)
    masses = None if counts is None else counts[used].astype(np.float64)
    values = values if used.all() else values[used]
    values = exact_objects(values, np.flatnonzero(used)) if values.dtype == object else values
    outside, mass = len(infinite), 0.0 if counts is None else float(counts[infinite].sum())
    runs, dropped, norm = None, DISTINCT, 0.0
    if len(values):
        runs, beyond = _within(_distinct(values, masses), limits)
        outside += sum(int(side.entries.sum()) for side in beyond)
        mass += sum(side.masses.sum() for side in beyond if side.masses is not None)
    if runs is not None:
        if masses is not None:
            masses = masses[(runs.least[0] <= values) & (values <= runs.least[-1])]
            norm = masses.max() * math.sqrt(np.square(masses / masses.max()).sum())
        runs, dropped = group(runs, DISTINCT)
    fractional = counts is not None and counts.dtype.kind == "f"
    totals = Totals(int(np.count_nonzero(missing)), outside, mass, fractional)
    return Part(runs, dropped, totals, norm)


def _distinct(values: NDArray[Any], masses: NDArray[np.float64] | None) -> Runs:
    if masses is None:
        distinct, entries = tally(values, None)
        return Runs(distinct, distinct, entries, None)
    distinct, sums = tally(values, np.column_stack([np.ones(len(masses)), masses]))
    return Runs(distinct, distinct, sums[:, 0].astype(np.int64), sums[:, 1])


def _within(runs: Runs, limits: Any) -> tuple[Runs | None, list[Runs]]:
    """Return the values within the range, and those on either side of it."""
    sample = _bare_sample(runs, mirrored=False)
    kept = values_within(sample, read_range(sample, limits))
    beyond = [runs.take(slice(kept.start)), runs.take(slice(kept.stop, None))]
    return runs.take(kept) if kept.start < kept.stop else None, beyond


def _bare_sample(runs: Runs, mirrored: bool) -> Sample:
    """Return enough of a sample to compare exact places with. Other chunks lie outside it."""
    return Sample(runs.least, 0, runs.entries, None, mirrored, missing=0, outside=1)


def _merge(group: Grouping, parts: Sequence[Part]) -> Part:
    runs, dropped = None, max(part.dropped for part in parts)
    if present := [part.runs for part in parts if part.runs is not None]:
        runs, dropped = group(merged(present), dropped)
    totals = Totals._make(map(sum, zip(*(part.totals for part in parts), strict=True)))
    return Part(runs, dropped, totals, math.hypot(*(part.norm for part in parts)))


def _ungrouped(runs: Runs, dropped: int) -> tuple[Runs, int]:
    return runs, dropped


def _parted(
    edges: list[Rational], marks: NDArray[Any], mirrored: bool, runs: Runs, dropped: int
) -> tuple[Runs, int]:
    """Join all the runs that no edge and no mark comes between."""
    runs = merged([runs], marks.dtype)
    cuts, count = _bare_sample(runs, mirrored).cuts(edges[1:-1]), len(runs.least)
    firsts = np.union1d([0, *(count - cuts if mirrored else cuts)], runs.least.searchsorted(marks))
    return runs.joined(firsts[firsts < count]), dropped
