"""The types in the public signatures."""

import datetime
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent import futures
from typing import Any, Literal, Protocol, SupportsFloat, TypeAlias

import numpy as np
from numpy.typing import NDArray


class SupportsArray(Protocol):
    """A numpy array, a `Column`, or a column of pandas, polars or Arrow."""

    def __array__(self) -> NDArray[Any]: ...


class HasColumns(Protocol):
    """A data frame of pandas, polars or dask, or an Arrow table."""

    @property
    def columns(self) -> Any: ...


class DaskClient(Protocol):
    """A `dask.distributed.Client`."""

    def get_executor(self) -> Any: ...

    def nthreads(self) -> Any: ...


Number: TypeAlias = SupportsFloat | str
"""An int, a float, a `Decimal`, a `Fraction`, a gmpy2 or numpy number, or text such as "1/3"."""
Length: TypeAlias = Number | datetime.timedelta | np.timedelta64
"""A distance along the data's axis. If the data are times, it is a duration."""
Place: TypeAlias = Length | datetime.date | np.datetime64
"""A point on the data's axis."""

FloatOrTime: TypeAlias = float | Any
"""A float, or a `datetime64` or `timedelta64` if the data are times.

The `Any` stands for the times. A full union would make every user of numbers rule them out first.
"""

Data: TypeAlias = Iterable[Place | None] | SupportsArray
"""One column of numbers, dates or durations. None is a missing value."""
Weights: TypeAlias = Iterable[Number] | SupportsArray
"""For each value, the whole number of times that it occurs."""

Table: TypeAlias = HasColumns | Mapping[Any, Any]

Closed: TypeAlias = Literal["left", "right"]
NanPolicy: TypeAlias = Literal["raise", "omit"]
Variance: TypeAlias = Literal["frequency", "density"]
Skewness: TypeAlias = Literal["gamma", "fisher-pearson"]

RuleName: TypeAlias = Literal[
    "auto", "adaptive", "pretty", "mom", "ucv", "shimazaki", "ml", "aic", "bic", "br", "knuth"
]
ScoreFunction: TypeAlias = Callable[[NDArray[np.int64], float], SupportsFloat]
"""Takes a histogram's counts and its bins' width. The lowest score wins."""
Rule: TypeAlias = RuleName | ScoreFunction
Range: TypeAlias = Sequence[Place | None] | SupportsArray
"""The lowest and the highest value to bin. None leaves that side open."""
Scale: TypeAlias = Literal["linear", "log"]
Step: TypeAlias = Length | Literal["auto"] | None

Executor: TypeAlias = futures.Executor | DaskClient
