"""Arrays of indices: ranges of them, and forests."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from arrangement.runtime.kernels import inline

Indices: TypeAlias = NDArray[np.int32]

NONE = -1


def nones(*shape: int) -> Indices:
    """Return an array of NONE, in a third of the time of `np.full` if it is small."""
    array = np.empty(shape, np.int32)
    array.fill(NONE)
    return array


def forest_roots(parents: Indices) -> Indices:
    """Return the root of each node's tree. A root is its own parent."""
    while not np.array_equal(grandparents := parents.take(parents), parents):
        parents = grandparents
    return parents


@inline
def root_of(parents: Indices, node: int) -> int:
    """Return the root of one node's tree, and halve the path to it."""
    while parents[node] != node:
        parents[node] = parents[parents[node]]
        node = int(parents[node])
    return node


def components(count: int, first: Indices, second: Indices) -> Indices:
    """Return, for each node, the lowest that the links from `first` to `second` join it to."""
    roots = np.arange(count, dtype=np.int32)
    while not np.array_equal(a := roots[first], b := roots[second]):
        np.minimum.at(roots, np.maximum(a, b), np.minimum(a, b))
        roots = forest_roots(roots)
    return roots


def ranges(starts: NDArray[Any], counts: NDArray[Any]) -> NDArray[np.intp]:
    """Return `counts[i]` numbers from `starts[i]` on, for each i in turn."""
    numbers = np.arange(counts.sum())
    numbers += np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return numbers


def offsets_of(counts: NDArray[Any]) -> NDArray[np.intp]:
    """Return where each of some ranges begins if they follow one another, and where they end."""
    offsets = np.zeros(len(counts) + 1, dtype=np.intp)
    np.add.accumulate(counts, out=offsets[1:], dtype=np.intp)
    return offsets


def successors(offsets: NDArray[Any]) -> NDArray[np.intp]:
    """Return the next place around each ring, given the offsets of rings that are not empty."""
    following = np.arange(1, offsets[-1] + 1)
    following[offsets[1:] - 1] = offsets[:-1]
    return following


def best_of_each(keys: NDArray[Any], *merits: NDArray[Any]) -> NDArray[np.intp]:
    """Return, for each distinct key in order, its entry of most merit. Later merits break ties."""
    order = np.lexsort((*(-merit for merit in reversed(merits)), keys))
    return np.asarray(order[np.diff(keys[order], prepend=NONE) != 0])


def spread(values: NDArray[Any], is_present: NDArray[np.bool_]) -> NDArray[Any]:
    """Put values in the places that are marked, and NONE in the others."""
    if len(values) == len(is_present):
        return values
    places = np.full(len(is_present), NONE, dtype=values.dtype)
    places[is_present] = values
    return places
