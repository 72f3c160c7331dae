"""How tall to draw a histogram's bars."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import log1p

from momhist.optima.result import Optimum, rule_of
from momhist.problem import problem_of
from momhist.shapes.class_limits import Classes
from momhist.shapes.date_labels import whole_periods
from momhist.shapes.histogram import ExplicitBins, Histogram, classes_of

_OPEN_WIDTHS = 1 / 15, 1 / 2  # Of the other classes' length, where their widths differ.
_FLOAT_NOISE = 1e-12  # Of the span.
_SPIKE, _MOSTLY, _FEWEST_BARS = 4, 0.99, 5


class Bars(NamedTuple):
    """An area stands for its count."""

    shown: str
    """One of "count", "weight", "density per decade", or "density".

    A density's unit is the ordinary classes' whole length, so that floats can hold it.
    """
    heights: list[float]
    widths: list[float] | None
    """In that unit; None if the heights are the counts."""
    atoms: list[int]
    """The classes of one value that would flatten all the others. A picture marks them instead."""


def is_on_log_scale(histogram: Histogram) -> bool:
    return isinstance(histogram, Optimum) and histogram.scale == "log"


def is_for_moments(histogram: Histogram) -> bool:
    """Say whether its edges are a result in themselves, and not just the limits of classes."""
    if isinstance(histogram, Optimum):
        return rule_of(histogram).is_exact
    return not isinstance(histogram, ExplicitBins)


def drawn_edges(histogram: Histogram) -> list[Any]:
    """Return the exact edges of the ordinary bars, which are centred on whole values."""
    classes = classes_of(histogram)
    edges, centred = classes.inner(classes.edges), classes.inner(classes.boundaries)
    if is_on_log_scale(histogram) and (centred[0] <= 0 or _are_equal(_decades(edges))):
        return list(edges)
    if is_for_moments(histogram) and classes.limits:
        is_on_values = all(
            edge in classes.limits.starts or edge + classes.limits.unit in classes.limits.starts
            for edge in edges
        )
        return list(centred if is_on_values else edges)
    return list(centred)


def bars_of(histogram: Histogram) -> Bars:
    classes, counts, edges = classes_of(histogram), histogram.counts, drawn_edges(histogram)
    if is_on_log_scale(histogram):
        shown, widths = "density per decade", _decades(edges)
        is_even = _are_equal(widths)
    elif not (is_even := _has_even_classes(classes)):
        length = edges[-1] - edges[0]
        shown, widths = "density", [float((b - a) / length) for a, b in pairwise(edges)]
    if is_even:
        bars = Bars("count" if isinstance(counts[0], int) else "weight", list(counts), None, [])
    else:
        below, above = (
            [_open_width(classes, counts, end) * sum(widths)] if is_open else []
            for end, is_open in zip((0, len(counts) - 1), classes.is_open, strict=True)
        )
        widths = [*below, *widths, *above]
        bars = Bars(shown, share_heights(counts, widths), widths, [])
    return (
        bars if is_for_moments(histogram) else bars._replace(atoms=_atoms(histogram, bars.heights))
    )


def share_heights(counts: Sequence[float], widths: Sequence[float] | None) -> list[float]:
    """Return each count's share of their sum, over its bar's width if the widths differ."""
    total, widths = sum(counts) or 1, widths or [1] * len(counts)
    return [count / total / max(width, 1e-300) for count, width in zip(counts, widths, strict=True)]


def _open_width(classes: Classes, counts: Sequence[float], number: int) -> float:
    """An open class has no width of its own. It gets one at which it is as tall as the mean bar."""
    if classes.only_value(number) is not None:
        return _OPEN_WIDTHS[0]
    return float(np.clip(counts[number] / (sum(classes.inner(counts)) or 1), *_OPEN_WIDTHS))


def _has_even_classes(classes: Classes) -> bool:
    """Months and local days differ in length, but a reader counts them alike."""
    measures = [classes.edges, classes.walls, classes.boundaries]
    if (periods := whole_periods(classes)) is not None:
        measures.append(periods.astype(np.int64).tolist())
    return any(len({b - a for a, b in pairwise(classes.inner(edges))}) == 1 for edges in measures)


def _atoms(histogram: Histogram, heights: list[float]) -> list[int]:
    classes, sample = classes_of(histogram), problem_of(histogram).sample
    weights, cuts, found = sample.effective_weights, classes.cuts, []
    order = [k for k in np.argsort(heights)[::-1].tolist() if heights[k]]
    for place, number in enumerate(order[:-1][:_SPIKE]):
        own = len(heights) - 1 - number if sample.mirrored else number
        held = weights[cuts[own] : cuts[own + 1]]
        if len(order) - place < _FEWEST_BARS and not classes.is_atom(number):
            break
        is_apart = classes.is_atom(number) or number not in classes.inner(range(len(heights)))
        spread = np.ptp(sample.shares[cuts[own] : cuts[own + 1]]) if len(held) else 0
        is_noise = spread < _FLOAT_NOISE and 2 * len(held) < len(weights)
        if held.sum() < 2 or not (is_noise or held.max() >= _MOSTLY * held.sum()):
            break
        if heights[number] > _SPIKE / (1 + is_apart) * heights[order[place + 1]] > 0:
            found = order[: place + 1]
    return sorted(found)


def _decades(edges: Sequence[Any]) -> list[float]:
    return [float(log1p((b - a) / a)) / np.log(10) for a, b in pairwise(edges)]


def _are_equal(widths: list[float]) -> bool:
    return bool(np.ptp(widths) <= 1e-6 * widths[0])
