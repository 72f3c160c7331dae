"""The marks that a ruler, a clock, a calendar or a log axis would have between two values.

A *scale* is an ascending list of exact marks, from below the lower value to above the higher.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import count, takewhile
from typing import Any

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
    least, greatest = (high - low) / bins[1], (high - low) / max(bins[0] - 2, mpq(1, 10))
    one = 10 ** max(any_digits - 1, 0)
    digits = [mpq(number, one) for number in range(one, 10 * one)] if any_digits else _ROUND
    second, month = calendar.ticks_per_second(dtype), calendar.ticks_per_month(dtype)

    def multiples(base: Any, whole: bool = True) -> list[Any]:
        times = _numbers(digits, least / base, max(greatest / base, mpq(1)))
        return [base * k for k in times if not whole or k.denominator == 1]

    def months(length: Rational) -> set[Any]:
        years = (width / length for width in multiples(12 * length))
        return {1, 2, 3, 6, *years}

    widths: set[Any] = set()
    if second and dtype.kind == "M" and (step is None or isinstance(step, CalendarStep)):
        length, base = calendar.mean_length(dtype, CalendarStep(1)), step.months if step else 1
        periods = months(length) | {base}
        periods |= {width / length for width in multiples(base * length)} if any_digits else set()
        for period in sorted(k for k in periods if k % base == 0 and k * length >= least):
            yield calendar.month_starts(dtype, CalendarStep(int(period)), low, high)
    if isinstance(step, CalendarStep):
        return
    if second:
        widths = {second * seconds for seconds in _CLOCK}
        widths |= {width for width in multiples(second, whole=False) if width < second}
        widths |= {*multiples(second * _DAY)} if dtype.kind == "m" else set()
        widths |= {*multiples(second), *multiples(second * _DAY)} if any_digits else set()
    elif month:
        widths = {month * period for period in months(month)}
    else:
        widths = {*multiples(mpq(1), whole=False)}
    if own := step or (unit if unit and _is_odd(unit, second) else None):
        widths |= {width for width in multiples(own) if any_digits or width / own not in (25, 250)}
    for width in sorted(widths):
        if (
            width >= least
            and not (step and width % step)
            and (dtype.kind not in "mM" or width >= 1)
        ):
            zero = mpq(0)
            if dtype.kind == "M" and second and width % (second * _WEEK) == 0:
                zero = second * _MONDAY
            elif dtype.kind == "M" and month:
                zero = -1970 * 12 * month
            first, last = (int(math.floor((end - zero) / width)) for end in (low, high))  # noqa: RUF046
            yield [zero + k * width for k in range(first - 1, last + 3)]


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
