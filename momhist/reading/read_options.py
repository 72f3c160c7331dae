"""The table of the reader's options: each one's name, default, check, and form in the command."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_type_hints

from momhist.errors import InputError, InputTypeError
from momhist.messages import Option
from momhist.reading.citing import joined, quoted

ONE_COLUMN = ""
WHITESPACE = " "
PLAIN_NUMBER = r"[-+]?[0-9]{1,400}(?:\.[0-9]{0,400})?(?:[eE][-+]?[0-9]{1,3})?"

_DateOrder = Literal["dmy", "mdy", "ymd"]
_SOME_ROWS = Option("rows", (2, 40))
_DASH_IS_ZERO = Option("read_as", {"-": 0})
_DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "comma": ","}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "none": ONE_COLUMN}
_DELIMITERS |= {"comma": ",", "semicolon": ";", "pipe": "|"}


def _text(option: Option, value: object) -> str:
    if isinstance(value, str):
        return value
    raise InputTypeError(option, f" takes text, not {type(value).__name__}.")


def _whole(option: Option, value: object) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise InputTypeError(option, f" takes a whole number, not {type(value).__name__}.")


def _several(value: object) -> Iterable[object]:
    return value if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _one_of(option: Option, value: object, choices: Iterable[str]) -> str:
    text = _text(option, value)
    if text not in choices:
        raise InputError(option, f" is {quoted(text)}. Give {' or '.join(map(quoted, choices))}.")
    return text


def _name_or_number(option: Option, value: object) -> str | int:
    return value if isinstance(value, str) else _whole(option, value)


def _marks(_: Option, value: object) -> frozenset[str]:
    return frozenset(str(mark).strip() for mark in _several(value))


def _numbers_for_marks(option: Option, value: object) -> tuple[tuple[str, str], ...]:
    if not isinstance(value, Mapping):
        raise InputTypeError(option, " takes marks and numbers, as in ", _DASH_IS_ZERO, ".")
    pairs = {_text(option, mark).strip(): str(number).strip() for mark, number in value.items()}
    for mark, number in pairs.items():
        if re.fullmatch(PLAIN_NUMBER, mark) or not re.fullmatch(PLAIN_NUMBER, number):
            problem = f" would read {quoted(mark)} as {quoted(number)}. Give a mark that is no "
            raise InputError(option, problem, "number, and a number, as in ", _DASH_IS_ZERO, ".")
    return tuple(pairs.items())


def _decimal(option: Option, value: object) -> str:
    return _DECIMALS[_one_of(option, value, _DECIMALS)]


def _delimiter(option: Option, value: object) -> str:
    text = _text(option, value)
    text = _DELIMITERS.get(text, text)
    if len(text) > 1 or text.isalnum() or text in {'"', "\n", "\r", "\0"}:
        raise InputError(option, f" is {quoted(text)}. Give one mark, or tab, space or none.")
    return text


def _date_order(option: Option, value: object) -> str:
    return _one_of(option, value, get_args(_DateOrder))


def _header(option: Option, value: object) -> int:
    row = _whole(option, value)
    if row < 0:
        raise InputError(option, f" is {row}. Give a row from 1, or 0 if there is no header.")
    return row


def _row(option: Option, value: object) -> int:
    row = _whole(option, value)
    if row == 0:
        raise InputError(option, " is 0. Rows count from 1, or back from -1.")
    return row


def _rows_to_skip(option: Option, value: object) -> frozenset[int]:
    return frozenset(_row(option, row) for row in _several(value))


def _row_range(option: Option, value: object) -> tuple[int | None, int | None]:
    ends = tuple(_several(value))
    if len(ends) != 2:
        raise InputTypeError(option, " takes a first and a last row, as in ", _SOME_ROWS, ".")
    first, last = (None if end is None else _row(option, end) for end in ends)
    if first and last and first > last and (first > 0) == (last > 0):
        raise InputError(option, f" ends at {last}, before it starts. Give the first row first.")
    return first, last


def _flags(option: Option, value: object) -> tuple[str, ...]:
    flags = {_text(option, flag).strip() for flag in _several(value)}
    for flag in flags:
        if not flag.strip("0123456789+-−.,"):
            raise InputError(
                option, f" is {quoted(flag)}, which may be part of a number. Fix the cells."
            )
    return tuple(sorted(flags, key=lambda flag: (-len(flag), flag)))


def _comment(option: Option, value: object) -> str:
    return "" if value == "none" else _text(option, value)


def _switch(_: Option, value: object) -> bool:
    return bool(value)


class Spec(NamedTuple):
    """How an option is checked, and how the command takes and describes it."""

    check: Callable[[Option, object], object]
    help: str
    typed_as: object = str | None
    is_common: bool = False  # Otherwise it is needed only where a file can be read two ways.
    takes_hyphen: bool = False


_MANY = tuple[str, ...]


@dataclass(frozen=True)
class Options:
    """The checked arguments of `read`. None leaves a matter to the file's evidence."""

    column: Annotated[
        str | int | None,
        Spec(
            _name_or_number, "The column to read: its name, or its number from 1.", is_common=True
        ),
    ] = None
    weights: Annotated[
        str | int | None,
        Spec(_name_or_number, "The column of weights, such as frequencies.", is_common=True),
    ] = None
    sheet: Annotated[
        str | int | None,
        Spec(
            _name_or_number,
            "The sheet of a workbook, or the list in a JSON file: its name, or its number from 1.",
            is_common=True,
        ),
    ] = None
    missing: Annotated[
        frozenset[str],
        Spec(
            _marks,
            "Text that marks a missing value, besides empty, NA, NaN, #N/A and null. Repeatable.",
            _MANY,
            is_common=True,
            takes_hyphen=True,
        ),
    ] = frozenset()
    decimal: Annotated[str | None, Spec(_decimal, "The decimal mark: point or comma.")] = None
    delimiter: Annotated[
        str | None,
        Spec(
            _delimiter, "What parts the columns: a character, tab, space, or none for one column."
        ),
    ] = None
    date_order: Annotated[
        str | None,
        Spec(
            _date_order,
            "The order of day, month and year in dates like 03/04/2020; ymd also reads 20200403.",
            _DateOrder | None,
        ),
    ] = None
    encoding: Annotated[str | None, Spec(_text, "The text encoding, such as cp1252.")] = None
    header: Annotated[
        int | None, Spec(_header, "The row that names the columns, or 0 if none does.", int | None)
    ] = None
    skip_rows: Annotated[
        frozenset[int],
        Spec(_rows_to_skip, "Leave out this row; -1 is the last. Repeatable.", tuple[int, ...]),
    ] = frozenset()
    rows: Annotated[
        tuple[int | None, int | None],
        Spec(_row_range, "Read only these rows as data, as in 5:40, 5: or :-3.", takes_hyphen=True),
    ] = (None, None)
    flags: Annotated[
        tuple[str, ...],
        Spec(_flags, "Drop this mark from beside a value, like e in 112 e. Repeatable.", _MANY),
    ] = ()
    read_as: Annotated[
        tuple[tuple[str, str], ...],
        Spec(
            _numbers_for_marks,
            "Read a mark as a number, as in -=0 or trace=0.05. Repeatable.",
            _MANY,
            takes_hyphen=True,
        ),
    ] = ()
    comment: Annotated[str | None, Spec(_comment, "What starts a comment line, or none.")] = None
    keep_totals: Annotated[
        bool, Spec(_switch, "Read rows that look like totals as data.", bool)
    ] = False

    @cached_property
    def marks(self) -> frozenset[str]:
        """The text that the user has said may stand where a value belongs."""
        return self.missing.union(mark for mark, _ in self.read_as)

    def leaves_out(self, row: int) -> bool:
        """Tell whether the user has ruled out a row. Rows must be counted from the top by now."""
        first, last = self.rows
        return row in self.skip_rows or not (first or row) <= row <= (last or row)

    def counted_from_the_top(self, last_rows: Callable[[int], Sequence[int]]) -> Options:
        """Replace negative row numbers. `last_rows(n)` gives the numbers of the last n rows."""
        furthest = -min([0, *self.skip_rows, *filter(None, self.rows)])
        if not furthest:
            return self
        numbers = last_rows(furthest)

        def counted(row: int | None, beyond: int) -> int | None:
            if row is None or row > 0:
                return row
            return numbers[row] if -row <= len(numbers) else beyond

        first, last = self.rows
        skips = frozenset(filter(None, (counted(row, 0) for row in self.skip_rows)))
        # A last row from before the top leaves no rows at all.
        rows = (2, 1) if counted(last, 0) == 0 else (counted(first, 1), counted(last, 0))
        return replace(self, skip_rows=skips, rows=rows)

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> Options:
        """Take each option from `given` by its name, or raise on the first that is unusable."""
        names = (name for name in SPECS if given[name] is not None)
        values: dict[str, Any] = {n: SPECS[n].check(Option(n), given[n]) for n in names}
        options = cls(**values)
        for mark in options.missing.intersection(dict(options.read_as)):
            both = joined(" and ", Option("missing"), Option("read_as"))
            raise InputError(both, f" both have {quoted(mark)}. Give it to one of them.")
        return options


SPECS: dict[str, Spec] = {
    name: hint.__metadata__[0]
    for name, hint in get_type_hints(Options, include_extras=True).items()
}
