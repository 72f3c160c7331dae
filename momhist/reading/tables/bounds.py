"""Where a table ends, far below its first rows too, and what to tell the user then."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice

import numpy as np

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.cells.notation import MISSING, VALUES, is_year
from momhist.reading.citing import at_row
from momhist.reading.raw_table import HEAD_ROWS, CellBatch, Row, skipped
from momhist.reading.tables.layout import Layout, ends_in
from momhist.reading.tables.profile import SEVERAL_WORDS, Profile
from momhist.reading.tables.row_types import (
    HEADINGS,
    NUMBERED,
    TEXT,
    RowType,
    TypedRow,
    classified,
    type_of,
)

_LONGEST_BREAK = 10 * HEAD_ROWS
_ROWS_AROUND = 8
_SKIPS_LISTED = 20
_SHORTEST_TABLE = 3


def refuse_table_among(titles: Sequence[Row], start: int, profile: Profile, origin: str) -> None:
    """Raise if what would be skipped above row `start` holds a table of another width."""

    def width(line: TypedRow) -> int:
        values = sum(kind in VALUES for kind in profile.kinds(line.row))
        is_data = 2 * values > line.row.filled > 1 and line.type is not RowType.PROSE
        return len(line.row.cells) if is_data and not profile.lacks_its_time(line.row) else 0

    for cells, group in groupby(classified(titles, profile), width):
        if cells and len(rows := [line.row for line in group]) >= _SHORTEST_TABLE:
            raise InputError(
                f"{origin}, {rows[0].cited} starts another table than row {start} does. Add ",
                _either_table(rows[0].number, rows[-1].number, start),
            )


@dataclass
class Bounds:
    """Watches a table's rows for its end, and tells an end from a bad cell."""

    origin: str
    rows: Callable[[int], Iterator[Row]]  # The rows that the user has left in, from a number on.
    profile: Profile
    header: TypedRow | None
    top: Sequence[Row]  # The header, and the titles and units around it.
    start: int
    second: Layout | None  # A second table in the first rows. This profile may not find it.
    notes: list[str]
    _last: Sequence[Row] = ()  # The end of the batch before.
    _has_warned: bool = False

    def copy(self, notes: list[str]) -> Bounds:
        return replace(self, notes=notes)

    def watch(self, batch: CellBatch, column: int) -> None:
        """RowType where a second table could begin without a cell that is no number."""
        for at in self._suspects(batch, column):
            if type_of(self._part(batch, at, at + 1)[0], self.profile) is RowType.DATA:
                continue
            rows = [*self._last, *self._part(batch, at - _ROWS_AROUND, at)][-_ROWS_AROUND:]
            for end in self._ends(rows + self._part(batch, at, at + _ROWS_AROUND)):
                if end.header:
                    raise self._second_table(end)
                if end.first and end.first.cell(column) and not self._has_warned:
                    self._has_warned = True
                    note = f"Read on past {_top(end).cited}. If a second table starts there, add "
                    self.notes.append(Message(note, self._rows_above(end), "."))
        self._last = self._part(batch, len(batch.rows) - _ROWS_AROUND, len(batch.rows))

    def finish(self, column: int) -> None:
        """Raise at a footer that has a number where the `column` is, and so raised no error."""
        for end in self._ends(self._last):
            kinds = (self.profile.kinds(line.row)[column : column + 1] for line in end.between)
            is_footer = not end.first and end.between[0].type is RowType.PROSE
            if is_footer and not all(map(VALUES.isdisjoint, kinds)):
                raise at_row(_top(end).number, self._unlike_the_table(end))

    def footer_at(self, number: int) -> tuple[int, str] | None:
        """Return the table's last row and a note, if row `number` failed for being in a footer.

        Raise if it may lie outside the table, and return None if the fault is its own.
        """
        if self.second and number >= _top(self.second).number:
            raise self._second_table(self.second)
        rows = list(islice(self.rows(max(self.start, number - HEAD_ROWS)), _LONGEST_BREAK))
        ends = (end for end in self._ends(rows) if _top(end).number <= number)
        end = next(
            (end for end in ends if end.header or number <= end.between[-1].row.number), None
        )
        if end is None:
            return None
        if end.first:
            raise self._second_table(end)
        first, footer = end.between[0], [line.row for line in end.between]
        is_text = {line.type for line in end.between} <= TEXT | HEADINGS
        is_text &= len(rows) < _LONGEST_BREAK  # Or else it may go on.
        is_brief = first.type is RowType.NOTE and not SEVERAL_WORDS.search(first.row.text)
        if is_text and first.after_gap and first.type in TEXT and not is_brief:
            return end.last.number, skipped(footer, "below")
        fits = len(first.row.cells) == self.profile.width and self.profile.cells(first.row, *VALUES)
        if is_text and fits and self.profile.spaced:
            whole = Option("rows", (self.start, footer[-1].number))
            why = f", since {first.row.cited} is a sentence. If it is data, add "
            return end.last.number, Message("Read ", self._rows_above(end), why, whole, ".")
        raise self._unlike_the_table(end)

    def _ends(self, rows: Sequence[Row]) -> Iterator[Layout]:
        return ends_in(classified(rows, self.profile), self.profile, self.header)

    def _part(self, batch: CellBatch, start: int, stop: int) -> list[Row]:
        """Return some rows, without the batch's padding if spaces are the delimiter."""
        rows = batch.part(max(start, 0), stop)
        if self.profile.spaced:
            return [Row(number, [*filter(None, cells)] or [""]) for number, cells in rows]
        return rows

    def _suspects(self, batch: CellBatch, column: int) -> Iterator[int]:
        """Yield the positions of rows that pass for data in `column`, but may be a header."""
        cells, firsts, numbers = batch.column(column), batch.column(0), batch.rows
        corner = self.header.row.cells[0] if self.header and self.header.type in NUMBERED else None
        if corner is not None and corner in firsts:
            yield from (at for at, cell in enumerate(firsts) if cell == corner)
        above = self._last[-1].end if self._last else numbers[0] - 1
        steps = np.diff(numbers if numbers[-1] - above > len(numbers) else [], prepend=above)
        for at in np.flatnonzero(steps > self.profile.spacing).tolist():
            is_period = column not in self.profile.years and is_year(cells[at])
            if is_period or cells[at].strip() in MISSING or not firsts[at]:
                yield at

    def _rows_above(self, end: Layout) -> Option:
        return Option("rows", (self.start, end.last.number))

    def _unlike_the_table(self, end: Layout) -> InputError:
        problem = f"{self.origin}, {_top(end).cited} is not like the rows above it."
        return InputError(problem, " If the table ends there, add ", self._rows_above(end), ".")

    def _second_table(self, end: Layout) -> InputError:
        assert end.first is not None
        place, before = f"{self.origin}, {_top(end).cited}", end.last
        apart = _either_table(self.start, before.number, end.first.number)
        texts = {line.row.text for line in end.between}
        if end.header and texts <= {row.text for row in self.top}:
            # Long listings, and files that were joined, repeat the header.
            again = (row.number for row in self.rows(self.start) if row.text in texts)
            skip = Option("skip_rows", list(islice(again, _SKIPS_LISTED)))
            goes_on = Message(
                "If the table goes on, add ", skip, ". If a second table starts, add "
            )
            return InputError(f"{place} repeats the header. ", goes_on, apart)
        fits = self.header and len(self.header.row.cells) == len(end.first.cells)
        if self.header and fits and next(self.rows(self.start)).number == before.number:
            # One row is far more often metadata than a table, and a sample of one looks plausible.
            header, rows = Option("header", self.header.row.number), (end.first.number, None)
            return InputError(
                f"{place} is no data, and only {before.cited} lies above it. ",
                Message(
                    "If both describe the columns, add ", header, " and ", Option("rows", rows)
                ),
                Message(". If they belong to two tables, give ", Option("rows"), " one of those."),
            )
        is_sure = end.header and (end.between[1:] or end.header.type in {*NUMBERED, RowType.REPEAT})
        if is_sure or len(before.cells) != len(end.lines[-1].row.cells):
            return InputError(f"{place} starts a second table. Add ", apart)
        skip = Option("skip_rows", [line.row.number for line in end.between[:_SKIPS_LISTED]])
        skip_them = Message(" If it is all one table, add ", skip, ".")
        return InputError(f"{place} may start a second table. If so, add ", apart, skip_them)


def _top(end: Layout) -> Row:
    return end.between[0].row


def _either_table(first: int, last: int, second: int) -> Message:
    one, other = Option("rows", (first, last)), Option("rows", (second, None))
    return Message(one, " for the first, or ", other, " for the second.")
