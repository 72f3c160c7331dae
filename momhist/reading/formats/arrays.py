"""npy and Parquet: columns that already have a type."""

from __future__ import annotations

import io
import math
import re
import tokenize
import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError, LimitError
from momhist.messages import printable
from momhist.reading import limits
from momhist.reading.cells.dates import IN_UTC
from momhist.reading.cells.notation import Kind
from momhist.reading.cells.values import Values
from momhist.reading.citing import SURE_POINT, ColumnPlace
from momhist.reading.raw_table import label

_NPY, _PARQUET = b"\x93NUMPY", b"PAR1"
_ROW_LABELS = re.compile(r"__index_level_\d+__|__null_dask_index__")
_KINDS = dict.fromkeys("iuf", Kind.NUMBER) | dict.fromkeys("mM", Kind.DATE)


class Arrays(NamedTuple):
    """Named columns. `load` returns one as values, or as text that is still to be parsed."""

    names: list[str]
    kinds: list[Kind]
    load: Callable[[int], Values | list[str]]


def is_arrays(content: bytes) -> bool:
    is_parquet = content.startswith(_PARQUET) and b"\0" in content[:4096]  # Else a heading.
    return content.startswith(_NPY) or is_parquet


def read_arrays(content: bytes, origin: str) -> Arrays:
    return (
        _read_npy(content, origin) if content.startswith(_NPY) else _read_parquet(content, origin)
    )


def _typed(array: NDArray[Any]) -> Values | list[str]:
    kind = array.dtype.kind
    if kind not in _KINDS:
        items = array.tolist()
        return [item.decode("latin-1") if kind == "S" else str(item) for item in items]
    if kind in "iu":
        fits = array.max(initial=0) <= np.iinfo(np.int64).max
        return Values(array.astype(np.int64 if fits else object), 0, np.ones(len(array), bool))
    array = array.astype(array.dtype.newbyteorder("="))
    return Values(array, 0, ~np.isnan(array))


def _read_npy(content: bytes, origin: str) -> Arrays:
    try:
        array = _npy_array(content)
    except (ValueError, TypeError, OverflowError, SyntaxError, tokenize.TokenError) as error:
        raise InputError(
            f"{origin} is damaged or holds Python objects ({printable(str(error)[:100])}). "
            "Save an array of numbers."
        ) from error
    if array.ndim == 2 and 1 in array.shape:
        array = array.reshape(-1)
    if array.ndim == 2 and array.shape[1] > limits.COLUMNS:
        raise LimitError(f"{origin} is past the limit of {limits.COLUMNS:,} columns. Transpose it.")
    names = list(array.dtype.names or ())
    columns = [array[name] for name in names] or (list(array.T) if array.ndim == 2 else [array])
    if not columns or any(column.ndim != 1 for column in columns):
        raise InputError(f"{origin} has shape {array.shape}. Save a list or a table of values.")
    kinds = [_KINDS.get(column.dtype.kind, Kind.TEXT) for column in columns]
    return Arrays(names or [""] * len(columns), kinds, lambda index: _typed(columns[index]))


def _npy_array(content: bytes) -> NDArray[Any]:
    """Like numpy.load, but without allocating whatever size a damaged header claims."""
    stream = io.BytesIO(content)
    is_old = np.lib.format.read_magic(stream) == (1, 0)
    read = np.lib.format.read_array_header_1_0 if is_old else np.lib.format.read_array_header_2_0
    with warnings.catch_warnings(action="ignore"):
        shape, _, dtype = read(stream)
        if not 0 <= math.prod(shape) * max(dtype.itemsize, 1) <= len(content):
            raise ValueError("it is shorter than its header says")
        array: NDArray[Any] = np.load(io.BytesIO(content), allow_pickle=False)
    return array


def _read_parquet(content: bytes, origin: str) -> Arrays:
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError as error:
        raise InputError(
            f'{origin} is Parquet, which needs an extra: pip install "momhist[parquet]".'
        ) from error

    def guarded(action: Callable[[], Any]) -> Any:
        try:
            return action()
        except InputError:
            raise
        except pa.ArrowNotImplementedError as error:
            raise InputError(
                f"{origin} holds what pyarrow cannot read ({printable(str(error)[:100])}). "
                "Save the column alone, as 64-bit numbers or as CSV."
            ) from error
        except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
            cause = printable(str(error)[:100])
            raise InputError(f"{origin} is damaged ({cause}). Get a new copy.") from error

    def opened(int96_unit: str) -> Any:
        return pq.ParquetFile(pa.BufferReader(content), coerce_int96_timestamp_unit=int96_unit)

    file = guarded(lambda: opened("ns"))
    fields = guarded(lambda: list(file.schema_arrow))
    if file.metadata.num_rows > limits.TABLE_CELLS:
        raise LimitError(f"{origin} is past the limit of {limits.TABLE_CELLS:,} rows. Save fewer.")
    names = guarded(lambda: [field.name for field in fields])

    def load(index: int) -> Values | list[str]:
        name, place = names[index], ColumnPlace(origin, label(names, index))
        if _holds_periods(fields[index]):
            raise InputError(
                f"{origin}, column {place.column} holds pandas periods, which are stored as serial "
                "numbers. Save them as dates, with to_timestamp()."
            )

        def column(source: Any) -> Any:
            # Asking for a name brings all the columns that have it.
            return source.read([name]).column(names[:index].count(name))

        if any(leaf.path == name and leaf.physical_type == "INT96" for leaf in file.schema):
            nano, micro = (column(opened(unit)).to_numpy() for unit in ("ns", "us"))
            return _typed(_unwrapped(nano, micro, file.metadata.created_by or "", place))
        values = _from_arrow(column(file))
        if isinstance(values, Values) and getattr(fields[index].type, "tz", None):
            return values._replace(notes=[IN_UTC])
        return values

    kinds = list(map(_arrow_kind, fields))
    return Arrays(names, kinds, lambda index: guarded(lambda: load(index)))


def _unwrapped(
    nano: NDArray[Any], micro: NDArray[Any], writer: str, place: ColumnPlace
) -> NDArray[Any]:
    """Choose between two readings of Spark's INT96 times. The finer wraps around after 2**64 ns."""
    present = ~np.isnat(micro)
    ns, us = (times.view(np.int64)[present] for times in (nano, micro))
    # A product wraps around just as the finer reading did, so `us * 1000 == ns` if none is lost.
    if writer.startswith("parquet-cpp"):
        # Before 1970, older versions of Arrow wrote a negative time of day. It is read as unsigned.
        us = np.where((us == ns // 1000) | (us * 1000 == ns), us, us - 2**64 // 1000)
        if not np.array_equal(us * 1000, ns):  # Arrow held them in nanoseconds, so they fit.
            return nano
    if np.array_equal(us, ns // 1000):
        return nano
    if not np.array_equal(us * 1000, ns):
        raise InputError(
            f"{place.origin}, column {place.column}: times to the nanosecond must lie in the years "
            "1678 to 2261. Round them to microseconds."
        )
    times = micro.copy()
    times[present] = us.view(micro.dtype)
    return times


def _arrow_kind(field: Any) -> Kind:
    from pyarrow import types

    if _ROW_LABELS.fullmatch(field.name):  # An index that has a name may well be data.
        return Kind.TEXT
    if types.is_temporal(field.type) or _holds_periods(field):
        return Kind.DATE
    tests = (types.is_integer, types.is_floating, types.is_decimal)
    return Kind.NUMBER if any(test(field.type) for test in tests) else Kind.TEXT


def _holds_periods(field: Any) -> bool:
    # Until pandas has registered the type, Arrow leaves its name in the metadata.
    stored = (field.metadata or {}).get(b"ARROW:extension:name", b"").decode("latin-1")
    return str(getattr(field.type, "extension_name", stored)) == "pandas.period"


def _from_arrow(column: Any) -> Values | list[str]:
    from pyarrow import types

    if types.is_integer(column.type):
        # With nulls, to_numpy would go by way of floats.
        values = _typed(column.fill_null(0).to_numpy())
        assert isinstance(values, Values)
        return values._replace(present=column.is_valid().to_numpy())
    if types.is_time(column.type):
        if column.type.unit == "ns":  # Python's own times of day would lose them.
            column = column.cast("string")
    elif types.is_floating(column.type) or types.is_temporal(column.type):
        return _typed(column.to_numpy())
    point = SURE_POINT if types.is_decimal(column.type) else "."
    return ["" if item is None else str(item).replace(".", point) for item in column.to_pylist()]
