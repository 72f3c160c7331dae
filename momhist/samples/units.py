"""Between the frame and the caller's units, which may be dates or durations."""

import datetime
from typing import Any

import numpy as np
from gmpy2 import mpq

from momhist.errors import InputError, InputTypeError
from momhist.messages import subject
from momhist.samples.decimals import Rational, decimal_value, nearest_float
from momhist.samples.sample import Sample
from momhist.samples.vectors import as_scalar
from momhist.time_units import MONTHS, SECONDS

_TICKS_WANTED = 10**6
_DURATION = 'a duration such as numpy.timedelta64(7, "D")'
_DATE = 'a date such as numpy.datetime64("2024-03-01")'


def is_time(sample: Sample) -> bool:
    return sample.distinct.dtype.kind in "mM"


def read_length(sample: Sample, name: str, value: Any) -> Rational:
    """Return a positive length, given in the caller's units, in the frame's."""
    return frame_length(sample, read_exact_length(sample, name, value))


def read_exact_length(sample: Sample, name: str, value: Any) -> Rational:
    """Return a positive length exactly, in the caller's units."""
    value = as_scalar(value)
    if isinstance(value, datetime.timedelta | np.timedelta64) and is_time(sample):
        length = _ticks(sample, name, np.timedelta64(getattr(value, "asm8", value)))
    else:
        wanted = _DURATION + ', or words such as "month"' * (name == "step")
        length = _number(sample, name, value, wanted)
    if length <= 0:
        raise InputError(subject(name), f" must be greater than 0, not {value}.")
    return length


def read_place(sample: Sample, name: str, value: Any) -> Rational:
    """Return a point of the caller's axis in the frame."""
    return frame_place(sample, read_exact_place(sample, name, value))


def read_exact_place(sample: Sample, name: str, value: Any) -> Rational:
    """Return a point of the caller's axis exactly, in the caller's units."""
    value = as_scalar(value)
    if isinstance(value, datetime.timedelta | np.timedelta64) and is_time(sample):
        place = _ticks(sample, name, np.timedelta64(getattr(value, "asm8", value)))
    elif isinstance(value, datetime.date | np.datetime64) and is_time(sample):
        moment = np.datetime64(getattr(value, "asm8", value))
        if np.datetime_data(sample.distinct.dtype)[0] not in MONTHS:
            moment += np.timedelta64(0, "D")  # A month or a year stands for its first day.
        place = _ticks(sample, name, moment)
    else:
        is_date = sample.distinct.dtype.kind == "M"
        place = _number(sample, name, value, _DATE if is_date else _DURATION)
    return place


def frame_place(sample: Sample, place: Any) -> Any:
    """Return an exact point of the caller's axis in the frame."""
    return (place - sample.frame.zero) / sample.frame.unit


def frame_length(sample: Sample, length: Any) -> Any:
    return length / abs(sample.frame.unit)


def exact_place(sample: Sample, place: Any) -> Any:
    """Return a point of the frame on the caller's axis, exactly. Times count their own units."""
    return place * sample.frame.unit + sample.frame.zero


def exact_length(sample: Sample, length: Any) -> Any:
    return length * abs(sample.frame.unit)


def shown_place(sample: Sample, place: Any) -> Any:
    """Return a point of the frame as a float, or as a time of the data's kind."""
    return show_exact_place(sample, exact_place(sample, place))


def shown_length(sample: Sample, length: Any) -> Any:
    return show_exact_length(sample, exact_length(sample, length))


def show_exact_place(sample: Sample, place: Any) -> Any:
    """Return an exact point of the caller's axis as a float, or as a time of the data's kind."""
    return _shown(sample, place, sample.distinct.dtype.kind)


def show_exact_length(sample: Sample, length: Any) -> Any:
    return _shown(sample, length, "m")


def fine_unit(sample: Sample) -> tuple[str, int]:
    """Return a unit of time that places edges finely, and how many make one of the data's."""
    name, multiple = np.datetime_data(sample.distinct.dtype)
    if name not in SECONDS:  # Months have no fixed length in anything finer.
        return ("M", multiple * MONTHS[name]) if name in MONTHS else (name, multiple)
    first, last = sample.distinct[[0, -1]].view(np.int64).tolist()
    # Edges can lie well outside the data, and must not overflow there.
    reach = max(abs(first), abs(last)) + (last - first + 1) * (2 + int(sample.n**0.5))
    unit = name, multiple
    for finer in ("s", "ms", "us", "ns"):
        factor = SECONDS[name] * multiple / SECONDS[finer]
        if factor > unit[1] and (last - first) * unit[1] < _TICKS_WANTED and reach * factor < 2**63:
            unit = finer, int(factor)
    return unit


def _number(sample: Sample, name: str, value: Any, wanted: str) -> Rational:
    # A column of days may well count microseconds, so a plain 7 would be misread. Our own exact
    # numbers do count the data's unit.
    if is_time(sample) and not isinstance(value, mpq):
        raise InputTypeError(
            "The data are times, so ", subject(name), f" takes {wanted}, not {value!r:.60}."
        )
    return decimal_value(value, subject(name))


def _shown(sample: Sample, value: Any, kind: str) -> Any:
    if not is_time(sample):
        return nearest_float(value)
    name, factor = fine_unit(sample)
    ticks = min(max(int(round(value * factor)), 1 - 2**63), 2**63 - 1)  # noqa: RUF046
    return np.array(ticks).astype(f"{kind}8[{name}]")[()]


def _ticks(sample: Sample, name: str, time: Any) -> Rational:
    (own, own_multiple), (given, multiple) = map(
        np.datetime_data, (sample.distinct.dtype, time.dtype)
    )
    for lengths in (SECONDS, MONTHS):
        if own in lengths and given in lengths and not np.isnat(time):
            count = int(time.astype(np.int64)) * multiple
            return count * mpq(lengths[given]) / (own_multiple * mpq(lengths[own]))
    raise InputTypeError(subject(name), f" ({time}) cannot be measured in the data's unit, {own}.")
