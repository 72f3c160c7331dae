"""Overflow classes: the first bin or the last, stretched to the data's end and shown as open."""

from dataclasses import replace
from typing import NamedTuple

from momhist.errors import InputError
from momhist.messages import Option
from momhist.problem import Problem
from momhist.samples.decimals import Rational
from momhist.samples.intake import part_of
from momhist.samples.loading import Recount
from momhist.samples.sample import Sample
from momhist.samples.tails import body_of
from momhist.samples.value_range import UNBOUNDED, Bounds, values_within
from momhist.shapes.histogram import ExplicitBins, counts_between, cuts_at


class Body(NamedTuple):
    """The values that ordinary classes are chosen for."""

    sample: Sample
    reaches: tuple[bool, bool]
    """For the lower and the upper end of the range, whether values beyond it are pooled."""


def find_body(sample: Sample, bounds: Bounds, is_log: bool) -> Body:
    """Cut at the ends of the range, or where a sparse tail begins if an end is open."""
    kept, count = values_within(sample, bounds), len(sample.distinct)
    reaches = kept.start > 0, kept.stop < count
    if is_log and sample.distinct.dtype.kind != "M":
        positive = values_within(sample, (UNBOUNDED[0], 0)).stop
        if positive == count:
            raise InputError(Option("scale", "log"), " needs some values above 0. Leave it out.")
        reaches = reaches[0] and bounds[0] > 0, reaches[1]
        kept = slice(max(kept.start, positive), kept.stop)
    inside = part_of(sample, kept)
    has_tail = bounds[0] in UNBOUNDED or not (reaches[0] or kept.start == 0), bounds[1] in UNBOUNDED
    is_log = is_log and min(inside.ends) > 0
    return Body(part_of(inside, body_of(inside, is_log, has_tail)), reaches)


def counted(
    problem: Problem, edges: list[Rational], recount: Recount | None, is_open: tuple[bool, bool]
) -> ExplicitBins:
    """Count a whole sample between ascending edges that hold it."""
    sample = problem.sample
    sample = recount(sample.in_frame_order(edges)) if recount else sample
    cuts = cuts_at(sample, edges)
    cuts[0] = 0  # A range keeps a value that only numpy's floats find on its end.
    counts = sample.in_frame_order(counts_between(sample, cuts))
    return ExplicitBins(replace(problem, sample=sample), counts, tuple(edges), _overflow=is_open)


def stretched(
    sample: Sample, edges: list[Rational], held: Bounds
) -> tuple[list[Rational], tuple[bool, bool]]:
    """Add a class at each end that has values beyond the edges, and say which ends got one.

    The end bins already hold the two values `held`, even if those are on their outer edges.
    """
    least, greatest = sorted(sample.ends)
    below = least < edges[0] or (sample.mirrored and held[0] != least == edges[0])
    above = greatest > edges[-1] or (not sample.mirrored and held[1] != greatest == edges[-1])
    # Values that are all on the edge need a class of some width.
    first = least if least < edges[0] else 2 * edges[0] - edges[1]
    last = greatest if greatest > edges[-1] else 2 * edges[-1] - edges[-2]
    return [first] * below + edges + [last] * above, (bool(below), bool(above))
