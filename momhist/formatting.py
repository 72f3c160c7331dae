"""Numbers of any size, and times, as text."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
from gmpy2 import floor, log10, mpq

from momhist.time_units import PLACES, SECONDS

DIGITS = 6
_PLAIN_MAGNITUDES = range(-6, 16)


def magnitude(length: Any) -> int:
    """Return ⌊log₁₀⌋ of a positive rational, or of the root of one."""
    return int(floor(log10(length * length) / 2))


def to_places(value: Any, places: int) -> Any:
    """Round an exact number to a rational with so many decimal places."""
    scale = mpq(10) ** places
    return round(value * scale) / scale


def decimal(value: Any, places: int) -> str:
    """Spell an exact number to so many places, with an exponent if that saves many zeros."""
    number = Decimal(f"{round(value * mpq(10) ** places)}e{-places}")
    if not number:
        return f"{0:.{places if -places in _PLAIN_MAGNITUDES and places > 0 else 0}f}"
    is_plain = number.adjusted() in _PLAIN_MAGNITUDES or (number.adjusted() > 0 and places >= 0)
    return f"{number:f}" if is_plain else f"{number:e}"


def significant(length: Any) -> str:
    """Spell a rational that is 0 or more, or the root of one, to a few significant digits."""
    return decimal(length, DIGITS - 1 - magnitude(length)) if length else "0"


def skewness(value: float | None) -> str:
    return "none" if value is None or np.isnan(value) else f"{value:.4f}"


def rank(value: int | None) -> str:
    return "none" if value is None else f"{value:+,}" if value else "0"


def count(value: float) -> str:
    """Spell a count, or a sum of weights that are not whole."""
    return f"{value:,}" if isinstance(value, int | np.integer) else f"{value:,.{DIGITS + 1}g}"


def counts(values: Iterable[int]) -> str:
    return " ".join(map(str, values))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def weighted_rows(weights: Any) -> str:
    return f"{plural(len(weights), 'row')} with a total weight of {count(weights.sum())}"


def times(values: Any) -> list[str]:
    """Spell dates, all as finely as the finest needs, or durations."""
    values = np.asarray(values)
    if values.dtype.kind == "m":
        return list(map(duration, values))
    texts = np.datetime_as_string(values).tolist()
    for nothing in ("000", "000", ".000", ":00", "T00:00"):
        if all(":" in text and text.endswith(nothing) for text in texts):
            texts = [text.removesuffix(nothing).rstrip(".") for text in texts]
    return [text.replace("T", " ") for text in texts]


def duration(value: Any) -> str:
    """Spell a duration as `2d 3:04:05.5`, or in seconds if it is less than a minute."""
    total = seconds(value)
    if total is None:
        return str(value)
    if abs(total) < 60:
        return f"{total:f}s"
    whole, point, fraction = f"{total.copy_abs():f}".partition(".")
    days, rest = divmod(int(whole), int(SECONDS["D"]))
    clock = f"{rest // 3600}:{rest // 60 % 60:02}:{rest % 60:02}{point}{fraction}"
    parts = [f"{days}d"] * bool(days) + [clock] * bool(rest or fraction)
    return "-" * (total < 0) + " ".join(parts)


def seconds(value: np.timedelta64) -> Decimal | None:
    """Return a duration's exact seconds; None for months, which have no fixed length."""
    unit, multiple = np.datetime_data(value.dtype)
    ticks = int(value.astype(np.int64)) * multiple
    if unit not in SECONDS:
        return None
    if SECONDS[unit] < 1:
        return Decimal(f"{ticks}e-{PLACES[unit]}").normalize()
    return Decimal(ticks * int(SECONDS[unit]))
