"""Whether the analysis's `max_bins` kept a rule from the bins that it would choose."""

from momhist.aliases import Step
from momhist.analysis.result import Analysis
from momhist.explorer.jumps import optimum_for
from momhist.formatting import plural
from momhist.optima.result import Optimum
from momhist.optima.rules import RULES
from momhist.shapes.histogram import Histogram


def limit_note(analysis: Analysis, histogram: Histogram | None, step: Step) -> str:
    """Say that the page's limit binds, and how to lift it; or return "" if it does not."""
    if not isinstance(histogram, Optimum):
        return ""
    rule, most = histogram.rule, analysis.max_bins
    if not RULES[rule].is_exact:  # Such a rule is quick, and has a higher limit of its own.
        wanted = optimum_for(analysis, rule, step, None).bins
        if wanted <= most:
            return ""
        return (
            f"This page stops at {plural(most, 'bin')}, and without that limit {rule} takes "
            f"{wanted}. To lift it, make the page with `--max-bins {wanted}`, or in Python from "
            f"`analyze(data, max_bins={wanted})`."
        )
    if not any("max_bins" in note for note in histogram.notes):
        return ""
    return (
        f"This page stops at {plural(most, 'bin')}, and more might suit {rule} better. To lift "
        "the limit, make the page with a higher `--max-bins`, or `max_bins` in `analyze`."
    )
