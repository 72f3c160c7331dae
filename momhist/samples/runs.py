"""Sorted values in *runs* of neighbours, which different chunks can make apart and then merge."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputTypeError
from momhist.samples.decimals import decimal_values, nearest_float

DISTINCT = -1
"""The number of bits dropped if each run is one value."""


class Runs(NamedTuple):
    """Each run's least and greatest value, its number of entries, and the sum of their weights."""

    least: NDArray[Any]
    greatest: NDArray[Any]
    entries: NDArray[np.int64]
    masses: NDArray[np.float64] | None

    def take(self, chosen: Any) -> "Runs":
        least = self.least[chosen]
        greatest = least if self.greatest is self.least else self.greatest[chosen]
        masses = None if self.masses is None else self.masses[chosen]
        return Runs(least, greatest, self.entries[chosen], masses)

    def joined(self, firsts: NDArray[np.intp]) -> "Runs":
        """Join each of these runs with those that follow it, up to the next."""
        masses = None if self.masses is None else np.add.reduceat(self.masses, firsts)
        if self.greatest is self.least:
            greatest = self.least[np.append(firsts[1:], len(self.least)) - 1]
        else:
            greatest = np.maximum.reduceat(self.greatest, firsts)
        return Runs(self.least[firsts], greatest, np.add.reduceat(self.entries, firsts), masses)


def merged(parts: Sequence[Runs], dtype: np.dtype[Any] | None = None) -> Runs:
    """Return all the runs in order and in one type. Those that begin alike become one."""
    types = {part.least.dtype for part in parts}
    if len(parts) == 1 and (dtype is None or dtype in types):
        return parts[0]
    if len({each.kind if each.kind in "mM" else "number" for each in types}) > 1:
        raise InputTypeError("The chunks differ in kind: numbers, dates and durations do not mix.")
    dtype = np.result_type(*types) if dtype is None else dtype
    least = np.concatenate([_converted(part.least, dtype) for part in parts])
    runs = Runs(
        least,
        np.concatenate([_converted(part.greatest, dtype) for part in parts]),
        np.concatenate([part.entries for part in parts]),
        None if parts[0].masses is None else np.concatenate([part.masses for part in parts]),
    ).take(np.argsort(least, kind="stable"))
    return runs.joined(np.flatnonzero(np.append(True, runs.least[1:] != runs.least[:-1])))


def _converted(values: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    if dtype.kind == "O" != values.dtype.kind:
        return np.array(decimal_values(values), object)
    return values.astype(dtype, copy=False)


def coarsened(runs: Runs, dropped: int, most: int) -> tuple[Runs, int]:
    """Return at most `most` runs, and the number of bits that this took: `dropped` or more.

    A run holds the values whose floats differ only in so many last bits. These cells need no
    knowledge of the data, a far value takes only one, and any chunks end up in the same ones.
    """
    if dropped == DISTINCT and len(runs.least) <= most:
        return runs, dropped
    if runs.least.dtype == object:
        floats = np.array(list(map(nearest_float, runs.least)))
    else:
        with np.errstate(over="ignore"):
            floats = runs.least.astype(np.float64, copy=False)
    changes = floats.view(np.uint64)[1:] ^ floats.view(np.uint64)[:-1]
    needed = int(np.partition(changes, -most)[-most]).bit_length() if len(changes) >= most else 0
    dropped = max(dropped, needed)
    return runs.joined(np.flatnonzero(np.append(True, changes >= 2**dropped))), dropped
