"""From cells to integers and one power of ten. No float is ever made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.errors import LimitError
from momhist.messages import Option
from momhist.reading import limits
from momhist.reading.cells.digit_patterns import INT64_DIGITS, PatternGroup
from momhist.reading.cells.notation import LONGEST_PATTERN, NumberSpelling, number_spelling
from momhist.reading.citing import ColumnPlace, either, quoted
from momhist.reading.raw_table import Cell

_NAMES = {".": "point", ",": "comma"}
_TOO_LONG = f"is past the limit of {limits.DIGITS:,} digits, written out in full. Round or fix it."
_POWERS = 10 ** np.arange(INT64_DIGITS + 1, dtype=np.int64)


class DecimalHint(NamedTuple):
    """What the rest of the file says of its decimal mark."""

    shown: frozenset[str] = frozenset()
    semicolons: bool = False


@dataclass
class _NumberGroup:
    """Numbers of one pattern. The decimal mark moves their point, and never changes a digit."""

    at: NDArray[np.int32]
    integers: NDArray[Any]
    powers: NDArray[np.int16] | int
    spelling: NumberSpelling
    first: Cell

    def exponents(self, mark: str) -> NDArray[np.int64]:
        return np.asarray(self.powers, np.int64) - self.spelling.places[mark]


class NumberParser:
    """Collects a column's numbers, and the evidence of how they are written."""

    noun = "a number"

    def __init__(self, place: ColumnPlace, decimal: str | None, hint: DecimalHint) -> None:
        self._place, self._decimal, self._hint = place, decimal, hint
        self._pieces: list[_NumberGroup] = []
        self._marks: dict[str, Cell] = {}
        self._units: dict[str, Cell] = {}
        self._ambiguous: Cell | None = None

    def add(self, group: PatternGroup, *, in_any_unit: bool = False) -> bool:
        """Take the cells of `group`, or return False if they are not numbers."""
        first = group.first()
        if len(group.pattern) > LONGEST_PATTERN and group.digits.shape[1] > limits.DIGITS:
            raise self._place.error(*first, _TOO_LONG, kind=LimitError)
        spelling = number_spelling(group.pattern) if len(group.pattern) <= LONGEST_PATTERN else None
        if spelling is None:
            return False
        if not in_any_unit:
            self._units.setdefault(spelling.unit, first)
        self._note_mark(group, spelling)
        powers = self._powers(group, spelling)
        integers = group.integers(*spelling.body)
        signed = -integers if spelling.negative else integers
        at = (group.at + group.part.offset).astype(np.int32)
        self._pieces.append(_NumberGroup(at, signed, powers, spelling, first))
        return True

    def finish(self, size: int) -> tuple[NDArray[Any], int]:
        """Return `size` integers, zero where a cell was missing, and their exponent."""
        self._check_units()
        mark = self._mark()
        exponent = min([0, *(int(piece.exponents(mark).min()) for piece in self._pieces)])
        self._check_spread(mark, exponent)
        values: NDArray[Any] = np.zeros(size, np.int64)
        while self._pieces:
            piece = self._pieces.pop()
            scaled = _times_ten_to(piece.integers, piece.exponents(mark) - exponent)
            if scaled.dtype == object:
                values = values.astype(object, copy=False)
            values[piece.at] = scaled
        return _in_lowest_terms(values, exponent)

    @property
    def notes(self) -> Sequence[str]:
        return ["Read percentages as written: 12% is 12."] if "%" in self._units else []

    def _note_mark(self, group: PatternGroup, spelling: NumberSpelling) -> None:
        if len(spelling.places) == 1:
            self._marks.setdefault(next(iter(spelling.places)), group.first())
        elif spelling.is_ambiguous:
            self._ambiguous = self._ambiguous or group.first()
            # No one writes 0,123 for a hundred and twenty-three.
            if (small := group.digits[:, 0] == 0).any():
                self._marks.setdefault(_mark_in(spelling), group.first(small))

    def _powers(self, group: PatternGroup, spelling: NumberSpelling) -> NDArray[np.int16] | int:
        digits = group.pattern.count("0", *spelling.body)
        if spelling.power is None:
            if digits > limits.DIGITS:
                raise self._place.error(*group.first(), _TOO_LONG, kind=LimitError)
            return 0
        powers = np.minimum(group.integers(*spelling.power), 10 * limits.DIGITS).astype(np.int64)
        if group.pattern[spelling.power[0]] == "-":
            powers = -powers
        exponents = powers - max(spelling.places.values())
        written_out = np.maximum(digits + np.maximum(exponents, 0), -exponents)
        if (wild := written_out > limits.DIGITS).any():
            raise self._place.error(*group.first(wild), _TOO_LONG, kind=LimitError)
        return np.asarray(powers, np.int16)

    def _check_units(self) -> None:
        units = dict(self._units)
        if not units.keys() & {"%", "‰"}:
            units.pop("", None)  # Sheets often put the currency on the first row only.
        if len(units) > 1:
            one, other = sorted(units.values())[:2]
            raise self._place.error(
                *other, f"is not in the unit of {one.cited}. Convert the column to one unit."
            )

    def _mark(self) -> str:
        if self._decimal:
            for mark, cell in self._marks.items():
                if mark != self._decimal:
                    given = Option("decimal", _NAMES[self._decimal])
                    raise self._place.error(*cell, "does not fit ", given, ". Fix the cell.")
            return self._decimal
        if len(self._marks) > 1:
            one, other = sorted(self._marks.values())
            problem = f"has another decimal mark than {one.cited}. Write them the same way."
            raise self._place.error(*other, problem)
        if self._marks or self._ambiguous is None:
            return next(iter(self._marks), ".")
        if likely := self._mark_from_context():
            return likely
        raise self._place.error(
            *self._ambiguous,
            "may have a decimal mark or a thousands separator, and no other row tells. Add ",
            either("decimal", "point", "comma"),
            ".",
        )

    def _mark_from_context(self) -> str | None:
        shown, semicolons = self._hint
        written = {_mark_in(p.spelling) for p in self._pieces if p.spelling.is_ambiguous}
        if shown == {"."}:
            return "."
        if shown == {","} and (semicolons or written == {","}):
            return ","
        # 1.234 is an ordinary decimal unless something points to the Continent.
        continental = shown or semicolons or self._units.keys() - {"", "%", "$", "£"}
        return "." if written == {"."} and not continental else None

    def _check_spread(self, mark: str, exponent: int) -> None:
        """Refuse before one tiny or huge number pads millions of others with zeros."""
        total = sum(
            int(np.broadcast_to(piece.exponents(mark) - exponent, len(piece.at)).sum())
            for piece in self._pieces
        )
        if total > limits.COLUMN_DIGITS:
            wild = max(self._pieces, key=lambda piece: np.abs(piece.exponents(mark)).max())
            raise LimitError(
                f"{self._place.origin}, column {self._place.column}: numbers like "
                f"{quoted(wild.first.text)} in row {wild.first.row} take the column past the limit "
                f"of {limits.COLUMN_DIGITS:,} digits in all. Round them, or fix the cells."
            )


def _mark_in(ambiguous: NumberSpelling) -> str:
    """Return the mark that stands in a number like 1,234."""
    return max(ambiguous.places, key=ambiguous.places.__getitem__)


def _times_ten_to(integers: NDArray[Any], shifts: NDArray[np.int64]) -> NDArray[Any]:
    if integers.dtype != object and shifts.max() <= INT64_DIGITS:
        factors = _POWERS[shifts]
        if np.all(np.abs(integers) <= np.iinfo(np.int64).max // factors):
            return np.asarray(integers * factors)
    distinct, which = np.unique(shifts, return_inverse=True)
    powers = np.array([10 ** int(shift) for shift in distinct], object)
    return np.asarray(integers.astype(object) * powers[which.reshape(-1)])


def _in_lowest_terms(values: NDArray[Any], exponent: int) -> tuple[NDArray[Any], int]:
    """Drop the decimal places that are zero throughout, so that 1.50 and 1.5 read the same."""
    # Nearly always the first few values show that there are none.
    if exponent < 0 and not np.any(values[:100] % 10):
        common = int(np.gcd.reduce(values))
        places = 0
        while places < -exponent and common % 10 == 0:
            common, places = common // 10, places + 1
        values, exponent = (values // 10**places if common else values), exponent + places
    if values.dtype == object:
        try:
            values = values.astype(np.int64)
        except OverflowError:
            return values, exponent
    return values, exponent
