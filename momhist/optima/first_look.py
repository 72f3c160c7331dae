"""A first look at a column: the rule, the open classes and the scale are chosen for the caller."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.warning import warn
from momhist.analysis.running import Runner
from momhist.errors import InputError, InputTypeError, MomhistWarning
from momhist.formatting import plural, weighted_rows
from momhist.messages import Message, Option
from momhist.optima.gap import significant_gap
from momhist.optima.heights import bars_of
from momhist.optima.result import Optimum, optimum_of
from momhist.optima.rule import BinRule, Request
from momhist.optima.rules import RULES
from momhist.samples.column import Column
from momhist.samples.intake import take_sample
from momhist.samples.sample import Sample
from momhist.samples.value_range import UNBOUNDED, values_within
from momhist.samples.vectors import as_vector
from momhist.samples.zones import zone_of
from momhist.shapes.histogram import counts_between, cuts_at

MOST_BINS = 32  # The days of a month get a bar each.
MOST_GROUPS, MOST_PANELS = 12, 100
_FEWEST_FOR_LOG, _FEW_NEGATIVE = 20, 0.01
_SKEWED = 0.08  # The median over the 97th percentile. An exponential density has 0.2.
_WELL_FILLED = 0.2
_WARNED_GAP = 0.25


class Look(NamedTuple):
    name: str
    found: Optimum | None
    """None if the column has no values."""
    size: str
    """How many values it has, and how many were skipped."""
    groups: dict[str, tuple[Any, ...]]
    """Each group's counts in those bins."""


def look_at(name: str, data: Any, labels: Sequence[Any] | None = None) -> Look:
    """`labels` name each value's group. Errors and warnings name the column."""
    try:
        finite, kept, size = _finite(data)
        if not kept.any():
            return Look(name, None, size, {})
        found = _bins(take_sample(finite, real_weights=True))
    except (InputError, InputTypeError) as error:
        raise type(error)(f"In the column {name}: ", *error.args) from None
    if (gap := significant_gap(found, found.scale)) >= _WARNED_GAP and found.bins > 1:
        hidden = f"the bars misplace {gap:.0%} of the values. To see more, use "
        warn(
            MomhistWarning(
                Message(
                    f"In the column {name}, {hidden}",
                    Option("rule", "adaptive"),
                    " on that column.",
                )
            )
        )
    groups = {}
    for label, members in _groups(labels, kept).items() if labels is not None else ():
        sample = take_sample(_some(finite, members), real_weights=True)
        groups[label] = counts_between(sample, cuts_at(sample, found.exact_edges))
    return Look(name, found, size, groups)


def _finite(data: Any) -> tuple[Any, NDArray[np.bool_], str]:
    """Return the values that can be binned, where they were, and words for what is left out."""
    values, absent = as_vector(data.values if isinstance(data, Column) else data)
    infinite = (
        np.isinf(values) & ~absent if values.dtype.kind == "f" else np.zeros(len(values), bool)
    )
    kept, missing = ~(absent | infinite), int(absent.sum())
    size = plural(int(kept.sum()), "value")
    if isinstance(data, Column):
        finite, missing = _some(data, kept), missing + data.missing
        if data.weights is not None:
            kept &= data.weights > 0
            finite, size = _some(data, kept), weighted_rows(data.weights)
    elif values.dtype.kind == "M":
        finite = Column(values[kept], zone=zone_of(data))
    else:
        finite = values[kept]
    skipped = (missing, "missing"), (int(infinite.sum()), "infinite")
    return finite, kept, ", ".join([size, *(f"{n:,} {word}" for n, word in skipped if n)])


def _some(data: Any, chosen: Any) -> Any:
    if not isinstance(data, Column):
        return data[chosen]
    weights = None if data.weights is None else data.weights[chosen]
    return replace(data, values=data.values[chosen], weights=weights)


def _groups(labels: Sequence[Any], kept: NDArray[np.bool_]) -> dict[str, NDArray[np.intp]]:
    """Return each group's places among the kept values, in the order of the labels."""
    members: dict[Any, list[int]] = {}
    for place, label in enumerate(compress(labels, kept.tolist())):
        members.setdefault(label, []).append(place)
    last = {"missing": members.pop(None)} if None in members else {}
    if len(members) > MOST_GROUPS:
        small = sorted(members, key=lambda label: -len(members[label]))[MOST_GROUPS - 1 :]
        last = {
            f"{len(small):,} others": [k for label in small for k in members.pop(label)],
            **last,
        }
    groups = {}
    for label, places in (
        *((str(label), members[label]) for label in sorted(members)),
        *last.items(),
    ):
        groups[f"({label})" if label in groups else label] = np.array(places)
    return groups


def _bins(sample: Sample) -> Optimum:
    """Round bins are the easiest to read. Unequal ones are for when they leave or hide a spike."""
    scale: Any = "log" if _is_skewed(sample) else "linear"
    most = min(MOST_BINS, sample.n + 2)
    request = Request(sample, UNBOUNDED, 1, most, "auto", 1, Runner(1), False, None, scale)

    def by(rule: BinRule) -> Optimum:
        return optimum_of(rule, [rule.with_overflow(request, UNBOUNDED)], None)

    round_bins = by(RULES["pretty"])
    filled = _filled(round_bins)
    hides = significant_gap(round_bins, round_bins.scale) >= _WARNED_GAP
    if filled > _WELL_FILLED and not hides:
        return round_bins
    unequal = by(RULES["adaptive"])
    return (
        unequal
        if _filled(unequal) > (min(filled, _WELL_FILLED / 2) if hides else 1.3 * filled)
        else round_bins
    )


def _filled(found: Optimum) -> float:
    """Return the share of a picture's area that its bars cover."""
    bars = bars_of(found)
    heights = [0 if k in bars.atoms else height for k, height in enumerate(bars.heights)]
    return float(np.average(heights, weights=bars.widths) / max(heights))


def _is_skewed(sample: Sample) -> bool:
    """Say whether most values would be crowded against zero on a linear axis."""
    if sample.distinct.dtype.kind == "M":
        return False
    weights, totals = sample.effective_weights, np.append(0, sample.effective_weights.cumsum())
    negative, positive = values_within(sample, (0, 0)).indices(len(weights))[:2]
    if len(weights) - positive < _FEWEST_FOR_LOG or totals[negative] > _FEW_NEGATIVE * totals[-1]:
        return False
    levels = totals[positive] + (totals[-1] - totals[positive]) * np.array([0.5, 0.97])
    median, high = sample.exact_values(totals[1:-1].searchsorted(levels))
    return bool(median < _SKEWED * high)


def first_columns(columns: list[Any]) -> list[Any]:
    if len(columns) > MOST_PANELS:
        rest = plural(len(columns) - MOST_PANELS, "column")
        warn(MomhistWarning(f"Only the first {MOST_PANELS} are drawn, without the last {rest}."))
    return columns[:MOST_PANELS]
