"""Rows that sum up the others, and would distort a histogram if they were counted."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from momhist.errors import InputError
from momhist.messages import Option
from momhist.reading.citing import joined
from momhist.reading.raw_table import CellBatch, RawTable

_STEMS = ("tota", "sum", "som", "gesamt", "razem", "итог", "всего", "计", "計", "합계")
_TOTAL = re.compile(
    r"\W*(?:(?:grand|sub)[- ]?)?"
    r"(?:total[sei]?|totaal|sum|summe|summa|suma|somme|gesamt(?:summe|ergebnis)?|insgesamt|razem"
    r"|итого|всего|[合总總小][计計]|합계)(?: ?\(.*\))?\W*",
    re.IGNORECASE,
)
# These are also ordinary labels, so they are suspect only in the last row, and if new there.
_SUMMARY = re.compile(
    r"\W*(?:totals? .*|.* totals?|sum of .*|mean|average|avg|median|overall|all|count|min|max"
    r"|sd|std ?dev|mittelwert|durchschnitt|moyenne)\W*",
    re.IGNORECASE,
)
_LONGEST_LABEL = 80


class TotalsCheck:
    """Looks through the label columns of a table as its batches go by."""

    def __init__(self, table: RawTable, labels: Sequence[int], column: int) -> None:
        self._table, self._labels, self._column = table, labels, column
        self._last: CellBatch | None = None

    def see(self, batch: CellBatch, cleared: set[int]) -> None:
        """Raise at a total. `cleared` gathers the batch's columns that are known to have none."""
        self._last = batch
        for index in self._labels:
            if index in cleared:
                continue
            text = "".join(batch.column(index)).lower()
            if any(stem in text for stem in _STEMS):
                for number, cell in zip(batch.rows, batch.column(index), strict=True):
                    if len(cell) < _LONGEST_LABEL and _TOTAL.fullmatch(cell):
                        raise self._error(number, index, cell, "marks a row of totals")
            cleared.add(index)

    def check_last_row(self, values: NDArray[Any]) -> None:
        if self._last is None or len(self._last.rows) + len(values) < 4:
            return
        batch, number = self._last, self._last.rows[-1]
        for index in self._labels:
            *earlier, cell = batch.column(index)
            is_new = cell not in {*earlier, *self._table.sample(index)[:-1]}
            if len(cell) < _LONGEST_LABEL and _SUMMARY.fullmatch(cell) and is_new:
                raise self._error(number, index, cell, "marks a row that sums up the others")

        cell = batch.column(self._column)[-1]
        if self._lacks_its_labels(batch) and cell.strip() and _ends_in_its_sum(values):
            raise self._error(number, self._column, cell, "is the sum of the rows above it")

    def _lacks_its_labels(self, batch: CellBatch) -> bool:
        labelled = [i for i in self._labels if all(map(str.strip, self._table.sample(i)[:2]))]
        return any(not batch.column(index)[-1].strip() for index in labelled)

    def _error(self, number: int, index: int, cell: str, problem: str) -> InputError:
        way_out = joined(", or ", Option("skip_rows", [number]), Option("keep_totals", True))
        return self._table.place(index).error(
            number, cell, f"{problem}. Add ", way_out, " if it is data."
        )


def _ends_in_its_sum(values: NDArray[Any]) -> bool:
    if values.dtype.kind not in "iO" or len(values) < 3:
        return False
    *others, last = values.tolist()
    # A sheet adds in floats, so its total agrees only to about fifteen digits.
    return bool(last and abs(sum(others) - last) * 10**12 <= abs(last))
