"""From cells to datetime64, or to timedelta64 for times without a date."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.cells.digit_patterns import PatternGroup
from momhist.reading.cells.notation import MONTHS, date_spelling
from momhist.reading.citing import ColumnPlace, either
from momhist.reading.raw_table import Cell
from momhist.time_units import PLACES, SECONDS

IN_UTC = "Converted the times to UTC."

_FIELDS = ("year", "month", "day", "first", "middle", "last", "hour", "minute", "second")
_UNITS = {places: unit for unit, places in PLACES.items() if places <= 9}
_DAY = int(SECONDS["D"])
_NOT_REAL = "is not a real date or time. Fix the cell."
_NOT_A_CLOCK = "is not a real time of day. Write durations as hours:minutes:seconds."

Integers = NDArray[np.int64]


@dataclass
class _DateGroup:
    """Dates of one pattern, in each order of day and month that they all fit."""

    at: NDArray[np.intp]
    seconds: Integers | int
    nanoseconds: Integers | int
    days: dict[str | None, Integers] = field(default_factory=dict)


class DateParser:
    """Collects a column's dates or times, and the evidence of the order of day and month."""

    noun = "a date or time"

    def __init__(self, place: ColumnPlace, order: str | None) -> None:
        self._place, self._order = place, order
        self._pieces: list[_DateGroup] = []
        self._sorts: dict[str, Cell] = {}
        self._misfits: dict[str, Cell] = {}
        self._ambiguous: Cell | None = None
        self._has_clock = False

    def add(self, group: PatternGroup) -> bool:
        """Take the cells of `group`, or return False if they are not dates."""
        match = date_spelling(group.pattern)
        if match is None:
            return False
        found = {name: text for name, text in match.groupdict().items() if text}
        parts = {name: group.integers(*match.span(name)) for name in _FIELDS if name in found}
        if "name" in found:
            month = np.full(len(group.at), MONTHS[found["name"].lower()])
            parts["middle" if "first" in parts else "month"] = month
        has_day = "year" in parts or "last" in parts
        sort = "zoned" if "zone" in found else "local" if has_day else "clock"
        self._sorts.setdefault(sort, group.first())

        piece = _DateGroup(group.at + group.part.offset, 0, 0)
        if "hour" in parts:
            self._has_clock = True
            piece.seconds, real = _seconds(parts, found.get("half"), has_day)
            is_bare = not has_day and "second" not in parts and "half" not in found
            self._require(real, group, _NOT_A_CLOCK if is_bare else _NOT_REAL)
            piece.seconds -= _zone_offset(group, match)
        if "fraction" in found:
            fraction = group.integers(*match.span("fraction"))
            piece.nanoseconds = fraction * 10 ** (9 - len(found["fraction"]))
        if "year" in parts:
            piece.days[None], real = days_of(parts["year"], parts["month"], parts.get("day", 1))
            self._require(real, group)
        elif "last" in parts:
            self._try_orders(piece, parts, found, group)
        self._pieces.append(piece)
        return True

    def finish(self, size: int) -> tuple[NDArray[Any], int]:
        """Return `size` values in the coarsest unit that holds them all, and exponent 0."""
        if len(self._sorts) > 1:
            one, other = sorted(self._sorts.values())[:2]
            lack = "date" if "clock" in self._sorts else "time zone"
            problem = f"and {one.cited} cannot be compared: one has no {lack}. Write them alike."
            raise self._place.error(*other, problem)
        order = self._settled_order()
        seconds, nanoseconds = np.zeros(size, np.int64), np.zeros(size, np.int64)
        for piece in self._pieces:
            days = piece.days.get(order, piece.days.get(None, 0))
            seconds[piece.at] = days * _DAY + piece.seconds
            nanoseconds[piece.at] = piece.nanoseconds
        if not self._has_clock:
            return (seconds // _DAY).astype("datetime64[D]"), 0
        places = next(n for n in _UNITS if not np.any(nanoseconds % 10 ** (9 - n)))
        if np.abs(seconds).max() >= np.iinfo(np.int64).max // 10**places:
            raise InputError(
                f"{self._place.origin}, column {self._place.column}: times to the nanosecond "
                "must lie in the years 1678 to 2261. Round them to microseconds."
            )
        ticks = seconds * 10**places + nanoseconds // 10 ** (9 - places)
        kind = "timedelta64" if "clock" in self._sorts else "datetime64"
        return ticks.astype(f"{kind}[{_UNITS[places]}]"), 0

    @property
    def notes(self) -> Sequence[str]:
        return [IN_UTC] if "zoned" in self._sorts else []

    def _require(
        self, real: NDArray[np.bool_], group: PatternGroup, problem: str = _NOT_REAL
    ) -> None:
        if not real.all():
            raise self._place.error(*group.first(~real), problem)

    def _try_orders(
        self,
        piece: _DateGroup,
        parts: dict[str, Integers],
        found: dict[str, str],
        group: PatternGroup,
    ) -> None:
        first, middle, last = parts["first"], parts["middle"], parts["last"]
        if len(found["last"]) == 2:
            if self._order is None:
                problem = Message(
                    "has a two-digit year. Add ", Option("date_order", "dmy"), ", mdy or ymd."
                )
                raise self._place.error(*group.first(), problem)
            if self._order == "ymd":
                first, last = last, first
            last = last + np.where(last < 69, 2000, 1900)  # The pivot of POSIX.
        if "name" in found or (self._order == "ymd" and len(found["last"]) == 2):
            piece.days[None], real = days_of(last, middle, first)
            self._require(real, group)
            return
        if (unlike := first != middle).any():
            self._ambiguous = self._ambiguous or group.first(unlike)
        self._misfits.setdefault("ymd", group.first())
        real_somehow = np.zeros(len(group.at), bool)
        for order, month, day in (("dmy", middle, first), ("mdy", first, middle)):
            piece.days[order], real = days_of(last, month, day)
            real_somehow |= real
            if not real.all():
                self._misfits.setdefault(order, group.first(~real))
        self._require(real_somehow, group)

    def _settled_order(self) -> str:
        if self._order in self._misfits:
            misfit = Message("does not fit ", Option("date_order", self._order))
            raise self._place.error(
                *self._misfits[self._order], misfit, ". Fix the cell or the option."
            )
        if self._order:
            return self._order
        fitting = [order for order in ("dmy", "mdy") if order not in self._misfits]
        if not fitting:
            one, other = sorted([self._misfits["dmy"], self._misfits["mdy"]])
            problem = f"has day and month in another order than {one.cited}. Write them alike."
            raise self._place.error(*other, problem)
        if len(fitting) > 1 and self._ambiguous:
            raise self._place.error(
                *self._ambiguous,
                "may have the day or the month first, and no other row tells. Add ",
                either("date_order", "dmy", "mdy"),
                ".",
            )
        return fitting[0]


def days_of(
    year: Integers, month: Integers, day: Integers | int
) -> tuple[Integers, NDArray[np.bool_]]:
    """Return the days since 1970, and whether each date is in the calendar."""
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + np.asarray(day - 1, "timedelta64[D]")
    real = (month >= 1) & (month <= 12) & (dates.astype("datetime64[M]") == months)
    return dates.astype(np.int64), real


def _seconds(
    parts: dict[str, Integers], half: str | None, has_day: bool
) -> tuple[Integers, NDArray[np.bool_]]:
    """Return the seconds since midnight, and whether a clock can show each time."""
    hour, minute, second = parts["hour"], parts["minute"], parts.get("second", 0)
    real = (minute < 60) & (second < 60)
    if half:
        real &= (hour >= 1) & (hour <= 12)
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    seconds = np.asarray((hour * 60 + minute) * 60 + second, np.int64)
    # 45:10:00 is a long duration, but 45:10 more likely minutes and seconds.
    if has_day or "second" not in parts:
        real &= seconds <= _DAY
    return seconds, real


def _zone_offset(group: PatternGroup, match: re.Match[str]) -> Integers | int:
    if not match.groupdict().get("east"):
        return 0
    hours = group.integers(*match.span("zone_hour"))
    minutes = group.integers(*match.span("zone_minute")) if match["zone_minute"] else 0
    return np.asarray((hours * 60 + minutes) * (60 if match["east"] == "+" else -60), np.int64)
