"""A header that is all numbers, and so can be told from data only by their size."""

from __future__ import annotations

import re
from collections.abc import Sequence

from momhist.messages import Message, Option
from momhist.reading.citing import SURE_POINT
from momhist.reading.raw_table import Row
from momhist.reading.read_options import PLAIN_NUMBER

_FEWEST_ROWS = 10
_MOST_COLUMNS = 50


def numeric_header_notes(data: Sequence[Row]) -> list[str]:
    """Point out a first row that lies far from the rows below it in half its columns or more."""
    columns = (_numbers(data, at) for at in range(min(len(data[0].cells), _MOST_COLUMNS)))
    far = [
        _is_far(first, rest) for first, *rest in filter(None, columns) if rest[_FEWEST_ROWS - 1 :]
    ]
    if sum(far) < max(2, len(far) / 2):
        return []
    note = f"Read {data[0].cited} as data, though it is unlike the rows below it. "
    return [Message(note, "If it names the columns, add ", Option("header", data[0].number), ".")]


def _numbers(data: Sequence[Row], at: int) -> list[float]:
    """Return a column's plain numbers, or none unless it starts with one."""
    cells = [re.sub(f"[,{SURE_POINT}]", ".", row.cell(at)) for row in data]
    numbers = [cell for cell in cells if re.fullmatch(PLAIN_NUMBER, cell)]
    return list(map(float, numbers)) if numbers[:1] == cells[:1] else []


def _is_far(first: float, rest: Sequence[float]) -> bool:
    low, high = min(rest), max(rest)
    return max(low - first, first - high) > high - low
