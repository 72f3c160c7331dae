"""The analysis and the searches, on one thread. No measurement includes compilation."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import momhist
from benchmarks.sizes import sized
from benchmarks.trials import compile_at_once

KINDS = sized(["uniform", "normal", "heavy-tailed", "rounded"], tiny=["rounded"])
RULES = sized(["mom", "ucv", "knuth"], tiny=["ucv"])
FIXED_VALUES, FIXED_BINS = sized(500, tiny=20), 20


def sample(kind: str, distinct: int) -> NDArray[np.float64]:
    """Return a seeded sample with so many distinct values. Only a rounded one repeats any."""
    random = np.random.default_rng(0)
    if kind == "uniform":
        return random.uniform(size=distinct)
    if kind == "normal":
        return random.normal(size=distinct)
    if kind == "heavy-tailed":
        return random.standard_t(3, size=distinct)
    draws = random.normal(scale=distinct / 4, size=50 * distinct).round()
    arrivals = np.sort(np.unique(draws, return_index=True)[1])
    return draws[: arrivals[distinct]]


def warm_up() -> None:
    """Load every compiled loop that the benchmarks use."""
    compile_at_once()
    for keep in ("ABCDE", "E"):
        momhist.analyze(sample("normal", 20), keep=keep)
    for rule in RULES:
        for kind in ("rounded", "normal"):
            momhist.optimize(sample(kind, 20), rule)


class _Suite:
    timeout = 600
    rounds = 1
    repeat = (3, 10, 5.0)  # At least, at most, and the seconds after which to stop.

    def setup_cache(self) -> None:
        """Compile in a process of its own, so that no peak includes the compiler's memory."""
        warm_up()


class _Analysis(_Suite):
    data: NDArray[np.float64]
    max_bins: int

    def _run(self) -> momhist.Analysis:
        return momhist.analyze(self.data, self.max_bins, workers=1)

    def time_analyze(self, *_: Any) -> None:
        self._run()

    def peakmem_analyze(self, *_: Any) -> None:
        self._run()

    def track_cells(self, *_: Any) -> int:
        return self._run().total

    track_cells.unit = "shapes"  # type: ignore[attr-defined]


class AgainstValues(_Analysis):
    params = (KINDS, sized([125, 250, 500, 1000, 2000], tiny=[10, 20]))
    param_names = ("kind", "distinct values")

    def setup(self, kind: str, distinct: int) -> None:
        warm_up()
        self.data, self.max_bins = sample(kind, distinct), FIXED_BINS


class AgainstBins(_Analysis):
    params = (KINDS, sized([10, 20, 40, 80, 160], tiny=[3, 6]))
    param_names = ("kind", "max_bins")

    def setup(self, kind: str, max_bins: int) -> None:
        warm_up()
        self.data, self.max_bins = sample(kind, FIXED_VALUES), max_bins


class Search(_Suite):
    """The free optimum of normal floats, with the default `max_bins`."""

    params = (RULES, sized([1000, 10_000, 100_000], tiny=[20]))
    param_names = ("rule", "values")

    def setup(self, rule: str, values: int) -> None:
        warm_up()
        self.data = sample("normal", values)

    def time_optimize(self, rule: str, values: int) -> None:
        momhist.optimize(self.data, rule, workers=1)


class PilotRules:
    """The rules that work from the pilot, beside numpy's `auto`. They compile nothing."""

    params = (["auto", "adaptive", "pretty", "numpy"], sized([1000, 1_000_000], tiny=[50]))
    param_names = ("rule", "values")

    def setup(self, rule: str, values: int) -> None:
        self.data = sample("normal", values)

    def time_histogram(self, rule: Any, values: int) -> None:
        if rule == "numpy":
            np.histogram(self.data, "auto")
        else:
            momhist.histogram(self.data, rule)
