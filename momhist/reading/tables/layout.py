"""The ways to divide some rows into the end of a table, titles, a header, units and data.

A table's top, its footer and the start of a second table are one problem. They differ only in
whether data comes before the titles and after them. A layout costs the sum of its rows' costs
in their roles. The cheapest wins, but the user decides if one that is close gives other values.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from math import inf
from typing import NamedTuple

from momhist.errors import InputError
from momhist.messages import Option
from momhist.reading.cells.notation import Kind
from momhist.reading.citing import either, quoted
from momhist.reading.raw_table import Row
from momhist.reading.tables.profile import Profile
from momhist.reading.tables.row_types import NUMBERED, TEXT, RowType, TypedRow, header_in
from momhist.reading.tables.selection import folded

_CLOSE = 6  # Layouts that differ by less are rivals.
_NO_HEADER = 5
_FLAW = 2  # For a header with headings missing or repeated, and for a blank line below it.
_ASKED_FOR = -18  # For a header that has the column which the user named.
_TOUCHING = 6  # For a table that ends with no blank line below it.
_MOST_UNITS = 40


class Layout(NamedTuple):
    """Positions among `lines`. Titles run from `stop` to the header, and units on to `start`."""

    cost: float
    lines: Sequence[TypedRow]
    stop: int  # The lines before it belong to the table above.
    at: int | None  # Of the header.
    start: int

    @property
    def header(self) -> TypedRow | None:
        return None if self.at is None else self.lines[self.at]

    @property
    def between(self) -> Sequence[TypedRow]:
        return self.lines[self.stop : self.start]

    @property
    def last(self) -> Row:
        """The last row of the table above."""
        return self.lines[self.stop - 1].row

    @property
    def first(self) -> Row | None:
        """The first row of data below the titles."""
        return self.lines[self.start].row if self.start < len(self.lines) else None


def top_of(lines: Sequence[TypedRow], profile: Profile) -> list[Layout]:
    """Return the best way to start a table in `lines`, and then its rivals."""
    pairs = enumerate(pairwise(lines), 2)
    sure = next((n for n, (a, b) in pairs if a.type is b.type is RowType.DATA), len(lines))
    found = _ranked(_layouts(lines[:sure], profile, is_top=True))
    found = [layout for layout in found if layout.first] or found
    close = [layout for layout in found if layout.cost < found[0].cost + _CLOSE]
    first = profile.options.rows[0] or 0
    if first > lines[0].row.number:  # The user has said where the data starts.
        close = [d for d in close if d.first and d.first.number <= first] or close
    return close


def ends_in(
    lines: Iterable[TypedRow], profile: Profile, header: TypedRow | None
) -> Iterator[Layout]:
    """Yield each place where the table that `lines` start in gives way to something else."""
    for run in _interruptions(lines, header):
        best = _ranked(_layouts(run, profile, is_top=False))[0]
        if best.between:
            yield best


def ask_about(layouts: Sequence[Layout], profile: Profile, origin: str) -> None:
    """Raise if the best of these `layouts` and a rival would give different values."""
    best = layouts[0]
    index, value = _reading(best, profile)
    # Of equal rivals the furthest comes first, so that no offer splits a run of like rows.
    for rival in sorted(layouts[1:], key=lambda it: (it.cost, -abs(it.start - best.start))):
        other_index, other_value = _reading(rival, profile)
        if best.header and rival.header and len({index, other_index} - {None}) == 2:
            # Upper headings name groups of columns, or begin a name that the lowest one ends.
            upper, lower = sorted([best.header.row.number, rival.header.row.number])
            name = quoted(str(profile.options.column))
            problem = f"{origin}, rows {upper} and {lower} have {name} in different columns."
            raise InputError(problem, " Add ", either("header", lower, upper), ".")
        if (value and value[0]) != (other_value and other_value[0]):
            row, cell = min(filter(None, [value, other_value]))
            keeps, skips = sorted([best, rival], key=lambda layout: layout.start)
            raise _question(f"{origin}, row {row}: {quoted(cell)}", row, keeps, skips)


def _question(place: str, row: int, keeps: Layout, skips: Layout) -> InputError:
    kept, start = (layout.lines[layout.start].row.number for layout in (keeps, skips))
    keep = Option("rows", (kept, None)) if keeps.start else Option("header", 0)
    skip = Option("rows", (start, None))
    if skips.header and skips.at == skips.start - 1 and skips.header.row.number >= row:
        skip = Option("header", skips.header.row.number)
    if skip.value == row:
        advice = (skip, " if the row names the columns, or ", keep, " if not.")
        return InputError(f"{place} may be a heading or a value. Add ", *advice)
    ways = [(skip, f" if the data starts in row {start}"), (keep, " to read that row")]
    first, second = ways if skips.cost <= keeps.cost else ways[::-1]
    return InputError(f"{place} may lie above the data. Add ", *first, ", or ", *second, ".")


def _ranked(layouts: Iterable[Layout]) -> list[Layout]:
    """Sort by cost. In a tie, keep more rows as data, and then take the header nearest to them."""
    possible = (layout for layout in layouts if layout.cost < inf)
    return sorted(possible, key=lambda d: (d.cost, len(d.between), -(d.at or 0)))


def _layouts(lines: Sequence[TypedRow], profile: Profile, *, is_top: bool) -> Iterator[Layout]:
    as_data = [0, *accumulate(line.type.data for line in lines)]
    rest = [as_data[-1] - cost for cost in as_data]
    lead, stop = (0.0 if is_top else inf), 0  # The cheapest way to end in titles, so far.
    has_data = is_top or lines[-1].type in (RowType.DATA, RowType.MIXED)
    for at, line in enumerate(lines):
        leaving = inf if is_top or not at else as_data[at] + _TOUCHING * (not line.after_gap)
        if is_top or (has_data and lines[stop].after_gap):
            yield Layout(lead + rest[at] + _NO_HEADER * is_top, lines, stop, None, at)
        if line.type in TEXT and not line.after_gap:
            leaving -= _FLAW  # A title is better evidence of a second table than a header alone.
        if leaving <= lead and not is_top:
            lead, stop = leaving, at
        cost = lead + _as_header(lines, at, profile)
        for start in range(at + 1, min(at + 1 + _MOST_UNITS, len(lines) + is_top)):
            if cost < inf and has_data:
                yield Layout(cost + rest[start], lines, stop, at, start)
            cost += lines[start].type.units if start < len(lines) else inf
        lead += line.type.title
    if not is_top:
        yield Layout(lead, lines, stop, None, len(lines))  # A footer.
        yield Layout(as_data[-1], lines, len(lines), None, len(lines))  # The table goes on.


def _as_header(lines: Sequence[TypedRow], at: int, profile: Profile) -> float:
    row, row_type, _ = lines[at]
    names = [cell.strip() for cell in header_in(row, profile).cells]
    index = _named(names, profile)
    is_asked_for = index in profile.columns if row_type is RowType.DATA else index is not None
    is_comment = names[0] != row.cell(0) and at > 0
    is_decoration = row_type is RowType.UNITS and (profile.spaced or not row.text.strip(" -=_*~:"))
    if (is_decoration or is_comment) and not (is_asked_for and len(names) == profile.width):
        return inf
    # The column of row names, first of all, often has no heading.
    is_flawed = len(set(names) - {""}) + (not names[0]) < profile.width
    after_gap = at + 1 < len(lines) and lines[at + 1].after_gap
    return row_type.header + _FLAW * (is_flawed + after_gap) + _ASKED_FOR * is_asked_for


def _named(names: Sequence[str], profile: Profile) -> int | None:
    """Return where `names` have the column that the user named, unless that could be a position."""
    wanted = profile.options.column
    if not isinstance(wanted, str) or wanted in map(str, range(1, len(names) + 1)):
        return None
    return next((at for at, name in enumerate(names) if folded(name) == folded(wanted)), None)


def _reading(layout: Layout, profile: Profile) -> tuple[int | None, tuple[int, str] | None]:
    """Return the column that a layout would read, if that is known, and its first value."""
    header, wanted = layout.header, str(profile.options.column).lstrip("#")
    index = _named(header_in(header.row, profile).cells, profile) if header else None
    if index is None and wanted in map(str, range(1, profile.width + 1)):
        index = int(wanted) - 1
    values = (
        (row.number, row.cell(at))
        for row, row_type, _ in layout.lines[layout.start :]
        if row.number >= (profile.options.rows[0] or 0) and row_type is not RowType.PROSE
        for at, kind in enumerate(profile.kinds(row))
        if index in (at, None)
        if kind is (Kind.DATE if at in profile.dates else Kind.NUMBER)
        or (row_type is RowType.MIXED and not row.cells[1:])  # Such as `about 0.37`.
    )
    return index, next(values, None)


def _interruptions(lines: Iterable[TypedRow], header: TypedRow | None) -> Iterator[list[TypedRow]]:
    """Yield each run of rows that are unlike the data, with the row on either side of it."""
    run: list[TypedRow] = []
    for line in lines:
        is_repeat = header and run and _repeats(line, header, run[-1])
        run.append(line._replace(type=RowType.REPEAT) if is_repeat else line)
        if run[-1].type is RowType.DATA:
            if len(run) > 2:
                yield run
            run = run[-1:]
    if len(run) > 1:
        yield run


def _repeats(line: TypedRow, header: TypedRow, above: TypedRow) -> bool:
    if line.type in NUMBERED and header.type in NUMBERED:
        return line.row.cell(0) == header.row.cell(0) or above.type is not RowType.DATA
    return line.row.text == header.row.text
