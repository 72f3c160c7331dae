"""A lower bound, over a box, on how far a shape is from being the best by the method of moments.

A shape's *cost* is the place of its class in the order of preference, plus less than 1 for its
distance from the sample in skewness. The class belongs to the whole level set, which may reach
outside the box. So edges are held not to the box but to the gaps in the data that it touches.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from arrangement.runtime.kernels import inline, kernel
from momhist.classes import PREFERENCE
from momhist.optima.exact.boxes import Axis, Cuts, Floats, find_cuts
from momhist.problem import Problem
from momhist.shapes.moments import sample_gamma
from momhist.tiles.subdivision import Integers

ROUNDING = 2.0**-36
NO_SKEWNESS = 0.75
E, D, B, C, A = map(PREFERENCE.index, "EDBCA")
TINY = 1e-200
FEW_LINES = 4

Range = tuple[float, float]


class Matching(NamedTuple):
    """What is to be matched. Lengths are shares of the span, and places are from the mean."""

    values: Floats
    """The distinct values, between −∞ and ∞."""
    second: float
    """The mean square distance from the mean."""
    gamma: float
    quantum: float
    """Every value is a multiple of this from the first. It is 0 if floats cannot tell them so."""


def matching_of(problem: Problem) -> Matching:
    sample = problem.sample
    values = np.concatenate([[-np.inf], sample.deviations, [np.inf]])
    second = float(sample.moments.second / sample.span**2)
    quantum = 1 / int(sample.span) if sample.span * problem.max_bins < 2**42 else 0.0
    return Matching(values, second, sample_gamma(sample), quantum)


@inline
def cost(tier: Any, distance: Any) -> Any:
    return tier + distance / (2 + 2 * distance)


@inline
def counts_of_edge(axis: Axis, cuts: Cuts, edge: int) -> Range:
    return axis.totals[cuts.fewest[edge]], axis.totals[cuts.most[edge]]


@inline
def moment_ranges(
    axis: Axis, gamma: float, cuts: Cuts, edges: int, centre: int
) -> tuple[Range, Range, float]:
    """Bound the mean and variance of the bin numbers, counted from edge u.

    Also return a distance that their skewness keeps from `gamma`.
    """
    # First the moments with each edge's count in the middle of its range.
    n = axis.totals[-1]
    a = b = c = size = 0.0
    for edge in range(edges):
        low, high = counts_of_edge(axis, cuts, edge)
        step = float(edge - centre)
        # The values beyond this edge, seen from bin 0, are one bin further out.
        mass, cube = (n if step > 0 else 0.0) - (low + high) / 2, 3 * step * (step - 1) + 1
        a, b, c = a + mass, b + mass * (2 * step - 1), c + mass * cube
        size += abs(mass) * cube
    a, b, c, rounding = a / n, b / n, c / n, ROUNDING * size / n
    second, third = max(b - a * a, TINY), c - 3 * a * b + 2 * a**3
    deviation = math.sqrt(second)

    # Then how far they can move. A value that crosses an edge changes all three moments, and much
    # of that cancels in third − γ·second^1.5, so that difference is bounded as a whole.
    a_error = b_error = gap_error = 0.0
    for edge in range(edges):
        low, high = counts_of_edge(axis, cuts, edge)
        error, place = high - low, edge - centre - 0.5 - a
        a_error, b_error = a_error + error, b_error + error * abs(place)
        gap_error += error * abs(place * (place - gamma * deviation) - second + 1 / 12)
    a_error, b_error = a_error / (2 * n) + rounding, b_error / n + rounding
    second_error = b_error + a_error**2
    # What is not linear in the counts. For x ≥ −1, (1 + x)^1.5 is within x²/2 of 1 + 1.5x.
    gap_error = 1.5 * gap_error / n + 3 * a_error * b_error + 2 * a_error**3 + rounding
    gap_error += abs(gamma) * (
        1.5 * deviation * a_error**2 + second_error**2 / (2 * deviation) + rounding
    )
    gap, largest = abs(third - gamma * second * deviation) - gap_error, second + b_error
    return (
        (a - a_error, a + a_error),
        (max(second - second_error, TINY), largest),
        min(max(gap, 0.0) / (largest * math.sqrt(largest)), 1e9),
    )


@inline
def best_tier(
    goal: Matching, cuts: Cuts, edges: int, centre: int, mean: Range, second: Range
) -> int:
    """Return the best class that a shape with such cuts and moments could have."""
    narrow = math.sqrt(goal.second / second[1]) * (1 - ROUNDING)  # The widths for the variance.
    wide = math.sqrt(goal.second / second[0]) * (1 + ROUNDING)
    narrowest, widest = 0.0, math.inf  # The widths for the mean.
    leftmost, rightmost = -math.inf, math.inf  # The places of edge u for the variance.
    for edge in range(edges):
        low, high = (
            goal.values[cuts.fewest[edge]] - ROUNDING,
            goal.values[cuts.most[edge] + 1] + ROUNDING,
        )
        step = float(edge - centre)
        leftmost = max(leftmost, low - max(step * narrow, step * wide))
        rightmost = min(rightmost, high - min(step * narrow, step * wide))
        # Where the mean matches, this edge is between `near` and `far` widths from it.
        near, far = step - 0.5 - mean[1] - ROUNDING, step - 0.5 - mean[0] + ROUNDING
        narrowest = max(narrowest, low / far if far > 0 else 0.0, high / near if near < 0 else 0.0)
        widest = min(
            widest, low / far if far < 0 else math.inf, high / near if near > 0 else math.inf
        )
    if narrowest > widest:
        return C if leftmost <= rightmost else A
    if leftmost > rightmost:
        return B
    return E if max(narrow, narrowest) <= min(wide, widest) else D


@inline
def least_cost(
    axis: Axis, goal: Matching, cuts: Cuts, edges: int, centre: int, limit: float
) -> float:
    mean, second, distance = moment_ranges(axis, goal.gamma, cuts, edges, centre)
    bound: float = cost(0, distance) - ROUNDING * (1 + abs(goal.gamma))
    return bound if bound > limit else bound + best_tier(goal, cuts, edges, centre, mean, second)


@inline
def is_pencil(goal: Matching, cuts: Cuts, edges: int) -> bool:
    """Say whether all the lines of a box go through one point, as is common with rounded data."""
    first = second = -1
    start = rise = 0.0
    for edge in range(edges):
        if cuts.most[edge] == cuts.fewest[edge]:
            continue
        value = goal.values[cuts.most[edge]]
        if cuts.most[edge] > cuts.fewest[edge] + 1:
            return False
        if first < 0:
            first, start = edge, value
        elif second < 0:
            second, rise = edge, value - start
        # This is a multiple of the quantum, and rounding is far smaller, so the test is exact.
        elif abs((value - start) * (second - first) - rise * (edge - first)) >= goal.quantum / 2:
            return False
    return True


@inline
def turn(choice: Integers, cuts: Cuts, edges: int, last: int) -> int:
    """Go round a pencil, across the line after that of edge `last`. Return that line's edge."""
    edge = (last + 1) % edges
    while cuts.fewest[edge] == cuts.most[edge]:
        edge = (edge + 1) % edges
    choice[edge] = cuts.fewest[edge] + cuts.most[edge] - choice[edge]
    return edge


@inline
def advance(choice: Integers, cuts: Cuts, edges: int) -> bool:
    """Step to the next choice of one cut for each edge. Return False after the last."""
    for edge in range(edges):
        if choice[edge] < cuts.most[edge]:
            choice[edge] += 1
            return True
        choice[edge] = cuts.fewest[edge]
    return False


@kernel
def bound_boxes(
    axis: Axis,
    goal: Matching,
    boxes: Floats,
    limit: float,
    cuts: Cuts,
    choice: Integers,
    bounds: Floats,
    lines: Integers,
) -> None:
    """Give each box a bound on the cost of the shapes that it meets, and its number of lines.

    No time goes into raising a bound that is already past `limit`.
    """
    for box in range(len(boxes)):
        edges, centre, bins, lines[box] = find_cuts(axis, boxes, box, cuts)
        if bins > axis.max_bins:
            bounds[box] = math.inf
            continue
        bounds[box] = least_cost(axis, goal, cuts, edges, centre, limit)
        if bounds[box] > limit or lines[box] == 0:
            continue
        # Bounding each of a few shapes on its own is far cheaper than building the box.
        pencil = is_pencil(goal, cuts, edges)
        if not pencil and lines[box] > FEW_LINES:
            continue
        for edge in range(edges):
            choice[edge] = cuts.fewest[edge]
        least, crossed = math.inf, -1
        for _ in range(2 * lines[box] if pencil else 1 << lines[box]):
            least = min(least, least_cost(axis, goal, Cuts(choice, choice), edges, centre, limit))
            if pencil:
                crossed = turn(choice, cuts, edges, crossed)
            elif not advance(choice, cuts, edges):
                break
        bounds[box] = least
