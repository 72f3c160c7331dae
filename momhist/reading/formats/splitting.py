"""From text to rows of cells, once the delimiter is known."""

from __future__ import annotations

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from momhist.errors import InputError, LimitError
from momhist.reading import limits
from momhist.reading.cells.notation import VALUES, Kind, kind_of
from momhist.reading.cells.stray_cells import LOSING_IT
from momhist.reading.citing import at_row
from momhist.reading.formats.fixed_width import ends_early
from momhist.reading.raw_table import LEFT_BLANK, CellBatch, Row, batched, is_blank
from momhist.reading.read_options import ONE_COLUMN, WHITESPACE, Options

_BLOCK_CHARACTERS = 2**18
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*+)"(?![^ \t])|([^ \t]+)')
_SHEET_ERROR = re.compile(r"#(?:N/?A|NV|[A-ZÄÜ/0]+[!?])(?:[,;|\t ]|$)|#{3,}[,;|\t]")
_THOUSANDS = re.compile(r"(?:^|,)[-$]?\d{1,3},\d{3}(?:\.\d+)?,")
_FENCE = "```"
_ASCII_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"


class _Lines:
    """A cursor over the lines of a text, which splits off one block of them at a time."""

    def __init__(self, text: str, origin: str, start: int) -> None:
        self._text, self._origin = text, origin
        self._position, self._size = 0, len(text) - text.endswith("\n")
        self.pending: deque[str] = deque()
        self.number = 0  # Of the line last taken.
        self.tangled_until = 0  # The last line that a stray quote has run into.
        while self.number < start - 1:  # Pass over whole blocks without splitting them.
            end = text.find("\n", self._position + _BLOCK_CHARACTERS, self._size) + 1
            count = text.count("\n", self._position, end)
            if not end or self.number + count >= start:
                break
            self._position, self.number = end, self.number + count
        while self.number < start - 1 and self.refill():
            self.take()

    def refill(self) -> bool:
        """Make sure that a line is pending, if any is left."""
        if not self.pending and self._position <= self._size:
            end = self._text.find("\n", self._position + _BLOCK_CHARACTERS, self._size)
            end = self._size if end < 0 else end
            self.pending.extend(self._text[self._position : end].split("\n"))
            self._position = end + 1
            if len(self.pending[-1]) > limits.LINE_CHARACTERS:
                raise LimitError(
                    f"{self._origin}, row {self.number + len(self.pending)} is past the limit of "
                    f"{limits.LINE_CHARACTERS:,} characters in a line. Put each value on its own."
                )
        return bool(self.pending)

    def take(self) -> str:
        self.number += 1
        return self.pending.popleft()

    def put_back(self, lines: Sequence[str]) -> None:
        self.tangled_until = max(self.tangled_until, self.number)
        self.number -= len(lines)
        self.pending.extendleft(reversed(lines))

    def take_block(self) -> range:
        numbers = range(self.number + 1, self.number + 1 + len(self.pending))
        self.number += len(self.pending)
        self.pending.clear()
        return numbers


@dataclass(frozen=True)
class Splitter:
    """The rows of `text`. Without the option, a comment starts with # and could not be data."""

    text: str
    origin: str
    delimiter: str
    options: Options

    def rows(self, start: int = 1) -> Iterator[Row]:
        """Yield the rows from line `start` on, except blank ones and comments.

        A quote that is not closed counts as a letter, since the row may be prose.
        """
        lines = _Lines(self.text, self.origin, start)
        while lines.refill():
            yield from map(Row._make, self._rest_of_block(lines))

    def batches(self, start: int, width: int) -> Iterator[CellBatch]:
        """Yield the same rows, splitting a whole block at once where it is regular."""
        lines, model = _Lines(self.text, self.origin, start), ""
        while lines.refill():
            block, first = list(lines.pending), lines.number + 1
            if self.delimiter == WHITESPACE:
                model = next((line for line in block if len(line.split()) == width), model)
            filled = block if all(block) else [*filter(None, block)]
            if columns := self._regular_columns(filled, width):
                numbers = lines.take_block()
                yield CellBatch(
                    numbers if filled is block else [*compress(numbers, block)], columns
                )
            else:
                rows = self._unshifted(self._rest_of_block(lines, strict=True), width)
                if model:
                    rows = (_padded(row, block[row[0] - first], model, width) for row in rows)
                yield from batched(rows)

    def comment_above(self, number: int) -> Row | None:
        """Return the line before line `number`, without its mark, if it is a comment."""
        lines = _Lines(self.text, self.origin, number - 1)
        if number == 1 or not lines.refill():
            return None
        line, mark = lines.take().lstrip(), self.options.comment or "#"
        if not (line.startswith(mark) and self._is_comment(line)):
            return None
        return Row(number - 1, self._split_line(line.removeprefix(mark)))

    def may_hold(self, name: str) -> bool:
        """Rule out a folded `name` at once, so that a misspelt one costs no pass over the rows."""
        return bool(re.search("[ _]*".join(map(re.escape, name)), self.text, re.IGNORECASE))

    def _regular_columns(self, lines: list[str], width: int) -> Sequence[Sequence[str]] | None:
        """Return the columns of `lines`, if each is one row of `width` cells."""
        if not (block := "\n".join(lines)):
            return None
        marks = ("#", _FENCE[0]) if self.options.comment is None else (self.options.comment,)
        if any(mark and mark in block for mark in marks) and any(map(self._is_comment, lines)):
            return None
        if '"' in block:
            columns = self._quoted_columns(lines, width)
        elif self.delimiter == ONE_COLUMN:
            columns = [lines]
        else:
            columns = self._plain_columns(block, lines, width)
        # A column without gaps shows that no row is blank.
        is_padded = not block.isascii() or any(space in block for space in _ASCII_SPACES)
        stripped = (map(str.strip, column) for column in columns) if is_padded else columns
        return columns if any(map(all, stripped)) else None

    def _plain_columns(self, block: str, lines: list[str], width: int) -> Sequence[Sequence[str]]:
        # Mark each line end with a quote, which `block` lacks. In regular rows the marks line up.
        if self.delimiter != WHITESPACE:
            cells = block.replace("\n", f'{self.delimiter}"{self.delimiter}').split(self.delimiter)
        elif block.isascii():  # str.split would also split a number at a no-break space.
            cells = block.replace("\n", ' " ').split()
        else:
            return []
        step = width + 1
        if len(cells) != step * len(lines) - 1 or cells[width::step].count('"') != len(lines) - 1:
            return []
        return [cells[index::step] for index in range(width)]

    def _quoted_columns(self, lines: list[str], width: int) -> Sequence[Sequence[str]]:
        if self.delimiter in (ONE_COLUMN, WHITESPACE):
            return []
        try:
            rows = list(self._csv(lines, strict=True))
        except csv.Error:
            return []
        is_regular = len(rows) == len(lines) and set(map(len, rows)) == {width}
        return list(zip(*rows, strict=True)) if is_regular else []

    def _rest_of_block(
        self, lines: _Lines, *, strict: bool = False
    ) -> Iterator[tuple[int, list[str]]]:
        is_csv = self.delimiter not in (ONE_COLUMN, WHITESPACE)
        while lines.pending:
            line = lines.take()
            number = lines.number
            if self._is_comment(line):
                continue
            if is_csv and '"' in line:
                cells = self._record(line, lines, strict=strict)
            else:
                cells = self._split_line(line)
            if not is_blank(cells) or line == '""':  # Which is how csv writes one empty cell.
                yield number, cells

    def _unshifted(
        self, rows: Iterator[tuple[int, list[str]]], width: int
    ) -> Iterator[tuple[int, list[str]]]:
        """Catch an unquoted 1,234 that pushes only empty cells off the end of its row."""
        for number, cells in rows:
            is_long = len(cells) > width and self.delimiter == ","
            if (
                is_long
                and _THOUSANDS.search(",".join(cells))
                and not self.options.leaves_out(number)
            ):
                raise at_row(
                    number,
                    InputError(
                        f"{self.origin}, row {number} has more cells than the others, perhaps "
                        "from a comma in a number. Put the number in quotes. ",
                        LOSING_IT,
                    ),
                )
            yield number, cells

    def _split_line(self, line: str) -> list[str]:
        if self.delimiter == WHITESPACE:
            cells = [text.replace('""', '"') or bare for text, bare in _SPACED_CELL.findall(line)]
            return self._with_flags_attached(cells) if self.options.flags else cells
        if self.delimiter == ONE_COLUMN:
            line = line.strip()
            return [line[1:-1] if len(line) > 1 and line[0] == line[-1] == '"' else line]
        return line.split(self.delimiter)

    def _with_flags_attached(self, cells: list[str]) -> list[str]:
        """Make one cell of a value and the flag that follows it after a space."""
        joined = cells[:1]
        for cell in cells[1:]:
            both = f"{joined[-1]} {cell}"
            is_flag = kind_of(cell, self.options.marks, self.options.flags) is Kind.TEXT
            if is_flag and kind_of(both, flags=self.options.flags) in VALUES:
                joined[-1] = both
            else:
                joined.append(cell)
        return joined

    def _is_comment(self, line: str) -> bool:
        line = line.lstrip(" ")
        if self.options.comment is not None:
            return bool(self.options.comment) and line.startswith(self.options.comment)
        if not line.startswith(("#", _FENCE)):
            return False
        if _SHEET_ERROR.match(line):
            return False
        # A line like `#ff0000,12` stays a row, to be judged among the others.
        has_number = any(cell.rstrip('" ')[-1:].isdigit() for cell in self._split_line(line)[1:])
        return not (has_number and line[1:2].isalnum())

    def _record(self, line: str, lines: _Lines, *, strict: bool) -> list[str]:
        """Split `line`, taking more lines while a quoted cell is open."""
        number, taken = lines.number, [line + "\n"]

        def feed() -> Iterator[str]:
            yield taken[0]
            while number >= lines.tangled_until and lines.refill():
                taken.append(lines.take() + "\n")
                yield taken[-1]
            raise csv.Error("the file ends inside it")

        try:
            cells = next(self._csv(feed(), strict=False))
            # Spaces after a quote are harmless, but a stray quote must not swallow whole rows.
            return cells if len(taken) == 1 else next(self._csv(taken, strict=True))
        except csv.Error as error:
            if strict and not self.options.leaves_out(number):
                problem = f"a quote is not closed properly ({error}). Fix the row's quotes."
                raise at_row(
                    number, InputError(f"{self.origin}, row {number}: {problem}")
                ) from error
        lines.put_back([later.removesuffix("\n") for later in taken[1:]])
        return self._split_line(line.replace('"', ""))

    def _csv(self, lines: Iterable[str], *, strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)


def _padded(row: tuple[int, list[str]], line: str, model: str, width: int) -> tuple[int, list[str]]:
    number, cells = row
    if len(cells) < width and ends_early(line, model):
        return number, cells + [LEFT_BLANK] * (width - len(cells))
    return row
