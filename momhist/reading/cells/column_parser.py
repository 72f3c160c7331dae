"""From a column's cells to its values, with the missing ones marked and any other refused."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from momhist.messages import Message, Option
from momhist.reading.cells.dates import DateParser
from momhist.reading.cells.digit_patterns import groups_of
from momhist.reading.cells.notation import MISSING, Kind, decimal_mark_shown, kind_of, unflagged
from momhist.reading.cells.numerals import DecimalHint, NumberParser
from momhist.reading.cells.stray_cells import advice_for
from momhist.reading.cells.values import Values, without_marked
from momhist.reading.citing import SURE_POINT
from momhist.reading.raw_table import CellBatch, ColumnPart, RawTable
from momhist.reading.read_options import Options


class ColumnParser:
    """Parses one column of a table, batch by batch."""

    def __init__(self, table: RawTable, index: int, kind: Kind, options: Options) -> None:
        self._table, self._index, self._options = table, index, options
        self._place = table.place(index)
        self._parser: NumberParser | DateParser | None = (
            None if kind is Kind.MISSING else self._new(kind)
        )
        self._present: list[NDArray[np.bool_]] = [np.zeros(0, bool)]
        self._rows: list[Sequence[int]] = []
        self._size = 0
        self._flag = re.compile("|".join(map(re.escape, options.flags))).search

    def add(self, batch: CellBatch) -> None:
        cells = batch.column(self._index)
        marks, flags = self._options.marks, self._options.flags
        if flags:
            cells = [unflagged(c, marks, flags) if self._flag(c) else c for c in cells]
        present = self._add_stand_ins(batch.rows, cells)
        if marks:
            cells = ["" if cell.strip() in marks else cell for cell in cells]
        for group in groups_of(ColumnPart(batch.rows, cells, self._size)):
            if group.pattern in MISSING:
                continue
            first, present[group.at] = group.first(), True
            self._parser = self._parser or self._new(kind_of(first.text))
            if not self._parser.add(group):
                before = self._size + int(group.at[0])
                advice = advice_for(first, self._table, self._index, before, self._options)
                raise self._place.error(*first, f"is not {self._parser.noun}. ", advice)
        self._present.append(present)
        self._rows.append(batch.rows if isinstance(batch.rows, range) else array("I", batch.rows))
        self._size += len(cells)

    def _add_stand_ins(self, rows: Sequence[int], cells: Sequence[str]) -> NDArray[np.bool_]:
        """Add the numbers that the user gave for marks, and return where those are."""
        given = {mark: _with_sure_point(number) for mark, number in self._options.read_as}
        if not given:
            return np.zeros(len(cells), bool)
        numbers = [given.get(cell.strip(), "") for cell in cells]
        for group in groups_of(ColumnPart(rows, numbers, self._size)):
            if not group.pattern:
                continue
            self._parser = self._parser or self._new(Kind.NUMBER)
            if isinstance(self._parser, DateParser):
                at = group.at[0]
                problem = Message("is among dates, and ", Option("read_as"), " gives numbers. See ")
                raise self._place.error(rows[at], cells[at], problem, Option("missing"), ".")
            self._parser.add(group, in_any_unit=True)
        return np.array(list(map(bool, numbers)), bool)

    def row_at(self, position: int) -> int:
        """Return the row of the cell that has so many others before it."""
        for rows in self._rows:
            if position < len(rows):
                break
            position -= len(rows)
        return rows[position]

    def finish(self) -> Values:
        parser = self._parser or self._new(Kind.NUMBER)
        values = Values(*parser.finish(self._size), np.concatenate(self._present), parser.notes)
        return without_marked(values, self._options.missing)

    def _new(self, kind: Kind) -> NumberParser | DateParser:
        if kind is Kind.DATE:
            return DateParser(self._place, self._options.date_order)
        others = (cell for row in self._table.head for cell in row.cells[:100])
        shown = frozenset(filter(None, map(decimal_mark_shown, others)))
        hint = DecimalHint(shown, self._table.delimiter == ";")
        return NumberParser(self._place, self._options.decimal, hint)


def _with_sure_point(number: str) -> str:
    """Spell a number so that it says nothing of the column's decimal mark."""
    return re.sub(r"\.(?=\d)", SURE_POINT, number).replace(".", "")
