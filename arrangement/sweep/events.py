"""The crossings that lie ahead of the sweep line, in a heap.

An event belongs to a node of the status: it is where that node's segment crosses the one above.
`HEAD` has no segment, so its row holds the next input point instead.
"""

from typing import NamedTuple

import numpy as np

from arrangement.geometry.indices import NONE, Indices, nones
from arrangement.geometry.numbers import sign_of
from arrangement.geometry.points import Floats
from arrangement.runtime.exact_fallback import ask
from arrangement.runtime.kernels import by_reference, inline, subroutine
from arrangement.sweep.predicates import ERROR, HIGH, UNSURE, X, compare

KEY_ERROR = 2.0**-51


@by_reference
class Events(NamedTuple):
    places: Floats
    """For each node, its event in the form of `PointTable.values`."""
    denominators: Floats
    pairs: Indices
    """For each node, the two segments that cross there, or an input point and NONE."""
    heap: Indices
    """Nodes, from entry 1 on. Entry 0 is how many."""
    keys: Floats
    """Beside each entry of the heap, its x within KEY_ERROR, or NaN. Most steps need no more."""
    slot: Indices
    """For each node, its place in the heap, or NONE."""
    quantum: float
    fallback: int


def no_events(nodes: int, quantum: float, fallback: int) -> Events:
    pairs, heap = np.empty((nodes, 2), np.int32), np.zeros(nodes + 1, np.int32)
    slot = nones(nodes)
    keys = np.empty(nodes + 1)
    return Events(
        np.empty((nodes, 2, 3)), np.empty(nodes), pairs, heap, keys, slot, quantum, fallback
    )


@subroutine
def order(events: Events, first: int, second: int) -> int:
    """Return −1 if the first node's event comes first, +1 if the second's does, else 0."""
    sign = compare(events.places, first, second, 0.0)
    if sign == UNSURE:
        least_gap = events.quantum / (events.denominators[first] * events.denominators[second])
        sign = compare(events.places, first, second, least_gap)
    return ask(events.fallback, first, second, 0) if sign == UNSURE else sign


@inline
def against_first(events: Events, node: int, key: float) -> int:
    """Return the `order` of a node's event, whose key is given, and the first in the heap."""
    gap = key - events.keys[1]
    return sign_of(gap) if abs(gap) > 2 * KEY_ERROR else order(events, node, events.heap[1])


@inline
def push(events: Events, node: int) -> None:
    # Places lie within ±1, so the low part that the key leaves out is under half of KEY_ERROR.
    is_sharp = events.places[node, X, ERROR] < KEY_ERROR / 4
    events.heap[0] += 1
    _rise(events, node, events.places[node, X, HIGH] if is_sharp else np.nan, int(events.heap[0]))


@inline
def cancel(events: Events, node: int) -> None:
    """Take a node's event out of the heap, if it has one."""
    heap, keys, hole = events.heap, events.keys, int(events.slot[node])
    if hole == NONE:
        return
    events.slot[node] = NONE
    size = int(heap[0])
    heap[0] = size - 1
    if hole == size:
        return
    # Sink the hole to a leaf first: the last entry seldom rises far from there.
    while 2 * hole < size:
        child = 2 * hole
        if child + 1 < size:
            child += _precedes(events, int(heap[child + 1]), keys[child + 1], child)
        hole = _move(events, child, hole)
    _rise(events, int(heap[size]), keys[size], hole)


@inline
def _precedes(events: Events, node: int, key: float, place: int) -> bool:
    """Say whether a node's event comes before the one at a place in the heap."""
    gap = key - events.keys[place]
    if abs(gap) > 2 * KEY_ERROR:
        return bool(gap < 0)
    return order(events, node, events.heap[place]) < 0


@inline
def _move(events: Events, place: int, hole: int) -> int:
    """Move an entry of the heap into the hole, and return the hole that it leaves."""
    events.heap[hole], events.keys[hole] = events.heap[place], events.keys[place]
    events.slot[events.heap[place]] = hole
    return place


@inline
def _rise(events: Events, node: int, key: float, hole: int) -> None:
    while hole > 1 and _precedes(events, node, key, hole >> 1):
        hole = _move(events, hole >> 1, hole)
    events.heap[hole], events.keys[hole], events.slot[node] = node, key, hole
