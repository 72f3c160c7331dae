"""A rule of the pilot, from end to end: summarise the sample, choose edges, and count exactly.

Nothing here needs the frame. Only the values next to the chosen edges become exact decimals.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.formatting import plural
from momhist.messages import Message, Option
from momhist.optima.constant import around_one_value
from momhist.optima.overflow import Body, counted, find_body, stretched
from momhist.optima.pilot.local_time import as_instants, clock_change, on_clock
from momhist.optima.pilot.log_scale import summarize_logs
from momhist.optima.pilot.summary import Choice, Limits, Summary, summarize
from momhist.optima.rule import BinRule, Found, Request, allowed_bins, no_bins_allowed
from momhist.problem import Problem, read_bin_limits
from momhist.samples.calendar import CalendarStep, calendar_step, mean_length
from momhist.samples.decimals import Rational
from momhist.samples.grid import natural_bounds
from momhist.samples.sample import Sample
from momhist.samples.value_range import UNBOUNDED, Bounds, as_shares, caller_bounds
from momhist.samples.zones import Clock
from momhist.shapes.histogram import ExplicitBins, counts_between, cuts_at, cuts_of, frame_counts
from momhist.shapes.lattice import step_length

_FEW_VALUES = 20
_SMALL_BODY = 0.1  # If the middle half of the values covers less of the span, the tail is long.
TRY_ADAPTIVE = Message(
    " ", Option("rule", "adaptive"), " gives narrow bins only where the data needs them."
)


class PilotRule(BinRule):
    """Of the bins that it tries, it takes those whose histogram is nearest to the pilot."""

    is_exact = ranks = on_map = False
    usual_max_bins = table_max_bins = 100
    one_bin_cause = "are too few to show a shape"

    @abstractmethod
    def choose(self, summary: Summary, limits: Limits) -> Choice | None:
        """Return None if the limits allow no bins."""

    def even_length(self, choice: Choice) -> Any:
        """Return the length that must divide a change of the clocks for the bins to ignore it."""
        return choice.step

    def with_overflow(self, request: Request, bounds: Bounds) -> Found:
        body = find_body(request.sample, bounds, request.scale == "log")
        return self.around(request._replace(is_table=True), body, bounds, is_open=True)

    def around(self, request: Request, body: Body, bounds: Bounds, is_open: bool) -> Found:
        """Choose bins for the sample's body, and add one for what is left on each side."""
        inner = request._replace(
            sample=body.sample,
            bounds=as_shares(body.sample, bounds),
            recount=None,
            reaches=body.reaches,
        )
        if body.sample.extent:
            (found,) = self.find(inner) if is_open else PilotRule.find(self, inner)
        else:
            found = around_one_value(inner, bounds, natural=True)
        edges, held = list(found.histogram.exact_edges), sorted(body.sample.ends)
        edges, added = stretched(request.sample, edges, (held[0], held[1]))
        problem = replace(found.problem, sample=request.sample, bounds=request.bounds)
        opened = added if is_open else (False, False)
        return found._replace(histogram=counted(problem, edges, request.recount, opened))

    def find(self, request: Request) -> list[Found]:
        sample = request.sample
        usual = self.table_max_bins if request.is_table else self.usual_max_bins
        fewest, most = read_bin_limits(sample, request.min_bins, request.max_bins, usual)
        choice, limits = self._choose_locally(request, fewest, most)
        if choice and request.recount:
            sample = request.recount(choice.edges)
        problem = Problem(sample, most, fewest, bounds=request.bounds)
        edges, cuts = (
            _counted(sample, choice.edges, limits) if choice else ([], np.empty(0, np.int64))
        )
        if choice is None or len(edges) <= fewest:
            if request.step is None or limits.step:
                raise no_bins_allowed(problem)
            # More bins are wanted than the sample's grid has room for.
            return self.find(request._replace(step=None))
        if choice.max_bins < limits.max_bins:
            problem = replace(problem, max_bins=choice.max_bins)
        counts = sample.in_frame_order(counts_between(sample, cuts))
        histogram = ExplicitBins(problem, counts, tuple(sample.in_frame_order(edges)))
        method = (
            "The nearest to a smooth estimate of the density, of the histograms tried with "
            f"{allowed_bins(problem, choice.step is not None)}. It is not an exact optimum."
        )
        if sample.is_condensed:
            method += " The estimate is from a summary of the chunks, and the counts are exact."
        limited = choice.limited and fewest < most == limits.max_bins
        return [Found(histogram, choice.step, choice.score, method, limited, request.scale)]

    def _choose(self, request: Request, fewest: int, most: int) -> tuple[Choice | None, Limits]:
        summary, limits = _summary_and_limits(request, fewest, most, self.is_round)
        return self.choose(summary, limits), limits

    def _choose_locally(
        self, request: Request, fewest: int, most: int
    ) -> tuple[Choice | None, Limits]:
        """Bins that divide a change of the clocks, such as hours, keep their length across it."""
        sample = request.sample
        if sample.zone is None:
            return self._choose(request, fewest, most)

        def by(clock: Clock) -> tuple[Choice | None, Limits, bool]:
            local = on_clock(request, clock)
            if not local.sample.extent:  # The same time, before and after the clocks go back.
                return by(clock.fixed_at(sample.ends[0]))
            choice, limits = self._choose(local, fewest, most)
            if choice is None:
                return None, limits, False
            length, edges = self.even_length(choice), as_instants(request, clock, choice.edges)
            change = clock_change(Clock.of(sample), edges)
            divides = (
                change and length and not isinstance(length, CalendarStep) and not change % length
            )
            return choice._replace(edges=edges), limits, bool(divides)

        choice, limits, divides = by(Clock.of(sample))
        if divides and (even := by(Clock.of(sample).fixed_at(sample.ends[0])))[2]:
            return even[:2]
        return choice, limits

    def notes(self, found: Found) -> Iterator[str]:
        sample, bins, most = found.problem.sample, found.histogram.bins, found.problem.max_bins
        bins -= sum(found.histogram.overflow)
        step = found.step
        step = mean_length(sample.distinct.dtype, step) if isinstance(step, CalendarStep) else step
        if bins == 1 < most and step and step > sample.extent:
            yield Message("The values lie within one ", Option("step"), ", so there is one bin.")
        elif bins == 1 < most:
            cause = f"The values {self.one_bin_cause}, so there is one bin. "
            yield Message(cause, Option("min_bins"), " asks for more.")
        elif any(found.histogram.overflow):
            return  # A table is meant to be short. `gap_note` says if it hides much.
        elif found.limited and (self.has_equal_widths or bins == most) and not self.warning(found):
            allowed = f"More than the {plural(most, 'bin')} that "
            note = Message(allowed, Option("max_bins"), " allows would probably fit better.")
            quartiles = sample.cumulative[1:].searchsorted([sample.n / 4, sample.n * 3 / 4])
            if np.ptp(sample.shares[quartiles]) < _SMALL_BODY:
                yield Message(note, " For a long tail, try ", _closer_look(found))
            else:
                yield Message(note, TRY_ADAPTIVE) if self.has_equal_widths else note

    def warning(self, found: Found) -> Message | None:
        """Say if far values have crowded most of the others into one bin."""
        distinct, counts = np.diff(cuts_of(found.histogram)), frame_counts(found.histogram)
        values, fullest = distinct.sum(), int(np.argmax(distinct))
        share = counts[fullest] / sum(counts)
        is_crowded = values >= _FEW_VALUES and min(share, distinct[fullest] / values) > 0.5
        if not (found.limited and found.problem.max_bins >= 10 and is_crowded):
            return None
        unequal = Message(" ", Option("rule", "adaptive"), " spends fewer bins on the tail.")
        return Message(
            f"These bins hide most of the detail: one of them holds {math.floor(100 * share)}% of "
            "the values, since a few lie far away. Try ",
            _closer_look(found),
            unequal if self.has_equal_widths else "",
        )

    def caption(self, score: str) -> str:
        return f"Chosen by the rule {self.name}"

    def advice(self, found: Found, is_rounded: bool) -> str | None:
        if self.is_round or found.histogram.bins == 1:  # Round bins are too few to fit the noise.
            return None
        return "These bars are chosen to be smooth. For error bars or tests, use --rule pretty."


def _closer_look(found: Found) -> Message:
    sample = found.problem.sample
    if found.scale == "log" or min(sample.ends) <= 0 or sample.distinct.dtype.kind == "M":
        return Message("a narrower ", Option("range"), ".")
    return Message("a narrower ", Option("range"), ", or ", Option("scale", "log"), ".")


def _counted(
    sample: Sample, edges: list[Rational], limits: Limits
) -> tuple[list[Rational], NDArray[np.int64]]:
    """Return the edges and how many distinct values each is past, without empty end bins.

    The summary can disagree with the exact values about the bin that an end value is in.
    """
    cuts = cuts_at(sample, sample.in_frame_order(edges))
    start, stop = np.flatnonzero(np.diff(cuts))[[0, -1]].tolist()
    start, stop = 0 if limits.reaches[0] else start, len(edges) if limits.reaches[1] else stop
    return edges[start : stop + 2], cuts[start : stop + 2]


def _summary_and_limits(
    request: Request, fewest: int, most: int, wants_grid: bool
) -> tuple[Summary, Limits]:
    sample, step = request.sample, request.step
    length = calendar_step(sample.distinct.dtype, step) or (
        None if step is None else step_length(sample, step)
    )
    seek_grid, is_log = step is not None and (wants_grid or length is None), request.scale == "log"
    if is_log and length:
        raise InputError(
            Option("scale", "log"), " has no equal steps. Leave out ", Option("step"), "."
        )
    summary = (summarize_logs if is_log else summarize)(sample, seek_grid)
    shares = natural_bounds(sample, summary.grid, request.bounds)
    bounds = sample.in_frame_order(caller_bounds(sample, shares))
    low, high = (
        far if end in UNBOUNDED or (is_log and end <= 0) else summary.share_of(end)
        for end, far in zip(bounds, UNBOUNDED, strict=True)
    )
    if is_log:  # Spreading a value over its cell can take it past a bound.
        low, high = min(low, mpq(0)), max(high, mpq(1))
    if request.max_bins is None and not summary.is_discrete:
        # Two of a handful of values are often close by chance, which is no spike.
        most = min(most, max(fewest, 3, sample.n * len(sample.distinct) // 6))
    extras = request.max_bins is None, sample.in_frame_order(request.reaches), request.is_table
    return summary, Limits(fewest, most, (bounds[0], bounds[1]), low, high, length, *extras)
