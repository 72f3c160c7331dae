"""How tall to draw a histogram's bars."""

from itertools import pairwise

import numpy as np
from gmpy2 import log1p

from momhist.optima.result import Optimum
from momhist.shapes.histogram import Histogram


def is_on_log_scale(histogram: Histogram) -> bool:
    return isinstance(histogram, Optimum) and histogram.scale == "log"


def bar_heights(histogram: Histogram) -> tuple[str, list[float]]:
    """Return what a picture's bars show, and their heights. An area must stand for its count.

    A "density" takes the histogram's whole length as its unit, so that floats can hold it.
    """
    edges, total = histogram.exact_edges, sum(histogram.counts)
    shares = np.array([count / total for count in histogram.counts])
    if is_on_log_scale(histogram):
        decades = np.array([float(log1p((b - a) / a)) for a, b in pairwise(edges)]) / np.log(10)
        if np.ptp(decades) > 1e-6 * decades[0]:
            return "density per decade", (shares / decades).tolist()
    elif histogram.width is None:
        widths = [float((b - a) / (edges[-1] - edges[0])) for a, b in pairwise(edges)]
        return "density", (shares / widths).tolist()
    return "count" if isinstance(total, int) else "weight", list(histogram.counts)
