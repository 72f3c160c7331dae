"""The units of clocks and calendars, measured in the ticks that an array of times counts."""

import math
import re
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from momhist.samples.decimals import Rational
from momhist.time_units import MONTHS, SECONDS

_DURATION = re.compile(r"((?:\d{1,30}\.?\d{0,30}|\.\d{1,30})(?:e[-+]?\d{1,2})?)? *([a-z]+)")
_CLOCK_WORDS = {
    **dict.fromkeys(("w", "week", "weeks"), "W"),
    **dict.fromkeys(("d", "day", "days"), "D"),
    **dict.fromkeys(("h", "hour", "hours"), "h"),
    **dict.fromkeys(("min", "minute", "minutes"), "m"),
    **dict.fromkeys(("s", "sec", "second", "seconds"), "s"),
    **{unit: unit for unit in ("ms", "us", "ns")},
}
_MONTHS_IN_WORD = {
    **dict.fromkeys(("mo", "month", "months"), 1),
    **dict.fromkeys(("q", "qs", "quarter", "quarters"), 3),
    **dict.fromkeys(("y", "ys", "year", "years"), 12),
}
_MEAN_MONTH = mpq(146_097 * 86_400, 4800)  # Seconds, over the calendar's cycle of 400 years.


class CalendarStep(NamedTuple):
    """A number of months, for dates in a finer unit. Its length varies."""

    months: int


def parse_duration(text: str) -> Any:
    """Return the timedelta64 for words such as "15min", "week" or "3 months"; or else None."""
    # To pandas, "MS" is the start of a month and "ms" a millisecond.
    if not (match := _DURATION.fullmatch(text.strip().replace("MS", "mo").lower())):
        return None
    number, word = Fraction(match[1] or 1), match[2]
    if word in _MONTHS_IN_WORD:
        counts = {"M": number * _MONTHS_IN_WORD[word]}
    elif word in _CLOCK_WORDS:  # From the longest unit down.
        seconds = number * SECONDS[_CLOCK_WORDS[word]]
        counts = {unit: seconds / SECONDS[unit] for unit in _CLOCK_WORDS.values()}
    else:
        return None
    whole = (unit for unit, count in counts.items() if count.denominator == 1 and count < 2**63)
    return next((np.array(int(counts[unit])).astype(f"m8[{unit}]")[()] for unit in whole), None)


def calendar_step(dtype: np.dtype[Any], step: Any) -> CalendarStep | None:
    """Return `step` if it is months or years, and the data are dates in a finer unit."""
    step = parse_duration(step) if isinstance(step, str) else step
    if dtype.kind != "M" or not ticks_per_second(dtype) or not isinstance(step, np.timedelta64):
        return None
    unit, multiple = np.datetime_data(step.dtype)
    months = int(step.astype(np.int64)) * multiple * MONTHS.get(unit, 0)
    return CalendarStep(months) if months > 0 else None


def ticks_per_second(dtype: np.dtype[Any]) -> Rational | None:
    """Return None for numbers, and for times that count months or years."""
    unit, multiple = np.datetime_data(dtype) if dtype.kind in "mM" else ("", 1)
    return 1 / mpq(SECONDS[unit] * multiple) if unit in SECONDS else None


def ticks_per_month(dtype: np.dtype[Any]) -> Rational | None:
    """Return None unless the data are times that count months or years."""
    unit, multiple = np.datetime_data(dtype) if dtype.kind in "mM" else ("", 1)
    return mpq(1, MONTHS[unit] * multiple) if unit in MONTHS else None


def mean_length(dtype: np.dtype[Any], step: CalendarStep) -> Rational:
    return step.months * _MEAN_MONTH * ticks_per_second(dtype)


def month_starts(dtype: np.dtype[Any], step: CalendarStep, low: Any, high: Any) -> list[Rational]:
    """Return the starts of such periods, in ticks, from before `low` to after `high`.

    Periods count from the year 0, so quarters start in January and decades in 1990.
    """
    zero, length = 1970 * 12, mean_length(dtype, step)
    first, last = (math.floor(end / length + mpq(zero, step.months)) for end in (low, high))
    months = np.arange(int(first) - 1, int(last) + 3) * step.months - zero
    days = months.astype("M8[M]").astype("M8[D]").astype(np.int64).tolist()
    day = mpq(86_400) * ticks_per_second(dtype)
    return [number * day for number in days]
