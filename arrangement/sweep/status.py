"""The segments that the sweep line meets, from the bottom up, in a skip list.

The list is a ring through the node `HEAD`. Where segments cross they trade nodes, so the links
change only where one starts or ends.
"""

from typing import NamedTuple

import numpy as np

from arrangement.geometry.indices import NONE, Indices
from arrangement.runtime.kernels import inline

HEAD = 0
UP, DOWN = 0, 1


class Status(NamedTuple):
    segment: Indices
    """For each node, the segment that it holds; NONE if it is free."""
    tower: Indices
    """Node i has the rows tower[i]:tower[i + 1] of `links`, one for each level."""
    links: Indices
    free: Indices
    """A stack of free nodes. The first entry is where its top is."""


def empty_status(segments: int) -> Status:
    levels = segments.bit_length() + 1
    # Half of all random floats have the exponent 0, a quarter −1, and so on.
    exponents = np.frexp(np.random.default_rng(0).random(segments + 1))[1]
    heights = np.minimum(1 - exponents, levels)
    heights[HEAD] = levels
    tower = np.append(0, heights.cumsum()).astype(np.int32)
    free = np.arange(segments + 1, dtype=np.int32)
    free[0] = 1
    links = np.zeros((tower[-1], 2), dtype=np.int32)
    return Status(np.full(segments + 1, NONE, dtype=np.int32), tower, links, free)


@inline
def height(status: Status, node: int) -> int:
    return int(status.tower[node + 1] - status.tower[node])


@inline
def beside(status: Status, node: int, way: int, level: int) -> int:
    return np.int64(status.links[np.uint64(status.tower[np.uint64(node)] + level), way])  # type: ignore[return-value]


@inline
def insert_above(status: Status, lower: int) -> int:
    """Link a free node in just above `lower`, and return it."""
    node = int(status.free[status.free[0]])
    status.free[0] += 1
    for level in range(height(status, node)):
        while height(status, lower) <= level:
            lower = beside(status, lower, DOWN, level - 1)
        _link(status, node, beside(status, lower, UP, level), level)
        _link(status, lower, node, level)
    return node


@inline
def remove(status: Status, node: int) -> None:
    for level in range(height(status, node)):
        _link(status, beside(status, node, DOWN, level), beside(status, node, UP, level), level)
    status.segment[node] = NONE
    status.free[0] -= 1
    status.free[status.free[0]] = node


@inline
def _link(status: Status, lower: int, upper: int, level: int) -> None:
    status.links[status.tower[lower] + level, UP] = upper
    status.links[status.tower[upper] + level, DOWN] = lower
