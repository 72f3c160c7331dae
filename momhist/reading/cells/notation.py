"""How numbers, dates and missing values are written, as regexes over digit patterns."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum, auto
from functools import lru_cache

from momhist.reading import limits
from momhist.reading.cells.digit_patterns import pattern_of, zeroed
from momhist.reading.citing import SURE_POINT

# Case matters a little: Na is sodium, and Nan a name.
MISSING = frozenset(
    {"", "NA", "na", "N/A", "n/a", "N/a", "n.a.", "N.A.", "#N/A", "#NA", "<NA>", "NaT", "\\N"}
    | {"NaN", "nan", "NAN", "-nan", "-NaN", "null", "NULL", "Null", "None"}
)
LONGEST_PATTERN = 2 * limits.DIGITS

_UNIT = r"(?:[A-Z]{0,2}\$|[%‰£¥￥¢\u20a0-\u20bf]|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|INR|kr\.?|zł|Kč)"
_NUMBER = re.compile(
    rf"(?P<before>(?:(?:[-+(]|{_UNIT}) ?){{0,3}})"
    rf"(?P<body>[0.,{SURE_POINT}](?:[0.,' {SURE_POINT}]*[0.])?)"
    r"(?:[eEdD](?P<power>[-+]?0+))?"
    rf"(?P<after>(?: ?(?:[-)]|{_UNIT})){{0,3}})"
)
_NEGATIVE = {("", ""): False, ("+", ""): False, ("-", ""): True, ("", "-"): True, ("(", ")"): True}
_BODIES = {
    mark: re.compile(
        # Digits are grouped in threes, or twos and then a three as in India.
        rf"(?:0*|0{{1,3}}(?P<group>[{other}' ])000(?:(?P=group)000)*|00?(?:{other}00)+{other}000)"
        rf"(?:[{mark}{SURE_POINT}](?P<fraction>0*))?"
    )
    for mark, other in (".,", ",.")
}

_MONTH_NAMES = "january february march april may june july august september october november"
MONTHS = {
    spelling: number
    for number, name in enumerate([*_MONTH_NAMES.split(), "december"], 1)
    for spelling in (name, name[:3], name[:4])
}
_MONTH = rf"(?P<name>{'|'.join(MONTHS)})\.?"
_CLOCK = (
    r"(?P<hour>0{1,6}):(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0{1,9}))?)?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
)
_ZONE = r" ?(?P<zone>z|utc|gmt|(?P<east>[-+])(?P<zone_hour>00)(?::?(?P<zone_minute>00))?)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
_DAYS = (
    r"(?P<year>0000)(?P<mark>[-/.])(?P<month>00?)(?P=mark)(?P<day>00?)",
    r"(?P<year>0000)年(?P<month>00?)月(?P<day>00?)日",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?=t)",
    r"(?P<first>00?)(?P<mark>[-/.])(?P<middle>00?)(?P=mark)(?P<last>0000|00)",
    rf"(?P<first>00?)(?:st|nd|rd|th|\.)?[- /]?{_MONTH},?[- /]?(?P<last>0000|00)",
    rf"{_MONTH} (?P<day>00?)(?:st|nd|rd|th)?,? (?P<year>0000)",
)
_DATES = [
    re.compile(regex, re.IGNORECASE | re.ASCII)
    for regex in (
        *(rf"{_WEEKDAY}{day}(?:(?:t|,? +){_CLOCK}(?:{_ZONE})?)?" for day in _DAYS),
        r"(?P<year>0000)-(?P<month>00)",
        _CLOCK,
    )
]
_DAMAGED = re.compile(
    r"[<>~≈≤≥=±*(+-]* ?[.,]?0[0\W]*[^\W\d]{0,3}\W*|[-+]?(?:inf|infinity|∞)|#[A-Z/0]+[!?]|###+",
    re.IGNORECASE,
)
_PLACEHOLDER = re.compile(r"[-–—?.*/: ]*|missing|unknown|error|none|nil|n[./]?[ad]\.?|tbd", re.I)
_COMMENT = re.compile(r"%|//|[!;](?= |$)")
_YEAR = re.compile(r"(?:1[789]|20)\d\d|2100")
_UNIT_OR_SIGN = re.compile(
    r"[KMBGT]|[SW]|[CD][Rr]"  # South, west, credit and debit may stand for a minus.
    r"|(?i:k|m|bn|mn|mio|mrd|mill?|(?:[mb]|tr)illions?|thousands?|lakhs?|crores?|dozens?"
    r"|[kmµ]?g|t|lbs?|oz|[kcmµn]m|ft|in|mi|[mµn]s|secs?|mins?|h|hrs?|days?|m?l|[kmgt]b|[km]wh?)\.?"
)
_LONGEST_FLAGS = 200


class Kind(Enum):
    """What a cell seems to hold."""

    MISSING = auto()
    NUMBER = auto()
    DATE = auto()
    DAMAGED = auto()  # Meant as a number, though it is none: "<0.5", "12 kg", "#DIV/0!".
    TEXT = auto()


VALUES = frozenset({Kind.NUMBER, Kind.DATE})


@dataclass(frozen=True)
class NumberSpelling:
    """How to read the numbers of one pattern."""

    negative: bool
    unit: str
    body: tuple[int, int]
    power: tuple[int, int] | None
    places: dict[str, int]  # The decimal places under each decimal mark that fits.

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.places.values())) > 1


@lru_cache(maxsize=4096)
def number_spelling(pattern: str) -> NumberSpelling | None:
    match = _NUMBER.fullmatch(pattern)
    if match is None or "0" not in match["body"]:
        return None
    before, after = (re.sub(rf"{_UNIT}| ", "", match[side]) for side in ("before", "after"))
    units = re.findall(_UNIT, match["before"] + " " + match["after"])
    places = {
        mark: len(body["fraction"] or "")
        for mark, regex in _BODIES.items()
        if (body := regex.fullmatch(match["body"])) and not (body["group"] and match["power"])
    }
    if (before, after) not in _NEGATIVE or len(units) > 1 or not places:
        return None
    power = match.span("power") if match["power"] else None
    unit = "".join(units)
    return NumberSpelling(_NEGATIVE[before, after], unit, match.span("body"), power, places)


def date_spelling(pattern: str) -> re.Match[str] | None:
    return next(filter(None, (regex.fullmatch(pattern) for regex in _DATES)), None)


def decimal_mark_shown(cell: str) -> str | None:
    """Return the decimal mark, if `cell` is a number that only one of the two fits."""
    spelling = number_spelling(pattern_of(cell[:LONGEST_PATTERN]))
    return next(iter(spelling.places)) if spelling and len(spelling.places) == 1 else None


def is_placeholder(cell: str) -> bool:
    """Tell whether `cell` is a way to write "no value" which only `missing` accepts."""
    return bool(_PLACEHOLDER.fullmatch(cell.strip()))


def comment_mark(text: str) -> str | None:
    """Return the mark, other than #, with which `text` starts as comments do in some languages."""
    match = _COMMENT.match(text.lstrip())
    return match[0] if match else None


def is_year(cell: str) -> bool:
    return bool(_YEAR.fullmatch(cell.strip()))


def changes_a_number(word: str) -> bool:
    """Tell whether `word` is a unit, multiplier or sign, which cannot be dropped from a number."""
    return bool(_UNIT_OR_SIGN.fullmatch(word))


def unflagged(cell: str, missing: frozenset[str], flags: tuple[str, ...]) -> str:
    """Drop flags from the ends of `cell`, if that leaves a value or a mark for none."""
    rest = cell.strip()
    while kind_of(rest, missing) in (Kind.TEXT, Kind.DAMAGED):
        trimmed = (cut(flag) for flag in flags for cut in (rest.removesuffix, rest.removeprefix))
        rest = next((text.strip() for text in trimmed if text != rest), "")
        if not rest or len(rest) < len(cell.strip()) - _LONGEST_FLAGS:
            return cell
    return rest


def kind_of(cell: str, missing: frozenset[str] = frozenset(), flags: tuple[str, ...] = ()) -> Kind:
    if flags:
        cell = unflagged(cell, missing, flags)
    if cell.strip() in missing:
        return Kind.MISSING
    # Cells that differ only in their digits share an entry in the cache.
    return _kind_of_zeroed(zeroed(cell[:LONGEST_PATTERN]))


@lru_cache(maxsize=4096)
def _kind_of_zeroed(cell: bytes) -> Kind:
    pattern = pattern_of(cell.decode())
    if pattern in MISSING:
        return Kind.MISSING
    if number_spelling(pattern):
        return Kind.NUMBER
    if date_spelling(pattern):
        return Kind.DATE
    return Kind.DAMAGED if len(pattern) < 40 and _DAMAGED.fullmatch(pattern) else Kind.TEXT
