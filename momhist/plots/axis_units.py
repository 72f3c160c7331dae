"""The units that a picture is drawn in.

Floats draw most samples as they are. Times, and numbers that are huge, tiny or far from zero, are
first shifted and scaled exactly. The frame is the same after that, so every result carries over.
"""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from gmpy2 import mpq
from numpy.typing import NDArray

from momhist.analysis.shape_table import Shapes, table_of, with_table
from momhist.problem import Problem, problem_of
from momhist.samples.calendar import ticks_per_second
from momhist.samples.decimals import Rational, nearest_float
from momhist.samples.intake import part_of
from momhist.samples.sample import Sample
from momhist.samples.units import is_time
from momhist.samples.value_range import UNBOUNDED, Bounds, values_within
from momhist.shapes.histogram import AnyHistogram, with_problem
from momhist.time_units import MONTHS, NAMES, SECONDS

_FARTHEST = 10**6  # From zero, in ranges. Past this, floats would blur the smallest cells.
_WIDEST_POWER = 100  # Past this power of ten, a variance is near the end of floats.
_DIGITS = 4
_CLOCK_UNITS = ("D", "h", "m", "s", "ms", "us", "ns")


@dataclass(frozen=True)
class AxisUnits:
    """A place x of the caller's is drawn at (x − shift)·scale."""

    original: Problem
    shift: Rational
    scale: Rational
    unit: str = ""
    """What a drawn length counts, if not the caller's own unit."""
    zero: str = ""
    """What a drawn place is measured from, if not zero."""

    @cached_property
    def problem(self) -> Problem:
        """The same problem, in drawn units."""
        sample = self.original.sample
        if not (self.unit or self.zero):
            return self.original
        places = sample.in_frame_order(sample.values) * sample.frame.unit + sample.frame.zero
        drawn = replace(sample, distinct=(places - self.shift) * self.scale, exponent=0, zone=None)
        return replace(self.original, sample=drawn)

    def convert(self, histogram: AnyHistogram) -> AnyHistogram:
        if self.problem is problem_of(histogram):
            return histogram
        return with_problem(histogram, self.problem)

    def convert_all(self, shapes: Shapes) -> Shapes:
        if self.problem is table_of(shapes).problem:
            return shapes
        return with_table(shapes, replace(table_of(shapes), problem=self.problem))

    def place(self, exact: Any) -> float:
        """Return where an exact point of the caller's axis is drawn."""
        return nearest_float((exact - self.shift) * self.scale)

    def length(self, exact: Any) -> float:
        return nearest_float(exact * self.scale)

    @cached_property
    def low(self) -> float:
        return self.place(min(self.original.sample.ends))

    @cached_property
    def span(self) -> float:
        return self.length(self.original.sample.extent)

    def rug(
        self, most: int = 2000, is_log: bool = False, within: Bounds = UNBOUNDED
    ) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Return the distinct values and their repeats, merging those too close to tell apart."""
        sample = self.original.sample
        kept = values_within(sample, within)
        sample = (
            part_of(sample, kept) if 0 < kept.stop - kept.start < len(sample.distinct) else sample
        )
        low, span = self.place(min(sample.ends)), self.length(sample.extent)
        if not sample.extent:
            return np.array([low]), np.array([float(sample.n)])
        shares = 1 - sample.shares[::-1] if sample.mirrored else sample.shares
        repeats = sample.repeats.astype(np.float64)
        if len(shares) > most:
            along = np.log(low + span * shares) if is_log else shares
            cells = np.floor((along - along[0]) / (np.ptp(along) or 1) * most)
            _, firsts = np.unique(cells, return_index=True)
            shares, repeats = shares[firsts], np.add.reduceat(repeats, firsts)
        return low + span * shares, repeats

    # Text

    def length_label(self, what: str) -> str:
        return f"{what} ({self.unit})" if self.unit else what

    def length_text(self, exact: Any) -> str:
        """Spell a width of the caller's: "10 minutes", "1 week" or "width 2.5"."""
        if second := ticks_per_second(self.original.sample.distinct.dtype):
            sizes = {code: exact / (second * mpq(SECONDS[code])) for code in ("W", *_CLOCK_UNITS)}
            whole = (code for code, size in sizes.items() if size == round(size) and size < 1000)
            some = (code for code in _CLOCK_UNITS if sizes[code] >= 1)
            code = next(whole, next(some, "ns"))
            name = NAMES[code].removesuffix("s" * (sizes[code] == 1))
            return f"{number_text(float(sizes[code]))} {name}"
        size = self.length(exact)
        if is_time(self.original.sample):
            return f"{number_text(size)} {self.unit.removesuffix('s' * (size == 1))}"
        return f"width {number_text(size)} {self.unit}".strip()

    def place_label(self, what: str) -> str:
        measure = " ".join(filter(None, [self.unit, self.zero and f"from {self.zero}"]))
        return f"{what} ({measure})" if measure else what

    @cached_property
    def decimals(self) -> int:
        """How many decimals tell places apart."""
        return _DIGITS - math.floor(math.log10(self.span or abs(self.low) or 1))

    def place_text(self, place: float) -> str:
        return number_text(round(place, self.decimals), 12)

    # Dates

    @cached_property
    def calendar(self) -> tuple[np.datetime64, float] | None:
        """The date at 0 and the days in a unit; None unless a calendar can label the axis."""
        distinct = self.original.sample.distinct
        codes = {name: code for code, name in NAMES.items()}
        if distinct.dtype.kind != "M" or codes.get(self.unit) not in ("D", "h", "m", "s"):
            return None
        first, last = (distinct[[0, -1]].astype("M8[Y]").astype(np.int64) + 1970).tolist()
        margin = 4 * (last - first + 1)  # Edges reach past the data, and years run from 1 to 9999.
        if first - margin < 1 or last + margin > 9999:
            return None
        return distinct[0], float(SECONDS[codes[self.unit]] / SECONDS["D"])

    def date_text(self, place: float) -> str:
        """Spell a place as a date, to a thousandth of the range or so. It needs a `calendar`."""
        assert self.calendar is not None
        start, days = self.calendar
        moment = start.astype("M8[ms]") + np.timedelta64(round(place * days * 86_400_000), "ms")
        reach = self.span * days
        unit = "D" if reach > 1000 else "m" if reach > 1 else "s" if reach > 0.01 else "ms"
        return str(moment.astype(f"M8[{unit}]")).replace("T", " ")


def axis_units_for(problem: Problem, length: Any = None) -> AxisUnits:
    """`length` is that of the axis, where it can differ much from the sample's range."""
    sample = problem.sample
    low, high = sorted(sample.ends)
    if is_time(sample):
        unit, scale = _time_unit(sample, length or high - low)
        if sample.distinct.dtype.kind == "M" or _is_far(low, high):
            return AxisUnits(problem, low, scale, unit, str(sample.distinct[0]).replace("T", " "))
        return AxisUnits(problem, mpq(0), scale, unit)

    reach = length or (high - low) or abs(low) or mpq(1)
    power = math.floor(math.log10(int(reach.numerator)) - math.log10(int(reach.denominator)))
    units = AxisUnits(problem, mpq(0), mpq(1))
    if abs(power) > _WIDEST_POWER:
        units = replace(units, scale=mpq(10) ** -power, unit=f"units of 1e{power}")
    if _is_far(low, high):
        step = mpq(10) ** (power + 1)
        steps = math.floor(low / step)
        zero = Decimal(f"{steps}e{power + 1}")
        units = replace(
            units, shift=steps * step, zero=f"{zero:f}" if abs(power) < 20 else str(zero)
        )
    return units


def number_text(value: Any, digits: int = _DIGITS) -> str:
    if value is None:
        return "none"
    text = f"{value:,.0f}" if 10**digits <= abs(value) < 10**9 else f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−")


def _is_far(low: Rational, high: Rational) -> bool:
    return bool(abs(low) > _FARTHEST * ((high - low) or 1))


def _time_unit(sample: Sample, span: Rational) -> tuple[str, Rational]:
    """Return the longest unit of which the range has a few, and how many make one of the data's."""
    own, multiple = np.datetime_data(sample.distinct.dtype)
    if own not in (*_CLOCK_UNITS, "W"):
        return NAMES[own] if own in MONTHS else own, mpq(multiple)
    units = [(NAMES[code], mpq(SECONDS[own] * multiple / SECONDS[code])) for code in _CLOCK_UNITS]
    return next(((name, scale) for name, scale in units if (span or 3) * scale >= 3), units[-1])
