"""JSON and JSON Lines, in the layouts that programs write tables in."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from momhist.errors import InputError, LimitError
from momhist.messages import Option
from momhist.reading import limits
from momhist.reading.citing import SURE_POINT, listed, quoted
from momhist.reading.raw_table import BATCH_ROWS, HEAD_ROWS, CellBatch, RawTable, Row, batched
from momhist.reading.read_options import Options
from momhist.reading.tables.grid import table_of
from momhist.reading.tables.selection import find, folded

_START = re.compile(r"\s*+(?:(?://|```).*\n\s*+|/\*(?s:.*?)\*/\s*+)*+(?=[\[{])")
_SURELY_JSON = re.compile(r"""\s*(?:\{|\[\s*(?:[\[{"']|[-\d.]+\s*[,\]]\s*[-\d.\]]))""")
_LAXITY = re.compile(r'("(?:[^"\\]|\\.)*+"?)|//.*|/\*(?s:.*?)(?:\*/|\Z)|(?<![\[,]),(?=\s*[\]}])')
_BETWEEN = re.compile(r"[\s\x1e]*(?:```\s*)?")


def read_json(text: str, origin: str, options: Options) -> RawTable | None:
    """Return the table in `text`, or None if it is not JSON. Its rows are the list's items."""
    start = _START.match(text)
    if start is None or options.delimiter is not None:
        return None
    try:
        try:
            documents = list(_documents(text, start.end(), origin))
        except json.JSONDecodeError:
            documents = list(_documents(_strict(text), start.end(), origin))
        if not all(isinstance(document, list | dict | None) for document in documents):
            return None  # Text that only starts like JSON, as R's `[1] 2 3` does.
        return _table(documents[0] if len(documents) == 1 else documents, origin, options)
    except json.JSONDecodeError as error:
        if not _SURELY_JSON.match(text, start.end()):
            return None  # A heading such as [mm].
        raise InputError(
            f"{origin}, line {error.lineno}, character {error.colno} is not valid JSON: "
            f"{error.msg}. Fix it, or give ",
            Option("delimiter"),
            " if the file is not JSON.",
        ) from error
    except RecursionError as error:
        raise LimitError(f"{origin} is nested too deeply. Save a flat list of values.") from error


def _strict(text: str) -> str:
    """Blank out the comments and trailing commas of JSON that was edited by hand."""
    return _LAXITY.sub(lambda match: match[1] or re.sub(".", " ", match[0]), text)


def _documents(text: str, position: int, origin: str) -> Iterator[Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        record = dict(pairs)
        if len(record) < len(pairs):
            key = next(key for key, value in pairs if record.pop(key, record) is record)
            raise InputError(f"{origin}: an object has the key {quoted(key)} twice. Rename one.")
        return record

    # Numbers stay text, so that no digit is lost to a float.
    decoder = json.JSONDecoder(
        parse_float=lambda number: number.replace(".", SURE_POINT),
        parse_int=str,
        parse_constant=str,
        object_pairs_hook=unique,
        strict=False,
    )
    while position < len(text):
        document, position = decoder.raw_decode(text, position)
        yield document
        if gap := _BETWEEN.match(text, position):
            position = gap.end()


def _cell(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "" if value is None else json.dumps(value, ensure_ascii=False)[:80]


def _table(document: Any, origin: str, options: Options) -> RawTable:
    if isinstance(document, dict):
        return _from_object(document, origin, options)
    if options.sheet is not None:
        raise InputError(f"{origin} holds one list. Leave out ", Option("sheet"), ".")
    first = next((item for item in document if item is not None), None)
    if isinstance(first, list):
        return table_of(_Lists(document), origin, options)
    if isinstance(first, dict):
        return _from_records(document, origin, options)
    return _from_columns({"": document}, origin, options)


def _from_object(document: dict[str, Any], origin: str, options: Options) -> RawTable:
    names, rows = document.get("columns"), document.get("data")
    if _is_flat_list(names) and isinstance(rows, list) and all(isinstance(r, list) for r in rows):
        table = table_of(_Lists(rows), origin, replace(options, header=0))  # pandas' "split".
        return replace(table, names=list(map(_cell, names or ())))

    members = _flattened(document)
    tables = {
        name: member
        for name, member in members.items()
        if isinstance(member, list) and not _is_flat_list(member) and name != "schema.fields"
    }
    columns = {name: member for name, member in members.items() if _is_flat_list(member)}
    if options.sheet is not None:
        lists = {name: member for name, member in members.items() if isinstance(member, list)}
        name = list(lists)[find(options.sheet, list(lists), origin, Option("sheet"))]
        return _table(lists[name], origin, replace(options, sheet=None))
    if _is_keyed_table(document):
        return _from_keyed(document, origin, options)
    names_a_list = folded(str(options.column)) in map(folded, columns)
    if columns and (names_a_list or not tables):
        return _from_columns(columns, origin, options)
    rivals = [name for name in columns if options.column is None and _has_digits(columns[name])]
    if len(tables) + len(rivals) > 1:
        choices = listed([quoted(name) for name in [*tables, *rivals]])
        raise InputError(
            f"{origin} holds several lists. Give ", Option("sheet"), f" one of: {choices}."
        )
    if tables:
        return _table(next(iter(tables.values())), origin, options)
    if options.column is not None:
        return _from_records([document], origin, options)
    return _from_columns({"": list(members.values())}, origin, options)


def _is_flat_list(value: Any) -> bool:
    return isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)


def _is_keyed_table(document: dict[str, Any]) -> bool:
    """Tell whether `document` is an object of flat objects."""
    return bool(document) and all(
        isinstance(inner, dict) and _is_flat_list(list(inner.values()))
        for inner in document.values()
    )


def _from_keyed(document: dict[str, dict[str, Any]], origin: str, options: Options) -> RawTable:
    """Read pandas' `{column: {row: value}}`, or else `{row: {column: value}}`."""
    keys = list(dict.fromkeys(key for inner in document.values() for key in inner))
    if folded(str(options.column)) in map(folded, document) or all(map(str.isdecimal, keys)):
        if len(keys) * len(document) > limits.TABLE_CELLS:
            raise LimitError(f"{origin} is past the limit of {limits.TABLE_CELLS:,} cells.")
        columns = {name: list(map(inner.get, keys)) for name, inner in document.items()}
        return _from_columns(columns, origin, options)
    return _from_records(list(document.values()), origin, options)


def _flattened(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Turn `{"a": {"b": 1}}` into `{"a.b": 1}`."""
    if not prefix and dict not in map(type, record.values()):
        return record
    flat: dict[str, Any] = {}
    for key, value in record.items():
        name = prefix + key
        flat |= _flattened(value, f"{name}.") if isinstance(value, dict) else {name: value}
    return flat


def _from_records(records: list[Any], origin: str, options: Options) -> RawTable:
    for number, record in enumerate(records, 1):
        if not isinstance(record, dict | None):
            raise InputError(
                f"{origin}, row {number}: {quoted(_cell(record))} is not an object, as the "
                "other rows are. Fix or remove it."
            )
    records = [_flattened(record or {}) for record in records]
    names = list(dict.fromkeys(name for record in records for name in record))
    if len(names) > limits.COLUMNS or len(names) * len(records) > limits.TABLE_CELLS:
        raise LimitError(f"{origin} is past the limit of {limits.TABLE_CELLS:,} cells. Save fewer.")
    columns = {name: [record.get(name) for record in records] for name in names}
    return _from_columns(columns, origin, options)


def _from_columns(columns: dict[str, list[Any]], origin: str, options: Options) -> RawTable:
    if options.header:
        raise InputError(
            f"{origin} names its columns by their keys. Leave out ", Option("header"), "."
        )
    if len(set(map(len, columns.values()))) > 1 and options.weights is None:
        # Lists of different lengths are not one table, so a short one has no missing values.
        if options.column is not None:
            name = list(columns)[find(options.column, list(columns), origin, Option("column"))]
            columns = {key: columns[key] if key == name else [] for key in columns}
        else:
            columns = {key: items for key, items in columns.items() if _has_digits(items)}
    size = max(map(len, columns.values()), default=0)
    options = options.counted_from_the_top(lambda _: range(1, size + 1))
    top, bottom = options.rows[0] or 1, min(options.rows[1] or size, size)

    def batches(step: int = BATCH_ROWS) -> Iterator[CellBatch]:
        for start in range(top - 1, bottom, step):
            rows = range(start + 1, min(start + step, bottom) + 1)
            cells = [list(map(_cell, items[start : rows[-1]])) for items in columns.values()]
            padded = [column + [""] * (len(rows) - len(column)) for column in cells]
            if (batch := CellBatch(rows, padded).without(options.skip_rows)).rows:
                yield batch

    first = next(batches(HEAD_ROWS), CellBatch([], []))
    head = [Row(row, cells) for row, *cells in zip(first.rows, *first.columns, strict=True)]
    return RawTable(origin, list(columns), head, batches)


def _has_digits(items: list[Any]) -> bool:
    return any(re.search(r"\d", _cell(item)) for item in items)


@dataclass(frozen=True)
class _Lists:
    """A list of lists, as a grid."""

    items: list[Any]

    def rows(self, start: int = 1) -> Iterator[Row]:
        for number, item in enumerate(self.items[start - 1 :], start):
            if item != []:
                yield Row(number, list(map(_cell, item if isinstance(item, list) else [item])))

    def batches(self, start: int, width: int) -> Iterator[CellBatch]:
        return batched(self.rows(start))

    def may_hold(self, name: str) -> bool:
        return True

    def comment_above(self, number: int) -> None:
        return None
