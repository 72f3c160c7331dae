"""What a file's table has: its columns of numbers or times, and the group of each value."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Option
from momhist.reading.cells.column_parser import ColumnParser
from momhist.reading.cells.notation import Kind, kind_of
from momhist.reading.cells.values import Values, without_marked
from momhist.reading.formats import arrays, json_records, workbook
from momhist.reading.formats.decoding import text_of
from momhist.reading.formats.delimited import read_delimited
from momhist.reading.formats.opening import content_of, refuse_statistical_format
from momhist.reading.pipeline import read_source, read_together
from momhist.reading.raw_table import RawTable
from momhist.reading.read_options import Options
from momhist.reading.tables.selection import column_kinds, find
from momhist.samples.column import Column

_COLUMNS_AT_ONCE = 32  # Their values are all in memory until the pass ends.


class Survey:
    """Each column gets the values, the notes or the error that it would get alone."""

    def __init__(self, source: Path | bytes, options: Options) -> None:
        self._source, self._options = source, options
        self._content, self._origin = content_of(self._opened())
        table = self._table(options)
        self.names = table.names
        self._kinds = column_kinds(table, options) if isinstance(table, RawTable) else table.kinds
        self._is_delimited = isinstance(table, RawTable) and table.delimiter is not None

    def quantities(self, by: str | None) -> list[int]:
        """Return the column that was asked for, or else all those of numbers or times."""
        if self._options.column is not None:
            return [self.index(self._options.column, "column")]
        others = {"by": by, "weights": self._options.weights}
        taken = {self.index(name, option) for option, name in others.items() if name is not None}
        wanted = (Kind.NUMBER, Kind.DATE, Kind.MISSING)
        return [k for k, kind in enumerate(self._kinds) if kind in wanted and k not in taken]

    def index(self, name: str | int, option: str) -> int:
        return find(name, self.names, self._origin, Option(option))

    def read(self, indices: Sequence[int]) -> Iterator[Column | InputError]:
        """Yield each of these columns, or why it cannot be read."""
        for start in range(0, len(indices), _COLUMNS_AT_ONCE):
            group, ready = indices[start : start + _COLUMNS_AT_ONCE], {}
            if self._is_delimited and len(group) > 1:
                ready = read_together(self._content, self._origin, self._options, group)
            for index in group:
                yield ready.pop(index) if index in ready else self._alone(index)

    def _alone(self, index: int) -> Column | InputError:
        try:
            return read_source(self._opened(), replace(self._options, column=index + 1))
        except InputError as error:
            return error

    def labels(self, by: str, column: Column) -> list[str | None]:
        """Return the cell of the column `by` beside each of the values that were read."""
        assert column.number is not None
        assert column.rows is not None
        index, weights = self.index(by, "by"), self._options.weights
        needed = [column.number - 1, *([] if weights is None else [self.index(weights, "weights")])]
        table = self._table(self._options)
        if isinstance(table, RawTable):
            cells, present = self._from_cells(table, index, needed, column.rows)
        else:
            cells = _texts(table.load(index))
            present = np.all([self._present(table.load(k)) for k in needed], axis=0)
        if np.count_nonzero(present) != len(column):
            raise InputError(
                f"{self._origin}: the groups cannot be matched to the values. See ",
                Option("rows"),
                ".",
            )
        marks = self._options.missing
        names = {c: None if kind_of(c, marks) is Kind.MISSING else c.strip() for c in set(cells)}
        return [
            names[cell] for cell, is_read in zip(cells, present.tolist(), strict=True) if is_read
        ]

    def _from_cells(
        self, table: RawTable, index: int, needed: list[int], rows: tuple[int, int]
    ) -> tuple[list[str], NDArray[np.bool_]]:
        parsers = [ColumnParser(table, k, self._kinds[k], self._options) for k in needed]
        cells: list[str] = []
        for whole in table.batches():
            if len((batch := whole.until(rows[1])).rows):
                cells += batch.column(index)
                for parser in parsers:
                    parser.add(batch)
            if whole.rows and whole.rows[-1] >= rows[1]:  # A footer may follow.
                break
        return cells, np.all([parser.finish().present for parser in parsers], axis=0)

    def _present(self, loaded: Values | list[str]) -> NDArray[np.bool_]:
        if isinstance(loaded, Values):
            return without_marked(loaded, self._options.missing).present
        marks, flags = self._options.missing, self._options.flags
        return np.array([kind_of(cell, marks, flags) is not Kind.MISSING for cell in loaded])

    def _opened(self) -> object:
        return io.BytesIO(self._source) if isinstance(self._source, bytes) else self._source

    def _table(self, options: Options) -> RawTable | arrays.Arrays:
        content, origin = self._content, self._origin
        if isinstance(content, bytes):
            if workbook.is_workbook(content):
                return workbook.read_sheet(content, origin, options)
            if arrays.is_arrays(content):
                return arrays.read_arrays(content, origin)
            refuse_statistical_format(content, origin)
        text = text_of(content, origin, options)[0]
        return json_records.read_json(text, origin, options) or read_delimited(
            text, origin, options
        )


def _texts(loaded: Values | list[str]) -> list[str]:
    if not isinstance(loaded, Values):
        return loaded
    values = zip(Column(loaded.values, loaded.exponent), loaded.present.tolist(), strict=True)
    return [str(value).removesuffix(".0") if is_present else "" for value, is_present in values]
