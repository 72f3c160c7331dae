"""Every histogram of a sample, exactly."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from momhist.errors import InputError, InputTypeError, LimitError, MomhistError, PrecisionError

if TYPE_CHECKING:
    from momhist import plots
    from momhist.analysis.entry import analyze, estimate, stream
    from momhist.analysis.limits import Estimate
    from momhist.analysis.result import Analysis
    from momhist.analysis.table import Batch, Shapes
    from momhist.explorer import Page, explore
    from momhist.optima.entry import histogram, histogram_bin_edges, optimize
    from momhist.optima.result import Optimum
    from momhist.questions.grouped import grouped_moments, lossless_histogram
    from momhist.questions.mode_tally import Modes, modes
    from momhist.questions.trust import Check, check
    from momhist.reading import Column, read
    from momhist.shapes.histogram import Histogram
    from momhist.shapes.levelset import Interval
    from momhist.shapes.moments import Moments
    from momhist.shapes.shape import Segment, Shape
    from momhist.shapes.surd import Surd

# Names load on first use, so that the command's help does not wait for numpy and numba.
_HOMES = {
    "analysis.entry": ("analyze", "estimate", "stream"),
    "analysis.limits": ("Estimate",),
    "analysis.result": ("Analysis",),
    "analysis.table": ("Batch", "Shapes"),
    "explorer": ("Page", "explore"),
    "optima.entry": ("histogram", "histogram_bin_edges", "optimize"),
    "optima.result": ("Optimum",),
    "questions.grouped": ("grouped_moments", "lossless_histogram"),
    "questions.mode_tally": ("Modes", "modes"),
    "questions.trust": ("Check", "check"),
    "reading": ("Column", "read"),
    "shapes.histogram": ("Histogram",),
    "shapes.levelset": ("Interval",),
    "shapes.moments": ("Moments",),
    "shapes.shape": ("Segment", "Shape"),
    "shapes.surd": ("Surd",),
}

__all__ = [
    "Analysis",
    "Batch",
    "Check",
    "Column",
    "Estimate",
    "Histogram",
    "InputError",
    "InputTypeError",
    "Interval",
    "LimitError",
    "Modes",
    "Moments",
    "MomhistError",
    "Optimum",
    "Page",
    "PrecisionError",
    "Segment",
    "Shape",
    "Shapes",
    "Surd",
    "analyze",
    "check",
    "estimate",
    "explore",
    "grouped_moments",
    "histogram",
    "histogram_bin_edges",
    "lossless_histogram",
    "modes",
    "optimize",
    "plots",
    "read",
    "stream",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("momhist")
    if name == "plots":
        return import_module("momhist.plots")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"momhist.{home}"), name)
    raise AttributeError(f"module 'momhist' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
