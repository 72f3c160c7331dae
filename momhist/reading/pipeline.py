"""The reader from end to end: tell the format, choose the columns, make the `Column`."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice

import numpy as np

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.cells.column_parser import ColumnParser
from momhist.reading.cells.compact_dates import with_compact_dates
from momhist.reading.cells.notation import Kind
from momhist.reading.cells.sentinels import with_sentinel_notes
from momhist.reading.cells.values import Values, as_counts, check_finite, column_of, without_marked
from momhist.reading.citing import ColumnPlace, joined, quoted, row_of
from momhist.reading.formats import arrays, json_records, workbook
from momhist.reading.formats.decoding import text_of
from momhist.reading.formats.delimited import read_delimited
from momhist.reading.formats.opening import content_of, refuse_statistical_format
from momhist.reading.raw_table import Cell, CellBatch, RawTable, label
from momhist.reading.read_options import Options
from momhist.reading.tables.grid import list_table
from momhist.reading.tables.selection import choose, column_kinds
from momhist.reading.tables.totals import TotalsCheck
from momhist.samples.column import Column

_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table)|%PDF-", re.IGNORECASE)


def read_source(source: object, options: Options) -> Column:
    content, origin = content_of(source)
    if isinstance(content, bytes):
        if workbook.is_workbook(content):
            return _above_footer(partial(workbook.read_sheet, content, origin), options)
        if arrays.is_arrays(content):
            _refuse_sheet(origin, options)
            return _from_arrays(arrays.read_arrays(content, origin), origin, options)
        refuse_statistical_format(content, origin)
    text, rivals = text_of(content, origin, options)
    if not rivals or isinstance(content, str):
        del content  # A long file is not held twice.
        return _from_text(text, origin, options)
    return _in_any_encoding(content, text, rivals, origin, options)


def read_typed(words: Sequence[str], options: Options) -> Column:
    """Read values from the command line: one to a word, or a whole list in one word."""
    origin = "the command line"
    if len(words) == 1:
        line = words[0].strip().removeprefix("[").removesuffix("]")
        return _from_table(read_delimited(line, origin, replace(options, header=0)), options)
    cells = [word.lstrip("[").rstrip(",;]") for word in words if word.strip("[,;]")]
    return _from_table(list_table(cells, origin, range(1, len(cells) + 1)), options)


def read_together(
    content: bytes | str, origin: str, options: Options, indices: Sequence[int]
) -> dict[int, Column]:
    """Read columns of delimited text in one pass, each just as `read_source` would.

    Any that meets trouble is left out, for `read_source` to word the error or find the footer.
    """
    table: RawTable | None = None
    readings: dict[int, _Reading] = {}
    text, rivals = text_of(content, origin, replace(options, column=None))
    for index in () if rivals else indices:
        own = replace(options, column=index + 1)
        with suppress(InputError):
            if _json_table(text, origin, own) is not None:
                return {}
            # The column can sway the delimiter, and whether the first row of data is in doubt.
            found = read_delimited(text, origin, own)
            table = table or found
            if found.delimiter == table.delimiter:
                readings[index] = _Reading(table.copy(), own)
    try:
        return _in_one_pass(table, readings) if table and readings else {}
    except InputError:
        return {}


def _in_one_pass(table: RawTable, readings: dict[int, _Reading]) -> dict[int, Column]:
    """Feed the batches of `table` to `readings` of its copies, and drop those that fail."""
    told = len(table.notes)
    for batch in table.batches():
        news, told = table.notes[told:], len(table.notes)
        without_totals: set[int] = set()
        for index in list(readings):
            readings[index].table.notes.extend(news)
            try:
                readings[index].add(batch, without_totals)
            except InputError:
                del readings[index]
        if not readings:
            break
    columns = {}
    for index in list(readings):
        with suppress(InputError):
            columns[index] = readings.pop(index).finish()
    return columns


def _from_text(text: str, origin: str, options: Options) -> Column:
    if (table := _json_table(text, origin, options)) is not None:
        return _from_table(table, options)
    return _above_footer(partial(read_delimited, text, origin), options)


def _json_table(text: str, origin: str, options: Options) -> RawTable | None:
    """Return the table if the text is JSON, or None if it can be read as delimited."""
    if _MARKUP.match(text):
        raise InputError(f"{origin} is a web page, XML or PDF. Save its table as CSV or xlsx.")
    if (table := json_records.read_json(text, origin, options)) is None:
        _refuse_sheet(origin, options)
    return table


def _in_any_encoding(
    content: bytes, text: str, rivals: list[str], origin: str, options: Options
) -> Column:
    """Read the guessed `text`, unless one of the `rivals` to its code page gives other numbers."""

    def attempt(reading: str) -> Column | InputError:
        try:
            return _from_text(reading, origin, options)
        except InputError as error:
            return error

    guess = attempt(text)
    for page in rivals:
        other = text_of(content.decode(page, "replace"), origin, options)[0]
        rival = attempt(other)
        if isinstance(guess, InputError):
            agrees = isinstance(rival, InputError)
        elif isinstance(rival, InputError):
            agrees = guess.name is not None  # A header that fits shows that no number was split.
        else:
            agrees = guess.exponent == rival.exponent and np.array_equal(guess.values, rival.values)
        if not agrees:
            foreign = re.search(r".{0,20}[^\0-\x7f].{0,30}", other)
            raise InputError(
                f"{origin} is not UTF-8, and its numbers depend on its encoding. Add ",
                Option("encoding", page),
                f" if it says {quoted(foreign[0] if foreign else other)}, or else give the "
                "encoding that it was saved in.",
            )
    if isinstance(guess, InputError):
        raise guess
    return guess


def _above_footer(find_table: Callable[[Options], RawTable], options: Options) -> Column:
    """Read a table. If a row fails that is plainly in a footer, read the rows above that."""
    notes: list[str] = []
    while True:  # Each round ends the table higher up.
        table = find_table(options)
        table.notes.extend(notes[-1:])
        try:
            return _from_table(table, options)
        except InputError as error:
            row = row_of(error)
            footer = table.end.footer_at(row) if table.end and row else None
            if footer is None:
                raise
        options = replace(options, rows=(options.rows[0], footer[0]))
        notes.append(footer[1])


def _refuse_sheet(origin: str, options: Options) -> None:
    if options.sheet is not None:
        raise InputError(f"{origin} has no sheets. Leave out ", Option("sheet"), ".")


def _from_table(table: RawTable, options: Options) -> Column:
    reading = _Reading(table, options)
    for batch in table.batches():
        reading.add(batch, set())
    return reading.finish()


class _Reading:
    """One column of a table and its weights, checked and parsed as the batches go by."""

    def __init__(self, table: RawTable, options: Options) -> None:
        if not table.head:
            heading = " ".join(table.names).strip()
            only = f", only the heading {quoted(heading)}" if heading else ""
            raise InputError(f"{table.origin} has no data{only}. Check that it is the right file.")
        kinds = column_kinds(table, options)
        column, weights = choose(table.names, kinds, table.origin, options)
        self.table, self._options = table, options
        self._kinds, self._column, self._weights = kinds, column, weights
        self._parsers = [ColumnParser(table, column, kinds[column], options)]
        if weights is not None:
            self._parsers.append(ColumnParser(table, weights, Kind.NUMBER, options))
        labels = {0, *(at for at, kind in enumerate(kinds) if kind is not Kind.NUMBER)} - {column}
        self._totals = TotalsCheck(table, [] if options.keep_totals else sorted(labels), column)

    def add(self, batch: CellBatch, without_totals: set[int]) -> None:
        if self.table.end:
            self.table.end.watch(batch, self._column)
        self._totals.see(batch, without_totals)
        for parser in self._parsers:
            parser.add(batch)

    def finish(self) -> Column:
        table, options, parsers = self.table, self._options, self._parsers
        kinds, column, weights = self._kinds, self._column, self._weights
        values, row_at = parsers[0].finish(), parsers[0].row_at
        if table.end and options.rows[1] is None:
            table.end.finish(column)
        self._totals.check_last_row(values.values)

        def weight_cell(position: int) -> Cell:
            cells = (zip(b.rows, b.column(weights or 0), strict=True) for b in table.batches())
            return Cell(*next(islice(chain.from_iterable(cells), position, None)))

        counts = None
        if weights is not None:
            counts = as_counts(parsers[1].finish(), table.place(weights), weight_cell)
        values = with_compact_dates(values, options.date_order, table.place(column), row_at)
        notes = [*table.notes, *table.column_notes.get(column, ()), *values.notes]
        unseen = (n for n, kind in zip(table.names, kinds, strict=True) if kind is Kind.MISSING)
        if options.column is None and kinds[column] is not Kind.MISSING and any(unseen):
            chosen = f"Read column {label(table.names, column)}; others start empty. See "
            notes.append(Message(chosen, Option("column"), "."))
        values = values._replace(notes=notes)
        result = column_of(values, counts, table.names, column, table.origin, row_at)
        return with_sentinel_notes(result, table.prose)


def _from_arrays(table: arrays.Arrays, origin: str, options: Options) -> Column:
    if options.skip_rows or options.header or any(options.rows):
        raise InputError(
            f"{origin} is not text or a sheet. Leave out ",
            joined(" and ", Option("skip_rows"), Option("rows"), Option("header")),
            ".",
        )
    column, weights = choose(table.names, table.kinds, origin, options)
    values = _array_values(table, column, origin, options)
    place = ColumnPlace(origin, label(table.names, column))
    values = with_compact_dates(values, options.date_order, place, lambda at: at + 1)
    counts = None
    if weights is not None:
        raw = _array_values(table, weights, origin, options)
        exact = Column(raw.values, raw.exponent)
        place = ColumnPlace(origin, label(table.names, weights))
        counts = as_counts(raw, place, lambda at: Cell(at + 1, str(exact[at])))
    return with_sentinel_notes(column_of(values, counts, table.names, column, origin))


def _array_values(table: arrays.Arrays, index: int, origin: str, options: Options) -> Values:
    loaded = table.load(index)
    if isinstance(loaded, Values):
        values = without_marked(loaded, options.missing)
        check_finite(values, ColumnPlace(origin, label(table.names, index)))
        return values
    text = list_table(loaded, origin, range(1, len(loaded) + 1))
    text = replace(text, names=[table.names[index]])
    parser = ColumnParser(text, 0, column_kinds(text, options)[0], options)
    for batch in text.batches():
        parser.add(batch)
    return parser.finish()
