"""A dask array or Series as its chunks, and one pass over them on the caller's scheduler."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from arrangement.runtime.optional_types import is_a
from momhist.errors import InputError, MomhistError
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
            self._pairs = [(chunk, None) for chunk in _delayed(data)]
            return
        if _layout(data) != _layout(weights):
            data, weights = _aligned(data, weights)
        self._pairs = list(zip(_delayed(data), _delayed(weights), strict=True))

    def reduce(
        self, of_chunk: Callable[[Any, Any], Part], merge: Callable[[Sequence[Part]], Part]
    ) -> Part:
        """Merge what is made of each chunk, in a tree that is the same on any scheduler."""
        from dask import delayed

        read, join = delayed(partial(_read, of_chunk)), delayed(merge)
        parts = [read(number, *pair) for number, pair in enumerate(self._pairs)]
        while len(parts) > 1:
            firsts = range(0, len(parts), _MERGED_AT_ONCE)
            parts = [join(parts[first : first + _MERGED_AT_ONCE]) for first in firsts]
        whole: Part = parts[0].compute()
        return whole


def _read(of_chunk: Callable[[Any, Any], Part], number: int, data: Any, weights: Any) -> Part:
    try:
        return of_chunk(*flattened(*(_with_an_axis(part) for part in (data, weights))))
    except MomhistError as error:  # Its positions are those within the chunk.
        raise type(error)(f"In chunk {number} of the data: ", *error.args) from None


def _with_an_axis(chunk: Any) -> Any:
    return np.atleast_1d(chunk) if np.isscalar(chunk) else chunk


def _delayed(collection: Any) -> list[Any]:
    chunks = collection.to_delayed()
    return list(chunks.flat) if isinstance(chunks, np.ndarray) else list(chunks)


def _layout(data: Any) -> Any:
    """Return what is known, without a pass, of how the data is cut into chunks."""
    if is_a(data, "dask.array", "Array"):
        return [[None if np.isnan(length) else length for length in axis] for axis in data.chunks]
    return data.divisions if is_chunked(data) else None


def _aligned(data: Any, weights: Any) -> tuple[Any, Any]:
    """Return both as arrays with the data's chunks. Lengths that are not known cost a pass."""
    import dask.array

    if not is_chunked(weights):
        weights = as_block(weights)
        if not isinstance(weights, np.ndarray):
            weights = np.ma.MaskedArray(*weight_vector(weights))
        weights = dask.array.from_array(weights, chunks=-1, name=False)
    data, weights = _sized(data), _sized(weights)
    require_same_shape(data.shape, weights.shape)
    if data.size != weights.size:
        raise InputError(f"There are {weights.size:,} weights for {data.size:,} values.")
    if data.shape != weights.shape:
        data, weights = data.ravel(), weights.ravel()
    return data, weights.rechunk(data.chunks)


def _sized(data: Any) -> Any:
    if is_a(data, "dask.array", "Array"):
        return data.copy().compute_chunk_sizes() if np.isnan(data.size) else data
    import dask.array
    from dask import delayed

    # dask's own conversion would turn integers with missing values into floats.
    vectors, lengths = map(delayed(_masked), _delayed(data)), data.map_partitions(len).compute()
    pairs = zip(vectors, lengths, strict=True)
    return dask.array.concatenate([dask.array.from_delayed(v, (n,), object) for v, n in pairs])


def _masked(column: Any) -> Any:
    return np.ma.MaskedArray(*as_vector(column))
