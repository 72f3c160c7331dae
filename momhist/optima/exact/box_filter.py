"""Rules out the boxes whose bins are too few, or leave the range."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.optima.exact.boxes import Axis, Floats
from momhist.optima.in_range import LatticeInRange
from momhist.problem import Problem
from momhist.samples.decimals import nearest_float
from momhist.samples.value_range import UNBOUNDED
from momhist.shapes.lattice import Lattice

_SLACK = 2.0**-30  # Of a width: far more than the rounding error of a number of bins.
_FAR = 1e100


class BoxFilter(NamedTuple):
    """Tells which boxes may hold bins that are enough in number and within the range."""

    axis: Axis
    min_bins: int
    low: float
    high: float

    def __call__(self, boxes: Floats) -> NDArray[np.bool_]:
        axis = self.axis
        left, right = boxes[:, 0] - axis.margin, boxes[:, 1] + axis.margin
        # The bins on each side of the edge u must reach the data's end, and stop within a width.
        sides = [
            (left, right, right - self.low),
            (axis.length - right, axis.length - left, self.high - left),
        ]
        (fewest, most), possible = np.zeros((2, len(boxes))), np.ones(len(boxes), dtype=np.bool_)
        for nearest, farthest, room in sides:
            least = np.ceil(np.maximum(nearest, 0) / boxes[:, 3] - _SLACK)
            reach = np.maximum(np.minimum(np.maximum(farthest, 0) + boxes[:, 2], room), 0)
            greatest = np.floor(reach / boxes[:, 2] + _SLACK)
            fewest, most = fewest + least, most + greatest
            possible &= (least <= greatest) & (room >= 0)
        return possible & (most >= self.min_bins) & (fewest <= axis.max_bins)


def box_filter(problem: Problem, lattice: Lattice | None, axis: Axis) -> BoxFilter | None:
    """Return None if every box may."""
    if problem.bounds == UNBOUNDED and problem.min_bins == 1:
        return None
    bounds = problem.bounds
    if axis.whole and isinstance(lattice, LatticeInRange):
        bounds = lattice.first, lattice.last
    low, high = (min(max(nearest_float(end), -_FAR), _FAR) for end in bounds)
    return BoxFilter(axis, problem.min_bins, low, high)
