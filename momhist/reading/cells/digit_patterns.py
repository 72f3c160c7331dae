"""Cells grouped by their pattern: their text with every digit turned to 0.

Millions of cells have only a few patterns, such as `-0.000` or `0000-00-00`. So each pattern is
parsed once, as carefully as need be, and numpy then reads the digits of all its cells at once.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from momhist.reading.raw_table import Cell, ColumnPart

INT64_DIGITS = 18

_TO_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_ASCII = bytes(range(128))
_DIGIT = re.compile(r"\d")
_FOREIGN_DIGIT = re.compile(r"[^\D0-9]")
_INVISIBLE = "\0\u200b\u200e\u200f\u202a\u202c\u2060"
_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–‐‑‒－﹣", "-")
    | dict.fromkeys("\t\n\xa0\u2007\u2009\u202f\u3000", " ")
    | {"＋": "+", "．": ".", "，": ",", "％": "%", "’": "'", "\u200e": "", "\u200f": ""}
)


def zeroed(cell: str) -> bytes:
    """Return a quick stand-in for `cell` that has the same pattern."""
    return cell.encode(errors="replace").translate(_TO_ZEROS)


def pattern_of(cell: str) -> str:
    """Return the pattern of one cell, trimmed and with plain spaces and signs."""
    pattern = _DIGIT.sub("0", cell).translate(_LOOKALIKES).strip().strip(_INVISIBLE).strip()
    if pattern.startswith('="') and pattern.endswith('"'):  # So that Excel keeps it as text.
        return pattern[2:-1]
    if pattern.startswith("'"):  # Single quotes, or the apostrophe that marks text in a sheet.
        return pattern[1:].removesuffix("'")
    return pattern


@dataclass(frozen=True)
class PatternGroup:
    """The cells of one pattern: their ascending positions in a `part`, and their digits."""

    pattern: str
    at: NDArray[np.intp]
    digits: NDArray[np.uint8]
    part: ColumnPart

    def first(self, where: NDArray[np.bool_] | slice = slice(None)) -> Cell:
        position = self.at[where][0]
        return Cell(self.part.rows[position], self.part.cells[position])

    def integers(self, start: int, end: int) -> NDArray[Any]:
        """Return, for each cell, the integer that the digits in `pattern[start:end]` make."""
        digits = self.digits[:, self.pattern.count("0", 0, start) : self.pattern.count("0", 0, end)]
        total = _limb(digits[:, :INT64_DIGITS])
        for first in range(INT64_DIGITS, digits.shape[1], INT64_DIGITS):
            limb = digits[:, first : first + INT64_DIGITS]
            total = total.astype(object) * 10 ** limb.shape[1] + _limb(limb).astype(object)
        return total


def groups_of(part: ColumnPart) -> Iterator[PatternGroup]:
    """Group the cells by pattern, in order of first appearance."""
    cells, text = part.cells, "\n".join(part.cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", " ") for cell in cells)
    encoded = text.encode(errors="replace")
    if not text.isascii() and _DIGIT.search(encoded.translate(None, _ASCII).decode()):
        text = _FOREIGN_DIGIT.sub(lambda digit: str(int(digit[0])), text)
        encoded = text.encode(errors="replace")
    data = np.frombuffer(encoded, np.uint8)
    starts = np.concatenate([[0], np.flatnonzero(data == ord("\n")) + 1])

    ids: defaultdict[bytes, int] = defaultdict(count().__next__)
    patterns = encoded.translate(_TO_ZEROS).split(b"\n")
    id_of_cell = np.fromiter(map(ids.__getitem__, patterns), np.intp, len(cells))
    # numpy sorts narrow integers by radix, several times as fast.
    by_pattern = np.argsort(id_of_cell.astype(np.min_scalar_type(len(ids))), kind="stable")
    ends = np.cumsum(np.bincount(id_of_cell))
    for pattern, at in zip(ids, np.split(by_pattern, ends[:-1]), strict=False):
        offsets = np.flatnonzero(np.frombuffer(pattern, np.uint8) == ord("0"))
        digits = data.take(offsets[:, None] + starts[at]).T - np.uint8(ord("0"))
        yield PatternGroup(pattern_of(pattern.decode()), at, digits, part)


def _limb(digits: NDArray[np.uint8]) -> NDArray[Any]:
    return np.asarray(digits @ 10 ** np.arange(digits.shape[1] - 1, -1, -1, dtype=np.int64))
