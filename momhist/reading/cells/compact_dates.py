"""Whole numbers like 20240131, which are dates only if the user says so."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from momhist.messages import Message, Option
from momhist.reading.cells.dates import Integers, days_of
from momhist.reading.cells.values import Values
from momhist.reading.citing import ColumnPlace

_AS_DATES = Option("date_order", "ymd")
_LENGTHS = (6, 8, 10, 12, 14)  # To the month, day, hour, minute or second.
_YEARS = (1700, 2100)
_SAMPLE = 1000


def with_compact_dates(
    parsed: Values, order: str | None, place: ColumnPlace, row_at: Callable[[int], int]
) -> Values:
    """Convert a column of such numbers if the `order` is ymd. Otherwise give it a note."""
    if parsed.values.dtype != np.int64 or parsed.exponent or not parsed.present.any():
        return parsed
    numbers = parsed.values[parsed.present]
    sample = np.sort(numbers[:: len(numbers) // _SAMPLE + 1])
    length = len(str(sample[len(sample) // 2]))
    if length not in _LENGTHS:
        return parsed
    years = sample // 10 ** (length - 4)
    fitting = sample[_times(sample, length)[1] & (years >= _YEARS[0]) & (years <= _YEARS[1])]
    if order == "ymd" and 2 * len(fitting) >= len(sample):
        times, real = _times(parsed.values, length)
        for at in np.flatnonzero(parsed.present & ~real)[:1].tolist():
            text = str(parsed.values[at])
            advice = Message("Fix the cell, or add ", Option("missing", [text]), ".")
            raise place.error(row_at(at), text, "is not a real date or time. ", advice)
        return parsed._replace(values=times)
    if len(fitting) < 0.9 * len(sample):
        return parsed
    note = f"Numbers such as {fitting[0]} look like dates. To read them so, add "
    return parsed._replace(notes=[*parsed.notes, Message(note, _AS_DATES, ".")])


def _times(numbers: Integers, length: int) -> tuple[NDArray[np.datetime64], NDArray[np.bool_]]:
    """Return the times that numbers of this many digits stand for, and which of them are real."""
    real = (numbers >= 10 ** (length - 1)) & (numbers < 10**length)
    full = np.where(real, numbers, 0) * 10 ** (14 - length)
    month, day, hour, minute, second = (full // 10**power % 100 for power in (8, 6, 4, 2, 0))
    days, is_day = days_of(full // 10**10, month, day if length > 6 else 1)
    seconds = (hour * 60 + minute) * 60 + second
    real &= is_day & (minute < 60) & (second < 60) & (seconds <= 86_400)
    dates = days.astype("M8[D]")
    return (dates + seconds.astype("m8[s]") if length > 8 else dates), real
