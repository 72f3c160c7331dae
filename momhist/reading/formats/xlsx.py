"""What calamine does not tell of an xlsx sheet: its size beforehand, and the cells it misreads.

It reads `#DIV/0!` and a formula that was never calculated as empty, a date before 1900 as a time
of day, and a time of 24 hours or more as a date. It also allocates the whole rectangle up to the
furthest cell.

Parsing all of a sheet's XML again would double the time of reading. So a regular expression first
takes out the cells that are surely sound, and whatever it does not recognise is parsed.
"""

from __future__ import annotations

import datetime
import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from momhist.reading.formats.corrections import Correction

EPOCH, _EPOCH_1904 = datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)

# "~" stands for the sheet's namespace prefix. A cell or a row that does not say where it is
# follows the one before, so that one has to stay.
_SOUND_CELL = rb"""(?x)
    <~c\ r="(?:
        [A-Z]+\d+"(?:\ s="\d+")?(?:\ t="\w+")?\s*/>
      | ([A-Z]{1,3})(\d{1,9})"(?:\ s="\d+"|\ t="(?:n|s|b|str|inlineStr)")*+>\s*+
        (?: (?:<~f(?:\ [^<>]*+(?<=/)>|(?:\ [^<>]*+)?>[^<]*+</~f>)\s*+(?!<~v>UNCALCULATED<))?
            <~v>(?!SUSPECT)[^<\s][^<]*+</~v>
          | <~is><~t(?:\ xml:space="preserve")?>[^<]*+</~t></~is>
        )\s*+</~c>
    )\s*+(?=<~c\ r=|</~row>)"""
_EMPTY_ROW = rb'<~row r="[^<>]*+(?<!/)>\s*+</~row>\s*+(?=<~row r=)'
_RESULT = rb"[f/]>\s*<(?:\w+:)?v>(?!0<)[^<]"  # Of a formula, and other than 0.
_NOTHING = rb"(?!)"
_CLOCK_FORMATS = {"18", "19", "20", "21", "45", "47"}  # Built in: h:mm, h:mm:ss, mm:ss and so on.
_LITERAL = re.compile(r'"[^"]*"|\[[^]]*\]|[\\_*].')
LONGEST_DURATION = 1000  # In days. A greater number is a date that only shows its time.


@dataclass
class SheetScan:
    """How far a sheet's cells reach, and those that hold an error or await calculation."""

    height: int = 0
    width: int = 0
    broken: list[Correction] = field(default_factory=list)


class _Cell(NamedTuple):
    row: int
    column: int
    kind: str
    value: str | None
    formula: Element | None
    style: str = "0"


class Package:
    """The parts of an xlsx file. A workbook of another kind has no sheets here."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        books = self._links("", "officeDocument").values()
        part = next((name for name in books if name.endswith(".xml")), "xl/workbook.xml")
        links, book = self._links(part), self._tree(part)
        self._sheets = {
            sheet.get("name"): links.get(link, "")
            for sheet in book.iterfind("{*}sheets/{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        self._styles = next(iter(self._links(part, "styles").values()), "")
        self.epoch = _EPOCH_1904 if _is_set(book, "workbookPr", "date1904") else EPOCH
        self._awaits_calculation = _is_set(book, "calcPr", "fullCalcOnLoad")

    def scan(self, sheet: str) -> SheetScan:
        xml = self._read(self._sheets.get(sheet, ""))
        # XlsxWriter stores 0 for every formula, and asks the spreadsheet to calculate them.
        doubt_zeros = self._awaits_calculation and not re.search(_RESULT, xml)
        xml, scan = _without_sound_cells(xml, uncalculated=b"0" if doubt_zeros else _NOTHING)
        shared: dict[str | None, str] = {}
        zeros = []
        for cell in _filled_cells(xml):
            scan.height = max(scan.height, cell.row + 1)
            scan.width = max(scan.width, cell.column + 1)
            if cell.value and cell.kind == "e":
                scan.broken.append(Correction.at(cell.row, cell.column, cell.value))
            if cell.formula is None:
                continue
            if cell.value is None or (not cell.value and cell.kind not in ("str", "inlineStr")):
                scan.broken.append(_uncalculated(cell, cell.formula, shared))
            elif cell.value != "0":
                doubt_zeros = False
            elif doubt_zeros:
                zeros.append(_uncalculated(cell, cell.formula, shared))
        scan.broken += zeros if doubt_zeros else []
        return scan

    def before_epoch(self, sheet: str, values: list[list[Any]]) -> list[Correction]:
        """Return the negative numbers that calamine's `values` show as times of day."""
        if datetime.time not in map(type, chain.from_iterable(values)):
            return []
        xml = self._read(self._sheets.get(sheet, ""))
        if not re.search(rb"v(?:\s[^<>]*)?>\s*-", xml):
            return []
        return [
            Correction.at(row, column, _before(self.epoch, float(days)))
            for row, column, kind, days, *_ in _filled_cells(_without_sound_cells(xml, b"-")[0])
            if kind == "n" and days and days[0] == "-"
            if isinstance(values[row][column], datetime.time)
        ]

    def durations(self, sheet: str, values: list[list[Any]]) -> list[Correction]:
        """Return the times of a day or more that calamine's `values` show as early dates."""
        latest = (self.epoch + datetime.timedelta(LONGEST_DURATION)).year
        dates = (v for v in chain.from_iterable(values) if isinstance(v, datetime.date))
        if not any(date.year <= latest for date in dates):
            return []
        clocks = self._clock_styles()
        xml = _without_sound_cells(self._read(self._sheets.get(sheet, "")), rb"\d{1,3}[.<]")[0]
        return [
            Correction.at(row, column, _length(float(days)))
            for row, column, kind, days, _, style in _filled_cells(xml)
            if kind == "n" and days and style in clocks and 1 <= float(days) < LONGEST_DURATION
        ]

    def _clock_styles(self) -> set[str]:
        """Return the styles that show a time and no date."""
        styles, formats = self._tree(self._styles), set(_CLOCK_FORMATS)
        for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
            letters = set(_LITERAL.sub("", custom.get("formatCode", "")).lower())
            if letters & {"h", "s"} and not letters & {"d", "y"}:
                formats.add(custom.get("numFmtId", ""))
        found = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        return {str(style) for style, xf in found if xf.get("numFmtId") in formats}

    def _links(self, part: str, kind: str = "") -> dict[str | None, str]:
        """Return the parts that `part` refers to, by their ids."""
        folder, name = posixpath.split(part)
        return {
            link.get("Id"): posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/")
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
            if link.get("Type", "").endswith(kind) and (target := link.get("Target"))
        }

    def _tree(self, part: str) -> Element:
        return fromstring(self._read(part))

    def _read(self, part: str) -> bytes:
        member = self._members.get(part.lower())
        return self._archive.read(member) if member else b"<absent/>"


def _is_set(book: Element, tag: str, setting: str) -> bool:
    return any(found.get(setting) in ("1", "true") for found in book.iterfind(f"{{*}}{tag}"))


def _without_sound_cells(
    xml: bytes, suspect: bytes = _NOTHING, uncalculated: bytes = _NOTHING
) -> tuple[bytes, SheetScan]:
    """Return the rest of the XML, and how far the cells that were taken out reach.

    A cell stays if its value starts with `suspect`, or its formula's value is `uncalculated`.
    """
    start = re.search(rb"<(\w+:|)sheetData", xml)
    prefix = start[1] if start else b""
    sound = _SOUND_CELL.replace(b"SUSPECT", suspect).replace(b"UNCALCULATED", uncalculated)
    pieces = re.split(sound.replace(b"~", prefix), xml)
    height = max(map(int, filter(None, pieces[2::3])), default=0)
    width = max((_column(name.decode()) + 1 for name in set(pieces[1::3]) if name), default=0)
    rest = b"".join(filter(None, pieces[::3]))
    return re.sub(_EMPTY_ROW.replace(b"~", prefix), b"", rest), SheetScan(height, width)


def _filled_cells(xml: bytes) -> Iterator[_Cell]:
    row = -1
    for _, element in iterparse(io.BytesIO(xml)):
        if _name(element) != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        for cell in element:
            name = cell.get("r")
            at, column = _position(name) if name else (row, column + 1)
            parts = {_name(part): part for part in cell}
            if "is" in parts:
                yield _Cell(at, column, "inlineStr", "", None)
            elif "v" in parts or "f" in parts:
                value = (parts["v"].text or "").strip() if "v" in parts else None
                yield _Cell(
                    at, column, cell.get("t", "n"), value, parts.get("f"), cell.get("s", "0")
                )
        element.clear()


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _uncalculated(cell: _Cell, formula: Element, shared: dict[str | None, str]) -> Correction:
    """Return a formula's text, for all the cells that it should have filled."""
    text = "=" + (formula.text or "").strip()
    bottom, right = cell.row, cell.column
    if formula.get("t") == "shared":  # Only the first of its cells spells it out.
        text = shared.setdefault(formula.get("si"), text)
    elif block := formula.get("ref"):
        bottom, right = _position(block.rpartition(":")[2].replace("$", ""))
    return Correction(range(cell.row, bottom + 1), range(cell.column, right + 1), text)


def _position(name: str) -> tuple[int, int]:
    """Return the row and column, from 0, of a cell like B7."""
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]) - 1, _column(letters)


def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("@")
    return number - 1


def _length(days: float) -> datetime.timedelta:
    return datetime.timedelta(milliseconds=round(days * 86_400_000))


def _before(epoch: datetime.datetime, days: float) -> datetime.date | datetime.timedelta | float:
    """Return what a negative number means in a cell that is formatted as a date or a time."""
    if days < (datetime.datetime.min - epoch).days:
        return days
    length = _length(days)
    if days > -1:
        return length
    return (epoch + length).date() if days.is_integer() else epoch + length
