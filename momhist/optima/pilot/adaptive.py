"""The rule `adaptive`: the bins of any widths that are nearest to the pilot.

The distance is a sum over bins, so dynamic programming finds the best edges among some hundreds
of places. Those are made exact first, and each bin is judged by the count that it will have.
"""

import numpy as np

from momhist.errors import LimitError
from momhist.messages import Option
from momhist.optima.pilot.allowed_edges import allowed_edges
from momhist.optima.pilot.distribution import Floats
from momhist.optima.pilot.optimum import PilotRule
from momhist.optima.pilot.summary import Choice, Limits, Summary

BIN_COST = 0.1  # In the units of `Distance.costs`.
NARROWEST = 1 / 1000  # Of the span: a pixel of a usual picture.
TALLEST = 10  # Times the mean height, for the bar of one value.
HEAP_WIDTH, ATOM_WIDTH = 1 / 100, 1 / 40
WIDE_GAP, NEIGHBOURS, GAP_BONUS = 0.02, 8, 4
MOST_FORCED = 200
_FORBIDDEN = 1e30


class Adaptive(PilotRule):
    has_equal_widths = False
    one_bin_cause = "look flat"

    def choose(self, summary: Summary, limits: Limits) -> Choice | None:
        return adaptive_bins(summary, limits)


def adaptive_bins(summary: Summary, limits: Limits) -> Choice | None:
    if limits.min_bins > MOST_FORCED:
        raise LimitError("adaptive takes no ", Option("min_bins"), f" above {MOST_FORCED}.")
    distance, shift = summary.distance, summary.shift_into(limits)
    atoms, gaps = summary.places[summary.atoms > 0], _gaps(summary.places)
    narrowest = min(_narrowest(summary), 1 / (4 * limits.min_bins))
    wanted = distance.pilot.knots, np.linspace(0, 1, 4 * max(limits.min_bins, 8) + 1)
    edges = allowed_edges(summary, limits, np.unique(np.concatenate(wanted)), shift)
    shares = np.array([float(summary.share_of(edge) - shift) for edge in edges])
    widths, costs = shares[:, None] - shares, distance.costs(shares) + BIN_COST
    for atom in atoms:  # The pilot leaves it out, so a cost draws its bin to a visible width.
        holds = np.outer(np.append(shares[:-1] > atom, True), shares <= atom)
        costs += holds * distance.size * np.log(widths.clip(1e-9) / ATOM_WIDTH) ** 2
    if len(gaps):  # Favour an empty bin across each.
        below, passed = distance.below(shares), gaps.searchsorted(shares)
        costs -= GAP_BONUS * ((below[:, None] == below) & (passed[:, None] > passed))
    costs[widths < narrowest] = _FORBIDDEN
    costs[-1, 0] = min(costs[-1, 0], _FORBIDDEN / 2)  # One bin is always allowed.

    path = list(range(len(edges))) if summary.is_discrete else _cheapest(costs)
    if len(path) > limits.max_bins + 1:  # Choosing among these edges alone is far quicker.
        kept = _cheapest_of_length(costs[np.ix_(path, path)], limits.min_bins, limits.max_bins)
        path = [path[k] for k in kept]
    elif len(path) <= limits.min_bins:
        path = _cheapest_of_length(costs, limits.min_bins, limits.min_bins)
    if not path:
        return None
    score = distance(shares[path], np.array([len(path) - 1])).item()
    step = limits.step or (summary.grid and summary.grid.step * summary.extent)
    limited = len(path) > limits.max_bins or distance.body < narrowest
    return Choice([edges[k] for k in path], score, step, limited, limits.max_bins)


def _gaps(places: Floats) -> Floats:
    """Return the middle of each stretch that is far too long to be empty by chance.

    The pilot leaves a little mass there, so a bin across it would take in a value or two.
    """
    before = np.flatnonzero(np.diff(places) > WIDE_GAP)
    before = before[(before >= NEIGHBOURS) & (before + NEIGHBOURS + 1 < len(places))]
    start, stop = places[before], places[before + 1]
    left, right = start - places[before - NEIGHBOURS], places[before + 1 + NEIGHBOURS] - stop
    return ((start + stop) / 2)[stop - start > 2 * (left + right)]


def _narrowest(summary: Summary) -> float:
    """Return the least width. A repeated value's bar would otherwise dwarf all the others."""
    weights = summary.without_atoms
    size, is_heaped = summary.distance.size, summary.distance.size < weights.sum() / 2
    repeated = HEAP_WIDTH if is_heaped else float((weights.max() - 1) / weights.sum()) / TALLEST
    return max(NARROWEST, min(repeated, HEAP_WIDTH), 3 / size / len(weights))


def _cheapest(costs: Floats) -> list[int]:
    """Return the cheapest path through the places. Each row has the bins that end at one."""
    totals, before = np.zeros(len(costs)), [0] * len(costs)
    for stop in range(1, len(costs)):
        sums = totals[:stop] + costs[stop, :stop]
        before[stop] = start = int(sums.argmin())
        totals[stop] = sums[start]
    path = [len(costs) - 1]
    while path[-1]:
        path.append(before[path[-1]])
    return path[::-1]


def _cheapest_of_length(costs: Floats, fewest: int, most: int) -> list[int]:
    """Likewise, with so many bins. It is empty if there is no such path."""
    totals, befores, ends = np.append(0, np.full(len(costs) - 1, np.inf)), [], []
    for _ in range(most):
        sums = totals + costs
        befores.append(sums.argmin(axis=1))
        totals = sums[np.arange(len(costs)), befores[-1]]
        ends.append(totals[-1])
    if min(ends[fewest - 1 :]) >= _FORBIDDEN:
        return []
    path = [len(costs) - 1]
    for before in reversed(befores[: fewest + int(np.argmin(ends[fewest - 1 :]))]):
        path.append(int(before[path[-1]]))
    return path[::-1]
