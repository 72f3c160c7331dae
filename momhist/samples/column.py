"""One column of a file, held exactly."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, TypeAlias, cast, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from momhist.errors import InputError

_PICKLE_VERSION = 1

ExactValue: TypeAlias = Decimal | np.floating[Any] | np.datetime64 | np.timedelta64


@dataclass(frozen=True, eq=False)
class Column:
    """The values that `momhist.read` found, in file order. Any function takes it as its data.

    Indexing and iteration give exact values: `Decimal` for numbers written as text, numpy
    scalars for binary floats and dates. `numpy.asarray(column)` gives the nearest floats, or
    the dates. Neither repeats a value by its weight.

    Attributes:
        values: Integers (int64, or Python ints where those would overflow) that stand for
            `values * 10**exponent`; or floats, datetime64 or timedelta64 as they are.
        exponent: The power of ten that scales integer `values`.
        weights: How many times each value occurs, for a frequency table; or its survey weight.
        name: The column's heading, if it has one.
        missing: How many rows were skipped for a missing value.
        notes: What else was left out or assumed, as sentences for the user.
        number: The column's place in its table, from 1.
        rows: The file's rows that hold the first value and the last. A slice has None.
        zone: The time zone by whose clock its times are binned and labelled. `values` are in UTC.

    Examples:
        >>> import io, momhist, numpy
        >>> column = momhist.read(io.StringIO("depth\\n1.25\\nNA\\n3.5\\n"))
        >>> column.name, column.missing, column[0]
        ('depth', 1, Decimal('1.25'))
        >>> column.number, column.rows
        (1, (2, 4))
        >>> column.values.tolist(), column.exponent
        ([125, 350], -2)
        >>> numpy.asarray(column)
        array([1.25, 3.5 ])
    """

    values: NDArray[Any]
    exponent: int = 0
    weights: NDArray[Any] | None = None
    name: str | None = None
    missing: int = 0
    notes: tuple[str, ...] = ()
    # Older pickles lack these, and get the defaults.
    number: int | None = None
    rows: tuple[int, int] | None = None
    zone: datetime.tzinfo | None = None

    def __len__(self) -> int:
        """Return the number of values, each counted once whatever its weight."""
        return len(self.values)

    def __iter__(self) -> Iterator[ExactValue]:
        """Yield the exact values."""
        return map(self._exact, self.values)

    @overload
    def __getitem__(self, index: slice) -> Column: ...
    @overload
    def __getitem__(self, index: int) -> ExactValue: ...
    def __getitem__(self, index: int | slice) -> ExactValue | Column:
        """Return one exact value, or for a slice a column of those values and their weights."""
        if isinstance(index, slice):
            weights = None if self.weights is None else self.weights[index]
            return replace(self, values=self.values[index], weights=weights, rows=None)
        return self._exact(self.values[index])

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        """Return the nearest floats, or the dates, for `numpy.asarray`."""
        if not self._is_decimal:
            return np.array(self.values, dtype=dtype, copy=copy)
        if copy is False:
            raise ValueError("Decimal values cannot be viewed as floats without a copy.")
        return np.asarray(self._nearest_floats(), dtype=dtype)

    def __getstate__(self) -> dict[str, Any]:
        return {"version": _PICKLE_VERSION, **vars(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.pop("version") != _PICKLE_VERSION:
            raise InputError("Another version of momhist pickled this column. Read the file again.")
        vars(self).update(state)

    @property
    def _is_decimal(self) -> bool:
        return self.values.dtype.kind in "iuO"

    def _exact(self, value: Any) -> ExactValue:
        if not self._is_decimal:
            return cast("ExactValue", value)
        # Built from its parts: arithmetic on a Decimal would round to the context's precision.
        sign, digits, _ = Decimal(int(value)).as_tuple()
        return Decimal((sign, digits, self.exponent))

    def _nearest_floats(self) -> NDArray[np.float64]:
        values, places = self.values, -self.exponent
        if 0 <= places <= 22 and np.all((values >= -(2**53)) & (values <= 2**53)):
            # Both operands are exact as floats, so the division rounds once.
            return values.astype(np.float64) / float(10**places)
        up, down = 10 ** max(-places, 0), 10 ** max(places, 0)
        try:
            return np.fromiter((int(v) * up / down for v in values), np.float64, len(values))
        except OverflowError:
            return np.fromiter(map(float, cast("Iterable[Decimal]", self)), np.float64, len(values))
