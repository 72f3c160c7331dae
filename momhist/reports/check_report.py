"""A checked histogram as text for a person, and as a JSON document."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import mpq

from momhist import formatting
from momhist.classes import MEANINGS
from momhist.diagnostics.check_result import Check, as_drawn, exact_bins
from momhist.formatting import plural
from momhist.problem import problem_of
from momhist.reports.bin_text import BinText, time_unit
from momhist.reports.histogram_text import compare_moments, draw_bars
from momhist.reports.records import FORMAT_VERSION, Record, finite, moments
from momhist.reports.terminal import INDENT, Field, TextReport
from momhist.samples import units
from momhist.shapes.levelset import Interval
from momhist.shapes.short_edges import fewest_places

CAVEAT = (
    "This says how the counts depend on the bins, for this one sample. It is no test of "
    "significance, and does not say how another sample would look."
)
MOST_BARS = 60


def check_document(found: Check, notes: Sequence[str]) -> Record:
    return {
        "format_version": FORMAT_VERSION,
        "n": found.n,
        "missing": found.missing,
        "outside": found.outside,
        "on_edges": found.on_edges,
        "time_unit": time_unit(as_drawn(found)),
        "options": problem_of(found).conventions,
        "origin": finite(found.origin),
        "width": finite(found.width),
        "first_edge": finite(found.first_edge),
        "counts": found.counts,
        "shape": found.shape and found.shape.counts,
        "class": found.consistency,
        "rank": found.rank,
        "total": found.total,
        "max_bins": found.max_bins,
        "origin_slack": list(map(finite, found.origin_slack)),
        "width_slack": list(map(finite, found.width_slack)),
        "origins": _interval(found.origins),
        "widths": _interval(found.widths),
        "moments": moments(found.moments),
        "sample": moments(found.sample_moments),
        "notes": notes,
        "caveat": CAVEAT,
    }


def show_check(page: TextReport, found: Check, title: str, notes: Sequence[str]) -> None:
    drawn = as_drawn(found)
    page.say(title, "bold")
    side = ", closed on the right" * problem_of(found).sample.mirrored
    width = _length(found, exact_bins(found)[2])
    page.say(f"{plural(found.n, 'value')} in {plural(drawn.bins, 'bin')} of width {width}{side}")
    if drawn.bins <= MOST_BARS:
        page.blank()
        _bars(page, found)
    compare_moments(page, drawn)
    _slack(page, found)
    _class_and_rank(page, found)
    for note in notes:
        page.blank()
        page.say(note, "yellow", INDENT)
    page.blank()
    page.say(CAVEAT, "dim")


def _bars(page: TextReport, found: Check) -> None:
    sample = problem_of(found).sample
    _, first_edge, width = exact_bins(found)
    edges = [first_edge + k * width for k in range(len(found.counts) + 1)]
    if units.is_time(sample):
        labels = formatting.times([units.show_exact_place(sample, edge) for edge in edges])
    else:
        usual = formatting.DIGITS - 1 - formatting.magnitude(width)
        finest = [formatting.to_places(edge, usual) for edge in edges]
        places = fewest_places(finest, range(usual - formatting.DIGITS + 1, usual + 1)) or 0
        labels = [formatting.decimal(edge, places) for edge in edges]
    draw_bars(page, ("From", "To"), labels, found.counts, {})


def _slack(page: TextReport, found: Check) -> None:
    page.heading("How far the bins can move before a count changes")
    origin, _, width = exact_bins(found)
    moves = {
        "Origin, to the left": origin - found.origins.low,
        "Origin, to the right": found.origins.high - origin,
        "Width, narrower": width - found.widths.low,
        "Width, wider": found.widths.high - width,
    }
    rows = [
        (name, "no limit", "")
        if distance == math.inf
        else (name, _length(found, distance), f"{float(100 * distance / width):.3g}%")
        for name, distance in moves.items()
    ]
    page.table([Field("", "<"), Field("Distance"), Field("Of a bin")], rows)
    page.say("Each with the other held still.", "dim", INDENT)


def _class_and_rank(page: TextReport, found: Check) -> None:
    shape = found.shape
    if shape is None:
        return
    page.heading(f"Class {shape.consistency}, rank {formatting.rank(shape.rank)}")
    meaning = MEANINGS[shape.consistency].moments
    page.say(f"With a free choice of bins, these counts can match {meaning}.", indent=INDENT)
    if shape.consistency == "E":
        printed = BinText(shape)
        page.say(f"That is at origin {printed.origin} and width {printed.width}.", indent=INDENT)
    if found.total is None:
        return
    among = f"Of the {plural(found.total, 'shape')} of at most {plural(found.max_bins, 'bin')}"
    if shape.rank is None:
        page.say("One bin has no skewness, and so no rank.", indent=INDENT)
    elif shape.rank == 0:
        page.say(f"{among}, none is nearer the sample in skewness.", indent=INDENT)
    else:
        nearer, side = abs(shape.rank) - 1, "above" if shape.rank > 0 else "below"
        page.say(
            f"{among}, {nearer:,} ({nearer / found.total:.1%}) {'is' if nearer == 1 else 'are'} "
            f"nearer the sample's skewness from {side}.",
            indent=INDENT,
        )


def _length(found: Check, length: Any) -> str:
    shown = units.show_exact_length(problem_of(found).sample, length)
    if isinstance(shown, np.timedelta64):
        return formatting.duration(shown)
    digits, mark, exponent = formatting.significant(mpq(length)).partition("e")
    return (digits.rstrip("0").rstrip(".") if "." in digits else digits) + mark + exponent


def _interval(interval: Interval) -> Record:
    high = None if interval.high == math.inf else str(interval.high)
    return interval._asdict() | {"low": str(interval.low), "high": high}
