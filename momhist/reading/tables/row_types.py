"""Classifies each row by comparing it with the data, and prices each type of row in each role."""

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
_UNIT_OR_RULE = re.compile(r"\(\D*\)|\[\D*\]|\d{4}(?:-\d\d)? ?= ?100|:?[-=_]{3,}:?|")
_TYPE = re.compile(r"\d{1,4}[sdnSDN]")  # RDB files have a row of these below the header.
_ENDS_IN_A_FRACTION = re.compile(r"\D{1,20} -?\d+[.,]\d+")
_PHRASE = re.compile(r"\b[a-z]{2,} [a-z]{2,}\b")


@unique
class RowType(Enum):
    """A type of row, with its cost as a title or footer, the header, units below that, and data.

    Skipping values costs much, since that could lose data. Taking text for data costs little,
    since the parser then stops at it and nothing is lost.
    """

    # fmt: off
    #         title header units data
    DATA    = 18,   12,    inf,  0     # a,1.5,7
    RAGGED  = 8,    inf,   inf,  2     # Values, but more or fewer than the table has.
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
    # These have a word where the data has its date or year, so they describe the columns.
    # One row of words among numbers saves too little to skip them unasked: it may head a table.
    FIELDS  = 5.5,  0,     6,    11    # Date,rate,flag     Unit,Crown
    PAIR    = 6,    0.25,  6,    11    # Unit,Crown,
    REMARK  = 0,    2,     0,    5     # Unit:,Crown     Source,The bank at the town hall.
    SETTING = 2,    2,     2,    2     # Decimals,2     Base year,2015,2015
    # fmt: on

    def __init__(self, title: float, header: float, units: float, data: float) -> None:
        self.title, self.header, self.units, self.data = title, header, units, data


TEXT = frozenset(
    {RowType.PROSE, RowType.LABEL, RowType.CAPTION, RowType.NOTE, RowType.UNITS, RowType.REMARK}
)
HEADINGS = frozenset({RowType.HEADING, RowType.WORD, RowType.FIELDS, RowType.PAIR})
_METADATA = frozenset({RowType.FIELDS, RowType.PAIR, RowType.REMARK})
NUMBERED = frozenset({RowType.YEAR, RowType.SERIES})


class TypedRow(NamedTuple):
    """A row that has been classified."""

    row: Row
    type: RowType
    after_gap: bool  # A blank line or a rule is above it, as it is not above rows of data.


def classified(rows: Iterable[Row], profile: Profile) -> Iterator[TypedRow]:
    """Classify rows. Those like `Decimals,2` may be labelled data, as their neighbours show."""
    settings: list[TypedRow] = []
    rows_of_words = 0
    for line in _each_alone(rows, profile):
        if line.type is RowType.SETTING:
            settings.append(line)
            continue
        if line.after_gap and line.type is not RowType.DATA:  # They end a table of their own.
            settings = [it._replace(type=RowType.MIXED) for it in settings]
        elif line.type in _METADATA and rows_of_words > 1:  # They are inside a block of metadata.
            settings = [it._replace(type=RowType.REMARK) for it in settings]
        yield from [*settings, line]
        settings = []
        rows_of_words = rows_of_words + 1 if line.type in HEADINGS | _METADATA else 0
    yield from settings


def _each_alone(rows: Iterable[Row], profile: Profile) -> Iterator[TypedRow]:
    above, usual = None, None
    for row in rows:
        kinds = profile.kinds(row)
        after_gap = above is not None and row.number - above.end > profile.spacing
        # Most rows are like the row of data above them, which is quick to see.
        is_usual = kinds == usual and not after_gap and not any(map(is_year, row.cells))
        found = RowType.DATA if is_usual else type_of(row, profile)
        yield TypedRow(row, found, after_gap or (found is RowType.UNITS and _is_rule(row)))
        above, usual = row, kinds if found is RowType.DATA and Kind.NUMBER in kinds else None


def type_of(row: Row, profile: Profile) -> RowType:
    kinds, start = profile.kinds(row), row.cell(0)
    is_typed = Kind.DAMAGED in kinds and row.cells[2:] and all(map(_TYPE.fullmatch, row.cells))
    is_bracketed = all(_UNIT_OR_RULE.fullmatch(cell.strip()) for cell in row.cells) and row.text
    if is_typed or is_bracketed or _is_rule(row):
        return RowType.UNITS
    if len(row.cells) == 1 and len(words := start.split()) > 1 and kinds[0] not in VALUES:
        if all(kind_of(word) is Kind.NUMBER for word in words):
            return (
                RowType.RAGGED
            )  # Spaces separate its values, where the other rows have a delimiter.
        if profile.width == 1 and kinds[0] is Kind.TEXT:
            phrase = RowType.CAPTION if SEVERAL_WORDS.search(start) else RowType.NOTE
            return RowType.MIXED if _ENDS_IN_A_FRACTION.fullmatch(start) else phrase
    is_note = comment_mark(start) or (len(start) > 1 and start.endswith((":", "=")))
    if len(row.cells) != profile.width and profile.spaced:
        return _ragged(row, profile, bool(is_note))
    if is_note and profile.size(row) < profile.width:
        found = RowType.PROSE
    elif not profile.cells(row, *(VALUES if profile.words(row) else NUMERIC)):
        found = RowType.NOTE if is_note and profile.words(row) else _without_values(row, profile)
    else:
        found = RowType.MIXED if is_note else _with_values(row, profile)
    return _as_metadata(row, profile, found) if profile.lacks_its_time(row) else found


def header_in(row: Row, profile: Profile) -> Row:
    """Drop what is no heading from a header like `% t v` or `t v # version 2`."""
    if not profile.spaced or len(row.cells) <= profile.width:
        return row
    if comment_mark(row.cells[0]) == row.cells[0]:
        return Row(row.number, row.cells[1:])
    is_remarked = row.cell(profile.width).startswith("#")
    return Row(row.number, row.cells[: profile.width]) if is_remarked else row


def _as_metadata(row: Row, profile: Profile, found: RowType) -> RowType:
    """Refine the type of a row that has a word where the rows of a time series have their time."""
    if found in (RowType.HEADING, RowType.WORD):
        return RowType.PAIR if row.filled == 2 < len(row.cells) else RowType.FIELDS
    is_one_year = found in NUMBERED and len(set(profile.cells(row, *VALUES))) == 1
    if is_one_year or found in (RowType.MIXED, RowType.SHORT):
        could_be_data = profile.cells(row, Kind.NUMBER, Kind.DAMAGED) or len(profile.dates) > 1
        return RowType.SETTING if could_be_data else RowType.REMARK
    return RowType.REMARK if found in (RowType.CAPTION, RowType.NOTE, RowType.PROSE) else found


def _ragged(row: Row, profile: Profile, is_note: bool) -> RowType:
    """Classify a row that spaces split into more or fewer cells than the table has."""
    is_text = (Kind.TEXT,) if profile.dates else (Kind.TEXT, Kind.DATE)
    kinds = [Kind.TEXT if kind in is_text else kind for kind in profile.kinds(row)]
    numbers = sum(kind in NUMERIC for kind in kinds)
    if len((header := header_in(row, profile)).cells) == profile.width:
        return (RowType.PROSE if numbers else RowType.NOTE) if is_note else type_of(header, profile)
    if is_note or profile.remark(row.cells, profile.width):
        return RowType.PROSE if is_note else RowType.DATA
    return _short_header(row, profile) or _prose_or_values(row, profile, kinds, numbers)


def _short_header(row: Row, profile: Profile) -> RowType | None:
    """Recognise a header with no heading for R's row names, or for a last column of remarks."""
    may_lack_one = profile.has_row_names or profile.width - 1 not in profile.columns
    if not (may_lack_one and profile.is_aligned and 1 < len(row.cells) == profile.width - 1):
        return None
    if profile.words(row) and not profile.cells(row, *VALUES):
        return _without_values(row, profile)
    return RowType.SERIES if is_series(row.cells) else None


def _prose_or_values(row: Row, profile: Profile, kinds: list[Kind], numbers: int) -> RowType:
    words, lacking = profile.words(row), profile.width - len(row.cells)
    if words and not numbers:
        is_units = lacking > 0 and len(words) > 1 and not re.search(r"\d", row.text)
        return RowType.UNITS if is_units else RowType.PROSE
    # A label such as New York, or a flag, adds a cell or two to a full row of values.
    if -3 < lacking < 0 and numbers >= len(profile.columns) and not _PHRASE.search(row.text):
        return RowType.RAGGED
    has_label = kinds[0] is Kind.TEXT
    extra_text = kinds.count(Kind.TEXT) - len(profile.labels) + (has_label and 0 in profile.columns)
    if extra_text > max(numbers - 1, 1) or set(kinds) == {Kind.TEXT} or lacking > len(kinds):
        return RowType.PROSE
    return RowType.SHORT if lacking > 0 and has_label else RowType.RAGGED


def _without_values(row: Row, profile: Profile) -> RowType:
    words, is_narrow = set(profile.words(row)), len(row.cells) < profile.width
    key = row.cell(profile.key)
    is_lone = row.filled == 1 < profile.width and (key or not row.cell(profile.key + 1))
    if not words and not (is_narrow and is_lone and SEVERAL_WORDS.search(row.text)):
        is_label = profile.size(row) < profile.width and Kind.TEXT in profile.kinds(row)
        return RowType.LABEL if is_label or (is_narrow and not row.filled) else RowType.DATA
    length = len(row.text.split()) if row.filled > 1 else 0
    is_sentence = length > 2 * row.filled and (row.text.endswith(".") or length >= 3 * row.filled)
    if is_lone or (is_narrow and is_sentence):
        return RowType.PROSE
    is_punctuated = {cell[:1] for cell in row.cells[1:]} == {" "} and length > row.filled
    is_capitalized = profile.spaced and row.text == row.text.capitalize()
    is_capitalized &= profile.width > 2 or profile.has_fractions
    if is_sentence or is_punctuated or is_capitalized or (is_narrow and not profile.spaced):
        return RowType.CAPTION
    lacks_its_name = not key and (profile.has_row_names or profile.is_time_series)
    return RowType.HEADING if len(words) > 1 or lacks_its_name else RowType.WORD


def _with_values(row: Row, profile: Profile) -> RowType:
    kinds, words = profile.kinds(row), profile.words(row)
    valued = [at for at, kind in enumerate(kinds) if kind in VALUES and at in profile.columns]
    odd_words = set(words) - profile.missing_marks - {*map(row.cell, profile.mostly_text)}
    return (
        _text_with_numbers(row, profile, words, len(valued))
        or _numbers_as_headings(row, profile, words, valued)
        or (RowType.MIXED if odd_words else RowType.DATA)
    )


def _text_with_numbers(row: Row, profile: Profile, words: list[str], values: int) -> RowType | None:
    """Recognise a sentence, or a line like `Rows,120`."""
    if profile.spaced and len(words) >= values > 0 and _PHRASE.search(" ".join(words)):
        return RowType.PROSE
    if len(row.cells) >= profile.width:
        return None
    has_label = profile.kinds(row)[0] is Kind.TEXT
    if len(set(words)) + (has_label and 0 in profile.columns) > values:
        return RowType.PROSE
    is_short = 2 * len(row.cells) < profile.width or (has_label and row.filled == 2)
    return RowType.SHORT if is_short else None


def _numbers_as_headings(
    row: Row, profile: Profile, words: list[str], valued: list[int]
) -> RowType | None:
    """Recognise years or dates where the data has none, an empty corner, or a count like 1,2,3."""
    kinds, cells = profile.kinds(row), [row.cell(at) for at in valued]
    are_periods = all(is_year(row.cell(at)) or kinds[at] is Kind.DATE for at in valued)
    if are_periods and set(valued) - profile.years - profile.dates and len(row.cells) > 1:
        if words and (not all(map(is_year, cells)) or (profile.spaced and len(cells) == 1)):
            return _without_values(row, profile) if profile.spaced else RowType.HEADING
        if words or is_series(cells):
            return RowType.SERIES
        return RowType.YEAR if cells[1:] or cells[0] >= "19" else RowType.DATA
    if cells and not row.cell(0) and row.filled == len(row.cells) - 1 and profile.has_row_names:
        is_index = cells == ["0"] and 0 in profile.columns  # As pandas writes a Series.
        return RowType.SERIES if is_index or is_series(cells) else RowType.YEAR
    is_count = (cells[3:] or (cells[2:] and cells[0].endswith(("0", "1")))) and is_series(cells)
    return RowType.YEAR if is_count and kinds[0] is Kind.TEXT and not profile.has_series else None


def _is_rule(row: Row) -> bool:
    return bool(_RULE.fullmatch("".join(row.cells)))
