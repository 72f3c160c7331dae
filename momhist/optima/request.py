"""What a rule is asked."""

from collections.abc import Callable
from typing import NamedTuple

from momhist.aliases import Scale, Step
from momhist.analysis.running import Runner
from momhist.samples.decimals import Rational
from momhist.samples.sample import Sample
from momhist.samples.value_range import Bounds


class Request(NamedTuple):
    """A sample of two values or more, and the options of `optimize` that a rule reads."""

    rule: str
    sample: Sample
    bounds: Bounds
    """The range, as shares of the span."""
    min_bins: int
    max_bins: int | None
    step: Step
    top: int
    runner: Runner
    progress: bool
    max_shapes: float | None
    scale: Scale
    tolerance: float | None
    sample_at: Callable[[list[Rational]], Sample] | None = None
    """For a condensed sample: gives one that is exact at some edges, in the frame's order."""
