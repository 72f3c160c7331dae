"""What to advise for a cell that is no value. No option is offered that would lose a number."""

from __future__ import annotations

import re
from collections.abc import Sequence

from momhist.messages import Message, Option
from momhist.reading.cells.notation import (
    VALUES,
    Kind,
    changes_a_number,
    comment_mark,
    is_placeholder,
    kind_of,
)
from momhist.reading.citing import joined
from momhist.reading.raw_table import Cell, RawTable
from momhist.reading.read_options import Options

LOSING_IT = Message(
    "To do without the row, see ", Option("skip_rows"), " and ", Option("rows"), "."
)

_RANGE = re.compile(r"[0-9.,]+ ?(?:-|–|to) ?[0-9.,]+")
_LAP_TIME = re.compile(r"[0-9]{1,2}:[0-9]{2}[.,][0-9]+")
_FORMULA = re.compile(r"=[^=]")
_BOUND = re.compile(r"[<>≤≥]=? ?[-.,\d]+|[.,\d]+ ?\+")
_NIL = re.compile(r"[-–—−]|nil", re.IGNORECASE)  # Statistical offices and accounts write zero so.
_NO_NUMBER = re.compile(r"\D*|#[A-Z/0]+[!?]|-?1\.#[A-Z]+0*")
# Few are not ASCII, since a wrong code page turns a minus or a no-break space into such a mark.
_FLAG = r"[A-Za-z]{1,12}\.?|[*#†‡§^!?¹²³]{1,3}|\([A-Za-z*. ]{1,12}\)|\[[A-Za-z\d]{1,12}\]"
_FLAGGED = (
    re.compile(rf"(?P<value>.*?[\d%)]) ?(?P<flag>{_FLAG}|(?<= )\(\d\))"),
    re.compile(r"(?P<flag>[*~]|[A-Za-z](?= )|\([A-Za-z]\)) ?(?P<value>.+)"),
)


def flag_in(text: str, others: Sequence[str], options: Options) -> str | None:
    """Return the mark beside the value in `text`, unless it sets that apart from `others`."""
    for match in filter(None, (regex.fullmatch(text[:100]) for regex in _FLAGGED)):
        flag = match["flag"]
        if kind_of(match["value"], flags=options.flags) not in VALUES:
            continue
        if not changes_a_number(flag):
            return flag
        # A unit can go only if every value has it.
        cells = [cell for cell in others if kind_of(cell, options.marks) is not Kind.MISSING]
        bare = [cell.strip().removesuffix(flag) for cell in cells if cell.strip().endswith(flag)]
        is_shared = len(bare) == len(cells) > 0 and all(kind_of(cell) in VALUES for cell in bare)
        return flag if is_shared else None
    return None


def advice_for(cell: Cell, table: RawTable, index: int, before: int, options: Options) -> str:
    """Say what to do about a cell of column `index` that has so many others before it."""
    text = cell.text.strip()
    if _RANGE.fullmatch(text):
        return "Ranges cannot be binned anew: give the values themselves."
    if _LAP_TIME.fullmatch(text):
        return "Write a duration with its hours, as in 0:01:23.4."
    if _FORMULA.match(text):
        return "If it is a formula, open the file in a spreadsheet and save it, to calculate it."
    if flag := flag_in(text, table.sample(index), options):
        return Message("If the mark does not change the value, add ", Option("flags", [flag]), ".")
    if table.delimiter is not None and index == 0 and (mark := comment_mark(text)):
        return Message("If the row is a comment, add ", Option("comment", mark), ".")
    if _BOUND.fullmatch(text):
        keep, drop = Option("flags"), Option("missing")
        return Message("It is a bound: ", keep, " can keep the number, or ", drop, " drop it.")
    first = table.head[0]
    skip_units = Message("If the row only gives units, add ", Option("skip_rows", [cell.row]), ".")
    if first.number == cell.row and first.filled == 1 and index > 0 and len(table.names) > 2:
        return skip_units
    if not _NO_NUMBER.fullmatch(text):
        garbled = Message(", or give ", Option("encoding"), " if the file has it otherwise")
        return Message("Fix the cell", "" if text.isascii() else garbled, ". ", LOSING_IT)

    if _NIL.fullmatch(text) and Kind.DATE not in map(kind_of, table.sample(index)):
        drop, keep = Option("missing", [text]), Option("read_as", {text: 0})
        both = Message("Add ", drop, " if it means no value, or ", keep, " if it means zero.")
        may_be_units = first.number == cell.row and VALUES.isdisjoint(map(kind_of, first.cells))
        return Message(both, " ", skip_units) if may_be_units else both
    ways = [Option("missing", [text])] if text.isprintable() and len(text) <= 60 else []
    if table.delimiter is not None or len(table.names) > 1:
        ways.append(Option("skip_rows", [cell.row]))
    advice = Message("Fix the cell", ", or add " if ways else "", joined(" or ", *ways), ".")
    # Further down, taking the cell for the header would drop the values above it.
    if before > 1 or table.delimiter is None or is_placeholder(text) or "#" in text:
        return advice
    return Message(advice, " If it names the column, add ", Option("header", cell.row), ".")
