"""Rows of a text whose cells may have slipped into other columns, or that may be comments."""

from __future__ import annotations

import re
from dataclasses import dataclass
from itertools import pairwise

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.cells.notation import VALUES, Kind, comment_mark, kind_of
from momhist.reading.cells.stray_cells import LOSING_IT, flag_in
from momhist.reading.citing import at_row, either, quoted
from momhist.reading.raw_table import LEFT_BLANK, CellBatch, Row, is_blank
from momhist.reading.read_options import WHITESPACE
from momhist.reading.tables.profile import Profile
from momhist.reading.tables.row_types import RowType, type_of


@dataclass
class RowChecks:
    """Looks through the batches of a table that is `width` columns wide."""

    origin: str
    delimiter: str | None
    width: int
    head: list[Row]
    profile: Profile
    notes: list[str]
    _has_remarks: bool = False
    _has_blanks: bool = False

    def see(self, batch: CellBatch) -> None:
        if self.delimiter is None:
            return
        self._check_comments(batch)
        surplus = batch.columns[self.width :]
        if not all(map(is_blank, surplus)):
            for at, cells in enumerate(zip(*surplus, strict=True)):
                if not is_blank(cells):
                    self._check_long(batch.part(at, at + 1)[0])
        if self.delimiter == WHITESPACE:
            self._check_short(batch)

    def _check_short(self, batch: CellBatch) -> None:
        last = batch.column(self.width - 1)
        if "" in last:
            raise self._error(
                batch.part(last.index(""), last.index("") + 1)[0],
                f"fewer cells than the table's {self.width}, and spaces do not show which are "
                "missing",
                "Write NA for those",
            )
        if not self._has_blanks and LEFT_BLANK in last:
            self._has_blanks = True
            row = batch.rows[last.index(LEFT_BLANK)]
            self.notes.append(f"Read short rows, such as row {row}, by how their cells line up.")

    def _check_comments(self, batch: CellBatch) -> None:
        """Ask about a row like `#3,1.5`, unless the first column is all such labels."""
        if self.profile.options.comment is not None or len(batch.columns) < 2:
            return
        if "#" not in "".join(batch.columns[0]) or all(r.cells[0][:1] == "#" for r in self.head):
            return
        for number, cell in zip(batch.rows, batch.columns[0], strict=True):
            if cell.startswith("#") and kind_of(cell, self.profile.options.marks) is Kind.TEXT:
                raise InputError(
                    f"{self.origin}, row {number} starts with {quoted(cell)}, so it may be a "
                    "comment or data. Add ",
                    either("comment", "#", "none"),
                    ".",
                )

    def _check_long(self, row: Row) -> None:
        # After a comma the words may be the rest of a cell that lacks its quotes.
        remark = self.profile.remark(row.cells, self.width) if self.delimiter != "," else ""
        if not remark:
            text = next(cell for cell in row.cells[self.width :] if cell.strip())
            problem = f"more cells than the table's {self.width}: {quoted(text)} is left over"
            raise self._error(row, problem, "Quote a cell that holds the delimiter")
        if not self._has_remarks:
            self._has_remarks = True
            self.notes.append(
                f"Ignored words after the last column, such as {quoted(remark)} in row "
                f"{row.number}."
            )

    def _error(self, row: Row, problem: str, repair: str) -> InputError:
        cells = [cell for cell in row.cells if cell.strip()]
        pairs = (f"{a} {b}" for a, b in pairwise(cells) if kind_of(a) in VALUES)
        flags = [flag for pair in pairs if (flag := flag_in(pair, [], self.profile.options))]
        if self.delimiter == WHITESPACE and flags and len(cells) - len(flags) == self.width:
            advice = Message("If letters only mark the values, add ", Option("flags", flags), ".")
        elif mark := comment_mark(row.cells[0]):
            advice = Message("If it is a comment, add ", Option("comment", mark), ".")
        elif type_of(row, self.profile) is RowType.PROSE or not re.search(r"\d", row.text):
            advice = Message(f"{repair}, or add ", Option("skip_rows", [row.number]), ".")
        else:
            layout = Message(Option("delimiter"), " and ", Option("header"))
            advice = Message(f"{repair}, or check ", layout, ". ", LOSING_IT)
        error = InputError(f"{self.origin}, row {row.number} has {problem}. ", advice)
        return at_row(row.number, error)
