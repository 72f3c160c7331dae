"""The comparisons of `side_by_side` on a dask array that is never in memory as a whole.

python -m benchmarks.chunks
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import momhist
from benchmarks.figures import Row, cost, ratio, require_equal
from benchmarks.sizes import sized
from benchmarks.trials import Work, in_process, interleaved

VALUES, CHUNK = sized((10**8, 2 * 10**6), tiny=(150_000, 50_000))
EDGES = np.linspace(-7, 7, 501)


def normal_values() -> Any:
    """They are drawn again in each pass, as a file would be read again."""
    import dask.array

    return dask.array.random.default_rng(0).standard_normal(VALUES, chunks=CHUNK)


def by_momhist(bins: Any) -> Work:
    values = normal_values()
    return lambda: int(momhist.histogram(values, bins)[0].sum())


def by_dask() -> Work:
    import dask.array

    values = normal_values()
    return lambda: int(dask.array.histogram(values, EDGES)[0].compute().sum())


def chunks(name: str, bins: Any) -> Iterator[Row]:
    ours, theirs = interleaved(in_process(by_momhist, bins), in_process(by_dask))
    require_equal(ours, theirs)
    yield (
        f"{name} on {VALUES:,} floats in a dask array, in chunks of {CHUNK:,}",
        cost(ours),
        f"`dask.array.histogram` with its edges given: {cost(theirs)}",
        f"{ratio(ours, theirs)} the time",
    )


COMPARISONS: dict[str, Callable[[], Iterator[Row]]] = {
    "chunks-auto": partial(chunks, "`auto`", "auto"),
    "chunks-edges": partial(chunks, "Given edges", EDGES),
}
