"""Numbers such as -999 that may stand for "no value". They get a note, and are never dropped."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from momhist.messages import Message, Option
from momhist.reading.cells.values import as_stored
from momhist.reading.read_options import PLAIN_NUMBER
from momhist.samples.column import Column

# Nines as in 999.9 and -9998, eights and sevens beside them, and the ends of the integer types.
_CODE = re.compile(r"-9|-?(?:9{2,}[078]?|[78]{3,})0*|-?3276[78]|65535|-?214748364[78]")
_ROUND_NEGATIVE = re.compile(r"-\d0*")
_NUMBER_IN_PROSE = re.compile(rf"(?<![\w.,-]){PLAIN_NUMBER}(?![\w%-]|[.,]\d)")
_ABSENCE = re.compile(
    r"missing|no.?data|no value|not available|fill.?value|undefined|fehl|manqu|falt|ontbre",
    re.IGNORECASE,
)
_CLAUSE_END = re.compile(r"\n|[;,.] +(?=[^\W\d])")
_PLACE = re.compile(r"(?:zone|tz|utc|gmt|offset|l(?:at|on)\w*)\W*$", re.IGNORECASE)
_NEAR = 40  # Characters between a number and the word that calls it missing.
_MOST_NAMED = 10
_MOST_AT_AN_END = 3


def with_sentinel_notes(column: Column, prose: str = "") -> Column:
    """Name the values that look like codes. `prose` is the file's titles and comments."""
    if column.values.dtype.kind not in "iOf":
        return column
    reasons = dict.fromkeys(_outlying(column), "lies far from the other values")
    reasons |= dict.fromkeys(_named(column, prose), "is named in the file's own text")
    notes: list[str] = []
    for value, reason in reasons.items():
        text, count = _spelled(value, column), _count(value, column)
        times = "once" if count == 1 else f"{count:,} times"
        start = f"{text} occurs {times} and {reason}. If it marks a missing value, add "
        notes.append(Message(start, Option("missing", [text]), "."))
    return replace(column, notes=(*column.notes, *notes))


def _outlying(column: Column) -> Iterator[Any]:
    """Yield the repeated values that stand alone at either end."""
    values = column.values
    # A thousand values and the two extremes stand for a long column, to save sorting it.
    distinct = np.unique(values[:: len(values) // 1000 + 1]).tolist()
    if len(values) >= 1000:
        distinct = sorted({*distinct, values.min(), values.max()})
    for end in (0, -1):
        for depth in range(min(_MOST_AT_AN_END, len(distinct) - 2), 0, -1):
            # A file may use several codes, such as -999 and -888.
            group = distinct[:depth] if end == 0 else distinct[-depth:]
            rest = distinct[depth:] if end == 0 else distinct[:-depth]
            if all(_is_far(value, rest, column) for value in group):
                yield from (value for value in group if _count(value, column) > 1)
                break


def _is_far(value: Any, rest: list[Any], column: Column) -> bool:
    digits = _spelled(value, column).replace(".", "")
    # Another code among the rest would inflate their spread.
    ends = rest[:1] + rest[-1:]
    inner = [v for v in ends if _CODE.fullmatch(_spelled(v, column).replace(".", ""))]
    rest = [v for v in rest if v not in inner] if len(rest) > len(inner) + 1 else rest
    number, low, high = (Decimal(_spelled(v, column)) for v in (value, rest[0], rest[-1]))
    gap, spread = max(low - number, number - high), high - low
    is_the_only_negative = number < 0 <= low and high >= 10
    if _CODE.fullmatch(digits):
        return 2 * gap > spread or is_the_only_negative
    if _ROUND_NEGATIVE.fullmatch(digits) and len(rest) > 2:
        return gap > spread or (is_the_only_negative and len(rest) >= 10)
    return number != 0 and len(rest) >= 10 and gap > 20 * spread


def _named(column: Column, prose: str) -> Iterator[Any]:
    """Yield the values that `prose` seems to give as a code."""
    named: dict[str, bool] = {}
    for clause in _CLAUSE_END.split(re.sub(r"(?<=\d),(?=\d)", ".", prose.replace("−", "-"))):
        tells = bool(_ABSENCE.search(clause))
        for number in _NUMBER_IN_PROSE.finditer(clause):
            word, (start, end) = number[0].strip("+."), number.span()
            before, after = clause[max(start - _NEAR, 0) : start], clause[end : end + _NEAR]
            is_code = bool(_CODE.fullmatch(word.replace(".", "")))
            is_setting = before.rstrip().endswith(("=", ":")) and not re.search(r"\w", after)
            is_odd = word[0] == "-" or "e" in word.lower() or is_setting
            is_said = is_odd and _ABSENCE.search(before + after) and not _PLACE.search(before)
            if (is_code and (tells or len(word) > 2)) or is_said:
                named[word] = tells or named.get(word, False)
    values = column.values
    for word, tells in list(named.items())[:_MOST_NAMED]:
        value = as_stored(word, values, column.exponent)
        occurs = value is not None and np.any(values == value)
        if occurs and (tells or value in (values.min(), values.max())):
            yield value


def _count(value: Any, column: Column) -> int:
    where = column.values == value
    return int(where.sum()) if column.weights is None else sum(column.weights[where].tolist())


def _spelled(value: Any, column: Column) -> str:
    if column.values.dtype.kind == "f":
        return str(column.values.dtype.type(value)).removesuffix(".0")
    sign, digits, _ = Decimal(int(value)).as_tuple()
    text = f"{Decimal((sign, digits, column.exponent)):f}"
    return text.rstrip("0").removesuffix(".") if "." in text else text
