"""Rows of exact integers, with the machine-sized stand-ins that the predicates try first."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arrangement.geometry.rows import Rows
from arrangement.runtime.kernels import by_reference

# Non-zero floats stay within 2^±300, so no product of three overflows or underflows.
RANGE_BITS = 300
LARGEST = 2.0**RANGE_BITS


@by_reference
class RowTable(NamedTuple):
    """What compiled code sees of some rows."""

    floats: NDArray[np.float64]
    """(n, 3): each row rounded, after scaling if need be; NaN where a float would lose too much."""
    residues: NDArray[np.uint64]
    """(n, 3): each row modulo 2^64."""
    whole: NDArray[np.bool_]
    """Whether floats and residues stand for the same integers: the row was not scaled."""
    fallback: int
    """The address of a Python function that gives exact signs. Its owner keeps it alive."""


def row_table(rows: Rows, fallback: Callable[[int, int, int], int]) -> RowTable:
    """Return the stand-ins for rows of Python integers."""
    floats, residues = np.empty(rows.shape), np.empty(rows.shape, dtype=np.uint64)
    for axis, column in enumerate(rows.T):  # Often only one column is long.
        try:
            small = column.astype(np.int64)
            floats[:, axis], residues[:, axis] = small, small.view(np.uint64)
        except OverflowError:
            residues[:, axis] = (column & (2**64 - 1)).astype(np.uint64)
            try:
                floats[:, axis] = column
            except OverflowError:
                floats[:, axis] = np.inf
    fits = np.abs(floats) <= LARGEST
    whole = fits[:, 0] & fits[:, 1] & fits[:, 2]
    for index in np.flatnonzero(~whole):
        floats[index], whole[index] = _shrink(rows[index].tolist())
    return RowTable(floats, residues, whole, id(fallback))


def float_row_table(
    rows: NDArray[np.float64], fallback: Callable[[int, int, int], int]
) -> RowTable:
    """Return the stand-ins for rows of finite floats. A point (x, y) is the row (x, y, 1)."""
    floats = np.ones((len(rows), 3))
    floats[:, : rows.shape[1]] = rows
    size = np.abs(floats)
    fits = (size < 2.0**63) & (floats == np.rint(floats))
    residues = np.where(fits, floats, 0).astype(np.int64).view(np.uint64)
    floats[(size > LARGEST) | ((size < 1 / LARGEST) & (size > 0))] = np.nan
    return RowTable(floats, residues, fits[:, 0] & fits[:, 1] & fits[:, 2], id(fallback))


def _shrink(row: list[int]) -> tuple[list[float], bool]:
    """Scale a row down by a power of two, which changes no sign. Say if there was no need."""
    shift = max(0, max(value.bit_length() for value in row) - RANGE_BITS)
    floats = [
        value / (1 << shift) if not value or value.bit_length() > shift - RANGE_BITS else np.nan
        for value in row
    ]
    return floats, shift == 0
