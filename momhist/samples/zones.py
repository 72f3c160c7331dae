"""Time zones. Zoned times are held as instants in UTC, and their zone is kept beside them."""

import datetime
import re
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from arrangement.runtime.optional_types import is_a
from momhist.errors import InputError
from momhist.messages import Option
from momhist.samples.calendar import ticks_per_second
from momhist.samples.column import Column
from momhist.samples.decimals import Rational
from momhist.samples.sample import Sample

DAY = 86_400
_OFFSET = re.compile(r"([-+])([01]\d|2[0-3]):?([0-5]\d)")
_EPOCH = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)
_EARLIEST, _LATEST = -719_160 * DAY, 2_932_894 * DAY  # Python's years run from 1 to 9999.
_CALENDAR_UNITS = ("Y", "M", "W", "D", "h", "m")


def zone_named(name: str) -> datetime.tzinfo:
    if match := _OFFSET.fullmatch(name):
        offset = datetime.timedelta(hours=int(match[2]), minutes=int(match[3]))
        return datetime.timezone(-offset if match[1] == "-" else offset)
    try:
        return datetime.UTC if name == "UTC" else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        wanted = " takes a name such as Europe/London or an offset such as +05:30"
        raise InputError(Option("zone"), f"{wanted}, not {name!r:.60}.") from None


def zone_of(data: Any) -> datetime.tzinfo | None:
    """Return the zone of a column of times; None if it has none, several, or UTC."""
    zone = _declared_zone(data)
    zone = zone_named(zone) if isinstance(zone, str) else zone
    return None if str(zone) == "UTC" else zone


def _declared_zone(data: Any) -> Any:
    if isinstance(data, Column):
        return data.zone
    frames = ("pandas", "DataFrame"), ("polars", "DataFrame"), ("dask.dataframe", "DataFrame")
    if any(is_a(data, *kind) for kind in frames):
        return _declared_zone(data[data.columns[0]]) if len(data.columns) == 1 else None
    if is_a(data, "pyarrow", "Table"):
        return _declared_zone(data.column(0)) if data.num_columns == 1 else None
    is_arrow = is_a(data, "pyarrow", "Array") or is_a(data, "pyarrow", "ChunkedArray")
    kind: Any = data.type if is_arrow else getattr(data, "dtype", None)
    kind = kind.categories.dtype if is_a(kind, "pandas", "CategoricalDtype") else kind
    kind = kind.pyarrow_dtype if is_a(kind, "pandas", "ArrowDtype") else kind
    if is_a(kind, "pandas", "DatetimeTZDtype") or is_a(kind, "pyarrow", "TimestampType"):
        return kind.tz
    if is_a(kind, "polars", "Datetime"):
        return kind.time_zone
    is_array = isinstance(data, np.ndarray) or is_a(data, "pandas", "Series")
    if isinstance(data, list | tuple) or (is_array and kind == np.dtype(object)):
        times = (item for item in data if isinstance(item, datetime.datetime) and item == item)
        zones = {str(time.tzinfo): time.tzinfo for time in times}
        return zones.popitem()[1] if len(zones) == 1 else None
    return None


def localized(zone: datetime.tzinfo | None, time: Any) -> Any:
    """Return a date or a naive time as the instant at which the zone's clocks first show it.

    numpy's times in seconds or finer are instants in UTC already, as our own edges are.
    """
    if isinstance(time, np.datetime64):
        is_naive = np.datetime_data(time.dtype)[0] in _CALENDAR_UNITS
    else:
        is_naive = isinstance(time, datetime.date) and getattr(time, "tzinfo", None) is None
    if zone is None or not is_naive or time != time:
        return time
    wall = np.datetime64(time.asm8 if is_a(time, "pandas", "Timestamp") else time)
    wall += np.timedelta64(0, "s")
    instant = Clock(zone, ticks_per_second(wall.dtype)).instants(mpq(int(wall.astype(np.int64))))[0]
    return np.array(int(instant)).astype(wall.dtype)[()]


def all_localized(zone: datetime.tzinfo | None, times: Any) -> Any:
    """Likewise for edges or a range. Anything else is left for its reader to refuse."""
    if zone is None or isinstance(times, str) or not isinstance(times, Iterable):
        return times
    is_arrow = is_a(times, "pyarrow", "Array") or is_a(times, "pyarrow", "ChunkedArray")
    return [localized(zone, time.as_py() if is_arrow else time) for time in times]


@dataclass(frozen=True)
class Clock:
    """Converts between instants and *wall times*, which a zone's clocks show. Both count ticks."""

    zone: datetime.tzinfo
    second: Rational
    """How many ticks make a second."""

    @classmethod
    def of(cls, sample: Sample) -> "Clock":
        """A sample without a zone gets UTC's, which changes nothing."""
        return cls(sample.zone or datetime.UTC, ticks_per_second(sample.distinct.dtype) or mpq(1))

    def fixed_at(self, instant: Rational) -> "Clock":
        """Return a clock that keeps the offset that this one has then."""
        offset = datetime.timedelta(seconds=self._offset(instant // self.second))
        return replace(self, zone=datetime.timezone(offset))

    def name_at(self, instant: Rational) -> str:
        return self._local(instant // self.second).tzname() or ""

    def wall(self, instant: Any) -> Any:
        if self.zone is datetime.UTC:
            return instant
        return instant + self._offset(round(instant * 10**9) // (self.second * 10**9)) * self.second

    def instants(self, wall: Rational) -> list[Rational]:
        """Return when the clocks show a time: twice if they go back, or else when they skip it."""
        if self.zone is datetime.UTC:
            return [wall]
        seconds = int(wall // self.second)
        offsets = sorted({self._offset(seconds + side * DAY) for side in (-1, 1)}, reverse=True)
        shown = [offset for offset in offsets if self._offset(seconds - offset) == offset]
        skipped = [] if shown else [self._change(seconds - offsets[0]) * self.second]
        return [wall - offset * self.second for offset in shown] or skipped

    def walls(self, instants: NDArray[Any]) -> NDArray[Any]:
        """Return an array of times as wall times. The zone is asked only twice for each day."""
        if self.zone is datetime.UTC:
            return instants
        seconds = instants.astype("M8[s]").astype(np.int64)
        days, day = np.unique(seconds // DAY * DAY, return_inverse=True)
        before, after = np.array([[self._offset(d + k) for d in days.tolist()] for k in (0, DAY)])
        days[before != after] = list(map(self._change, days[before != after].tolist()))
        return np.asarray(
            instants + np.where(seconds < days[day], before[day], after[day]).astype("m8[s]")
        )

    def _change(self, start: int) -> int:
        """Return the first second after `start` that has another offset. It is within a day."""
        offset, seconds = self._offset(start), range(start, start + DAY + 1)
        return start + bisect_left(seconds, True, key=lambda s: self._offset(s) != offset)

    def _offset(self, seconds: Any) -> int:
        return int((self._local(seconds).utcoffset() or datetime.timedelta()).total_seconds())

    def _local(self, seconds: Any) -> datetime.datetime:
        since = datetime.timedelta(seconds=min(max(int(seconds), _EARLIEST), _LATEST))
        return (_EPOCH + since).astimezone(self.zone)
