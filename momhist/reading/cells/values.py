"""The last step, for every format: drop what is missing, check the weights, make the `Column`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.citing import ColumnPlace
from momhist.reading.raw_table import Cell, label
from momhist.reading.read_options import PLAIN_NUMBER
from momhist.samples.column import Column


class Values(NamedTuple):
    """One entry for each row of a table; where `present` is false the entry means nothing."""

    values: NDArray[Any]
    exponent: int
    present: NDArray[np.bool_]
    notes: Sequence[str] = ()


def without_marked(parsed: Values, marks: frozenset[str]) -> Values:
    """Mark the numbers that equal one of the user's marks, so that -999 also covers -999.0."""
    values, present = parsed.values, parsed.present
    for mark in marks:
        if (value := as_stored(mark, values, parsed.exponent)) is not None:
            present = present & (values != value)
    return parsed._replace(present=present)


def as_stored(text: str, values: NDArray[Any], exponent: int) -> Any:
    """Return the number in `text` as `values` would hold it, or None if they cannot."""
    is_number = re.fullmatch(PLAIN_NUMBER, text)
    if values.dtype.kind == "f" and (is_number or text in ("inf", "-inf")):
        with np.errstate(over="ignore"):
            return values.dtype.type(text)
    if values.dtype.kind not in "iO" or not is_number:
        return None
    scaled = Fraction(text) * 10**-exponent
    return scaled.numerator if scaled.denominator == 1 else None


def check_finite(parsed: Values, place: ColumnPlace) -> None:
    if parsed.values.dtype.kind == "f":
        for position in np.flatnonzero(np.isinf(parsed.values) & parsed.present)[:1]:
            text = str(parsed.values[position])
            problem = Message(
                "is not a number. Fix the cell, or add ", Option("missing", [text]), "."
            )
            raise place.error(int(position) + 1, text, problem)


def as_counts(parsed: Values, place: ColumnPlace, cell_at: Callable[[int], Cell]) -> Values:
    """Return the weights, as int64 if all are whole. Raise at the first that is no weight."""
    values = parsed.values
    if values.dtype.kind in "mM":
        values = np.full(len(values), -1)
    values = np.where(parsed.present, values, 0)
    floats = np.asarray(Column(values, parsed.exponent), dtype=np.float64)
    for position in np.flatnonzero(~((floats >= 0) & (floats < np.inf)))[:1]:
        problem = Message("is not a weight. ", Option("weights"), " takes numbers of 0 or more.")
        raise place.error(*cell_at(int(position)), problem)
    if values.dtype.kind == "f":
        values = floats
    elif parsed.exponent:
        values = values.astype(object)
    counts, rest = values // 10**-parsed.exponent, values % 10**-parsed.exponent
    is_whole = (rest == 0).all() and (counts < 2**63).all()
    return Values(counts.astype(np.int64) if is_whole else floats, 0, parsed.present)


def column_of(
    parsed: Values,
    counts: Values | None,
    names: Sequence[str],
    index: int,
    origin: str,
    row_at: Callable[[int], int] = lambda position: position + 1,
) -> Column:
    present = parsed.present if counts is None else parsed.present & counts.present
    missing = len(present) - int(np.count_nonzero(present))
    if missing == len(present):
        raise InputError(
            f"{origin}, column {label(names, index)} has no values"
            f"{f': all {missing:,} are missing' if missing else ''}. Check the file and ",
            Option("column"),
            ".",
        )
    kept = present if missing else slice(None)
    weights = None if counts is None else counts.values[kept]
    first, last = int(present.argmax()), len(present) - 1 - int(present[::-1].argmax())
    return Column(
        parsed.values[kept],
        parsed.exponent,
        weights,
        name=names[index] or None,
        missing=missing,
        notes=tuple(parsed.notes),
        number=index + 1,
        rows=(row_at(first), row_at(last)),
    )
