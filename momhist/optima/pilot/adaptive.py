"""The rule `adaptive`: the bins of any widths that are nearest to the pilot.

The distance is a sum over bins, so dynamic programming finds the best edges among some hundreds
of places. Those are made exact first, and each bin is judged by the count that it will have.

The pilot can miss a feature, so the bins are also held to the sample itself: as in the essential
histogram (Li, Munk, Sieling and Walther, 2016), none may stray further than chance explains.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from momhist.errors import LimitError
from momhist.messages import Message, Option, Phrase
from momhist.optima.gap import Jumps, significant_gap
from momhist.optima.overflow import Body
from momhist.optima.pilot.allowed_edges import allowed_edges
from momhist.optima.pilot.distribution import FINEST, Floats
from momhist.optima.pilot.optimum import PilotRule
from momhist.optima.pilot.pretty import pretty_bins
from momhist.optima.pilot.summary import Choice, Limits, Summary
from momhist.optima.rule import Found, Request
from momhist.problem import read_bin_limits
from momhist.samples.calendar import CalendarStep
from momhist.samples.decimals import Rational
from momhist.samples.intake import part_of
from momhist.samples.tails import far_fences
from momhist.samples.value_range import caller_bounds, values_within
from momhist.shapes.histogram import classes_of

BIN_COST = 0.1  # In the units of `Distance.costs`.
NARROWEST = 1 / 1000  # Of the span: a pixel of a usual picture.
HEAP_WIDTH = 1 / 100
TALLEST = 10  # Times the mean height, for the bar of one value.
LONGEST_SPAN = 3  # Times that of the middle 98%. Far values must not widen the body's bins.
WIDE_GAP, NEIGHBOURS, GAP_BONUS = 0.02, 8, 4
LEAST_GAP, GAP_NOISE = 0.02, 1.5  # No bin's gap may pass both the first, and the second over √n.
FULL_PERIOD = 100  # With so many values, a day's or a week's count says something by itself.
SLIVER = 0.002  # Of the axis.
MOST_FORCED = 200
# In sample sizes, which exceed all that the fit can gain: each is broken only for the next's sake.
TOO_NARROW, TOO_FAR, SMEARS_ATOM = 10, 1e4, 1e6


class Adaptive(PilotRule):
    has_equal_widths = False
    one_bin_cause = "look flat"

    def find(self, request: Request) -> list[Found]:
        found = self._despite_far_values(request)
        # Values can crowd to one side of the cells of a grid that not all of them are on.
        if (
            request.step == "auto"
            and found.step
            and (gap := significant_gap(found.histogram, found.scale)) > 1.5 * LEAST_GAP
        ):
            free = self._despite_far_values(request._replace(step=None))
            return [free if significant_gap(free.histogram, free.scale) < gap else found]
        return [found]

    def _despite_far_values(self, request: Request) -> Found:
        """Values too far for floats to resolve the others beside them get an end bin outright."""
        sample = request.sample
        kept = values_within(sample, far_fences(sample))
        ends = (kept.start > 0) + (kept.stop < len(sample.distinct))
        fewest, most = read_bin_limits(
            sample, request.min_bins, request.max_bins, self.usual_max_bins
        )
        are_few = kept.stop - kept.start >= 0.9 * len(sample.distinct)
        if (
            not (are_few and 0 < ends < most)
            or request.scale == "log"
            or request.step not in (None, "auto")
        ):
            return super().find(request)[0]
        inner = request._replace(min_bins=max(fewest - ends, 1), max_bins=most - ends)
        body = Body(part_of(sample, kept), (False, False))
        found = self.around(inner, body, caller_bounds(sample, request.bounds), is_open=False)
        problem = replace(found.problem, min_bins=fewest, max_bins=most)
        return found._replace(histogram=replace(found.histogram, _problem=problem))

    def choose(self, summary: Summary, limits: Limits) -> Choice | None:
        if limits.min_bins > MOST_FORCED:
            raise LimitError("adaptive takes no ", Option("min_bins"), f" above {MOST_FORCED}.")
        if summary.fills(limits.step):
            return pretty_bins(summary, limits)
        if limits.step or not summary.cycles:
            return adaptive_bins(summary, limits)
        for cycle in summary.cycles:  # The pilot takes a cycle for noise, and would flatten it.
            periods = math.ceil(summary.extent / cycle)
            if (
                limits.min_bins
                <= periods
                <= min(limits.max_bins - 2, summary.weights.sum() / FULL_PERIOD)
            ):
                each = limits._replace(step=cycle, min_bins=periods)
                return pretty_bins(summary, each) or adaptive_bins(summary, limits)
        return adaptive_bins(summary, limits._replace(step=cycle)) or adaptive_bins(summary, limits)

    def notes(self, found: Found) -> Iterator[str]:
        yield from super().notes(found)
        classes, counts = classes_of(found.histogram), found.histogram.counts
        for number in classes.inner(range(len(counts))):
            if classes.is_atom(number):
                label, share = found.histogram.labels[number], counts[number] / sum(counts)
                yield (
                    f"The value {label} is {share:.0%} of the sample, and has a class of its own. "
                    "It has no density, so do not let its bar set the height of a picture."
                )
        sample, count = found.problem.sample, len(found.problem.sample.distinct)
        low, high = sorted(sample.exact_values([count // 4, count - 1 - count // 4]))
        is_plain = found.scale == "linear" and not any(found.histogram.overflow)
        if is_plain and 0 < high - low < SLIVER * sample.extent:
            yield Message(
                "A few far values take nearly all of the axis. ",
                Option("overflow", True),
                Phrase.IN_OPTIMIZE,
                " pools them in an open class.",
            )


def adaptive_bins(summary: Summary, limits: Limits) -> Choice | None:
    distance, shift, jumps = summary.distance, summary.shift_into(limits), summary.distance.jumps
    narrowest, cells = (
        min(_narrowest(summary, jumps), 1 / (4 * limits.min_bins)),
        _cells(summary, limits),
    )

    def candidates(*more: Floats) -> tuple[list[Rational], Floats, Floats]:
        evenly = np.linspace(0, 1, 4 * max(limits.min_bins, 8) + 1)
        wanted = np.concatenate([distance.pilot.knots, evenly, *more])
        is_free = ~((cells[:, :1] < wanted) & (wanted < cells[:, 1:])).any(axis=0)
        edges = allowed_edges(summary, limits, np.union1d(wanted[is_free], cells), shift)
        shares = np.array([float(summary.share_of(edge) - shift) for edge in edges])
        return edges, shares, _costs(summary, shares, narrowest)

    most = max(LEAST_GAP, GAP_NOISE / math.sqrt(summary.without_atoms.sum()))
    edges, shares, costs = candidates()
    path = list(range(len(edges))) if summary.is_discrete else _cheapest(costs)
    gap = jumps.gaps(shares[path], distance.shares_below(shares[path])).max()
    if gap > most and not summary.is_discrete:
        edges, shares, costs = candidates(_between_jumps(summary, jumps, most))
        too_far = jumps.too_far(shares, distance.shares_below(shares), most)
        path = _cheapest(costs + too_far * (TOO_FAR * max(distance.size, 1)))
    if limited := len(path) > limits.max_bins + 1:  # Choosing among these edges alone is quicker.
        kept = _cheapest_of_length(costs[np.ix_(path, path)], limits.min_bins, limits.max_bins)
        path = [path[k] for k in kept]
    elif len(path) <= limits.min_bins:
        path = _cheapest_of_length(costs, limits.min_bins, limits.min_bins)
    if not path:
        return None
    score = distance(shares[path], np.array([len(path) - 1])).item()
    step = limits.step or (summary.grid and summary.grid.step * summary.extent)
    limited |= len(path) > limits.max_bins
    return Choice([edges[k] for k in path], score, step, limited, limits.max_bins)


def _costs(summary: Summary, shares: Floats, narrowest: float) -> Floats:
    """Return the cost of the bin from each column's edge to each row's."""
    distance = summary.distance
    costs, size = distance.costs(shares) + BIN_COST, max(distance.size, 1)
    if len(gaps := _gaps(summary.places)):  # Favour an empty bin across each.
        below, passed = distance.shares_below(shares), gaps.searchsorted(shares)
        costs -= GAP_BONUS * ((below[:, None] == below) & (passed[:, None] > passed))
    for stop, start in enumerate(shares.searchsorted(shares - narrowest, "right").tolist()):
        costs[stop, start:stop] += TOO_NARROW * size
    # An atom has a share and no density, so it gets a class of its own.
    for own in shares[1:-1].searchsorted(summary.places[summary.atoms > 0] + FINEST / 2, "right"):
        for edge in (own, own + 1):
            costs[edge + 1 :, :edge] += SMEARS_ATOM * size
    return costs


def _cells(summary: Summary, limits: Limits) -> Floats:
    """Return the two ends of a stretch around each atom that holds no other value."""
    atoms = np.flatnonzero(summary.atoms)
    places = summary.places[atoms]
    if not isinstance(limits.step, CalendarStep) and (grid := summary.lattice(limits.step)):
        step = float(min(grid.step, 2))
        return np.column_stack([places - 0.499 * step, places + 0.501 * step])
    beside = np.concatenate([[-np.inf], summary.places, [np.inf]]) if len(atoms) else places
    radius = np.minimum(places - beside[atoms], beside[atoms + 2] - places) / 2
    radius = radius.clip(10 * FINEST, HEAP_WIDTH)
    return np.column_stack([places - radius, places + radius])


def _between_jumps(summary: Summary, jumps: Jumps, most: float) -> Floats:
    """Return places among which some bins have no large gap, whatever the pilot has missed."""
    is_needed = np.diff(jumps.after // (most / 2), prepend=-1) > 0
    kept, last = summary.places.searchsorted(jumps.places[is_needed]), len(summary.places) - 1
    sides = summary.places[(kept[:, None] + np.array([-1, 0, 1])).clip(0, last)]
    # The value itself is among them, so that rounding the edges beside it cannot pass it.
    return np.ravel((sides + summary.places[kept, None]) / 2)


def _gaps(places: Floats) -> Floats:
    """Return the middle of each stretch that is far too long to be empty by chance.

    The pilot leaves a little mass there, so a bin across it would take in a value or two.
    """
    before = np.flatnonzero(np.diff(places) > WIDE_GAP)
    before = before[(before >= NEIGHBOURS) & (before + NEIGHBOURS + 1 < len(places))]
    start, stop = places[before], places[before + 1]
    left, right = start - places[before - NEIGHBOURS], places[before + 1 + NEIGHBOURS] - stop
    return ((start + stop) / 2)[stop - start > 2 * (left + right)]


def _narrowest(summary: Summary, jumps: Jumps) -> float:
    """Return the least width. A repeated value's bar would otherwise dwarf all the others."""
    weights = summary.without_atoms
    size, is_heaped = summary.distance.size, summary.distance.size < weights.sum() / 2
    repeated = HEAP_WIDTH if is_heaped else float((weights.max() - 1) / weights.sum()) / TALLEST
    middle = jumps.places[jumps.after.searchsorted([0.01, 0.99]).clip(max=len(jumps.places) - 1)]
    span = min(LONGEST_SPAN * float(np.ptp(middle)), 1) or 1
    return span * max(NARROWEST, min(repeated, HEAP_WIDTH), 3 / size / len(weights))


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
    if min(ends[fewest - 1 :]) == np.inf:
        return []
    path = [len(costs) - 1]
    for before in reversed(befores[: fewest + int(np.argmin(ends[fewest - 1 :]))]):
        path.append(int(before[path[-1]]))
    return path[::-1]
