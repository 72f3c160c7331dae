"""The segments that the sweep line meets, from the bottom up, in a skip list.

The list is a ring through the node `HEAD`. Where segments cross they trade nodes, so the links
change only where one starts or ends.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from arrangement.geometry.indices import NONE, Indices, offsets_of
from arrangement.geometry.points import Floats
from arrangement.runtime.kernels import by_reference, inline

HEAD = 0
UP, DOWN = 0, 1


@by_reference
class Status(NamedTuple):
    segment: Indices
    """For each node, the segment that it holds; NONE if it is free."""
    end: Indices
    """For each node, the point at which that segment ends."""
    lines: Floats
    """For each node, that segment's `plain` ends, which spares most tests a trip through memory."""
    tower: Indices
    """Node i has the rows tower[i]:tower[i + 1] of `links`, one for each level."""
    links: Indices
    free: Indices
    """A stack of free nodes. The first entry is where its top is."""


def empty_status(segments: int) -> Status:
    nodes, tower = segments + 1, _towers(segments.bit_length())
    free = np.arange(nodes, dtype=np.int32)
    free[0] = 1
    links, held = np.zeros((tower[nodes], 2), dtype=np.int32), np.empty((2, nodes), dtype=np.int32)
    held[:, HEAD] = NONE
    return Status(held[0], held[1], np.empty((nodes, 4)), tower, links, free)


@lru_cache(8)
def _towers(bits: int) -> Indices:
    # Half of all random floats have the exponent 0, a quarter −1, and so on.
    heights = np.minimum(1 - np.frexp(np.random.default_rng(0).random(1 << bits))[1], bits + 1)
    heights[HEAD] = bits + 1
    return offsets_of(heights).astype(np.int32)


@inline
def height(status: Status, node: int) -> int:
    return int(status.tower[node + 1] - status.tower[node])


@inline
def beside(status: Status, node: int, way: int, level: int) -> int:
    return int(status.links[status.tower[node] + level, way])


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
    status.segment[node] = status.end[node] = NONE
    status.free[0] -= 1
    status.free[status.free[0]] = node


@inline
def _link(status: Status, lower: int, upper: int, level: int) -> None:
    status.links[status.tower[lower] + level, UP] = upper
    status.links[status.tower[upper] + level, DOWN] = lower
