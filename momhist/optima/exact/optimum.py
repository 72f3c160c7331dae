"""The exact rules: which method finds an optimum, and what that may cost."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace

from arrangement.runtime.warning import warn
from momhist.aliases import ScoreFunction
from momhist.analysis.limits import enforce_search, expected_shapes, listing_time
from momhist.analysis.running import Runner, progress_bar
from momhist.errors import MomhistWarning
from momhist.messages import Message, Option
from momhist.optima.exact import search
from momhist.optima.exact.objectives import ByFunction, ByRule, Objective
from momhist.optima.exact.scores import Likelihood, Risk
from momhist.optima.in_range import allowed_lattice
from momhist.optima.rule import BinRule, Found, Request, allowed_bins, no_bins_allowed
from momhist.problem import Problem, make_problem
from momhist.samples.units import exact_length
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.histogram import ExplicitBins, equal_edges
from momhist.shapes.lattice import Lattice
from momhist.tiles.subdivision import domain

# Costs, in shapes listed by `analyze`, fitted to searches of flat, skewed and normal samples.
SHAPES_PER_VALUE = 15
SHAPES_PER_LINE = 0.1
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


@dataclass(frozen=True)
class ExactRule(BinRule):
    """The true minimum of a score, over all the bins that are allowed."""

    def find(self, request: Request) -> list[Found]:
        problem = make_problem(request.sample, request.max_bins, request.min_bins)
        problem, shapes = replace(problem, bounds=request.bounds), expected_shapes(problem)
        work, limited, runner = self.cost(problem, shapes, request.runner)
        enforce_search(limited, request.runner.workers, request.max_shapes)
        forecast = _Forecast(self.name, shapes, runner.workers)
        forecast.before(work)

        sample, lattice = problem.sample, allowed_lattice(problem, request.step)
        incumbents = search.Incumbents(self.objective(problem, lattice), request.top)
        how = _fill(incumbents, shapes, runner, request.progress, request.max_shapes, forecast)
        if not incumbents.winners:
            raise no_bins_allowed(problem)
        method = f"The exact optimum over {allowed_bins(problem, lattice is not None)}, by {how}."
        step, best = lattice and exact_length(sample, lattice.step), []
        for winner in incumbents.winners:
            score, point = incumbents.objective.report(winner)
            counts = sample.in_frame_order(winner.counts)
            edges = equal_edges(sample, *point, len(counts))
            best.append(Found(ExplicitBins(problem, counts, edges), step, score, method))
        return best

    @abstractmethod
    def objective(self, problem: Problem, lattice: Lattice | None) -> Objective: ...

    def cost(self, problem: Problem, shapes: int, runner: Runner) -> tuple[int, int, Runner]:
        """Return the forecast in shapes listed, what `max_shapes` counts, and who does the work."""
        values = len(problem.sample.distinct)
        lines = values * problem.max_bins
        per_line = self.shapes_per_line(shapes / (values * lines))
        work = min(shapes, round(SHAPES_PER_VALUE * values + per_line * lines))
        return work, min(work, LIMITED_SHAPES_PER_LINE * lines), runner

    def shapes_per_line(self, crowding: float) -> float:
        """`crowding` is the number of shapes per line and value. Flat data has the most."""
        return SHAPES_PER_LINE

    def notes(self, found: Found) -> Iterator[str]:
        problem, count = found.problem, found.histogram.bins
        finest = found.step is not None and count * found.step > problem.sample.extent
        if count == problem.max_bins and not finest and not 1 < problem.min_bins == count:
            bins = f"all {count} bins" if count > 1 else "the one bin"
            advice = " allows, so more might score better."
            yield Message(f"It has {bins} that ", Option("max_bins"), advice)

    def caption(self, score: str) -> str:
        return f"The optimum of the rule {self.name}{score and ', with score '}{score}"


@dataclass(frozen=True)
class PublishedScore(ExactRule):
    score: Risk | Likelihood

    def objective(self, problem: Problem, lattice: Lattice | None) -> Objective:
        return ByRule(problem, lattice, self.score)


@dataclass(frozen=True)
class OwnScore(ExactRule):
    """The caller's function, which is called for every shape, on one thread."""

    function: ScoreFunction | None = None
    """A result does not keep it, since it may not pickle."""

    def objective(self, problem: Problem, lattice: Lattice | None) -> Objective:
        assert self.function is not None
        return ByFunction(problem, lattice, self.function)

    def cost(self, problem: Problem, shapes: int, runner: Runner) -> tuple[int, int, Runner]:
        return shapes * SHAPES_PER_CALL, shapes * SHAPES_PER_CALL, Runner(1)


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
