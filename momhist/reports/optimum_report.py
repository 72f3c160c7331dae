"""An optimum as a page, as CSV rows and as a JSON document."""

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from gmpy2 import mpq

from momhist import formatting
from momhist.errors import MomhistWarning
from momhist.optima.result import Optimum, advice_on, rule_of
from momhist.problem import problem_of
from momhist.reports.bin_text import BinText, time_unit
from momhist.reports.histogram_text import add_notes, compare_moments, draw
from momhist.reports.records import FORMAT_VERSION, Record, Recorder, Row, finite
from momhist.reports.terminal import ACCENT, INDENT, Field, TextReport
from momhist.samples.decimals import nearest_float
from momhist.shapes.histogram import Histogram
from momhist.shapes.surd import square_root

_UNIT_NAMES = {"D": "day", "h": "hour", "m": "minute", "s": "second"}


@dataclass(frozen=True)
class OptimumReport:
    found: Optimum
    notes: Sequence[str]
    scale: Literal["density", "relative"] | None
    """The heights to give beside the counts."""
    rounded: bool
    weights: Any = None
    """Those of the rows that were read, if they had any."""
    with_labels: bool = False
    """Whether CSV has a column of them. Its other columns are those of earlier releases."""

    def show(self, page: TextReport, title: str) -> None:
        found, histogram = self.found, self._bins_of(self.found)
        page.say(title, "bold")
        sample = problem_of(found).sample
        values = formatting.plural(sample.n, "value")
        outside = f"{found.outside:,}"
        if self.weights is not None:
            values = formatting.weighted_rows(self.weights)
            outside = f"a weight of {formatting.count(self.weights.sum() - sum(found.counts))}"
        values += f", without {outside} outside the range" * bool(found.outside)
        values += f", by the clock of {sample.zone}" * bool(
            sample.zone and not rule_of(found).is_exact
        )
        page.say(f"{values}. {found.method}{self._step()}")
        score = "" if found.score is None else f", score {_score(found)}"
        page.heading(f"Best by {found.rule}: {formatting.plural(found.bins, 'bin')}{score}")
        heights = {
            name.capitalize(): list(map(formatting.significant, values))
            for name, values in self._heights(histogram).items()
        }
        draw(page, histogram, heights)
        if (found.tolerance and sample.masses is None) or _class_of(found) is not None:
            compare_moments(page, histogram)
        add_notes(page, histogram, self.notes)
        for remark in self._remarks():
            page.blank()
            page.say(remark, "dim", INDENT)
        if len(found.top) > 1:
            self._show_top(page)

    def document(self, recorder: Recorder, missing: int) -> Record:
        found = self.found
        records = [self._record(recorder, optimum) for optimum in found.top]
        return {
            "format_version": FORMAT_VERSION,
            "n": sum(found.counts),
            "missing": missing,
            "outside": found.outside,
            "time_unit": time_unit(found),
            "rule": found.rule,
            "min_bins": found.min_bins,
            "max_bins": found.max_bins,
            "at_max_bins": found.at_max_bins,
            "step": finite(found.step),
            "closed": problem_of(found).sample.closed,
            "scale": found.scale,
            "tolerance": found.tolerance,
            "moment_errors": None if found.tolerance is None else found.moment_errors,
            "rounded": self.rounded,
            "overflow": found.overflow,
            "zone": (zone := problem_of(found).sample.zone) and str(zone),
            "method": found.method,
            "notes": self.notes,
            **records[0],
            "top": iter(records),
        }

    def rows(self, recorder: Recorder) -> Iterator[Row]:
        """Yield a row for each bin of each of the best few."""
        scales = [self.scale] if self.scale else []
        named = ["label"] * self.with_labels
        yield "place", "bin", "left", "right", "count", *scales, "score", "exact_edges", *named
        for place, optimum in enumerate(self.found.top, 1):
            record = self._record(recorder, optimum)
            edges = record["edges"] or [None] * (optimum.bins + 1)
            for k, count in enumerate(optimum.counts):
                heights = (record[scale][k] for scale in scales)
                label = record["labels"][k : k + len(named)]
                exact = record["exact_edges"][k : k + 2]
                yield (
                    place,
                    k + 1,
                    *edges[k : k + 2],
                    count,
                    *heights,
                    record["score"],
                    exact,
                    *label,
                )

    def _record(self, recorder: Recorder, optimum: Optimum) -> Record:
        histogram = self._bins_of(optimum)
        heights = {
            name: [finite(nearest_float(height)) for height in values]
            for name, values in self._heights(histogram).items()
        }
        return {
            "counts": optimum.counts,
            "labels": histogram.labels,
            **heights,
            "score": finite(optimum.score),
            "class": _class_of(optimum),
            **recorder.bins(histogram, exact=True),
        }

    def _bins_of(self, optimum: Optimum) -> Histogram:
        with warnings.catch_warnings(action="ignore", category=MomhistWarning):
            return optimum.rounded() if self.rounded else optimum

    def _heights(self, histogram: Histogram) -> dict[str, list[Any]]:
        if self.scale is None:
            return {}
        total, edges = sum(map(mpq, histogram.counts)), histogram.exact_edges
        heights = [mpq(count) / total for count in histogram.counts]
        if self.scale == "density":  # A width may be a root, which has no inverse of its own.
            inverses = (square_root(mpq(1) / ((b - a) * (b - a))) for a, b in pairwise(edges))
            heights = [inverse * height for inverse, height in zip(inverses, heights, strict=True)]
        return {self.scale: heights}

    def _remarks(self) -> Iterator[str]:
        found = self.found
        sample = problem_of(found).sample
        if self._bins_of(found).exact_edges[0 if sample.mirrored else -1] == sample.ends[1]:
            which, end = ("first", "lower") if sample.mirrored else ("last", "upper")
            is_range = problem_of(found).bounds[1] == 1
            place = "the end of the range" if is_range else f"its {end} edge"
            yield f"The {which} bin also holds the values on {place}."
        if self.rounded and rule_of(found).is_round:
            yield "These bins are round already."
        elif self.rounded and (found.width is None or any(found.overflow) or found.scale == "log"):
            yield "These bins are not rounded, since their widths differ."
        elif self.rounded and self._bins_of(found) is found:
            yield "These bins are not rounded, since the roundest would leave the range."
        elif self.rounded:
            yield "These are the roundest bins that give the optimum's counts."
        if advice := advice_on(found, self.rounded):
            yield advice
        if self.scale == "density" and (unit := time_unit(found)):
            yield f"Densities are per {_UNIT_NAMES.get(unit, unit)}."
        elif self.scale == "density" and found.scale == "log":
            yield "The column Density is per unit of the data, so the bars do not follow it."

    def _step(self) -> str:
        step = self.found.step
        if step is None:
            return ""
        return (
            f" The step is {formatting.duration(step) if time_unit(self.found) else f'{step:g}'}."
        )

    def _show_top(self, page: TextReport) -> None:
        page.heading(f"The best {len(self.found.top):,}")
        rows = []
        for place, optimum in enumerate(self.found.top, 1):
            printed, counts = BinText(self._bins_of(optimum)), optimum.counts
            placing = str(place), _score(optimum), str(optimum.bins), printed.origin, printed.width
            rows.append((*placing, page.sketch(counts), formatting.counts(counts)))
        fields = [
            Field("Place"),
            Field("Score"),
            Field("Bins", spare=2),
            Field("Origin", spare=1),
            Field("Width", spare=1),
            Field("", "<", spare=3, style=ACCENT),
            Field("Counts", "<"),
        ]
        page.table(fields, rows, bold=[0])


def _score(optimum: Optimum) -> str:
    return "none" if optimum.score is None else f"{optimum.score:.7g}"


def _class_of(optimum: Optimum) -> str | None:
    """The pilot's rules do not aim at the moments, and exact ones would take longest."""
    return optimum.consistency if rule_of(optimum).is_exact else None
