"""The public function."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import IO, Literal

from momhist.reading.pipeline import read_source
from momhist.reading.read_options import Options
from momhist.samples.column import Column


def read(
    source: str | os.PathLike[str] | IO[bytes] | IO[str],
    column: str | int | None = None,
    *,
    weights: str | int | None = None,
    sheet: str | int | None = None,
    missing: str | float | Iterable[str | float] = (),
    decimal: Literal[".", ",", "point", "dot", "comma"] | None = None,
    delimiter: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    encoding: str | None = None,
    header: int | None = None,
    skip_rows: Iterable[int] = (),
    rows: tuple[int | None, int | None] | None = None,
    flags: str | Iterable[str] = (),
    read_as: Mapping[str, float | Decimal | str] | None = None,
    comment: str | None = None,
    keep_totals: bool = False,
) -> Column:
    """Read one column of numbers or dates from a file, exactly.

    The file may be delimited text, a workbook, JSON, npy or Parquet, and may be packed with gzip,
    bzip2 or xz. Most files need no option. Where one can be read in two ways, the error names the
    option that settles it. Columns, sheets and rows are numbered from 1, and a row's number is its
    line in a text, its row in a sheet, or its place in a JSON list.

    Args:
        source: A path or an open file. Its content, not its name, tells the format.
        column: The column's heading or number. Not needed if only one column holds numbers.
        weights: The column of weights, such as frequencies.
        sheet: The sheet of a workbook, or the list in a JSON file, if there are several.
        missing: More marks of a missing value, besides empty, NA, NaN, #N/A and null.
        decimal: The decimal mark: "." or "point", "," or "comma".
        delimiter: What separates the columns: one character, "comma", "tab", "space", or "none"
            for a single column.
        date_order: The order of day, month and year in dates like 03/04/2020. With "ymd", whole
            numbers like 20200403 are dates too.
        encoding: The text encoding, such as "cp1252".
        header: The row that names the columns, or 0 if none does. Rows above it are ignored.
        skip_rows: Rows to leave out; -1 is the last.
        rows: The first and the last row to read as data, counted as in `skip_rows`. None leaves
            that end open. The header is still found above them.
        flags: Marks to drop from beside a value, such as "e" in `112 e` or "*" in `7.5*`.
        read_as: Marks that stand for a number, such as `{"-": 0}` where a dash means zero.
        comment: What starts a comment line, or "none" if the file has no comments.
        keep_totals: Whether to read rows that look like totals as data. They raise otherwise.

    Returns:
        The values in file order, without the missing ones. Its `notes` say what was left out or
        assumed, and point out numbers such as -999 that may stand for a missing value.

    Raises:
        InputError: If the file cannot be read, can be read in two ways, or has a cell that is
            neither a value nor missing.
        InputTypeError: If `source` or an option is of the wrong type.
        LimitError: If the file is past one of the documented limits on size.

    Examples:
        >>> import io
        >>> list(read(io.StringIO("item;price\\ntea;1,25\\nrice;1.200,00\\n")))
        [Decimal('1.25'), Decimal('1200.00')]
        >>> column = read(io.StringIO("day,rain\\n1,4\\n2,-99\\n3,0\\n"), "rain", missing=[-99])
        >>> list(column), column.missing
        ([Decimal('4'), Decimal('0')], 1)
        >>> text = "site,depth\\nA,12\\nB,15*\\n\\nLast year\\nsite,depth\\nA,11\\n"
        >>> list(read(io.StringIO(text), rows=(2, 3), flags=["*"]))
        [Decimal('12'), Decimal('15')]
    """
    return read_source(source, Options.checked(locals()))
