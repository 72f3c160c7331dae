"""Words that the plots and the explorer share."""

from momhist.analysis.result import Analysis
from momhist.classes import MEANINGS
from momhist.errors import InputTypeError
from momhist.formatting import plural
from momhist.optima.result import Optimum, rule_of
from momhist.plots.axis_units import number_text
from momhist.shapes.histogram import Histogram
from momhist.shapes.shape import Shape


def require(function: str, value: object, kind: type, source: str) -> None:
    if not isinstance(value, kind):
        raise InputTypeError(f"{function} takes {source}, not {type(value).__name__}.")


def require_analysis(function: str, value: object) -> None:
    require(function, value, Analysis, "the result of momhist.analyze(data)")


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"


def counts_text(counts: tuple[int, ...], most: int = 60) -> str:
    return f"({shortened(', '.join(map(str, counts)), most)})"


def rank_text(rank: int | None) -> str:
    return "no rank" if rank is None else f"rank {rank:+,}".replace("+0", "0").replace("-", "−")


def bins_text(analysis: Analysis) -> str:
    most = plural(analysis.max_bins, "bin")
    if analysis.min_bins == analysis.max_bins:
        return most
    return f"at most {most}" if analysis.min_bins == 1 else f"{analysis.min_bins} to {most}"


def headline(analysis: Analysis) -> str:
    shapes = plural(analysis.total, "histogram")
    return f"{analysis.n:,} values have {shapes} of {bins_text(analysis)}"


def verdict(histogram: Histogram) -> str:
    """Say what is special about a shape or an optimum."""
    if isinstance(histogram, Shape):
        letter = histogram.consistency
        return f"Class {letter}, {rank_text(histogram.rank)}: {MEANINGS[letter].caption}"
    if not isinstance(histogram, Optimum):
        return ""
    score = "" if histogram.score is None else number_text(histogram.score, 6)
    return rule_of(histogram).caption(score)
