"""The option `weights`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError, InputTypeError, LimitError
from momhist.messages import Option
from momhist.samples.decimals import decimal_value, nearest_float
from momhist.samples.vectors import Mask, as_vector

MAX_SIZE = 2**53


def read_weights(weights: Any, length: int, real: bool) -> NDArray[Any]:
    """Return integers, unless `real` allows fractions or huge weights and there are some."""
    kind = "number" if real else "whole number"
    values, missing = _numbers(weights, length, kind)
    with np.errstate(invalid="ignore"):
        unfit, broken = missing | (values < 0) | (values == np.inf), values % 1 != 0
    if unfit.any() or (broken.any() and not real):
        place = np.argmax(unfit if real else unfit | broken)
        meaning = "" if real else " A weight says how many times its value occurs."
        raise InputError(f"The weight at position {place} is not a {kind} of 0 or more.{meaning}")
    is_huge = length and (
        int(values.max()) >= MAX_SIZE or values.astype(np.float64).sum() >= MAX_SIZE
    )
    if broken.any() or (real and is_huge):  # Such numbers are masses, and count no records.
        floats = np.array(list(map(nearest_float, values))) if values.dtype == object else values
        with np.errstate(over="ignore"):
            if not np.isfinite(floats.sum(dtype=np.float64)):
                raise LimitError("The weights add up to more than a float can hold.")
        return floats.astype(np.float64)
    if is_huge:
        raise LimitError(f"The weights add up to more than the limit of {MAX_SIZE:,}.")
    return values.astype(np.int64)


def signed_weights(weights: Any, length: int) -> NDArray[Any]:
    """Return weights that are only to be added up, in a type wide enough for their sums."""
    values, missing = _numbers(weights, length, "real number")
    floats = np.array(list(map(nearest_float, values))) if values.dtype == object else values
    if (unfit := missing | ~np.isfinite(floats)).any():
        raise InputError(f"The weight at position {np.argmax(unfit)} is missing or infinite.")
    is_whole = values.dtype.kind != "f" and not (values.dtype == object and (values % 1).any())
    if is_whole and np.abs(floats, dtype=np.float64).sum() < 2**62:
        return values.astype(np.int64)
    return floats.astype(np.promote_types(floats.dtype, np.float64))


def weight_vector(weights: Any, kind: str = "number") -> tuple[NDArray[Any], Mask]:
    try:
        return as_vector(weights)
    except (InputError, InputTypeError):
        raise InputTypeError(Option("weights"), f" must be a list or array of {kind}s.") from None


def _numbers(weights: Any, length: int, kind: str) -> tuple[NDArray[Any], Mask]:
    values, missing = weight_vector(weights, kind)
    if len(values) != length:
        raise InputError(f"There are {len(values):,} weights for {length:,} values.")
    if values.dtype.kind not in "iuf":
        exact = [
            -1 if absent else decimal_value(weight, f"The weight at position {place}")
            for place, (weight, absent) in enumerate(zip(values, missing, strict=True))
        ]
        values = np.array(exact, dtype=object)
    return values, missing
