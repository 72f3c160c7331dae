"""The columns of a data frame: of pandas, polars, Arrow or dask, or a dict of columns."""

import datetime
import difflib
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from arrangement.runtime.optional_types import is_a
from momhist.errors import InputError, InputTypeError
from momhist.messages import Option
from momhist.samples.column import Column
from momhist.samples.vectors import in_memory, is_missing

_QUANTITIES = (Real, Decimal, datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)


def columns_of(function: str, frame: Any) -> list[tuple[Any, Any]]:
    """Return each column with its name. Names may repeat."""
    frame = in_memory(frame)
    if isinstance(frame, Mapping) or is_a(frame, "pandas", "DataFrame"):
        return list(frame.items())
    if is_a(frame, "polars", "DataFrame"):
        return [(column.name, column) for column in frame.get_columns()]
    if is_a(frame, "pyarrow", "Table"):
        return list(zip(frame.column_names, frame.columns, strict=True))
    raise InputTypeError(
        f"{function} takes a data frame or a dict of columns, not {type(frame).__name__}."
    )


def column_named(columns: list[tuple[Any, Any]], name: Any, option: str) -> Any:
    found = [column for own, column in columns if own == name]
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are named {name!r:.60}. Rename all but one.")
    if not found:
        names = [str(own) for own, _ in columns]
        near = difflib.get_close_matches(str(name), names, n=1)
        advice = f"Did you mean {near[0]!r}?" if near else f"It has {', '.join(names):.200}."
        raise InputError(Option(option, name), f" is not in the frame. {advice}")
    return found[0]


def is_quantity(column: Any) -> bool:
    """Whether it holds numbers or times. Categories, truth values and text are not quantities."""
    if isinstance(column, Column):
        return True
    if is_a(column, "pandas", "Series") or isinstance(column, np.ndarray):
        if column.dtype.kind != "O" or is_a(column.dtype, "pandas", "CategoricalDtype"):
            return column.dtype.kind in "iufmM"
    elif is_a(column, "polars", "Series") or _is_arrow(column):
        column = (column.drop_null() if _is_arrow(column) else column.drop_nulls())[:1]
    items = column.to_pylist() if _is_arrow(column) else column
    first = next((item for item in items if not is_missing(item)), None)
    return isinstance(first, _QUANTITIES) and not isinstance(first, bool)


def labels_of(column: Any, key: Any = None) -> list[Any]:
    """Return each row's group, or None. Groups sort as the column does, and print as its values."""
    if is_a(column, "pandas", "Series") and is_a(column.dtype, "pandas", "CategoricalDtype"):
        ranked = [_Ranked(*pair) for pair in enumerate(column.cat.categories)]
        return [None if code < 0 else ranked[code] for code in column.cat.codes.tolist()]
    items = column.to_pylist() if _is_arrow(column) else list(column)
    try:
        present = [item for item in set(items) if not is_missing(item)]
    except TypeError:
        raise InputTypeError(
            Option("by"), " must name a column of text, numbers or times."
        ) from None
    try:
        present.sort(key=key)
    except TypeError:
        present.sort(key=str)
    ranks = {item: _Ranked(rank, item) for rank, item in enumerate(present)}
    return list(map(ranks.get, items))


class _Ranked(NamedTuple):
    rank: int
    value: Any

    def __str__(self) -> str:
        is_float = isinstance(self.value, float | np.floating)
        return str(self.value).removesuffix(".0") if is_float else str(self.value)


def _is_arrow(column: Any) -> bool:
    return is_a(column, "pyarrow", "ChunkedArray") or is_a(column, "pyarrow", "Array")
