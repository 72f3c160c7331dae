"""What every format is turned into: named columns whose cells come in batches."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, field, replace
from itertools import compress, zip_longest
from typing import NamedTuple, Protocol

from momhist.reading.citing import ColumnPlace, quoted

HEAD_ROWS = 200  # The rows from which the dialect, the header and the columns' kinds are judged.
BATCH_ROWS = 2**14
LEFT_BLANK = " NA"  # Stands for a cell that spaces show to be missing. No split at spaces gives it.


class Row(NamedTuple):
    """A row's number in the file, from 1, and its cells."""

    number: int
    cells: list[str]

    @property
    def end(self) -> int:
        """The number of its last line, since a quoted cell may hold several."""
        return self.number + "".join(self.cells).count("\n")

    @property
    def filled(self) -> int:
        return sum(1 for cell in self.cells if cell.strip())

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells).split())

    @property
    def cited(self) -> str:
        return f"row {self.number} ({quoted(self.text)})"

    def cell(self, index: int) -> str:
        return self.cells[index].strip() if index < len(self.cells) else ""


class Cell(NamedTuple):
    row: int
    text: str

    @property
    def cited(self) -> str:
        return f"{quoted(self.text.strip())} in row {self.row}"


class CellBatch(NamedTuple):
    """Consecutive rows, by column. It may have more or fewer columns than the header."""

    rows: Sequence[int]
    columns: Sequence[Sequence[str]]

    def column(self, index: int) -> Sequence[str]:
        return self.columns[index] if index < len(self.columns) else [""] * len(self.rows)

    def part(self, start: int, stop: int) -> list[Row]:
        """Return the rows at these positions."""
        cells = zip(*(column[start:stop] for column in self.columns), strict=True)
        return list(map(Row, self.rows[start:stop], map(list, cells)))

    def until(self, last: int) -> CellBatch:
        count = bisect_right(self.rows, last)
        return CellBatch(self.rows[:count], [column[:count] for column in self.columns])

    def without(self, numbers: Set[int]) -> CellBatch:
        if not numbers or numbers.isdisjoint(self.rows):
            return self
        keep = [number not in numbers for number in self.rows]
        columns = [list(compress(column, keep)) for column in self.columns]
        return CellBatch(list(compress(self.rows, keep)), columns)


class ColumnPart(NamedTuple):
    """One column of a batch, and how many of the table's rows come before it."""

    rows: Sequence[int]
    cells: Sequence[str]
    offset: int


class TableEnd(Protocol):
    """Tells the end of a table from a bad cell in it, in formats that do not mark the end."""

    def copy(self, notes: list[str]) -> TableEnd: ...
    def watch(self, batch: CellBatch, column: int) -> None: ...
    def finish(self, column: int) -> None: ...
    def footer_at(self, number: int) -> tuple[int, str] | None: ...


@dataclass(frozen=True)
class RawTable:
    """The data rows of a file, as text."""

    origin: str
    names: list[str]  # Empty for a column without a heading.
    head: list[Row]
    batches: Callable[[], Iterator[CellBatch]]
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)  # Reading the batches may add to them.
    prose: str = ""  # The titles and comments.
    end: TableEnd | None = None
    column_notes: dict[int, list[str]] = field(default_factory=dict)  # For whoever reads that one.

    def copy(self) -> RawTable:
        """Return the table with notes and an end of its own, for another column to be read from."""
        notes = list(self.notes)
        return replace(self, notes=notes, end=self.end and self.end.copy(notes))

    def sample(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.head]

    def place(self, index: int) -> ColumnPlace:
        return ColumnPlace(self.origin, label(self.names, index))


def label(names: Sequence[str], index: int) -> str:
    """Return how messages call a column."""
    return quoted(names[index]) if names[index] else str(index + 1)


def skipped(rows: Sequence[Row], side: str) -> str:
    """Return the note for rows that were left out "above" or "below" the data."""
    more = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
    return f"Skipped {rows[0].cited}{more} {side} the data."


def is_blank(cells: Iterable[str]) -> bool:
    return not "".join(cells).strip()


def batched(rows: Iterable[tuple[int, list[str]]]) -> Iterator[CellBatch]:
    numbers: list[int] = []
    held: list[list[str]] = []
    width = 0
    for number, cells in rows:
        width = max(width, len(cells))
        # Count the padding too: one long row pads all the others in its batch.
        if width * len(held) >= BATCH_ROWS:
            yield CellBatch(numbers, list(zip_longest(*held, fillvalue="")))
            numbers, held, width = [], [], len(cells)
        numbers.append(number)
        held.append(cells)
    if held:
        yield CellBatch(numbers, list(zip_longest(*held, fillvalue="")))
