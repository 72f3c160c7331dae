"""Where in its first rows a table has its titles, its header and the start of its data."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from momhist.errors import InputError
from momhist.reading.choosing import folded
from momhist.reading.options import Options
from momhist.reading.spellings import Kind, kind_of
from momhist.reading.table import Row
from momhist.reading.wording import quoted

VALUES = {Kind.NUMBER, Kind.DATE}
_UNIT_OR_RULE = re.compile(r"\(.*\)|\[.*\]|:?[-=_]{2,}:?|")


@dataclass(frozen=True)
class Layout:
    header: Row | None
    start: int  # Rows with a lower number are not data.
    titles: tuple[Row, ...] = ()
    doubt: str | None = None  # Why the first row of data may be a header after all.

    def notes(self) -> tuple[str, ...]:
        if not self.titles:
            return ()
        number, cells = self.titles[0]
        text = quoted(" ".join(" ".join(cells).split()))
        more = f" and {len(self.titles) - 1} more" if len(self.titles) > 1 else ""
        return (f"Skipped row {number} ({text}){more} above the data.",)

    def check(self, origin: str) -> None:
        if self.doubt:
            raise InputError(
                f"{origin}, row {self.start}: {quoted(self.doubt)} may be a heading or a value. "
                f"Add --header {self.start} if the row names the columns, or --header 0 if not."
            )


def find_layout(head: Sequence[Row], options: Options) -> Layout:
    """Find the header among `head`, the first rows that are neither blank nor comments.

    When in doubt a row counts as data: there a stray text is reported, and here it would be lost.
    """
    if options.header is not None:
        header = next((row for row in head if row.number == options.header), None)
        return Layout(header, options.header + 1)
    kinds = {row.number: [kind_of(cell, options.missing) for cell in row.cells] for row in head}
    numeric = _value_columns(list(kinds.values()))
    if not numeric:
        return Layout(head[0], head[0].number + 1) if head else Layout(None, 1)

    def kinds_under_values(row: Row) -> set[Kind]:
        return {kind for index, kind in enumerate(kinds[row.number]) if index in numeric}

    width = Counter(_filled(row) for row in head[len(head) // 2 :]).most_common(1)[0][0]
    above: list[Row] = []
    for row in head:
        under = kinds_under_values(row)
        if under & (VALUES | {Kind.DAMAGED}) and not _is_detail(row, kinds[row.number], width):
            break
        above.append(row)
    worded = [row for row in above if Kind.TEXT in kinds_under_values(row)]
    worded = [row for row in worded if not kinds_under_values(row) & VALUES]
    header = _header_among(worded, width, options)
    if header is not None and (len(above) == len(head) or 2 * _filled(header) > min(width, 2)):
        below = [row for row in above if row.number > header.number]
        last = header
        while below and _is_units(below[0]):
            last = below.pop(0)
        titles = tuple(row for row in above if row.number <= last.number and row != header)
        return Layout(header, last.number + 1, titles)

    # No row is all headings. A title has fewer cells than the data; any other row is data.
    titles = tuple(_leading_titles(above, kinds, width))
    first, *rest = head[len(titles) :] or head
    if _is_header_with_numbers(first, rest, numeric, options):
        return Layout(first, first.number + 1, titles)
    return Layout(None, first.number, titles, _doubtful_heading(first, rest, numeric, options))


def _value_columns(kinds: list[list[Kind]]) -> set[int]:
    """Return the columns that mostly hold values, judged well below any titles."""
    for rows in (kinds[len(kinds) // 2 :], kinds):
        balance: Counter[int] = Counter()
        seen = set()
        for row in rows:
            for index, kind in enumerate(row):
                if kind is Kind.TEXT:
                    balance[index] -= 1
                elif kind is not Kind.MISSING:
                    balance[index] += 1
                    seen.add(index)
        if columns := {index for index in seen if balance[index] >= 0}:
            return columns
    return seen


def _filled(row: Row) -> int:
    return sum(1 for cell in row.cells if cell.strip())


def _is_detail(row: Row, kinds: list[Kind], width: int) -> bool:
    """Tell whether `row` may be a line like `Exported:,2024-01-31` above the header."""
    is_pair = kinds[0] is Kind.TEXT and _filled(row) == 2 < width
    return is_pair or (kinds[0] is Kind.TEXT and row.cells[0].rstrip().endswith((":", "=")))


def _is_units(row: Row) -> bool:
    return all(_UNIT_OR_RULE.fullmatch(cell.strip()) for cell in row.cells)


def _header_among(rows: list[Row], width: int, options: Options) -> Row | None:
    rows = [row for row in rows if not _is_units(row)] or rows
    if not rows:
        return None
    wanted = folded(options.column) if isinstance(options.column, str) else ""
    if naming := [row for row in rows if wanted and wanted in map(folded, row.cells)]:
        rows = naming

    def rank(position: int) -> tuple[int, bool, int]:
        row = rows[position]
        names = {cell.strip() for cell in row.cells} - {""}
        is_last = position == len(rows) - 1
        stands_apart = not is_last and rows[position + 1].number > row.number + 1
        is_phrase = not is_last and len(names) == 1 and len("".join(names).split()) > 1
        return min(len(names), max(width, 2)), not (stands_apart or is_phrase), -position

    return rows[max(range(len(rows)), key=rank)]


def _leading_titles(above: list[Row], kinds: dict[int, list[Kind]], width: int) -> list[Row]:
    titles = []
    for row in above:
        if _filled(row) >= width or set(kinds[row.number]) & VALUES:
            break
        if Kind.TEXT not in kinds[row.number]:
            break
        titles.append(row)
    return titles


def _is_header_with_numbers(
    first: Row, rest: list[Row], numeric: set[int], options: Options
) -> bool:
    """Recognise headers like `id,2019,2020`, and the `,0,1` that pandas writes."""
    cells = [cell.strip() for cell in first.cells]
    if len(cells) > 1 and cells == ["", *map(str, range(len(cells) - 1))]:
        return [row.cells[0] for row in rest[:2]] == ["0", "1"]
    kinds = {index: kind_of(cell, options.missing) for index, cell in enumerate(cells)}
    words = [index for index in numeric if kinds.get(index) is Kind.TEXT]
    if words and all(kinds.get(index) not in VALUES for index in numeric):
        return True
    wanted = folded(options.column) if isinstance(options.column, str) else ""
    is_position = wanted.isdecimal() and len(wanted) < 9 and int(wanted) <= len(cells)
    if len(cells) > 1 and wanted and not is_position and wanted in map(folded, cells):
        return True
    return len(words) > 1 or bool(words and _years(first, numeric - set(words)))


def _doubtful_heading(
    first: Row, rest: list[Row], numeric: set[int], options: Options
) -> str | None:
    if len(first.cells) == 1 or not rest:
        return None
    for index, cell in enumerate(first.cells):
        if index in numeric and kind_of(cell, options.missing) is Kind.TEXT:
            return cell
    years = _years(first, numeric)
    return years[0] if years and not any(_years(row, numeric) for row in rest) else None


def _years(row: Row, columns: set[int]) -> list[str]:
    """Return the cells of `row` in `columns` if each is a year."""
    cells = [cell.strip() for index, cell in enumerate(row.cells) if index in columns]
    return cells if all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells) else []
