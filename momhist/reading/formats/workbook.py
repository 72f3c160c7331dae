"""One sheet of an xlsx, xlsb, xls or ods workbook."""

from __future__ import annotations

import datetime
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from momhist.errors import InputError, LimitError, MomhistError
from momhist.messages import Option, printable
from momhist.reading import limits
from momhist.reading.cells.notation import VALUES, kind_of
from momhist.reading.citing import SURE_POINT, listed, quoted
from momhist.reading.formats import ods, xlsx
from momhist.reading.formats.corrections import correct
from momhist.reading.formats.long_times import mend_long_times
from momhist.reading.formats.opening import check_size
from momhist.reading.raw_table import CellBatch, RawTable, Row, batched, is_blank
from momhist.reading.read_options import Options
from momhist.reading.tables.grid import table_of
from momhist.reading.tables.selection import find

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OLD_DATES = (
    "Read the sheet's dates before 1900 as LibreOffice does. Excel has no such dates, and if "
    "XlsxWriter stored them, each is a day later than we read it."
)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_sheet(content: bytes, origin: str, options: Options) -> RawTable:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _blaming(origin):
        archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(_ZIP) else None
        if archive:
            check_size(sum(member.file_size for member in archive.infolist()), origin)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        if options.sheet is not None:
            names = [
                book.sheet_names[find(options.sheet, book.sheet_names, origin, Option("sheet"))]
            ]
        else:
            sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
            visible = [s for s in sheets if s.visible == SheetVisibleEnum.Visible]
            names = [sheet.name for sheet in visible or sheets]
        loaded = dict(_sheets(book, archive, names, origin))

    if not loaded:
        raise InputError(f"{origin} has no sheet of cells. Check that it is the right file.")
    names = [name for name in names if loaded[name].has_values()] or names[:1]
    if len(names) > 1:
        raise InputError(
            f"{origin} has several sheets with data. Give ",
            Option("sheet"),
            f" one of: {listed([*map(quoted, names)])}.",
        )
    if len(book.sheet_names) > 1:
        origin = f"{origin}, sheet {quoted(names[0])}"
    table = table_of(loaded[names[0]], origin, options)
    table.notes.extend(loaded[names[0]].notes)
    table.column_notes.update(loaded[names[0]].column_notes)
    return table


def _sheets(
    book: CalamineWorkbook, archive: zipfile.ZipFile | None, names: list[str], origin: str
) -> Iterator[tuple[str, _Sheet]]:
    """Load these sheets, and put right what calamine misreads."""
    package = xlsx.Package(archive) if archive else None
    from_ods = ods.corrections(archive) if archive else {}
    for name in names:
        place = f"{origin}, sheet {quoted(name)}"
        scan = package.scan(name) if package else xlsx.SheetScan()
        broken = scan.broken + from_ods.get(name, [])
        height = max([scan.height, *(block.rows.stop for block in broken)])
        width = max([scan.width, *(block.columns.stop for block in broken)])
        _check_span(height, width, place)
        sheet = book.get_sheet_by_name(name)
        if sheet.end:  # The empty rows and columns before the first cell are yet to be filled in.
            _check_span(max(height, sheet.end[0] + 1), max(width, sheet.end[1] + 1), place)
        values = sheet.to_python(skip_empty_area=False)
        early = package.before_epoch(name, values) if package else []
        long = package.durations(name, values) if package else []
        correct(values, early + long + broken)
        has_dates = any(isinstance(cell.value, datetime.date) for cell in early)
        is_old = has_dates and package is not None and package.epoch == xlsx.EPOCH
        is_binary = archive is None or "xl/workbook.bin" in map(str.lower, archive.namelist())
        column_notes = mend_long_times(values) if is_binary else {}
        yield name, _Sheet(values, (_OLD_DATES,) if is_old else (), column_notes)


def _check_span(rows: int, columns: int, place: str) -> None:
    if rows * columns > limits.TABLE_CELLS:
        raise LimitError(
            f"{place} spans {rows:,} rows and {columns:,} columns, past the limit of "
            f"{limits.TABLE_CELLS:,} cells. Delete stray cells, or save it as CSV."
        )


@contextmanager
def _blaming(origin: str) -> Iterator[None]:
    """Report any failure of the workbook libraries as a fault of the file."""
    try:
        yield
    except (MomhistError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in calamine's Rust code is not an Exception.
        raise InputError(
            f"{origin} is damaged, has a password or is not a workbook "
            f"({printable(str(error)[:100])}). Unpack it, or save it again as xlsx or CSV."
        ) from error


@dataclass(frozen=True)
class _Sheet:
    """The cells of a sheet, as a grid."""

    values: list[list[Any]]
    notes: tuple[str, ...]
    column_notes: dict[int, list[str]]

    def has_values(self) -> bool:
        """Tell a sheet of data from an empty one, or one of notes."""
        return any(kind_of(cell) in VALUES for row in self.rows() for cell in row.cells)

    def rows(self, start: int = 1) -> Iterator[Row]:
        return (row for row in self._all_rows(start) if not is_blank(row.cells))

    def batches(self, start: int, width: int) -> Iterator[CellBatch]:
        used = (i for values in self.values[start - 1 :] for i, v in enumerate(values) if v != "")
        first = next(used, None)
        is_lone = first is not None and all(index == first for index in used)
        # In a lone column an empty row is an empty cell, or in xls one that holds an error.
        return batched(self._all_rows(start) if is_lone else self.rows(start))

    def comment_above(self, number: int) -> None:
        return None

    def may_hold(self, name: str) -> bool:
        return True

    def _all_rows(self, start: int) -> Iterator[Row]:
        for number, values in enumerate(self.values[start - 1 :], start):
            cells = list(map(_cell, values))
            if not _is_comment(cells):
                yield Row(number, cells)


def _cell(value: object) -> str:
    """Spell a cell's value so that it reads back exactly; a float, as its shortest decimal."""
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace(".", SURE_POINT)
    if isinstance(value, datetime.timedelta):
        sign, length = "-" * (value.days < 0), abs(value)
        minutes, seconds = divmod(length.days * 86_400 + length.seconds, 60)
        fraction = f".{length.microseconds:06}" if length.microseconds else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}{fraction}"
    return str(value)


def _is_comment(cells: list[str]) -> bool:
    return len(cells) > 1 and cells[0].startswith("# ") and is_blank(cells[1:])
