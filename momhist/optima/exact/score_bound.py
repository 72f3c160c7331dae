"""A lower bound on a rule's score over a box.

Within a box, the count on the left of an edge keeps to a *band* about a straight line in the edge's
place. If the edge passes m values, the band is only about √m wide. Σφ(v) is convex in these counts,
so the score is least at a corner of the box, with each count at a side of its band, and one pass
along the edges finds which side.

Such counts may be fractions, or give a bin less than nothing. So φ is joined by straight lines, and
goes on below zero as the line through φ(0) and φ(1), which keeps it convex. Empty bins add nothing
to the sum, so the number of bins enters only through the penalty, which is least for the fewest.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from arrangement.runtime.kernels import inline, kernel
from momhist.optima.exact.boxes import Axis, Cuts, Floats, find_cuts
from momhist.optima.exact.scores import ENTROPY, SQUARE, Likelihood, Risk
from momhist.problem import Problem
from momhist.tiles.subdivision import Integers

ROUNDING = 2.0**-36  # Of the size of the terms: a sum has at most 2^17 of them.
TABULATED = 1 << 17
FEW_VALUES = 2
"""An edge that passes fewer gains nothing from a sloping band."""


class Scoring(NamedTuple):
    """A rule for one sample, in floats."""

    phi: int
    n: float
    alpha: float
    beta: float
    penalties: Floats
    """By number of bins."""
    table: Floats
    """φ of the first counts."""


class Bands(NamedTuple):
    """Room for each edge's band: its sides at the box's lowest u and h, and its slope."""

    low: Floats
    high: Floats
    slope: Floats


def scoring_of(rule: Risk | Likelihood, problem: Problem) -> Scoring:
    n = problem.sample.n
    if isinstance(rule, Risk):
        alpha, beta = float(rule.alpha(n)), float(rule.beta(n))
        return Scoring(SQUARE, float(n), alpha, beta, np.empty(0), np.empty(0))
    penalties = [0.0, *(float(rule.penalty(n, bins)) for bins in range(1, problem.max_bins + 1))]
    table = np.empty(min(n + 1, TABULATED))
    _tabulate(rule.phi, table)
    return Scoring(rule.phi, float(n), 0.0, 0.0, np.array(penalties), table)


@inline
def logarithmic_phi(kind: int, count: float) -> float:
    if kind == ENTROPY:
        return count * math.log(max(count, 1.0))
    return math.lgamma(count + 0.5) - math.lgamma(0.5)


@kernel
def _tabulate(kind: int, table: Floats) -> None:
    for count in range(len(table)):
        table[count] = logarithmic_phi(kind, float(count))


@inline
def phi(rule: Scoring, count: float) -> float:
    if rule.phi == SQUARE:
        return count * max(count, 1.0)
    if count >= len(rule.table) - 1:
        return logarithmic_phi(rule.phi, count)
    below = int(max(count, 0.0))
    rise = rule.table[below + 1] - rule.table[below]
    return float(rule.table[below] + (count - float(below)) * rise)


@inline
def lowest_score(rule: Scoring, fit: float, bins: int, narrow: float, wide: float) -> float:
    """Return a bound, given one on Σφ(v), the fewest bins and the range of widths."""
    if rule.phi == SQUARE:
        numerator = rule.alpha - rule.beta * fit - ROUNDING * (rule.alpha + rule.beta * abs(fit))
        return numerator / (narrow if numerator < 0 else wide)
    span, penalty = rule.n * math.log(narrow), rule.penalties[bins]
    return float(span - fit + penalty - ROUNDING * (abs(span) + abs(fit) + abs(penalty) + rule.n))


@inline
def band(axis: Axis, fewest: int, most: int, left: float, right: float) -> tuple[Any, Any, Any]:
    """Return the band of an edge between `left` and `right`: its sides at `left`, and its slope."""
    low, high = axis.totals[fewest], axis.totals[most]
    if most - fewest < FEW_VALUES:
        return low, high, 0.0
    slope = (high - low) / (right - left)
    # Taking the values in groups widens the band by less than they stray from the line anyway.
    group = int(max(math.sqrt(most - fewest) / 6, 1.0))
    first, last, under, over = fewest, most, low, low
    while first < last:
        stop = min(first + group, last)
        under = min(under, axis.totals[first] - slope * (axis.places[stop - 1] - left))
        over = max(over, axis.totals[stop] - slope * (axis.places[first] - left))
        first = stop
    error = 2 * slope * axis.margin + ROUNDING * high
    if over - under + 2 * error > 0.75 * (high - low):  # Most of the values are in one clump.
        return low, high, 0.0
    return under - error, over + error, slope


@inline
def best_fit(rule: Scoring, bands: Bands, edges: int, shift: float, stretch: float) -> float:
    """Return the greatest Σφ(v) in the bands, once edge i has moved by shift + i·stretch."""
    # The best sums so far, if the last edge has its least and its greatest count.
    at_low = at_high = last_low = last_high = 0.0
    for edge in range(1, edges):
        gain = bands.slope[edge] * (shift + edge * stretch)
        low, high = bands.low[edge] + gain, bands.high[edge] + gain
        at_low, at_high = (
            max(at_low + phi(rule, low - last_low), at_high + phi(rule, low - last_high)),
            max(at_low + phi(rule, high - last_low), at_high + phi(rule, high - last_high)),
        )
        last_low, last_high = low, high
    return at_high


@kernel
def bound_boxes(
    axis: Axis,
    rule: Scoring,
    boxes: Floats,
    cuts: Cuts,
    bands: Bands,
    bounds: Floats,
    lines: Integers,
) -> None:
    """Give each box a bound, for widths in shares of the span, and its number of lines."""
    for box in range(len(boxes)):
        edges, centre, bins, lines[box] = find_cuts(axis, boxes, box, cuts)
        bounds[box] = math.inf
        if bins > axis.max_bins:
            continue
        u_low, u_high, narrow, wide = boxes[box, 0], boxes[box, 1], boxes[box, 2], boxes[box, 3]
        is_level = True
        for edge in range(edges):
            step = float(edge - centre)
            back = min(step * (wide - narrow), 0.0) - axis.margin
            left = u_low + step * narrow + back
            right = u_high + max(step * narrow, step * wide) + axis.margin
            low, high, slope = band(axis, cuts.fewest[edge], cuts.most[edge], left, right)
            bands.low[edge], bands.high[edge] = low - slope * back, high - slope * back
            bands.slope[edge] = slope
            is_level &= slope == 0
        for corner in range(1 if is_level else 4):
            width = wide if corner & 1 else narrow
            shift = (u_high - u_low if corner & 2 else 0.0) - centre * (width - narrow)
            fit = best_fit(rule, bands, edges, shift, width - narrow)
            widest = wide if is_level else width
            score = lowest_score(rule, fit, bins, width * axis.unit, widest * axis.unit)
            bounds[box] = min(bounds[box], score)


@kernel
def bound_shapes(rule: Scoring, counts: Integers, narrowest: Floats, bounds: Floats) -> None:
    """Give each row of padded counts a bound, from the lowest width of its level set."""
    for shape in range(len(counts)):
        fit, bins = 0.0, 0
        for column in range(counts.shape[1]):
            fit += phi(rule, float(counts[shape, column]))
            bins = column + 1 if counts[shape, column] else bins
        bounds[shape] = lowest_score(rule, fit, bins, narrowest[shape], math.inf)
