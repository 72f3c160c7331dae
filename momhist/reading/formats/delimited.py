"""Which delimiter a text has. Each one is tried, and the reading that explains most wins."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from momhist.errors import InputError
from momhist.messages import Message, Option
from momhist.reading.cells.notation import VALUES, Kind, decimal_mark_shown, kind_of
from momhist.reading.citing import either, quoted
from momhist.reading.formats.splitting import Splitter
from momhist.reading.raw_table import HEAD_ROWS, RawTable, Row
from momhist.reading.read_options import ONE_COLUMN, WHITESPACE, Options
from momhist.reading.tables.grid import Head, counted_from_the_top, first_rows, head_of, table_of
from momhist.reading.tables.selection import folded

_SEP_LINE = re.compile(r'"?sep=([^\n])"?[,;\t ]*(?=\n|$)', re.IGNORECASE)
_NEVER_IN_A_NUMBER = ("\t", ";", "|")
_TRIAL_COLUMNS = 500
_SHORT_TEXT = 2**16
_LINES_OF_NUMBERS = re.compile(
    r"\d[\"\t ,;|]{0,50}(?:\n.{0,2000}\d[\"\t ,;|]{0,50}$){3}", re.MULTILINE
)


def read_delimited(text: str, origin: str, options: Options) -> RawTable:
    delimiter = options.delimiter
    if declared := _SEP_LINE.match(text):
        text = text[declared.end() :]  # The line end stays, and so do the row numbers.
        if delimiter is None and declared[1] != '"':
            delimiter = declared[1]
    reach = HEAD_ROWS + _lines_of_prose(text)
    if delimiter is None:
        # Counting back from the end takes a pass, which a long text's first rows seldom need.
        first, last = options.rows
        if len(text) < _SHORT_TEXT or (first or 0) < 0:
            near = counted_from_the_top(Splitter(text, origin, ONE_COLUMN, options), options)
        else:
            near = replace(options, rows=(first, last if (last or 0) > 0 else None))
        delimiter = _detect(text, origin, near, reach)
    options = counted_from_the_top(Splitter(text, origin, delimiter, options), options)
    table = table_of(Splitter(text, origin, delimiter, options), origin, options, delimiter, reach)
    ends = text[:_SHORT_TEXT] + "\n" + text[max(_SHORT_TEXT, len(text) - _SHORT_TEXT) :]
    comments = re.findall(rf"(?m)^ *{re.escape(options.comment or '#')}.*", ends)
    return replace(table, prose="\n".join([table.prose, *comments]))


def _lines_of_prose(text: str) -> int:
    """Count the lines above the first few in a row that end in a number, if they are many."""
    numbers = _LINES_OF_NUMBERS.search(text, 0, 4 * _SHORT_TEXT)
    count = text.count("\n", 0, numbers.start()) if numbers else 0
    return count if HEAD_ROWS // 2 < count < 10 * HEAD_ROWS else 0


@dataclass(frozen=True)
class _Trial:
    """The first rows, as one delimiter would have them."""

    delimiter: str
    head: Head

    @cached_property
    def data(self) -> list[list[str]]:
        return [row.cells for row in self.head.data]

    @cached_property
    def kinds(self) -> Counter[Kind]:
        missing, flags = self.head.profile.options.marks, self.head.profile.options.flags
        return Counter(kind_of(cell, missing, flags) for cells in self.data for cell in cells)

    @cached_property
    def digits_read(self) -> int:
        # Bad cells count here, or the comma in `tea;<0,5` would win for its good cell, 5.
        is_plain = self.delimiter in _NEVER_IN_A_NUMBER and len(self.widths) == 1
        kinds = VALUES | {Kind.DAMAGED} if is_plain else VALUES
        flags, rows = self.head.profile.options.flags, self.head.rows
        cells = (cell for row in rows for cell in row.cells if kind_of(cell, flags=flags) in kinds)
        return sum(map(str.isdigit, "".join(cells)))

    @cached_property
    def widths(self) -> Counter[int]:
        return Counter(map(len, self.data))

    @property
    def width(self) -> int:
        return max(self.widths, key=lambda width: (self.widths[width], width), default=0)

    @property
    def has_header(self) -> bool:
        """Whether a header fits most rows."""
        if self.head.header is None:
            return False
        names = self.head.header.cells
        if self.delimiter == WHITESPACE:
            return self.width == len(names)
        fitting = sum(not "".join(cells[len(names) :]).strip() for cells in self.data)
        return 2 * fitting > len(self.data)

    @property
    def has_columns(self) -> bool:
        headings = len(self.head.header.cells) if self.head.header else 0
        return self.width > 1 or (headings > 1 and max(self.widths, default=0) > 1)

    @property
    def only_values(self) -> bool:
        return self.kinds.keys() <= VALUES | {Kind.MISSING}

    @property
    def is_plausible(self) -> bool:
        """Whether its values are more than numbers that happen to stand in some prose."""
        if self.delimiter == ONE_COLUMN:
            return self.head.profile.is_aligned or 4 * self.kinds[Kind.TEXT] <= 3 * len(self.data)
        return self.head.profile.is_aligned or self.delimiter != WHITESPACE

    def score(self, *, has_table: bool) -> tuple[bool, bool, bool, int]:
        # Spaces and line ends occur in any text, so a header proves less for them.
        is_marked = self.delimiter not in (WHITESPACE, ONE_COLUMN)
        return (
            self.digits_read > 0 and (self.is_plausible or not has_table),
            self.has_header and (self.delimiter != ONE_COLUMN or 2 * _share_of_values(self) > 1),
            self.has_header and is_marked,
            self.digits_read,
        )


def _detect(text: str, origin: str, options: Options, reach: int) -> str:
    lines = Splitter(text, origin, ONE_COLUMN, options)
    whole = _trial(lines, reach)
    if not whole.head.rows:
        return "," if "," in text else ONE_COLUMN
    trials = {}
    start = "".join(row.cells[0] for row in first_rows(lines, options, reach))
    for delimiter in (*_NEVER_IN_A_NUMBER, ",", WHITESPACE):
        if delimiter in start or (delimiter == WHITESPACE and "\t" in start):
            trial = _trial(Splitter(text, origin, delimiter, options), reach)
            if trial.has_columns:
                trials[delimiter] = trial
    if "\t" in trials and WHITESPACE in trials and _tabs_are_spaces(trials, lines):
        del trials["\t"]
    if WHITESPACE in trials and _spaces_are_text(trials, whole):
        del trials[WHITESPACE]

    rivals = [*trials.values(), whole]
    has_table = any(trial.head.profile.is_aligned and trial.digits_read for trial in rivals)
    best = max(rivals, key=lambda trial: trial.score(has_table=has_table))
    if best.delimiter in (",", WHITESPACE) and 2 * _share_of_values(whole) > 1:
        return _columns_or_one_value(best, whole, origin, options)
    commas = trials.get(",")
    if best.delimiter == WHITESPACE and not best.has_header and commas:
        # A first row that is a title when split at spaces may be data when split at commas.
        is_fuller = commas.head.start < best.head.start and len(commas.widths) == 1
        if _is_clean(commas) or (is_fuller and commas.width > 1):
            raise _two_ways(whole, origin, either("delimiter", "comma", "space"))
    return best.delimiter


def _trial(grid: Splitter, reach: int) -> _Trial:
    rows = [Row(n, cells[:_TRIAL_COLUMNS]) for n, cells in first_rows(grid, grid.options, reach)]
    head = head_of(grid, rows, grid.options, spaced=grid.delimiter == WHITESPACE, reach=reach)
    return _Trial(grid.delimiter, head)


def _tabs_are_spaces(trials: dict[str, _Trial], lines: Splitter) -> bool:
    """Tell whether some rows of one table have tabs and others have spaces."""
    spaces, tabs = trials[WHITESPACE], trials["\t"]
    if len(spaces.widths) > 1 or spaces.head.rows[-1].number < tabs.head.rows[-1].number:
        return False
    if spaces.head.start > tabs.head.rows[-1].number:  # Spaces have found only the prose below.
        return False
    data = {row.number: row for row in spaces.head.data}
    rows = islice(lines.rows(spaces.head.start), len(data))
    spaced = (n for n, (text,) in rows if n in data and "\t" not in text)
    values = {n: spaces.head.profile.cells(data[n], *VALUES) for n in spaced}
    # A title such as `Group 1` or `Version 2.1` has one value, and data between it and the next.
    return any(len(cells) > 1 or (cells and values.get(n + 1)) for n, cells in values.items())


def _spaces_are_text(trials: dict[str, _Trial], whole: _Trial) -> bool:
    spaces = trials[WHITESPACE]
    if any(_is_clean(trials[mark]) for mark in _NEVER_IN_A_NUMBER if mark in trials):
        return True
    commas = trials.get(",")
    if commas and commas.digits_read > spaces.digits_read and _is_clean(commas):
        return True
    has_lone_heading = whole.has_header and spaces.head.titles and not spaces.head.header
    # Under a single heading, `12 kg` is a bad cell and not two columns.
    is_numeric = 2 * whole.kinds[Kind.TEXT] < whole.kinds.total()
    is_numeric &= len(spaces.head.profile.columns) < 2
    return bool(has_lone_heading) and is_numeric and not spaces.only_values


def _is_clean(trial: _Trial) -> bool:
    return len(trial.widths) == 1 and trial.digits_read > 0 and not trial.kinds[Kind.DAMAGED]


def _share_of_values(trial: _Trial) -> float:
    values = sum(trial.kinds[kind] for kind in VALUES)
    return values / max(trial.kinds.total() - trial.kinds[Kind.MISSING], 1)


def _columns_or_one_value(split: _Trial, whole: _Trial, origin: str, options: Options) -> str:
    """Decide between columns and single values such as `1,5`, `1 234` or `3 May 2020`."""
    headings = split.head.header.cells if split.head.header else []
    column = folded(str(options.column or "")).lstrip("#")
    if whole.head.header and column == folded(whole.head.header.cells[0]):
        return ONE_COLUMN
    if options.weights is not None or (column.isdecimal() and column != "1"):
        return split.delimiter
    if split.digits_read > whole.digits_read and split.has_header:
        return split.delimiter
    if whole.kinds[Kind.DATE] or split.kinds[Kind.TEXT] > whole.kinds[Kind.TEXT]:
        return split.delimiter if column in map(folded, headings) else ONE_COLUMN
    if len(whole.head.rows) == 1 and (split.width > 2 or split.delimiter == WHITESPACE):
        return split.delimiter

    is_regular = len(split.widths) == 1
    if split.has_header:
        # In `Weight, kg` over `1,5` the comma is punctuation.
        is_phrase = any(heading.startswith(" ") for heading in headings[1:])
        if is_regular and not is_phrase:
            return split.delimiter
    elif split.digits_read > whole.digits_read and is_regular:
        return split.delimiter
    elif options.column is None and (1 in split.widths or _has_padded_cell(split)):
        return ONE_COLUMN
    if options.decimal is not None:
        return ONE_COLUMN if whole.only_values and _fits(whole, options) else split.delimiter
    name = "comma" if split.delimiter == "," else "space"
    ways = Message(either("decimal", "comma", "point"), " if it is one number, or ")
    raise _two_ways(whole, origin, ways, Option("delimiter", name), " if it is several")


def _fits(whole: _Trial, options: Options) -> bool:
    return all(decimal_mark_shown(cells[0]) in (None, options.decimal) for cells in whole.data)


def _has_padded_cell(trial: _Trial) -> bool:
    """Tell whether a row is like `1,05`, where 05 would be an odd cell."""
    return any(re.match(r"0\d", cell) for cells in trial.data for cell in cells[1:])


def _two_ways(whole: _Trial, origin: str, *way_out: str | Option) -> InputError:
    rows = whole.head.data or whole.head.rows
    number, (text,) = next((row for row in rows if re.search("[, ]", row.cells[0])), rows[0])
    return InputError(
        f"{origin}, row {number}: {quoted(text)} can be split in two ways. Add ", *way_out, "."
    )
