"""One numpy vector from any library's container, with no value rounded on the way."""

import datetime
import inspect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError, InputTypeError
from momhist.samples.column import Column
from momhist.samples.one_graph import computed_together, is_lazy

Mask = NDArray[np.bool_]


def as_vector(data: Any) -> tuple[NDArray[Any], Mask]:
    """Return the data as a vector that has lost nothing, and where values are missing."""
    data = in_memory(data)
    if isinstance(data, str | bytes | Mapping) or not (
        isinstance(data, Iterable) or hasattr(data, "__array__")
    ):
        raise InputTypeError(
            f"The data must be a list or array of numbers, not a {type(data).__name__}. "
            "momhist.read() reads a file."
        )
    if _has(data, "columns") and len(data.columns) == 1:  # A data frame with one column.
        only = data.columns[0]  # A label, but in Arrow and astropy the column itself.
        is_column = _has(only, "is_null") or isinstance(only, np.ndarray)
        return as_vector(only if is_column else data[only])
    if _has(data, "is_null") and _has(data, "filter"):
        # polars and Arrow would turn integers with nulls into floats.
        if hasattr(getattr(data, "type", None), "index_type"):  # A dictionary may hide nulls.
            data = data.cast(data.type.value_type)
        present = data.drop_nulls() if _has(data, "drop_nulls") else data.drop_null()
        kind = str(getattr(data, "dtype", ""))
        # Nested values stay objects, to be refused with their position like any others.
        is_foreign = "Int128" in kind or kind.startswith(("Struct", "Array"))
        values = _objects(present.to_list()) if is_foreign else _array(present)
        return _spread(values, np.asarray(data.is_null()))
    is_series = _has(data, "dropna") and _has(data, "dtype")
    if is_series and not isinstance(data.dtype, np.dtype):
        present = data.dropna()  # So would pandas, for its own types.
        in_utc = f"datetime64[{data.dtype.unit}]" if hasattr(data.dtype, "tz") else None
        return _spread(present.to_numpy(dtype=in_utc), np.asarray(data.isna()))
    if hasattr(data, "__array__"):
        values = _array(data)
    else:
        items = list(data)
        if items and _is_row(items[0]):
            with _converting():
                block = _block(items)
            return as_vector(block)
        values = _objects(items)
    if values.ndim != 1 and (values.ndim != 2 or 1 not in values.shape):
        raise InputError(
            f"The data has the shape {values.shape}. Pass one column, or flatten it with ravel()."
        )
    masked = np.zeros(values.shape, bool)
    if _is_masked(type(data)) and not values.dtype.names:  # Records are refused below.
        masked |= data.mask
    return _with_missing(values.ravel(), masked.ravel())


def in_memory(data: Any) -> Any:
    """Return a dask collection as what it stands for. Refuse groups, which iterate as pairs."""
    if any(kind.__name__.endswith("GroupBy") for kind in type(data).__mro__):
        raise InputTypeError(
            f"The data is a {type(data).__name__}, which holds several samples. Pass the column "
            "before it is grouped, or one group. To share bins, find the edges from the whole "
            "column, and pass them as bins= to histogram for each group."
        )
    return data.compute() if is_lazy(data) else data


def as_scalar(value: Any) -> Any:
    """Return what an array with no axes holds, and anything else as it is, but in memory."""
    value = in_memory(value)
    is_boxed = _has(value, "__array__") and not isinstance(value, np.generic | Column)
    return np.asanyarray(value)[()] if is_boxed and getattr(value, "ndim", 1) == 0 else value


def is_table(data: Any) -> bool:
    """Whether it is a data frame of several columns."""
    return hasattr(data, "columns") and len(data.columns) > 1


def flattened(data: Any, weights: Any) -> tuple[Any, Any]:
    """Return an array of any shape, and its weights, as vectors.

    A data frame is left to be refused: its columns are seldom one variable.
    """
    data, weights = map(as_block, computed_together(data, weights))
    if isinstance(data, np.ndarray) and isinstance(weights, np.ndarray):
        require_same_shape(data.shape, weights.shape)
    data, weights = (
        np.ravel(part) if isinstance(part, np.ndarray) else part for part in (data, weights)
    )
    return data, weights


def require_same_shape(data: tuple[int, ...], weights: tuple[int, ...]) -> None:
    """A vector goes with any shape, and axes of length 1 make no difference."""
    blocks = [[length for length in shape if length != 1] for shape in (data, weights)]
    if min(map(len, blocks)) > 1 and blocks[0] != blocks[1]:
        raise InputError(f"The data has the shape {data}, and the weights {weights}.")


def as_block(data: Any) -> Any:
    """Return what has several dimensions as a numpy array, and anything else as it is."""
    data = in_memory(data)
    if isinstance(data, np.ndarray | Column) or hasattr(data, "columns"):
        return data
    if isinstance(data, list | tuple) and data and _is_row(data[0]):
        if all(map(_is_series, data)) and len(set(map(len, data))) > 1:  # Groups, to be pooled.
            rows = _in_one_type(list(map(_as_row, data)))
            return np.ma.MaskedArray(np.concatenate(rows), np.concatenate([r.mask for r in rows]))
        try:
            return _block(data)
        except InputError:
            raise
        except ValueError:
            raise InputError("The rows differ in length. Join them into one list.") from None
    return np.asarray(data) if getattr(data, "ndim", 1) > 1 else data


def _is_row(item: Any) -> bool:
    return isinstance(item, list | tuple | np.ndarray) or _is_series(item)


def _is_series(item: Any) -> bool:
    """Whether it is a column of a library other than numpy."""
    is_foreign = not isinstance(item, list | tuple | np.ndarray | np.generic | Column)
    return is_foreign and _has(item, "__array__") and getattr(item, "ndim", 1) == 1


def _as_row(series: Any) -> NDArray[Any]:
    return np.ma.MaskedArray(*as_vector(series))


def _block(rows: Sequence[Any]) -> NDArray[Any]:
    """Arrays of one type keep it. Anything else is held as objects, so that nothing is rounded."""
    rows = _in_one_type([_as_row(row) if _is_series(row) else row for row in rows])
    types = {getattr(row, "dtype", object) for row in rows}
    return stacked(rows, types.pop() if len(types) == 1 else object)


def _in_one_type(rows: list[Any]) -> list[Any]:
    if len({getattr(row, "dtype", object) for row in rows}) == 1:
        return rows
    return [_boxed(row) if isinstance(row, np.ndarray) else row for row in rows]


def _boxed(row: Any) -> Any:
    """Unlike astype(object), keep numpy's times: nanoseconds would become plain integers."""
    plain = np.asarray(row)
    is_time = plain.dtype.kind in "mM"
    boxed = _objects(list(plain.flat)).reshape(row.shape) if is_time else plain.astype(object)
    return np.ma.MaskedArray(boxed, row.mask) if _is_masked(type(row)) else boxed[()]


def stacked(rows: Sequence[Any], dtype: Any) -> NDArray[Any]:
    """Like numpy.array, but keep the masks of the rows."""
    kinds = set(filter(_is_masked, set(map(type, rows))))
    if not kinds:
        return np.array(rows, dtype)
    values = np.array([np.asarray(row)[()] if type(row) in kinds else row for row in rows], dtype)
    mask = np.zeros(values.shape, bool)
    for index, row in enumerate(rows):
        # Ragged rows and records are refused later.
        if type(row) in kinds and row.shape == values.shape[1:] and not row.dtype.names:
            mask[index] = row.mask
    return np.ma.MaskedArray(values, mask)


def _is_masked(kind: type) -> bool:
    return issubclass(kind, np.ma.MaskedArray) or hasattr(kind, "unmasked")  # Or astropy's.


def _has(data: Any, name: str) -> bool:
    """Like hasattr, but not deceived by pandas, which offers every label as an attribute."""
    return inspect.getattr_static(data, name, None) is not None


def _array(data: Any) -> NDArray[Any]:
    with _converting():
        return np.asarray(data)


@contextmanager
def _converting() -> Iterator[None]:
    try:
        yield
    except (ValueError, NotImplementedError) as error:
        raise InputTypeError(
            f"The data does not convert to an array ({error!s:.100}). "
            "Pass one column of real numbers, dates or durations."
        ) from error


def _objects(items: list[Any]) -> NDArray[np.object_]:
    return np.fromiter(items, dtype=object, count=len(items))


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
    types, missing = set(map(type, values)), masked
    if types == {float}:
        return _with_missing(values.astype(np.float64), masked)
    if types != {int}:
        missing = masked | np.fromiter(map(is_missing, values), np.bool_, len(values))
    native = _native(values[~missing])
    return (values, missing) if native is None else _spread(native, missing)


def is_missing(value: Any) -> bool:
    if isinstance(value, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(value))
    if isinstance(value, Decimal):
        return value.is_nan()
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def _native(objects: NDArray[np.object_]) -> NDArray[Any] | None:
    """Return objects as an array of one numpy type, if that loses nothing."""
    kinds = set(map(type, objects))
    if kinds and all(issubclass(kind, datetime.date | np.datetime64) for kind in kinds):
        return _in_one_unit([_instant(item) for item in objects])
    if kinds and all(issubclass(kind, datetime.timedelta | np.timedelta64) for kind in kinds):
        return _in_one_unit([_duration(item) for item in objects])
    small = int not in kinds or all(abs(item) <= 2**53 for item in objects if type(item) is int)
    if (kinds <= {int, float, np.float64} and small) or (
        len(kinds) == 1 and isinstance(objects[0], np.number)
    ):
        return np.array(objects.tolist())
    return None


def _instant(moment: Any) -> Any:
    if hasattr(moment, "asm8"):  # A pandas Timestamp has nanoseconds.
        return moment.asm8
    if getattr(moment, "tzinfo", None):
        moment = moment.astimezone(datetime.UTC).replace(tzinfo=None)
    return np.datetime64(moment)


def _duration(length: Any) -> Any:
    if type(length) is datetime.timedelta and abs(length.days) >= 10**8:
        raise InputError(f"{length} is too long for numpy's microseconds. Give it as a number.")
    return np.timedelta64(getattr(length, "asm8", length))


def _in_one_unit(times: list[Any]) -> NDArray[Any]:
    try:
        joined = np.array(times)
        # numpy wraps around in silence where the finest unit cannot reach a time.
        fits = joined.dtype != object and all(
            time.dtype == joined.dtype or time == held.astype(time.dtype)
            for time, held in zip(times, joined, strict=True)
        )
    except (OverflowError, TypeError):
        fits = False
    if not fits:
        raise InputError("No one unit holds all of these times. Convert them to a coarser one.")
    return joined
