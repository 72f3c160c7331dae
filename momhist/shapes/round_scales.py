"""The marks that a ruler, a clock, a calendar or a log axis would have between two values.

A *scale* is an ascending list of exact marks, from below the lower value to above the higher.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, takewhile
from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpfr, mpq

from momhist.formatting import magnitude, to_places
from momhist.samples import calendar
from momhist.samples.calendar import CalendarStep
from momhist.samples.decimals import Rational

_ROUND = (mpq(1), mpq(2), mpq(5, 2), mpq(5))
_DAY, _WEEK = 86_400, 604_800
_MONDAY = -3 * _DAY  # 1970 began on a Thursday.
_CLOCK = (
    *(unit * k for unit in (1, 60) for k in (1, 2, 5, 10, 15, 30)),
    *(3600 * k for k in (1, 2, 3, 6, 12)),
    *(_DAY * k for k in (1, 2, 7, 14)),
)
_DECADES = (
    "1",
    "1 3",
    "1 2 5",
    "1 1.5 2 3 5 7",
    "1 1.25 1.6 2 2.5 3.2 4 5 6.3 8",
    "1 1.1 1.25 1.4 1.6 1.8 2 2.2 2.5 2.8 3.2 3.6 4 4.5 5 5.6 6.3 7.1 8 9",
)


def round_scales(
    dtype: np.dtype[Any],
    low: Rational,
    high: Rational,
    bins: tuple[int, int],
    step: Rational | CalendarStep | None = None,
    unit: Rational | None = None,
    any_digits: int = 0,
) -> Iterator[list[Rational]]:
    """Yield the scales with round widths that make from about the fewest to the most `bins`.

    Widths are multiples of any `step`. `unit` is what the values are rounded to: if it is a short
    number such as 3 or 12, its own round multiples are tried too. `any_digits` allows every width
    of so many digits.
    """
    one = 10 ** max(any_digits - 1, 0)
    digits = [mpq(number, one) for number in range(one, 10 * one)] if any_digits else _ROUND
    widths = _Widths((high - low) / bins[1], (high - low) / max(bins[0] - 2, mpq(1, 10)), digits)
    has_calendar = dtype.kind == "M" and calendar.ticks_per_second(dtype)
    if has_calendar and (step is None or isinstance(step, CalendarStep)):
        for period in widths.periods(dtype, step.months if step else 1):
            yield calendar.month_starts(dtype, period, low, high)
    if isinstance(step, CalendarStep):
        return
    for width in sorted(widths.usual(dtype) | widths.of_unit(dtype, step, unit)):
        is_countable = dtype.kind not in "mM" or width >= 1  # A time is a whole number of ticks.
        if width >= widths.least and is_countable and not (step and width % step):
            yield even_scale(dtype, width, low, high)


def even_scale(
    dtype: np.dtype[Any], width: Rational, low: Rational, high: Rational
) -> list[Rational]:
    """Return the multiples of a width. Weeks start on Monday, and months count from the year 0."""
    second, month, zero = calendar.ticks_per_second(dtype), calendar.ticks_per_month(dtype), mpq(0)
    if dtype.kind == "M" and second and width % (second * _WEEK) == 0:
        zero = second * _MONDAY
    elif dtype.kind == "M" and month:
        zero = -1970 * 12 * month
    first, last = (int((end - zero) // width) for end in (low, high))
    return [zero + k * width for k in range(first - 1, last + 3)]


class _Widths(NamedTuple):
    """The round widths between two, in the data's unit."""

    least: Rational
    greatest: Rational
    digits: Sequence[Rational]

    def usual(self, dtype: np.dtype[Any]) -> set[Rational]:
        """Return those of a clock, of a calendar that counts months, or else of a ruler."""
        if month := calendar.ticks_per_month(dtype):
            return {month * period for period in self._months(month)}
        if not (second := calendar.ticks_per_second(dtype)):
            return self._multiples(mpq(1), whole=False)
        widths = {second * seconds for seconds in _CLOCK}
        widths |= {width for width in self._multiples(second, whole=False) if width < second}
        if dtype.kind == "m" or self.digits != _ROUND:
            widths |= self._multiples(second * _DAY)
        return widths | (self._multiples(second) if self.digits != _ROUND else set())

    def of_unit(self, dtype: np.dtype[Any], step: Any, unit: Any) -> set[Rational]:
        """Return the round multiples of the caller's step, or of a unit such as 3 or 12."""
        own = step or (unit if unit and _is_odd(unit, calendar.ticks_per_second(dtype)) else None)
        widths = self._multiples(own) if own else set()
        return widths - {25 * own, 250 * own} if own and self.digits == _ROUND else widths

    def periods(self, dtype: np.dtype[Any], base: int) -> list[CalendarStep]:
        """Return the months, quarters and years that are multiples of `base` months."""
        month = calendar.mean_length(dtype, CalendarStep(1))
        periods = self._months(month) | {base}
        if self.digits != _ROUND:
            periods |= {width / month for width in self._multiples(base * month)}
        fitting = (k for k in periods if k % base == 0 and k * month >= self.least)
        return [CalendarStep(int(k)) for k in sorted(fitting)]

    def _months(self, month: Rational) -> set[Any]:
        return {1, 2, 3, 6, *(width / month for width in self._multiples(12 * month))}

    def _multiples(self, base: Rational, whole: bool = True) -> set[Rational]:
        times = _numbers(self.digits, self.least / base, max(self.greatest / base, mpq(1)))
        return {base * k for k in times if not whole or k.denominator == 1}


def log_scales(
    low: Rational, high: Rational, most: int, unit: Rational | None
) -> Iterator[list[Rational]]:
    """Yield scales such as 1, 2, 5, 10, without the marks that would fall between grid points."""
    first, last = magnitude(low) - 1, magnitude(high) + 2
    for marks in _DECADES:
        digits = list(map(mpq, marks.split()))
        if len(digits) * (last - first - 3) <= most:
            scale = _numbers(digits, mpq(10) ** first, mpq(10) ** last)
            yield [m for m in scale if not unit or m < low or m > 20 * unit or m % unit == 0]
    for decades in takewhile(
        lambda k: k < last - first, (d * 10**p for p in count() for d in (2, 5, 10))
    ):
        powers = range(first // decades * decades, last + decades, decades)
        if len(powers) <= most + 3:
            yield [mpq(10) ** power for power in powers]


def geometric_scale(low: Rational, high: Rational, bins: int, digits: int) -> list[Rational]:
    """Return so many bins of about equal ratio, whose edges have so many digits."""
    marks = [mpq(low * (high / low) ** mpfr(k / bins)) for k in range(bins + 1)]
    places = [mpq(10) ** (magnitude(mark) + 1 - digits) for mark in marks]
    scale = [round(mark / place) * place for mark, place in zip(marks, places, strict=True)]
    ends = (math.ceil(low / places[0]) - 1) * places[0], (high // places[-1] + 1) * places[-1]
    return sorted({*ends, *scale[1:-1]})


def _is_odd(unit: Rational, second: Rational | None) -> bool:
    """Say whether a step is short, as 3 and 12 are, but is no step of a ruler or a clock."""
    if second:
        return bool(unit >= second and unit / second not in _CLOCK)
    digits = unit / mpq(10) ** magnitude(unit)
    return to_places(digits, 2) == digits and digits not in _ROUND


def _numbers(digits: Iterable[Rational], least: Rational, greatest: Rational) -> list[Rational]:
    """Return the numbers between two that are one of these times a power of ten."""
    powers = range(magnitude(least), magnitude(greatest) + 1)
    numbers = (digit * mpq(10) ** power for power in powers for digit in digits)
    return [number for number in numbers if least <= number <= greatest]
