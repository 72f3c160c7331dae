"""The exact rules: which method finds an optimum, and what that may cost."""

import math
from dataclasses import replace

from arrangement.runtime.warning import warn
from momhist.aliases import ScoreFunction
from momhist.analysis.limits import enforce_search, expected_shapes, listing_time
from momhist.analysis.running import Runner, progress_bar
from momhist.errors import MomhistWarning
from momhist.messages import Message, Option
from momhist.optima.exact import search
from momhist.optima.exact.objectives import BestShape, ByFunction, ByRule, Objective
from momhist.optima.exact.scores import Likelihood, Risk
from momhist.optima.in_range import allowed_lattice
from momhist.optima.request import Request
from momhist.optima.result import Optimum, allowed_bins, no_bins_allowed
from momhist.problem import Problem, make_problem
from momhist.samples.units import exact_length
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import equal_edges
from momhist.tiles.subdivision import domain

# Costs, in shapes listed by `analyze`, fitted to searches of flat, skewed and normal samples.
SHAPES_PER_VALUE = 15
SHAPES_PER_LINE = 0.1
SHAPES_PER_FLAT_LINE = 25
SHAPES_PER_CALL = 2000
LIMITED_SHAPES_PER_LINE = 3
"""`max_shapes` counts no more, so that a better forecast refuses no job that used to run."""
LONG_SEARCH = 40_000_000
"""As many shapes as one core lists in about ten seconds."""

_WAY_OUT = Message(
    Option("rule", "auto"), " answers at once, and a lower ", Option("max_bins"), " is quicker."
)


class _Forecast:
    """Warns once: before a job that is known to be long, or else when it proves to be."""

    def __init__(self, name: str, shapes: int, workers: int) -> None:
        self._name, self._shapes, self._workers, self._has_warned = name, shapes, workers, False

    def before(self, work: float) -> None:
        if work > LONG_SEARCH * self._workers:
            self._warn(f"will take about {listing_time(work, self._workers)}, or more")

    def during(self, spent: float) -> None:
        # How much a search can rule out is known only once it is under way.
        if spent > LONG_SEARCH and self._shapes > LONG_SEARCH * self._workers:
            longest = listing_time(2 * self._shapes, self._workers)
            self._warn(f"can rule out little on this data, and may take up to {longest}")

    def _warn(self, forecast: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            message = Message(f"The exact search for {self._name} {forecast}. ", _WAY_OUT)
            warn(MomhistWarning(message))


def search_cost(problem: Problem, name: str, shapes: int) -> int:
    """Forecast a search, as the number of shapes that could be listed in its time."""
    values = len(problem.sample.distinct)
    lines, per_line = values * problem.max_bins, SHAPES_PER_LINE
    if name == "mom":
        # The flatter the data, the more bins come near its moments, and the fewer are ruled out.
        flatness = min(6 * shapes / (values * lines), 1.0)
        per_line += SHAPES_PER_FLAT_LINE * flatness**2.5
    return min(shapes, round(SHAPES_PER_VALUE * values + per_line * lines))


def exact_optimum(
    request: Request, score: Risk | Likelihood | ScoreFunction | None = None
) -> Optimum:
    """Return the bins with the least score; without one, the best by their moments."""
    name, runner, max_shapes = request.rule, request.runner, request.max_shapes
    problem = make_problem(request.sample, request.max_bins, request.min_bins)
    problem = replace(problem, bounds=request.bounds)
    shapes = expected_shapes(problem)
    if callable(score):
        work = limited = shapes * SHAPES_PER_CALL
    else:
        work = search_cost(problem, name, shapes)
        lines = len(problem.sample.distinct) * problem.max_bins
        limited = min(work, LIMITED_SHAPES_PER_LINE * lines)
    enforce_search(limited, runner.workers, max_shapes)
    runner = Runner(1) if callable(score) else runner
    forecast = _Forecast(name, shapes, runner.workers)
    forecast.before(work)

    lattice = allowed_lattice(problem, request.step)
    objective: Objective
    if callable(score):
        objective = ByFunction(problem, lattice, score)
    elif score is None:
        objective = BestShape(problem, lattice)
    else:
        objective = ByRule(problem, lattice, score)
    incumbents = search.Incumbents(objective, request.top)
    how = _fill(incumbents, shapes, runner, request.progress, max_shapes, forecast)
    if not incumbents.winners:
        raise no_bins_allowed(problem)
    method = f"The exact optimum over {allowed_bins(problem, lattice is not None)}, by {how}."
    sample, optima = problem.sample, []
    step = lattice and exact_length(sample, lattice.step)
    for winner in incumbents.winners:
        least, point = objective.report(winner)
        counts = sample.in_frame_order(winner.counts)
        edges = equal_edges(sample, *point, len(counts))
        optima.append(Optimum(problem, counts, edges, step, name, least, method))
    return replace(optima[0], _runners_up=tuple(optima[1:]))


def _fill(
    incumbents: search.Incumbents,
    shapes: int,
    runner: Runner,
    progress: bool,
    max_shapes: float | None,
    forecast: _Forecast,
) -> str:
    """Fill the incumbents by whichever method suits, and say which."""
    objective = incumbents.objective
    problem, budget = objective.problem, max(search.MIN_BUDGET, shapes)
    searches = objective.lattice is not None or shapes >= search.LIST_BELOW
    if in_range := problem.bounds != UNBOUNDED:
        # Listing would try each shape that leaves the range. But a search knows only the narrower
        # bins, and a risk of three values or fewer can be least at the widest that a range allows.
        searches = problem.sample.n > 3
    if searches and not isinstance(objective, ByFunction):
        pruned = search.Search(
            incumbents, runner.workers, math.inf if in_range else budget, forecast.during
        )
        with progress_bar(progress, "Searching", None):
            if pruned.run():
                return "a pruned search"
        enforce_search(shapes, runner.workers, max_shapes)
        forecast.before(shapes)
    with progress_bar(progress, "Listing shapes", shapes) as advance:
        incumbents.offer_tile(domain(problem), runner, advance)
    return "listing every shape"
