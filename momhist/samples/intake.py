"""Checks the caller's data and tallies its distinct values."""

import datetime
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.errors import InputError, InputTypeError, LimitError
from momhist.options import choice
from momhist.reading.column import Column
from momhist.samples.fences import Fences, fences_of_floats, fences_of_objects
from momhist.samples.numbers import decimal_value
from momhist.samples.sample import Sample

MAX_SIZE = 2**53

Mask = NDArray[np.bool_]


def take_sample(
    data: Any, weights: Any = None, closed: str = "left", nan_policy: str = "raise"
) -> Sample:
    mirrored = choice("closed", closed, ("left", "right")) == "right"
    omit = choice("nan_policy", nan_policy, ("raise", "omit")) == "omit"
    exponent = skipped = 0
    column = data if isinstance(data, Column) else None
    if column is not None:
        if weights is not None and column.weights is not None:
            raise InputError("The column has weights of its own. Leave out weights=.")
        weights = column.weights if weights is None else weights
        data, exponent, skipped = column.values, column.exponent, column.missing

    values, missing = _as_array(data)
    counts = None if weights is None else _read_weights(weights, len(values))
    if missing.any() and not omit:
        raise InputError(
            f"The value at position {np.argmax(missing)} is missing (NaN, None, NaT or masked). "
            'Remove it, or pass nan_policy="omit".'
        )
    if values.dtype.kind == "f" and (infinite := np.isinf(values) & ~missing).any():
        raise InputError(
            f"The value at position {np.argmax(infinite)} is infinite, and no bin can hold it."
        )
    used = ~missing if counts is None else ~missing & (counts > 0)
    if not used.any():
        raise InputError("There is no data: the sample has no values.")
    if not used.all():
        values, counts = values[used], None if counts is None else counts[used]

    fences: Fences | None = None
    if values.dtype == object and column is None:
        distinct, counts, fences = _tally_objects(values, counts, np.flatnonzero(used), data)
    else:
        distinct, counts = _tally(values, counts)
        if distinct.dtype.kind not in "mM":
            floats = distinct if column is None else np.asarray(Column(distinct, exponent))
            fences = fences_of_floats(floats)
    return Sample(distinct, exponent, counts, fences, mirrored, skipped + int(missing.sum()))


def _as_array(data: Any) -> tuple[NDArray[Any], Mask]:
    """Return the data as a vector that has lost nothing, and where values are missing."""
    if isinstance(data, str | bytes | Mapping) or not (
        isinstance(data, Iterable) or hasattr(data, "__array__")
    ):
        raise InputTypeError(
            f"The data must be a list or array of numbers, not a {type(data).__name__}. "
            "momhist.read() reads a file."
        )
    if hasattr(data, "null_count") and hasattr(data, "drop_nulls") and hasattr(data, "dtype"):
        absent = np.asarray(data.is_null())  # polars would turn integers with nulls into floats.
        return _spread(np.asarray(data.drop_nulls()), absent)
    if hasattr(data, "dropna") and not isinstance(getattr(data, "dtype", np.dtype(int)), np.dtype):
        present = data.dropna()  # So would pandas, for its own types.
        in_utc = f"datetime64[{data.dtype.unit}]" if hasattr(data.dtype, "tz") else None
        return _spread(present.to_numpy(dtype=in_utc), np.asarray(data.isna()))
    if hasattr(data, "__array__"):
        values = np.asarray(data)
    else:
        items = list(data)
        values = np.fromiter(items, dtype=object, count=len(items))
        if any(isinstance(item, list | tuple | np.ndarray) for item in items[:1]):
            values = np.array(items, dtype=object)
    if values.ndim != 1 and (values.ndim != 2 or 1 not in values.shape):
        raise InputError(
            f"The data has the shape {values.shape}. Pass one column, or flatten it with ravel()."
        )
    masked = np.ma.getmaskarray(data) if np.ma.isMaskedArray(data) else np.zeros(values.shape, bool)
    return _with_missing(values.ravel(), masked.ravel())


def _spread(present: NDArray[Any], absent: Mask) -> tuple[NDArray[Any], Mask]:
    values = np.zeros(len(absent), dtype=present.dtype)
    values[~absent] = present
    return _with_missing(values, absent)


def _with_missing(values: NDArray[Any], masked: Mask) -> tuple[NDArray[Any], Mask]:
    kind = values.dtype.kind
    if kind in "fmM":
        return values, masked | np.isnan(values)
    if kind in "biu":
        return values.astype(np.uint8) if kind == "b" else values, masked
    if kind not in "OUT":
        raise InputTypeError(f"The data must be real numbers or times, not {values.dtype}.")
    values = values.astype(object)
    if set(map(type, values)) == {float}:
        return _with_missing(values.astype(np.float64), masked)
    missing = masked | np.fromiter(map(_is_missing, values), np.bool_, len(values))
    native = _native(values[~missing])
    return (values, missing) if native is None else _spread(native, missing)


def _is_missing(value: Any) -> bool:
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(value))
    if isinstance(value, Decimal):
        return value.is_nan()
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _native(objects: NDArray[np.object_]) -> NDArray[Any] | None:
    """Return objects as an array of one numpy type, if that loses nothing."""
    kinds = set(map(type, objects))
    if kinds and all(issubclass(kind, datetime.date | np.datetime64) for kind in kinds):
        return np.array([_instant(item) for item in objects])
    if kinds and all(issubclass(kind, datetime.timedelta | np.timedelta64) for kind in kinds):
        return np.array([np.timedelta64(getattr(item, "asm8", item)) for item in objects])
    small = int not in kinds or all(abs(item) <= 2**53 for item in objects if type(item) is int)
    if (kinds <= {int, float, np.float64} and small) or (
        len(kinds) == 1 and issubclass(*kinds, np.number)
    ):
        return np.array(objects.tolist())
    return None


def _instant(moment: Any) -> Any:
    if hasattr(moment, "asm8"):  # A pandas Timestamp has nanoseconds.
        return moment.asm8
    if getattr(moment, "tzinfo", None):
        moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.datetime64(moment)


def _read_weights(weights: Any, length: int) -> NDArray[np.int64]:
    try:
        values, missing = _as_array(weights)
    except (InputError, InputTypeError):
        raise InputTypeError("weights must be a list or array of whole numbers.") from None
    if len(values) != length:
        raise InputError(f"There are {len(values):,} weights for {length:,} values.")
    if values.dtype.kind not in "iuf":
        exact = [
            -1 if absent else decimal_value(weight, f"The weight at position {place}")
            for place, (weight, absent) in enumerate(zip(values, missing, strict=True))
        ]
        values = np.array(exact, dtype=object)
    with np.errstate(invalid="ignore"):
        unfit = missing | (values < 0) | (values % 1 != 0)
    if unfit.any():
        raise InputError(
            f"The weight at position {np.argmax(unfit)} is not a whole number of 0 or more. "
            "A weight says how many times its value occurs."
        )
    if length and (int(values.max()) >= MAX_SIZE or values.astype(np.float64).sum() >= MAX_SIZE):
        raise LimitError(f"The weights add up to more than the limit of {MAX_SIZE:,}.")
    return values.astype(np.int64)


def _tally(
    values: NDArray[Any], counts: NDArray[np.int64] | None
) -> tuple[NDArray[Any], NDArray[np.int64]]:
    if values.dtype.kind in "mM":  # Integers sort much faster.
        ticks, counts = _tally(values.astype(np.int64), counts)
        return ticks.view(values.dtype.newbyteorder("=")), counts
    if counts is None:
        distinct, repeats = np.unique(values, return_counts=True)
        return distinct, repeats.astype(np.int64)
    order = np.argsort(values)
    distinct, starts = np.unique(values[order], return_index=True)
    return distinct, np.add.reduceat(counts[order], starts)


def _tally_objects(
    values: NDArray[np.object_], counts: NDArray[np.int64] | None, places: NDArray[Any], data: Any
) -> tuple[NDArray[Any], NDArray[np.int64], Fences]:
    exact = np.empty(len(values), dtype=object)
    exact[:] = [
        decimal_value(value, f"The value at position {place}")
        for value, place in zip(values, places.tolist(), strict=True)
    ]
    distinct, counts = _tally(exact, counts)
    # A float is compared at its binary value, whatever decimal it stands for.
    binary = [
        mpq(*value.as_integer_ratio()) if isinstance(value, float | np.floating) else number
        for value, number in zip(values, exact, strict=True)
    ]
    stays_exact = (
        getattr(data, "dtype", None) == object or np.array(values.tolist()).dtype == object
    )  # noqa: E721
    return (
        distinct,
        counts,
        fences_of_objects(binary, np.searchsorted(distinct, exact), stays_exact),
    )
