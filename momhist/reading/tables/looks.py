"""What each row looks like beside the data, and what it costs to give such a row each role."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from enum import Enum, unique
from math import inf
from typing import NamedTuple

from momhist.reading.cells.notation import VALUES, Kind, comment_mark, is_year, kind_of
from momhist.reading.raw_table import Row
from momhist.reading.tables.profile import NUMERIC, SEVERAL_WORDS, Profile, is_series

_RULE = re.compile(r"[-=_*~ ]{5,}")
_UNIT_OR_RULE = re.compile(r"\(\D*\)|\[\D*\]|:?[-=_]{3,}:?|")
_TYPE = re.compile(r"\d{1,4}[sdnSDN]")  # RDB files have a row of these below the header.
_ENDS_IN_A_FRACTION = re.compile(r"\D{1,20} -?\d+[.,]\d+")
_PHRASE = re.compile(r"\b[a-z]{2,} [a-z]{2,}\b")


@unique
class Look(Enum):
    """A kind of row, with its cost as a title or footer, the header, units below that, and data.

    Values are dear to skip. Text is cheap as data, where it is reported and so cannot be lost.
    """

    # fmt: off
    #         title header units data
    DATA    = 18,   12,    inf,  0     # a,1.5,7
    MISFIT  = 8,    inf,   inf,  2     # Values, but more or fewer than the table has.
    SHORT   = 2,    inf,   inf,  2     # Rows,120
    MIXED   = 2,    2,     inf,  2     # id,a,5     Multiplier:,1
    YEAR    = 8,    2,     inf,  2     # site,2015     well,1,2,3
    SERIES  = 8,    0,     inf,  2     # site,2015,2016     ,1,2,3
    REPEAT  = 4,    0,     inf,  24    # Like the header of the table above.
    HEADING = 6,    0,     6,    7     # site,rain,sun
    WORD    = 6,    0,     inf,  5     # site,rain     b,oops
    CAPTION = 0,    2,     9,    5     # Rain at the farm, in mm: a sentence of the table's width.
    NOTE    = 0,    2,     2,    1     # Unit:,Percent     My data
    UNITS   = 0,    3,     0,    4     # (mm),(h)
    LABEL   = 0,    inf,   inf,  0.01  # Group 1,,
    PROSE   = 0,    inf,   inf,  6     # Other text.
    # fmt: on

    def __init__(self, title: float, header: float, units: float, data: float) -> None:
        self.title, self.header, self.units, self.data = title, header, units, data


TEXT = frozenset({Look.PROSE, Look.LABEL, Look.CAPTION, Look.NOTE, Look.UNITS})
NUMBERED = frozenset({Look.YEAR, Look.SERIES})


class Judged(NamedTuple):
    """A row that has been classified."""

    row: Row
    look: Look
    is_apart: bool  # A blank line or a rule is above it, as it is not above rows of data.


def classified(rows: Iterable[Row], profile: Profile) -> Iterator[Judged]:
    above, usual = None, None
    for row in rows:
        kinds = profile.kinds(row)
        is_apart = above is not None and row.number - above.end > profile.spacing
        # Most rows are like the row of data above them, which is quick to see.
        is_usual = kinds == usual and not is_apart and not any(map(is_year, row.cells))
        look = Look.DATA if is_usual else look_of(row, profile)
        yield Judged(row, look, is_apart or (look is Look.UNITS and _is_rule(row)))
        above, usual = row, kinds if look is Look.DATA and Kind.NUMBER in kinds else None


def look_of(row: Row, profile: Profile) -> Look:
    kinds, start = profile.kinds(row), row.cell(0)
    is_typed = Kind.DAMAGED in kinds and row.cells[2:] and all(map(_TYPE.fullmatch, row.cells))
    is_bracketed = all(_UNIT_OR_RULE.fullmatch(cell.strip()) for cell in row.cells) and row.text
    if is_typed or is_bracketed or _is_rule(row):
        return Look.UNITS
    if len(row.cells) == 1 and len(words := start.split()) > 1 and kinds[0] not in VALUES:
        if all(kind_of(word) is Kind.NUMBER for word in words):
            return Look.MISFIT  # Spaces part it, where the other rows have a delimiter.
        if profile.width == 1 and kinds[0] is Kind.TEXT:
            phrase = Look.CAPTION if SEVERAL_WORDS.search(start) else Look.NOTE
            return Look.MIXED if _ENDS_IN_A_FRACTION.fullmatch(start) else phrase
    is_note = comment_mark(start) or (len(start) > 1 and start.endswith((":", "=")))
    if len(row.cells) != profile.width and profile.spaced:
        return _misfit(row, profile, bool(is_note))
    if is_note and profile.size(row) < profile.width:
        return Look.PROSE
    if not profile.cells(row, *(VALUES if profile.words(row) else NUMERIC)):
        return Look.NOTE if is_note and profile.words(row) else _without_values(row, profile)
    return Look.MIXED if is_note else _with_values(row, profile)


def header_in(row: Row, profile: Profile) -> Row:
    """Drop what is no heading from a header like `% t v` or `t v # version 2`."""
    if not profile.spaced or len(row.cells) <= profile.width:
        return row
    if comment_mark(row.cells[0]) == row.cells[0]:
        return Row(row.number, row.cells[1:])
    is_remarked = row.cell(profile.width).startswith("#")
    return Row(row.number, row.cells[: profile.width]) if is_remarked else row


def _misfit(row: Row, profile: Profile, is_note: bool) -> Look:
    """Classify a row that spaces part into more or fewer cells than the table has."""
    kinds, lacking = profile.kinds(row), profile.width - len(row.cells)
    if not profile.dates:
        kinds = [Kind.TEXT if kind is Kind.DATE else kind for kind in kinds]
    numbers, words = sum(kind in NUMERIC for kind in kinds), profile.words(row)
    if (header := header_in(row, profile)) != row and len(header.cells) == profile.width:
        look = look_of(Row(0, header.cells), profile)
        return look if not is_note else Look.PROSE if numbers else Look.NOTE
    if is_note:
        return Look.PROSE
    if profile.remark(row.cells, profile.width):
        return Look.DATA
    # R's row names have no heading, and nor has a remark at the end of each row.
    may_lack_one = profile.has_row_names or profile.width - 1 not in profile.columns
    if lacking == 1 and may_lack_one and profile.is_aligned and row.cells[1:]:
        if is_series(row.cells):
            return Look.SERIES
        if words and not profile.cells(row, *VALUES):
            return _without_values(row, profile)
    if words and not numbers:
        is_units = lacking > 0 and len(words) > 1 and not re.search(r"\d", row.text)
        return Look.UNITS if is_units else Look.PROSE
    # A label such as New York, or a flag, adds a word or two to all of a row's values.
    if -3 < lacking < 0 and numbers >= len(profile.columns) and not _PHRASE.search(row.text):
        return Look.MISFIT
    starts_wrong = 0 in profile.columns and kinds[0] is Kind.TEXT
    surplus = kinds.count(Kind.TEXT) - len(profile.labels) + starts_wrong
    if surplus > max(numbers - 1, 1) or set(kinds) == {Kind.TEXT} or lacking > len(kinds):
        return Look.PROSE
    return Look.SHORT if lacking > 0 and kinds[0] is Kind.TEXT else Look.MISFIT


def _without_values(row: Row, profile: Profile) -> Look:
    words, is_narrow = set(profile.words(row)), len(row.cells) < profile.width
    is_lone = row.filled == 1 < profile.width and (row.cell(0) or not row.cell(1))
    if not words and not (is_narrow and is_lone and SEVERAL_WORDS.search(row.text)):
        is_label = profile.size(row) < profile.width and Kind.TEXT in profile.kinds(row)
        return Look.LABEL if is_label else Look.DATA
    length = len(row.text.split()) if row.filled > 1 else 0
    is_sentence = length > 2 * row.filled and (row.text.endswith(".") or length >= 3 * row.filled)
    if is_lone or (is_narrow and is_sentence):
        return Look.PROSE
    is_punctuated = {cell[:1] for cell in row.cells[1:]} == {" "} and length > row.filled
    is_capitalized = profile.spaced and row.text == row.text.capitalize()
    is_capitalized &= profile.width > 2 or profile.has_fractions
    if is_sentence or is_punctuated or is_capitalized or (is_narrow and not profile.spaced):
        return Look.CAPTION
    return Look.HEADING if len(words) > 1 else Look.WORD


def _with_values(row: Row, profile: Profile) -> Look:
    kinds, words = profile.kinds(row), profile.words(row)
    valued = [at for at, kind in enumerate(kinds) if kind in VALUES and at in profile.columns]
    if valued and profile.spaced and len(words) >= len(valued) and _PHRASE.search(" ".join(words)):
        return Look.PROSE
    if len(row.cells) < profile.width:
        if len(set(words)) + (0 in profile.columns and kinds[0] is Kind.TEXT) > len(valued):
            return Look.PROSE
        if 2 * len(row.cells) < profile.width or (row.filled == 2 and kinds[0] is Kind.TEXT):
            return Look.SHORT

    # Years and dates name columns, but only where the data has none.
    cells = [row.cell(at) for at in valued]
    periods = [at for at in valued if is_year(row.cell(at)) or kinds[at] is Kind.DATE]
    is_odd = any(at not in profile.years | profile.dates for at in periods)
    if is_odd and periods == valued and len(row.cells) > 1:
        if words and (not all(map(is_year, cells)) or (profile.spaced and len(cells) == 1)):
            return _without_values(row, profile) if profile.spaced else Look.HEADING
        if words or is_series(cells):
            return Look.SERIES
        return Look.YEAR if cells[1:] or cells[0] >= "19" else Look.DATA
    if cells and not row.cell(0) and row.filled == len(row.cells) - 1 and profile.has_row_names:
        is_index = cells == ["0"] and 0 in profile.columns  # As pandas writes a Series.
        return Look.SERIES if is_index or is_series(cells) else Look.YEAR
    is_counting = cells[3:] or (cells[2:] and cells[0].endswith(("0", "1")))
    if kinds[0] is Kind.TEXT and is_counting and is_series(cells) and not profile.has_series:
        return Look.YEAR
    return Look.MIXED if set(words) - profile.marks - {*map(row.cell, profile.gappy)} else Look.DATA


def _is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells)))
