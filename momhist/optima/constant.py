"""The bins for a sample whose values are all the same, which no rule can tell apart."""

import math
from typing import Any

from gmpy2 import mpq

from momhist.errors import InputError
from momhist.messages import Option
from momhist.optima.rule import Found, Request
from momhist.problem import Problem, read_bin_limits
from momhist.samples.calendar import calendar_step
from momhist.samples.grid import FEWEST_MAX_BINS
from momhist.samples.units import exact_length, frame_length, frame_place, is_time
from momhist.samples.value_range import UNBOUNDED, Bounds
from momhist.shapes.histogram import ExplicitBins, equal_edges
from momhist.shapes.lattice import read_lattice


def around_one_value(request: Request, bounds: Bounds, natural: bool) -> Found:
    """Return `min_bins` bins with the value in the middle one. `bounds` are the caller's.

    With `natural`, bins around a number above 0 stay above it.
    """
    sample, step = request.sample, request.step
    bins, most = read_bin_limits(sample, request.min_bins, request.max_bins, FEWEST_MAX_BINS)
    problem = Problem(sample, most, bins)
    if natural and not is_time(sample) and sample.ends[0] > 0 and bounds[0] != bounds[1]:
        bounds = max(bounds[0], mpq(0)), bounds[1]
    step = None if natural and calendar_step(sample.distinct.dtype, step) else step
    low, high = (
        end * sample.sign if end in UNBOUNDED else frame_place(sample, end)
        for end in sample.in_frame_order(UNBOUNDED if bounds[0] == bounds[1] else bounds)
    )
    if lattice := read_lattice(sample, step):
        origin, width = lattice.start - bins // 2 * lattice.step, lattice.step
        if origin < low:
            origin += math.ceil((low - origin) / width) * width
        if origin + bins * width > high:
            origin -= math.ceil((origin + bins * width - high) / width) * width
        end = origin + bins * width
        if not (low <= origin <= 0 and (end > 0 or end == high)):
            raise InputError(
                "No bins on the multiples of ", Option("step"), " fit in ", Option("range"), "."
            )
    else:
        width = frame_length(sample, mpq(1))
        origin = -width / 2 - bins // 2 * width
        origin, end = max(origin, low), min(origin + bins * width, high)
        width = (end - origin) / bins
    counts: list[Any] = [0] * bins
    total = sample.n if sample.masses is None else float(sample.masses[0])
    counts[min(int(-origin // width), bins - 1)] = total
    around = "there is one bin around them" if bins == 1 else "one bin holds them"
    edges = equal_edges(sample, origin, width, bins)
    histogram = ExplicitBins(problem, tuple(sample.in_frame_order(counts)), edges)
    length = lattice and exact_length(sample, lattice.step)
    return Found(histogram, length, None, f"All values are the same, so {around}.")
