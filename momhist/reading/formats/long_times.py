"""Times of 24 hours or more in xls and xlsb, which calamine gives as the calendar's first dates.

It does not show a cell's format, so the evidence is the rest of the column.
"""

from __future__ import annotations

import datetime
from itertools import chain, zip_longest
from typing import Any

from momhist.reading.formats.corrections import Correction, correct
from momhist.reading.formats.xlsx import LONGEST_DURATION

# Day 0 of each calendar. Excel's first has a 29 February 1900, so days 59 and 60 read alike.
_EPOCHS = (datetime.datetime(1899, 12, 31), datetime.datetime(1904, 1, 1))
_LAST_YEAR = 1906
_LONGEST_SURE = datetime.timedelta(59)
_CONVERTED = "Read the times of 24 hours or more as durations, like the shorter ones beside them."
_DOUBTED = (
    "These dates are all near the start of Excel's calendar, so they may be times of 24 hours or "
    "more. If so, format the cells as [h]:mm:ss, or save the file as xlsx."
)


def mend_long_times(values: list[list[Any]]) -> dict[int, list[str]]:
    """Make durations of such dates among times of day. Return each doubtful column's note."""
    cells = chain.from_iterable(values)
    if not any(isinstance(cell, datetime.date) and cell.year <= _LAST_YEAR for cell in cells):
        return {}
    notes, corrections = {}, []
    for index, column in enumerate(zip_longest(*values)):
        dates = {row: cell for row, cell in enumerate(column) if isinstance(cell, datetime.date)}
        for epoch in _EPOCHS if dates else ():
            lengths = {row: _as_datetime(date) - epoch for row, date in dates.items()}
            if not all(0 < length.days < LONGEST_DURATION for length in lengths.values()):
                continue
            is_sure = datetime.time in map(type, column) and max(lengths.values()) < _LONGEST_SURE
            notes[index] = [_CONVERTED if is_sure else _DOUBTED]
            if is_sure:
                corrections += [Correction.at(row, index, lengths[row]) for row in lengths]
    correct(values, corrections)
    return notes


def _as_datetime(date: datetime.date) -> datetime.datetime:
    if isinstance(date, datetime.datetime):
        return date
    return datetime.datetime.combine(date, datetime.time())
