"""A dask array or Series as its chunks, and one pass over them on the caller's scheduler."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from arrangement.runtime.optional_types import is_a
from momhist.errors import InputError, MomhistError
from momhist.samples.one_graph import in_one_graph, is_frame, paired_chunks
from momhist.samples.vectors import as_block, as_vector, flattened, require_same_shape
from momhist.samples.weights import weight_vector

Part = TypeVar("Part")
_MERGED_AT_ONCE = 4


def is_chunked(data: Any) -> bool:
    """Whether it is a dask array, or a dask Series or data frame of one column."""
    if is_a(data, "dask.dataframe", "DataFrame"):
        return len(data.columns) == 1
    return is_a(data, "dask.array", "Array") or is_a(data, "dask.dataframe", "Series")


class Chunks:
    """Each chunk of the data with its weights, as tasks that have not run."""

    def __init__(self, data: Any, weights: Any) -> None:
        if weights is None:
            chunks = data.to_delayed()
            self._pairs = [(chunk, None) for chunk in (chunks if is_frame(data) else chunks.flat)]
            return
        if is_chunked(weights):
            self._sides = in_one_graph(data, weights)
        else:
            self._sides = data.to_delayed() if is_frame(data) else data, _one_chunk(weights)
        # Where lengths are not known, equal layouts are a guess, which `reduce` checks.
        are_alike = _layout(self._sides[0]) == _layout(self._sides[1])
        self._pairs = paired_chunks(*(self._sides if are_alike else _aligned(*self._sides)))

    def reduce(
        self, of_chunk: Callable[[Any, Any], Part], merge: Callable[[Sequence[Part]], Part]
    ) -> Part:
        """Merge what is made of each chunk, in a tree that is the same on any scheduler."""
        if (whole := self._pass(of_chunk, merge)) is None:
            self._pairs = paired_chunks(*_aligned(*self._sides))
            whole = self._pass(of_chunk, merge)
        if whole is None:
            raise InputError("The data changed between two passes over it. Call its persist().")
        return whole

    def _pass(
        self, of_chunk: Callable[[Any, Any], Part], merge: Callable[[Sequence[Part]], Part]
    ) -> Part | None:
        """Return None if some chunk and its weights differ in length."""
        from dask import delayed

        read, join = delayed(partial(_read, of_chunk)), delayed(partial(_join, merge))
        parts = [read(number, *pair) for number, pair in enumerate(self._pairs)]
        while len(parts) > 1:
            firsts = range(0, len(parts), _MERGED_AT_ONCE)
            parts = [join(parts[first : first + _MERGED_AT_ONCE]) for first in firsts]
        whole: Part | None = parts[0].compute()
        return whole


def _read(
    of_chunk: Callable[[Any, Any], Part], number: int, data: Any, weights: Any
) -> Part | None:
    data, weights = _with_an_axis(data), _with_an_axis(weights)
    if weights is not None and _shape(data) != _shape(weights):
        return None
    try:
        return of_chunk(*flattened(data, weights))
    except MomhistError as error:  # Its positions are those within the chunk.
        raise type(error)(f"In chunk {number} of the data: ", *error.args) from None


def _join(merge: Callable[[Sequence[Part]], Part], parts: Sequence[Any]) -> Part | None:
    return None if any(part is None for part in parts) else merge(parts)


def _with_an_axis(chunk: Any) -> Any:
    return np.atleast_1d(chunk) if np.isscalar(chunk) else chunk


def _shape(chunk: Any) -> list[int]:
    return [length for length in np.shape(chunk) if length != 1]


def _one_chunk(weights: Any) -> Any:
    import dask.array

    weights = as_block(weights)
    if not isinstance(weights, np.ndarray):
        weights = np.ma.MaskedArray(*weight_vector(weights))
    return dask.array.from_array(weights, chunks=-1, name=False)


# Below, a *side* is a dask array or a list of delayed partitions.


def _layout(side: Any) -> list[list[int | None]]:
    """Return what is known, without a pass, of the chunks' lengths along each axis."""
    if isinstance(side, list):
        return [[None] * len(side)]
    return [[None if np.isnan(length) else length for length in axis] for axis in side.chunks]


def _aligned(data: Any, weights: Any) -> tuple[Any, Any]:
    """Return both sides as arrays with the data's chunks. Unknown lengths cost a pass."""
    data, weights = _sized(data), _sized(weights)
    require_same_shape(data.shape, weights.shape)
    if data.size != weights.size:
        raise InputError(f"There are {weights.size:,} weights for {data.size:,} values.")
    if data.shape != weights.shape:
        data, weights = data.ravel(), weights.ravel()
    return data, weights.rechunk(data.chunks)


def _sized(side: Any) -> Any:
    if not isinstance(side, list):
        return side.copy().compute_chunk_sizes() if np.isnan(side.size) else side
    import dask.array
    from dask import compute, delayed

    # dask's own conversion would turn integers with missing values into floats.
    pairs = zip(map(delayed(_masked), side), compute(*map(delayed(len), side)), strict=True)
    return dask.array.concatenate([dask.array.from_delayed(v, (n,), object) for v, n in pairs])


def _masked(column: Any) -> Any:
    return np.ma.MaskedArray(*as_vector(column))
