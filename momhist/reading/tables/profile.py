"""What the data rows of a table have in common, estimated before the rows are classified."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise
from statistics import median_low, multimode

from momhist.reading.cells.notation import (
    VALUES,
    Kind,
    changes_a_number,
    is_placeholder,
    is_year,
    kind_of,
)
from momhist.reading.raw_table import Row
from momhist.reading.read_options import Options

NUMERIC = (*VALUES, Kind.DAMAGED)
SEVERAL_WORDS = re.compile(r"[^\W\d]{2}\W+[^\W\d]{2}\S* +\S|[^\W\d]{3}: ")
_PERIOD = re.compile(r"\d{4}[- ]?[QMHSW]\d\d?")  # 2020Q1 is no value, but it labels data.
_FLAG = re.compile(r"(?<=\d)\0(?:[a-z]|\([a-z]\)|[*†#])(?=\0|$)")
_ROWS_REMEMBERED = 4096


class Profile:
    """The width of a table, the columns that hold values, and what else those often hold."""

    def __init__(self, rows: Sequence[Row], options: Options, *, spaced: bool) -> None:
        self.spaced = spaced  # Whether spaces are the delimiter, so that prose too has columns.
        self.options = options
        self._kinds: dict[int, tuple[Row, list[Kind]]] = {}
        if spaced:  # In `112 e` the flag is a cell of its own only if that makes the rows regular.
            rows = max(rows, [*map(_without_flags, rows)], key=_regularity)
        body = self._aligned(rows)
        self.is_aligned = bool(body)
        self.spacing = median_low([b.number - a.end for a, b in pairwise(body or rows)] or [1])
        sample = _typical(rows, body)
        self._find_columns(sample, rows)
        self._find_habits(sample, self._surely_data(rows))

    def _find_columns(self, sample: Sequence[Row], rows: Sequence[Row]) -> None:
        self.width = min(multimode(map(self.size, sample)), default=0)
        counts = self._tally(sample)
        self.columns = _mostly_values(counts) or _mostly_values(self._tally(rows), or_any=True)
        self.labels = {at for at in range(self.width) if counts[at, Kind.TEXT]} - self.columns
        self.dates = {at for at in self.columns if counts[at, Kind.DATE] > counts[at, Kind.NUMBER]}
        first = min(self.columns | self.labels, default=0)  # A sheet may have an empty margin.
        times = sum(_is_time(row.cell(first)) for row in sample)
        self.is_time_series = not self.spaced and 2 * times > len(sample)
        self.key = first if self.is_time_series else 0  # The column that names the rows.

    def _surely_data(self, rows: Sequence[Row]) -> list[Row]:
        """Return the rows of values that lie right below another, where no header ever does."""
        return [
            row
            for above, row in pairwise(rows)
            if row.number - above.end <= self.spacing and row.cells[0] != rows[0].cells[0]
            if len(above.cells) == len(row.cells) and self.cells(row, *VALUES)
            if len(self.cells(above, *VALUES)) > len(self.words(above))
        ]

    def _find_habits(self, sample: Sequence[Row], data: Sequence[Row]) -> None:
        """Note what the data itself holds that would otherwise suggest a header."""
        self.years = {at for at in self.columns if any(is_year(row.cell(at)) for row in data)}
        self.years |= self._mostly(is_year, sample)
        self.mostly_text = self._mostly(lambda cell: not re.search(r"\d", cell), sample)
        words = Counter(word for row in data for word in self.words(row))
        self.missing_marks = {word for word in words if words[word] > 1}
        self.has_series = any(is_series(self.cells(row, *VALUES)) for row in data)
        numbers = [cell for row in sample for cell in self.cells(row, Kind.NUMBER)]
        self.has_fractions = all(re.search(r"[.,]\d", n) or is_year(n) for n in numbers)
        firsts = (row.cell(0) for row in sample)
        is_numbered = all(a.isdecimal() and b == str(int(a[:18]) + 1) for a, b in pairwise(firsts))
        is_filled = all(row.cell(0) for row in data or sample[-1:])
        self.has_row_names = is_filled and (0 not in self.columns or is_numbered)

    def kinds(self, row: Row) -> list[Kind]:
        known = self._kinds.get(slot := row.number % _ROWS_REMEMBERED)
        if known is None or known[0] is not row:
            kinds = [kind_of(cell, self.options.marks, self.options.flags) for cell in row.cells]
            kinds[:1] = [Kind.DAMAGED] if _PERIOD.fullmatch(row.cell(0)) else kinds[:1]
            known = self._kinds[slot] = row, kinds
        return known[1]

    def size(self, row: Row) -> int:
        """Count the filled cells. With spaces as the delimiter, a quoted empty one counts too."""
        return len(row.cells) if self.spaced else row.filled

    def cells(self, row: Row, *kinds: Kind) -> list[str]:
        """Return the cells of `row` that stand in value columns and are of these kinds."""
        found = enumerate(self.kinds(row))
        return [row.cells[at].strip() for at, kind in found if kind in kinds and at in self.columns]

    def words(self, row: Row) -> list[str]:
        """Return the text that `row` has in value columns, other than placeholders."""
        return [cell for cell in self.cells(row, Kind.TEXT) if not is_placeholder(cell)]

    def lacks_its_time(self, row: Row) -> bool:
        """Tell whether a row of a time series has a word in place of its time, and more cells."""
        key = row.cell(self.key)
        if not self.is_time_series or row.filled < 2 or re.search(r"\d{4}", key):
            return False  # `Before 1950` is a time too.
        is_word = kind_of(key, self.options.marks) is Kind.TEXT and not is_placeholder(key)
        return is_word and key not in self.missing_marks

    def remark(self, cells: Sequence[str], width: int) -> str:
        """Return the words that follow a whole row of data, as in `3 7.5 Provisional`."""
        row, rest = Row(0, list(cells[:width])), [*filter(str.strip, cells[width:])]
        text = " ".join(rest)
        if not rest or re.search(r"\d", text) or changes_a_number(rest[0]) or self.words(row):
            return ""
        # Several words may be a sentence with a number in it, so they need two values before.
        is_sure = len(self.cells(row, *NUMERIC)) > (len(rest) > 1)
        return text if is_sure and width - 1 not in self.labels else ""

    def _mostly(self, holds: Callable[[str], bool], rows: Sequence[Row]) -> set[int]:
        cells = {at: [row.cell(at) for row in rows if row.cell(at)] for at in self.columns}
        return {at for at in cells if 2 * sum(map(holds, cells[at])) > len(cells[at])}

    def _tally(self, rows: Sequence[Row]) -> Counter[tuple[int, Kind]]:
        return Counter(
            (at, kind)
            for row in rows
            for at, kind in enumerate(self.kinds(row))
            if kind is not Kind.TEXT or not is_placeholder(row.cells[at])
        )

    def _aligned(self, rows: Sequence[Row]) -> Sequence[Row]:
        """Return the stretch of `rows` where most values stand right below other values."""
        valued = [{at for at, kind in enumerate(self.kinds(r)) if kind in NUMERIC} for r in rows]
        weights: defaultdict[int, float] = defaultdict(float)
        starts: dict[int, int] = {}
        ends: dict[int, int] = {}
        for at, (above, row) in enumerate(pairwise(rows)):
            aligned, width = len(valued[at] & valued[at + 1]), len(row.cells)
            if aligned and width == len(above.cells) and above.cells != row.cells:
                weights[width] += aligned**2 / width  # Prose has few numbers for its length.
                starts.setdefault(width, at)
                ends[width] = at + 2
        best = max(weights, key=weights.__getitem__, default=0)
        return rows[starts[best] : ends[best]] if best else []


def is_series(cells: Sequence[str]) -> bool:
    """Tell whether cells are a sequence like 2015, 2016 or 5, 10, 15, as headings are."""
    if not all(cell.isdecimal() and len(cell) < 9 for cell in cells):
        return len(set(cells)) > 1 and all(kind_of(cell) is Kind.DATE for cell in cells)
    steps = {int(later) - int(cell) for cell, later in pairwise(cells)}
    is_monotonic = len(cells) > 3 and (min(steps) > 0 or max(steps) < 0)
    is_regular = len(steps) == 1 or all(map(is_year, cells))
    return steps in ({1}, {-1}, {5}, {10}) or (is_monotonic and is_regular)


def _is_time(cell: str) -> bool:
    return is_year(cell) or kind_of(cell) is Kind.DATE or bool(_PERIOD.fullmatch(cell))


def _without_flags(row: Row) -> Row:
    return Row(row.number, _FLAG.sub("", "\0".join(row.cells)).split("\0"))


def _regularity(rows: Sequence[Row]) -> int:
    return sum(len(above.cells) == len(row.cells) for above, row in pairwise(rows))


def _typical(rows: Sequence[Row], body: Sequence[Row]) -> Sequence[Row]:
    """Return the rows to judge the table by: the later half, well below any titles."""
    if not body:
        return rows[len(rows) // 2 :]
    top, bottom = body[0].number, body[-1].number
    plain = [r for r in rows if top <= r.number <= bottom or not SEVERAL_WORDS.search(r.text)]
    later = plain[len(plain) // 2 :]
    fitting = sum(len(row.cells) == len(body[-1].cells) for row in later)
    return later if 2 * fitting > len(later) else body[len(body) // 2 :]


def _mostly_values(counts: Counter[tuple[int, Kind]], *, or_any: bool = False) -> set[int]:
    values = {at: sum(counts[at, kind] for kind in NUMERIC) for at, k in counts if k in NUMERIC}
    mostly = {at for at in values if values[at] >= counts[at, Kind.TEXT]}
    return mostly or (set(values) if or_any else set())
