"""From the raw rows of a text or a sheet to a table: header found, titles and skipped rows gone."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice, takewhile
from statistics import median_high
from typing import Protocol

from momhist.errors import InputError, LimitError
from momhist.messages import Message, Option
from momhist.reading import limits
from momhist.reading.cells.notation import VALUES, Kind, kind_of
from momhist.reading.citing import quoted
from momhist.reading.raw_table import BATCH_ROWS, HEAD_ROWS, CellBatch, RawTable, Row, skipped
from momhist.reading.read_options import WHITESPACE, Options
from momhist.reading.tables.bounds import Bounds, refuse_table_among
from momhist.reading.tables.layout import Layout, ask_about, ends_in, top_of
from momhist.reading.tables.numeric_header import numeric_header_notes
from momhist.reading.tables.profile import Profile
from momhist.reading.tables.row_checks import RowChecks
from momhist.reading.tables.row_types import RowType, TypedRow, classified, header_in, type_of
from momhist.reading.tables.selection import folded, is_numbering

_HEAD_CELLS = 200_000
_HEADERS_TRIED = 5
_LONGEST_MEASURED = 10 * HEAD_ROWS


class Grid(Protocol):
    """Rows of cells, without the blank ones, that can be gone through more than once."""

    def rows(self, start: int = 1) -> Iterator[Row]: ...
    def batches(self, start: int, width: int) -> Iterator[CellBatch]: ...
    def comment_above(self, number: int) -> Row | None: ...
    def may_hold(self, name: str) -> bool: ...


@dataclass(frozen=True)
class Head:
    """The first rows of the first table, with its titles and header."""

    rows: list[Row]
    profile: Profile
    header: Row | None
    start: int  # Rows with a lower number are not data.
    layouts: Sequence[Layout] = ()  # The one that was taken, and its rivals.
    second: Layout | None = None  # Where a second table starts, if that is in the first rows.

    @property
    def data(self) -> list[Row]:
        return [row for row in self.rows if row.number >= self.start]

    @property
    def titles(self) -> list[Row]:
        """The rows that were skipped unasked."""
        first, header = self.profile.options.rows[0] or 0, self.header and self.header.number
        above = (row for row in self.rows if first <= row.number < self.start)
        return [row for row in above if row.number != header]


def counted_from_the_top(grid: Grid, options: Options) -> Options:
    numbers = (row.number for row in grid.rows())
    return options.counted_from_the_top(lambda n: deque(numbers, min(n, limits.FILE_BYTES)))


def first_rows(grid: Grid, options: Options, count: int = HEAD_ROWS) -> Iterator[Row]:
    """Yield the first rows that the user has not ruled out."""
    start, cells = max(options.header or 1, options.rows[0] or 1), 0
    for seen, row in enumerate(islice(_rows_from(start, grid, options), count), 1):
        yield row
        cells += len(row.cells)
        if cells > _HEAD_CELLS and seen > 3:
            return


def head_of(
    grid: Grid, rows: list[Row], options: Options, *, spaced: bool, reach: int | None = None
) -> Head:
    """Find the table in its first `rows`. A header above them is sought in `reach` rows."""
    profile = Profile(rows, options, spaced=spaced)
    if (options.rows[0] or 1) > 1 and options.header != 0 and rows:
        rows = _rows_above(grid, rows, profile, options, reach) + rows
    head = _laid_out(rows, profile)

    # What lies below the table must not sway how the table is read.
    while end := _first_end(head):
        rows = [row for row in rows if row.number < end.between[0].row.number]
        head = _laid_out(rows, Profile(rows, options, spaced=spaced))
        head = replace(head, second=end if end.first else None)
    head = replace(head, header=head.header or _header_in_comment(head, grid, options))
    return replace(head, start=max(head.start, options.rows[0] or 0))


def table_of(
    grid: Grid, origin: str, options: Options, delimiter: str | None = None, reach: int = HEAD_ROWS
) -> RawTable:
    """Find the table, judging by the first `reach` rows."""
    options = counted_from_the_top(grid, options)
    rows = list(first_rows(grid, options, reach))
    if not rows and any(options.rows):
        raise InputError(f"{origin} has nothing in those rows. Give other ", Option("rows"), ".")
    if len(rows) == 1 and _is_list_of_values(grid, rows[0], options):
        return list_table(rows[0].cells, origin, [rows[0].number] * len(rows[0].cells), delimiter)
    if any(len(row.cells) > limits.COLUMNS for row in rows):
        raise LimitError(f"{origin} is past the limit of {limits.COLUMNS:,} columns. Save fewer.")

    head = head_of(grid, rows, options, spaced=delimiter == WHITESPACE)
    profile, data = head.profile, head.data[:HEAD_ROWS]
    if head.layouts:
        ask_about(head.layouts, profile, origin)
    if options.header and head.header is None:
        raise InputError(
            f"{origin}, row {options.header} is empty. Give ", Option("header"), " another row."
        )
    notes = [skipped(head.titles, "above")] if head.titles else []
    if data and head.header is None and options.header is None and not options.rows[0]:
        notes += numeric_header_notes(data)
    names = _names(head.header, data, delimiter, notes)

    # In text, a quoted heading may run on past its first line.
    start = data[0].number if data and delimiter is not None else head.start
    if not isinstance(options.column, str) or folded(options.column) not in map(folded, names):
        _refuse_column_of_another_table(grid, origin, head, len(names))
        refuse_table_among(head.titles, start, profile, origin)
    last = options.rows[1]
    checks = RowChecks(origin, delimiter, len(names), data, profile, notes)

    def batches() -> Iterator[CellBatch]:
        for whole in grid.batches(start, max(len(names), _usual_width(data))):
            is_last = last is not None and whole.rows[-1] >= last
            batch = (whole.until(last or 0) if is_last else whole).without(options.skip_rows)
            if batch.rows:
                checks.see(batch)
                yield batch
            if is_last:
                return

    def rows_from(number: int) -> Iterator[Row]:
        return _rows_from(number, grid, options)

    top = [row for row in head.rows if row.number < start]
    end = Bounds(origin, rows_from, profile, _header_line(head), top, start, head.second, notes)
    above = takewhile(lambda row: row.number < start, islice(grid.rows(), reach))
    below = islice(grid.rows(last + 1), HEAD_ROWS) if last else ()
    prose = (row.text for row in chain(above, below) if type_of(row, profile) is not RowType.DATA)
    return RawTable(origin, names, data, batches, delimiter, notes, "\n".join(prose), end)


def list_table(
    cells: Sequence[str], origin: str, rows: Sequence[int], delimiter: str | None = None
) -> RawTable:
    """Return a table of one column without a heading."""

    def batches() -> Iterator[CellBatch]:
        for start in range(0, len(cells), BATCH_ROWS):
            yield CellBatch(rows[start : start + BATCH_ROWS], [cells[start : start + BATCH_ROWS]])

    head = [Row(row, [cell]) for row, cell in zip(rows, cells[:HEAD_ROWS], strict=False)]
    return RawTable(origin, [""], head, batches, delimiter)


def _laid_out(rows: list[Row], profile: Profile) -> Head:
    if (number := profile.options.header) is not None or not rows:
        header = next((row for row in rows if row.number == number), None)
        return Head(rows, profile, header, (number or 0) + 1)
    if not profile.columns:
        return Head(rows, profile, rows[0], rows[0].number + 1)
    layouts = top_of(list(classified(rows, profile)), profile)
    best = layouts[0]
    start = best.between[-1].row.number + 1 if best.between else rows[0].number
    return Head(rows, profile, best.header and header_in(best.header.row, profile), start, layouts)


def _header_line(head: Head) -> TypedRow | None:
    return next(classified([head.header], head.profile)) if head.header else None


def _first_end(head: Head) -> Layout | None:
    """Return the first place where something else plainly begins."""
    rows = [row for row in head.data if not head.profile.options.leaves_out(row.number)]
    for end in ends_in(classified(rows, head.profile), head.profile, _header_line(head)):
        if end.header or not end.first or len(end.last.cells) != len(end.first.cells):
            return end
    return None


def _refuse_column_of_another_table(grid: Grid, origin: str, head: Head, width: int) -> None:
    """Raise if the column that the user named heads another table of the file."""
    options = head.profile.options
    wanted = folded(options.column) if isinstance(options.column, str) else ""
    is_position = wanted.lstrip("#") in map(str, range(1, width + 1))
    if not wanted or is_position or options.header is not None or any(options.rows):
        return
    everywhere = _rows_from(1, grid, options) if grid.may_hold(wanted) else ()
    near = (row for row in everywhere if wanted in folded("".join(row.cells)))
    for row in islice((row for row in near if wanted in map(folded, row.cells)), _HEADERS_TRIED):
        is_earlier = row.number < head.start
        stop = (head.header.number if head.header else head.start) - 1 if is_earlier else None
        alone = replace(options, header=row.number, rows=(None, stop))
        if not (rows := list(first_rows(grid, alone, _LONGEST_MEASURED))):
            continue
        table = head_of(grid, rows, alone, spaced=head.profile.spaced)
        best = top_of(list(classified(table.rows, table.profile)), table.profile)[0]
        if best.at == 0 and best.first and table.profile.columns:
            last = table.rows[-1].number if is_earlier or table.rows != rows else None
            advice = Message(" table. Add ", Option("rows", (best.first.number, last)), ".")
            place = f"{origin}: {quoted(str(options.column))} is a column of "
            ours, above = Option("rows", (head.start, None)), " the rows of a table above it."
            others = Message(" For other columns, add ", ours, ", or give ", Option("rows"), above)
            parts = ("an earlier", advice, others) if is_earlier else ("a later", advice)
            raise InputError(place, *parts)


def _is_list_of_values(grid: Grid, row: Row, options: Options) -> bool:
    """Tell whether a file's only row is a sample written across, as in `1, 2, 3`."""
    if options.column is not None or options.weights is not None or options.header:
        return False
    if any(options.rows) and options.header is None and next(grid.rows()) != row:
        return False
    return kind_of(row.cells[0], options.marks, options.flags) in VALUES and len(row.cells) > 1


def _rows_from(start: int, grid: Grid, options: Options) -> Iterator[Row]:
    last = options.rows[1]
    rows = takewhile(lambda row: last is None or row.number <= last, grid.rows(start))
    return (row for row in rows if row.number not in options.skip_rows)


def _rows_above(
    grid: Grid, chosen: list[Row], profile: Profile, options: Options, reach: int | None
) -> list[Row]:
    """Return the titles and the header of the table that the `chosen` rows are part of."""
    first = chosen[0].number
    rows = takewhile(lambda row: row.number < first, _rows_from(options.header or 1, grid, options))
    if options.header:
        return list(islice(rows, 1))
    top = list(islice(rows, min(reach or _LONGEST_MEASURED, _LONGEST_MEASURED)))
    lines = classified(chain(islice(chain(top, rows), reach), chosen), profile)
    for end in ends_in(lines, profile, None):
        if end.between[0].row.number >= first:
            break
        is_block = not any(it.after_gap or it.type is RowType.DATA for it in end.lines[: end.start])
        if is_block and profile.is_time_series:
            continue  # A header and its metadata, with no table above them.
        if end.header or end.lines[end.stop - 1].type is not RowType.DATA:
            top = [line.row for line in end.lines[end.stop :]]
    return [row for row in top if row.number < first]


def _header_in_comment(head: Head, grid: Grid, options: Options) -> Row | None:
    """Take the header from a comment right above the data, as numpy.savetxt writes it."""
    if not head.data or options.header == 0:
        return None
    first = head.data[0]
    comment = grid.comment_above(options.header + 1 if options.header else first.number)
    if comment is None or options.header:
        return comment
    is_prose = len(comment.cells) == 1 and len(comment.cells[0].split()) > 1
    is_text = set(map(kind_of, comment.cells)) - {Kind.MISSING} == {Kind.TEXT}
    return comment if len(comment.cells) == len(first.cells) and is_text and not is_prose else None


def _usual_width(rows: list[Row]) -> int:
    return median_high(len(row.cells) for row in rows) if rows else 0


def _names(
    header: Row | None, data: list[Row], delimiter: str | None, notes: list[str]
) -> list[str]:
    if header is None:
        return [""] * _usual_width(data)
    names = [" ".join(cell.split()).strip("\0") for cell in header.cells]
    if not delimiter or _usual_width(data) != len(names) + 1:
        return names
    # R and pandas write the names of the rows without a heading.
    labels = [row.cells[0] for row in data]
    if delimiter in (WHITESPACE, "\t") and is_numbering(labels):
        return ["", *names]
    if len(set(labels)) == len(labels) and all(
        _is_named(row, len(names), delimiter) for row in data
    ):
        notes.append(f"Row {header.number} has one heading too few, so the first column has none.")
        return ["", *names]
    return names


def _is_named(row: Row, width: int, delimiter: str) -> bool:
    """Tell whether a row is a name and then `width` cells, and not one with a cell too many."""
    if len(row.cells) != width + 1 or not row.cell(width) or kind_of(row.cells[0]) is not Kind.TEXT:
        return False
    if delimiter == "," and re.search(r",[-$]?\d+,\d+(?:,|$)|\d,\d{3}\.", ",".join(row.cells)):
        return False
    # A remark may follow the last value, and a label may hold the delimiter.
    return kind_of(row.cells[-1]) is not Kind.TEXT or delimiter != WHITESPACE
