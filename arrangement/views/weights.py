"""The weights of `face_sums`."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from arrangement.errors import GeometryError
from arrangement.geometry.numbers import exact
from arrangement.geometry.points import unrounded


def read_weights(
    weights: ArrayLike, initial: ArrayLike, count: int, noun: str
) -> tuple[NDArray[Any], NDArray[Any], tuple[int, ...]]:
    """Return a row for each of `count` inputs, the initial row, and the shape of one weight."""
    given = unrounded(weights, "weights")
    if given.ndim not in (1, 2) or len(given) != count:
        raise GeometryError(
            f"weights must have one row for each of the {count} {noun}, not the shape {given.shape}"
        )
    columns = _summable(given[:, None] if given.ndim == 1 else given)
    start = unrounded(initial, "initial values")
    if start.shape not in ((), given.shape[1:]):
        raise GeometryError(
            f"initial must be a number or one row of weights, not of the shape {start.shape}"
        )
    start = _summable(np.broadcast_to(start, (1, columns.shape[1])))
    both = _summable(np.concatenate([columns, start]))
    return both[:-1], both[-1], given.shape[1:]


def _summable(weights: NDArray[Any]) -> NDArray[Any]:
    """Return weights as float64, as int64 if no sum can overflow, or else as exact objects."""
    plain = int | float | np.integer | np.floating
    if weights.dtype.kind not in "biuf" and not all(isinstance(w, plain) for w in weights.flat):
        return np.array([exact(w) for w in weights.flat], dtype=object).reshape(weights.shape)
    if weights.dtype.kind == "f" or (
        weights.dtype == object and any(isinstance(w, float | np.floating) for w in weights.flat)
    ):
        with suppress(OverflowError), np.errstate(over="ignore"):
            floats = weights.astype(np.float64)
            if np.isfinite(np.abs(floats).sum(axis=0)).all():
                return floats
        raise GeometryError(
            "weights and their sums must be finite. Give 0 in place of a NaN or an infinity."
        )
    largest = max(int(weights.max(initial=0)), -int(weights.min(initial=0)))
    if largest * len(weights) < 2**63:
        return weights.astype(np.int64)
    return np.array([int(w) for w in weights.flat], dtype=object).reshape(weights.shape)
