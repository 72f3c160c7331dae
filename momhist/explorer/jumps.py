"""The histograms that the page has buttons for."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple, cast

from momhist.aliases import RuleName, Step
from momhist.analysis.result import Analysis
from momhist.errors import InputError
from momhist.optima.entry import optimize
from momhist.optima.result import Optimum
from momhist.optima.rules import RULES
from momhist.optima.warning import HiddenDetailWarning
from momhist.plots.axis_units import number_text
from momhist.problem import problem_of
from momhist.samples.column import Column
from momhist.shapes.histogram import Histogram, frame_point, with_problem
from momhist.shapes.lattice import read_lattice
from momhist.shapes.shape import Shape
from momhist.validation import choice


class Jump(NamedTuple):
    label: str
    caption: str
    """What it is; or, without a shape, why the page does not have it."""
    histogram: Histogram | None = None
    shape: Shape | None = None


def find_jumps(analysis: Analysis, rules: Iterable[str] | None, step: Step) -> list[Jump]:
    on_step = read_lattice(problem_of(analysis).sample, step) is not None
    on_map = [name for name, rule in RULES.items() if rule.on_map]
    if rules is None:
        # Without a step, mom's optimum is the best shape. It knows only the frequency variance.
        has_mom = on_step and not problem_of(analysis).density
        rules = [name for name in on_map if has_mom or not RULES[name].by_moments]
    names = [rules] if isinstance(rules, str) else list(rules)
    jumps = [_jump(analysis, "best shape", "The best shape by its moments.", analysis.best)]
    for rule in dict.fromkeys(choice("rule", name, on_map) for name in names):
        try:
            optimum = optimum_for(analysis, rule, step, analysis.max_bins)
        except InputError as error:
            jumps.append(Jump(rule, str(error)))
            continue
        title = RULES[rule].title
        among = ", among bins aligned with the step" * on_step
        caption = f"The optimum of {title}{among}. Score {number_text(optimum.score, 6)}."
        if not RULES[rule].is_exact:
            caption = "The nearest found to a smooth estimate of the density, among these shapes."
        jumps.append(_jump(analysis, rule, caption, optimum))
    return jumps


def optimum_for(analysis: Analysis, rule: str, step: Step, max_bins: int | None) -> Optimum:
    sample = problem_of(analysis).sample
    data = Column(sample.distinct, sample.exponent) if sample.exponent else sample.distinct
    closed = analysis.options["closed"]
    name = cast("RuleName", rule)
    with warnings.catch_warnings(action="ignore", category=HiddenDetailWarning):
        found = optimize(data, name, max_bins, step, weights=sample.repeats, closed=closed)
    # The frame is the same, and the analysis knows the caller's own floats and choice of moments.
    return with_problem(found, problem_of(analysis))


def _jump(analysis: Analysis, label: str, caption: str, histogram: Histogram) -> Jump:
    cap = problem_of(analysis).cap
    if histogram.bins < analysis.min_bins:
        return Jump(label, f"It has fewer than {analysis.min_bins} bins, so it is not on the map.")
    if cap is not None and frame_point(histogram)[1] > cap:
        return Jump(label, "Its bins are wider than delta allows, so it is not on the map.")
    letter = Shape(problem_of(analysis), histogram.counts).consistency
    if letter not in analysis.keep:
        return Jump(label, f"It is of class {letter}, which was not kept.")
    return Jump(label, caption, histogram, analysis.shape(histogram.counts))
